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

type UsageRow<'a> = (Origin<'a>, (AircraftId, Reading));

impl<'a> Import<'a> {
    pub(super) async fn usage(&mut self) -> Result<()> {
        let mut rows = Vec::new();
        for (origin, row) in self.entries::<ReadingRow>(Kind::Usage) {
            let aircraft = self.aircraft_named(&row.aircraft).await?;
            rows.push((origin, (aircraft, row.reading)));
        }
        let rows = self.only_totals(rows);
        let aircraft: HashSet<_> = rows.iter().map(|(_, (aircraft, _))| *aircraft).collect();
        let stored = store::readings::stored(self.change.db(), &Vec::from_iter(aircraft)).await?;
        let mut known: HashSet<_> = stored
            .iter()
            .map(|it| (it.aircraft_id, it.reading))
            .collect();
        let mut new = Vec::new();
        for (origin, reading) in rows {
            let is_new = known.insert(reading);
            self.count(origin, Fate::added_if(is_new));
            new.extend(is_new.then_some(reading));
        }
        Ok(store::readings::insert(self.change.db(), &new).await?)
    }

    /// Refuses the rows of each aircraft whose figures rise and fall, as amounts flown do.
    fn only_totals(&mut self, mut rows: Vec<UsageRow<'a>>) -> Vec<UsageRow<'a>> {
        for clock in [Clock::Hours, Clock::Cycles] {
            let mut points = HashMap::<_, Vec<_>>::new();
            for (_, (aircraft, reading)) in &rows {
                let point = reading.totals.on(clock).map(|total| (reading.date, total));
                points.entry(*aircraft).or_default().extend(point);
            }
            points.retain(|_, points| are_not_totals(std::mem::take(points)));
            for (origin, _) in rows.extract_if(.., |(_, it)| points.contains_key(&it.0)) {
                let why = "rises and falls from row to row for this aircraft. Give the airframe's \
                    running totals, not what it flew in each period";
                self.refuse(origin, vec![Problem::invalid(clock.as_str(), why)]);
            }
        }
        rows
    }
}
