//! What one record counts as in a slice, and why.

use super::Slice;
use crate::actions::planning::FleetUsage;
use crate::actions::planning::fits::{observed_life, undated_life};
use crate::domain::Date;
use crate::domain::age::AgedFitment;
use crate::domain::event::{Removal, RemovalType};
use crate::domain::life::{CensoringRule, LeftOut, Population, UndatedLife};
use crate::domain::quantity::{Clock, Totals};
use crate::models::life::Life;

/// A life unless it is left out, and the reason.
pub type Counted = (Option<Life>, &'static str);

/// Watched from the day `from`, or from its fitting if that is later.
pub fn count_fitment(
    fleet: &FleetUsage,
    aged: &AgedFitment,
    question: CensoringRule,
    clock: Clock,
    from: Option<Date>,
) -> Counted {
    let mut seen = match question.observe(aged) {
        Ok(seen) => seen,
        Err(why) => return (None, why.reason()),
    };
    let fitment = aged.fitment;
    let dates = fitment.on_date.zip(from.and_then(|from| from.pred_opt()));
    if let Some((on, eve)) = dates.filter(|(on, eve)| on < eve) {
        let flying = fleet.flying.of(fitment.aircraft_id);
        let before = flying.flown(clock, (on, fitment.on_totals), (eve, Totals::default()));
        seen.entry += before.amount;
        if !before.is_known() {
            return (None, LeftOut::FlyingUnrecorded.reason());
        } else if seen.entry >= seen.exit {
            return (None, "it is not known to have flown within the dates");
        }
    }
    if aged.unwatched_from.is_some() {
        let why = "the records have a hole, in which it may have come off";
        return (Some(observed_life(seen)), why);
    }
    let removal = aged
        .removal
        .map(|it| why_removal_counts(it, question.population));
    (
        Some(observed_life(seen)),
        removal.unwrap_or("it is still fitted"),
    )
}

pub fn count_undated(
    row: &UndatedLife,
    age: Option<f64>,
    slice: &Slice,
    has_own_origin: bool,
) -> Counted {
    let why = match age {
        _ if slice.from.or(slice.to).is_some() => "it has no dates",
        _ if slice.population == Population::Overhaul => "it has no shop finding",
        Some(age) if has_own_origin => {
            return (Some(undated_life(row, age)), "its lives file says so");
        }
        _ => "its lives file does not measure age in this way",
    };
    (None, why)
}

fn why_removal_counts(removal: &Removal, population: Population) -> &'static str {
    match (removal.kind, population.counts(removal)) {
        (RemovalType::Other, _) => "it was robbed, swapped or modified",
        (_, true) if population == Population::Demand => "its removal took a spare",
        (_, true) if population == Population::Overhaul => "it failed and was overhauled",
        (_, true) => "its removal was unscheduled",
        (RemovalType::Scheduled, false) => "its removal was scheduled",
        _ if removal.is_failure() => "it failed, but no overhaul is on record",
        _ => "the shop found no fault",
    }
}
