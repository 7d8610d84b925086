//! Scales, and where their ticks go.

use crate::domain::quantity::{grouped, with_commas};
use crate::wording::analysis::significant;
use crate::wording::chosen_percent;

pub struct Axis {
    pub(super) label: String,
    pub(super) ticks: Vec<AxisTick>,
    /// Its labels are long, so they are set at a slant.
    pub(super) is_slanted: bool,
    pub(super) has_grid: bool,
    kind: AxisKind,
    scale: fn(f64) -> f64,
    ends: [f64; 2],
}

enum AxisKind {
    Number,
    Share,
    /// The name of each place.
    Categories(Vec<String>),
}

pub(super) struct AxisTick {
    pub percent: f64,
    pub label: String,
    /// A second line, such as the year under a month.
    pub under: String,
    /// Left out where there is little room.
    pub is_minor: bool,
}

impl Axis {
    /// Takes in all of `values`, and ends on round numbers.
    pub fn linear(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::stepped(label, values, 0.0)
    }

    /// Takes in zero too, and has ticks at whole numbers only.
    pub fn counts(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::stepped(label, values.into_iter().chain([0.0]), 1.0)
    }

    /// From 0% to 100%.
    pub fn share(label: impl Into<String>) -> Self {
        let ticks = [0.0, 0.25, 0.5, 0.75, 1.0].map(|it| (it, format!("{}%", it * 100.0)));
        Self {
            kind: AxisKind::Share,
            ..Self::new(label, |it| it, [0.0, 1.0], ticks)
        }
    }

    pub fn logarithmic(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values.into_iter().filter(|&it| it > 0.0)).unwrap_or((1.0, 10.0));
        let (low, high) = (low / 1.15, high * 1.15);
        let decades = (high / low).log10();
        let steps: &[f64] = match decades {
            ..0.6 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..2.4 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let powers = (low.log10().floor() as i32..=high.log10() as i32)
            .step_by((decades / 6.0) as usize + 1);
        let values =
            powers.flat_map(|power| steps.iter().map(move |step| step * 10_f64.powi(power)));
        let ticks = values
            .filter(|it| (low..=high).contains(it))
            .map(|it| (it, short(it, it / 10.0)));
        Self::new(label, f64::ln, [low, high], ticks)
    }

    /// ln(−ln(1 − F)), on which a Weibull is a straight line against the logarithm of age.
    pub fn weibull(label: impl Into<String>, lowest: f64) -> Self {
        let shares = [0.0001, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.9, 0.99];
        let first = shares
            .iter()
            .rposition(|&share| share <= lowest.min(0.05))
            .unwrap_or(0);
        let ticks = shares[first..].iter().map(|&it| (it, chosen_percent(it)));
        let scale = |share: f64| (-(-share).ln_1p()).ln();
        Self {
            kind: AxisKind::Share,
            ..Self::new(label, scale, [shares[first], 0.999], ticks)
        }
    }

    /// The nth name is at n.
    pub fn categories(names: impl IntoIterator<Item = (String, String)>) -> Self {
        let (labels, unders): (Vec<_>, Vec<_>) = names.into_iter().unzip();
        let mut year = "";
        let names = Vec::from_iter(labels.iter().zip(&unders).map(
            |(label, under): (&String, &String)| {
                year = if under.is_empty() { year } else { under };
                format!("{label} {year}").trim().to_owned()
            },
        ));
        let ends = [-0.5, labels.len().max(1) as f64 - 0.5];
        let is_slanted = labels.iter().any(|label| label.chars().count() > 4);
        let every = if is_slanted {
            1
        } else {
            labels.len().div_ceil(7)
        };
        let ticks = labels
            .into_iter()
            .enumerate()
            .map(|(at, label)| (at as f64, label));
        let mut axis = Self::new("", |it| it, ends, ticks);
        for (index, (tick, under)) in axis.ticks.iter_mut().zip(unders).enumerate() {
            (tick.under, tick.is_minor) = (under, index % every != 0);
        }
        Self {
            is_slanted,
            has_grid: false,
            kind: AxisKind::Categories(names),
            ..axis
        }
    }

    pub(super) fn has_categories(&self) -> bool {
        matches!(self.kind, AxisKind::Categories(_))
    }

    /// A value, for someone who asks for it.
    pub(super) fn say(&self, value: f64) -> String {
        match &self.kind {
            AxisKind::Number if value.fract() == 0.0 => grouped(value, 0),
            AxisKind::Number => significant(value, 3),
            AxisKind::Share => significant(100.0 * value, 2) + "%",
            AxisKind::Categories(names) => names.get(value as usize).cloned().unwrap_or_default(),
        }
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        self.ends
    }

    /// Held to a few plots' length, so that an infinite bound still draws.
    pub(super) fn percent(&self, value: f64) -> f64 {
        let [low, high] = self.ends.map(self.scale);
        (100.0 * ((self.scale)(value) - low) / (high - low)).clamp(-2000.0, 2000.0)
    }

    fn stepped(
        label: impl Into<String>,
        values: impl IntoIterator<Item = f64>,
        least_step: f64,
    ) -> Self {
        let (low, high) = extent(values.into_iter()).unwrap_or((0.0, 1.0));
        let span = if high > low {
            high - low
        } else {
            high.abs().max(1.0)
        };
        let power = 10_f64.powf((span / 5.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|it| it * power)
            .into_iter()
            .find(|step| span / step <= 5.0);
        let step = step.unwrap_or(10.0 * power).max(least_step);
        let first = (low / step).floor();
        let steps = ((high / step).ceil() - first).clamp(1.0, 8.0);
        let values = (0..=steps as usize).map(|index| (first + index as f64) * step);
        let ends = [first * step, (first + steps) * step];
        Self::new(label, |it| it, ends, values.map(|it| (it, short(it, step))))
    }

    fn new(
        label: impl Into<String>,
        scale: fn(f64) -> f64,
        ends: [f64; 2],
        ticks: impl IntoIterator<Item = (f64, String)>,
    ) -> Self {
        let mut axis = Self {
            label: label.into(),
            ticks: Vec::new(),
            is_slanted: false,
            has_grid: true,
            kind: AxisKind::Number,
            scale,
            ends,
        };
        let tick = |(value, label)| AxisTick {
            percent: (axis.percent(value) * 100.0).round() / 100.0,
            label,
            under: String::new(),
            is_minor: false,
        };
        axis.ticks = ticks.into_iter().map(tick).collect();
        axis
    }
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let points = values
        .filter(|value| value.is_finite())
        .map(|value| (value, value));
    points.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A tick's value, with just the digits that tell it from one `step` away.
fn short(value: f64, step: f64) -> String {
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let needed = |&decimals: &usize| {
        let scaled = value * 10_f64.powi(decimals as i32);
        (scaled - scaled.round()).abs() < 1e-6
    };
    match value.abs() {
        0.0 => "0".into(),
        size if size >= 1e6 || decimals > 4 => {
            with_commas(format!("{value:.1e}").replace(".0e", "e"))
        }
        size if size >= 1e4 && step >= 1e3 => format!("{}k", grouped(value / 1e3, 0)),
        _ => grouped(value, (0..decimals).find(needed).unwrap_or(decimals)),
    }
}
