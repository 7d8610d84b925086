//! Correcting the record. The old values stay in the audit trail, with who, when and why.

use super::halves::Half;
use super::list_position;
use super::warnings::{self, PairedEntry};
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::fitments::{paired, rebuild_fitments};
use crate::actions::{Acceptance, Result};
use crate::domain::account::Actor;
use crate::domain::event::{EventRef, Installation, Named, Place, Recorded, Removal, ShopReport};
use crate::domain::fields::{Problem, WHOLE_FORM};
use crate::domain::fitment::Fitment;
use crate::domain::{ComponentId, EventId};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Pool, events};

/// Why an entry is changed, and which warnings of the change have been read.
pub struct Grounds {
    pub reason: String,
    pub acceptance: Acceptance,
}

/// A change to one entry, which is locked, as is the other half if it has one.
pub(super) struct Correction {
    pub change: Change,
    pub catalogue: Catalogue,
    pub old: Half,
    other: Option<Half>,
    /// Whose fitments it may alter.
    places: Vec<Place>,
    warnings: Vec<Problem>,
}

pub async fn correct_removal(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    entry: Named<Removal>,
    grounds: &Grounds,
) -> Result<()> {
    let (it, new) = Correction::of(pool, actor, EventRef::Removal(id), entry, grounds).await?;
    replace_removal(it, new, grounds).await.map(drop)
}

/// Returns the warnings that were accepted.
pub(super) async fn replace_removal(
    mut it: Correction,
    mut new: Recorded<Removal>,
    grounds: &Grounds,
) -> Result<Vec<Problem>> {
    let id = it.old.entry.id;
    (new.id, new.facts.source_id) = (id, it.old.entry.source_id.clone());
    let (db, place) = (it.change.db(), new.place());
    new.facts.ends = it.old.entry.ends;
    it.catalogue
        .resolve_position(db, place, &mut new.facts.position)
        .await?;
    it.catalogue
        .resolve_category(db, place.component, &mut new.facts.category)
        .await?;
    if new.ends.is_some() && place != it.old.entry.place() {
        let message = "this removal was entered together with its installation; correct the \
            installation instead";
        return Err(Problem::conflict("aircraft", message).into());
    }
    let known = it.known_warnings().await?;
    events::update_removal(it.change.db(), &new).await?;
    store::causes::forget_suggestions(it.change.db(), &[id]).await?;
    it.finish(&new, &known, grounds).await
}

pub async fn correct_installation(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    entry: Named<Installation>,
    grounds: &Grounds,
) -> Result<()> {
    let (mut it, mut new) =
        Correction::of(pool, actor, EventRef::Installation(id), entry, grounds).await?;
    let known = it.known_warnings().await?;
    let db = it.change.db();
    it.catalogue
        .resolve_position(db, new.place(), &mut new.facts.position)
        .await?;
    let stored = events::installation(db, id).await?.event;
    new.facts.source_id.clone_from(&stored.source_id);
    events::update_installation(db, &new).await?;
    // The removal that came in the same row names the same unit and place.
    if let Some(mut removal) = events::ending(db, &stored).await? {
        (removal.aircraft_id, removal.component_id) = (new.aircraft_id, new.component_id);
        (removal.facts.position, removal.facts.off) = (new.position.clone(), new.unit.clone());
        events::update_removal(db, &removal).await?;
    }
    it.finish(&new.with(new.as_removal()), &known, grounds)
        .await
        .map(drop)
}

/// Voids an event, and with it the other half of a swap or robbery. Returns the warnings that were accepted.
pub async fn void(
    pool: &Pool,
    actor: &Actor,
    event: EventRef,
    grounds: &Grounds,
) -> Result<Vec<Problem>> {
    let change = Change::begin(pool, actor, Some(&grounds.reason)).await?;
    let mut it = Correction::lock(change, Catalogue::default(), event, None).await?;
    // The far half is only bookkeeping, but the other one may be a failure.
    if let Some(Half { entry, .. }) = it
        .other
        .as_ref()
        .filter(|other| other.entry.id < event.id())
    {
        let aircraft = it
            .catalogue
            .registration(it.change.db(), entry.aircraft_id)
            .await?;
        let place = entry
            .position
            .as_ref()
            .map_or(String::new(), |code| format!(" position {code}"));
        let why = format!(
            "this entry is half of a swap or robbery, so the entry for {aircraft}{place} is voided \
             too. If only the unit going on there was wrong, correct that entry instead"
        );
        it.warnings.push(Problem::invalid(WHOLE_FORM, why));
    }
    for half in it.other.iter().chain([&it.old]) {
        events::void(it.change.db(), half.event).await?;
    }
    it.rebuild().await?;
    grounds.acceptance.check(&it.warnings)?;
    let entry = it.old.entry.clone();
    it.commit("Voided", &entry).await
}

/// Records what the shop found. Replacing a settled finding is a correction, and needs a reason.
pub async fn record_finding(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    report: ShopReport,
    acceptance: &Acceptance,
) -> Result<()> {
    let change = Change::begin(pool, actor, None).await?;
    let it = Correction::lock(change, Catalogue::default(), EventRef::Removal(id), None).await?;
    let (mut change, mut removal) = (it.change, it.old.entry);
    if removal.shop.is_settled() && removal.shop != report {
        let message = "is already on record; correct the removal to change it";
        return Err(Problem::conflict("finding", message).into());
    }
    removal.facts.shop = report;
    events::update_removal(change.db(), &removal).await?;
    acceptance.check(
        warnings::about_scrapping(change.db(), &removal)
            .await?
            .as_slice(),
    )?;
    let (name, date) = (change.alter_one(removal.component_id).await?, removal.date);
    let summary = format!("Recorded the shop finding for the {name} removed on {date}");
    change.commit(&summary).await
}

impl Correction {
    /// With what the entry is to become.
    async fn of<T>(
        pool: &Pool,
        actor: &Actor,
        event: EventRef,
        entry: Named<T>,
        grounds: &Grounds,
    ) -> Result<(Self, Recorded<T>)> {
        let mut change = Change::begin(pool, actor, Some(&grounds.reason)).await?;
        let mut catalogue = Catalogue::default();
        let mut new = catalogue.place(change.db(), entry).await?;
        new.id = event.id();
        let it = Self::lock(change, catalogue, event, Some(new.component_id)).await?;
        Ok((it, new))
    }

    /// The entry says which lock to take, and can be trusted only once that is held.
    pub async fn lock(
        mut change: Change,
        catalogue: Catalogue,
        event: EventRef,
        destination: Option<ComponentId>,
    ) -> Result<Self> {
        let mut old = Half::load(change.db(), event).await?;
        loop {
            let component = old.entry.component_id;
            change
                .alter(&[component, destination.unwrap_or(component)])
                .await?;
            events::lock_removals(change.db(), &[event.id()]).await?;
            old = Half::load(change.db(), event).await?;
            if old.entry.component_id == component {
                break;
            }
        }
        change.rests_on(FormBasis::Events(&[event.id()])).await?;
        let other = old.other(change.db()).await?;
        let places = [&old]
            .into_iter()
            .chain(&other)
            .map(|it| it.entry.place())
            .collect();
        Ok(Self {
            change,
            catalogue,
            old,
            other,
            places,
            warnings: Vec::new(),
        })
    }

    /// Those of the entry as it stands. A correction is asked only about what it makes odd.
    async fn known_warnings(&mut self) -> Result<Vec<Problem>> {
        let entry = &self.old.entry;
        let pairing = paired(self.change.db(), entry.component_id, &[entry.aircraft_id]).await?;
        let paired = PairedEntry {
            entry,
            other_half: self.other.as_ref().map(|it| &it.entry.facts),
            fitments: &pairing.fitments,
        };
        warnings::about_entry(&mut self.change, &mut self.catalogue, paired).await
    }

    /// After the entry has been stored as `new`.
    pub async fn finish(
        mut self,
        new: &Recorded<Removal>,
        known: &[Problem],
        grounds: &Grounds,
    ) -> Result<Vec<Problem>> {
        let mut other_half = None;
        if let Some(other) = &self.other {
            let followed = other
                .follow(self.change.db(), &mut self.catalogue, &self.old.entry, new)
                .await?;
            self.warnings.extend(followed.warning);
            other_half = followed.entry;
        }
        self.places
            .extend(other_half.iter().chain([new]).map(Recorded::place));
        let fitments = self.rebuild().await?;
        let paired = PairedEntry {
            entry: new,
            other_half: other_half.as_deref(),
            fitments: &fitments,
        };
        let mut own = warnings::about_entry(&mut self.change, &mut self.catalogue, paired).await?;
        own.retain(|it| !known.contains(it));
        self.warnings.splice(..0, own);
        if let EventRef::Installation(_) = self.old.event {
            self.warnings
                .iter_mut()
                .filter(|it| it.field == "serial_on")
                .for_each(|it| it.field = "serial");
        }
        grounds.acceptance.check(&self.warnings)?;
        let old = &self.old.entry;
        let has_moved = (old.place(), &old.position) != (new.place(), &new.position);
        list_position(self.change.db(), &mut self.catalogue, new, has_moved).await?;
        self.commit("Corrected", new).await
    }

    /// Pairs all its places afresh, and returns their fitments.
    async fn rebuild(&mut self) -> Result<Vec<Fitment>> {
        // The component type that an event has left goes first, to free the event's old fitment.
        let (left, event) = (self.old.entry.component_id, self.old.event);
        self.places
            .sort_by_key(|&place| (place.component != left, place));
        self.places.dedup();
        let mut fitments = Vec::new();
        for group in self.places.chunk_by(|a, b| a.component == b.component) {
            let (component, aircraft) = (
                group[0].component,
                Vec::from_iter(group.iter().map(|it| it.aircraft)),
            );
            self.change.alter(&[component]).await?;
            let rebuilt = rebuild_fitments(
                &mut self.change,
                &mut self.catalogue,
                component,
                &aircraft,
                event,
            )
            .await?;
            self.warnings
                .extend(warnings::about_broken_lives(&rebuilt, event.id()));
            fitments.extend(rebuilt.fitments);
        }
        Ok(fitments)
    }

    async fn commit(mut self, verb: &str, entry: &Recorded<Removal>) -> Result<Vec<Problem>> {
        let db = self.change.db();
        store::receipts::forget_unread_warnings(db, entry.id).await?;
        store::fleet::delete_positions_added_for(db, entry.id).await?;
        let aircraft = self.catalogue.registration(db, entry.aircraft_id).await?;
        let name = self.change.alter_one(entry.component_id).await?;
        let noun = match self.old.event {
            EventRef::Installation(_) => "installation",
            EventRef::Removal(_) => "removal",
        };
        self.change.alter_causes();
        let summary = format!("{verb} the {noun} of {name} on {aircraft}, {}", entry.date);
        self.change.commit(&summary).await?;
        Ok(self.warnings)
    }
}
