//! The reliability report: monthly tallies made at each refit, and one month's figures from them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use chrono::{DateTime, Days, Months, Utc};

use super::exposure::{
    Watch, {self},
};
use super::{AgedRecords, FleetUsage};
use crate::actions::Result;
use crate::actions::workers::in_background;
use crate::domain::age::usable_clock;
use crate::domain::fleet::Component;
use crate::domain::horizon::{last_day_of, month_of};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{FleetMonth, PastMonth, Tally};
use crate::domain::{ComponentId, Date};
use crate::models::reliability::alert_level;
use crate::store::{
    Connection, Pool, server, {self},
};

const FLYING_STORED_AS: &str = "fleet flying by month";
/// A report holds its own month, and this many before it.
pub const EARLIER_MONTHS: usize = 12;

pub(super) fn past_months(measured: &AgedRecords) -> Vec<PastMonth> {
    let (hours, cycles) = (measured.on(Clock::Hours), measured.on(Clock::Cycles));
    let clock = usable_clock(None, hours, cycles);
    let mut tallies = BTreeMap::<Date, Tally>::new();
    for (_, watch) in exposure::watched_fitments(measured, clock) {
        for (month, flown) in by_month(watch, measured.fleet, clock) {
            tallies.entry(month).or_default().exposure += flown;
        }
    }
    for removal in &measured.study.events.removals {
        tallies
            .entry(month_of(removal.date))
            .or_default()
            .count(removal);
    }
    let study = measured.study;
    let is_per_aircraft = study.events.installations.is_empty()
        && study.fitments.iter().all(|it| it.position.is_none());
    let past = |(month, tally)| PastMonth {
        month,
        clock,
        is_per_aircraft,
        tally,
    };
    tallies.into_iter().map(past).collect()
}

pub(super) async fn save_flying(
    pool: &Pool,
    fleet: Arc<FleetUsage>,
    read_at: DateTime<Utc>,
) -> Result<()> {
    if fleet.is_tallied.load(Ordering::Relaxed) {
        return Ok(());
    }
    let (months, fleet) = in_background(move || (flying_by_month(&fleet), fleet)).await?;
    let db = &mut *pool.acquire().await?;
    server::set_unless_newer(db, FLYING_STORED_AS, months, read_at).await?;
    fleet.is_tallied.store(true, Ordering::Relaxed);
    Ok(())
}

fn flying_by_month(fleet: &FleetUsage) -> Vec<FleetMonth> {
    let mut months = BTreeMap::<Date, FleetMonth>::new();
    for aircraft in fleet.known() {
        let flying = fleet.flying.of(aircraft);
        let Some(from) = flying.first_record else {
            continue;
        };
        let on = |clock| {
            by_month(
                Watch {
                    aircraft,
                    from,
                    to: flying.observed_until(clock),
                },
                fleet,
                clock,
            )
        };
        for (month, days) in on(Clock::Days) {
            let it = months.entry(month).or_default();
            (it.month, it.aircraft, it.aircraft_days) =
                (month, it.aircraft + 1, it.aircraft_days + days);
        }
        for ((month, hours), _) in on(Clock::Hours).zip(on(Clock::Days)) {
            months.entry(month).or_default().hours += hours;
        }
        for ((month, cycles), _) in on(Clock::Cycles).zip(on(Clock::Days)) {
            months.entry(month).or_default().cycles += cycles;
        }
    }
    months.into_values().collect()
}

fn by_month(watch: Watch, fleet: &FleetUsage, clock: Clock) -> impl Iterator<Item = (Date, f64)> {
    let months = std::iter::successors(Some(month_of(watch.from)), |&it| Some(it + Months::new(1)));
    months
        .take_while(move |&month| month <= watch.to)
        .map(move |month| {
            (
                month,
                watch.flown_between(fleet, clock, month - Days::new(1), last_day_of(month)),
            )
        })
}

/// Every month in which an aircraft was on record, in order.
pub async fn fleet_months(db: &mut Connection) -> Result<Vec<FleetMonth>> {
    Ok(server::setting(db, FLYING_STORED_AS)
        .await?
        .unwrap_or_default())
}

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

pub struct ReliabilityReport {
    pub months: Vec<FleetMonth>,
    /// What the exposure of the fleet and of each chapter is in: aircraft hours where they are
    /// known, or else aircraft cycles or days.
    pub clock: Clock,
    pub fleet: MonthlyTallies,
    pub chapters: BTreeMap<Option<String>, MonthlyTallies>,
    /// Each against its own units' flying.
    pub components: Vec<(Component, Exposure, MonthlyTallies)>,
}

impl ReliabilityReport {
    pub async fn load(db: &mut Connection, flying: &[FleetMonth], month: Date) -> Result<Self> {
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
        for stored in store::reliability::months(db, months[0].month, month).await? {
            let own = tallies.entry(stored.component_id);
            let PastMonth {
                clock,
                is_per_aircraft,
                ..
            } = stored.past;
            let (_, series) = own.or_insert((
                Exposure {
                    clock,
                    is_per_aircraft,
                },
                MonthlyTallies::default(),
            ));
            series.0[months.partition_point(|it| it.month < stored.past.month)] = stored.past.tally;
        }

        let is_known = |clock: &Clock| months.iter().any(|it| it.flown(*clock) > 0.0);
        let clock = Clock::ALL
            .iter()
            .copied()
            .find(is_known)
            .unwrap_or(Clock::Hours);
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
        for component in store::fleet::components(db).await? {
            if let Some((exposure, series)) = tallies.remove(&component.id) {
                let chapter = report.chapters.entry(component.details.chapter());
                chapter.or_insert_with(|| flown.clone()).count(&series);
                report.fleet.count(&series);
                report.components.push((component, exposure, series));
            }
        }
        Ok(report)
    }
}
