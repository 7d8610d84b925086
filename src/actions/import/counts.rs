//! Setting a file's counts of one component type against its ledger.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Fate, Import, Origin};
use crate::actions::planning::load_records;
use crate::actions::{Result, compute, counts};
use crate::domain::fields::Problem;
use crate::domain::ledger::Ledger;
use crate::domain::lot::Holding;
use crate::domain::part::Parts;
use crate::domain::stock::{StockCount, StockRow};
use crate::domain::{ComponentId, Date};
use crate::planning::records::{DatedSpare, FleetUsage};

/// One component type's rows, by day and part number.
pub(super) type CountLines<'a> = BTreeMap<(Date, Option<String>), Vec<(Origin<'a>, StockRow)>>;

impl<'a> Import<'a> {
    pub(super) async fn counts_of(
        &mut self,
        component: ComponentId,
        mut lines: CountLines<'a>,
        fleet: &Arc<FleetUsage>,
    ) -> Result<()> {
        let (records, own_fleet) = (
            load_records(self.change.db(), fleet, component).await?,
            Arc::clone(fleet),
        );
        let mut rows = Vec::from_iter(lines.values_mut().flatten().map(|it| &mut it.1));
        let names_serials = rows.iter().any(|it| it.lot.serial.is_some());
        let (records, ledger, spares) = compute(move || {
            let whereabouts = records.whereabouts(&own_fleet);
            let spares =
                names_serials.then(|| records.measure(&own_fleet).dated_spares(&whereabouts));
            (records, Ledger::new(&whereabouts.journal), spares)
        })
        .await?;
        let balances = ledger.balances();
        date_by_serial(&mut rows, &spares.unwrap_or_default());
        // A full export says just what was on record, and a file with both kinds of line means both.
        let parts = BTreeSet::from_iter(lines.keys().map(|it| it.1.clone()));
        let is_literal = self.is_full_export() || (parts.contains(&None) && parts.len() > 1);
        let daily = records.books.daily_counts(&records.stations).into_iter();
        let daily = BTreeMap::from_iter(daily.map(|it| ((it.date, it.part.clone()), it)));
        let (mut admitted, mut sums) = (Vec::new(), Vec::new());
        for rows in lines.into_values() {
            let mut sum =
                StockRow::added_up(rows.iter().map(|it| &it.1)).expect("a count has a row");
            match part_meant(&sum, &balances, &records.parts, &parts) {
                _ if is_literal => {}
                Ok(part) => sum.part = part,
                Err(problem) => {
                    rows.into_iter()
                        .for_each(|it| self.refuse(it.0, vec![problem.clone()]));
                    continue;
                }
            }
            // Today's shelf may have been counted again, unless this is a copy of the records.
            let is_settled = sum.date < self.today || self.is_full_export();
            let placed = sum.placed(&records.stations);
            let known = daily
                .get(&(sum.date, sum.part.clone()))
                .filter(|_| is_settled);
            if known.is_some_and(|it| placed.repeats(&it.placed(&records.stations))) {
                rows.into_iter()
                    .for_each(|it| self.count(it.0, Fate::AlreadyThere));
                continue;
            }
            let notes = [
                about_empty_shelves(&placed, &balances),
                counts::about_transit(&placed, &ledger).map(|it| it.message),
            ];
            notes
                .into_iter()
                .flatten()
                .for_each(|it| self.note(rows[0].0, it));
            admitted.push(rows);
            sums.push(sum);
        }
        let first = sums.first().filter(|it| {
            !is_literal
                && records
                    .books
                    .counts
                    .iter()
                    .all(|known| known.facts.date <= it.date)
        });
        if let Some(replaced) = first.and_then(|it| counts::unnamed_replaced_by(it, &balances)) {
            self.note(
                admitted[0][0].0,
                format!(
                    "replaces the {} on hand that had no part number",
                    balances[0].on_hand
                ),
            );
            sums.push(replaced);
        }
        let are_new = counts::write(&mut self.change, fleet, component, &sums).await?;
        for (rows, is_new) in admitted.into_iter().zip(are_new) {
            rows.into_iter()
                .for_each(|(origin, _)| self.count(origin, Fate::added_if(is_new)));
        }
        Ok(())
    }
}

/// `beside` has the part numbers that the import counts.
fn part_meant(
    count: &StockCount,
    balances: &[StockCount],
    listed: &Parts,
    beside: &BTreeSet<Option<String>>,
) -> Result<Option<String>, Problem> {
    let Some(part) = &count.part else {
        return counts::only_part(balances);
    };
    let slip = counts::slip(count, balances).filter(|&it| !beside.contains(&Some(it.to_owned())));
    match slip.filter(|_| listed.get(part).is_none()) {
        Some(meant) => Err(Problem::conflict(
            "part",
            format!(
                "{part} is not on record, and looks like {meant}. If it is another part number, import it as one first"
            ),
        )),
        None => Ok(count.part.clone()),
    }
}

/// Says so if the count has no line for a bin that holds spares, or for serviceable units at all.
fn about_empty_shelves(placed: &StockCount, balances: &[StockCount]) -> Option<String> {
    let line = balances
        .iter()
        .find(|it| it.part == placed.part && it.date <= placed.date)?;
    let counted = Vec::from_iter(
        placed
            .holdings()
            .into_iter()
            .filter(Holding::is_serviceable),
    );
    let is_listed = |held: &Holding| {
        let mut there = counted
            .iter()
            .filter(|it| it.lot.station == held.lot.station);
        there.any(|it| it.lot.bin.is_none() || held.lot.bin.is_none() || it.lot.bin == held.lot.bin)
    };
    let mut emptied = line.holdings();
    emptied.retain(|it| it.is_serviceable() && placed.covers(&it.lot.station) && !is_listed(it));
    let lost: i32 = emptied.iter().map(|it| it.quantity).sum();
    (lost > 0).then(|| {
        format!(
            "a file is read as a count of the whole store, so the {lost} spares \
        on shelves that the file does not list are no longer counted"
        )
    })
}

/// A plan takes a count with no dates to hold the freshest of the known spares. Where the count names
/// only some of them, that could be the wrong ones, so it keeps the dates of those that it names.
fn date_by_serial(rows: &mut [&mut StockRow], spares: &[DatedSpare]) {
    let names = |row: &StockRow, spare: &DatedSpare| row.lot.serial.as_ref() == Some(&spare.serial);
    if spares
        .iter()
        .all(|spare| rows.iter().any(|row| names(row, spare)))
    {
        return;
    }
    for row in rows {
        let spare = spares.iter().find(|spare| names(row, spare));
        if let Some(spare) =
            spare.filter(|_| row.count.on_hand == 1 && row.count.expiring.is_empty())
        {
            row.count.expiring.push((spare.expires_on, 1));
            row.lot.expires_on = Some(spare.expires_on).filter(|&it| it >= row.count.date);
        }
    }
}
