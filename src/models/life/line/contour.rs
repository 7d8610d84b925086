//! The joint confidence region of β and η.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{Line, LineFit};
use crate::models::life::numeric::{evenly, falling_root};

const POINTS: usize = 73;
/// How far to look from the peak, in standard errors.
const REACH: f64 = 30.0;

/// The edge of all (β, η) that a likelihood-ratio test would accept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contour {
    pub confidence: f64,
    /// (β, η) in order around the region, ending where they began.
    pub points: Vec<(f64, f64)>,
    /// False if the data leave the region open somewhere; the points then skip that part.
    pub closed: bool,
}

impl Contour {
    pub(in crate::models::life) fn around(fit: &LineFit, confidence: f64) -> Self {
        // Chi-squared with two degrees of freedom is exponential.
        let critical = (-2.0 * (-confidence).ln_1p()).sqrt();
        // In its log slope and its height at the pivot, the line's region is nearly a circle.
        let pivot = fit.peak.ridge();
        let height_error = (-fit.peak.daa).sqrt().recip();
        let ln_slope_error = fit.slope_variance().sqrt() / fit.line.b;
        let edge = |angle: f64| {
            let (lift, tilt) = (height_error * angle.cos(), ln_slope_error * angle.sin());
            let line_at = |radius: f64| {
                let b = fit.line.b * (radius * tilt).exp();
                Line {
                    a: b * pivot - fit.line.score(pivot) - radius * lift,
                    b,
                }
            };
            let margin = |radius| {
                let line = line_at(radius);
                let jet = fit.likelihood.at(line);
                let root = (2.0 * (fit.peak.value - jet.value)).abs().sqrt();
                let slope = jet.along(pivot).0 * line.b * tilt - jet.da * lift;
                (critical - root, slope / root)
            };
            let line = line_at(falling_root(margin, critical, 0.0..=REACH).ok()?);
            let eta = fit.likelihood.age_of(line.x_at(0.0));
            eta.is_normal().then_some((line.b, eta))
        };
        let points: Vec<_> = evenly(0.0, TAU, POINTS).filter_map(edge).collect();
        Self {
            confidence,
            closed: points.len() == POINTS,
            points,
        }
    }
}
