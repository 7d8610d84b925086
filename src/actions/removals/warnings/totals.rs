//! What is odd about an airframe's totals.

use crate::actions::Result;
use crate::domain::fields::Problem;
use crate::domain::fleet::Aircraft;
use crate::domain::flying::{Flying, FlyingLog, MeterChanges, ReadingSource, TOLERANCE};
use crate::domain::quantity::Clock;
use crate::domain::reading::{IF_METER_CHANGED, Reading};
use crate::domain::{Date, days_between};
use crate::store::{self, Connection};
use crate::wording;

/// Totals that are out of order with the aircraft's others, or implausibly far from the last.
pub async fn about_readings(
    db: &mut Connection,
    aircraft: &Aircraft,
    new: Reading,
    today: Date,
) -> Result<Vec<Problem>> {
    let Reading { date, totals, .. } = new;
    let meters = meters_with(db, aircraft, new).await?;
    let near = store::readings::near(db, aircraft.id, date).await?;
    let near = near
        .into_iter()
        .map(|it| (ReadingSource::Usage, meters.comparable(new, it)));
    let log = FlyingLog::of_one_meter(near.collect());
    let flying = Flying::alone(aircraft, &log, today);
    let name = &aircraft.details.registration;
    let mut warnings = Vec::new();
    if let Some(retired) = flying.retired_on.filter(|&retired| retired < date) {
        let message = format!("{name} was retired on {}", wording::day(retired));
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
                ("is unusually far above", it)
            }
            // The form offers the last totals, and they are easily left as they are.
            (Some(it), _)
                if stated == it.1 && usual.is_some() && days_between(it.0, date) > 2.0 =>
            {
                ("is the same as", it)
            }
            _ => continue,
        };
        let has_fallen = day < date && stated < total - TOLERANCE;
        let advice = if has_fallen { IF_METER_CHANGED } else { "" };
        let (stated, total, day) = (clock.show(stated), clock.show(total), wording::day(day));
        let message = format!("{stated} {relation} the {total} that {name} had on {day}{advice}");
        warnings.push(Problem::invalid(clock.as_str(), message));
    }
    Ok(warnings)
}

/// A reading below another of the same day. Only the highest of a day is used.
pub async fn about_second_reading(
    db: &mut Connection,
    aircraft: &Aircraft,
    new: Reading,
) -> Result<Vec<Problem>> {
    let (name, meters) = (
        &aircraft.details.registration,
        meters_with(db, aircraft, new).await?,
    );
    let known = store::readings::records(db, aircraft.id, Some(new.date), new.date).await?;
    let below_another = |clock: Clock| {
        let stated = new.totals.on(clock)?;
        let that_day = known.iter().map(|it| meters.comparable(new, it.1));
        let highest = that_day
            .filter_map(|it| it.totals.on(clock))
            .reduce(f64::max)?;
        (stated < highest).then(|| {
            let (stated, highest) = (clock.show(stated), clock.show(highest));
            let date = wording::day(new.date);
            let message = format!(
                "{name} already has {highest} on {date}. Only the highest reading of each day is \
                 used, so {stated} would change nothing. If {highest} is wrong, \
                 void or correct that entry"
            );
            Problem::invalid(clock.as_str(), message)
        })
    };
    Ok([Clock::Hours, Clock::Cycles]
        .into_iter()
        .filter_map(below_another)
        .collect())
}

/// The aircraft's changed meters, as they will be once `new` is saved.
async fn meters_with(
    db: &mut Connection,
    aircraft: &Aircraft,
    new: Reading,
) -> Result<MeterChanges> {
    let mut stored = store::readings::meter_changes(db, Some(&[aircraft.id])).await?;
    Ok(stored.remove(&aircraft.id).unwrap_or_default().with(new))
}
