//! Which life model a group of units is planned with: the one pinned, or else the contest's winner.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::dated_lives::{DatedLives, FIRST_CONTEST};
use crate::domain::life::{ByDigest, StoredModels};
use crate::models::contest::{
    Contender, Contest, Fingerprint, ModelCurves, Settings, is_worth_holding, wins_ahead,
};
use crate::models::life::{Curve, Lives};
use crate::models::neural::{Cohort, Covariates, NoModel};

/// Raise it with any change to how models are chosen or fitted, so that stored results are not used.
const METHOD: u32 = 4;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModelChoice {
    pub model: Contender,
    pub why: ChoiceReason,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ChoiceReason {
    Pinned {
        on_few_removals: bool,
    },
    TooFewRemovals,
    /// In a first round, no other model did well enough for a contest.
    NoChallenger,
    /// `account` is the contest's own, as its result gives it.
    Contest {
        account: String,
        also_won_ahead: bool,
    },
    /// The contest's winner did not predict the later removals from the earlier ones.
    LostAhead(Contender),
    CannotFit(Contender, NoModel),
}

/// What is worth keeping of one life model. A result is found again only by the very lives that it was
/// learnt from, so it is just what learning afresh would give, on any day and in any database.
#[derive(Debug, Clone, Default)]
pub struct LearntModels {
    /// Those that had not been held before.
    pub contests: ByDigest,
    /// All that it uses, but for Weibulls.
    pub models: ByDigest,
    pub replaces_models: bool,
}

pub struct Chooser<'a> {
    stored: &'a StoredModels,
    learnt: LearntModels,
    holds_contests: bool,
}

impl ModelChoice {
    pub(super) fn is_won(&self) -> bool {
        self.model != Contender::WEIBULL && matches!(self.why, ChoiceReason::Contest { .. })
    }

    fn weibull(why: ChoiceReason) -> Self {
        Self {
            model: Contender::WEIBULL,
            why,
        }
    }
}

impl<'a> Chooser<'a> {
    pub fn new(stored: &'a StoredModels) -> Self {
        let learnt = LearntModels::default();
        Self {
            stored,
            learnt,
            holds_contests: true,
        }
    }

    pub fn with_no_contest(self) -> Self {
        Self {
            holds_contests: false,
            ..self
        }
    }

    /// The choice for these lives, and its draws unless it is the Weibull.
    pub fn choose<'r>(
        &mut self,
        lives: &Lives,
        dated: impl FnOnce() -> DatedLives<'r>,
    ) -> (ModelChoice, Option<Vec<Box<dyn Curve>>>) {
        let choice = match self.stored.pin.as_deref().and_then(|key| key.parse().ok()) {
            Some(model) => pinned(model, lives),
            None if self.holds_contests => self.winner(&dated()),
            None => ModelChoice::weibull(ChoiceReason::NoChallenger),
        };
        if choice.model == Contender::WEIBULL {
            return (choice, None);
        }
        match self.fit(choice.model, lives) {
            Ok(fitted) => (choice, Some(fitted.draws(&Covariates::default()))),
            Err(why) => (
                ModelChoice::weibull(ChoiceReason::CannotFit(choice.model, why)),
                None,
            ),
        }
    }

    pub fn finish(self) -> LearntModels {
        LearntModels {
            replaces_models: !self.learnt.models.keys().eq(self.stored.models.keys()),
            ..self.learnt
        }
    }

    fn winner(&mut self, dated: &DatedLives) -> ModelChoice {
        let cohort = dated.at_milestone();
        if cohort.lives().failures() < FIRST_CONTEST as u64 {
            return ModelChoice::weibull(ChoiceReason::TooFewRemovals);
        }
        let parts = dated.earlier_and_later();
        let earlier = parts.as_ref().map(|it| Fingerprint::of(&it.0).to_string());
        let (whole, earlier) = (Fingerprint::of(&cohort), earlier.unwrap_or_default());
        let digest = format!("{METHOD} {whole} {earlier}");
        find_stored(&self.stored.contests, &digest).unwrap_or_else(|| {
            let choice = hold_contest(&cohort, parts);
            self.learnt.contests.insert(digest, json!(choice));
            choice
        })
    }

    fn fit(&mut self, model: Contender, lives: &Lives) -> Result<ModelCurves, NoModel> {
        let cohort = Cohort::from(lives.clone());
        let digest = format!("{METHOD} {} {}", model.key(), Fingerprint::of(&cohort));
        let fitted = match find_stored(&self.stored.models, &digest) {
            Some(fitted) => fitted,
            None => ModelCurves::fit(model, &cohort, Settings::default())?,
        };
        self.learnt.models.insert(digest, json!(fitted));
        Ok(fitted)
    }
}

impl LearntModels {
    /// For a past day, whose fitted models are of no further use.
    pub fn contests_alone(self) -> Self {
        Self {
            contests: self.contests,
            ..Self::default()
        }
    }
}

fn find_stored<T: DeserializeOwned>(stored: &ByDigest, digest: &str) -> Option<T> {
    T::deserialize(stored.get(digest)?).ok()
}

fn pinned(model: Contender, lives: &Lives) -> ModelChoice {
    let on_few_removals = model != Contender::WEIBULL && lives.failures() < FIRST_CONTEST as u64;
    let why = ChoiceReason::Pinned { on_few_removals };
    ModelChoice { model, why }
}

/// On age alone. Groups that really differ are already apart, and what an aircraft or a month
/// adds beyond that is as likely to be a past campaign of removals.
fn hold_contest(cohort: &Cohort, parts: Option<(Cohort, Cohort)>) -> ModelChoice {
    let settings = Settings::default();
    let contest = is_worth_holding(cohort, settings).then(|| Contest::of_all(cohort, settings));
    let Some(Ok(contest)) = contest else {
        return ModelChoice::weibull(ChoiceReason::NoChallenger);
    };
    let (model, account) = (contest.chosen, contest.why().to_owned());
    let parts = parts.filter(|_| model != Contender::WEIBULL);
    let wins = parts.map(|(earlier, later)| wins_ahead(model, &earlier, &later, settings));
    if wins == Some(false) {
        return ModelChoice::weibull(ChoiceReason::LostAhead(model));
    }
    let why = ChoiceReason::Contest {
        account,
        also_won_ahead: wins.is_some(),
    };
    ModelChoice { model, why }
}

/// Plans tell units apart by their split into groups, so they have no use for covariates.
pub fn pinnable() -> impl Iterator<Item = Contender> {
    Contender::all().filter(|it| !it.uses_covariates())
}
