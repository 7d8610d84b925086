//! A value carried with its first and second derivatives.

use std::ops::{Add, AddAssign, Mul, Sub};

/// A function of two parameters `a` and `b` at one point, to second order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Jet {
    pub value: f64,
    pub da: f64,
    pub db: f64,
    pub daa: f64,
    pub dab: f64,
    pub dbb: f64,
}

impl Jet {
    /// f(z) at z = b·x − a, from f and its two derivatives there.
    pub fn of_score(x: f64, [value, slope, curvature]: [f64; 3]) -> Self {
        Self {
            value,
            da: -slope,
            db: slope * x,
            daa: curvature,
            dab: -curvature * x,
            dbb: curvature * x * x,
        }
    }

    /// g(self), by the chain rule from g and its two derivatives.
    pub fn then(self, [value, slope, curvature]: [f64; 3]) -> Self {
        Self {
            value,
            da: slope * self.da,
            db: slope * self.db,
            daa: slope * self.daa + curvature * self.da * self.da,
            dab: slope * self.dab + curvature * self.da * self.db,
            dbb: slope * self.dbb + curvature * self.db * self.db,
        }
    }

    /// The slope and curvature in b along a line on which a moves by `x` for each unit of b.
    pub fn along(&self, x: f64) -> (f64, f64) {
        (
            self.db + x * self.da,
            self.dbb + x * (2.0 * self.dab + x * self.daa),
        )
    }

    /// How far the best a moves for each unit of b.
    pub fn ridge(&self) -> f64 {
        -self.dab / self.daa
    }
}

impl Add for Jet {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            da: self.da + other.da,
            db: self.db + other.db,
            daa: self.daa + other.daa,
            dab: self.dab + other.dab,
            dbb: self.dbb + other.dbb,
        }
    }
}

impl AddAssign for Jet {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Jet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            da: self.da * factor,
            db: self.db * factor,
            daa: self.daa * factor,
            dab: self.dab * factor,
            dbb: self.dbb * factor,
        }
    }
}
