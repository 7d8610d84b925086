//! What is odd about an entry, though not impossible.

use chrono::Months;
use sha2::{Digest, Sha256};

use crate::actions::planning::{load_records, load_usage_of};
use crate::actions::{Error, Result};
use crate::domain::event::{Finding, Recorded, Removal, RemovalType, ShopOutcome};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::Aircraft;
use crate::domain::flying::{Flying, FlyingLog, ReadingSource};
use crate::domain::quantity::{Clock, Totals};
use crate::domain::{Date, days_between};
use crate::store::{self, Connection};

/// A unit is a rogue at this many unscheduled removals in 12 months.
const ROGUE_REMOVALS: usize = 3;
const NEAR_LIMIT: f64 = 0.9;

/// Which warnings the sender has accepted.
#[derive(Debug, Clone, PartialEq)]
pub enum Acceptance {
    All,
    /// Those with these [fingerprints](Self::fingerprint), which a person has read.
    Read(String),
    /// All but those that disagree with the record of what is fitted. A program cannot read them.
    Advisory,
}

impl Acceptance {
    pub fn fingerprint(warnings: &[Problem]) -> String {
        let each = warnings
            .iter()
            .map(|it| hex::encode(&Sha256::digest(it.to_string())[..6]));
        each.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn check(&self, warnings: &[Problem]) -> Result<()> {
        let is_accepted = |warning: &Problem| match self {
            Self::All => true,
            Self::Read(seen) => seen.contains(&Self::fingerprint(std::slice::from_ref(warning))),
            Self::Advisory => !warning.is_conflict,
        };
        if warnings.iter().all(is_accepted) {
            Ok(())
        } else {
            Err(Error::Unconfirmed(warnings.to_vec()))
        }
    }
}

/// Totals that are out of order with the aircraft's others, or implausibly far from the last.
pub async fn about_readings(
    db: &mut Connection,
    aircraft: &Aircraft,
    date: Date,
    totals: Totals,
    today: Date,
) -> Result<Vec<Problem>> {
    let near = store::readings::near(db, aircraft.id, date).await?;
    let near = near.into_iter().map(|it| (ReadingSource::Usage, it));
    let log = FlyingLog::new(near.collect(), [None; 2]);
    let flying = Flying::alone(aircraft, &log, today);
    let name = &aircraft.details.registration;
    let mut warnings = Vec::new();
    if let Some(retired) = flying.retired_on.filter(|&retired| retired < date) {
        let message = format!("{name} was retired on {retired}");
        warnings.push(Problem::invalid("date", message));
    }
    for (clock, most_per_day) in [(Clock::Hours, 24.0), (Clock::Cycles, 60.0)] {
        let Some(stated) = totals.on(clock) else {
            continue;
        };
        let [before, after] = flying.readings_around(clock, date);
        let usual = flying.rate(clock).map(|rate| rate.per_day);
        let usual = usual.filter(|&rate| rate > 0.0);
        let plausible_per_day = usual.map_or(most_per_day, |usual| (2.0 * usual).min(most_per_day));
        let (relation, (day, total)) = match (before, after) {
            (Some(it), _) if stated < it.1 => ("is below", it),
            (_, Some(it)) if stated > it.1 => ("is above", it),
            (Some(it), _)
                if stated - it.1 > plausible_per_day * days_between(it.0, date) + most_per_day =>
            {
                ("is implausibly far above", it)
            }
            // The form offers the last totals, and they are easily left as they are.
            (Some(it), _)
                if stated == it.1 && usual.is_some() && days_between(it.0, date) > 2.0 =>
            {
                ("is no more than", it)
            }
            _ => continue,
        };
        let (stated, total) = (clock.show(stated), clock.show(total));
        let message = format!("{stated} {relation} the {total} that {name} had on {day}");
        warnings.push(Problem::invalid(clock.as_str(), message));
    }
    Ok(warnings)
}

/// `fitments` are the aircraft's, with the entry already paired in. `earlier` are those that
/// the unit going on had before it.
pub async fn about_units(
    db: &mut Connection,
    entry: &Recorded<Removal>,
    fitments: &[Fitment],
    earlier: &[Fitment],
    today: Date,
) -> Result<Vec<Problem>> {
    let mut warnings = Vec::from_iter(unexpected_unit(entry, fitments));
    let Some(serial) = entry.on.serial.as_deref() else {
        return Ok(warnings);
    };
    let is_new = earlier.is_empty() && entry.off.serial != entry.on.serial;
    if is_new && entry.prior_use == Default::default() {
        return Ok(warnings);
    }
    let mut aircraft = vec![entry.aircraft_id];
    aircraft.extend(earlier.iter().map(|fitment| fitment.aircraft_id));
    let fleet = load_usage_of(db, &aircraft, today).await?;
    let records = load_records(db, &fleet, entry.component_id).await?;
    let aged_records = records.measure(&fleet);
    let own: Vec<_> = aged_records
        .on(aged_records.clock)
        .iter()
        .filter(|it| it.fitment.unit.serial.as_deref() == Some(serial))
        .collect();
    let mut warn = |message: String| warnings.push(Problem::invalid("serial_on", message));

    let removals = own.iter().filter_map(|it| it.removal);
    let earlier = || removals.clone().filter(|it| it.date <= entry.date);
    if let Some(scrapped) = earlier().find(|it| it.shop.outcome == Some(ShopOutcome::Scrapped)) {
        let date = scrapped.date;
        warn(format!("{serial} was scrapped after its removal on {date}"));
    }
    let is_recent = |it: &&Removal| {
        it.kind == RemovalType::Unscheduled && it.date + Months::new(12) > entry.date
    };
    let recent: Vec<_> = earlier().filter(is_recent).collect();
    if recent.len() >= ROGUE_REMOVALS {
        let no_fault = recent
            .iter()
            .filter(|it| it.shop.finding == Some(Finding::NoFaultFound))
            .count();
        warn(format!(
            "{serial} may be a rogue unit: it has come off unscheduled {} times in 12 months, \
             {no_fault} of them with no fault found",
            recent.len()
        ));
    }
    let this_fitment = own
        .iter()
        .find(|it| [it.fitment.fitted_by, it.fitment.installation_id].contains(&Some(entry.id)));
    if let (Some(fitment), Some(limit)) = (this_fitment, aged_records.hard_limit()) {
        let (clock, age_from) = (aged_records.clock, records.component.details.age_from());
        let age = fitment.at_start.since(age_from).amount;
        let (age_shown, limit_shown) = (clock.show(age), clock.show(limit));
        if age >= NEAR_LIMIT * limit {
            let nearness = if age >= limit { "past" } else { "near" };
            warn(format!(
                "{serial} is at {age_shown}, {nearness} its hard limit of {limit_shown}"
            ));
        }
    }
    Ok(warnings)
}

/// The entry takes off another unit than the record has in that position.
fn unexpected_unit(entry: &Recorded<Removal>, fitments: &[Fitment]) -> Option<Problem> {
    let at = fitments
        .iter()
        .position(|fitment| fitment.removal_id == Some(entry.id))?;
    let lost = fitments[..at]
        .last()
        .filter(|it| it.is_lost && it.position == fitments[at].position)?;
    let message = format!(
        "the record has {} in this position, not {}. Check the serial; if it is right, a removal \
         is missing from the log",
        lost.unit_name(),
        fitments[at].unit_name()
    );
    Some(Problem::conflict("serial_off", message))
}
