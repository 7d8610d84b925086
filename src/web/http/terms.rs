//! Explains a page's terms of the trade and of statistics, from the manual's glossary.

use std::sync::LazyLock;

use askama::Template;

/// Each entry is a third-level heading of names with commas between, and one paragraph.
const GLOSSARY: &str = include_str!("../../../docs/glossary.md");

pub static TERMS: LazyLock<Vec<GlossaryTerm>> = LazyLock::new(|| {
    let term = |entry: &'static str| {
        let mut paragraphs = entry.split("\n\n");
        let heading = paragraphs.next()?;
        Some(GlossaryTerm {
            names: heading.split(", ").map(str::to_lowercase).collect(),
            meaning: paragraphs.next()?.trim().replace('\n', " "),
            heading,
        })
    };
    GLOSSARY.split("\n### ").skip(1).filter_map(term).collect()
});

pub struct GlossaryTerm {
    pub heading: &'static str,
    pub meaning: String,
    /// In lower case.
    names: Vec<String>,
}

#[derive(Template)]
#[template(path = "widgets/terms.html")]
struct TermList {
    terms: Vec<&'static GlossaryTerm>,
}

/// The page, with the meanings of the terms that it uses in its footer. A script then
/// puts each meaning beside the term's first use.
pub fn explained(mut page: String) -> askama::Result<String> {
    const END: &str = "<footer>";
    let Some((start, end)) = page.find("<main").zip(page.rfind(END)) else {
        return Ok(page);
    };
    let terms = used_in(&page[start..end]);
    if !terms.is_empty() {
        page.insert_str(end + END.len(), &TermList { terms }.render()?);
    }
    Ok(page)
}

/// Our templates escape every `<` and `>` that is not part of a tag.
fn used_in(html: &str) -> Vec<&'static GlossaryTerm> {
    let between_tags = html.split('<').filter_map(|it| it.split_once('>'));
    let text = Vec::from_iter(between_tags.map(|it| it.1.trim())).join(" ");
    let text = text.to_lowercase();
    let is_used = |it: &&GlossaryTerm| it.names.iter().any(|name| has_word(&text, name));
    TERMS.iter().filter(is_used).collect()
}

/// In the singular or the plural.
fn has_word(text: &str, word: &str) -> bool {
    let has_start = |(at, _): (usize, &str)| {
        let rest = &text[at + word.len()..];
        let rest = rest.strip_prefix('s').unwrap_or(rest);
        !text[..at].ends_with(char::is_alphanumeric) && !rest.starts_with(char::is_alphanumeric)
    };
    // Much faster, and most terms are on no one page.
    text.contains(word) && text.match_indices(word).any(has_start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_is_found_as_a_whole_word_of_the_text_and_not_in_a_tag() {
        let html = "<main><a href='/mtbur'>Two Rotables</a> <p>at a station (TAT).</p><p>Camel";
        let found = Vec::from_iter(used_in(html).iter().map(|it| it.heading));
        assert_eq!(found, ["Repair turnaround, TAT, turnaround", "Rotable"]);
    }

    #[test]
    fn every_entry_of_the_glossary_is_read_as_plain_text() {
        assert_eq!(TERMS.len(), GLOSSARY.matches("###").count());
        for term in TERMS.iter() {
            let is_plain = term.meaning.ends_with('.') && !term.meaning.contains(['[', '`', '*']);
            assert!(is_plain, "{}", term.heading);
        }
    }
}
