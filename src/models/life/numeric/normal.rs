//! The standard normal distribution, accurate in its far tails.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::{erfc, erfc_inv};

pub fn cdf(z: f64) -> f64 {
    erfc(-z / SQRT_2) / 2.0
}

pub fn quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// The number of standard errors either side that hold this much confidence.
pub fn two_sided(confidence: f64) -> f64 {
    quantile(confidence.midpoint(1.0))
}

pub fn ln_density(z: f64) -> f64 {
    -(z * z + TAU.ln()) / 2.0
}

/// The cumulative hazard −ln(1 − Φ(z)), the hazard, and the hazard's slope.
pub fn hazards(z: f64) -> [f64; 3] {
    if z > 5.0 {
        // Laplace's continued fraction gives hazard − z, with no underflow or cancellation.
        let excess = (1..=32)
            .rev()
            .fold(0.0, |tail, k| f64::from(k) / (z + tail));
        let hazard = z + excess;
        return [hazard.ln() - ln_density(z), hazard, hazard * excess];
    }
    let tail = cdf(-z.abs());
    let cumulative = if z < 0.0 {
        -(-tail).ln_1p()
    } else {
        -tail.ln()
    };
    let hazard = (ln_density(z) + cumulative).exp();
    [cumulative, hazard, hazard * (hazard - z)]
}
