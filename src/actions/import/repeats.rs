//! Rows that speak of the same thing twice.

use std::collections::BTreeMap;

use super::{Import, Origin};
use crate::domain::fields::Problem;

impl<'a> Import<'a> {
    /// Refuses each row that says something else of the same thing than an earlier row did.
    pub(super) fn consistent<T: Clone, K: Ord>(
        &mut self,
        mut entries: Vec<(Origin<'a>, T)>,
        field: &'static str,
        key: impl Fn(&T) -> K,
        agree: impl Fn(&T, &T) -> bool,
    ) -> Vec<(Origin<'a>, T)> {
        let mut first_rows = BTreeMap::new();
        entries.retain(|(origin, entry)| {
            let (first, said) = first_rows
                .entry(key(entry))
                .or_insert((origin.row, entry.clone()));
            let is_consistent = agree(said, entry);
            if !is_consistent {
                let message = format!(
                    "also appears, with different values, in {}, line {}",
                    first.table.name, first.line
                );
                self.refuse(*origin, vec![Problem::conflict(field, message)]);
            }
            is_consistent
        });
        entries
    }
}
