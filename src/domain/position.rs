//! Positions of a component type on an aircraft type, and the papers' names for them.

use super::fields::{Entry, Fields};
use super::fleet::{AircraftDetails, ComponentDetails};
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

/// The code of the position that `typed` means: a number, a known name, or the papers' notation.
/// Anything else is a code of its own, such as `LH`.
pub fn resolve<'a>(
    typed: &str,
    aircraft: &AircraftDetails,
    component: &ComponentDetails,
    known: impl IntoIterator<Item = &'a Position>,
) -> Result<String, String> {
    let typed = typed.trim().to_uppercase();
    let digits = typed.trim_start_matches('#').trim().trim_end_matches(".0");
    if let Ok(number) = digits.parse::<u32>() {
        return Ok(number.to_string());
    }
    let is_named = |name: &String| name.to_uppercase() == typed;
    let is_meant = |p: &&Position| p.code == typed || p.name.as_ref().is_some_and(is_named);
    if let Some(position) = known.into_iter().find(is_meant) {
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

/// A code as it is stored: `03` is position 3.
pub fn stored_code(code: String) -> String {
    code.parse::<u32>()
        .map_or(code, |number| number.to_string())
}

/// Puts position 2 before position 10.
pub fn natural_order(code: &str) -> (u32, &str) {
    (code.parse().unwrap_or(u32::MAX), code)
}
