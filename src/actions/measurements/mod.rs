//! Entering and voiding readings of wear.

mod doubts;

use std::collections::BTreeMap;

pub use doubts::{PlaceReadings, ReadingDoubt};

use super::catalogue::Catalogue;
use super::change::Change;
use super::{Acceptance, Entered, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::event::{Named, Place};
use crate::domain::fields::{Problem, WHOLE_FORM};
use crate::domain::fleet::ComponentDetails;
use crate::domain::measurement::{Measurement, MeasurementRow};
use crate::domain::words::counted;
use crate::domain::{Date, MeasurementId};
use crate::files::other_wear_unit;
use crate::store::{self, Connection, Pool, measurements};
use crate::wording::wear;

/// Whether a reading that someone has voided or replaced may be entered again.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Voided {
    MayReturn,
    /// An old file must not undo a correction.
    StaysVoided,
}

/// Readings of aircraft and component types that are on record. Each replaces any of its day and position.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    rows: Vec<Named<MeasurementRow>>,
    acceptance: &Acceptance,
) -> Result<Entered> {
    let (mut change, mut catalogue) = (
        Change::begin(pool, actor, None).await?,
        Catalogue::default(),
    );
    let summary = rows.first().map(|it| {
        format!(
            "Measured the wear of {} on {}, {}",
            counted(rows.len(), "unit"),
            it.aircraft,
            it.facts.reading.date
        )
    });
    let summary = summary.ok_or_else(|| Problem::invalid(WHOLE_FORM, "no reading was typed"))?;
    let mut by_place = BTreeMap::<_, Vec<_>>::new();
    for mut row in rows {
        let aircraft = store::fleet::aircraft_named(change.db(), &row.aircraft).await?;
        let unknown =
            || Problem::invalid("aircraft", format!("{} is not in the fleet", row.aircraft));
        let aircraft = aircraft.ok_or_else(unknown)?.id;
        let component = change.component_named(&row.component).await?;
        check_unit(&component.details, row.facts.unit.as_deref())?;
        let place = Place {
            aircraft,
            component: component.id,
        };
        catalogue
            .resolve_position(change.db(), place, &mut row.facts.reading.position)
            .await?;
        by_place.entry(place).or_default().push(row.facts.reading);
    }
    change
        .alter(&Vec::from_iter(by_place.keys().map(|it| it.component)))
        .await?;

    let (db, mut fate, mut warnings) = (change.db(), Fate::AlreadyThere, Vec::new());
    for (place, new) in by_place {
        let fates = write(db, place, &Vec::from_iter(&new), Voided::MayReturn).await?;
        fate = fates.iter().copied().fold(fate, Fate::max);
        let component = catalogue.component(db, place.component).await?;
        let readings = PlaceReadings::load(db, component, place.aircraft).await?;
        let is_new = |it: &Measurement| {
            new.iter()
                .zip(&fates)
                .any(|own| own.0 == it && *own.1 != Fate::AlreadyThere)
        };
        for (reading, doubt) in readings.doubts().into_iter().filter(|it| is_new(it.0)) {
            let details = &component.details;
            let (what, value) = (
                named(&details.name, reading),
                wear::reading(reading.value, &details.wear.unit),
            );
            warnings.push(Problem::invalid(
                WHOLE_FORM,
                format!("{what}: {value} {}", readings.in_words(doubt)),
            ));
        }
    }
    if fate != Fate::AlreadyThere {
        acceptance.check(&warnings)?;
        change.commit(&summary).await?;
    }
    Ok((fate, warnings))
}

/// "Brake 3".
pub fn named(component: &str, reading: &Measurement) -> String {
    let place = reading.position.iter().chain(&reading.serial).take(1);
    place.fold(component.to_owned(), |name, place| {
        format!("{name} {place}")
    })
}

/// Refuses readings whose heading or row gives them in another unit than the type's.
pub(super) fn check_unit(details: &ComponentDetails, stated: Option<&str>) -> Result<(), Problem> {
    let own = details.wear.unit.as_deref().unwrap_or_default();
    other_wear_unit(stated.unwrap_or_default(), own).map_or(Ok(()), |other| {
        let why = format!(
            "is in {other}, but the wear of {} is in {own}. Convert the readings",
            details.name
        );
        Err(Problem::invalid("value", why))
    })
}

pub async fn void(pool: &Pool, actor: &Actor, id: MeasurementId, reason: &str) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let component = measurements::get(change.db(), id).await?.component_id;
    let name = change.alter_one(component).await?;
    let reading = measurements::get(change.db(), id).await?;
    if reading.voided {
        return Err(Problem::conflict("entry", "has been voided already").into());
    }
    measurements::void(change.db(), &[id]).await?;
    let aircraft = store::fleet::aircraft(change.db(), reading.aircraft_id)
        .await?
        .details
        .registration;
    let (what, date) = (named(&name, &reading.facts), reading.facts.date);
    change
        .commit(&format!(
            "Voided the wear reading of {what} on {aircraft}, {date}"
        ))
        .await
}

/// A unit may have several values on one day, as a brake has two pins. Together they replace those on
/// record for that day, unless all of them are there already.
pub(super) async fn write(
    db: &mut Connection,
    place: Place,
    new: &[&Measurement],
    voided: Voided,
) -> Result<Vec<Fate>> {
    let known =
        measurements::on_days(db, place, &Vec::from_iter(new.iter().map(|it| it.date))).await?;
    let mut by_key = BTreeMap::<_, (Vec<_>, Vec<_>)>::new();
    for it in &known {
        by_key.entry(key(&it.facts)).or_default().0.push(it);
    }
    for (at, it) in new.iter().enumerate() {
        by_key.entry(key(it)).or_default().1.push(at);
    }
    let (mut fates, mut added, mut replaced) =
        (vec![Fate::AlreadyThere; new.len()], Vec::new(), Vec::new());
    for (known, rows) in by_key.values() {
        let counts = known
            .iter()
            .filter(|it| !it.voided || voided == Voided::StaysVoided);
        let mut seen = Vec::from_iter(counts.map(|it| &it.facts));
        let is_sent = |it: &Measurement| rows.iter().any(|&at| is_same(new[at], it));
        let outdated = Vec::from_iter(known.iter().filter(|it| !it.voided && !is_sent(&it.facts)));
        for &at in rows {
            if !seen.iter().any(|it| is_same(new[at], it)) {
                fates[at] = if outdated.is_empty() {
                    Fate::Added
                } else {
                    Fate::Updated
                };
                replaced.extend(outdated.iter().map(|it| it.id));
                seen.push(new[at]);
                added.push(new[at]);
            }
        }
    }
    measurements::void(db, &replaced).await?;
    measurements::add(db, place, &added).await?;
    Ok(fates)
}

fn key(it: &Measurement) -> (Date, Option<&String>, Option<&String>) {
    let serial = it.serial.as_ref().filter(|_| it.position.is_none());
    (it.date, it.position.as_ref(), serial)
}

/// Of two with one key. A reading that adds a serial, or has another, is news.
fn is_same(new: &Measurement, known: &Measurement) -> bool {
    new.value == known.value && (new.serial.is_none() || new.serial == known.serial)
}
