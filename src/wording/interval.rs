//! What another interval would do, and how far the records bear that out.

use super::{InWords, limit};
use crate::domain::quantity::{Clock, grouped};
use crate::domain::words::counted;
use crate::planning::THIN_DATA;
use crate::planning::interval::{IntervalOutcome, IntervalReview, LikelyRange, YearFigures};
use crate::planning::life_model::Basis;

/// One figure of a review, under today's interval and then the tried one.
pub struct ComparedFigure {
    pub label: &'static str,
    /// Each with the range that goes under it.
    pub values: [(f64, String); 2],
    pub decimals: usize,
}

impl ComparedFigure {
    pub fn shown(&self, at: usize) -> String {
        grouped(self.values[at].0, self.decimals)
    }

    /// "+3.5", "−1,200".
    pub fn change(&self) -> String {
        match grouped(self.values[1].0 - self.values[0].0, self.decimals) {
            change
                if change.starts_with('−') || !change.contains(|it| ('1'..='9').contains(&it)) =>
            {
                change
            }
            change => format!("+{change}"),
        }
    }
}

/// Each period that a review covers, with its figures.
pub fn periods(review: &IntervalReview) -> [(&'static str, Vec<ComparedFigure>); 2] {
    let (today, tried) = (&review.today, &review.tried);
    [
        (
            "The next 12 months",
            compared([&today.next_year, &tried.next_year]),
        ),
        (
            "An average year, in the four years after that",
            compared([&today.later_years, &tried.later_years]),
        ),
    ]
}

fn compared(years: [&YearFigures; 2]) -> Vec<ComparedFigure> {
    let figure = |label, decimals, [one, other]: [LikelyRange; 2]| ComparedFigure {
        label,
        values: [one, other].map(|it| (it.mean, it.in_words())),
        decimals,
    };
    let spares = years.map(|it| {
        (
            it.spares as f64,
            format!("{} in repair or on order", it.in_pipeline.in_words()),
        )
    });
    let mut figures = vec![
        figure("Removals", 1, years.map(|it| it.removals)),
        figure("Failures in service", 1, years.map(|it| it.failures)),
        ComparedFigure {
            label: "Spares to hold",
            values: spares,
            decimals: 0,
        },
    ];
    figures.extend(
        years[0]
            .cost
            .zip(years[1].cost)
            .map(|(today, tried)| figure("Cost", 0, to_three_figures([today, tried]))),
    );
    figures
}

/// More would claim a precision that no forecast has. Ranges are rounded outward.
fn to_three_figures(costs: [LikelyRange; 2]) -> [LikelyRange; 2] {
    let least = costs[0].mean.min(costs[1].mean);
    let step = 10f64.powf(least.log10().floor() - 2.0).max(1.0);
    costs.map(|it| LikelyRange {
        mean: (it.mean / step).round() * step,
        low: (it.low / step).floor() * step,
        high: (it.high / step).ceil() * step,
    })
}

pub fn costs(review: &IntervalReview) -> Option<String> {
    let costs = review.costs?;
    let [failure, planned] = [costs.failure, costs.planned].map(|it| grouped(it, 0));
    Some(format!(
        "Each failure in service is assumed to cost {failure}, and every other removal {planned}."
    ))
}

impl InWords for LikelyRange {
    /// Its range: "3 to 9".
    fn in_words(&self) -> String {
        match [self.low.floor(), self.high.ceil()].map(|it| grouped(it, 0)) {
            [low, high] if low == high => low,
            [low, high] => format!("{low} to {high}"),
        }
    }
}

/// "1,500 h", or "no limit".
pub fn name(outcome: &IntervalOutcome, clock: Clock) -> String {
    outcome
        .interval
        .map_or("no limit".into(), |it| it.show(clock))
}

pub fn headline(review: &IntervalReview) -> String {
    let (today, tried, key) = (&review.today, &review.tried, &review.key);
    let with = tried.interval.map_or_else(
        || format!("no limit {}", limit::subject(key)),
        |it| limit::figure(key, it),
    );
    let [removals, were_removed, failures, failed] = [
        tried.next_year.removals,
        today.next_year.removals,
        tried.next_year.failures,
        today.next_year.failures,
    ]
    .map(|it| grouped(it.mean, usize::from(it.mean < 10.0)));
    format!(
        "With {with}, expect {removals} removals in the next 12 months, of which {failures} are failures in service. \
         With {} as today, expect {were_removed} removals, of which {failed} are failures in service.",
        today
            .interval
            .map_or("no such limit".into(), |it| it.show(key.clock))
    )
}

/// How far the tried interval lies beyond what any unit has shown, and whether that calls for care.
pub fn reach(review: &IntervalReview) -> (String, bool) {
    let (clock, evidence) = (review.key.clock, &review.evidence);
    let tried = name(&review.tried, clock);
    let Some(oldest) = evidence.oldest else {
        return (
            format!(
                "No unit's age {} is on record.",
                limit::subject(&review.key)
            ),
            true,
        );
    };
    let unproven = "No unit has run past that age, so failures at higher ages are estimated by extending the \
        life curve. A new kind of wear could begin, and the ranges do not allow for that.";
    match review.beyond_oldest() {
        Some(beyond) if beyond > 0.0 => {
            let (share, beyond, oldest) = (
                grouped(100.0 * beyond / oldest, 0),
                clock.show(beyond),
                clock.show(oldest),
            );
            (
                format!(
                    "{tried} is {beyond} ({share}%) more than the longest life on record, which is {oldest}. {unproven}"
                ),
                true,
            )
        }
        Some(_) => {
            let lives = counted(evidence.reached_by, "life");
            let within = format!(
                "{tried} is within the longest life on record, which is {}",
                clock.show(oldest)
            );
            (
                format!("{within}. The records show {lives} of at least {tried}."),
                (evidence.reached_by as u64) < THIN_DATA,
            )
        }
        None => (
            format!(
                "The longest life on record is {}. {unproven}",
                clock.show(oldest)
            ),
            true,
        ),
    }
}

/// Its reach, and then its cautions.
pub fn notes(review: &IntervalReview) -> Vec<String> {
    [vec![reach(review).0], cautions(review)].concat()
}

pub fn cautions(review: &IntervalReview) -> Vec<String> {
    let (evidence, over) = (&review.evidence, review.tried.units_over);
    let removals = counted(evidence.removals, "removal");
    let others = Vec::from_iter(
        review
            .other_limits
            .iter()
            .map(|it| limit::figure(&it.0, it.1)),
    );
    let cautions = [
        (!others.is_empty()).then(|| {
            format!("A unit still comes off at any other limit that it reaches first: {}.", others.join("; "))
        }),
        (over > 0).then(|| format!("This interval would put {} over the limit immediately.", counted(over, "fitted unit"))),
        match evidence.basis {
            _ if evidence.is_untraced => Some(
                "Too many removals name no position or serial, so the ages of the units are uncertain. Do not change an interval \
                 on these figures."
                    .into(),
            ),
            Basis::ConstantRate | Basis::Issues => Some(format!(
                "Wear cannot be measured from {removals}, not counting removals at a limit. Units are assumed to \
                 fail at the same rate at every age, so a longer interval may cause far more failures than shown."
            )),
            Basis::Life | Basis::Wear if evidence.removals < THIN_DATA => {
                Some(format!("The life curve is based on only {removals}, so the next few removals may change it."))
            }
            Basis::Life | Basis::Wear => None,
        },
        (review.expiring_units > 0).then(|| {
            let units = counted(review.expiring_units, "fitted unit");
            format!("The expiry dates of {units} still apply. A new interval does not change those dates.")
        }),
        review.policy.map(|(age, clock)| format!("The current replacement policy still replaces units at {}.", clock.show(age))),
        review.costs.is_none().then(|| "To compare costs, enter the cost of a planned change and the cost of a failure.".into()),
    ];
    cautions.into_iter().flatten().collect()
}
