//! What is odd about the unit that an entry puts on.

use chrono::Months;

use crate::actions::Result;
use crate::actions::planning::{load_records, load_usage_of};
use crate::domain::Date;
use crate::domain::age::AgedFitment;
use crate::domain::condition::Condition;
use crate::domain::event::{Finding, Recorded, Removal, RemovalType};
use crate::domain::fields::Problem;
use crate::planning::records::AgedRecords;
use crate::store::{self, Connection};

/// A unit is a rogue at this many unscheduled removals in 12 months.
const ROGUE_REMOVALS: usize = 3;
const NEAR_LIMIT: f64 = 0.9;

pub async fn about(
    db: &mut Connection,
    entry: &Recorded<Removal>,
    today: Date,
) -> Result<Vec<Problem>> {
    let Some(serial) = entry.on.serial.as_deref() else {
        return Ok(Vec::new());
    };
    let fitments = store::fitments::of_units(db, entry.component_id, &[serial]).await?;
    if fitments.len() <= 1 && entry.prior_use == Default::default() {
        return Ok(Vec::new());
    }
    let aircraft = Vec::from_iter(fitments.iter().map(|it| it.aircraft_id));
    let fleet = load_usage_of(db, &aircraft, today).await?;
    let records = load_records(db, &fleet, entry.component_id).await?;
    let aged_records = records.measure(&fleet);

    let own = aged_records.on(aged_records.clock).iter();
    let own = own.filter(|it| it.fitment.unit.serial.as_deref() == Some(serial));
    let is_begun = |it: &&AgedFitment| {
        [it.fitment.fitted_by, it.fitment.installation_id].contains(&Some(entry.id))
    };
    let (begun, mut earlier): (Vec<_>, Vec<_>) = own.partition(is_begun);
    earlier.retain(|it| it.removal.is_some_and(|removal| removal.date <= entry.date));
    earlier.sort_by_key(|it| {
        (
            it.fitment.off_date,
            it.fitment.removal_id == Some(entry.id),
            it.fitment.on_date,
        )
    });
    let removals = Vec::from_iter(earlier.iter().filter_map(|it| it.removal));

    let has_just_come_off = earlier
        .last()
        .is_some_and(|it| it.fitment.removal_id == Some(entry.id));
    let messages = [
        match has_just_come_off {
            true => Some("is the unit that has just come off. Check the serial".into()),
            false => unfit(&removals, entry.date),
        },
        rogue(&removals, entry.date),
        begun.first().and_then(|it| near_limit(&aged_records, it)),
    ];
    let warning = |message| Problem::invalid("serial_on", format!("{serial} {message}"));
    Ok(messages.into_iter().flatten().map(warning).collect())
}

fn unfit(removals: &[&Removal], date: Date) -> Option<String> {
    let is = |removal: &Removal, condition| removal.condition_on(date) == condition;
    if let Some(scrapped) = removals.iter().find(|it| is(it, Condition::Scrapped)) {
        return Some(format!(
            "was scrapped after its removal on {}",
            scrapped.date
        ));
    }
    let last = removals
        .last()
        .filter(|it| is(it, Condition::Unserviceable))?;
    Some(format!(
        "is unserviceable on record: it came off on {}, and no shop finding up to {date} says that it \
         was repaired, overhauled or free of fault",
        last.date
    ))
}

fn rogue(removals: &[&Removal], date: Date) -> Option<String> {
    let is_recent =
        |it: &&&Removal| it.kind == RemovalType::Unscheduled && it.date + Months::new(12) > date;
    let recent = removals.iter().filter(is_recent);
    let count = recent.clone().count();
    let no_fault = recent
        .filter(|it| it.shop.finding == Some(Finding::NoFaultFound))
        .count();
    (count >= ROGUE_REMOVALS).then(|| {
        format!(
            "may be a rogue unit: it has come off unscheduled {count} times in 12 months, {no_fault} of \
             them with no fault found"
        )
    })
}

fn near_limit(records: &AgedRecords, begun: &AgedFitment) -> Option<String> {
    let (clock, limit) = (records.clock, records.hard_limit()?);
    let age = begun.at_start.since(records.details().age_from()).amount;
    let nearness = if age >= limit { "past" } else { "near" };
    (age >= NEAR_LIMIT * limit).then(|| {
        format!(
            "is at {}, {nearness} its hard limit of {}",
            clock.show(age),
            clock.show(limit)
        )
    })
}
