//! The rows of a lives file as lives: which clock they are on, and whether they can be so.

use crate::domain::fields::Problem;
use crate::domain::quantity::Clock;
use crate::domain::undated_life::UndatedLife;
use crate::models::life::Life;
use crate::planning::lives::ObservedLife;

/// One clock for the whole file, so that a gap in one column is never filled from another.
pub fn first_clock<'a>(rows: impl Iterator<Item = &'a UndatedLife> + Clone) -> Option<Clock> {
    let any = |age: fn(&UndatedLife) -> Option<f64>| rows.clone().any(|it| age(it).is_some());
    let columns = [
        (None, any(|it| it.time)),
        (Some(Clock::Hours), any(|it| it.hours)),
        (Some(Clock::Cycles), any(|it| it.cycles)),
        (Some(Clock::Days), any(|it| it.days)),
    ];
    columns.into_iter().find(|(_, is_used)| *is_used)?.0
}

pub fn checked_life(row: &UndatedLife, clock: Option<Clock>) -> Result<ObservedLife, Problem> {
    let (column, age) = match clock {
        None => ("time", row.time.or(row.lower)),
        Some(Clock::Hours) => ("hours", row.lower.or(row.hours)),
        Some(Clock::Cycles) => ("cycles", row.lower.or(row.cycles)),
        Some(Clock::Days) => ("days", row.lower.or(row.days)),
    };
    let missing = "is empty; fill it in, or choose another column with --time";
    let age = age.ok_or_else(|| Problem::invalid(column, missing))?;
    if row.entry.is_some_and(|entry| entry > 0.0) && Some(age) != row.first_age() {
        let message = format!(
            "is in the same unit as the row's first age, so it cannot be used with {column}"
        );
        return Err(Problem::invalid("entry", message));
    }
    let observed = ObservedLife::of_row(row, age);
    let verdict = observed.life.check();
    verdict.map_err(|why| Problem::invalid(column, why.to_string()))?;
    Ok(observed)
}

/// If so, one unit's rows cannot be its total ages.
pub fn fails_after_its_end(unit: &[Life]) -> bool {
    let suspensions = unit.iter().filter(|life| life.failed_by().is_none());
    let end = suspensions.map(Life::age).reduce(f64::max);
    end.is_some_and(|end| unit.iter().any(|life| life.age() > end))
}
