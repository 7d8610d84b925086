//! Whether a position still holds the unit that the form showed in it.

use super::receipt::Receipt;
use crate::actions::Result;
use crate::domain::event::EventRef;
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::store::{self, Connection};
use crate::wording;

/// A phone with no signal does not know its earlier entry's id, so it gives that entry's key.
const AFTER_ENTRY: &str = "after ";

/// A token that changes whenever the unit in a position does.
pub fn occupancy(fitted: Option<&Fitment>) -> String {
    let start = fitted.and_then(Fitment::start_event);
    start.map_or("empty".into(), |event| event.id().to_string())
}

pub(super) async fn check(
    db: &mut Connection,
    receipt: &Receipt<'_>,
    seen: &str,
    fitted: Option<&Fitment>,
) -> Result<()> {
    let mut expected = vec![seen.to_owned()];
    if let Some(key) = seen.strip_prefix(AFTER_ENTRY) {
        let why = "an earlier entry for this position from this device was not recorded. Check what \
            is fitted, and save again";
        let earlier = receipt.event_of(db, key).await?;
        let earlier = earlier.ok_or_else(|| Problem::conflict("position", why))?;
        let far_half = store::events::other_half(db, earlier)
            .await?
            .map(EventRef::id);
        expected.extend(
            far_half
                .into_iter()
                .chain([earlier])
                .map(|id| id.to_string()),
        );
    }
    match expected.contains(&occupancy(fitted)) {
        true => Ok(()),
        false => Err(overtaken(db, fitted).await?.into()),
    }
}

/// Says who changed a position while the form was open.
async fn overtaken(db: &mut Connection, fitted: Option<&Fitment>) -> Result<Problem> {
    let mut what = "It is now empty".to_owned();
    if let Some(fitment) = fitted
        && let Some(event) = fitment.start_event()
    {
        let history = store::audit::history(db, event.into()).await?;
        let who = history.first().map_or("Someone", |change| &change.actor);
        what = format!(
            "{who} logged {} as fitted there on {}",
            fitment.unit_name(),
            wording::day(fitment.certain_days().0)
        );
    }
    let message = format!(
        "changed while this form was open, so your entry was not saved. {what}. \
         If your entry is a later change, check it and save again"
    );
    Ok(Problem::conflict("position", message))
}
