//! Aircraft and their flying: the part of an analysis that all component types share.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use chrono::{Days, Months};
use rayon::prelude::*;

use crate::domain::fields::Problem;
use crate::domain::fleet::{Aircraft, AircraftDetails};
use crate::domain::flying::{Activity, FleetFlying, Flying, FlyingLog, ImpliedRates, left_on};
use crate::domain::flying_plan::{self, PlannedMonth};
use crate::domain::horizon::{AsOf, Horizon, last_day_of, month_of};
use crate::domain::quantity::Clock;
use crate::domain::{AircraftId, AircraftTypeId, Date, days_between};
use crate::models::demand::Pace;

const MONTHS_KEPT: u32 = 120;

pub type FlyingLogs = HashMap<AircraftId, Arc<FlyingLog>>;

/// The aircraft in order of registration, and the months of flying that are planned for them.
#[derive(Clone, Default, PartialEq)]
pub struct FleetPlan {
    pub aircraft: Vec<Aircraft>,
    pub months: Vec<(AircraftId, PlannedMonth)>,
    /// The day on which a planner last said that an aircraft with no recent record still flies.
    pub still_flying: Vec<(AircraftId, Date)>,
    /// Deliveries and planned aircraft with no unit on record, and no type that tells what they carry.
    pub unequipped: Vec<AircraftId>,
    /// Some aircraft are left out.
    pub is_partial: bool,
}

impl FleetPlan {
    /// The last day on which a plan or a planner has each aircraft in the fleet.
    fn vouched_on(&self) -> HashMap<AircraftId, Date> {
        let planned = self
            .months
            .iter()
            .map(|(id, it)| (*id, last_day_of(it.month)));
        let mut days = HashMap::new();
        for (id, day) in planned.chain(self.still_flying.iter().copied()) {
            let last = days.entry(id).or_insert(day);
            *last = day.max(*last);
        }
        days
    }
}

pub struct FleetUsage {
    aircraft: HashMap<AircraftId, AircraftDetails>,
    types: HashMap<AircraftId, AircraftTypeId>,
    /// In order of registration, so that nothing depends on the order of entry.
    pub ids: Vec<AircraftId>,
    plan: FleetPlan,
    logs: FlyingLogs,
    /// The flying to come on each clock, and then in days where those only stand in for it.
    paces: HashMap<AircraftId, [Arc<Pace>; 4]>,
    pub flying: FleetFlying,
    /// On each clock, once it is asked for. Every component type that an aircraft carries needs it.
    monthly: HashMap<AircraftId, [OnceLock<Vec<f64>>; 3]>,
    departures: HashMap<AircraftId, Date>,
    /// The records stop well before today, so the analysis is as of their last day.
    pub is_history: bool,
    /// A backtest is looking back on this day.
    pub is_replay: bool,
    pub counts_up_to: Date,
}

impl FleetUsage {
    pub fn new(plan: FleetPlan, logs: FlyingLogs, as_of: AsOf) -> Self {
        let aircraft = &plan.aircraft;
        let activity = Activity::of(&Vec::from_iter(logs.values().map(Arc::as_ref)));
        let counts_up_to = as_of.last_day();
        let (as_of, history_ends) = match as_of {
            AsOf::Day(day) => (day, None),
            AsOf::Today(today) => {
                let now = activity.last_day.into_iter().fold(today, Date::max);
                let history_ends = activity.silent_since(now);
                (history_ends.unwrap_or(now), history_ends)
            }
        };
        let logged = Vec::from_iter(aircraft.iter().map(|it| (it, &*logs[&it.id])));
        let flying = FleetFlying::new(&logged, &activity, as_of);
        let vouched = plan.vouched_on();
        let departure = |&(it, log): &(&Aircraft, &FlyingLog)| {
            let vouched_on = vouched.get(&it.id).copied();
            Some((
                it.id,
                left_on(&it.details, log, vouched_on, &activity, as_of)?,
            ))
        };
        let departures = logged.iter().filter_map(departure).collect();
        let mut plans = HashMap::<_, Vec<_>>::new();
        for &(id, month) in plan
            .months
            .iter()
            .filter(|(_, it)| it.month >= month_of(as_of))
        {
            plans.entry(id).or_default().push(month);
        }
        let paces_of = |it: &Aircraft| {
            let plan = plans.get(&it.id).map_or(&[][..], Vec::as_slice);
            (it.id, paces(flying.of(it.id), plan, as_of).map(Arc::new))
        };
        Self {
            ids: aircraft.iter().map(|it| it.id).collect(),
            types: aircraft.iter().map(|it| (it.id, it.type_id)).collect(),
            logs,
            paces: aircraft.iter().map(paces_of).collect(),
            monthly: aircraft
                .iter()
                .map(|it| (it.id, Default::default()))
                .collect(),
            flying,
            departures,
            aircraft: aircraft
                .iter()
                .map(|it| (it.id, it.details.clone()))
                .collect(),
            is_history: history_ends.is_some(),
            is_replay: false,
            counts_up_to,
            plan,
        }
    }

    /// As a replay of an earlier day sees it. The daily flying now planned says nothing of then, so
    /// it is used only for an aircraft whose records show none.
    pub fn as_it_was(&self, day: Date, rates: &HashMap<AircraftId, ImpliedRates>) -> Self {
        let (mut plan, mut logs) = (self.plan.clone(), FlyingLogs::new());
        let earlier = |id| self.logs[id].up_to(day, rates.get(id).copied().unwrap_or_default());
        let earlier: Vec<_> = self.ids.par_iter().map(earlier).collect();
        for (Aircraft { id, details, .. }, log) in plan.aircraft.iter_mut().zip(earlier) {
            details
                .hours_per_day
                .take_if(|_| log.shows_rate(Clock::Hours));
            details
                .cycles_per_day
                .take_if(|_| log.shows_rate(Clock::Cycles));
            logs.insert(*id, Arc::new(log));
        }
        Self {
            is_replay: true,
            ..Self::new(plan, logs, AsOf::Day(day))
        }
    }

    /// How many days a horizon is for this fleet.
    pub fn days_in(&self, horizon: Horizon) -> Result<f64, Problem> {
        let days = horizon.days(self.as_of(), |clock, day| self.flown_by(clock, day));
        days.map_err(|why| Problem::invalid("horizon", why))
    }

    pub fn as_of(&self) -> Date {
        self.flying.as_of
    }

    /// Its aircraft, unless they are all that there are.
    pub fn only(&self) -> Option<&[AircraftId]> {
        self.plan.is_partial.then_some(&self.ids)
    }

    pub fn has(&self, id: AircraftId) -> bool {
        self.aircraft.contains_key(&id)
    }

    pub fn aircraft(&self, id: AircraftId) -> &AircraftDetails {
        &self.aircraft[&id]
    }

    pub fn type_of(&self, id: AircraftId) -> AircraftTypeId {
        self.types[&id]
    }

    /// Every aircraft that was known of on the day, by registration. One that only later records
    /// mention is left out.
    pub fn known(&self) -> impl Iterator<Item = AircraftId> {
        self.ids.iter().copied().filter(|&id| {
            let it = self.aircraft(id);
            let is_described = it.type_name.is_some() || it.arrives_on.is_some();
            let is_planned = it.hours_per_day.or(it.cycles_per_day).is_some();
            is_described || is_planned || self.flying.of(id).first_record.is_some()
        })
    }

    /// How many are flying, or are still to arrive.
    pub fn in_service(&self) -> usize {
        self.known().filter(|&id| self.leaves(id) > 0.0).count()
    }

    /// Those that are to fly, but are not known to carry anything.
    pub fn unequipped(&self) -> impl Iterator<Item = AircraftId> {
        self.plan
            .unequipped
            .iter()
            .copied()
            .filter(|&id| self.has(id) && self.leaves(id) > 0.0)
    }

    /// Whether any aircraft's flying on this clock can be told.
    pub fn has_rate(&self, clock: Clock) -> bool {
        self.known()
            .any(|id| self.flying.of(id).rate(clock).is_some())
    }

    pub fn pace(&self, id: AircraftId, clock: Clock) -> &Arc<Pace> {
        &self.paces[&id][clock as usize]
    }

    /// What an aircraft flew, while removals were logged, in the month of `as_of` and in each one before.
    pub fn flown_by_month(&self, id: AircraftId, clock: Clock) -> &[f64] {
        self.monthly[&id][clock as usize].get_or_init(|| {
            let months = (0..MONTHS_KEPT).map(|back| month_of(self.as_of()) - Months::new(back));
            let flown = |month| {
                self.flying
                    .of(id)
                    .flown_watched(clock, month - Days::new(1), last_day_of(month))
            };
            months.map(flown).collect()
        })
    }

    /// Days that pass more slowly, or not at all, as less is planned to be flown.
    pub fn days_of_flying(&self, id: AircraftId) -> &Arc<Pace> {
        &self.paces[&id][3]
    }

    /// The last record of an aircraft that is not retired, but seems to have left the fleet.
    pub fn left_on(&self, id: AircraftId) -> Option<Date> {
        self.departures.get(&id).copied()
    }

    /// The day on which an aircraft is retired or seems to have left, or infinity.
    pub fn leaves(&self, id: AircraftId) -> f64 {
        let retired_on = self.aircraft(id).retired_on.or(self.left_on(id));
        retired_on.map_or(f64::INFINITY, |date| days_between(self.as_of(), date))
    }

    /// What all aircraft together will have flown by `day`.
    fn flown_by(&self, clock: Clock, day: f64) -> f64 {
        let flown = |id| {
            self.pace(id, clock)
                .flown_by(day.min(self.leaves(id).max(0.0)))
        };
        self.known().map(flown).sum()
    }
}

fn paces(flying: &Flying, plan: &[PlannedMonth], as_of: Date) -> [Pace; 4] {
    let rate = |clock| flying.rate(clock).map(|it| it.per_day);
    let usual = |clock| rate(clock).unwrap_or(0.0);
    let pace = |usual: f64, per_day: &dyn Fn(&PlannedMonth) -> f64| {
        Pace::new(
            usual,
            flying_plan::spells(plan, usual, per_day, flying.arrives_on, as_of),
        )
    };
    let on = |clock| pace(usual(clock), &|month| month.per_day(clock, usual));
    let is_parked = rate(Clock::Hours).or(rate(Clock::Cycles)) == Some(0.0);
    let usual_days = f64::from(!is_parked);
    [
        on(Clock::Hours),
        on(Clock::Cycles),
        on(Clock::Days),
        pace(usual_days, &|month| {
            month.share_of_usual(usual).unwrap_or(usual_days)
        }),
    ]
}
