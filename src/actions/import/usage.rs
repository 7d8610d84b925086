//! Importing airframe readings.

use std::collections::{HashMap, HashSet};

use super::{Fate, Import, Origin};
use crate::actions::Result;
use crate::domain::AircraftId;
use crate::domain::fields::Problem;
use crate::domain::flying::are_not_totals;
use crate::domain::quantity::Clock;
use crate::domain::reading::{Reading, ReadingRow};
use crate::files::Kind;
use crate::store;

pub(super) type UsageRow<'a> = (Origin<'a>, (AircraftId, Reading));

impl<'a> Import<'a> {
    pub(super) async fn usage(&mut self) -> Result<()> {
        let mut rows = Vec::new();
        for (origin, row) in self.entries::<ReadingRow>(Kind::Usage) {
            let aircraft = self.aircraft_named(&row.aircraft).await?;
            rows.push((origin, (aircraft, row.reading)));
        }
        let mut rows = self.only_totals(rows);
        self.refuse_restarts(&rows).await?;
        rows.retain(|(it, _)| !self.held_back.contains(&(it.file, it.row.line)));
        let aircraft: HashSet<_> = rows.iter().map(|(_, (aircraft, _))| *aircraft).collect();
        let stored = store::readings::stored(self.change.db(), &Vec::from_iter(aircraft)).await?;
        let mut known: HashSet<_> = stored
            .iter()
            .map(|it| (it.aircraft_id, it.reading))
            .collect();
        let mut new = Vec::new();
        for (origin, (aircraft, reading)) in rows {
            let is_new = !reading.repeats(|it| known.contains(&(aircraft, it)));
            self.count(origin, Fate::added_if(is_new));
            if is_new {
                known.insert((aircraft, reading));
                new.push((aircraft, reading));
            }
        }
        Ok(store::readings::insert(self.change.db(), &new).await?)
    }

    /// Refuses the rows of each aircraft whose figures rise and fall, as amounts flown do.
    fn only_totals(&mut self, mut rows: Vec<UsageRow<'a>>) -> Vec<UsageRow<'a>> {
        let mut readings = HashMap::<_, Vec<_>>::new();
        for &(_, (aircraft, reading)) in &rows {
            readings.entry(aircraft).or_default().push(reading);
        }
        for clock in [Clock::Hours, Clock::Cycles] {
            let amounts = readings.iter().filter(|it| are_not_totals(it.1, clock));
            let amounts = HashSet::<AircraftId>::from_iter(amounts.map(|it| *it.0));
            for (origin, _) in rows.extract_if(.., |(_, it)| amounts.contains(&it.0)) {
                let why = "rises and falls from row to row for this aircraft. Give the airframe's \
                    running totals, not what it flew in each period. If its meter was changed \
                    each time, give those rows yes in a column meter_changed";
                self.refuse(origin, vec![Problem::invalid(clock.as_str(), why)]);
            }
        }
        rows
    }
}
