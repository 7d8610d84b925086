//! Which causes of removal are rising, and the likeliest category for a cause in words.

use std::collections::BTreeSet;

use chrono::Months;

use crate::domain::Date;
use crate::domain::cause_table::CauseTable;
use crate::domain::fleet::ComponentDetails;
use crate::models::causes::{
    Categoriser, CauseCounts, GENERAL, Group, LATEST_EDITION, MeaningUse, REVIEW_THRESHOLD, Share,
    editions, group_named_in, group_of_chapter, group_of_text, rising_causes,
};
use crate::models::sentences::Meanings;

pub const UNCATEGORISED: &str = "Not categorised";
/// The latest months are compared with the year before them.
const RECENT_MONTHS: u32 = 3;

pub struct CausesByMonth<'a> {
    counts: Vec<(&'a str, Date, i64)>,
    pub last_month: Date,
}

impl<'a> CausesByMonth<'a> {
    /// From removals by cause and month, in which a pair may come more than once.
    pub fn new(counts: Vec<(&'a str, Date, i64)>, today: Date) -> Self {
        let last_month = counts.iter().map(|it| it.1).max().unwrap_or(today);
        Self { counts, last_month }
    }

    pub fn removals(&self, cause: &str, month: Date) -> i64 {
        let own = self
            .counts
            .iter()
            .filter(|it| (it.0, it.1) == (cause, month));
        own.map(|it| it.2).sum()
    }

    pub fn recent_from(&self) -> Date {
        self.last_month - Months::new(RECENT_MONTHS - 1)
    }

    /// Those of the table's causes that are rising, surest first.
    pub fn rising(&self, table: &CauseTable) -> Vec<CauseCounts> {
        let from = self.recent_from();
        let causes = table.causes.iter().map(|row| CauseCounts {
            category: row.cause.clone(),
            recent: self.share(&row.cause, from, Date::MAX),
            earlier: self.share(&row.cause, from - Months::new(12), from),
        });
        let rises = rising_causes(&Vec::from_iter(causes));
        rises.into_iter().map(|rise| rise.counts).collect()
    }

    /// Shares are of the categorised removals, so that a backlog of coding raises no alarm.
    fn share(&self, cause: &str, from: Date, until: Date) -> Share {
        let mut share = Share { count: 0, total: 0 };
        for &(name, month, removals) in &self.counts {
            if name != UNCATEGORISED && (from..until).contains(&month) {
                share.total += removals as u64;
                share.count += if name == cause { removals as u64 } else { 0 };
            }
        }
        share
    }
}

/// The group whose categories suit a component type: the stated one, or else that of its ATA
/// chapter, or else the one that its name suggests.
pub fn group_of(component: &ComponentDetails) -> &str {
    let by_name = || group_named_in(&component.name).unwrap_or(component.cause_group());
    let stated = component.cause_group.as_deref();
    stated.unwrap_or_else(|| within_chapter(component, by_name()))
}

/// The name matters only where there is no chapter, or to tell the parts of the landing gear apart.
fn within_chapter<'a>(component: &ComponentDetails, by_name: &'a str) -> &'a str {
    let chapter = component.chapter().and_then(|it| it.parse().ok());
    match (chapter, by_name) {
        (Some(32), "Tires" | "Brakes") => by_name,
        _ => chapter.and_then(group_of_chapter).unwrap_or(by_name),
    }
}

/// As for a removal. With no component, the text itself may name the part.
pub fn group_for_text(component: Option<&str>, ata: Option<&str>, text: &str) -> String {
    let details = ComponentDetails {
        name: component.unwrap_or_default().to_owned(),
        ata: ata.map(str::to_owned),
        ..ComponentDetails::default()
    };
    let group = match component {
        Some(_) => group_of(&details),
        None => within_chapter(&details, group_of_text(text).unwrap_or(GENERAL)),
    };
    group.to_owned()
}

/// The general categories suit every group.
pub fn suits(group: &str, category_group: &str) -> bool {
    category_group == GENERAL || category_group.to_lowercase() == group.to_lowercase()
}

/// The standard groups of categories.
pub struct CauseGroups(Vec<Group>);

impl CauseGroups {
    pub fn shipped() -> Self {
        Self(editions(0..LATEST_EDITION))
    }

    /// The group of this name, in any case, singular or plural.
    pub fn named(&self, name: &str) -> Result<&str, String> {
        let key = |it: &str| {
            it.trim()
                .to_lowercase()
                .trim_end_matches('s')
                .replace("tyre", "tire")
        };
        let names = Vec::from_iter(self.0.iter().map(|it| it.name.as_str()));
        let found = names.iter().find(|it| key(it) == key(name)).copied();
        found.ok_or_else(|| format!("\"{name}\" is not one of: {}", names.join(", ")))
    }

    /// The names of the categories that suit a group.
    pub fn choices(&self, group: &str) -> BTreeSet<&str> {
        let open = self.0.iter().filter(|it| suits(group, &it.name));
        open.flat_map(|it| &it.categories)
            .map(|it| it.name.as_str())
            .collect()
    }
}

pub struct BestCategory {
    /// None where no category fits.
    pub category: Option<String>,
    pub confidence: f64,
    pub is_doubtful: bool,
}

/// Sorts texts by their words, and by their meanings as far as a model's trial allows.
pub struct CauseSorter {
    pub words: Categoriser,
    pub model: Option<(MeaningUse, Meanings)>,
}

impl CauseSorter {
    pub fn best(&self, text: &str, allowed: impl Fn(&str) -> bool) -> BestCategory {
        let ranked = match &self.model {
            Some((finding, meanings)) => finding.suggest(&self.words, meanings, text, allowed),
            None => self.words.suggest(text, allowed),
        };
        let best = ranked.into_iter().next();
        let confidence = best.as_ref().map_or(0.0, |it| it.confidence);
        BestCategory {
            category: best.map(|it| it.category),
            confidence,
            is_doubtful: confidence < REVIEW_THRESHOLD,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_components_group_is_the_stated_one_or_its_chapters_or_its_names() {
        for (name, ata, stated, group) in [
            ("Engine driven pump", Some("29-11-00"), None, "Hydraulics"),
            ("Brake", Some("27"), None, "Flight controls"),
            ("Wheel", Some("32-40"), None, "Tires"),
            ("Main wheel brake", Some("ATA 32"), None, "Brakes"),
            (
                "Nose wheel steering actuator",
                Some("32"),
                None,
                "Landing gear",
            ),
            ("Door", Some("32"), None, "Landing gear"),
            ("Engine", Some("5"), None, "Turbines"),
            ("Speed brake actuator", None, None, "Flight controls"),
            ("Engine fire bottle", None, None, "Fire protection"),
            ("Widget", None, None, "General"),
            ("Brake", Some("32"), Some("Ours"), "Ours"),
        ] {
            let details = ComponentDetails {
                name: name.into(),
                ata: ata.map(Into::into),
                cause_group: stated.map(Into::into),
                ..ComponentDetails::default()
            };
            assert_eq!(group_of(&details), group, "{name}");
        }
    }

    #[test]
    fn a_rise_is_judged_on_the_categorised_removals_of_three_months_and_the_year_before() {
        let month = |year, month| Date::from_ymd_opt(year, month, 1).unwrap();
        let counts = vec![
            ("Cut", month(2024, 3), 500),
            ("Cut", month(2024, 4), 2),
            ("Worn", month(2025, 3), 98),
            ("Cut", month(2025, 4), 12),
            ("Cut", month(2025, 4), 8),
            ("Worn", month(2025, 6), 10),
            (UNCATEGORISED, month(2025, 6), 900),
        ];
        let table = CauseTable::new(counts.iter().map(|it| (it.0, "A", it.2)));
        let by_month = CausesByMonth::new(counts, month(2026, 1));

        assert_eq!(by_month.recent_from(), month(2025, 4));
        assert_eq!(by_month.removals("Cut", month(2025, 4)), 20);
        let cut = CauseCounts {
            category: "Cut".into(),
            recent: Share {
                count: 20,
                total: 30,
            },
            earlier: Share {
                count: 2,
                total: 100,
            },
        };
        assert_eq!(by_month.rising(&table), [cut]);
    }
}
