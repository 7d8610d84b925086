//! A column that a table lacks, because a title or the name of its sheet says it for every row.

use super::text_grid::GridLine;
use super::{Kind, Page, ReadOptions, synonyms};
use crate::domain::event::RemovalType;
use crate::domain::log_row::LogAction;
use crate::domain::lot::StockCondition;

#[derive(Debug, Clone)]
pub struct ImpliedColumn {
    pub name: String,
    /// Missing where the first title is under the header.
    pub value: Option<String>,
    /// Where it was found, unless a person gave it.
    pub source: Option<&'static str>,
}

impl ImpliedColumn {
    /// One that a person has asked for.
    pub fn stated(page: &Page, options: &ReadOptions) -> Option<Self> {
        let by_sheet = options
            .sheet_names
            .as_deref()
            .map(|name| (name, page.own_name()));
        let (name, value) = options
            .aircraft
            .as_deref()
            .map(|it| ("aircraft", it))
            .or(by_sheet)?;
        Some(Self {
            name: name.to_owned(),
            value: Some(value.to_owned()),
            source: None,
        })
    }

    /// The aircraft that the page or its titles name. They must not name two.
    pub fn aircraft<'a>(
        page: &Page,
        titles: impl Iterator<Item = GridLine<'a>>,
        first_row: Option<GridLine>,
    ) -> Result<Option<Self>, String> {
        let titled = titles.filter_map(aircraft_in).last();
        let (value, source) = match (titled, registration_in(page.own_name())) {
            (Some(title), Some(name)) if title != name => {
                return Err(format!(
                    "the title says {title}, but the name says {name}; correct one, or give --sheet-names aircraft"
                ));
            }
            (Some(title), _) => (Some(title), "its title"),
            (_, Some(name)) => (Some(name), "its name"),
            _ if first_row.and_then(aircraft_in).is_some() => (None, "its titles"),
            _ => return Ok(None),
        };
        Ok(Some(Self {
            name: "aircraft".into(),
            value,
            source: Some(source),
        }))
    }

    /// What a sheet named Installations, Scheduled or Quarantine says of its rows.
    pub fn of_sheet(page: &Page, kind: Kind) -> Option<Self> {
        let sheet = page.sheet_name().filter(|it| it.len() > 2)?;
        let one = sheet.trim_end_matches(['s', 'S']);
        let (name, value) = match kind {
            Kind::Removals if one.parse() == Ok(LogAction::Install) => {
                ("action", LogAction::Install.as_str())
            }
            Kind::Removals => (
                "type",
                sheet
                    .parse()
                    .ok()
                    .filter(|&it| it != RemovalType::Unscheduled)
                    .map(RemovalType::as_str)?,
            ),
            Kind::Stock => (
                "condition",
                sheet
                    .parse()
                    .ok()
                    .filter(|&it| it != StockCondition::Serviceable)
                    .map(StockCondition::as_str)?,
            ),
            _ => return None,
        };
        Some(Self {
            name: name.into(),
            value: Some(value.into()),
            source: Some("its name"),
        })
    }

    /// Whether a title further down gives the rows under it another value.
    pub fn follows_titles(&self) -> bool {
        self.source.is_some() && self.name == "aircraft"
    }

    pub fn suits(&self, kind: Kind, names: &[String]) -> bool {
        kind.knows(&self.name) && !names.contains(&self.name)
    }
}

/// "Removals of N11ZZ", or "Tail: 479" in one cell or two.
pub fn aircraft_in(title: GridLine) -> Option<String> {
    let text = Vec::from_iter(title.cells().filter(|it| !it.is_empty())).join(" ");
    let labelled = || {
        let (label, rest) = text.split_once(':')?;
        let (key, value) = (synonyms::key(label), rest.split_whitespace().next()?);
        // "Aircraft: 737" may as well be a type.
        let is_registration =
            synonyms::is_aircraft(&key) && !synonyms::is_among(&key, "aircraft ac acft");
        (is_registration && !value.eq_ignore_ascii_case("all")).then(|| value.to_owned())
    };
    registration_in(&text).or_else(labelled)
}

/// The one word that has the form of a registration.
pub fn registration_in(text: &str) -> Option<String> {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '-');
    let mut found = Vec::from_iter(words.filter(|it| is_registration(it)));
    found.dedup();
    match found[..] {
        [one] => Some(one.to_owned()),
        _ => None,
    }
}

/// N123AB, JA8089, G-ABCD, 9H-ABC or B-1234; but not B737, ATR-72, FY2024 or RE-RUN.
fn is_registration(word: &str) -> bool {
    let is_all = |text: &str, is_it: fn(&u8) -> bool| text.as_bytes().iter().all(is_it);
    if !is_all(word, |it| !it.is_ascii_lowercase()) {
        return false;
    }
    match word.split_once('-') {
        Some((country, rest)) if is_all(rest, u8::is_ascii_uppercase) => {
            match (country.len(), rest.len()) {
                (1, 4) => "CDFGIM2".contains(country),
                (2, 3) => {
                    !is_all(country, u8::is_ascii_digit)
                        && !synonyms::is_among(country, "IN NO ON RE TO UN")
                        && !is_month(rest)
                }
                _ => false,
            }
        }
        Some((country, rest)) => {
            synonyms::is_among(country, "B RA HK YV RP") && (4..=5).contains(&rest.len())
        }
        None => {
            let rest = ["N", "JA", "HL"]
                .iter()
                .find_map(|it| word.strip_prefix(it));
            let digits = rest.map(|it| it.trim_end_matches(|c: char| c.is_ascii_uppercase()));
            rest.zip(digits).is_some_and(|(rest, digits)| {
                (2..=5).contains(&rest.len())
                    && digits.starts_with(|it| matches!(it, '1'..='9'))
                    && is_all(digits, u8::is_ascii_digit)
            })
        }
    }
}

fn is_month(word: &str) -> bool {
    word.parse::<chrono::Month>().is_ok()
}
