//! Which life model a group of units is planned with: the one pinned, or else the contest's winner.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::course::{DatedLives, FIRST_CONTEST};
use crate::actions::Result;
use crate::domain::ComponentId;
use crate::models::contest::{
    Contest, Entrant, Fingerprint, FittedModel, Settings, is_worth_holding, wins_ahead,
};
use crate::models::life::{Curve, Lives};
use crate::models::neural::{Cohort, Covariates};
use crate::store::Connection;
use crate::store::life_models::{
    ByDigest, StoredModels, {self},
};

/// Raise it with any change to how models are chosen or fitted, so that kept results are not used.
const METHOD: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct ModelChoice {
    model: Entrant,
    /// A clause, with its full stop.
    why: String,
}

/// What is worth keeping of one law. A result is found again only by the very lives that it was
/// learnt from, so it is just what learning afresh would give, on any day and in any database.
#[derive(Debug, Clone, Default)]
pub struct LearntModels {
    /// Those that had not been held before.
    contests: ByDigest,
    /// All that the law uses, but for Weibulls.
    models: ByDigest,
    replaces_models: bool,
}

pub struct Chooser<'a> {
    kept: &'a StoredModels,
    learnt: LearntModels,
}

impl ModelChoice {
    fn weibull(why: impl Into<String>) -> Self {
        Self {
            model: Entrant::Weibull,
            why: why.into(),
        }
    }

    /// "the Weibull: why."
    pub fn in_words(&self) -> String {
        format!("the {}: {}", self.model, self.why)
    }
}

impl<'a> Chooser<'a> {
    pub fn new(kept: &'a StoredModels) -> Self {
        let learnt = LearntModels::default();
        Self { kept, learnt }
    }

    /// The choice for these lives, and its draws unless it is the Weibull.
    pub fn choose(
        &mut self,
        lives: &Lives,
        course: &DatedLives,
    ) -> (ModelChoice, Option<Vec<Box<dyn Curve>>>) {
        let choice = match self.kept.pin.as_deref().and_then(|key| key.parse().ok()) {
            Some(model) => pinned(model, lives),
            None => self.winner(course),
        };
        if choice.model == Entrant::Weibull {
            return (choice, None);
        }
        match self.fit(choice.model, lives) {
            Ok(fitted) => (choice, Some(fitted.draws(&Covariates::default()))),
            Err(why) => {
                let why = format!(
                    "the {} was wanted, but cannot be fitted ({why}).",
                    choice.model
                );
                (ModelChoice::weibull(why), None)
            }
        }
    }

    pub fn finish(self) -> LearntModels {
        LearntModels {
            replaces_models: !self.learnt.models.keys().eq(self.kept.models.keys()),
            ..self.learnt
        }
    }

    fn winner(&mut self, course: &DatedLives) -> ModelChoice {
        let cohort = course.at_milestone();
        if cohort.lives().failures() < FIRST_CONTEST as u64 {
            return ModelChoice::weibull(format!(
                "trusting another model takes {FIRST_CONTEST} removals."
            ));
        }
        let parts = course.earlier_and_later();
        let earlier = parts.as_ref().map(|it| Fingerprint::of(&it.0).to_string());
        let digest = format!(
            "{METHOD} {} {}",
            Fingerprint::of(&cohort),
            earlier.unwrap_or_default()
        );
        recall(&self.kept.contests, &digest).unwrap_or_else(|| {
            let choice = hold_contest(&cohort, parts);
            self.learnt.contests.insert(digest, json!(choice));
            choice
        })
    }

    fn fit(&mut self, model: Entrant, lives: &Lives) -> anyhow::Result<FittedModel> {
        let cohort = Cohort::from(lives.clone());
        let digest = format!("{METHOD} {} {}", model.key(), Fingerprint::of(&cohort));
        let fitted = match recall(&self.kept.models, &digest) {
            Some(fitted) => fitted,
            None => FittedModel::new(model, &cohort, Settings::default())?,
        };
        self.learnt.models.insert(digest, json!(fitted));
        Ok(fitted)
    }
}

impl LearntModels {
    /// For a law of a past day, whose models are of no further use.
    pub fn contests_alone(self) -> Self {
        Self {
            contests: self.contests,
            ..Self::default()
        }
    }

    pub async fn save(&self, db: &mut Connection, component: ComponentId) -> Result<()> {
        if !self.contests.is_empty() {
            life_models::add_contests(db, component, &self.contests).await?;
        }
        if self.replaces_models {
            life_models::replace_models(db, component, &self.models).await?;
        }
        Ok(())
    }
}

fn recall<T: DeserializeOwned>(kept: &ByDigest, digest: &str) -> Option<T> {
    T::deserialize(kept.get(digest)?).ok()
}

fn pinned(model: Entrant, lives: &Lives) -> ModelChoice {
    let is_thin = model != Entrant::Weibull && lives.failures() < FIRST_CONTEST as u64;
    let caution = match is_thin {
        true => ", though on so few removals its ranges may run narrow",
        false => "",
    };
    let why = format!("a planner pinned it{caution}.");
    ModelChoice { model, why }
}

/// On age alone. Groups that really differ are already apart, and what an aircraft or a month
/// adds beyond that is as likely to be a past campaign of removals.
fn hold_contest(cohort: &Cohort, parts: Option<(Cohort, Cohort)>) -> ModelChoice {
    let settings = Settings::default();
    let contest = is_worth_holding(cohort, settings).then(|| Contest::run(cohort, settings));
    let Some(Ok(contest)) = contest else {
        return ModelChoice::weibull(
            "neither the hazard network nor the lognormal predicted unseen lives clearly better.",
        );
    };
    let (model, why) = (contest.chosen, contest.why().to_owned());
    match parts.filter(|_| model != Entrant::Weibull) {
        None => ModelChoice { model, why },
        Some((earlier, later)) if wins_ahead(model, &earlier, &later, settings) => ModelChoice {
            model,
            why: why + " It also predicted the later removals better from the earlier ones.",
        },
        Some(_) => ModelChoice::weibull(format!(
            "the {model} did better on unseen lives, but not at predicting the later removals \
             from the earlier ones."
        )),
    }
}
