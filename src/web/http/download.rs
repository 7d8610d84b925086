//! Answering with a file, whose name says what it holds and the day.

use axum::http::{HeaderName, header};
use axum::response::IntoResponse;
use icu_normalizer::DecomposingNormalizerBorrowed;

use super::{Reply, RequestContext};
use crate::actions::{Error, Result};
use crate::domain::Date;
use crate::domain::fields::Problem;
use crate::domain::identity::as_seen;
use crate::files::{Format, Sheet};

/// In bytes. File systems allow 255, and browsers add to a name that is taken.
const LONGEST_PART: usize = 48;
const LONGEST_STEM: usize = 160;
/// The filters that mean the same on every page, each with the word that goes before its value.
const FILTERS: [(&str, &str); 13] = [
    ("position", "position"),
    ("serial", ""),
    ("type", ""),
    ("status", ""),
    ("base", "base"),
    ("part", "part"),
    ("maker", ""),
    ("cause", ""),
    ("population", ""),
    ("q", "matching"),
    ("from", "from"),
    ("to", "to"),
    ("table", ""),
];
const SWITCHES: [&str; 3] = ["voided", "failed", "short"];

/// Such as `onwing-removals-brake-2026-12-24`. It has only letters, digits and hyphens, so a user's
/// words are safe in it.
pub struct FileName(String);

impl FileName {
    pub fn new(parts: impl IntoIterator<Item = impl AsRef<str>>, today: Date) -> Self {
        let parts = parts.into_iter().map(|it| slug(it.as_ref(), LONGEST_PART));
        let stem = slug(&Vec::from_iter(parts).join(" "), LONGEST_STEM);
        Self(format!("onwing-{stem}-{today}"))
    }

    /// The header that has a browser save the answer.
    pub fn saved_as(&self, extension: &str) -> (HeaderName, String) {
        self.header("attachment", extension)
    }

    /// The header that names an answer, should someone save it.
    pub fn shown_as(&self, extension: &str) -> (HeaderName, String) {
        self.header("inline", extension)
    }

    /// A name beyond ASCII is given twice, as RFC 6266 asks.
    fn header(&self, disposition: &str, extension: &str) -> (HeaderName, String) {
        let name = format!("{}.{extension}", self.0);
        let decomposed = DecomposingNormalizerBorrowed::new_nfd().normalize(&self.0);
        let plain = slug(
            &decomposed.replace(|it: char| !it.is_ascii(), ""),
            usize::MAX,
        );
        let mut value = format!("{disposition}; filename=\"{plain}.{extension}\"");
        if !name.is_ascii() {
            let encoded = serde_urlencoded::to_string([("", name)]).unwrap_or_default();
            value += &format!("; filename*=UTF-8''{}", encoded.trim_start_matches('='));
        }
        (header::CONTENT_DISPOSITION, value)
    }
}

impl RequestContext {
    /// Whether the page's table is wanted as a file.
    pub fn wants_file(&self) -> bool {
        self.query.get("format").is_some()
    }

    /// The format that the URL asks for.
    pub fn format(&self) -> Result<Format> {
        let format = self.query.get("format").map_or(Ok(Format::Csv), str::parse);
        Ok(format.map_err(|why| Problem::invalid("format", why))?)
    }

    /// For a table of `what`, about these aircraft, component types and the like, with the URL's filters.
    pub fn file_name(&self, about: &[impl AsRef<str>], what: &str) -> FileName {
        let mut parts = vec![what.to_owned()];
        parts.extend(about.iter().map(|it| it.as_ref().to_owned()));
        for (filter, word) in FILTERS {
            parts.extend(self.query.get(filter).map(|it| format!("{word} {it}")));
        }
        let switches = SWITCHES.iter().filter(|it| self.query.get(it).is_some());
        parts.extend(switches.map(|it| it.to_string()));
        FileName::new(parts, self.today)
    }

    /// `what` is ours, never a user's, since it names the worksheet too.
    pub fn download(&self, what: &'static str, sheet: &Sheet) -> Reply {
        self.download_about(&[""; 0], what, sheet)
    }

    pub fn download_about(
        &self,
        about: &[impl AsRef<str>],
        what: &'static str,
        sheet: &Sheet,
    ) -> Reply {
        file(
            &self.file_name(about, what),
            self.format()?,
            [(what, sheet)],
        )
    }

    /// The table that the URL names, or else as many as the format holds: CSV takes the first.
    pub fn download_tables(
        &self,
        about: &str,
        what: &'static str,
        tables: &[(&str, Sheet)],
    ) -> Reply {
        let (format, wanted) = (self.format()?, self.query.get("table"));
        if wanted.is_some_and(|wanted| tables.iter().all(|it| it.0 != wanted)) {
            return Err(Error::NotFound);
        }
        let is_csv = format == Format::Csv;
        let sheets = tables.iter().map(|it| (it.0, &it.1));
        let chosen = sheets.filter(|it| wanted.is_none_or(|wanted| it.0 == wanted));
        let unasked = tables.first().filter(|_| is_csv && wanted.is_none());
        let name = self.file_name(&[about, unasked.map_or("", |it| it.0)], what);
        file(&name, format, chosen.take(format.most_sheets()))
    }
}

/// For tables that no filter narrows.
pub fn attachment<'a>(
    today: Date,
    what: impl AsRef<str>,
    format: Format,
    sheets: impl IntoIterator<Item = (&'a str, &'a Sheet)>,
) -> Reply {
    file(&FileName::new([what], today), format, sheets)
}

fn file<'a>(
    name: &FileName,
    format: Format,
    sheets: impl IntoIterator<Item = (&'a str, &'a Sheet)>,
) -> Reply {
    let bytes = format
        .write(sheets)
        .map_err(|why| Problem::invalid("format", why.to_string()))?;
    let headers = [
        (header::CONTENT_TYPE, format.media_type().to_owned()),
        name.saved_as(format.as_str()),
    ];
    Ok((headers, bytes).into_response())
}

/// Its words in lower case, joined by hyphens, in at most `most` bytes.
fn slug(text: &str, most: usize) -> String {
    let text = as_seen(text).to_lowercase();
    let words = text.split(|it: char| !it.is_alphanumeric());
    let slug = Vec::from_iter(words.filter(|it| !it.is_empty())).join("-");
    slug[..slug.floor_char_boundary(most)]
        .trim_end_matches('-')
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn header(parts: &[&str]) -> String {
        let today = Date::from_ymd_opt(2026, 12, 24).unwrap();
        FileName::new(parts, today).saved_as("csv").1
    }

    #[test]
    fn a_users_words_stay_words() {
        assert_eq!(
            header(&["removals", "", "../Brake\"; x=\r\n%2F\u{202e}.exe"]),
            "attachment; filename=\"onwing-removals-brake-x-2f-exe-2026-12-24.csv\""
        );
        assert_eq!(
            header(&["ledger", "Öl 泵"]),
            "attachment; filename=\"onwing-ledger-ol-2026-12-24.csv\"; \
             filename*=UTF-8''onwing-ledger-%C3%B6l-%E6%B3%B5-2026-12-24.csv"
        );
    }

    #[test]
    fn a_long_name_is_cut_and_keeps_its_date() {
        let long = "泵".repeat(200);
        let name = FileName::new([&long; 9], Date::from_ymd_opt(2026, 12, 24).unwrap()).0;
        assert!(
            name.len() < 200 && name.ends_with("泵-2026-12-24"),
            "{name}"
        );
    }
}
