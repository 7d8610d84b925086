//! Times the contest and the fits that follow it. With the argument `choices`, counts instead how
//! often each model wins on lives whose true law is known, and how often the hazard network's
//! ranges hold the truth.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/neural/support.rs"]
mod support;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use onwing::models::contest::{Contest, Entrant, Fingerprint, FittedModel, Settings};
use onwing::models::life::{Curve, Weibull};
use onwing::models::neural::{Cohort, Covariates, Study};
use rand::Rng;
use support::{HUMPS, WEAR_OUT, Watch, cohort, seeded, simulate, spread};

fn main() {
    if std::env::args().any(|argument| argument == "choices") {
        for watch in [
            Watch::ToFailure,
            Watch::Censored,
            Watch::Truncated,
            Watch::Inspected,
        ] {
            count_choices("Weibull", &[WEAR_OUT], 60, watch, 50);
        }
        count_choices("Weibull", &[WEAR_OUT], 200, Watch::Censored, 50);
        for units in [100, 200, 300] {
            count_choices("three humps", &HUMPS, units, Watch::Censored, 20);
        }
        for units in [30, 200] {
            count_coverage(units, 200);
        }
    } else {
        time_everything(200);
        time_everything(100_000);
    }
}

fn count_choices(law: &str, populations: &[Weibull], units: usize, watch: Watch, runs: u64) {
    let mut wins = BTreeMap::<&str, u32>::new();
    for run in 0..runs {
        let lives = simulate(populations, units, watch, &mut seeded(1000 + run));
        let contest = Contest::of_all(&cohort(lives), Settings::default());
        *wins
            .entry(contest.expect("a Weibull fits").chosen.key())
            .or_default() += 1;
    }
    println!("{law}, {units} lives, {watch:?}: {wins:?}");
}

fn count_coverage(units: usize, runs: u64) {
    let fractions = [0.1, 0.5, 0.9];
    let mut held = [0; 3];
    for run in 0..runs {
        let lives = simulate(&[WEAR_OUT], units, Watch::Censored, &mut seeded(2000 + run));
        let settings = Settings {
            seed: run,
            ..Settings::default()
        };
        let Ok(model) = FittedModel::new(Entrant::Neural, &cohort(lives), settings) else {
            continue;
        };
        let draws = model.draws(&Covariates::default());
        for (held, fraction) in held.iter_mut().zip(fractions) {
            let [low, _, high] = spread(&draws, |curve| curve.quantile(fraction));
            *held += u32::from((low..high).contains(&WEAR_OUT.quantile(fraction)));
        }
    }
    println!("{units} lives: 90% ranges held the B10, B50 and B90 lives {held:?} times in {runs}");
}

/// Censored Weibull lives with all five covariates, so that every model takes part.
fn time_everything(units: usize) {
    let mut rng = seeded(1);
    let lives = simulate(&[WEAR_OUT], units, Watch::Censored, &mut rng);
    let mut details = || Covariates {
        position: Some(rng.gen_range(0..6).to_string()),
        aircraft: Some(rng.gen_range(0..20).to_string()),
        part: Some(rng.gen_range(0..3).to_string()),
        earlier_repairs: Some(rng.gen_range(0..4)),
        month: Some(rng.gen_range(1..=12)),
    };
    let rows = lives.into_iter().map(|life| (life, details()));
    let settings @ Settings {
        network,
        ranks,
        seed,
    } = Settings::default();

    println!("{units} lives");
    let cohort = time("cohort", || {
        Cohort::new(rows).expect("simulated lives are valid")
    });
    time("fingerprint", || Fingerprint::of(&cohort));
    time("contest", || Contest::of_all(&cohort, settings).is_ok());
    time("the papers' study", || {
        Study::new(cohort.lives(), network, ranks, seed).is_ok()
    });
    for entrant in Entrant::ALL {
        let fit = || FittedModel::new(entrant, &cohort, settings);
        if let Err(cause) = time(&format!("fit {}", entrant.key()), fit) {
            println!("    {cause}");
        }
    }
}

fn time<T>(task: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = black_box(work());
    println!("  {task:28}{:7.3} s", start.elapsed().as_secs_f64());
    result
}
