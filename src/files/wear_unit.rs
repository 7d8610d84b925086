//! The units in which wear is measured, as headings and cells name them.

use super::synonyms::says_any;

/// Each with its spellings. Thirty-seconds come before the inch that they are a part of.
const UNITS: [(&str, &str); 7] = [
    ("32nds", "32nds 32nd 32"),
    ("mm", "mm millimetre millimetres millimeter millimeters"),
    ("cm", "cm"),
    ("thou", "thou mil mils"),
    ("inches", "inch inches in ins"),
    ("°C", "c degc celsius"),
    ("°F", "degf fahrenheit f"),
];

/// The unit that `text` names, if that is surely another than `own`.
pub fn other_wear_unit(text: &str, own: &str) -> Option<&'static str> {
    let named_in = |text: &str| {
        let by_sign = [('%', "percent"), ('"', "inches")];
        let known = UNITS.iter().find(|it| says_any(text, it.1)).map(|it| it.0);
        known.or(by_sign.iter().find(|it| text.contains(it.0)).map(|it| it.1))
    };
    named_in(text).filter(|&it| named_in(own).is_some_and(|own| own != it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_two_known_units_can_differ() {
        let cases = [
            ("Pin mm", "mm", None),
            ("Depth in mm", "MM", None),
            ("value", "mm", None),
            ("Tread (in)", "mm", Some("inches")),
            ("Tread, 1/32 in", "inch", Some("32nds")),
            ("Wear %", "mm", Some("percent")),
            ("Pin mm", "notches", None),
        ];
        for (text, own, other) in cases {
            assert_eq!(other_wear_unit(text, own), other, "{text}");
        }
    }
}
