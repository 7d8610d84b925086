//! Simulated fleets, on which the forecast can be set against that of the true law.

use std::fmt::Write;

use chrono::{Days, NaiveDate};
use onwing::models::demand::{Counts, Pmf};
use rand::{Rng, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::support::Site;

const AS_OF: NaiveDate = NaiveDate::from_ymd_opt(2023, 12, 31).unwrap();
const AIRCRAFT: usize = 10;
const POSITIONS: usize = 4;
const HOURS_A_DAY: f64 = 8.0;
const HORIZON_DAYS: f64 = 91.0;
/// The mean life of a unit that dies young.
const EARLY_LIFE: f64 = 60.0;

#[derive(Clone, Copy)]
struct Kind {
    name: &'static str,
    beta: f64,
    eta: f64,
    limit: Option<f64>,
    early_share: f64,
    days: u64,
}

const STEADY: Kind = Kind {
    name: "steady wear",
    beta: 3.0,
    eta: 1500.0,
    limit: None,
    early_share: 0.0,
    days: 1460,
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
    let scores = Vec::from_iter((1..).zip(KINDS).map(|(seed, kind)| {
        let (ratio, held) = kind.score(20, seed);
        println!(
            "{}: CRPS {ratio:.2} times the true law's, and 95% stock held {held:.3}",
            kind.name
        );
        (ratio, held)
    }));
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

    /// The site, and the ages of each component's fitted units.
    fn simulate(self, components: usize, random: &mut Random) -> (Site, Vec<Vec<f64>>) {
        let (start, flown) = (AS_OF - Days::new(self.days), self.days as f64 * HOURS_A_DAY);
        let limit = self.limit.map(|it| it.to_string()).unwrap_or_default();
        let mut types = String::from("component,clock,hard_limit\n");
        let mut fitted = String::from("aircraft,component,position,installed_on,hours\n");
        let mut removals = String::from("aircraft,component,position,date,hours,type\n");
        let mut ages = vec![Vec::new(); components];
        for (component, ages) in ages.iter_mut().enumerate() {
            writeln!(types, "C{component},hours,{limit}").unwrap();
            for slot in 0..AIRCRAFT * POSITIONS {
                let place = format!(
                    "A{},C{component},{}",
                    slot / POSITIONS,
                    slot % POSITIONS + 1
                );
                writeln!(fitted, "{place},{start},0").unwrap();
                let (mut hours, mut life) = (0.0, self.life(0.0, random));
                while hours + life <= flown {
                    hours += life;
                    let date = start + Days::new((hours / HOURS_A_DAY).ceil() as u64);
                    let kind = if Some(life) == self.limit {
                        "scheduled"
                    } else {
                        "unscheduled"
                    };
                    writeln!(removals, "{place},{date},{hours:.2},{kind}").unwrap();
                    life = self.life(0.0, random).max(0.1);
                }
                ages.push(flown - hours);
            }
        }
        let readings = (0..AIRCRAFT).map(|at| format!("A{at},{AS_OF},{flown}\n"));
        let usage = format!("aircraft,date,hours\n{}", String::from_iter(readings));
        (Site::with(&[&types, &usage, &fitted, &removals]), ages)
    }

    fn future(self, ages: &[f64], random: &mut Random) -> i64 {
        let mut removals = 0;
        for &age in ages {
            let mut hours = self.life(age, random) - age;
            while hours <= HORIZON_DAYS * HOURS_A_DAY {
                removals += 1;
                hours += self.life(0.0, random);
            }
        }
        removals
    }

    /// The whole life of a unit that has reached `age`.
    fn life(self, age: f64, random: &mut Random) -> f64 {
        let hazard = (age / self.eta).powf(self.beta);
        let early = self.early_share * (-age / EARLY_LIFE).exp();
        let more: f64 = random.sample(Exp1);
        let life =
            match random.gen_bool(early / (early + (1.0 - self.early_share) * (-hazard).exp())) {
                true => age + EARLY_LIFE * more,
                false => self.eta * (hazard + more).powf(self.beta.recip()),
            };
        self.limit.map_or(life, |limit| life.min(limit))
    }
}
