//! Simulated fleets, on which the forecast can be set against that of the true law.

use chrono::{Days, NaiveDate};
use onwing::models::demand::{Counts, Pmf};
use onwing::simulate::{Random, SimulatedComponent, SimulatedUnit};
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;

use crate::fleets::{self, file, fly, lasting};
use crate::support::Site;

const AS_OF: NaiveDate = NaiveDate::from_ymd_opt(2023, 12, 31).unwrap();
const AIRCRAFT: usize = 10;
const POSITIONS: usize = 4;
const HOURS_A_DAY: f64 = 8.0;
const HORIZON_DAYS: usize = 91;
/// The mean life of a unit that dies young.
const EARLY_LIFE: f64 = 60.0;

#[derive(Clone, Copy)]
struct Kind {
    name: &'static str,
    beta: f64,
    eta: f64,
    limit: Option<f64>,
    early_share: f64,
    days: usize,
    pinned_model: Option<&'static str>,
}

const STEADY: Kind = Kind {
    name: "steady wear",
    beta: 3.0,
    eta: 1500.0,
    limit: None,
    early_share: 0.0,
    days: 1460,
    pinned_model: None,
};

#[rustfmt::skip]
const KINDS: [Kind; 5] = [
    STEADY,
    Kind { name: "young fleet", eta: 6000.0, days: 500, ..STEADY },
    Kind { name: "random failures", beta: 1.0, eta: 3000.0, ..STEADY },
    Kind { name: "hard limit", beta: 2.2, eta: 5200.0, limit: Some(2500.0), ..STEADY },
    Kind { name: "early failures", early_share: 0.15, ..STEADY },
];

#[test]
#[ignore = "takes minutes without optimisation; it prints the figures in docs/planning.md"]
fn five_kinds_of_fleet_are_forecast_nearly_as_well_as_by_their_true_laws() {
    assert_near_the_true_laws(KINDS, [20; 5]);
}

/// The same fleets and bars, with only their first component types. The young fleet keeps them all,
/// since its score varies most and its few removals cost little.
#[test]
fn a_sample_of_each_kind_of_fleet_is_forecast_nearly_as_well_as_by_its_true_law() {
    let mut kinds = KINDS;
    // Unpinned, its mixtures would cost several times as much as all the rest.
    kinds[4].pinned_model = Some("weibull");
    assert_near_the_true_laws(kinds, [3, 20, 3, 3, 3]);
}

fn assert_near_the_true_laws(kinds: [Kind; 5], components: [usize; 5]) {
    let scores = Vec::from_iter(
        (1..)
            .zip(kinds)
            .zip(components)
            .map(|((seed, kind), count)| {
                let (ratio, held) = kind.score(count, seed);
                println!(
                    "{}: CRPS {ratio:.2} times the true law's, and 95% stock held {held:.3}",
                    kind.name
                );
                assert!(ratio < 1.3 || kind.days < STEADY.days, "{}", kind.name);
                (ratio, held)
            }),
    );
    // The bar is for the kinds together: some ten failures cannot pin a young fleet's law so closely.
    assert!(scores.iter().map(|it| it.0).sum::<f64>() / (KINDS.len() as f64) < 1.3);
    assert!(scores.iter().all(|it| it.1 >= 0.93));
}

#[test]
fn a_fleet_with_hard_limits_is_forecast_nearly_as_well_as_by_its_true_law() {
    let (ratio, held) = KINDS[3].score(3, 1);
    assert!(ratio < 1.3 && held >= 0.93, "{ratio}, {held}");
}

impl Kind {
    /// The expected CRPS over the true law's, and the chance that 95% stock holds.
    fn score(self, components: usize, seed: u64) -> (f64, f64) {
        let mut random = Random::seed_from_u64(seed);
        let (site, ages) = self.simulate(components, &mut random);
        if let Some(model) = self.pinned_model {
            // A pin made on a page would be dated today, after the day of the forecast.
            let pin = format!(
                "insert into model_pins (component_id, date, model, change_id)
                 select id, '2000-01-01', '{model}', (select max(id) from changes) from components"
            );
            site.sql(&pin).unwrap();
        }
        let flags = [
            "forecast",
            "--as-of",
            &AS_OF.to_string(),
            "--horizon",
            &format!("{HORIZON_DAYS}d"),
        ];
        let mut forecasts = site.json(&flags);
        let (mut ours, mut best, mut held) = (0.0, 0.0, 0.0);
        for (component, ages) in ages.iter().enumerate() {
            let pmf = forecasts["components"][format!("C{component}")]["pmf"].take();
            let pmf = Pmf(serde_json::from_value(pmf).unwrap());
            let truth =
                Counts::new((0..1000).map(|_| self.future(ages, &mut random)).collect()).pmf();
            for (actual, chance) in truth.0.iter().enumerate() {
                ours += chance * pmf.crps(actual);
                best += chance * truth.crps(actual);
            }
            held += truth.below(pmf.quantile(0.95) + 1);
        }
        (ours / best, held / components as f64)
    }

    fn component(self, name: &str) -> SimulatedComponent {
        SimulatedComponent {
            hard_limit: self.limit,
            ..fleets::plain(name)
        }
    }

    /// The site, and the ages of each component's fitted units.
    fn simulate(self, components: usize, random: &mut Random) -> (Site, Vec<Vec<f64>>) {
        let start = AS_OF - Days::new(self.days as u64);
        let flown = self.days as f64 * HOURS_A_DAY;
        let fleet = fleets::steady("A", 0..AIRCRAFT, start, self.days, HOURS_A_DAY);
        let names = Vec::from_iter((0..components).map(|it| format!("C{it}")));
        let components = Vec::from_iter(names.iter().map(|it| self.component(it)));
        let (mut events, mut ages) = (Vec::new(), Vec::new());
        for component in &components {
            let own = fly(component, &fleet, POSITIONS, random, |_, _, random| {
                lasting(self.life(0.0, random).max(0.1))
            });
            let fitted = own.iter().filter(|it| fleets::days(it)[1] > self.days);
            ages.push(Vec::from_iter(fitted.map(|it| flown - it.hours)));
            events.extend(own);
        }
        let limit = self.limit.map(|it| it.to_string()).unwrap_or_default();
        let types = names.iter().map(|it| format!("{it},hours,{limit}"));
        let usage = fleet
            .iter()
            .map(|it| format!("{},{AS_OF},{flown}", it.registration));
        let site = Site::with(&[
            &file("component,clock,hard_limit", types),
            &file("aircraft,date,hours", usage),
            &fleets::installations("aircraft,component,position,installed_on,hours", &events),
            &fleets::removals("aircraft,component,position,date,hours,type", &events),
        ]);
        (site, ages)
    }

    /// The removals within the horizon, from positions whose units are of these ages.
    fn future(self, ages: &[f64], random: &mut Random) -> i64 {
        let fleet = fleets::steady("A", 0..1, AS_OF, HORIZON_DAYS, HOURS_A_DAY);
        let component = self.component("");
        let events = fly(
            &component,
            &fleet,
            ages.len(),
            random,
            |position, day, random| {
                let age = if day == 0 { ages[position - 1] } else { 0.0 };
                SimulatedUnit {
                    age,
                    ..lasting(self.life(age, random))
                }
            },
        );
        (events.len() - ages.len()) as i64
    }

    /// The age at which a unit that has reached `age` would fail.
    fn life(self, age: f64, random: &mut Random) -> f64 {
        let hazard = (age / self.eta).powf(self.beta);
        let early = self.early_share * (-age / EARLY_LIFE).exp();
        let more: f64 = random.sample(Exp1);
        match random.gen_bool(early / (early + (1.0 - self.early_share) * (-hazard).exp())) {
            true => age + EARLY_LIFE * more,
            false => self.eta * (hazard + more).powf(self.beta.recip()),
        }
    }
}
