//! Each assumption and fallback of a forecast, as a sentence.

use std::collections::BTreeSet;

use super::demand::DemandModel;
use super::forecast::DemandSimulation;
use super::{AgedRecords, FleetUsage};
use crate::domain::AircraftId;
use crate::domain::flying::RateSource;
use crate::domain::horizon::LONGEST_DAYS;
use crate::domain::plan::Basis;
use crate::domain::quantity::Clock;
use crate::domain::stock::StockCount;
use crate::domain::words::counted;

pub fn notes(prospect: &DemandSimulation) -> Vec<String> {
    let demand = prospect.demand;
    let mut notes = Vec::new();
    if !demand.places.slots.is_empty() {
        notes.extend(model(demand).into_iter().flatten());
        notes.extend(clock(demand.measured));
        notes.extend(policy(demand));
        notes.extend(flying(demand).into_iter().flatten());
        notes.extend(gaps(demand.measured.fleet));
        notes.extend(places(demand).into_iter().flatten());
    } else if demand.age_weight == 0.0 && !demand.places.carriers.is_empty() {
        notes.push(
            "No unit is on record as fitted now. The aircraft are taken to carry some still, and \
             the forecast follows the recent rate of removals."
                .into(),
        );
    } else {
        notes.push(
            "No aircraft in service is known to carry one, so no removal is forecast.".into(),
        );
    }
    if let Some(shelf) = &prospect.shelf {
        let details = &demand.measured.study.component.details;
        if details.lead_days.is_none() {
            notes.push(format!(
                "No lead time is given, so {} days is assumed.",
                details.lead_time()
            ));
        }
        notes.extend(stock(&shelf.lines).into_iter().flatten());
        if let late @ 1.. = shelf.uncertain_orders() {
            notes.push(format!(
                "The plan leaves out {late} on order, for being overdue or undated."
            ));
        }
    }
    notes
}

fn model(demand: &DemandModel) -> [Option<String>; 3] {
    let (loan, is_constant) = (demand.borrowed(), demand.law.basis == Basis::ConstantRate);
    let borrowed = loan.map(|loan| {
        format!(
            "With {} in {} of its own, it borrows from {}{}.",
            counted(loan.own.removals, "removal"),
            demand.measured.clock.show(loan.own.exposure),
            loan.source,
            if is_constant {
                ", and takes no account of wear"
            } else {
                ""
            },
        )
    });
    let recent = (100.0 * (1.0 - demand.age_weight)).round();
    let blend = format!(
        "The forecast rests {recent}% on the recent rate of removals, and {}% on {}.",
        100.0 - recent,
        if is_constant {
            "the long-run rate"
        } else {
            "the units' ages"
        },
    );
    let own = demand
        .law
        .note
        .clone()
        .filter(|_| !(is_constant && loan.is_some()));
    [own, borrowed, (recent > 0.0).then_some(blend)]
}

fn clock(measured: &AgedRecords) -> Option<String> {
    let (details, clock) = (&measured.study.component.details, measured.clock);
    Some(match (details.clock, details.hard_limit) {
        (Some(named), Some(limit)) if named != clock => format!(
            "Too few {named} are on record, so ages are in {clock}, and THE HARD LIMIT OF {} IS NOT CHECKED.",
            named.show(limit)
        ),
        (Some(named), None) if named != clock => {
            format!("Too few {named} are on record, so ages are in {clock}.")
        }
        (None, Some(limit)) => format!(
            "The component names no clock, so its hard limit is taken to be {}.",
            clock.show(limit)
        ),
        (None, None) if clock == Clock::Days => {
            "No hours or cycles are on record, so ages are in calendar days.".into()
        }
        _ => return None,
    })
}

fn policy(demand: &DemandModel) -> Option<String> {
    let measured = demand.measured;
    let policy = measured
        .study
        .policies
        .last()
        .filter(|it| it.age.is_some())?;
    let words = policy.in_words();
    Some(match measured.policy_age() {
        Some(_) => format!("It follows the policy in force: {words}."),
        None if policy.clock == measured.clock => {
            format!("The policy ({words}) has no effect, since the hard limit comes first.")
        }
        None => format!(
            "The policy ({words}) is not followed, since ages are in {}.",
            measured.clock
        ),
    })
}

fn stock(lines: &[StockCount]) -> [Option<String>; 2] {
    let on_hand: i32 = lines.iter().map(|it| it.on_hand).sum();
    let unnamed = lines
        .iter()
        .find(|it| it.part.is_none() && it.on_hand > 0 && lines.len() > 1);
    [
        (on_hand < 0).then(|| {
            format!(
                "The log has fitted {} more than the shelf held, so receipts or returns are \
                 missing. Count the stock before you order.",
                -on_hand
            )
        }),
        unnamed.map(|line| {
            format!(
                "The {} on hand with no part number are added to those with one. If they are the \
                 same spares, count them as 0.",
                line.on_hand
            )
        }),
    ]
}

fn gaps(fleet: &FleetUsage) -> impl Iterator<Item = String> {
    fleet.flying.gaps.iter().map(|(from, to)| {
        format!("No removal at all is logged between {from} and {to}, so that time is left out as unrecorded.")
    })
}

/// A few by their registrations, and more by their number.
fn named(fleet: &FleetUsage, ids: impl IntoIterator<Item = AircraftId>) -> Option<String> {
    let names = ids
        .into_iter()
        .map(|id| fleet.aircraft(id).registration.as_str());
    let names = BTreeSet::from_iter(names);
    match names.len() {
        0 => None,
        1..=4 => Some(Vec::from_iter(names).join(", ")),
        many => Some(format!("{many} aircraft")),
    }
}

fn flying(demand: &DemandModel) -> [Option<String>; 4] {
    let (fleet, clock) = (demand.measured.fleet, demand.measured.clock);
    let those = |is_so: &dyn Fn(AircraftId) -> bool| {
        let ids = demand.places.fitments.iter().map(|it| it.aircraft_id);
        named(fleet, ids.filter(|&id| is_so(id)))
    };
    let source = |id| fleet.flying.of(id).rate(clock).map(|it| it.source);
    [
        those(&|id| source(id) == Some(RateSource::Fleet)).map(|names| {
            format!("No usual flying is on record for {names}, so the fleet's median is used.")
        }),
        those(&|id| fleet.pace(id, clock).flown_by(LONGEST_DAYS) == 0.0).map(|names| {
            format!("No flying is planned or recent for {names}, so units there do not wear.")
        }),
        those(&|id| fleet.flying.of(id).readings_passed_over(clock) > 0).map(|names| {
            format!("Some {clock} of {names} are far out of order, and are passed over. The data quality page lists them.")
        }),
        those(&|id| fleet.flying.of(id).silent_since.is_some()).map(|names| {
            format!("The records of {names} have stopped. Units there are taken to have been replaced as usual since, unless they would be overdue.")
        }),
    ]
}

fn places(demand: &DemandModel) -> [Option<String>; 5] {
    let places = &demand.places;
    let any = |count: usize, noun| (count > 0).then(|| counted(count, noun));
    let of_unknown_age = places.fitted().filter(|it| !it.1.age_is_known).count();
    let limit = match demand.measured.hard_limit() {
        Some(_) => " A hard limit may come sooner than shown.",
        None => "",
    };
    [
        any(of_unknown_age, "fitted unit").map(|units| {
            format!("The age of {units} is unknown, and is taken to be anywhere in a life.{limit}")
        }),
        any(places.unseen, "position").map(|positions| {
            format!(
                "It allows for {positions} that like aircraft have, but the log has not yet shown."
            )
        }),
        named(demand.measured.fleet, places.left_out.iter().copied()).map(|names| {
            format!("None is on record for {names}, unlike others of the type, so none is forecast there.")
        }),
        any(places.empty, "empty position").map(|positions| {
            format!("It leaves out {positions}, which will each take a spare when filled, and then wear.")
        }),
        any(places.arriving, "unit").map(|units| {
            format!("It allows for {units} on arriving aircraft, taken to be new on arrival.")
        }),
    ]
}
