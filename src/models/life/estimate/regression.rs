//! Rank regression: a least-squares line through the failures on probability paper.

use serde::{Deserialize, Serialize};

use super::threshold::{NoThreshold, best_closeness, t0_at};
use crate::models::life::line::{Family, PaperLine};
use crate::models::life::{Lives, NoFit, Ranks, plotting_positions};

/// The working of a regression, as the papers tabulate it. The line is y = intercept + slope·x,
/// whichever way it was regressed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Worksheet {
    pub rows: Vec<WorksheetRow>,
    pub slope: f64,
    pub intercept: f64,
    /// The squared correlation of x and y. A single age has none.
    pub r_squared: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WorksheetRow {
    pub age: f64,
    pub rank: f64,
    pub probability: f64,
    /// ln(age − t0).
    pub x: f64,
    /// ln(−ln(1 − probability)) for the Weibull; the normal score for the lognormal.
    pub y: f64,
}

/// The direction in which the misses are measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Residuals {
    InY,
    InX,
}

/// Ranked failures, ready to have lines drawn through them.
pub struct Regression {
    family: Family,
    rows: Vec<WorksheetRow>,
}

/// Means, and sums of squares and products about them.
struct Moments {
    mean_x: f64,
    mean_y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Regression {
    pub fn new(family: Family, lives: &Lives, ranks: Ranks) -> Result<Self, NoFit> {
        if lives.has_intervals() || lives.first_entry() > 0.0 {
            return Err(NoFit::Unrankable);
        }
        if lives.failures() == 0 {
            return Err(NoFit::NoFailures);
        }
        let rows = plotting_positions(lives, ranks)
            .into_iter()
            .map(|position| WorksheetRow {
                age: position.age,
                rank: position.rank,
                probability: position.probability,
                x: position.age.ln(),
                y: family.score(position.probability),
            });
        Ok(Self {
            family,
            rows: rows.collect(),
        })
    }

    /// The t0, from zero up to the first failure, that gives the straightest line.
    pub fn straightest_t0(&self) -> Result<f64, NoThreshold> {
        let first_failure = self.rows[0].age;
        let straightness = |closeness| {
            self.r_squared(t0_at(closeness, first_failure))
                .unwrap_or(0.0)
        };
        best_closeness(straightness).map(|closeness| t0_at(closeness, first_failure))
    }

    pub fn r_squared(&self, t0: f64) -> Option<f64> {
        let Moments { xx, xy, yy, .. } = self.moments(t0);
        self.has_spread().then(|| (xy * xy / (xx * yy)).min(1.0))
    }

    pub fn line(
        &self,
        residuals: Residuals,
        slope: Option<f64>,
        t0: f64,
    ) -> Result<PaperLine, NoFit> {
        let Moments {
            mean_x,
            mean_y,
            xx,
            xy,
            yy,
        } = self.moments(t0);
        let slope = match (slope, residuals) {
            (Some(slope), _) => slope,
            _ if !self.has_spread() => return Err(NoFit::TooFewRanks),
            (None, Residuals::InY) => xy / xx,
            (None, Residuals::InX) => yy / xy,
        };
        let scale = (mean_x - mean_y / slope).exp();
        let line = PaperLine {
            family: self.family,
            slope,
            scale,
        };
        (slope.is_normal() && scale.is_normal())
            .then_some(line)
            .ok_or(NoFit::OutOfRange)
    }

    pub fn worksheet(&self, line: PaperLine, t0: f64) -> Worksheet {
        Worksheet {
            rows: self.rows_from(t0).collect(),
            slope: line.slope,
            intercept: -line.slope * line.scale.ln(),
            r_squared: self.r_squared(t0),
        }
    }

    fn has_spread(&self) -> bool {
        self.rows[0].age < self.rows[self.rows.len() - 1].age
    }

    fn rows_from(&self, t0: f64) -> impl Iterator<Item = WorksheetRow> {
        self.rows.iter().map(move |&row| WorksheetRow {
            x: (row.age - t0).ln(),
            ..row
        })
    }

    /// In one pass, by Welford's updates.
    fn moments(&self, t0: f64) -> Moments {
        let mut sums = Moments {
            mean_x: 0.0,
            mean_y: 0.0,
            xx: 0.0,
            xy: 0.0,
            yy: 0.0,
        };
        for (WorksheetRow { x, y, .. }, count) in self.rows_from(t0).zip(1..) {
            let (dx, dy) = (x - sums.mean_x, y - sums.mean_y);
            sums.mean_x += dx / f64::from(count);
            sums.mean_y += dy / f64::from(count);
            sums.xx += dx * (x - sums.mean_x);
            sums.xy += dx * (y - sums.mean_y);
            sums.yy += dy * (y - sums.mean_y);
        }
        sums
    }
}
