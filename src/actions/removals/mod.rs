//! The shop floor's entries: removals, fittings, readings, findings, and correcting mistakes in them.

pub mod corrections;
pub mod readings;
mod receipt;
mod warnings;

use receipt::Receipt;
pub use warnings::Acceptance;

use super::Result;
use super::catalogue::Catalogue;
use super::change::Change;
use super::fitments::rebuild_fitments;
use crate::domain::EventId;
use crate::domain::account::Actor;
use crate::domain::event::{
    EventRef, Events, Installation, Named, Recorded, Removal, RemovalType, Unit,
};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::words::words;
use crate::store::{self, Connection, Pool, events, fitments};

words! {
    /// What became of the position that the unit going on was taken from.
    Donor {
        LeftEmpty = "left empty" | "empty" | "robbery",
        /// It received the unit coming off.
        Swapped = "swapped" | "swap",
    }
}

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
    pub warnings: Vec<Problem>,
    pub created: Vec<(&'static str, String)>,
}

/// A token that changes whenever the unit in a position does.
pub fn occupancy(fitted: Option<&Fitment>) -> String {
    match fitted.and_then(Fitment::start_event) {
        Some(EventRef::Installation(id) | EventRef::Removal(id)) => id.to_string(),
        None => "empty".into(),
    }
}

pub async fn log(pool: &Pool, actor: &Actor, submission: Submission) -> Result<Logged> {
    let transaction = store::begin_with_kept_plans(pool).await?;
    let mut change = Change::within(transaction, actor, None).await?;
    let mut catalogue = Catalogue::default();
    let entry = &submission.entry;
    let mut removal = catalogue.place(change.db(), entry.clone()).await?;
    let place = removal.place();
    let component = place.component;
    change.alter(&[component]).await?;
    let db = change.db();
    let (event_of, verb): (fn(_) -> _, _) = match submission.is_fitting_only {
        true => (EventRef::Installation, "Fitted"),
        false => (EventRef::Removal, "Removed"),
    };
    let receipt = Receipt::of(actor, &submission);
    if let Some(id) = receipt.already_recorded(db).await? {
        return Ok(Logged {
            event: event_of(id),
            is_repeat: true,
            warnings: Vec::new(),
            created: Vec::new(),
        });
    }

    catalogue
        .resolve_position(db, place, &mut removal.facts.position)
        .await?;
    catalogue
        .resolve_category(db, component, &mut removal.facts.category)
        .await?;
    let position = removal.position.as_deref();
    let fitted = fitments::fitted_in(db, place.aircraft, component, position).await?;
    if let Some(seen) = &submission.seen
        && *seen != occupancy(fitted.as_ref())
    {
        return Err(overtaken(db, fitted.as_ref()).await?.into());
    }

    let on = &mut removal.facts.on;
    let earlier = match &on.serial {
        Some(serial) => fitments::of_units(db, component, &[serial]).await?,
        None => Vec::new(),
    };
    if on.part.is_none() {
        on.part = earlier.iter().rev().find_map(|it| it.unit.part.clone());
    }

    let airframe = catalogue.aircraft(db, place.aircraft).await?;
    let mut warnings =
        warnings::about_readings(db, airframe, removal.date, removal.totals, actor.today).await?;
    let ids = events::new_ids(db, 2).await?;
    removal.id = ids[0];
    let donation = donation(
        db,
        &mut catalogue,
        &removal,
        fitted.as_ref(),
        &earlier,
        submission.donor,
        ids[1],
    )
    .await?;
    let mut aircraft = vec![place.aircraft];
    let donor_aircraft = donation.as_ref().map(|it| it.aircraft_id);
    aircraft.extend(donor_aircraft.filter(|&id| id != place.aircraft));
    let mut new = Events::default();
    new.removals.extend(donation);
    match submission.is_fitting_only {
        true => new.installations.push(fitting(&removal)),
        false => new.removals.push(removal.clone()),
    }
    events::insert(db, component, &new).await?;
    receipt.save(db, removal.id).await?;

    let event = event_of(removal.id);
    let fitments =
        rebuild_fitments(&mut change, &mut catalogue, component, &aircraft, event).await?;
    warnings.extend(
        warnings::about_units(change.db(), &removal, &fitments, &earlier, actor.today).await?,
    );
    submission.acceptance.check(&warnings)?;

    let position = removal.position.as_ref();
    let position = position.map_or(String::new(), |code| format!(" {code}"));
    let (name, registration, date) = (&entry.component, &entry.aircraft, removal.date);
    let summary = format!("{verb} {name}{position} on {registration}, {date}");
    change.alter_causes();
    change.commit(&summary).await?;
    Ok(Logged {
        event,
        is_repeat: false,
        warnings,
        created: catalogue.created,
    })
}

/// Says who changed a position while the form was open.
async fn overtaken(db: &mut Connection, fitted: Option<&Fitment>) -> Result<Problem> {
    let mut what = "It is now empty".to_owned();
    if let Some(fitment) = fitted
        && let Some(event) = fitment.start_event()
    {
        let history = store::audit::history(db, event).await?;
        let who = history.first().map_or("Someone", |change| &change.actor);
        what = format!(
            "{who} logged {} going on there on {}",
            fitment.unit_name(),
            fitment.certain_days().0
        );
    }
    let message = format!(
        "changed while this form was open, so your entry was not saved. {what}. \
         If yours is a further change, check it and save again"
    );
    Ok(Problem::conflict("position", message))
}

/// The removal of the unit going on from where it is fitted now, if it is fitted elsewhere.
async fn donation(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    removal: &Recorded<Removal>,
    fitted: Option<&Fitment>,
    earlier: &[Fitment],
    donor: Option<Donor>,
    id: EventId,
) -> Result<Option<Recorded<Removal>>> {
    let is_another_unit = removal.on.serial != removal.off.serial;
    let Some(serial) = removal.on.serial.as_deref().filter(|_| is_another_unit) else {
        return Ok(None);
    };
    let is_elsewhere = |fitment: &Fitment| {
        fitment.is_fitted() && fitment.on_date <= Some(removal.date) && Some(fitment) != fitted
    };
    let Some(source) = earlier.iter().find(|it| is_elsewhere(it)).cloned() else {
        return Ok(None);
    };
    let from = source.place(&catalogue.registration(db, source.aircraft_id).await?);
    let Some(donor) = donor else {
        let message = format!(
            "{serial} is fitted to {from}. If it was taken from there, say whether that position \
             was left empty or swapped"
        );
        return Err(Problem::conflict("serial_on", message).into());
    };
    let to = catalogue.registration(db, removal.aircraft_id).await?;
    let on_record = fitted.map(|it| it.unit.clone()).unwrap_or_default();
    let (on, cause) = match donor {
        Donor::Swapped => (
            removal.off.clone().or(&on_record),
            format!("Swapped with {to}"),
        ),
        Donor::LeftEmpty => (Unit::default(), format!("Robbed for {to}")),
    };
    let facts = Removal {
        totals: if source.aircraft_id == removal.aircraft_id {
            removal.totals
        } else {
            Default::default()
        },
        position: source.position,
        off: source.unit,
        on,
        left_empty: donor == Donor::LeftEmpty,
        kind: RemovalType::Other,
        cause: Some(cause),
        ..Removal::on(removal.date)
    };
    Ok(Some(Recorded {
        id,
        aircraft_id: source.aircraft_id,
        component_id: source.component_id,
        facts,
    }))
}

fn fitting(entry: &Recorded<Removal>) -> Recorded<Installation> {
    Recorded {
        id: entry.id,
        aircraft_id: entry.aircraft_id,
        component_id: entry.component_id,
        facts: Installation {
            date: entry.date,
            totals: entry.totals,
            position: entry.position.clone(),
            unit: entry.on.clone(),
            prior_use: entry.prior_use,
            ..Installation::default()
        },
    }
}
