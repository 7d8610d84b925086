//! What is odd about an entry, though not impossible. New entries and corrections get the same.

mod totals;
mod unit_off;
mod unit_on;

pub use totals::{about_readings, about_second_reading};
pub use unit_off::about_scrapping;

use crate::actions::Result;
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::fitments::Rebuilt;
use crate::domain::EventId;
use crate::domain::event::{Recorded, Removal};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::reading::Reading;
use crate::wording;

/// An entry that has been stored and paired. A fitting alone is told as a removal that ends nothing.
#[derive(Clone, Copy)]
pub struct PairedEntry<'a> {
    pub entry: &'a Recorded<Removal>,
    /// Of a swap or robbery.
    pub other_half: Option<&'a Removal>,
    /// Those on its aircraft, in the order of pairing.
    pub fitments: &'a [Fitment],
}

pub async fn about_entry(
    change: &mut Change,
    catalogue: &mut Catalogue,
    paired: PairedEntry<'_>,
) -> Result<Vec<Problem>> {
    let (entry, today, db) = (paired.entry, change.today, change.db());
    let aircraft = catalogue.aircraft(db, entry.aircraft_id).await?;
    let mut warnings =
        about_readings(db, aircraft, Reading::new(entry.date, entry.totals), today).await?;
    if let Some(code) = &entry.position {
        warnings.extend(catalogue.unlisted_position(db, entry.place(), code).await?);
    }
    warnings.extend(unit_off::about(paired));
    warnings.extend(about_scrapping(db, entry).await?);
    warnings.extend(unit_on::about(db, entry, today).await?);
    warnings.extend(unit_on::about_standard(db, paired).await?);
    Ok(warnings)
}

/// A new entry whose unit an earlier entry of the same day would take off again. With equal hours,
/// nothing tells which came first.
pub fn about_order(
    PairedEntry {
        entry, fitments, ..
    }: PairedEntry,
) -> Option<Problem> {
    let begun = fitments
        .iter()
        .find(|it| [it.fitted_by, it.installation_id].contains(&Some(entry.id)))?;
    let is_taken_off =
        begun.off_date == Some(entry.date) && begun.off_totals.hours <= entry.totals.hours;
    let message = format!(
        "another entry on the same day removes {}, and is read as the later entry. So the unit would \
         not be on record as fitted. If the unit was fitted again after that removal, void or \
         correct the other entry instead",
        begun.unit_name()
    );
    (is_taken_off && entry.position.is_some()).then(|| Problem::invalid("position", message))
}

/// The other removals that a change to `subject` leaves without the start of their unit's life.
pub fn about_broken_lives(
    Rebuilt { fitments, before }: &Rebuilt,
    subject: EventId,
) -> Vec<Problem> {
    let broken = |(at, it): (usize, &Fitment)| {
        let date = it
            .off_date
            .filter(|_| it.on_date.is_none() && it.removal_id != Some(subject))?;
        let lost = fitments[..at].last().filter(|it| it.is_lost);
        let lost = lost.filter(|&lost| !before.contains(lost));
        let had_start = |old: &Fitment| old.removal_id == it.removal_id && old.on_date.is_some();
        let (unit, fits) = (it.unit_name(), "left out of the life estimates");
        let outcome = match lost {
            Some(lost) => format!(
                "but the record would show {} in that position, so both lives would be {fits}",
                lost.unit_name()
            ),
            None if before.iter().any(had_start) => {
                format!(
                    "but that unit's fitting would not be on record, so its life would be {fits}"
                )
            }
            None => return None,
        };
        let message = format!(
            "the removal on {} takes off {unit}, {outcome}. If you save this, correct that entry too",
            wording::day(date)
        );
        Some(Problem::invalid("position", message))
    };
    fitments.iter().enumerate().filter_map(broken).collect()
}
