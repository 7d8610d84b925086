//! Quantiles of the gamma distribution with unit rate, as logarithms.

use statrs::function::gamma::{gamma_lr, ln_gamma};

use super::{falling_root, normal};

/// The table reaches this many standard deviations either way, in steps of a half.
const REACH: f64 = 5.0;
const STEP: f64 = 0.5;

pub fn ln_quantile(shape: f64, probability: f64) -> f64 {
    // Wilson and Hilferty: the cube root of a gamma variable is nearly normal.
    let cube_root =
        1.0 - 1.0 / (9.0 * shape) + normal::quantile(probability) / (9.0 * shape).sqrt();
    let approximate = shape.ln() + 3.0 * cube_root.max(0.05).ln();
    if shape > 200.0 {
        return approximate;
    }
    let ln_norm = ln_gamma(shape);
    // Near zero the chance is x^shape / Γ(shape + 1).
    let near_zero = (probability.ln() + ln_norm + shape.ln()) / shape;
    if near_zero < -25.0 {
        return near_zero;
    }
    let shortfall = |ln_x: f64| {
        let x = ln_x.exp();
        (
            probability - gamma_lr(shape, x),
            -(shape * ln_x - x - ln_norm).exp(),
        )
    };
    let start = approximate.max(near_zero);
    falling_root(shortfall, start, -200.0..=10.0).unwrap_or(start)
}

/// For many quantiles of one shape. Their logarithm is smooth in the normal score, so a few are
/// solved for, and cubics join them.
pub struct GammaQuantiles {
    shape: f64,
    /// The logarithm at each step, and its rise in one step. Empty where there is a formula.
    knots: Vec<(f64, f64)>,
}

impl GammaQuantiles {
    pub fn new(shape: f64) -> Self {
        let knot = |at: u32| {
            let score = f64::from(at) * STEP - REACH;
            let ln_x = ln_quantile(shape, normal::cdf(score));
            let ln_density = shape * ln_x - ln_x.exp() - ln_gamma(shape);
            (ln_x, STEP * (normal::ln_density(score) - ln_density).exp())
        };
        let steps = (0..=(2.0 * REACH / STEP) as u32).filter(|_| shape <= 200.0);
        Self {
            shape,
            knots: steps.map(knot).collect(),
        }
    }

    pub fn ln_at(&self, probability: f64) -> f64 {
        let place = (normal::quantile(probability) + REACH) / STEP;
        let at = place as usize;
        let Some(&[(from, leaving), (to, arriving)]) = self
            .knots
            .get(at..at.saturating_add(2))
            .filter(|_| place >= 0.0)
        else {
            return ln_quantile(self.shape, probability);
        };
        let (t, rise) = (place - at as f64, to - from);
        from + t * (rise + (1.0 - t) * ((1.0 - t) * (leaving - rise) - t * (arriving - rise)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_inverts_the_distribution_at_any_shape() {
        for shape in [0.1, 0.5, 1.0, 3.0, 40.0, 200.0] {
            let table = GammaQuantiles::new(shape);
            for probability in [1e-9, 0.00125, 0.07, 0.3, 0.5, 0.81, 0.99875, 1.0 - 1e-8] {
                let ln_x = table.ln_at(probability);
                let reached = match ln_x {
                    ..-25.0 => (shape * ln_x - ln_gamma(shape + 1.0)).exp(),
                    _ => gamma_lr(shape, ln_x.exp()),
                };
                let error = (reached - probability).abs() / probability.min(1.0 - probability);
                assert!(error < 5e-4, "{shape}, {probability}: {error}");
            }
        }
    }
}
