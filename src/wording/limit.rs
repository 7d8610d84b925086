//! Limits, and how units stand against them.

use std::collections::BTreeSet;

use super::{day, only_if};
use crate::domain::due::{LimitLeft, MissingFigure, RelatedUnit};
use crate::domain::fleet::AgeFrom;
use crate::domain::limit::{Interval, Limit, LimitKey};
use crate::planning::records::Overrun;

/// "in hours since overhaul, for part P-1".
pub fn subject(key: &LimitKey) -> String {
    format!(
        "in {} since {}{}",
        key.clock,
        key.age_from,
        for_part(&key.part)
    )
}

/// "1,500 h since overhaul, for part P-1".
pub fn figure(key: &LimitKey, interval: Interval) -> String {
    format!(
        "{} since {}{}",
        interval.show(key.clock),
        key.age_from,
        for_part(&key.part)
    )
}

fn for_part(part: &Option<String>) -> String {
    part.as_ref()
        .map_or(String::new(), |it| format!(", for part {it}"))
}

/// "2,400 h since overhaul, from 1 Jun 2026".
pub fn entry(limit: &Limit, usual_origin: AgeFrom) -> String {
    let key = limit.key(usual_origin);
    let what = limit.interval.map_or_else(
        || format!("no limit {}", subject(&key)),
        |it| figure(&key, it),
    );
    match (limit.date, limit.replaced_on) {
        (Some(date), _) => format!("{what}, from {}", day(date)),
        (_, Some(date)) => format!("{what}, replaced on {}", day(date)),
        _ => what,
    }
}

/// "HP disk D1".
pub fn related(unit: &RelatedUnit) -> String {
    unit.serial
        .iter()
        .fold(unit.component.clone(), |name, serial| {
            format!("{name} {serial}")
        })
}

/// "1,500 h since overhaul", "expiry date", or "HP disk D1, 15,000 cycles since new".
pub fn name(it: &LimitLeft) -> String {
    it.of_inner.iter().fold(own_name(it), |name, unit| {
        format!("{}, {name}", related(unit))
    })
}

fn own_name(it: &LimitLeft) -> String {
    let Some((key, (interval, _))) = it.key().zip(it.limit) else {
        return "expiry date".into();
    };
    let from = it.in_force_from.map(|date| format!(", from {}", day(date)));
    figure(&key, interval) + &from.unwrap_or_default()
}

/// "120 h left", "3 days over".
pub fn left(it: &LimitLeft) -> String {
    match it.missing {
        Some(MissingFigure::PartNumber) => "part number unknown".into(),
        Some(MissingFigure::Contents) => "none on record".into(),
        missing if it.left < 0.0 => {
            format!(
                "{}{} over",
                only_if(missing.is_some(), "at least "),
                it.clock.show(-it.left)
            )
        }
        Some(_) => "age unknown".into(),
        None => format!("{} left", it.clock.show(it.left)),
    }
}

/// "1,500 h since overhaul: 120 h left".
pub fn standing(it: &LimitLeft) -> String {
    format!("{}: {}", name(it), left(it))
}

pub fn in_one_line(limits: &[LimitLeft]) -> String {
    Vec::from_iter(limits.iter().map(standing)).join("; ")
}

/// "1,500 h: 120 h left", for each limit of a unit. Origins are named only where they differ.
pub fn briefly(limits: &[LimitLeft]) -> Vec<String> {
    let origins = BTreeSet::from_iter(limits.iter().filter_map(|it| Some(it.limit?.1)));
    let brief = |it: &LimitLeft| match it.limit {
        Some((interval, _))
            if origins.len() == 1 && it.in_force_from.is_none() && it.of_inner.is_none() =>
        {
            format!("{}: {}", interval.show(it.clock), left(it))
        }
        _ => standing(it),
    };
    limits.iter().map(brief).collect()
}

/// What is not on record: "the date of its last overhaul".
pub fn missing(it: &LimitLeft) -> Option<String> {
    let origin = it.limit?.1;
    let inner = it.of_inner.as_ref().map(related);
    let own = match it.missing? {
        MissingFigure::Contents => return Some(format!("which {} is inside it", inner?)),
        MissingFigure::PriorUse => format!("its {} since {origin} when it was fitted", it.clock),
        MissingFigure::StartDate if origin == AgeFrom::New => {
            "the date on which it was made".into()
        }
        MissingFigure::StartDate => "the date of its last overhaul".into(),
        MissingFigure::PartNumber => "its part number".into(),
        MissingFigure::Flying => format!("the {} that the aircraft has flown", it.clock),
        MissingFigure::Identity => {
            "the position or serial in the entries that moved or removed such units".into()
        }
    };
    Some(
        inner
            .iter()
            .fold(own, |own, unit| format!("for {unit} inside it, {own}")),
    )
}

pub fn overrun(it: &Overrun) -> String {
    let advice = match it.is_kept_on_wing {
        true => {
            "If age is counted from installation, no unit was past the limit. Check whether the limit should count from installation."
        }
        false => "Check the limit and those records.",
    };
    format!(
        "Of the last {} units removed, {} were past the limit of {}. {advice} The forecast \
         assumes that units are removed at the limit, so it may be well above the past removal rate.",
        it.removals,
        it.late,
        figure(&it.key, it.interval)
    )
}
