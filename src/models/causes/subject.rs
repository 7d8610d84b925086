//! Which kind of part a text is about.

use std::sync::LazyLock;

use super::words::read;

/// Phrases that belong to one group of the shipped taxonomy, or that only seem to. "Wheel" and
/// "engine" are none: a trim wheel has no tire, and a piston engine no turbine.
#[rustfmt::skip]
const CUES: [(Option<&str>, &str); 4] = [
    (None, "speed brake, air brake, air turbine"),
    (Some("Tires"), "tire, tread, retread, flat spot, bald, cord showing, cord shown, cord exposed, \
        worn cord, cut cord, ply showing, ply exposed, sidewall cut, side cut, tie bolt, underinflated"),
    (Some("Brakes"), "brake, wear pin, heat pack"),
    (Some("Turbines"), "turbine, compressor stall, hot start, hung start, flameout"),
];

/// The group of the first tire, brake or turbine that the text speaks of.
pub fn group_named_in(text: &str) -> Option<&'static str> {
    let stems = Vec::from_iter(read(text).into_iter().map(|it| it.stem));
    let mut rest = &stems[..];
    while !rest.is_empty() {
        match PHRASES.iter().find(|(_, phrase)| rest.starts_with(phrase)) {
            Some((Some(group), _)) => return Some(group),
            Some((None, phrase)) => rest = &rest[phrase.len()..],
            None => rest = &rest[1..],
        }
    }
    None
}

static PHRASES: LazyLock<Vec<(Option<&str>, Vec<String>)>> = LazyLock::new(|| {
    let phrases = CUES.iter().flat_map(|&(group, phrases)| {
        let stems = |phrase| Vec::from_iter(read(phrase).into_iter().map(|it| it.stem));
        phrases.split(", ").map(move |it| (group, stems(it)))
    });
    phrases.collect()
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_part_that_is_named_gives_the_group() {
        for (text, group) in [
            ("Tyres worn to limit", Some("Tires")),
            ("worn to cord", Some("Tires")),
            ("BRK dragging, tire flat spotted", Some("Brakes")),
            ("turbine blade cracked", Some("Turbines")),
            ("speed brake actuator leaking", None),
            ("ram air turbine cracked", None),
            ("engine baffle cracked", None),
            ("trim wheel worn", None),
            ("power cord cut", None),
            ("", None),
        ] {
            assert_eq!(group_named_in(text), group, "{text}");
        }
    }
}
