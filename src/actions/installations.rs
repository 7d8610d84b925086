//! An installation that a program sends.

use std::collections::BTreeMap;

use super::removals::{Submission, log};
use super::{Acceptance, Entered, Fate, Result, import, sources};
use crate::domain::account::Actor;
use crate::domain::event::{InstallationRow, Named, Place, Removal};
use crate::domain::fields::{Problem, WHOLE_FORM};
use crate::domain::source::SourcedKind;
use crate::files::Kind;
use crate::store::{self, Pool};

/// A unit that goes on the aircraft itself is logged as the form logs it. A row that says more than
/// the form can, or that may be on record already, is taken as a file's row is.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    row: Named<InstallationRow>,
    values: &BTreeMap<String, String>,
    acceptance: Acceptance,
) -> Result<Entered> {
    let it = &row.facts.installation;
    if row.facts.removed_on.is_some()
        || !it.on_wing.is_empty()
        || may_be_on_record(pool, &row).await?
    {
        return import::one_installation(pool, actor, values).await;
    }
    let entry = Removal {
        source_id: it.source_id.clone(),
        ..it.as_removal()
    };
    let submission = Submission {
        entry: Named::new(&row.aircraft, &row.component, entry),
        is_fitting_only: true,
        key: None,
        seen: None,
        donor: None,
        acceptance,
    };
    let remarks = log(pool, actor, submission).await?.remarks;
    let column = |field: &str| {
        Kind::Installations
            .column(field.trim_end_matches("_on"))
            .map_or(WHOLE_FORM, |it| it.name)
    };
    let warnings = remarks
        .warnings
        .into_iter()
        .map(|(field, why)| Problem::invalid(column(&field), why));
    let created = remarks.created.into_iter();
    let created = created.map(|(kind, name)| {
        Problem::of_form(format!(
            "the {kind} {name} was not on record, and has been added"
        ))
    });
    Ok((Fate::Added, warnings.chain(created).collect()))
}

async fn may_be_on_record(pool: &Pool, row: &Named<InstallationRow>) -> Result<bool> {
    let (db, it) = (&mut *pool.acquire().await?, &row.facts.installation);
    if sources::find_one(db, SourcedKind::Installations, it.source_id.as_deref())
        .await?
        .is_some()
    {
        return Ok(true);
    }
    let aircraft = store::fleet::aircraft_named(db, &row.aircraft).await?;
    let component = store::fleet::component_named(db, &row.component).await?;
    let Some((aircraft, component)) = aircraft.zip(component) else {
        return Ok(false);
    };
    let place = Place {
        aircraft: aircraft.id,
        component: component.id,
    };
    Ok(store::events::has_installation_on(db, place, it.date).await?)
}
