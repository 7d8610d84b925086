//! Importing stock counts.

use std::collections::{BTreeMap, HashSet};

use super::{Fate, Import};
use crate::actions::planning::load_usage;
use crate::actions::{self, Result};
use crate::domain::catalogue::ListedKind::Component;
use crate::domain::horizon::AsOf;
use crate::domain::stock::StockRow;
use crate::files::Kind;

impl Import<'_> {
    pub(super) async fn stock(&mut self) -> Result<()> {
        let entries = self.entries::<StockRow>(Kind::Stock);
        let entries = self
            .respelt(entries, Component, |it| &mut it.component)
            .await?;
        let key = |it: &StockRow| {
            let component = it.component.to_lowercase();
            (component, it.count.part.clone(), it.count.date)
        };
        let entries = self.consistent(entries, "on_hand", key, |a, b| a.count == b.count);
        if entries.is_empty() {
            return Ok(());
        }
        let fleet = load_usage(self.change.db(), AsOf::Today(self.today)).await?;
        let mut groups = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (origin, row) in entries {
            let lines = groups
                .entry(self.component_named(&row.component).await?)
                .or_default();
            lines
                .entry((row.count.date, row.count.part.clone()))
                .or_default()
                .push((origin, row));
        }
        for (component, lines) in groups {
            let rows = lines
                .values()
                .map(|rows| added_up(rows.iter().map(|(_, row)| row)));
            let are_new =
                actions::stock::write_counts(&mut self.change, &fleet, component, rows.collect())
                    .await?;
            for (rows, is_new) in lines.into_values().zip(are_new) {
                let mut names = HashSet::new();
                for (origin, row) in rows {
                    self.count(
                        origin,
                        Fate::added_if(is_new && names.insert(row.component.to_lowercase())),
                    );
                }
            }
        }
        Ok(())
    }
}

/// One day's rows for one part number. Under one name they repeat each other, and under names
/// that have been merged they are parts of one stock.
fn added_up<'a>(rows: impl Iterator<Item = &'a StockRow>) -> StockRow {
    let by_name = BTreeMap::from_iter(rows.map(|row| (row.component.to_lowercase(), row.clone())));
    let add = |sum: StockRow, row: StockRow| StockRow {
        count: sum.count.plus(&row.count),
        counts_repairs: sum.counts_repairs || row.counts_repairs,
        ..sum
    };
    by_name.into_values().reduce(add).expect("a line has a row")
}
