//! Whether the entry of a removal says that its unit is faulty.

use super::event::{Finding, Removal, RemovalType};

/// How words begin that say a unit is faulty.
const FAULTS: &str = "fail fault defect inop u/s unserviceable worn wear leak crack damag broke burst \
    blown flat cord cut seiz stuck corro overheat burnt intermittent nois vibrat";
/// And those that say it was only moved, whatever fault was being traced.
const MOVES: &str = "rob swap cannibal troubleshoot t/s mod rotat access";

impl Removal {
    /// So that its unit may be fitted again as it is.
    pub fn was_only_moved(&self) -> bool {
        self.kind == RemovalType::Other
            && !self.names_a_fault()
            && self.shop.finding != Some(Finding::Pending)
    }

    /// Whether the entry says that the unit is faulty, whatever its type.
    pub fn names_a_fault(&self) -> bool {
        let is_described = self.category.is_some() || self.cause_has(FAULTS);
        self.shop.finding == Some(Finding::Confirmed) || (is_described && !self.names_a_move())
    }

    pub fn names_a_move(&self) -> bool {
        self.cause_has(MOVES)
    }

    fn cause_has(&self, stems: &str) -> bool {
        let cause = self.cause.as_deref().unwrap_or_default().to_lowercase();
        let mut words = cause.split(|it: char| !it.is_alphanumeric() && it != '/');
        words.any(|word| {
            // "Moderate" and "module" are no modifications.
            let is_lookalike = word.starts_with("mod")
                && !matches!(word, "mod" | "mods")
                && !word.starts_with("modif");
            !is_lookalike && stems.split_whitespace().any(|stem| word.starts_with(stem))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_was_only_moved_unless_the_cause_names_a_fault() {
        for (cause, was_only_moved) in [
            ("for N2", true),
            ("Swapped to trace a vibration", true),
            ("module U/S", false),
            ("Cord showing", false),
        ] {
            let removal = Removal {
                kind: RemovalType::Other,
                cause: Some(cause.into()),
                ..Removal::on(Default::default())
            };
            assert_eq!(removal.was_only_moved(), was_only_moved, "{cause}");
        }
    }
}
