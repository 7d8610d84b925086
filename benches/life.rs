//! Times the Weibull fit from raw, unsorted rows, and prints the seconds and β as JSON.
//!
//! `benches/life_peers.py` passes `fit FILE` or `bootstrap FILE`, to time the rows that it gives
//! to other libraries. With no arguments the rows are simulated.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use onwing::models::life::{
    BoundsMethod, Confidence, Curve, Life, Lives, Options, Weibull, WeibullFit, analyse,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Outcome<T> = Result<T, Box<dyn Error>>;
/// An age, and 1 for a failure or 0 for a suspension.
type Row = (f64, u8);

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match arguments.as_slice() {
        [task, file] if task == "fit" => report("fit", fit, &read(file)?),
        [task, file] if task == "bootstrap" => report("bootstrap", bootstrap, &read(file)?),
        _ => {
            for count in [30, 1000, 100_000] {
                report("fit", fit, &simulate(count))?;
            }
            report("bootstrap", bootstrap, &simulate(100))
        }
    }
}

fn fit(rows: &[Row]) -> Outcome<f64> {
    let fit = WeibullFit::maximum_likelihood(&lives(rows)?)?;
    let fisher = Confidence::Fisher(0.95);
    black_box((fit.beta_bounds(fisher), fit.eta_bounds(fisher)));
    Ok(fit.curve().beta)
}

fn bootstrap(rows: &[Row]) -> Outcome<f64> {
    let options = Options {
        bounds: BoundsMethod::Bootstrap,
        resamples: 1000,
        test_fit: false,
        plots: false,
        ..Options::default()
    };
    let analysis = black_box(analyse(&lives(rows)?.into(), &options)?);
    let bootstrapped = analysis.bounds_method == Some(BoundsMethod::Bootstrap);
    Ok(analysis
        .beta
        .filter(|_| bootstrapped)
        .ok_or("the bootstrap was not used")?)
}

fn lives(rows: &[Row]) -> Outcome<Lives> {
    let life = |&(age, event): &Row| {
        if event == 1 {
            Life::failed(age)
        } else {
            Life::suspended(age)
        }
    };
    Ok(Lives::new(rows.iter().map(life))?)
}

/// Reports the quickest of many batches. That is wall time, so never less than the CPU time.
fn report(name: &str, task: fn(&[Row]) -> Outcome<f64>, rows: &[Row]) -> Outcome<()> {
    let beta = task(rows)?;
    let batch = if name == "fit" {
        3000_usize.div_ceil(rows.len())
    } else {
        1
    };
    let (began, mut best) = (Instant::now(), Duration::MAX);
    while began.elapsed() < Duration::from_secs(1) {
        let start = Instant::now();
        for _ in 0..batch {
            black_box(task(black_box(rows))?);
        }
        best = best.min(start.elapsed());
    }
    let seconds = best.as_secs_f64() / batch as f64;
    println!(
        "{}",
        serde_json::json!({ "task": name, "lives": rows.len(), "seconds": seconds, "beta": beta })
    );
    Ok(())
}

fn read(file: &str) -> Outcome<Vec<Row>> {
    Ok(csv::Reader::from_path(file)?
        .deserialize()
        .collect::<Result<_, _>>()?)
}

fn simulate(count: usize) -> Vec<Row> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let row = |_| {
        let life = Weibull::new(2.0, 1000.0).quantile(rng.r#gen());
        let watch = rng.gen_range(0.0..2500.0);
        (life.min(watch), u8::from(life <= watch))
    };
    (0..count).map(row).collect()
}
