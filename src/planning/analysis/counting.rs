//! What one record counts as in a slice, and why.

use super::slice::Slice;
use crate::domain::Date;
use crate::domain::age::AgedFitment;
use crate::domain::event::{Removal, RemovalType};
use crate::domain::life::{CensoringRule, LeftOut, Population};
use crate::domain::quantity::{Clock, Totals};
use crate::domain::undated_life::UndatedLife;
use crate::models::life::Life;
use crate::planning::lives::{observed_life, undated_life};
use crate::planning::records::FleetUsage;

/// A life unless it is left out, and the reason.
pub type Counted = (Option<Life>, CountedBecause);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CountedBecause {
    LeftOut(LeftOut),
    NotFlownInDates,
    /// It may have come off in a hole in the records.
    Unwatched,
    StillFitted,
    /// It came off, and that is what the slice counts.
    Event(Population),
    Moved,
    Scheduled,
    NotOverhauled,
    NoFaultFound,
    OtherCause,
    LivesFile,
    NoDates,
    NoShopFinding,
    OtherMeasure,
}

/// Watched from the day `from`, or from its fitting if that is later.
pub fn count_fitment(
    fleet: &FleetUsage,
    aged: &AgedFitment,
    rule: CensoringRule,
    clock: Clock,
    from: Option<Date>,
) -> Counted {
    let mut seen = match rule.observe(aged) {
        Ok(seen) => seen,
        Err(why) => return (None, CountedBecause::LeftOut(why)),
    };
    let fitment = aged.fitment;
    let dates = fitment.on_date.zip(from.and_then(|from| from.pred_opt()));
    if let Some((on, eve)) = dates.filter(|(on, eve)| on < eve) {
        let flying = fleet.flying.of(fitment.aircraft_id);
        let before = flying.flown(clock, (on, fitment.on_totals), (eve, Totals::default()));
        seen.entry += before.amount;
        if !before.is_known() {
            return (None, CountedBecause::LeftOut(LeftOut::FlyingUnrecorded));
        } else if seen.entry >= seen.exit {
            return (None, CountedBecause::NotFlownInDates);
        }
    }
    if aged.unwatched_from.is_some() {
        return (Some(observed_life(seen)), CountedBecause::Unwatched);
    }
    let removal = aged
        .removal
        .map(|it| why_removal_counts(it, rule.population));
    (
        Some(observed_life(seen)),
        removal.unwrap_or(CountedBecause::StillFitted),
    )
}

pub fn count_undated(
    row: &UndatedLife,
    age: Option<f64>,
    slice: &Slice,
    has_own_origin: bool,
) -> Counted {
    let why = match age {
        _ if slice.from.or(slice.to).is_some() => CountedBecause::NoDates,
        _ if slice.population == Population::Overhaul => CountedBecause::NoShopFinding,
        Some(age) if has_own_origin => {
            return (Some(undated_life(row, age)), CountedBecause::LivesFile);
        }
        _ => CountedBecause::OtherMeasure,
    };
    (None, why)
}

fn why_removal_counts(removal: &Removal, population: Population) -> CountedBecause {
    match (removal.kind, population.counts(removal)) {
        (RemovalType::Other, _) => CountedBecause::Moved,
        (_, true) => CountedBecause::Event(population),
        (RemovalType::Scheduled, false) => CountedBecause::Scheduled,
        _ if removal.is_failure() => CountedBecause::NotOverhauled,
        _ => CountedBecause::NoFaultFound,
    }
}
