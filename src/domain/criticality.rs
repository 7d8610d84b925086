//! What it means for an aircraft to be without a part.

use super::words::words;

words! {
    /// No-go, or its category in the minimum equipment list (MEL).
    Criticality {
        NoGo = "no-go" | "no go" | "nogo" | "aog" | "no go item" | "no dispatch",
        A = "A" | "a" | "mel a" | "cat a" | "mel cat a" | "category a",
        B = "B" | "b" | "mel b" | "cat b" | "mel cat b" | "category b",
        C = "C" | "c" | "mel c" | "cat c" | "mel cat c" | "category c",
        D = "D" | "d" | "mel d" | "cat d" | "mel cat d" | "category d",
    }
}

impl Criticality {
    /// With none given, an aircraft is taken to need each of its units, but no consumable.
    pub fn or_usual(given: Option<Self>, is_consumable: bool) -> Self {
        given.unwrap_or(if is_consumable { Self::D } else { Self::NoGo })
    }

    /// How long an aircraft may fly without it. Each item of category A has its own time, so the
    /// shortest usual one stands in.
    pub fn allowed_days(self) -> f64 {
        match self {
            Self::NoGo => 0.0,
            Self::A => 1.0,
            Self::B => 3.0,
            Self::C => 10.0,
            Self::D => 120.0,
        }
    }

    /// The share of a shortage that outlasts the allowance, if shortages last a week on average. Even
    /// one that never does is a nuisance.
    pub fn weight(self) -> f64 {
        (-self.allowed_days() / 7.0).exp().max(0.02)
    }

    pub fn label(self) -> String {
        match self {
            Self::NoGo => "No-go".into(),
            category => format!("MEL {category}"),
        }
    }
}
