//! The rounds before and after a contest on which plans will rest.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::brier::Outcomes;
use super::trial::CrossValidation;
use super::verdict::LEAST_GAIN;
use super::{Contender, Entrant, MOST_FAILURES, Settings};
use crate::models::life::WeibullFit;
use crate::models::neural::{Cohort, Member};

/// They are quick to fit, and between them bend to any shape that the other entrants can take.
const SCOUTS: [Entrant; 2] = [Entrant::Neural, Entrant::Lognormal];

/// A heat, at a small part of a contest's cost: does either scout gain one standard error on
/// unseen lives? A winner will need over two.
pub fn is_worth_holding(cohort: &Cohort, settings: Settings) -> bool {
    let heat = || {
        let weibull = WeibullFit::maximum_likelihood(cohort.lives()).ok()?.curve();
        let units = sample(cohort, settings);
        let trial = CrossValidation::new(&units, weibull, settings).ok()?;
        let to_beat = trial.held_out(Contender::WEIBULL)?;
        let least = LEAST_GAIN * to_beat.estimate().mean;
        let scores = SCOUTS
            .into_iter()
            .filter_map(|scout| trial.held_out(scout.into()));
        let mut gains = scores.map(|it| it.gain_over(&to_beat));
        gains.find(|gain| gain.mean > gain.standard_error.max(least))
    };
    heat().is_some()
}

/// Whether, having learnt only from `earlier`, it predicts `later` better than the Weibull does.
///
/// The contest's folds ignore the calendar, so a campaign of removals that will not recur can win
/// there. It cannot win here.
pub fn wins_ahead(
    entrant: impl Into<Contender>,
    earlier: &Cohort,
    later: &Cohort,
    settings: Settings,
) -> bool {
    let [learnt, tested] = [earlier, later].map(|cohort| sample(cohort, settings));
    let (Ok(weibull), Ok(challenger), true) = (
        WeibullFit::maximum_likelihood(earlier.lives()),
        entrant.into().fit(&learnt, settings),
        tested.iter().any(Member::has_failed),
    ) else {
        return false;
    };
    let outcomes = Outcomes::of_each(&tested, weibull.curve());
    let gain = |(unit, outcomes): (&Member, &Outcomes)| {
        let own = challenger.with_curve(unit.covariates, |it| outcomes.score(it));
        unit.weight() * (outcomes.score(&weibull.curve()) - own)
    };
    tested.iter().zip(&outcomes).map(gain).sum::<f64>() > 0.0
}

pub(super) fn sample(cohort: &Cohort, settings: Settings) -> Vec<Member<'_>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(settings.seed);
    cohort.sample(MOST_FAILURES, &mut rng)
}
