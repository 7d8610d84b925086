//! A page of the manual as HTML, with the links and anchors that it has in the repository.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

pub const CONTENTS: &str = "/manual";

pub struct ManualPage {
    pub path: String,
    pub html: String,
    /// Each one's text and anchor. The first is the title.
    pub headings: Vec<(String, String)>,
}

impl ManualPage {
    pub fn new(file: &str, source: &str) -> Self {
        let events = Vec::from_iter(Parser::new_ext(source, Options::ENABLE_TABLES));
        let (mut shown, mut headings, mut is_link_dropped) = (Vec::new(), Vec::new(), false);
        for (at, mut event) in events.iter().cloned().enumerate() {
            match &mut event {
                Event::Start(Tag::Heading { id, .. }) => {
                    let text = heading_text(&events[at..]);
                    *id = Some(anchor(&text).into());
                    headings.push((text.clone(), anchor(&text)));
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    let Some(served) = served_at(dest_url) else {
                        is_link_dropped = true;
                        continue;
                    };
                    *dest_url = served.into();
                }
                Event::End(TagEnd::Link) if std::mem::take(&mut is_link_dropped) => continue,
                _ => {}
            }
            shown.push(event);
        }
        let mut html = String::new();
        html::push_html(&mut html, shown.into_iter());
        Self {
            path: served_at(file).unwrap_or_default(),
            html: html
                .replace("<table>", "<div class=\"grid\" tabindex=\"0\"><table>")
                .replace("</table>", "</table></div>")
                // The pages' policy allows no styles in the markup.
                .replace(" style=\"text-align: right\"", " class=\"number\""),
            headings,
        }
    }

    pub fn title(&self) -> &str {
        self.headings.first().map_or("Manual", |it| &it.0)
    }
}

fn heading_text(events: &[Event]) -> String {
    let inside = events
        .iter()
        .take_while(|it| !matches!(it, Event::End(TagEnd::Heading(_))));
    let texts = inside.filter_map(|it| match it {
        Event::Text(text) | Event::Code(text) => Some(&**text),
        _ => None,
    });
    texts.collect()
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let is_kept = |it: &char| it.is_alphanumeric() || matches!(it, '-' | '_');
    let words = heading.to_lowercase().replace(' ', "-");
    words.chars().filter(is_kept).collect()
}

/// None for a file of the repository that is outside the manual.
fn served_at(link: &str) -> Option<String> {
    let (file, anchor) = link.split_at(link.find('#').unwrap_or(link.len()));
    match file {
        _ if file.is_empty() || file.contains("://") => Some(link.to_owned()),
        _ if file.starts_with("../") => None,
        "README.md" => Some(format!("{CONTENTS}{anchor}")),
        _ => Some(format!(
            "{CONTENTS}/{}{anchor}",
            file.trim_end_matches(".md")
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn links_lead_to_served_pages_and_those_out_of_the_manual_become_text() {
        let source = "# The `fit` command, in brief\n[a](files.md#dates) [b](../LICENSE) [c](#top) ![d](images/d.png)";
        let page = ManualPage::new("fit.md", source);
        assert_eq!(
            (&*page.path, page.title()),
            ("/manual/fit", "The fit command, in brief")
        );
        assert_eq!(
            page.html,
            "<h1 id=\"the-fit-command-in-brief\">The <code>fit</code> command, in brief</h1>\n\
             <p><a href=\"/manual/files#dates\">a</a> b <a href=\"#top\">c</a> \
             <img src=\"/manual/images/d.png\" alt=\"d\" /></p>\n"
        );
    }
}
