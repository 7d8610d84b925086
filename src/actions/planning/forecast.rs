//! Removals by month, set against stock, with every assumption stated.

use std::collections::BTreeSet;

use super::SEED;
use super::law::Law;
use super::study::Measured;
use crate::domain::fitment::Fitment;
use crate::domain::flying::{Flying, RateSource};
use crate::domain::horizon::{self, date_after};
use crate::domain::plan::{Forecast, Month, Spread, StockOutlook};
use crate::domain::quantity::Clock;
use crate::domain::stock::StockCount;
use crate::domain::words::counted;
use crate::domain::{Date, days_between};
use crate::models::demand::{Counts, Slot};
use crate::models::spares::{Projection, Shop, Supply};

pub fn forecast(measured: &Measured, law: &Law, slots: &[(&Fitment, Slot)], days: f64) -> Forecast {
    let as_of = measured.fleet.as_of();
    let bare_slots: Vec<_> = slots.iter().map(|(_, slot)| *slot).collect();
    let futures = law.renewal.simulate(&bare_slots, days, SEED);
    let periods = horizon::months(as_of, days);

    let lines = measured.study.stock(measured.fleet);
    let ends: Vec<_> = periods.iter().map(|period| period.end).collect();
    let projection = (!lines.is_empty())
        .then(|| Projection::new(&futures, &supply(measured, &lines), &ends, SEED));
    let months = periods.iter().enumerate().map(|(index, period)| Month {
        month: period.month,
        days: period.end - period.start,
        removals: spread(&futures.between(period.start, period.end)),
        cumulative: spread(&futures.between(0.0, period.end)),
        stock: projection.as_ref().map(|it| spread(&it.balances[index])),
        chance_short: projection.as_ref().map(|it| it.chance_short_by(period.end)),
    });
    let total = futures.between(0.0, days);
    let service_level = measured.study.component.details.service_level();
    Forecast {
        as_of,
        until: date_after(as_of, days).unwrap_or(as_of),
        clock: measured.clock,
        basis: law.basis,
        removals: law.removals,
        fitted_units: slots.len(),
        hard_limit: law.renewal.hard_limit,
        notes: notes(measured, law, slots, &lines),
        total: spread(&total),
        pmf: total.pmf(),
        months: months.collect(),
        stock: projection.map(|it| {
            let date = |chance| date_after(as_of, it.day_at_chance(chance)?);
            StockOutlook {
                lines,
                service_level,
                at_risk_from: date(1.0 - service_level),
                likely_out_on: date(0.5),
                shortfall: it.deepest_shortage.quantile(service_level),
            }
        }),
    }
}

fn spread(counts: &Counts) -> Spread {
    Spread {
        mean: counts.mean(),
        low: counts.quantile(0.05),
        high: counts.quantile(0.95),
    }
}

fn supply(measured: &Measured, lines: &[StockCount]) -> Supply {
    let (details, as_of) = (&measured.study.component.details, measured.fleet.as_of());
    let delivery = |line: &StockCount| {
        Some((
            days_between(as_of, arrival(measured, line)?),
            line.on_order.into(),
        ))
    };
    Supply {
        on_hand: lines.iter().map(|line| i64::from(line.on_hand)).sum(),
        deliveries: lines.iter().filter_map(delivery).collect(),
        in_repair: lines.iter().map(|line| i64::from(line.in_repair)).sum(),
        shop: details.repair_days.map(|days| Shop {
            days: days.into(),
            scrap_rate: details.scrap_rate.unwrap_or(0.0),
        }),
    }
}

/// When a line's order will arrive: on its date, else after the lead time. A late one has no date.
fn arrival(measured: &Measured, line: &StockCount) -> Option<Date> {
    let as_of = measured.fleet.as_of();
    let lead_days = measured.study.component.details.lead_days;
    let after_lead_time = || date_after(as_of, lead_days?.into());
    line.due_on
        .or_else(after_lead_time)
        .filter(|&date| date >= as_of)
}

fn notes(
    measured: &Measured,
    law: &Law,
    slots: &[(&Fitment, Slot)],
    lines: &[StockCount],
) -> Vec<String> {
    let (details, fleet, clock) = (
        &measured.study.component.details,
        measured.fleet,
        measured.clock,
    );
    if slots.is_empty() {
        return vec!["No unit is on record as fitted, so no removal is forecast.".into()];
    }
    let mut notes = Vec::from_iter(law.note.clone());
    match (details.clock, details.hard_limit) {
        (Some(named), Some(limit)) if named != clock => notes.push(format!(
            "Too few {named} are on record, so ages are in {clock}, and THE HARD LIMIT OF {} IS NOT CHECKED.",
            named.show(limit)
        )),
        (Some(named), None) if named != clock => {
            notes.push(format!("Too few {named} are on record, so ages are in {clock}."));
        }
        (None, Some(limit)) => notes.push(format!(
            "The component names no clock, so its hard limit is taken to be {}.",
            clock.show(limit)
        )),
        (None, None) if clock == Clock::Days => {
            notes.push("No hours or cycles are on record, so ages are in calendar days.".into());
        }
        _ => {}
    }

    let mut about_aircraft = |is_so: &dyn Fn(&Flying) -> bool, what: &str| {
        let ids = slots
            .iter()
            .map(|(it, _)| it.aircraft_id)
            .filter(|&id| is_so(fleet.flying.of(id)));
        let names: BTreeSet<_> = ids
            .map(|id| fleet.aircraft(id).registration.as_str())
            .collect();
        match names.len() {
            0 => {}
            1..=4 => notes.push(format!("{}: {what}.", Vec::from_iter(names).join(", "))),
            many => notes.push(format!("{many} aircraft: {what}.")),
        }
    };
    about_aircraft(
        &|it| {
            it.rate(clock)
                .is_some_and(|rate| rate.source == RateSource::Fleet)
        },
        "no planned or recent flying is on record, so the fleet's median is used",
    );
    about_aircraft(
        &|it| it.rate(clock).is_none_or(|rate| rate.per_day == 0.0),
        "no flying is planned or recent, so its units are not expected to wear",
    );
    about_aircraft(
        &|it| it.silent_since.is_some(),
        "the records have stopped, so units are assumed to have been replaced as usual since",
    );

    let unknown_ages = slots.iter().filter(|(_, slot)| !slot.age_is_known).count();
    if unknown_ages > 0 {
        let limit = if measured.hard_limit().is_some() {
            " Their hard limit may come sooner than shown."
        } else {
            ""
        };
        notes.push(format!(
            "The age of {} is unknown, so each is taken to be anywhere in its life.{limit}",
            counted(unknown_ages, "fitted unit")
        ));
    }
    let undated = lines
        .iter()
        .filter(|line| arrival(measured, line).is_none());
    let late: i32 = undated.map(|line| line.on_order).sum();
    if late > 0 {
        notes.push(format!(
            "Not counted on: {late} on order, past their date or with none."
        ));
    }
    notes
}
