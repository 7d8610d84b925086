//! Keeping once what was on record under both names.

use std::collections::{BTreeSet, HashSet};

use crate::actions::Result;
use crate::actions::import::Twins;
use crate::domain::EventId;
use crate::domain::event::{Events, Place};
use crate::domain::words::counted;
use crate::store::{Connection, events, merging};

/// Voids each `moved` event that was there already, and says what that does.
pub async fn join(
    db: &mut Connection,
    places: &BTreeSet<Place>,
    moved: &HashSet<EventId>,
) -> Result<Vec<String>> {
    let (mut voided, mut doubtful) = (0, 0);
    for place in places {
        let mut own = events::of_component(db, place.component, &[place.aircraft]).await?;
        let arrivals = Events {
            installations: own
                .installations
                .extract_if(.., |it| moved.contains(&it.id))
                .collect(),
            removals: own
                .removals
                .extract_if(.., |it| moved.contains(&it.id))
                .collect(),
        };
        let twins = Twins::among(&own, &arrivals);
        for installation in &twins.altered.installations {
            events::update_installation(db, installation).await?;
        }
        for removal in &twins.altered.removals {
            events::update_removal(db, removal).await?;
        }
        for &(gone, stays) in &twins.pairs {
            events::void(db, gone).await?;
            merging::build_on_events(db, &[gone.id(), stays]).await?;
        }
        (voided, doubtful) = (voided + twins.pairs.len(), doubtful + twins.doubtful);
    }
    let effects = [
        (
            voided,
            format!(
                "what is on record under both names is kept once, which voids {}",
                counted(voided, "event")
            ),
        ),
        (
            doubtful,
            format!(
                "for {}, the other name has a similar event on the same day with different values. \
                 Both events are kept, so check them afterwards",
                counted(doubtful, "event")
            ),
        ),
    ];
    Ok(effects
        .into_iter()
        .filter(|it| it.0 > 0)
        .map(|it| it.1)
        .collect())
}
