//! Cross-validation: every life is scored by a fit that never saw it.

use rayon::prelude::*;

use super::brier::Outcomes;
use super::contender::BestFit;
use super::{Contender, Settings, Standing};
use crate::models::life::{Weibull, WeibullFit};
use crate::models::neural::{Covariates, Member, NoModel, Ranked, batches, pool};

const FOLDS: usize = 5;

/// The folds and the questions, which are the same for every entrant.
pub struct CrossValidation<'a> {
    units: &'a [Member<'a>],
    outcomes: Vec<Outcomes>,
    /// For each unit, its batch. One split among folds would give its own answer away.
    batches: Vec<usize>,
    ranked: Option<Ranked>,
    /// `None` if any fold leaves too little to fit a Weibull to.
    folds: Option<Vec<Fold<'a>>>,
    settings: Settings,
}

/// How one entrant did.
pub struct Performance {
    mape: Option<f64>,
    in_sample: Scores,
    pub held_out: Option<Scores>,
}

/// Each batch's mean score, and its share of all the units.
pub struct Scores {
    terms: Vec<f64>,
    shares: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct ScoreEstimate {
    pub mean: f64,
    pub standard_error: f64,
}

struct Fold<'a> {
    training: Vec<Member<'a>>,
    weibull: BestFit,
}

impl<'a> CrossValidation<'a> {
    /// The units come shuffled, failures first, so dealing them out gives each fold its share of
    /// failures. Dealing by age too would make each fold echo the rest, and flatter overfitting.
    pub fn new(
        units: &'a [Member<'a>],
        weibull: Weibull,
        settings: Settings,
    ) -> Result<Self, NoModel> {
        let lives = pool(units);
        WeibullFit::maximum_likelihood(&lives)?;
        let batches = batches(units);
        let fold = |held_out| {
            let others = (0..units.len()).filter(|&place| batches[place] % FOLDS != held_out);
            let training: Vec<Member> = others.map(|place| units[place]).collect();
            let weibull = Contender::WEIBULL.fit(&training, settings).ok()?;
            Some(Fold { training, weibull })
        };
        let enough = lives.failures() >= FOLDS as u64;
        Ok(Self {
            units,
            outcomes: Outcomes::of_each(units, weibull),
            ranked: Ranked::new(&lives, settings.ranks).ok(),
            folds: enough.then(|| (0..FOLDS).map(fold).collect()).flatten(),
            batches,
            settings,
        })
    }

    pub fn of(&self, entrant: Contender) -> Result<Performance, NoModel> {
        let whole = entrant.fit(self.units, self.settings)?;
        Ok(Performance {
            mape: self.mape(&whole).filter(|_| !entrant.uses_covariates()),
            in_sample: self.scores(|_| &whole),
            held_out: self.held_out(entrant),
        })
    }

    /// In a fold where the entrant cannot be fitted, the Weibull answers for it.
    pub fn held_out(&self, entrant: Contender) -> Option<Scores> {
        let folds = self.folds.as_ref()?;
        let fit = |fold: &Fold| entrant.fit(&fold.training, self.settings).ok();
        let fits: Vec<Option<BestFit>> = folds.par_iter().map(fit).collect();
        Some(self.scores(|fold| fits[fold].as_ref().unwrap_or(&folds[fold].weibull)))
    }

    fn scores<'f>(&self, fit_for_fold: impl Fn(usize) -> &'f BestFit) -> Scores {
        let total: f64 = self.units.iter().map(Member::weight).sum();
        let count = self.batches.iter().max().map_or(0, |last| last + 1);
        let (mut terms, mut shares) = (vec![0.0; count], vec![0.0; count]);
        for ((unit, outcomes), &batch) in self.units.iter().zip(&self.outcomes).zip(&self.batches) {
            let fit = fit_for_fold(batch % FOLDS);
            let score = fit.with_curve(unit.covariates, |curve| outcomes.score(curve));
            let share = unit.weight() / total;
            shares[batch] += share;
            terms[batch] += (score - terms[batch]) * share / shares[batch];
        }
        Scores { terms, shares }
    }

    fn mape(&self, fit: &BestFit) -> Option<f64> {
        if let BestFit::Lagged { mape, .. } = fit {
            return Some(*mape);
        }
        let ranked = self.ranked.as_ref()?;
        let ages = ranked.points().iter().map(|point| point.age);
        Some(fit.with_curve(&Covariates::default(), |curve| {
            ranked.mape(ages.map(|age| curve.probability_of_failure(age)))
        }))
    }
}

impl Performance {
    pub fn standing(&self, weibull: &Self) -> Standing {
        let in_sample = self.in_sample.estimate();
        let held_out = self.held_out.as_ref().map(Scores::estimate);
        let both = self.held_out.as_ref().zip(weibull.held_out.as_ref());
        let gain = both.map(|(own, weibull)| own.gain_over(weibull));
        Standing {
            in_sample_mape: self.mape,
            in_sample_score: in_sample.mean,
            in_sample_standard_error: in_sample.standard_error,
            held_out_score: held_out.map(|it| it.mean),
            held_out_standard_error: held_out.map(|it| it.standard_error),
            gain: gain.map(|it| it.mean),
            gain_standard_error: gain.map(|it| it.standard_error),
        }
    }
}

impl Scores {
    pub fn estimate(&self) -> ScoreEstimate {
        let weighted = || self.terms.iter().zip(&self.shares);
        let mean: f64 = weighted().map(|(term, share)| share * term).sum();
        let squares: f64 = weighted()
            .map(|(term, share)| (share * (term - mean)).powi(2))
            .sum();
        let count = self.terms.len() as f64;
        ScoreEstimate {
            mean,
            standard_error: (squares * count / (count - 1.0)).sqrt(),
        }
    }

    /// By how much these scores are lower, batch by batch.
    pub fn gain_over(&self, other: &Self) -> ScoreEstimate {
        let gains = other
            .terms
            .iter()
            .zip(&self.terms)
            .map(|(other, own)| other - own);
        let paired = Self {
            terms: gains.collect(),
            shares: self.shares.clone(),
        };
        paired.estimate()
    }
}
