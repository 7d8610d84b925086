//! Importing readings of wear.

use std::collections::{BTreeMap, HashMap};

use super::{Import, Origin};
use crate::actions::measurements::{self, PlaceReadings, ReadingDoubt, Voided};
use crate::actions::{Fate, Result};
use crate::domain::event::{Named, Recorded};
use crate::domain::measurement::{Measurement, MeasurementRow};
use crate::domain::words::counted;
use crate::files::Kind;
use crate::wording::wear;

impl<'a> Import<'a> {
    pub(super) async fn measurements(&mut self) -> Result<()> {
        let mut by_place = BTreeMap::<_, Vec<_>>::new();
        for (origin, row) in self.entries::<Named<MeasurementRow>>(Kind::Measurements) {
            let placed = self.placed_reading(origin, row).await;
            if let Some(it) = self.unless_refused(origin, placed)? {
                by_place
                    .entry(it.place())
                    .or_default()
                    .push((origin, it.facts));
            }
        }
        // For each sort of doubt, its first row with its words, and how many have it.
        let (mut doubts, mut without_limit) =
            (Vec::<(_, Origin, String, usize)>::new(), BTreeMap::new());
        for (place, rows) in by_place {
            let mut news = HashMap::<_, Vec<_>>::new();
            for rows in rows.chunk_by(|a, b| a.0.file == b.0.file) {
                let new = Vec::from_iter(rows.iter().map(|it| &it.1));
                let fates =
                    measurements::write(self.change.db(), place, &new, Voided::StaysVoided).await?;
                for (row, fate) in rows.iter().zip(fates) {
                    self.count(row.0, fate);
                    news.entry(row.1.date)
                        .or_default()
                        .extend((fate != Fate::AlreadyThere).then_some(row));
                }
            }
            let db = self.change.db();
            let component = self.catalogue.component(db, place.component).await?;
            let terms = &component.details.wear;
            without_limit.extend(
                terms
                    .limit
                    .is_none()
                    .then(|| (component.details.name.clone(), rows[0].0)),
            );
            let readings = PlaceReadings::load(db, component, place.aircraft).await?;
            // In a history, a unit that wore out is no news.
            for (reading, doubt) in readings
                .doubts()
                .into_iter()
                .filter(|it| it.1 != ReadingDoubt::AtLimit)
            {
                let Some(row) = news
                    .get(&reading.date)
                    .and_then(|it| it.iter().find(|it| it.1 == *reading))
                else {
                    continue;
                };
                let sort = std::mem::discriminant(&doubt);
                match doubts.iter_mut().find(|it| it.0 == sort) {
                    Some(known) => known.3 += 1,
                    None => {
                        let words = format!(
                            "{} {}",
                            wear::reading(reading.value, &terms.unit),
                            readings.in_words(doubt)
                        );
                        doubts.push((sort, row.0, words, 1));
                    }
                }
            }
        }
        for (_, origin, words, count) in doubts {
            self.note(
                origin,
                format_args!("{words} ({} in all)", counted(count, "such row")),
            );
        }
        for (name, origin) in without_limit {
            self.note(origin, format_args!("{name} has no wear_limit, so its readings are kept but not used. Give one in a components file, or on its form"));
        }
        Ok(())
    }

    async fn placed_reading(
        &mut self,
        origin: Origin<'a>,
        row: Named<MeasurementRow>,
    ) -> Result<Recorded<Measurement>> {
        let db = self.change.db();
        let mut it = self.catalogue.place(db, row).await?;
        self.catalogue
            .resolve_position(db, it.place(), &mut it.facts.reading.position)
            .await?;
        let details = &self.catalogue.component(db, it.component_id).await?.details;
        let heading = origin.row.table.heading_of("value");
        measurements::check_unit(details, it.unit.as_deref().or(heading))?;
        Ok(it.with(it.reading.clone()))
    }
}
