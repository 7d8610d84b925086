//! The shop floor's entries: removals, fittings, readings, findings, and correcting mistakes in them.

pub mod completion;
pub mod corrections;
mod donor;
mod halves;
mod occupancy;
pub mod readings;
mod receipt;
pub mod sent;
mod warnings;

pub use donor::Donor;
pub use occupancy::occupancy;
use receipt::Receipt;
use serde::{Deserialize, Serialize};
use warnings::PairedEntry;

use super::catalogue::Catalogue;
use super::change::Change;
use super::fitments::rebuild_fitments;
use super::{Acceptance, Result, sources};
use crate::domain::account::{Actor, Channel};
use crate::domain::event::{EventRef, Events, Installation, Named, Recorded, Removal};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::source::{RowText, SourcedKind};
use crate::store::{self, Connection, Pool, events, fitments, receipts};

#[derive(Debug, Clone)]
pub struct Submission {
    pub entry: Named<Removal>,
    /// Nothing came off: the unit going on fills an empty position.
    pub is_fitting_only: bool,
    /// Sent again with the same key, the entry is recorded once.
    pub key: Option<String>,
    /// The [`occupancy`] of the position when the form was opened.
    pub seen: Option<String>,
    pub donor: Option<Donor>,
    pub acceptance: Acceptance,
}

#[derive(Debug)]
pub struct Logged {
    pub event: EventRef,
    pub is_repeat: bool,
    pub remarks: Remarks,
}

/// Stored with the entry's key, so that a repeat gets the same answer.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Remarks {
    /// Each with its field.
    pub warnings: Vec<(String, String)>,
    /// The kind and name of each thing that had not been seen before.
    pub created: Vec<(String, String)>,
    /// It corrected the removal that has its source id.
    #[serde(default)]
    pub is_correction: bool,
}

pub async fn log(pool: &Pool, actor: &Actor, submission: Submission) -> Result<Logged> {
    let mut change = Change::begin(pool, actor, None).await?;
    store::keep_plans(change.db()).await?;
    let mut catalogue = Catalogue::default();
    let mut entry = catalogue
        .place(change.db(), submission.entry.clone())
        .await?;
    let (place, component) = (entry.place(), entry.component_id);
    change.alter(&[component]).await?;

    let db = change.db();
    let (event_of, verb): (fn(_) -> _, _) = match submission.is_fitting_only {
        true => (EventRef::Installation, "Fitted"),
        false => (EventRef::Removal, "Removed"),
    };
    let receipt = Receipt::of(actor, &submission);
    if let Some((id, remarks)) = receipt.already_recorded(db).await? {
        return Ok(Logged {
            event: event_of(id),
            is_repeat: true,
            remarks,
        });
    }
    let is_read = actor.channel != Channel::Api;
    // A form offers only what is in the fleet, so these were deleted while the entry waited.
    let missing = catalogue.created.iter().filter(|_| is_read);
    let mut warnings = Vec::from_iter(missing.map(|(kind, name)| {
        Problem::invalid(
            "position",
            format!("there is no {kind} {name} on record. If you save, it will be added"),
        )
    }));
    catalogue
        .resolve_position(db, place, &mut entry.facts.position)
        .await?;
    catalogue
        .resolve_category(db, component, &mut entry.facts.category)
        .await?;
    let fitted =
        fitments::fitted_in(db, place.aircraft, component, entry.position.as_deref()).await?;
    if let Some(seen) = &submission.seen {
        occupancy::check(db, &receipt, seen, fitted.as_ref()).await?;
    }

    let sent = match entry.source_id {
        Some(_) => {
            Some(text_as_sent(db, &mut catalogue, &entry, submission.is_fitting_only).await?)
        }
        None => None,
    };
    let far_half = write(db, &mut catalogue, &submission, &mut entry, fitted).await?;
    if let Some((kind, text)) = sent {
        sources::remember(db, kind, &text).await?;
    }
    if submission.donor.is_some() && far_half.is_none() {
        warnings.push(donor::not_found(&entry));
    }
    let event = event_of(entry.id);
    let mut aircraft = vec![place.aircraft];
    aircraft.extend(far_half.as_ref().map(|it| it.aircraft_id));
    aircraft.dedup();
    let rebuilt =
        rebuild_fitments(&mut change, &mut catalogue, component, &aircraft, event).await?;
    let paired = PairedEntry {
        entry: &entry,
        other_half: far_half.as_deref(),
        fitments: &rebuilt.fitments,
    };
    warnings.extend(warnings::about_entry(&mut change, &mut catalogue, paired).await?);
    warnings.extend(warnings::about_order(paired));
    warnings.extend(warnings::about_broken_lives(&rebuilt, entry.id));
    submission.acceptance.check(&warnings)?;

    let db = change.db();
    list_position(db, &mut catalogue, &entry, is_read).await?;
    if !is_read && !warnings.is_empty() {
        let unread = Vec::from_iter(warnings.iter().map(Problem::to_string));
        receipts::save_unread_warnings(db, entry.id, &unread).await?;
    }
    let remarks = Remarks {
        warnings: warnings
            .into_iter()
            .map(|it| (it.field.into(), it.message))
            .collect(),
        created: catalogue
            .created
            .into_iter()
            .map(|(kind, name)| (kind.into(), name))
            .collect(),
        is_correction: false,
    };
    receipt.save(db, entry.id, &remarks).await?;

    let position = entry
        .position
        .as_ref()
        .map_or(String::new(), |code| format!(" {code}"));
    let Named {
        aircraft,
        component,
        ..
    } = &submission.entry;
    let summary = format!("{verb} {component}{position} on {aircraft}, {}", entry.date);
    change.alter_causes();
    if remarks.created.is_empty() {
        change.leaves_airframes();
    }
    change.commit(&summary).await?;
    Ok(Logged {
        event,
        is_repeat: false,
        remarks,
    })
}

/// Stores the entry and gives it its id. Returns the far half, if the unit going on had to be
/// taken from another position.
async fn write(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    submission: &Submission,
    entry: &mut Recorded<Removal>,
    fitted: Option<Fitment>,
) -> Result<Option<Recorded<Removal>>> {
    let (component, on) = (entry.component_id, &mut entry.facts.on);
    let of_unit = match &on.serial {
        Some(serial) => fitments::of_units(db, component, &[serial]).await?,
        None => Vec::new(),
    };
    if on.part.is_none() {
        on.part = of_unit.iter().rev().find_map(|it| it.unit.part.clone());
    }
    let ids = events::new_ids(db, 2).await?;
    entry.id = ids[0];
    let mut new = Events::default();
    if let Some(source) = donor::source(entry, &of_unit) {
        if submission.is_fitting_only && submission.donor == Some(Donor::Swapped) {
            let why = "cannot be a swap, since this entry is a fitting only and no unit comes off";
            return Err(Problem::invalid("donor", why).into());
        }
        let off = entry.off.clone().or(&fitted.unwrap_or_default().unit);
        let source = (source, submission.donor);
        new.removals
            .push(donor::far_half(db, catalogue, entry, source, off, ids[1]).await?);
    }
    let far_half = new.removals.first().cloned();
    match submission.is_fitting_only {
        true => new.installations.push(entry.with(as_installation(entry))),
        false => new.removals.push(entry.clone()),
    }
    events::insert(db, component, &new).await?;
    Ok(far_half)
}

fn as_installation(entry: &Removal) -> Installation {
    Installation {
        source_id: entry.source_id.clone(),
        ..Installation::default().fitted_by(entry)
    }
}

/// What the sender said, before the records add to it.
async fn text_as_sent(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    entry: &Recorded<Removal>,
    is_fitting_only: bool,
) -> Result<(SourcedKind, RowText)> {
    Ok(match is_fitting_only {
        true => {
            let row = entry.with(as_installation(entry).row(None));
            (
                SourcedKind::Installations,
                sources::text_of_installation(&sources::named(db, catalogue, &row).await?),
            )
        }
        false => (
            SourcedKind::Removals,
            sources::text_of(&sources::named(db, catalogue, entry).await?),
        ),
    })
}

/// Adds the entry's position to the aircraft's type. One that looks mistyped is added only once a
/// person has read the warning.
async fn list_position(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    entry: &Recorded<Removal>,
    is_read: bool,
) -> Result<()> {
    let Some(code) = &entry.position else {
        return Ok(());
    };
    if is_read
        || catalogue
            .unlisted_position(db, entry.place(), code)
            .await?
            .is_none()
    {
        catalogue
            .add_position(db, entry.aircraft_id, entry.component_id, code)
            .await?;
    }
    Ok(())
}
