//! A planner's choice of life model, which overrules the contest.

use crate::actions::Result;
use crate::actions::change::Change;
use crate::domain::ComponentId;
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::models::contest::Contender;
use crate::planning::life_model::pinnable;
use crate::store::sent_forms::FormBasis;
use crate::store::{Pool, life_models};

/// From today. With no model, the contest decides again.
pub async fn pin(
    pool: &Pool,
    actor: &Actor,
    id: ComponentId,
    model: Option<Contender>,
) -> Result<()> {
    if let Some(model) = model.filter(|&model| pinnable().all(|it| it != model)) {
        return Err(Problem::invalid("model", format!("plans cannot use the {model}")).into());
    }
    let mut change = Change::begin(pool, actor, None).await?;
    let name = change.alter_one(id).await?;
    change.rests_on(FormBasis::ModelPins(id)).await?;
    let key = model.map(Contender::key);
    if life_models::pin(change.db(), id, actor.today)
        .await?
        .as_deref()
        == key
    {
        return Ok(());
    }
    life_models::insert_pin(change.db(), id, actor.today, key).await?;
    let summary = match model {
        Some(model) => format!("Chose the {model} by hand for {name}"),
        None => format!("Went back to the automatic choice of life model for {name}"),
    };
    change.commit(&summary).await
}
