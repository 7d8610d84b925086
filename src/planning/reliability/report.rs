//! One month's figures, against the twelve before it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use chrono::Months;

use crate::domain::fleet::Component;
use crate::domain::horizon::{last_day_of, month_of};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{FleetMonth, PastMonth, Tally};
use crate::domain::{ComponentId, Date};
use crate::models::reliability::{MeanTime, alert_level};

pub const USUAL_SIGMAS: f64 = 2.0;
/// A report holds its own month, and this many before it.
pub const EARLIER_MONTHS: usize = 12;

/// The tallies of the earlier months, and last the report's own.
#[derive(Debug, Clone, Default)]
pub struct MonthlyTallies(pub [Tally; EARLIER_MONTHS + 1]);

impl MonthlyTallies {
    pub fn month(&self) -> Tally {
        self.0[EARLIER_MONTHS]
    }

    /// The 12 months that end with the report's.
    pub fn year(&self) -> Tally {
        self.0[1..]
            .iter()
            .copied()
            .fold(Tally::default(), Tally::plus)
    }

    /// Over the 12 months.
    pub fn mtbur(&self) -> Option<MeanTime> {
        mean_time(self.year().unscheduled, self.year())
    }

    pub fn mtbf(&self) -> Mtbf {
        let year = self.year();
        let waiting = year.unscheduled - year.examined();
        let [now, at_worst] = [0, waiting].map(|more| mean_time(year.confirmed + more, year));
        match (now, at_worst) {
            _ if 2 * waiting > year.unscheduled => Mtbf::TooFewFindings,
            (Some(now), Some(MeanTime { low, .. })) if waiting > 0 => {
                Mtbf::Waiting(MeanTime { low, ..now }, waiting)
            }
            _ => Mtbf::Known(now),
        }
    }

    pub fn alert_level(&self, sigmas: f64) -> Option<f64> {
        let earlier = self.0[..EARLIER_MONTHS].iter().filter_map(|it| it.rate());
        alert_level(&Vec::from_iter(earlier), sigmas)
    }

    pub fn is_alert(&self, sigmas: f64) -> bool {
        let (rate, level) = (self.month().rate(), self.alert_level(sigmas));
        rate.zip(level)
            .is_some_and(|(rate, level)| rate > level * (1.0 + 1e-9))
    }

    /// With the counts of `other` added, against the same exposure.
    fn count(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = own.plus(Tally {
                exposure: 0.0,
                ..other
            });
        }
    }
}

/// What a component type's flying is counted in.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub clock: Clock,
    pub is_per_aircraft: bool,
}

/// A component type, against its own units' flying.
pub struct ComponentTallies {
    pub component: Component,
    pub exposure: Exposure,
    pub tallies: MonthlyTallies,
}

/// What an alert level was crossed by.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    Fleet,
    Chapter(&'a Option<String>),
    Component(&'a ComponentTallies),
}

pub struct ReliabilityReport {
    /// The earlier months, and last its own.
    pub months: Vec<FleetMonth>,
    /// What the exposure of the fleet and of each chapter is in: aircraft hours where they are
    /// known, or else aircraft cycles or days.
    pub clock: Clock,
    pub fleet: MonthlyTallies,
    pub chapters: BTreeMap<Option<String>, MonthlyTallies>,
    pub components: Vec<ComponentTallies>,
}

impl ReliabilityReport {
    /// The last whole month on record.
    pub fn usual_month(flying: &[FleetMonth], as_of: Date) -> Date {
        let last_whole = flying.iter().rfind(|it| last_day_of(it.month) <= as_of);
        last_whole
            .or(flying.last())
            .map_or(month_of(as_of), |it| it.month)
    }

    /// `past` has the component types' tallies of the report's months.
    pub fn new(
        month: Date,
        flying: &[FleetMonth],
        components: Vec<Component>,
        past: Vec<(ComponentId, PastMonth)>,
    ) -> Self {
        let of_month = |back: usize| {
            let month = month - Months::new(back as u32);
            let known = flying.iter().find(|it| it.month == month).copied();
            known.unwrap_or(FleetMonth {
                month,
                ..FleetMonth::default()
            })
        };
        let months: Vec<_> = (0..=EARLIER_MONTHS).rev().map(of_month).collect();
        let mut tallies = HashMap::<ComponentId, (Exposure, MonthlyTallies)>::new();
        for (component, past) in past {
            let exposure = Exposure {
                clock: past.clock,
                is_per_aircraft: past.is_per_aircraft,
            };
            let own = tallies.entry(component);
            let (_, series) = own.or_insert((exposure, MonthlyTallies::default()));
            series.0[months.partition_point(|it| it.month < past.month)] = past.tally;
        }

        let is_known = |clock: &Clock| months.iter().any(|it| it.flown(*clock) > 0.0);
        let known_clock = Clock::ALL.iter().copied().find(is_known);
        let clock = known_clock.unwrap_or(Clock::Hours);
        let flown = MonthlyTallies(std::array::from_fn(|at| Tally {
            exposure: months[at].flown(clock),
            ..Tally::default()
        }));
        let mut report = Self {
            months,
            clock,
            fleet: flown.clone(),
            chapters: BTreeMap::new(),
            components: Vec::new(),
        };
        for component in components {
            if let Some((exposure, tallies)) = tallies.remove(&component.id) {
                let chapter = report.chapters.entry(component.details.chapter());
                chapter.or_insert_with(|| flown.clone()).count(&tallies);
                report.fleet.count(&tallies);
                report.components.push(ComponentTallies {
                    component,
                    exposure,
                    tallies,
                });
            }
        }
        report
    }

    pub fn flying(&self) -> FleetMonth {
        self.months[EARLIER_MONTHS]
    }

    /// All that is above its alert level, the most removed first.
    pub fn alerts(&self, sigmas: f64) -> Vec<(Scope<'_>, &MonthlyTallies)> {
        let mut all = vec![(Scope::Fleet, &self.fleet)];
        let (chapters, components) = (self.chapters.iter(), self.components.iter());
        all.extend(chapters.map(|(code, it)| (Scope::Chapter(code), it)));
        all.extend(components.map(|it| (Scope::Component(it), &it.tallies)));
        all.retain(|(_, it)| it.is_alert(sigmas));
        all.sort_by_key(|(_, it)| Reverse(it.month().unscheduled));
        all
    }

    /// Those with any removal in the 12 months, the most removed first.
    pub fn most_removed(&self) -> Vec<&ComponentTallies> {
        let removals = |it: &ComponentTallies| {
            let year = it.tallies.year();
            year.unscheduled + year.scheduled
        };
        let mut removed = Vec::from_iter(self.components.iter().filter(|it| removals(it) > 0));
        removed.sort_by_key(|it| Reverse(removals(it)));
        removed
    }
}

/// While removals wait for their findings, the confirmed ones would flatter the MTBF.
#[derive(Debug, PartialEq)]
pub enum Mtbf {
    /// None where nothing was flown.
    Known(Option<MeanTime>),
    /// The lower bound allows for each waiting removal being confirmed.
    Waiting(MeanTime, i32),
    TooFewFindings,
}

fn mean_time(events: i32, year: Tally) -> Option<MeanTime> {
    (year.exposure > 0.0).then(|| MeanTime::new(events.unsigned_abs().into(), year.exposure))
}
