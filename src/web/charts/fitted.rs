//! The plots of an analysis.

use super::{Axis, Chart, Points, STYLES};
use crate::models::life::{
    Analysis, Contour, Curve, CurvePoint, Lives, Plots, Ranks, Recurrence, Weibull,
    plotting_positions,
};
use crate::wording::analysis::confidence;

/// More dots or steps than this add weight to a page, and nothing to see.
const MOST_MARKS: usize = 300;
/// Weibull paper has no place for a chance of 0 or 1.
const NEARLY_NEVER: f64 = 1e-12;
/// Where a smaller share fails, an axis from 0% to 100% would flatten the curve.
const FEW_FAILED: f64 = 0.4;

/// An analysis with what its plots need besides.
pub struct Plotter<'a> {
    pub analysis: &'a Analysis,
    pub plots: &'a Plots,
    /// The label of an axis of age.
    pub age: &'a str,
    /// An age to mark, with its name.
    pub mark: Option<(&'a str, f64)>,
}

impl Plotter<'_> {
    pub fn probability_paper(&self) -> Chart {
        let positions = self.plots.positions.iter();
        let points = thinned(positions.map(|it| (it.age, it.probability)));
        let lowest = points.first().map_or(0.01, |point| point.1);
        let on_paper = |chance: f64| chance.clamp(NEARLY_NEVER, 1.0 - NEARLY_NEVER);
        // The curve starts well before the first failure, which would squeeze the dots.
        let is_shown = |it: &&CurvePoint| it.probability_of_failure >= lowest / 2.0;
        let ages = self.plots.curve.iter().filter(is_shown).map(|it| it.age);
        let ages = ages
            .chain(points.iter().map(|point| point.0))
            .chain(self.marked_age());
        let chart = Chart::new(
            "The failures and the fitted curve on Weibull probability paper",
            Axis::logarithmic(self.age, ages),
            Axis::weibull("Probability of failure", lowest),
        );
        self.with_chance(chart, |reliability| on_paper(1.0 - reliability))
            .dots("Failures", STYLES[0], points)
    }

    /// The other plots, each with its title.
    pub fn others(&self) -> Vec<(&'static str, Chart)> {
        let reliability = self.against_records("Share surviving", |it| it);
        let failure = self.against_records("Share failed", |it| 1.0 - it);
        let density = self.rate("Failures per unit fitted, per unit of age", |it| it.density);
        let hazard = self.rate("Failures per survivor, per unit of age", |it| it.hazard);
        let mut charts = vec![
            ("Reliability", reliability),
            ("Probability of failure", failure),
            ("Density", density),
            ("Hazard", hazard),
        ];
        let weibull = self.analysis.distribution.as_weibull();
        if let Some((contour, curve)) = self.plots.contour.clone().zip(weibull) {
            let name = format!("{} region", confidence(contour.confidence));
            let chart = contours(&[(&name, curve, contour)]);
            charts.push(("Shape and characteristic life", chart));
        }
        charts
    }

    fn against_records(&self, label: &str, share: fn(f64) -> f64) -> Chart {
        let estimate = &self.plots.kaplan_meier;
        let unseen = self.analysis.distribution.reliability(estimate.from_age);
        let least = self.least_reliability(unseen);
        let (axis, unit) = if 1.0 - least < FEW_FAILED {
            let ends = [least, 1.0].map(|it| 100.0 * share(it));
            (Axis::linear(format!("{label} (%)"), ends), 100.0)
        } else {
            (Axis::share(label), 1.0)
        };
        let share = |reliability| unit * share(reliability);
        let observed = estimate.steps.iter();
        let observed = thinned(observed.map(|it| (it.age, share(unseen * it.reliability))));
        let steps = staircase((estimate.from_age, share(unseen)), observed);
        let description = format!("{label} by age, as fitted and by Kaplan-Meier");
        let chart = Chart::new(description, self.linear_ages(), axis);
        self.with_chance(chart, share)
            .line("Kaplan-Meier", STYLES[1], steps)
    }

    /// The lowest that the curve or the Kaplan-Meier steps reach. Bounds may run off the plot.
    fn least_reliability(&self, unseen: f64) -> f64 {
        let fitted = self.plots.curve.iter().map(|it| it.reliability);
        let steps = self.plots.kaplan_meier.steps.iter();
        let observed = steps.map(|it| unseen * it.reliability);
        fitted.chain(observed).fold(1.0, f64::min)
    }

    /// Adds the curve, its bounds and the mark. `shown` turns a reliability into what is plotted.
    fn with_chance(&self, mut chart: Chart, shown: impl Fn(f64) -> f64) -> Chart {
        let bounds = |it: &CurvePoint| {
            let bounds = it.reliability_bounds?;
            Some((it.age, shown(bounds.lower), shown(bounds.upper)))
        };
        let band: Vec<_> = self.plots.curve.iter().filter_map(bounds).collect();
        if !band.is_empty() {
            let label = format!("{} bounds", confidence(self.analysis.confidence));
            chart = chart.band(&label, STYLES[0], &band);
        }
        let curve = self.plots.curve.iter();
        let fit = curve.map(|it| (it.age, shown(it.reliability)));
        chart = chart.line("Fit", STYLES[0], fit);
        chart.upright(self.mark.map_or("", |it| it.0), self.marked_age())
    }

    fn rate(&self, label: &str, rate: fn(&CurvePoint) -> f64) -> Chart {
        let curve = &self.plots.curve;
        // A rate that is infinite at age 0 would flatten all the rest.
        let early = curve.last().map_or(0.0, |last| last.age / 50.0);
        let rates = curve.iter().filter(|it| it.age >= early).map(rate);
        let y = Axis::linear(label, rates.chain([0.0]));
        let points = curve.iter().map(|it| (it.age, rate(it)));
        Chart::new(label, self.linear_ages(), y).line("", STYLES[0], points)
    }

    fn linear_ages(&self) -> Axis {
        let ages = self.plots.curve.iter().map(|it| it.age);
        Axis::linear(self.age, ages.chain([0.0]).chain(self.marked_age()))
    }

    /// A mark far beyond the curve is left off.
    fn marked_age(&self) -> Option<f64> {
        let (age, last) = (self.mark?.1, self.plots.curve.last()?.age);
        (age <= 2.0 * last).then_some(age)
    }
}

/// Joint confidence regions, each with its best estimate. There are styles for the first six.
pub fn contours(regions: &[(&str, Weibull, Contour)]) -> Chart {
    let points = || regions.iter().flat_map(|(.., contour)| &contour.points);
    let mut chart = Chart::new(
        "Joint confidence regions of the shape and the characteristic life",
        Axis::logarithmic("Characteristic life η", points().map(|point| point.1)),
        Axis::linear("Shape β", points().map(|point| point.0)),
    );
    for ((name, curve, contour), style) in regions.iter().zip(STYLES) {
        let name = if contour.closed {
            name.to_string()
        } else {
            format!("{name} (unbounded)")
        };
        let edge = contour.points.iter().map(|&(beta, eta)| (eta, beta));
        chart = chart
            .line(&name, style, edge)
            .dots("", style, [(curve.eta, curve.beta)]);
    }
    chart
}

/// Up to six groups' failures and lines on one sheet of Weibull paper.
pub fn overlaid_paper(groups: &[(&str, Weibull, &Lives)], age: &str) -> Chart {
    let dots = groups.iter().map(|(.., lives)| {
        let positions = plotting_positions(lives, Ranks::Benard).into_iter();
        thinned(positions.map(|it| (it.age, it.probability)))
    });
    let dots: Vec<_> = dots.collect();
    let lowest = dots.iter().flatten().map(|it| it.1).fold(1.0, f64::min);
    let mut chart = Chart::new(
        "Each group's failures and fitted line on Weibull probability paper",
        Axis::logarithmic(age, dots.iter().flatten().map(|point| point.0)),
        Axis::weibull("Probability of failure", lowest),
    );
    for (((name, curve, _), dots), style) in groups.iter().zip(dots).zip(STYLES) {
        let line = [1e-4, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999].map(|it| (curve.quantile(it), it));
        chart = chart.line(name, style, line).dots("", style, dots);
    }
    chart
}

pub fn mean_cumulative(recurrence: &Recurrence, age: &str) -> Chart {
    let points = thinned(recurrence.mean_cumulative.iter());
    let band = points
        .iter()
        .filter_map(|it| Some((it.age, it.bounds?.lower, it.bounds?.upper)));
    let band: Vec<_> = band.collect();
    let means = points.iter().map(|it| it.mean);
    let heights = means.chain(band.iter().map(|it| it.2));
    let steps = staircase((0.0, 0.0), points.iter().map(|it| (it.age, it.mean)));
    let oldest = steps[steps.len() - 1].0;
    let chart = Chart::new(
        "The mean number of failures on a unit by each age",
        Axis::linear(age, [0.0, oldest]),
        Axis::linear("Mean failures so far", heights.chain([0.0])),
    );
    let chart =
        chart
            .band("Bounds", STYLES[0], &band)
            .line("Mean cumulative function", STYLES[0], steps);
    let Some(law) = recurrence.crow_amsaa else {
        return chart;
    };
    let ages = (0..=40).map(|step| oldest * f64::from(step) / 40.0);
    let expected = ages.map(|age| (age, law.expected_failures(age)));
    chart.line("Crow-AMSAA", STYLES[1], expected)
}

/// The corners of a line that stays level up to each point.
fn staircase(start: (f64, f64), points: impl Points) -> Vec<(f64, f64)> {
    let mut corners = vec![start];
    for (x, y) in points {
        corners.extend([(x, corners[corners.len() - 1].1), (x, y)]);
    }
    corners
}

/// Every item of a few. Of many, the ends and an even share of the middle.
fn thinned<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let count = items.len();
    let every = count.div_ceil(MOST_MARKS).max(1);
    let is_kept = |index: usize| index.is_multiple_of(every) || index < 20 || index + 20 >= count;
    let kept = items.enumerate().filter(|(index, _)| is_kept(*index));
    kept.map(|(_, item)| item).collect()
}
