//! Alert levels: worked out from the months before, or as someone has stated them.

use serde::{Deserialize, Serialize};

use super::months_before;
use super::tallies::{MonthlyTallies, unscheduled};
use crate::domain::Date;
use crate::domain::quantity::Clock;
use crate::domain::reliability::{LevelEntry, RateSubject};
use crate::models::reliability::{UsualRate, alert_level};

/// The usual rate is that of this many months, before the three that are judged.
const USUAL_MONTHS: u32 = 24;
/// A report needs its own month and this many before it.
pub const EARLIER_MONTHS: u32 = USUAL_MONTHS + 2;
/// A rate is getting worse if these last months are this unlikely beside those before them.
pub(super) const RECENT_MONTHS: u32 = 6;
const RISE_BY_CHANCE: f64 = 0.025;

/// The months that a rate is judged over.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RateWindow {
    Month,
    ThreeMonths,
}

/// For each 1,000 of exposure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AlertLevel {
    pub month: Option<f64>,
    pub three_months: Option<f64>,
    pub source: LevelSource,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LevelSource {
    GammaPoisson,
    /// The mean of the 12 months before, plus this many standard deviations.
    Sigmas(f64),
    Stated {
        until: Option<Date>,
        reason: String,
    },
}

impl RateWindow {
    pub const ALL: [Self; 2] = [Self::Month, Self::ThreeMonths];

    pub fn months(self) -> u32 {
        match self {
            Self::Month => 1,
            Self::ThreeMonths => 3,
        }
    }

    /// The most chance that a steady rate is over its level. Three months find a lasting rise best, so
    /// they get most of the 3% that the two share.
    fn false_alarm_rate(self) -> f64 {
        match self {
            Self::Month => 0.005,
            Self::ThreeMonths => 0.025,
        }
    }
}

impl LevelSource {
    /// What the entries say of one line in one month. `sigmas` overrules any method that they name.
    pub(super) fn of(
        entries: &[LevelEntry],
        line: (&RateSubject, Clock),
        month: Date,
        sigmas: Option<f64>,
    ) -> (Self, [Option<f64>; 2]) {
        let (subject, clock) = line;
        let latest = |applies: &dyn Fn(&LevelEntry) -> bool| {
            let in_force = entries
                .iter()
                .filter(|it| it.holds_in(month) && applies(it));
            in_force.max_by_key(|it| (it.from, it.subject.aircraft_type.is_some()))
        };
        let own = latest(&|it| it.subject.names(subject) && it.clock.is_none_or(|it| it == clock));
        let general = latest(&|it| it.subject.is_general() && it.subject.holds_on_type_of(subject));
        if let Some(it) = own.filter(|it| it.states_a_level()) {
            let (until, reason) = (it.until, it.reason.clone());
            return (
                Self::Stated { until, reason },
                [it.level, it.level_3_months],
            );
        }
        let sigmas = sigmas.or([own, general].into_iter().find_map(|it| it?.sigmas));
        (sigmas.map_or(Self::GammaPoisson, Self::Sigmas), [None; 2])
    }
}

impl AlertLevel {
    /// `exposure` gives the flying that each window's level is for.
    pub(super) fn new(
        (source, stated): (LevelSource, [Option<f64>; 2]),
        tallies: &MonthlyTallies,
        month: Date,
        exposure: impl Fn(RateWindow) -> f64,
    ) -> Self {
        let [month, three_months] = match source {
            LevelSource::Stated { .. } => stated,
            LevelSource::Sigmas(sigmas) => {
                let earlier = tallies
                    .span(months_before(month, 1), 12)
                    .filter_map(|it| it.rate());
                [alert_level(&Vec::from_iter(earlier), sigmas), None]
            }
            LevelSource::GammaPoisson => {
                let usual = usual_rate(tallies, month);
                RateWindow::ALL.map(|it| between_counts(usual?, exposure(it), it))
            }
        };
        Self {
            month,
            three_months,
            source,
        }
    }

    pub fn of(&self, window: RateWindow) -> Option<f64> {
        match window {
            RateWindow::Month => self.month,
            RateWindow::ThreeMonths => self.three_months,
        }
    }

    pub(super) fn is_passed(
        &self,
        tallies: &MonthlyTallies,
        month: Date,
        window: RateWindow,
    ) -> bool {
        let both = tallies.rate(month, window.months()).zip(self.of(window));
        both.is_some_and(|(rate, level)| rate > level * (1.0 + 1e-9))
    }
}

/// Halfway from the last count that is usual to the first that is not, so that no rate lies on the
/// level. One removal is never too many.
fn between_counts(usual: UsualRate, exposure: f64, window: RateWindow) -> Option<f64> {
    let limit = || usual.limit(exposure, window.false_alarm_rate()).max(1);
    (exposure > 0.0).then(|| 1000.0 * (limit() as f64 + 0.5) / exposure)
}

pub(super) fn usual_rate(tallies: &MonthlyTallies, month: Date) -> Option<UsualRate> {
    UsualRate::new(
        tallies
            .span(months_before(month, 3), USUAL_MONTHS)
            .map(unscheduled),
    )
}

/// The rate of the months before the recent ones, if those are clearly above it and the last three still are.
pub(super) fn risen_from(tallies: &MonthlyTallies, month: Date) -> Option<f64> {
    let earlier = tallies.span(
        months_before(month, RECENT_MONTHS),
        EARLIER_MONTHS + 1 - RECENT_MONTHS,
    );
    let (earlier, recent) = (
        UsualRate::new(earlier.map(unscheduled))?,
        tallies.flown(month, RECENT_MONTHS),
    );
    let has_risen =
        recent.unscheduled > 2 && earlier.chance_of(unscheduled(recent)) <= RISE_BY_CHANCE;
    Some(1000.0 * earlier.rate()).filter(|&rate| has_risen && tallies.rate(month, 3) > Some(rate))
}
