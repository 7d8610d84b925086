//! Roots and peaks in one variable.

use std::ops::RangeInclusive;

/// The limit that a search reached without finding a root.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beyond {
    Lower,
    Upper,
}

impl Beyond {
    pub fn of(self, limits: &RangeInclusive<f64>) -> f64 {
        match self {
            Self::Lower => *limits.start(),
            Self::Upper => *limits.end(),
        }
    }
}

/// Where a falling function crosses zero. `f` gives its value and slope.
///
/// Newton's steps are taken while they converge. Otherwise the search strides outward until the
/// root is bracketed, then bisects, so it ends even with a useless slope. A value that is not a
/// number counts as negative: the functions solved here overflow on that side.
pub fn falling_root(
    mut f: impl FnMut(f64) -> (f64, f64),
    start: f64,
    limits: RangeInclusive<f64>,
) -> Result<f64, Beyond> {
    const TOLERANCE: f64 = 1e-11;
    let (lowest, highest) = limits.into_inner();
    let (mut below, mut above) = (f64::NEG_INFINITY, f64::INFINITY);
    let (mut x, mut stride, mut last_step) = (start.clamp(lowest, highest), 1.0, f64::INFINITY);
    loop {
        let (value, slope) = f(x);
        let direction = match value {
            0.0 => return Ok(x),
            0.0.. if x >= highest => return Err(Beyond::Upper),
            0.0.. => {
                below = x;
                1.0
            }
            _ if x <= lowest => return Err(Beyond::Lower),
            _ => {
                above = x;
                -1.0
            }
        };
        let newton = -value / slope;
        let converging = slope < 0.0
            && slope.is_finite()
            && newton.abs() <= (0.7 * last_step).min(stride)
            && (below..=above).contains(&(x + newton));
        let step = if converging {
            newton
        } else if (above - below).is_finite() {
            below.midpoint(above) - x
        } else {
            stride *= 2.0;
            direction * stride / 2.0
        };
        if step.abs() <= TOLERANCE * (1.0 + x.abs()) {
            return Ok(x + step);
        }
        last_step = step.abs();
        x = (x + step).clamp(lowest, highest);
    }
}

/// Where a function with one peak between `from` and `to` is highest, by golden section.
pub fn peak_between(f: impl Fn(f64) -> f64, mut from: f64, mut to: f64) -> f64 {
    let inward = |from: f64, to: f64| from + (to - from) / std::f64::consts::GOLDEN_RATIO;
    let mut best = inward(to, from);
    let mut height = f(best);
    for _ in 0..45 {
        let probe = inward(from, to);
        let probed = f(probe);
        if probed > height {
            (from, best, height) = (best, probe, probed);
        } else {
            (from, to) = (probe, from);
        }
    }
    best
}

/// `count` evenly spaced values, with both ends among them.
pub fn evenly(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |i| from + (to - from) * i as f64 / (count - 1) as f64)
}
