//! Removals counted by cause and by aircraft, as the Tires paper tables them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::quantity::grouped;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CauseTable {
    pub aircraft: Vec<String>,
    /// The commonest first.
    pub causes: Vec<CauseRow>,
    /// By aircraft.
    pub totals: Vec<i64>,
    pub total: i64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CauseRow {
    pub cause: String,
    /// By aircraft.
    pub counts: Vec<i64>,
    pub total: i64,
}

impl CauseTable {
    /// From counts by cause and aircraft, in which a pair may come more than once.
    pub fn new<'a>(counts: impl IntoIterator<Item = (&'a str, &'a str, i64)>) -> Self {
        let mut by_cause = BTreeMap::<&str, BTreeMap<&str, i64>>::new();
        for (cause, aircraft, count) in counts {
            let by_aircraft = by_cause.entry(cause).or_default();
            *by_aircraft.entry(aircraft).or_default() += count;
        }
        let aircraft = BTreeSet::from_iter(by_cause.values().flat_map(BTreeMap::keys).copied());
        let row = |(cause, counts): (&&str, &BTreeMap<&str, i64>)| CauseRow {
            cause: (*cause).to_owned(),
            counts: aircraft
                .iter()
                .map(|it| counts.get(it).copied().unwrap_or(0))
                .collect(),
            total: counts.values().sum(),
        };
        let mut causes: Vec<_> = by_cause.iter().map(row).collect();
        causes.sort_by_key(|row| Reverse(row.total));
        let column_total = |column: usize| causes.iter().map(|row| row.counts[column]).sum();
        Self {
            totals: (0..aircraft.len()).map(column_total).collect(),
            total: causes.iter().map(|row| row.total).sum(),
            aircraft: aircraft.into_iter().map(str::to_owned).collect(),
            causes,
        }
    }

    /// Keeps the `most` aircraft with the most removals. The totals by cause stay those of all.
    pub fn keep_busiest(&mut self, most: usize) {
        let mut ranked: Vec<_> = (0..self.aircraft.len()).collect();
        ranked.sort_by_key(|&column| Reverse(self.totals[column]));
        ranked.truncate(most);
        ranked.sort_unstable();
        fn kept<T: Clone>(all: &[T], columns: &[usize]) -> Vec<T> {
            columns.iter().map(|&column| all[column].clone()).collect()
        }
        (self.aircraft, self.totals) = (kept(&self.aircraft, &ranked), kept(&self.totals, &ranked));
        for row in &mut self.causes {
            row.counts = kept(&row.counts, &ranked);
        }
    }
}

/// `count` as a share of `total`, such as "86.8%".
pub fn share(count: i64, total: i64) -> String {
    let percent = 100.0 * count as f64 / total.max(1) as f64;
    format!("{}%", grouped(percent, 1))
}
