//! Refusing totals that start afresh with no word of a changed meter. Loaded, one meter's totals
//! would be passed over as mistyped, and units would seem younger than they are.

use std::collections::{BTreeMap, HashSet};

use super::usage::UsageRow;
use super::{Import, Origin};
use crate::actions::Result;
use crate::domain::fields::{FieldSource, Fields, Problem};
use crate::domain::flying::Restart;
use crate::domain::quantity::Clock;
use crate::domain::reading::Reading;
use crate::domain::{AircraftId, Date};
use crate::files::Kind;
use crate::store;

type OwnRows<'a> = Vec<(Origin<'a>, Reading)>;

impl<'a> Import<'a> {
    /// Judges the totals of these readings and of the import's events, with those on record.
    pub(super) async fn refuse_restarts(&mut self, usage: &[UsageRow<'a>]) -> Result<()> {
        let mut by_aircraft = BTreeMap::<_, OwnRows>::new();
        for &(origin, (aircraft, reading)) in usage {
            by_aircraft
                .entry(aircraft)
                .or_default()
                .push((origin, reading));
        }
        let installations = self.origins(Kind::Installations);
        let events = installations.chain(self.origins(Kind::Removals));
        for origin in Vec::from_iter(events) {
            let take = match origin.row.table.kind {
                Kind::Installations => |fields: &mut Fields| stated(fields, "installed_on"),
                _ => |fields: &mut Fields| stated(fields, "date"),
            };
            // A row that cannot be read is refused in its turn.
            if let Ok(Some((name, reading))) = origin.row.read(self.today, take) {
                let aircraft = self.aircraft_named(&name).await?;
                by_aircraft
                    .entry(aircraft)
                    .or_default()
                    .push((origin, reading));
            }
        }
        for (aircraft, rows) in by_aircraft {
            self.refuse_restarts_of(aircraft, rows).await?;
        }
        Ok(())
    }

    async fn refuse_restarts_of(&mut self, id: AircraftId, mut rows: OwnRows<'a>) -> Result<()> {
        let is_full_export = self.is_full_export();
        let db = self.change.db();
        let stored = store::readings::all_of(db, id).await?;
        let restarts = |rows: &OwnRows| {
            let all = stored.iter().copied().chain(rows.iter().map(|it| it.1));
            Restart::all_in(&Vec::from_iter(all))
        };
        if restarts(&rows).is_empty() {
            return Ok(());
        }
        // A row that repeats a record adds nothing, even where that has been corrected since.
        let mut known = HashSet::<_>::from_iter(store::readings::former(db, id).await?);
        known.extend(&stored);
        rows.retain(|it| !known.contains(&it.1));
        // An earlier release stored such totals, and its export must open whole.
        rows.retain(|it| !is_full_export && !it.0.row.is_exported());
        let name = self.catalogue.registration(db, id).await?;
        let were_there = Restart::all_in(&stored);
        for restart in restarts(&rows) {
            let mut blamed = take_rows(&mut rows, &restart, &restart.after);
            let is_old = |it: &Restart| it.first_new() == restart.first_new();
            if blamed.is_empty() && !were_there.iter().any(is_old) {
                blamed = take_rows(&mut rows, &restart, &restart.before);
            }
            blamed.sort_by_key(|it| it.1);
            for (nth, (origin, reading)) in blamed.into_iter().enumerate() {
                self.held_back.insert(origin.key());
                self.refuse(origin, vec![refusal(&name, &restart, reading, nth == 0)]);
            }
        }
        Ok(())
    }
}

fn stated(fields: &mut Fields, date: &'static str) -> Option<(String, Reading)> {
    let totals = Some(fields.totals("hours", "cycles")).filter(|it| !it.is_empty())?;
    let reading = Reading::new(fields.past_date(date)?, totals);
    Some((fields.code("aircraft")?, reading))
}

/// Takes out the rows that state any of these totals.
fn take_rows<'a>(rows: &mut OwnRows<'a>, restart: &Restart, totals: &[(Date, f64)]) -> OwnRows<'a> {
    let key = |&(date, total): &(Date, f64)| (date, total.to_bits());
    let totals = HashSet::<_>::from_iter(totals.iter().map(key));
    let is_among = |it: &Reading| {
        it.on(restart.clock)
            .is_some_and(|it| totals.contains(&key(&it)))
    };
    rows.extract_if(.., |it| is_among(&it.1)).collect()
}

fn refusal(name: &str, restart: &Restart, row: Reading, is_first: bool) -> Problem {
    let (clock, (date, total)) = (restart.clock, restart.first_new());
    let total = (total * 100.0).round() / 100.0;
    // The cycles may start afresh too. If they do not, giving them does no harm.
    let starts_it = clock == Clock::Hours && row.on(clock) == Some(restart.first_new());
    let (columns, totals) = match row.totals.cycles.filter(|_| starts_it) {
        Some(cycles) => ("hours,cycles", format!("{total},{cycles}")),
        None => (clock.as_str(), total.to_string()),
    };
    let why = match is_first {
        true => format!(
            "the totals of {name} {}. If one is mistyped, correct it. If the meter was changed, say \
             so in a usage file, in this import or before it, with the columns \
             aircraft,date,{columns},meter_changed and the row {name},{date},{totals},yes",
            restart.in_words()
        ),
        false => format!(
            "the totals of {name} restart on {date}, but no row has yes under meter_changed"
        ),
    };
    Problem::conflict(clock.as_str(), why)
}
