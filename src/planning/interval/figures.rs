//! The years to come under one interval.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::domain::limit::{Interval, LimitKey};
use crate::domain::{Date, horizon};
use crate::models::demand::{Counts, Futures, KeptRemovals};
use crate::models::spares::Level;
use crate::planning::SEED;
use crate::planning::demand::{DemandModel, FleetPriors, Scenario, Spread};
use crate::planning::life_model::LifeModel;
use crate::planning::records::AgedRecords;
use crate::planning::supply::SupplyTerms;

const YEAR: f64 = 365.0;
/// A change of interval first brings a lull or a wave. These years show what follows it.
const LATER_YEARS: (f64, f64) = (YEAR, 5.0 * YEAR);
/// The level to hold is judged on this many days, evenly spread over the time in question.
const DAYS_JUDGED: u32 = 12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Costs {
    pub planned: f64,
    pub failure: f64,
}

/// A mean, and the range that holds the figure nine times in ten.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LikelyRange {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

impl LikelyRange {
    fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        let at = |share: f64| values[(share * values.len() as f64) as usize];
        Self {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            low: at(0.05),
            high: at(0.95),
        }
    }
}

pub struct YearFigures {
    pub removals: LikelyRange,
    pub failures: LikelyRange,
    /// Missing where the costs are not known.
    pub cost: Option<LikelyRange>,
    /// The level to hold, for the service level.
    pub spares: usize,
    /// How many used spares are in repair or on order at one time.
    pub in_pipeline: LikelyRange,
}

pub struct IntervalOutcome {
    pub interval: Option<Interval>,
    /// The fitted units that are past it.
    pub units_over: usize,
    pub next_year: YearFigures,
    /// The average of the four years after that.
    pub later_years: YearFigures,
    /// The removals in each month of the next year.
    pub months: Vec<(Date, Spread)>,
}

impl IntervalOutcome {
    /// By the units' ages alone, since the recent rate knows only today's interval.
    pub(super) fn new(
        records: &AgedRecords,
        model: LifeModel,
        priors: &FleetPriors,
        key: &LimitKey,
        failure_share: f64,
        costs: Option<Costs>,
    ) -> Self {
        let (as_of, terms) = (records.fleet.as_of(), SupplyTerms::new(records, priors, 0));
        let demand = DemandModel::learn(records, model, priors, &Scenario::default());
        let pipeline = terms.pipeline_days();
        let futures = |kept| demand.kept_by_age(kept, LATER_YEARS.1 + pipeline);
        let (all, unforced) = (futures(KeptRemovals::All), futures(KeptRemovals::Unforced));
        let figures = |(from, to): (f64, f64)| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(SEED);
            let (years, removals) = ((to - from) / YEAR, all.each_between(from, to));
            let failed = |count| (0..count).filter(|_| rng.gen_bool(failure_share)).count() as f64;
            let failures = Vec::from_iter(unforced.each_between(from, to).into_iter().map(failed));
            let both = || {
                removals
                    .iter()
                    .zip(&failures)
                    .map(|(&all, &failed)| (all as f64 / years, failed / years))
            };
            let cost = |it: Costs| {
                both().map(move |(all, failed)| failed * it.failure + (all - failed) * it.planned)
            };
            let waiting = in_pipeline(&all, (from, to), pipeline);
            YearFigures {
                removals: LikelyRange::of(both().map(|it| it.0)),
                failures: LikelyRange::of(both().map(|it| it.1)),
                cost: costs.map(|it| LikelyRange::of(cost(it))),
                in_pipeline: LikelyRange::of(waiting.iter().map(|&it| it as f64)),
                spares: Level::reaching(terms.service_level, &Counts::new(waiting).pmf()).spares,
            }
        };
        let checks = demand
            .places
            .units
            .iter()
            .flat_map(|it| &it.checks)
            .map(|it| &it.standing);
        let months = horizon::months(as_of, YEAR).into_iter();
        Self {
            interval: records.limits.in_force(key, as_of),
            units_over: checks
                .filter(|it| it.is_passed() && it.key().as_ref() == Some(key))
                .count(),
            next_year: figures((0.0, YEAR)),
            later_years: figures(LATER_YEARS),
            months: months
                .map(|it| (it.month, Spread::from(&all.between(it.start, it.end))))
                .collect(),
        }
    }
}

/// For each future and each day that is judged, the removals in the `days` from then.
fn in_pipeline(futures: &Futures, (from, to): (f64, f64), days: f64) -> Vec<i64> {
    let starts =
        (0..DAYS_JUDGED).map(|it| from + (to - from) * f64::from(it) / f64::from(DAYS_JUDGED));
    starts
        .flat_map(|start| futures.each_between(start, start + days))
        .collect()
}
