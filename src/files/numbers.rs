//! Numbers as files write them.

use crate::domain::words::words;

words! {
    DecimalMark {
        Point = "point" | "dot",
        Comma = "comma",
    }
}

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

impl DecimalMark {
    /// `text` with a decimal point and nothing between its thousands, if it is a number under this
    /// mark. Minutes or a percent sign after it are kept.
    pub fn plain(self, text: &str) -> Option<String> {
        let (mark, grouper) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        let are_digits = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit());
        // By far the commonest case. Only three digits can be a group.
        if let Some((whole, fraction)) = text
            .split_once('.')
            .filter(|it| are_digits(it.0) && are_digits(it.1))
        {
            match self {
                Self::Point => return Some(text.to_owned()),
                Self::Comma if fraction.len() != 3 || whole.len() > 3 => return None,
                Self::Comma => {}
            }
        }
        let text = text.trim_matches(CURRENCIES).trim();
        let (sign, text) = text
            .strip_prefix(['-', '−'])
            .map_or(("", text), |rest| ("-", rest));
        let (text, suffix) = text.split_at(text.find([':', '%', 'e', 'E']).unwrap_or(text.len()));
        let (whole, fraction) = text
            .trim_end()
            .split_once(mark)
            .unwrap_or((text.trim_end(), ""));
        let groups: Vec<_> = whole
            .split(|c| c == grouper || SPACERS.contains(&c))
            .collect();
        let is_grouped = match &groups[..] {
            [first, middle @ .., last] => {
                // India groups by twos above the last three digits.
                let are_all = |length| middle.iter().all(|it| it.len() == length);
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && last.len() == 3
                    && (are_all(3) || are_all(2))
            }
            _ => true,
        };
        let whole = groups.concat();
        let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
        let is_number =
            is_grouped && digits.peek().is_some() && digits.all(|it| it.is_ascii_digit());
        let point = if fraction.is_empty() { "" } else { "." };
        let has_two_fractions = suffix.starts_with(':') && !fraction.is_empty();
        (is_number && !has_two_fractions).then(|| format!("{sign}{whole}{point}{fraction}{suffix}"))
    }

    /// The marks under which `text` is a number, where the mark matters. A column of whole numbers
    /// rules out a reading with a fraction, if the other has none.
    pub fn candidates(text: &str, is_whole: bool) -> Vec<Self> {
        if !text.contains([',', '.']) {
            return Vec::new();
        }
        let mut marks = Self::ALL.to_vec();
        marks.retain(|mark| mark.plain(text).is_some());
        if is_whole && marks.len() > 1 {
            marks.retain(|mark| {
                mark.plain(text)
                    .is_some_and(|it| !it.contains('.') || it.ends_with(".000"))
            });
        }
        marks
    }
}
