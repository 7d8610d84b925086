//! Draws of the parameters that carry a fit's uncertainty into forecasts.
//!
//! The slope's posterior is tabulated on a grid. Given the slope, the Weibull's rate η^−β is
//! gamma: exactly so without intervals, and matched at its peak with them.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::likelihood::{Likelihood, Line};
use super::{Family, PaperLine};
use crate::models::life::numeric::gamma::{self, GammaQuantiles};
use crate::models::life::numeric::{evenly, normal};
use crate::models::life::{Lives, Weibull};

/// The prior on the slope is lognormal, with 95% of its weight between 0.3 and 7.
const PRIOR_MEDIAN: f64 = 1.5;
const PRIOR_LOG_SD: f64 = 0.8;
const GRID: usize = 48;

/// `count` equally likely Weibulls, stratified in both parameters and in random order.
///
/// With no failures the shape is the prior's, and the rate is that of half a failure (Jeffreys).
/// The result is empty only when no unit is known to have survived for any time.
pub fn posterior_draws(lives: &Lives, count: usize, seed: u64) -> Vec<Weibull> {
    let draws = line_draws(Family::Weibull, lives, None, count, seed);
    draws.into_iter().map(PaperLine::weibull).collect()
}

/// Draws of the line in either family, with its slope given or not.
pub fn line_draws(
    family: Family,
    lives: &Lives,
    fixed_slope: Option<f64>,
    count: usize,
    seed: u64,
) -> Vec<PaperLine> {
    if lives.iter().all(|life| life.age() == life.entry) {
        return Vec::new();
    }
    let likelihood = Likelihood::new(family, lives);
    let slice_at = |ln_b| PosteriorAtSlope::new(&likelihood, lives, ln_b);
    let grid = match fixed_slope {
        Some(slope) => vec![slice_at(slope.ln()); 2],
        None => zoom(slice_at),
    };
    if grid.len() < 2 {
        return Vec::new();
    }
    let masses = cumulative_masses(&grid);
    // Without intervals, the Weibull's information is the same at every slope.
    let is_steady = family == Family::Weibull && !lives.has_intervals();
    let rates = is_steady.then(|| GammaQuantiles::new((lives.failures() as f64).max(0.5)));
    let draw = |(u, v): (f64, f64)| {
        let target = u * masses[masses.len() - 1];
        let cell = masses
            .partition_point(|&mass| mass <= target)
            .clamp(1, grid.len() - 1);
        let within = (target - masses[cell - 1]) / (masses[cell] - masses[cell - 1]);
        let between = |of: fn(&PosteriorAtSlope) -> f64| {
            of(&grid[cell - 1]) * (1.0 - within) + of(&grid[cell]) * within
        };
        let information = between(|slice| slice.information);
        let deviation = match (family, &rates) {
            (_, Some(rates)) => rates.ln_at(v) - information.ln(),
            (Family::Weibull, None) => gamma::ln_quantile(information, v) - information.ln(),
            (Family::Lognormal, None) => normal::quantile(v) / information.sqrt(),
        };
        let b = fixed_slope.unwrap_or(between(|slice| slice.line.b));
        let line = Line {
            a: between(|slice| slice.line.a) - deviation,
            b,
        };
        let scale = likelihood.age_of(line.x_at(0.0)).clamp(1e-300, 1e300);
        PaperLine {
            family,
            slope: b,
            scale,
        }
    };
    lattice(count, seed).into_iter().map(draw).collect()
}

/// The posterior at one slope.
#[derive(Clone, Copy)]
struct PosteriorAtSlope {
    line: Line,
    /// The curvature in the offset: for a Weibull without intervals, the number of failures.
    information: f64,
    ln_density: f64,
}

impl PosteriorAtSlope {
    fn new(likelihood: &Likelihood, lives: &Lives, ln_b: f64) -> Self {
        let b = ln_b.exp();
        let ln_prior = normal::ln_density((ln_b - PRIOR_MEDIAN.ln()) / PRIOR_LOG_SD);
        if lives.failures() == 0 {
            let information = 0.5;
            let a = (likelihood.total_hazard(Line { a: 0.0, b }).value / information).ln();
            return Self {
                line: Line { a, b },
                information,
                ln_density: ln_prior,
            };
        }
        let (line, jet) = likelihood.profile(b);
        let information = (-jet.daa).max(0.5);
        // Intervals cover as stated under a prior flat in ln η when every unit fails, and flat in
        // the offset when few do. The two differ by a factor of b, applied here in proportion.
        let failed = lives.failures() as f64 / lives.units() as f64;
        let ln_density = ln_prior + jet.value - information.ln() / 2.0 - failed * ln_b;
        Self {
            line,
            information,
            ln_density,
        }
    }
}

/// Narrows a grid of log slopes until the posterior fills at least half of it.
fn zoom(slice_at: impl Fn(f64) -> PosteriorAtSlope) -> Vec<PosteriorAtSlope> {
    let (mut from, mut to) = (-4.0, 7.0);
    loop {
        let usable =
            |slice: &PosteriorAtSlope| slice.ln_density.is_finite() && slice.line.a.is_finite();
        let grid: Vec<PosteriorAtSlope> = evenly(from, to, GRID)
            .map(&slice_at)
            .filter(usable)
            .collect();
        let floor = highest(&grid) - 10.0;
        let matters = |slice: &PosteriorAtSlope| slice.ln_density >= floor;
        let (Some(first), Some(last)) = (
            grid.iter().position(matters),
            grid.iter().rposition(matters),
        ) else {
            return grid;
        };
        let ends = [first.saturating_sub(1), (last + 1).min(grid.len() - 1)];
        let [lower, upper] = ends.map(|end| grid[end].line.b.ln());
        if upper - lower > (to - from) / 2.0 || upper - lower < 1e-9 {
            return grid;
        }
        (from, to) = (lower, upper);
    }
}

fn highest(grid: &[PosteriorAtSlope]) -> f64 {
    grid.iter()
        .map(|slice| slice.ln_density)
        .fold(f64::NEG_INFINITY, f64::max)
}

/// The posterior mass up to each slice, in proportion. Each cell takes the geometric mean of its
/// ends, which offsets the spread added by drawing evenly within it.
fn cumulative_masses(grid: &[PosteriorAtSlope]) -> Vec<f64> {
    let peak = highest(grid);
    let mut masses = vec![0.0];
    for (cell, ends) in grid.windows(2).enumerate() {
        masses.push(masses[cell] + (ends[0].ln_density.midpoint(ends[1].ln_density) - peak).exp());
    }
    masses
}

/// Points of the unit square, one in each row and column of a `count` by `count` board, spread
/// over it by the golden ratio.
fn lattice(count: usize, seed: u64) -> Vec<(f64, f64)> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let phase: f64 = rng.r#gen();
    let turn = |column: usize| (phase + column as f64 * std::f64::consts::GOLDEN_RATIO).fract();
    let mut columns: Vec<usize> = (0..count).collect();
    columns.sort_by(|&left, &right| turn(left).total_cmp(&turn(right)));
    let mut inside = |stratum: usize| (stratum as f64 + rng.gen_range(0.001..0.999)) / count as f64;
    let mut points: Vec<_> = columns
        .into_iter()
        .enumerate()
        .map(|(row, column)| (inside(column), inside(row)))
        .collect();
    points.shuffle(&mut rng);
    points
}
