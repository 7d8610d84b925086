//! The changes that a program sends to some values of a removal.

use std::collections::BTreeMap;

use super::corrections::{Correction, Grounds, replace_removal};
use super::receipt::Receipt;
use super::{Logged, Remarks, Submission, log};
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::{Entered, Fate, Result, sources};
use crate::domain::EventId;
use crate::domain::account::Actor;
use crate::domain::event::{EventRef, Named, Recorded, Removal};
use crate::domain::fields::{Entry, Fields};
use crate::domain::source::{RowText, SOURCE_ID, SourcedKind};
use crate::files::Kind;
use crate::store::Pool;

/// Changes the columns that `values` has, and keeps the rest.
pub async fn amend(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    values: &BTreeMap<String, String>,
    grounds: &Grounds,
) -> Result<Entered> {
    let change = Change::begin(pool, actor, Some(&grounds.reason)).await?;
    let mut it =
        Correction::lock(change, Catalogue::default(), EventRef::Removal(id), None).await?;
    let record = text_of(&mut it).await?;
    let mut text = record.clone().into_values();
    text.extend(values.clone().into_iter().filter(|it| it.0 != SOURCE_ID));
    let entry = Fields::read(&text, actor.today, Named::<Removal>::take)?;
    if sources::text_of(&entry) == record {
        return Ok((Fate::AlreadyThere, Vec::new()));
    }
    let new = placed(&mut it, entry).await?;
    Ok((Fate::Updated, replace_removal(it, new, grounds).await?))
}

/// Logs the removal that was read from `values`. If its source id is on record, it corrects that removal instead.
pub async fn log_or_follow(
    pool: &Pool,
    actor: &Actor,
    submission: Submission,
    values: &BTreeMap<String, String>,
) -> Result<(Logged, Fate)> {
    let source_id = submission.entry.facts.source_id.as_deref();
    let known = match source_id {
        Some(_) => {
            sources::find_one(
                &mut *pool.acquire().await?,
                SourcedKind::Removals,
                source_id,
            )
            .await?
        }
        None => None,
    };
    let Some(known) = known else {
        let logged = log(pool, actor, submission).await?;
        let fate = Fate::added_if(!logged.is_repeat);
        return Ok((logged, fate));
    };
    let (id, receipt) = (EventId(known.id), Receipt::of(actor, &submission));
    let repeat = |remarks| Logged {
        event: EventRef::Removal(id),
        is_repeat: true,
        remarks,
    };
    let mut change = Change::begin(pool, actor, Some(sources::REASON)).await?;
    let mut catalogue = Catalogue::default();
    let mut entry = catalogue
        .place(change.db(), submission.entry.clone())
        .await?;
    let place = entry.place();
    change.alter(&[place.component]).await?;
    let db = change.db();
    if let Some((_, remarks)) = receipt.already_recorded(db).await? {
        return Ok((repeat(remarks), Fate::AlreadyThere));
    }
    catalogue
        .resolve_position(db, place, &mut entry.facts.position)
        .await?;
    catalogue
        .resolve_category(db, place.component, &mut entry.facts.category)
        .await?;
    // Again, now that no other request can change it.
    let record = sources::find_one(db, SourcedKind::Removals, source_id)
        .await?
        .unwrap_or(known);
    let now = sources::text_of(&sources::named(db, &mut catalogue, &entry).await?);
    let resent = sources::resent(&record, now, values);
    if !resent.is_changed() {
        // Or this request would take back a later one, if it were repeated after that.
        drop(change);
        let db = &mut *pool.acquire().await?;
        if let Err(error) = receipt.save(db, id, &Remarks::default()).await {
            // Its twin may have been first.
            receipt.already_recorded(db).await?.ok_or(error)?;
        }
        return Ok((repeat(Remarks::default()), Fate::AlreadyThere));
    } else if record.voided {
        return Err(sources::was_voided().into());
    }
    let mut it = Correction::lock(change, catalogue, EventRef::Removal(id), None).await?;
    let changed = sources::changed(
        Kind::Removals,
        &resent,
        &text_of(&mut it).await?,
        actor.today,
    )?;
    sources::remember(it.change.db(), SourcedKind::Removals, &resent.now).await?;
    let remarks = Remarks {
        is_correction: changed.is_some(),
        ..Remarks::default()
    };
    receipt.save(it.change.db(), id, &remarks).await?;
    let Some(entry) = changed else {
        it.change
            .commit(&format!(
                "Confirmed the removal with the source_id {}",
                record.source_id
            ))
            .await?;
        return Ok((repeat(Remarks::default()), Fate::AlreadyThere));
    };
    let new = placed(&mut it, entry).await?;
    let grounds = Grounds {
        reason: sources::REASON.into(),
        acceptance: submission.acceptance.clone(),
    };
    let warnings = replace_removal(it, new, &grounds).await?;
    let warnings = warnings
        .into_iter()
        .map(|it| (it.field.into(), it.message))
        .collect();
    Ok((
        repeat(Remarks {
            warnings,
            ..remarks
        }),
        Fate::Updated,
    ))
}

async fn text_of(it: &mut Correction) -> Result<RowText> {
    Ok(sources::text_of(
        &sources::named(it.change.db(), &mut it.catalogue, &it.old.entry).await?,
    ))
}

async fn placed(it: &mut Correction, entry: Named<Removal>) -> Result<Recorded<Removal>> {
    let new = it.catalogue.place(it.change.db(), entry).await?;
    it.change.alter(&[new.component_id]).await?;
    Ok(new)
}
