//! Each assumption and fallback of a forecast of demand.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::DemandModel;
use super::pooling::PooledSource;
use crate::domain::flying::RateSource;
use crate::domain::horizon::LONGEST_DAYS;
use crate::domain::limit::{Interval, LimitKey};
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, Date};
use crate::planning::life_model::{Basis, ModelNote, SplitNote};
use crate::planning::lives::Objection;
use crate::planning::records::{AgedRecords, FleetUsage, Overrun};
use crate::planning::wear::WearSummary;

const MOST_NAMED: usize = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DemandNote {
    NotCarried,
    /// The aircraft are taken to carry some, though no unit is on record as fitted.
    NoneFitted,
    LifeModel(Vec<SplitNote>, Vec<ModelNote>),
    ConstantRate {
        why: Objection,
        removals: u64,
        exposure: f64,
        clock: Clock,
    },
    /// With the component's own removals and exposure.
    Pooled {
        source: PooledSource,
        removals: f64,
        exposure: f64,
        clock: Clock,
        basis: Basis,
    },
    Blend {
        age_weight: f64,
        basis: Basis,
    },
    /// The clock that the component names cannot be measured, and nor can a limit on it.
    OtherClock {
        named: Clock,
        used: Clock,
        unchecked_limit: Option<f64>,
    },
    LimitOnAssumedClock(f64, Clock),
    CalendarDays,
    PolicyFollowed(Policy),
    PolicyAfterLimit(Policy),
    PolicyOnOtherClock(Policy, Clock),
    FleetMedianFlying(SomeAircraft),
    NoFlying(SomeAircraft),
    ReadingsPassedOver(SomeAircraft, Clock),
    RecordsStopped(SomeAircraft),
    /// They have been silent for far longer than the rest, and are left out.
    Departed(SomeAircraft),
    /// Some of their flying fell between an old meter and a new one.
    MeterChanged(SomeAircraft, Clock),
    /// No removal at all is logged between these days.
    LogGap(Date, Date),
    UnknownAges {
        units: usize,
        has_limit: bool,
    },
    UnseenPositions(usize),
    NoneOnRecord(SomeAircraft),
    EmptyPositions(usize),
    ArrivingUnits(usize),
    /// This many units have a known age, but lack a figure for one of their limits.
    UncheckedLimits(usize),
    /// A limit has changed within a year, or is to, so the recent rate is not used.
    LimitChanged,
    /// Their flight logs disagree with their totals, or have long pauses.
    FlightsInDoubt(SomeAircraft),
    LimitOverrun(Overrun),
    /// They are to fly, but are not known to carry anything.
    Unequipped(SomeAircraft),
    /// They are to bring some, but nothing tells how often those come off.
    Unrated(SomeAircraft),
    /// None has come off early in this much use.
    DrivenByLimits(f64, Clock),
    /// The first and the last month of its issue history.
    Issues(Date, Date),
    NoWholeMonth,
    IssuesStopped(Date),
    /// It has a removal log too, which the forecast follows.
    IssuesUnused,
    /// With the number of units that are fitted.
    Wear(WearSummary, usize),
    /// It has only this many removals, so its life comes from the fleet's rate of wear.
    LifeFromWear(u64),
}

/// A few by their registrations, and more by their number.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SomeAircraft {
    Few(Vec<String>),
    Many(usize),
}

impl SomeAircraft {
    fn of(fleet: &FleetUsage, ids: impl Iterator<Item = AircraftId>) -> Option<Self> {
        Self::named(ids.map(|id| fleet.aircraft(id).registration.clone()))
    }

    pub fn named(registrations: impl Iterator<Item = String>) -> Option<Self> {
        let names = BTreeSet::from_iter(registrations);
        match names.len() {
            0 => None,
            1..=MOST_NAMED => Some(Self::Few(names.into_iter().collect())),
            many => Some(Self::Many(many)),
        }
    }
}

impl DemandModel<'_> {
    pub fn notes(&self) -> Vec<DemandNote> {
        let fleet = self.records.fleet;
        if let Some(issues) = &self.issues {
            return issues.notes(fleet.as_of());
        }
        let left_out = [
            SomeAircraft::of(fleet, fleet.unequipped()).map(DemandNote::Unequipped),
            SomeAircraft::of(fleet, self.places.unrated.iter().copied()).map(DemandNote::Unrated),
            self.records
                .raw
                .issues
                .iter()
                .any(|it| !it.is_booked)
                .then_some(DemandNote::IssuesUnused),
        ];
        self.about_units()
            .into_iter()
            .chain(left_out.into_iter().flatten())
            .collect()
    }

    fn about_units(&self) -> Vec<DemandNote> {
        let departed = self
            .places
            .departed
            .iter()
            .map(|it| it.0.fitment.aircraft_id);
        let departed = SomeAircraft::of(self.records.fleet, departed).map(DemandNote::Departed);
        if self.places.slots.is_empty() {
            let is_carried = self.age_weight == 0.0 && !self.places.carriers.is_empty();
            let why = if is_carried {
                DemandNote::NoneFitted
            } else {
                DemandNote::NotCarried
            };
            let left_out =
                SomeAircraft::of(self.records.fleet, self.places.left_out.iter().copied());
            let why = Some(why).filter(|_| self.places.unrated.is_empty());
            return [why, departed, left_out.map(DemandNote::NoneOnRecord)]
                .into_iter()
                .flatten()
                .collect();
        }
        let gaps = self.records.fleet.flying.gaps.iter();
        let limits = self.records.limits.iter();
        let overruns = limits.map(|(key, history)| self.records.overrun(key, history));
        let notes = self
            .about_models()
            .into_iter()
            .chain([
                self.wear
                    .as_ref()
                    .map(|it| DemandNote::Wear(it.summary(), self.places.units.len())),
                about_clock(self.records),
                about_policy(self.records),
                self.a_limit_has_changed()
                    .then_some(DemandNote::LimitChanged),
            ])
            .chain(overruns.map(|it| it.map(DemandNote::LimitOverrun)))
            .chain(self.about_flying())
            .chain([departed])
            .chain(gaps.map(|&(from, to)| Some(DemandNote::LogGap(from, to))))
            .chain(self.about_places());
        notes.flatten().collect()
    }

    fn about_models(&self) -> [Option<DemandNote>; 3] {
        let (model, clock, age_weight) = (&self.model, self.records.clock, self.age_weight);
        let basis = model.basis;
        let own = match &model.planned_with[..] {
            _ if basis == Basis::Wear => Some(DemandNote::LifeFromWear(model.removals)),
            _ if self.is_driven_by_limits => {
                Some(DemandNote::DrivenByLimits(model.exposure, clock))
            }
            [ModelNote::ConstantRate(_)] if self.pooled().is_some() => None,
            [ModelNote::ConstantRate(why)] => Some(DemandNote::ConstantRate {
                why: why.clone(),
                removals: model.removals,
                exposure: model.exposure,
                clock,
            }),
            choices => Some(DemandNote::LifeModel(
                model.split.notes.clone(),
                choices.into(),
            )),
        };
        let pooled = self.pooled().map(|it| DemandNote::Pooled {
            source: it.source.clone(),
            removals: it.own.removals,
            exposure: it.own.exposure,
            clock,
            basis,
        });
        let is_blend = (100.0 * (1.0 - age_weight)).round() > 0.0;
        let blend = is_blend.then_some(DemandNote::Blend { age_weight, basis });
        [own, pooled, blend]
    }

    fn about_flying(&self) -> [Option<DemandNote>; 6] {
        let (fleet, clock) = (self.records.fleet, self.records.clock);
        let those = |is_so: &dyn Fn(AircraftId) -> bool| {
            let ids = self.places.units.iter().map(|it| it.fitment.aircraft_id);
            let arriving = self
                .places
                .vacancies
                .iter()
                .filter(|it| it.new_on.is_some());
            let ids = ids.chain(arriving.map(|it| it.aircraft));
            SomeAircraft::of(fleet, ids.filter(|&id| is_so(id)))
        };
        let flying = |id| fleet.flying.of(id);
        let source = |id| flying(id).rate(clock).map(|it| it.source);
        let flies = |id| fleet.pace(id, clock).flown_by(LONGEST_DAYS) != 0.0;
        [
            those(&|id| source(id) == Some(RateSource::Fleet)).map(DemandNote::FleetMedianFlying),
            those(&|id| !flies(id)).map(DemandNote::NoFlying),
            those(&|id| flying(id).readings_passed_over(clock) > 0)
                .map(|it| DemandNote::ReadingsPassedOver(it, clock)),
            those(&|id| flying(id).silent_since.is_some()).map(DemandNote::RecordsStopped),
            those(&|id| flying(id).has_unread_days(clock))
                .map(|it| DemandNote::MeterChanged(it, clock)),
            those(&|id| !flying(id).flight_doubts().is_empty()).map(DemandNote::FlightsInDoubt),
        ]
    }

    fn about_places(&self) -> [Option<DemandNote>; 6] {
        let (places, has_limit) = (&self.places, self.records.has_limits());
        let any = |count: usize| (count > 0).then_some(count);
        let of_unknown_age = places.fitted().filter(|it| !it.1.age_is_known).count();
        let unchecked = places
            .fitted()
            .filter(|it| it.1.age_is_known && it.0.is_unchecked());
        let left_out = SomeAircraft::of(self.records.fleet, places.left_out.iter().copied());
        [
            any(of_unknown_age).map(|units| DemandNote::UnknownAges { units, has_limit }),
            any(unchecked.count()).map(DemandNote::UncheckedLimits),
            any(places.unseen).map(DemandNote::UnseenPositions),
            left_out.map(DemandNote::NoneOnRecord),
            any(places.empty).map(DemandNote::EmptyPositions),
            any(places.arriving).map(DemandNote::ArrivingUnits),
        ]
    }
}

fn about_clock(records: &AgedRecords) -> Option<DemandNote> {
    let (details, used) = (records.details(), records.clock);
    let fleet = records.fleet;
    let unchecked = |clock| {
        let limit = records
            .limits
            .in_force(&LimitKey::of_type(details, clock), fleet.as_of());
        limit
            .filter(|_| !fleet.has_rate(clock))
            .map(Interval::nominal)
    };
    match (details.clock, details.hard_limit.and(records.hard_limit())) {
        (Some(named), _) if named != used => Some(DemandNote::OtherClock {
            named,
            used,
            unchecked_limit: unchecked(named),
        }),
        (None, Some(limit)) => Some(DemandNote::LimitOnAssumedClock(limit, used)),
        (None, None) if used == Clock::Days => Some(DemandNote::CalendarDays),
        _ => None,
    }
}

fn about_policy(records: &AgedRecords) -> Option<DemandNote> {
    let policy = *records.raw.policies.last().filter(|it| it.age.is_some())?;
    Some(match records.policy_age() {
        Some(_) => DemandNote::PolicyFollowed(policy),
        None if policy.clock == records.clock => DemandNote::PolicyAfterLimit(policy),
        None => DemandNote::PolicyOnOtherClock(policy, records.clock),
    })
}
