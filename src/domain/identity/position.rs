//! The many ways to write one position.

use super::as_seen;

/// Each direction under its axis, with its spellings. A space stands for any gap, as in `L/H`.
#[rustfmt::skip]
const DIRECTIONS: [(u8, &str, &[&str]); 10] = [
    (0, "LEFT", &["LEFT HAND SIDE", "LEFT HAND", "LEFT SIDE", "LEFTHAND", "LEFT", "LH SIDE", "L H S", "L H", "LHS", "LH", "LT", "L", "PORT SIDE", "PORT"]),
    (0, "RIGHT", &["RIGHT HAND SIDE", "RIGHT HAND", "RIGHT SIDE", "RIGHTHAND", "RIGHT", "RH SIDE", "R H S", "R H", "RHS", "RH", "RT", "R", "STARBOARD SIDE", "STARBOARD", "STBD"]),
    (0, "CENTRE", &["CENTRE", "CENTER", "CNTR", "CTR", "C"]),
    (1, "NOSE", &["NOSE", "NLG", "N"]),
    (1, "FORWARD", &["FORWARD", "FWD"]),
    (1, "AFT", &["AFT"]),
    (2, "INBOARD", &["INBOARD", "IN BOARD", "INBRD", "INBD", "INB", "IBD", "IB", "I B"]),
    (2, "OUTBOARD", &["OUTBOARD", "OUT BOARD", "OUTBRD", "OUTBD", "OUTB", "OTBD", "OBD", "OB", "O B"]),
    (3, "UPPER", &["UPPER", "UPR"]),
    (3, "LOWER", &["LOWER", "LWR"]),
];
/// Words that say only that a number follows.
const BEFORE_A_NUMBER: [&str; 5] = ["NO", "NR", "NBR", "NUM", "NUMBER"];
const MEANS_POSITION: [&str; 3] = ["POS", "POSN", "POSITION"];

/// `LEFT INBOARD` for "L/H inbd", and `2` for "Pos. No. 02". Numbers and other words keep their
/// order, since `L1` and `1L` may be two places.
pub fn position_key(code: &str) -> String {
    let seen = as_seen(code).to_uppercase();
    let text = seen
        .replace('№', "NO ")
        .replace("N°", "NO ")
        .replace("Nº", "NO ");
    let words = words(&text);
    let (mut parts, mut rest) = (Vec::new(), &words[..]);
    while let [word, after @ ..] = rest {
        let is_numbered = after.first().is_some_and(|it| is_number(it));
        // "Port 2" is an opening, and no side.
        let direction = direction(rest).filter(|_| !(*word == "PORT" && is_numbered));
        rest = &rest[direction.map_or(1, |(.., length)| length)..];
        match direction {
            Some((axis, name, _)) => parts.push((Some(axis), name)),
            None if MEANS_POSITION.contains(word) => {}
            None if is_numbered && BEFORE_A_NUMBER.contains(word) => {}
            None if is_number(word) => parts.push((None, without_leading_zeros(word))),
            None => parts.push((None, *word)),
        }
    }
    // "Upper left" is "left upper". The sort is stable, so "left centre" is not "centre left".
    if parts.iter().all(|(axis, _)| axis.is_some()) {
        parts.sort_by_key(|(axis, _)| *axis);
    }
    match Vec::from_iter(parts.into_iter().map(|(_, word)| word)).join(" ") {
        key if key.is_empty() => seen,
        key if seen.starts_with('-') => format!("-{key}"),
        key => key,
    }
}

/// Such as `LH` or `AFT`, in capitals.
pub fn is_direction(word: &str) -> bool {
    direction(&[word]).is_some()
}

/// The axis and name of the direction that `words` start with, and how many of them it takes.
fn direction(words: &[&str]) -> Option<(u8, &'static str, usize)> {
    DIRECTIONS.iter().find_map(|&(axis, name, spellings)| {
        spellings.iter().find_map(|spelling| {
            let length = spelling.split(' ').count();
            let is_spelt = spelling.split(' ').eq(words.get(..length)?.iter().copied());
            is_spelt.then_some((axis, name, length))
        })
    })
}

/// Runs of digits, and runs of anything else but gaps.
fn words(text: &str) -> Vec<&str> {
    let is_gap = |it: char| it.is_whitespace() || "-./_,#:()".contains(it);
    let mut words = Vec::new();
    for mut rest in text.split(is_gap) {
        while !rest.is_empty() {
            let end = rest.find(|it: char| it.is_ascii_digit() != is_number(rest));
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
            words.push(word);
            rest = after;
        }
    }
    words
}

fn is_number(word: &str) -> bool {
    word.starts_with(|it: char| it.is_ascii_digit())
}

fn without_leading_zeros(number: &str) -> &str {
    match number.trim_start_matches('0') {
        "" => "0",
        rest => rest,
    }
}
