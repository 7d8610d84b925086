//! Putting a unit inside another, taking it out, and correcting that.

use super::change::Change;
use super::parents::parent_of;
use super::removals::{self, Submission};
use super::{Acceptance, Entered, Fate, Result, fitments};
use crate::domain::account::Actor;
use crate::domain::assembly::Placement;
use crate::domain::event::{Installation, InstallationRow, Named, Removal, Unit};
use crate::domain::fields::Problem;
use crate::domain::pairing::{Nesting, pair};
use crate::domain::source::SOURCE_ID;
use crate::domain::{AircraftId, ComponentId, EventId};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool, placements};
use crate::wording;

const ON_RECORD: &str =
    "this installation is already on record with another value; correct it there, with a reason";

pub(super) const SOURCE_ID_IS_NOT_KEPT: &str =
    "a source_id is not kept for a unit inside another, so correct such an entry on its own page";

/// The unit goes inside the one that the row names. Sent again, it changes nothing.
pub async fn put_in(pool: &Pool, actor: &Actor, row: Named<InstallationRow>) -> Result<Entered> {
    if row.facts.removed_on.is_some() {
        return Err(Problem::invalid(
            "removed_on",
            "can be given only in a file; log the removal by itself",
        )
        .into());
    }
    let mut change = Change::begin(pool, actor, None).await?;
    let id = store::events::new_ids(change.db(), 1).await?[0];
    let unkept = row
        .facts
        .installation
        .source_id
        .as_ref()
        .map(|_| Problem::invalid(SOURCE_ID, SOURCE_ID_IS_NOT_KEPT));
    let (new, what) = placed(&mut change, id, row).await?;
    change.rests_on(FormBasis::Log(new.component_id)).await?;
    let db = change.db();
    let mut nesting = placements::nesting(db, new.component_id, &[new.parent.component]).await?;
    let (at, fate) = admit(&mut nesting.placements, new)?;
    let it = &nesting.placements[at];
    let warnings = Vec::from_iter(about_parent(&nesting, it).into_iter().chain(unkept));
    if fate != Fate::AlreadyThere {
        save(db, it, fate).await?;
        change.commit(&format!("Put {what}")).await?;
    }
    Ok((fate, warnings))
}

pub async fn correct(
    pool: &Pool,
    actor: &Actor,
    id: EventId,
    row: Named<InstallationRow>,
    reason: &str,
) -> Result<()> {
    let mut change = begin_correction(pool, actor, id, reason).await?;
    let (new, what) = placed(&mut change, id, row).await?;
    placements::update(change.db(), &new).await?;
    change
        .commit(&format!("Corrected the entry that put {what}"))
        .await
}

pub async fn void(pool: &Pool, actor: &Actor, id: EventId, reason: &str) -> Result<()> {
    let mut change = begin_correction(pool, actor, id, reason).await?;
    let row = placements::get(change.db(), id).await?.row();
    placements::void(change.db(), id).await?;
    change
        .commit(&format!("Voided the entry that put {}", in_words(&row)))
        .await
}

/// Takes the unit that an entry put in out of its parent, and leaves its place empty. The removal is
/// logged against the aircraft that the parent was last on.
pub async fn take_out(
    pool: &Pool,
    actor: &Actor,
    (component, put_in_by): (ComponentId, EventId),
    removal: Removal,
    acceptance: Acceptance,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let name = change.alter_one(component).await?;
    let db = change.db();
    let (events, airframes, _) = fitments::load(db, component, &[]).await?;
    let mut inner = pair(&events, &airframes).inner.into_iter();
    let inner = inner.find(|it| it.inside.put_in_by == put_in_by && it.fitment.is_fitted());
    let inner = inner
        .ok_or_else(|| Problem::of_form("that part is no longer on record as inside this unit"))?;
    if removal.date < inner.since() {
        return Err(Problem::invalid(
            "date",
            format!(
                "is before the part went in, on {}",
                wording::day(inner.since())
            ),
        )
        .into());
    }
    let by_removal = events
        .removals
        .iter()
        .find(|it| it.id == put_in_by)
        .map(|it| it.aircraft_id);
    let Some(aircraft) = airframes
        .nesting
        .last_aircraft(&inner.inside.parent, removal.date)
        .or(by_removal)
    else {
        let (listed, removed_on) = (placements::get(db, put_in_by).await?, Some(removal.date));
        let summary = format!("Ended the entry that put {}", in_words(&listed.row()));
        placements::update(
            db,
            &Placement {
                removed_on,
                ..listed.placement
            },
        )
        .await?;
        return change.commit(&summary).await;
    };
    let aircraft = store::fleet::aircraft(db, aircraft)
        .await?
        .details
        .registration;
    drop(change);
    let submission = Submission {
        entry: Named::new(&aircraft, &name, taking_out(inner.unit(), removal)),
        is_fitting_only: false,
        key: None,
        seen: None,
        donor: None,
        acceptance,
    };
    removals::log(pool, actor, submission).await.map(drop)
}

/// It names only the unit, since the parent may be off the aircraft.
pub(super) fn taking_out(unit: &Unit, removal: Removal) -> Removal {
    Removal {
        off: unit.clone(),
        left_empty: true,
        ..removal
    }
}

/// Adds `new` to the placements on record, or to the one that it repeats. Returns its place there.
pub(super) fn admit(known: &mut Vec<Placement>, new: Placement) -> Result<(usize, Fate), Problem> {
    let Some(at) = known.iter().position(|it| it.key() == new.key()) else {
        known.push(new);
        return Ok((known.len() - 1, Fate::Added));
    };
    let both = known[at]
        .with(&new)
        .map_err(|field| Problem::conflict(field, ON_RECORD))?;
    let fate = Fate::of(Some(&known[at]), &both);
    known[at] = both;
    Ok((at, fate))
}

pub(super) async fn save(db: &mut Connection, it: &Placement, fate: Fate) -> Result<()> {
    match fate {
        Fate::Added => placements::insert(db, it).await?,
        Fate::Updated => placements::update(db, it).await?,
        Fate::AlreadyThere => {}
    }
    Ok(())
}

/// A mistyped parent would hide the unit's limits from the real one.
pub(super) fn about_parent(nesting: &Nesting, it: &Placement) -> Option<Problem> {
    let why = format!(
        "{} is not on record as fitted to any aircraft, so it is treated as a spare, and the parts \
         inside it do not age",
        it.parent.serial
    );
    (it.aircraft_id.is_some() && !nesting.has_flown(&it.parent))
        .then(|| Problem::invalid("parent_serial", why))
}

pub(super) async fn placement(
    db: &mut Connection,
    (id, component_id, aircraft_id): (EventId, ComponentId, Option<AircraftId>),
    row: &InstallationRow,
) -> Result<Placement> {
    let why = "is required for a unit that goes inside another";
    let serial = row
        .parent_serial
        .as_ref()
        .ok_or_else(|| Problem::invalid("parent_serial", why))?;
    Ok(Placement {
        id,
        component_id,
        parent: parent_of(db, component_id, serial).await?,
        aircraft_id,
        // Its time on wing is its parent's.
        installation: Installation {
            on_wing: Default::default(),
            on_wing_date: None,
            source_id: None,
            ..row.installation.clone()
        },
        removed_on: row.removed_on,
    })
}

/// With its words for the audit trail. Its type and its parent's are locked.
async fn placed(
    change: &mut Change,
    id: EventId,
    row: Named<InstallationRow>,
) -> Result<(Placement, String)> {
    let component = change.component_named(&row.component).await?.id;
    let aircraft = store::fleet::aircraft_named(change.db(), &row.aircraft)
        .await?
        .map(|it| it.id);
    if aircraft.is_none() && !row.aircraft.is_empty() {
        return Err(
            Problem::invalid("aircraft", format!("{} is not in the fleet", row.aircraft)).into(),
        );
    }
    let it = placement(change.db(), (id, component, aircraft), &row.facts).await?;
    change.alter(&[component, it.parent.component]).await?;
    change.alter_assemblies();
    Ok((it, in_words(&row)))
}

async fn begin_correction(pool: &Pool, actor: &Actor, id: EventId, reason: &str) -> Result<Change> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let component = placements::get(change.db(), id)
        .await?
        .placement
        .component_id;
    change.alter(&[component]).await?;
    change.rests_on(FormBasis::Events(&[id])).await?;
    match placements::get(change.db(), id).await? {
        it if it.voided => Err(Problem::of_form("this entry has been voided").into()),
        _ => Ok(change),
    }
}

/// "disk D1 inside E1, 2024-01-01".
fn in_words(
    Named {
        component, facts, ..
    }: &Named<InstallationRow>,
) -> String {
    let [serial, parent] = [&facts.installation.unit.serial, &facts.parent_serial]
        .map(|it| it.as_deref().unwrap_or_default());
    format!(
        "{component} {serial} inside {parent}, {}",
        facts.installation.date
    )
}
