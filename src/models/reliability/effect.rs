//! Whether an action lowered a rate.
//!
//! The months that raised an alert were picked for being bad, so the next ones are mostly better even
//! if nothing is done. The test here asks how bad they were, given that they were bad enough to be picked.

use serde::{Deserialize, Serialize};
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

use super::{EventCount, UsualRate};

/// Of each one-sided test.
const BY_CHANCE: f64 = 0.025;
const FEWEST_PERIODS_AFTER: u32 = 3;

pub struct BeforeAndAfter {
    /// From before the alert.
    pub usual: Option<UsualRate>,
    /// The periods that raised it.
    pub alert: EventCount,
    /// The least count that would have raised it.
    pub fewest_to_alert: u64,
    /// Between the alert and the action.
    pub waiting: EventCount,
    pub after: EventCount,
    pub periods_after: u32,
    /// No more periods will be counted.
    pub is_final: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    TooEarly,
    Worked,
    /// The rate fell, but is still above the usual one.
    Helped,
    /// The rate is still above the usual one, and no fall can be shown.
    NotWorked,
    /// The rate fell, but no more than it often does after a bad spell.
    FallMayBeChance,
    NoClearChange,
}

impl BeforeAndAfter {
    pub fn effect(&self) -> Effect {
        if self.periods_after < FEWEST_PERIODS_AFTER {
            return Effect::TooEarly;
        }
        let after = self.thinned(self.after);
        let usual = self.usual.map(|it| self.thinned(it.total));
        let is_beyond_chance = |more, fewer| chance_of_lead(more, fewer) <= BY_CHANCE;
        let is_above = usual.is_some_and(|usual| is_beyond_chance(after, usual));
        let is_below = usual.is_some_and(|usual| is_beyond_chance(usual, after));
        let before = self.thinned(self.alert.plus(self.waiting));
        match (is_below || self.chance_of_fall() <= BY_CHANCE, is_above) {
            (true, false) => Effect::Worked,
            (true, true) => Effect::Helped,
            (false, true) => Effect::NotWorked,
            _ if is_beyond_chance(before, after) => Effect::FallMayBeChance,
            _ if self.is_final => Effect::NoClearChange,
            _ => Effect::TooEarly,
        }
    }

    /// With one rate throughout, the events fall on the three spells in proportion to their exposure.
    /// This is P(as many before the action | the alert's spell had enough to raise it).
    pub fn chance_of_fall(&self) -> f64 {
        let [alert, waiting, after] =
            [self.alert, self.waiting, self.after].map(|it| self.thinned(it));
        let (all, later) = (alert.plus(waiting).plus(after), waiting.plus(after));
        let Ok(in_alert) = Binomial::new(alert.exposure / all.exposure, all.events) else {
            return 1.0;
        };
        let fewest = (self.fewest_to_alert as f64 / self.dispersion()).round() as u64;
        let counts = fewest.min(alert.events)..=all.events;
        // Against the likeliest count, so that a far tail does not round to nothing.
        let top = counts
            .clone()
            .map(|it| in_alert.ln_pmf(it))
            .fold(f64::MIN, f64::max);
        let (mut picked, mut as_bad) = (0.0, 0.0);
        for count in counts {
            let weight = (in_alert.ln_pmf(count) - top).exp();
            let needed = (alert.events + waiting.events).saturating_sub(count);
            picked += weight;
            as_bad += weight
                * at_least(
                    needed,
                    all.events - count,
                    waiting.exposure / later.exposure,
                );
        }
        as_bad / picked
    }

    /// Events that come in bunches are worth only as many as there are bunches.
    fn thinned(&self, count: EventCount) -> EventCount {
        EventCount {
            events: (count.events as f64 / self.dispersion()).round() as u64,
            ..count
        }
    }

    fn dispersion(&self) -> f64 {
        self.usual.map_or(1.0, |it| it.dispersion)
    }
}

/// The chance that `one` would have as many of the two's events, if their rates were the same.
fn chance_of_lead(one: EventCount, other: EventCount) -> f64 {
    let both = one.plus(other);
    at_least(one.events, both.events, one.exposure / both.exposure)
}

fn at_least(wanted: u64, tries: u64, share: f64) -> f64 {
    match (wanted.checked_sub(1), Binomial::new(share, tries)) {
        (Some(fewer), Ok(count)) => count.sf(fewer),
        _ => 1.0,
    }
}

impl std::fmt::Display for Effect {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::TooEarly => "too early",
            Self::Worked => "worked",
            Self::Helped => "helped",
            Self::NotWorked => "not worked",
            Self::FallMayBeChance => "fall may be chance",
            Self::NoClearChange => "no clear change",
        })
    }
}
