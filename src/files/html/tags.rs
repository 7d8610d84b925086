//! Markup as text and tags, read as leniently as a browser reads it.

pub struct Tags<'a> {
    rest: &'a str,
}

pub struct Tag<'a> {
    /// In lower case, without Excel's `ss:`, and with the slash of a closing tag.
    pub name: String,
    attributes: &'a str,
}

impl<'a> Tags<'a> {
    pub fn of(markup: &'a str) -> Self {
        Self { rest: markup }
    }
}

impl<'a> Iterator for Tags<'a> {
    /// A tag, after the text that comes before it.
    type Item = (&'a str, Tag<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut brackets = self.rest.match_indices('<').map(|(at, _)| at);
        let start = brackets.find(|&at| opens_tag(&self.rest[at + 1..]))?;
        let (text, after) = (&self.rest[..start], &self.rest[start + 1..]);
        let end = if after.starts_with("!--") { "-->" } else { ">" };
        let (inside, rest) = after.split_once(end).unwrap_or((after, ""));
        let (name, attributes) = inside
            .split_once(char::is_whitespace)
            .unwrap_or((inside, ""));
        let name = name.trim_end_matches('/').to_ascii_lowercase();
        let tag = Tag {
            name: name.replace("ss:", ""),
            attributes,
        };
        self.rest = match tag.hides_its_text() && !inside.ends_with('/') {
            true => from_closing(&name, rest),
            false => rest,
        };
        Some((text, tag))
    }
}

impl<'a> Tag<'a> {
    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        let mut rest = self.attributes;
        loop {
            let (before, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let (value, after) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(char::is_whitespace).unwrap_or((after, "")),
            };
            let key = before.split_whitespace().next_back().unwrap_or_default();
            if key.trim_start_matches("ss:").eq_ignore_ascii_case(name) {
                return Some(value);
            }
            rest = after;
        }
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.attribute(name)?.trim_end_matches('/').parse().ok()
    }

    pub fn strikes_out(&self) -> bool {
        matches!(self.name.as_str(), "s" | "del" | "strike")
            || self.attribute("strikethrough") == Some("1")
            || self.has_style("line-through")
    }

    pub fn hides(&self) -> bool {
        self.attribute("hidden") == Some("1")
            || self.attributes.split_whitespace().any(|it| it == "hidden")
            || self.has_style("display:none")
    }

    fn has_style(&self, rule: &str) -> bool {
        self.attribute("style")
            .is_some_and(|it| it.replace(' ', "").to_ascii_lowercase().contains(rule))
    }

    /// A page's style is code, but Excel's holds the number formats.
    fn hides_its_text(&self) -> bool {
        match self.name.as_str() {
            "script" | "comment" => true,
            "style" => !self.attributes.contains("ss:ID"),
            _ => false,
        }
    }
}

/// Reports leave the `<` of "pressure < 30 psi" and "wear <limit" unescaped.
fn opens_tag(after: &str) -> bool {
    let is_closed = || after.matches(['<', '>', '=']).next() != Some("<");
    after.starts_with(['/', '!', '?'])
        || (after.starts_with(|c: char| c.is_ascii_alphabetic()) && is_closed())
}

fn from_closing<'a>(name: &str, markup: &'a str) -> &'a str {
    let is_it = |&at: &usize| {
        let found = markup.get(at + 2..at + 2 + name.len());
        found.is_some_and(|it| it.eq_ignore_ascii_case(name))
    };
    let closing = markup.match_indices("</").map(|(at, _)| at).find(is_it);
    closing.map_or("", |at| &markup[at..])
}
