//! Which causes of removal are rising, and the likeliest category for a cause in words.

use chrono::Months;

use crate::domain::Date;
use crate::domain::cause_table::CauseTable;
use crate::domain::fleet::ComponentDetails;
use crate::models::causes::{
    Categoriser, CauseCounts, Example, Group, REVIEW_THRESHOLD, Share, Spellings, group_named_in,
    rising_causes, shipped_taxonomy,
};

pub const UNCATEGORISED: &str = "Not categorised";
const GENERAL: &str = "General";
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

/// Learnt from these examples alone, or with none, made of the standard categories.
pub fn categoriser(mut examples: Vec<Example>) -> Categoriser {
    if examples.is_empty() {
        let groups = shipped_taxonomy().into_iter();
        return Categoriser::new(&Vec::from_iter(groups.flat_map(|it| it.categories)), &[]);
    }
    Spellings::unify(examples.iter_mut().map(|it| (&mut it.category, 1)));
    Categoriser::new(&[], &examples)
}

/// The standard groups of categories.
pub struct CauseGroups(Vec<Group>);

impl CauseGroups {
    pub fn shipped() -> Self {
        Self(shipped_taxonomy())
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

    /// That of the component type, as for a removal. With none, that of the part which the text names.
    pub fn suited_to(&self, component: Option<&str>, text: Option<&str>) -> &str {
        let Some(name) = component else {
            return text.and_then(group_named_in).unwrap_or(GENERAL);
        };
        let details = ComponentDetails {
            name: name.to_owned(),
            ..ComponentDetails::default()
        };
        let by_name = self.named(details.cause_group()).ok();
        let by_name = by_name.filter(|&it| it != GENERAL);
        by_name.or_else(|| group_named_in(name)).unwrap_or(GENERAL)
    }

    /// The general categories suit every group.
    pub fn allows(&self, group: &str, category: &str) -> bool {
        let open = self
            .0
            .iter()
            .filter(|it| it.name == group || it.name == GENERAL);
        open.flat_map(|it| &it.categories)
            .any(|it| it.name == category)
    }
}

pub struct BestCategory {
    /// None where no category fits.
    pub category: Option<String>,
    pub confidence: f64,
    pub is_doubtful: bool,
}

pub fn best_category(
    categoriser: &Categoriser,
    text: Option<&str>,
    allowed: impl Fn(&str) -> bool,
) -> BestCategory {
    let best = text.and_then(|it| categoriser.suggest(it, allowed).into_iter().next());
    let confidence = best.as_ref().map_or(0.0, |it| it.confidence);
    BestCategory {
        category: best.map(|it| it.category),
        confidence,
        is_doubtful: confidence < REVIEW_THRESHOLD,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
