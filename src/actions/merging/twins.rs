//! Events that were entered twice, once under each of two names that are now one.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::Hash;

use crate::actions::Result;
use crate::domain::EventId;
use crate::domain::event::{EventRef, Events, Place, Recorded, Removal};
use crate::store::{Connection, events};

/// Voids each `moved` event that equals one which was there already, and returns how many.
pub async fn void(
    db: &mut Connection,
    places: &BTreeSet<Place>,
    moved: &HashSet<EventId>,
) -> Result<usize> {
    let mut count = 0;
    for place in places {
        let stored = events::of_component(db, place.component, &[place.aircraft]).await?;
        for event in among(&stored, moved) {
            events::void(db, event).await?;
            count += 1;
        }
    }
    Ok(count)
}

/// An installation counts together with the removal that its row gave.
fn among(events: &Events, moved: &HashSet<EventId>) -> Vec<EventRef> {
    let ending = |it: &Recorded<Removal>| {
        Some((
            it.ends?,
            Removal {
                ends: None,
                ..it.facts.clone()
            },
        ))
    };
    let endings: HashMap<_, _> = events.removals.iter().filter_map(ending).collect();
    let installations = events
        .installations
        .iter()
        .map(|it| (it.id, (&it.facts, endings.get(&it.id))));
    let removals = events.removals.iter().filter(|it| it.ends.is_none());
    let installations = repeated(installations, moved)
        .into_iter()
        .map(EventRef::Installation);
    let removals = repeated(removals.map(|it| (it.id, &it.facts)), moved);
    installations
        .chain(removals.into_iter().map(EventRef::Removal))
        .collect()
}

/// Equal events are matched by count, as an import matches them.
fn repeated<T: Eq + Hash>(
    events: impl Iterator<Item = (EventId, T)>,
    moved: &HashSet<EventId>,
) -> Vec<EventId> {
    let (arrivals, own): (Vec<_>, Vec<_>) = events.partition(|(id, _)| moved.contains(id));
    let mut unmatched = HashMap::<T, usize>::new();
    for (_, facts) in own {
        *unmatched.entry(facts).or_default() += 1;
    }
    let has_twin = |(id, facts): (EventId, T)| {
        let left = unmatched.get_mut(&facts)?;
        *left = left.checked_sub(1)?;
        Some(id)
    };
    arrivals.into_iter().filter_map(has_twin).collect()
}
