//! Positions of a component type on an aircraft type, and the papers' names for them.

use std::collections::{HashMap, HashSet};

use super::fields::{Entry, Fields};
use super::fleet::{AircraftDetails, ComponentDetails};
use super::identity::{is_direction, position_key};
use super::words::words;
use super::{AircraftTypeId, ComponentId};

words! {
    Side {
        Nose = "nose" | "nlg",
        Left = "left" | "l" | "lh" | "port",
        Centre = "centre" | "center",
        Right = "right" | "r" | "rh" | "starboard",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Position {
    pub type_id: AircraftTypeId,
    pub component_id: ComponentId,
    /// Its number, or the log's own word for it in capitals.
    pub code: String,
    pub name: Option<String>,
    pub side: Option<Side>,
}

/// A row of the positions file.
#[derive(Debug, Clone)]
pub struct PositionEntry {
    pub type_name: String,
    pub component: String,
    pub code: String,
    pub name: Option<String>,
    pub side: Option<Side>,
}

impl Entry for PositionEntry {
    fn take(fields: &mut Fields) -> Self {
        Self {
            type_name: fields.required("type", Fields::name),
            component: fields.required("component", Fields::name),
            code: fields.required("position", Fields::code),
            name: fields.name("name"),
            side: fields.parsed("side"),
        }
    }
}

/// `P3A`, `P_3A` or `B_4`, taken apart.
#[derive(Debug, PartialEq)]
pub struct Notation {
    pub symbol: String,
    pub number: u32,
    pub letter: Option<String>,
}

impl Notation {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_uppercase();
        let (symbol, rest) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
        let rest = rest.strip_prefix('_').unwrap_or(rest);
        let digits = rest.find(|c: char| !c.is_ascii_digit());
        let (number, letter) = rest.split_at(digits.unwrap_or(rest.len()));
        if symbol.is_empty() || !letter.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        Some(Self {
            symbol: symbol.to_owned(),
            number: number.parse().ok()?,
            letter: (!letter.is_empty()).then(|| letter.to_owned()),
        })
    }
}

/// The code of the position that `typed` means, in any spelling.
pub fn resolve(
    typed: &str,
    aircraft: &AircraftDetails,
    component: &ComponentDetails,
    known: &[Position],
) -> Result<String, String> {
    let code = read(typed, aircraft, component, known)?;
    let index = PositionIndex::new(known);
    let meant = index.with_code(&code).or_else(|| index.named(&code));
    Ok(meant.map_or_else(|| code.clone(), str::to_owned))
}

/// The codes of some positions, by any spelling of them or of their names.
#[derive(Default)]
pub struct PositionIndex {
    codes: HashSet<String>,
    by_key: HashMap<String, String>,
    /// None where several have the name.
    by_name: HashMap<String, Option<String>>,
}

impl PositionIndex {
    pub fn new(known: &[Position]) -> Self {
        let mut index = Self::default();
        for position in known {
            index.add(&position.code);
            // A number is always a code, even if another position is named "No. 2".
            let name = position.name.as_deref().map(position_key);
            if let Some(name) = name.filter(|it| it.parse::<u32>().is_err()) {
                let named = index.by_name.entry(name).and_modify(|it| *it = None);
                named.or_insert(Some(position.code.clone()));
            }
        }
        index
    }

    pub fn add(&mut self, code: &str) {
        if self.codes.insert(code.to_owned()) {
            self.by_key
                .entry(position_key(code))
                .or_insert(code.to_owned());
        }
    }

    /// Just this code, or else the first other spelling of it.
    pub fn with_code(&self, code: &str) -> Option<&str> {
        let known = self.codes.get(code);
        known
            .or_else(|| self.by_key.get(&position_key(code)))
            .map(String::as_str)
    }

    pub fn named(&self, name: &str) -> Option<&str> {
        self.by_name.get(&position_key(name))?.as_deref()
    }
}

/// The code that `typed` gives as it is spelt: a number, a known name, or the papers' notation.
/// Anything else is a code of its own, such as `LH`.
pub fn read(
    typed: &str,
    aircraft: &AircraftDetails,
    component: &ComponentDetails,
    known: &[Position],
) -> Result<String, String> {
    let typed = plain_code(typed);
    if typed.parse::<u32>().is_ok() {
        return Ok(typed);
    }
    let is_named = |name: &String| name.to_uppercase() == typed;
    let is_meant = |p: &&Position| p.code == typed || p.name.as_ref().is_some_and(is_named);
    if let Some(position) = known.iter().find(is_meant) {
        return Ok(position.code.clone());
    }
    let Some(notation) = Notation::parse(&typed) else {
        return Ok(typed);
    };
    let is_papers_symbol = matches!(notation.symbol.as_str(), "P" | "B");
    match &component.symbol {
        Some(symbol) if *symbol == notation.symbol => {}
        Some(symbol) if is_papers_symbol || typed.contains('_') => {
            let name = &component.name;
            return Err(format!(
                "{typed} is not a position of {name}, whose symbol is {symbol}"
            ));
        }
        None if is_direction(&notation.symbol) => return Ok(typed),
        None if is_papers_symbol || typed.contains('_') => {}
        _ => return Ok(typed),
    }
    match (notation.letter, &aircraft.letter) {
        (Some(given), Some(own)) if given != *own => Err(format!(
            "{typed} is on aircraft {given}, but {} is lettered {own}",
            aircraft.registration
        )),
        _ => Ok(notation.number.to_string()),
    }
}

/// `P3A` where the component has a symbol and the aircraft a letter; else as much as is known.
pub fn label(code: &str, symbol: Option<&str>, letter: Option<&str>) -> String {
    match symbol {
        Some(symbol) if code.parse::<u32>().is_ok() => {
            format!("{symbol}{code}{}", letter.unwrap_or_default())
        }
        _ => code.to_owned(),
    }
}

/// The side of a position that nobody has described, where its code or its type settles that.
pub fn usual_side(type_name: &str, component: &ComponentDetails, code: &str) -> Option<Side> {
    let Ok(number) = code.parse::<u32>() else {
        let first_word = code.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        return first_word.parse().ok();
    };
    if component.name.to_lowercase().contains("nose") {
        return Some(Side::Nose);
    }
    let type_name = type_name.to_lowercase().replace(['-', ' '], "");
    let is_dash_8 = type_name.contains("dash8") || type_name.contains("dhc8");
    let pairs: &[Side] = match component.cause_group() {
        "Tires" if is_dash_8 => &[Side::Left, Side::Right, Side::Nose],
        "Tires" | "Brakes" if type_name.contains("737") => &[Side::Right, Side::Left],
        _ => &[],
    };
    pairs.get(number.checked_sub(1)? as usize / 2).copied()
}

/// In capitals, and `#03` or `3.0` as `3`.
pub fn plain_code(typed: &str) -> String {
    let typed = typed.trim().to_uppercase();
    let digits = typed.trim_start_matches('#').trim().trim_end_matches(".0");
    let number = digits.parse::<u32>();
    number.map_or(typed, |number| number.to_string())
}

/// A code as it is stored: `03` is position 3.
pub fn stored_code(code: String) -> String {
    code.parse::<u32>()
        .map_or(code, |number| number.to_string())
}

/// Puts position 2 before position 10.
pub fn natural_order(code: &str) -> (u32, &str) {
    (code.parse().unwrap_or(u32::MAX), code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_spelling_finds_a_code_and_then_a_name_that_only_one_has() {
        let position = |(code, name): (&str, &str)| Position {
            type_id: AircraftTypeId(1),
            component_id: ComponentId(1),
            code: code.into(),
            name: Some(name.into()),
            side: None,
        };
        let known = [
            ("1", "Left inboard"),
            ("2", "Right"),
            ("3", "Right"),
            ("LH", "No. 7"),
            ("LEFT", "Spare"),
        ]
        .map(position);
        for (typed, code) in [
            ("Pos 2", "2"),
            ("L/H", "LH"),
            ("left", "LEFT"),
            ("LH INBD", "1"),
            ("RH", "RH"),
            ("7", "7"),
        ] {
            let resolved = resolve(typed, &Default::default(), &Default::default(), &known);
            assert_eq!(resolved.unwrap(), code, "{typed}");
        }
    }
}
