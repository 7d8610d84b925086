//! What is odd about the unit that an entry puts on.

use chrono::Months;

use super::PairedEntry;
use crate::actions::planning::{load_records, load_usage_of};
use crate::actions::{Result, whereabouts};
use crate::domain::age::AgedFitment;
use crate::domain::event::{Finding, Recorded, Removal, RemovalType, ShopOutcome};
use crate::domain::fields::Problem;
use crate::domain::limit::{NEAR_EXPIRY_DAYS, NEAR_LIMIT};
use crate::domain::quantity::Clock;
use crate::domain::unit_dates::UnitDates;
use crate::domain::whereabouts::{UnitState, UnitStatus};
use crate::domain::{Date, days_between};
use crate::planning::records::{AgedRecords, Moment};
use crate::store::{self, Connection};
use crate::wording::{self, day, limit};

/// A unit is a rogue at this many unscheduled removals in 12 months.
const ROGUE_REMOVALS: usize = 3;

pub async fn about(
    db: &mut Connection,
    entry: &Recorded<Removal>,
    today: Date,
) -> Result<Vec<Problem>> {
    let Some(serial) = entry.on.serial.as_deref() else {
        return Ok(Vec::new());
    };
    let known = store::whereabouts::what_is_known(db, entry.component_id, serial).await?;
    if !known.has_a_past && !known.holds_others && entry.prior_use == Default::default() {
        return Ok(Vec::new());
    }
    let fitments = store::fitments::of_units(db, entry.component_id, &[serial]).await?;
    let dates = store::unit_dates::of_unit(db, entry.component_id, serial)
        .await?
        .map(|it| it.dates);
    let state =
        whereabouts::before_fitting(db, entry.component_id, serial, entry.id, entry.date).await?;
    // The parts inside it may have flown on any aircraft.
    let aircraft = match known.holds_others {
        true => Vec::from_iter(store::fleet::registrations(db).await?.into_keys()),
        false => Vec::from_iter(fitments.iter().map(|it| it.aircraft_id)),
    };
    let fleet = load_usage_of(db, &aircraft, today).await?;
    let records = load_records(db, &fleet, entry.component_id).await?;
    let aged_records = records.measure(&fleet);

    let all = aged_records.on(aged_records.clock);
    let is_own = |it: &AgedFitment| it.fitment.unit.serial.as_deref() == Some(serial);
    let is_begun = |it: &AgedFitment| {
        [it.fitment.fitted_by, it.fitment.installation_id].contains(&Some(entry.id))
    };
    let begun = all.iter().position(|it| is_own(it) && is_begun(it));
    let mut earlier = Vec::from_iter(all.iter().filter(|it| is_own(it) && !is_begun(it)));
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
            false => state.and_then(|it| unfit(&it, &removals, entry.date)),
        },
        rogue(&removals, entry.date),
        dates.as_ref().and_then(|it| by_own_dates(it, entry.date)),
    ];
    let limits = begun
        .into_iter()
        .flat_map(|at| near_limits(&aged_records, at, entry.date));
    let warning = |message| Problem::invalid("serial_on", format!("{serial} {message}"));
    Ok(messages
        .into_iter()
        .flatten()
        .chain(limits)
        .chain(near_limits_inside(&aged_records, serial))
        .map(warning)
        .collect())
}

/// An older modification standard in the place of a newer.
pub async fn about_standard(
    db: &mut Connection,
    paired: PairedEntry<'_>,
) -> Result<Option<Problem>> {
    let PairedEntry {
        entry, fitments, ..
    } = paired;
    let Some(at) = fitments
        .iter()
        .position(|it| [it.fitted_by, it.installation_id].contains(&Some(entry.id)))
    else {
        return Ok(None);
    };
    let ended = fitments.iter().find(|it| it.removal_id == Some(entry.id));
    let last_there = fitments[..at]
        .last()
        .filter(|it| it.position.is_some() && it.position == fitments[at].position);
    let removed = ended.or(last_there).and_then(|it| it.unit.part.as_ref());
    let mut spare = fitments[at].unit.part.clone();
    if let Some(serial) = entry
        .on
        .serial
        .as_deref()
        .filter(|_| spare.is_none() && removed.is_some())
    {
        let state =
            whereabouts::before_fitting(db, entry.component_id, serial, entry.id, entry.date)
                .await?;
        spare = state.and_then(|it| it.part);
    }
    let Some((spare, removed)) = spare.zip(removed).filter(|it| it.0 != *it.1) else {
        return Ok(None);
    };
    let parts = store::parts::of_component(db, entry.component_id).await?;
    let why = format!(
        "{spare} is an older standard than {removed}, which came off, and may not replace it"
    );
    Ok((!parts.may_replace(&spare, removed)).then(|| Problem::invalid("part_on", why)))
}

fn unfit(state: &UnitState, removals: &[&Removal], date: Date) -> Option<String> {
    let scrapped = removals
        .iter()
        .find(|it| it.shop.outcome == Some(ShopOutcome::Scrapped));
    let came_off = removals.last().filter(|it| Some(it.date) == state.since);
    match (state.status, scrapped, came_off) {
        (_, Some(it), _) => Some(format!(
            "was scrapped after its removal on {}",
            day(it.date)
        )),
        (UnitStatus::Scrapped, ..) => Some(format!("was scrapped on {}", day(state.since?))),
        (UnitStatus::Unserviceable, _, Some(it)) => Some(format!(
            "is on record as unserviceable. It came off on {}, and no shop finding up to {} says \
             that it was repaired or overhauled, or that no fault was found",
            day(it.date),
            day(date)
        )),
        (
            UnitStatus::Unserviceable
            | UnitStatus::Quarantined
            | UnitStatus::AtVendor
            | UnitStatus::OnLoan,
            ..,
        ) => Some(format!(
            "is on record as {}",
            wording::whereabouts::state(state, &Default::default())
        )),
        _ => None,
    }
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

/// Each limit that the unit has reached, or nearly, on the day when it goes on.
fn near_limits(records: &AgedRecords, at: usize, date: Date) -> Vec<String> {
    let own = records
        .limits
        .iter()
        .filter(|it| it.0.is_for(records.part_of(at)));
    let near = own.filter_map(|(key, history)| {
        let (interval, age) = (
            history.on(date)?,
            records.age_toward(key, at, Moment::Fitting),
        );
        let nearness = if age.left(interval) > 0.0 {
            "near"
        } else {
            "past"
        };
        let limit = match *key == records.main_limit() {
            true => interval.show(key.clock),
            false => limit::figure(key, interval),
        };
        (age.share_of(interval) >= NEAR_LIMIT).then(|| {
            format!(
                "is at {}, {nearness} its hard limit of {limit}",
                key.clock.show(age.amount)
            )
        })
    });
    near.collect()
}

/// The same for the parts inside it, as they stand today.
fn near_limits_inside(records: &AgedRecords, serial: &str) -> Vec<String> {
    let mut near = Vec::new();
    let sheet = (!records.raw.contents.is_empty()).then(|| records.status_sheet(serial));
    for part in sheet.iter().flatten().skip(1) {
        let limits = part.limits.iter().filter(|it| {
            let least = it.limit.map_or(NEAR_EXPIRY_DAYS, |(interval, _)| {
                (1.0 - NEAR_LIMIT) * interval.nominal()
            });
            it.is_sure_to_apply() && it.left <= least
        });
        near.extend(limits.map(|it| {
            format!(
                "contains {}, which is near or past its limit of {}",
                limit::related(&part.unit),
                limit::standing(it)
            )
        }));
    }
    near
}

fn by_own_dates(dates: &UnitDates, date: Date) -> Option<String> {
    let expires_on = dates.expires_on?;
    let (days_left, expires_on) = (days_between(date, expires_on), day(expires_on));
    match days_left {
        ..0.0 => Some(format!(
            "expired on {expires_on}. If an overhaul has renewed it, enter the new date on the unit's page"
        )),
        left @ ..=NEAR_EXPIRY_DAYS => Some(format!(
            "expires on {expires_on}, so it has only {} left",
            Clock::Days.show(left)
        )),
        _ => None,
    }
}
