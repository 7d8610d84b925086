//! Correcting the record. The old values stay in the audit trail, with who, when and why.

use crate::actions::Result;
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::fitments::rebuild_fitments;
use crate::domain::account::Actor;
use crate::domain::event::{EventRef, Installation, Named, Place, Recorded, Removal, ShopReport};
use crate::domain::fields::Problem;
use crate::domain::{Date, EventId};
use crate::store::events::{self, StoredEvent};
use crate::store::{self, Pool};

pub async fn correct_removal(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    entry: Named<Removal>,
    reason: &str,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let mut catalogue = Catalogue::default();
    let summary = corrected("removal", &entry, entry.facts.date);
    let mut new = catalogue.place(change.db(), entry).await?;
    let old = standing(events::removal(change.db(), id).await?)?;
    change.alter(&[old.component_id, new.component_id]).await?;

    let db = change.db();
    (new.id, new.facts.ends) = (id, old.ends);
    catalogue
        .resolve_position(db, new.place(), &mut new.facts.position)
        .await?;
    catalogue
        .resolve_category(db, new.component_id, &mut new.facts.category)
        .await?;
    if old.ends.is_some() && new.place() != old.place() {
        let message = "this removal came with its installation; correct that one instead";
        return Err(Problem::conflict("aircraft", message).into());
    }
    events::update_removal(db, &new).await?;
    store::causes::forget_suggestions(db, &[id]).await?;
    let mut places = vec![old.place(), new.place()];
    // Both halves of a swap happened on one day.
    for mut companion in events::companions(db, id).await? {
        if companion.date == old.date {
            companion.facts.date = new.date;
            events::update_removal(db, &companion).await?;
            places.push(companion.place());
        }
    }
    finish(change, catalogue, places, EventRef::Removal(id), &summary).await
}

pub async fn correct_installation(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    entry: Named<Installation>,
    reason: &str,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let mut catalogue = Catalogue::default();
    let summary = corrected("installation", &entry, entry.facts.date);
    let mut new = catalogue.place(change.db(), entry).await?;
    let old = standing(events::installation(change.db(), id).await?)?;
    change.alter(&[old.component_id, new.component_id]).await?;

    let db = change.db();
    new.id = id;
    catalogue
        .resolve_position(db, new.place(), &mut new.facts.position)
        .await?;
    events::update_installation(db, &new).await?;
    // The removal that came in the same row names the same unit and place.
    let stored = events::of_component(db, old.component_id, &[old.aircraft_id]).await?;
    if let Some(mut removal) = stored.removals.into_iter().find(|it| it.ends == Some(id)) {
        (removal.aircraft_id, removal.component_id) = (new.aircraft_id, new.component_id);
        (removal.facts.position, removal.facts.off) = (new.position.clone(), new.unit.clone());
        events::update_removal(db, &removal).await?;
    }
    let (places, event) = (vec![old.place(), new.place()], EventRef::Installation(id));
    finish(change, catalogue, places, event, &summary).await
}

/// Voids an event, and with it the far half of a swap or robbery.
pub async fn void(pool: &Pool, actor: &Actor, event: EventRef, reason: &str) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let mut catalogue = Catalogue::default();
    let db = change.db();
    let (noun, id, date, place) = match event {
        EventRef::Removal(id) => {
            let it = standing(events::removal(db, id).await?)?;
            ("removal", id, it.date, it.place())
        }
        EventRef::Installation(id) => {
            let it = standing(events::installation(db, id).await?)?;
            ("installation", id, it.date, it.place())
        }
    };
    let registration = catalogue.registration(db, place.aircraft).await?;
    let name = change.alter_one(place.component).await?;
    let summary = format!("Voided the {noun} of {name} on {registration}, {date}");

    let mut places = vec![place];
    events::void(change.db(), event).await?;
    for companion in events::companions(change.db(), id).await? {
        events::void(change.db(), EventRef::Removal(companion.id)).await?;
        places.push(companion.place());
    }
    finish(change, catalogue, places, event, &summary).await
}

/// Records what the shop found. Replacing a settled finding is a correction, and needs a reason.
pub async fn record_finding(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    report: ShopReport,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = events::removal(change.db(), id).await?.event.component_id;
    let name = change.alter_one(component).await?;
    let mut removal = standing(events::removal(change.db(), id).await?)?;
    if removal.shop.is_settled() && removal.shop != report {
        let message = "is already on record; correct the removal to change it";
        return Err(Problem::conflict("finding", message).into());
    }
    removal.facts.shop = report;
    events::update_removal(change.db(), &removal).await?;
    let date = removal.date;
    let summary = format!("Recorded the shop finding for the {name} removed on {date}");
    change.commit(&summary).await
}

fn corrected<T>(noun: &str, entry: &Named<T>, date: Date) -> String {
    let (component, aircraft) = (&entry.component, &entry.aircraft);
    format!("Corrected the {noun} of {component} on {aircraft}, {date}")
}

async fn finish(
    mut change: Change,
    mut catalogue: Catalogue,
    mut places: Vec<Place>,
    event: EventRef,
    summary: &str,
) -> Result<()> {
    // The component type that an event has left goes first, to free the event's old fitment.
    let left = places[0].component;
    places.sort_by_key(|&place| (place.component != left, place));
    places.dedup();
    for group in places.chunk_by(|a, b| a.component == b.component) {
        let aircraft: Vec<_> = group.iter().map(|place| place.aircraft).collect();
        let component = group[0].component;
        change.alter(&[component]).await?;
        rebuild_fitments(&mut change, &mut catalogue, component, &aircraft, event).await?;
    }
    change.alter_causes();
    change.commit(summary).await
}

fn standing<T>(stored: StoredEvent<T>) -> Result<Recorded<T>> {
    if stored.voided {
        return Err(Problem::conflict("reason", "this entry has already been voided").into());
    }
    Ok(stored.event)
}
