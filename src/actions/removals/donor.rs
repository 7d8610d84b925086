//! The far half of a swap or robbery: the position that the unit going on was taken from.

use crate::actions::Result;
use crate::actions::catalogue::Catalogue;
use crate::domain::EventId;
use crate::domain::event::{Recorded, Removal, RemovalType, Unit};
use crate::domain::fields::Problem;
use crate::domain::fitment::Fitment;
use crate::domain::words::words;
use crate::store::Connection;

words! {
    /// What became of the position that the unit going on was taken from.
    Donor {
        LeftEmpty = "left empty" | "empty" | "robbery",
        /// It received the unit coming off.
        Swapped = "swapped" | "swap",
    }
}

/// Among the fitments of the unit that `entry` puts on, the one elsewhere that it must leave.
pub fn source<'a>(entry: &Recorded<Removal>, of_unit: &'a [Fitment]) -> Option<&'a Fitment> {
    let is_own_place = |it: &Fitment| {
        it.aircraft_id == entry.aircraft_id
            && it.position.is_some()
            && it.position == entry.position
    };
    let is_elsewhere =
        |it: &&Fitment| it.is_fitted() && it.on_date <= Some(entry.date) && !is_own_place(it);
    of_unit
        .iter()
        .find(is_elsewhere)
        .filter(|_| entry.on.serial != entry.off.serial)
}

/// The removal from `source`, given the unit that `entry` takes off.
pub async fn far_half(
    db: &mut Connection,
    catalogue: &mut Catalogue,
    entry: &Recorded<Removal>,
    (source, donor): (&Fitment, Option<Donor>),
    unit_off: Unit,
    id: EventId,
) -> Result<Recorded<Removal>> {
    let Some(donor) = donor else {
        let from = source.place(&catalogue.registration(db, source.aircraft_id).await?);
        let message = format!(
            "{} is fitted to {from}. If it was taken from there, say whether that position was left \
             empty or swapped",
            source.unit_name()
        );
        return Err(Problem::conflict("serial_on", message).into());
    };
    let is_same_aircraft = source.aircraft_id == entry.aircraft_id;
    let facts = Removal {
        totals: if is_same_aircraft {
            entry.totals
        } else {
            Default::default()
        },
        position: source.position.clone(),
        off: source.unit.clone(),
        on: if donor == Donor::Swapped {
            unit_off
        } else {
            Unit::default()
        },
        left_empty: donor == Donor::LeftEmpty,
        station: entry.station.clone(),
        kind: RemovalType::Other,
        cause: Some(donor.cause(&catalogue.registration(db, entry.aircraft_id).await?)),
        ..Removal::on(entry.date)
    };
    Ok(Recorded {
        id,
        aircraft_id: source.aircraft_id,
        component_id: source.component_id,
        facts,
    })
}

/// The warning for a unit that is said to come from another position, and has no [`source`].
pub fn not_found(entry: &Removal) -> Problem {
    let why = match &entry.on.serial {
        Some(serial) => format!("{serial} is not on record as fitted elsewhere"),
        None => "is needed to find where the unit came from".into(),
    };
    Problem::invalid(
        "serial_on",
        format!(
            "{why}, so no other position would be changed. Check the serial, or log that position too"
        ),
    )
}

impl Donor {
    pub(super) fn of(far_half: &Removal) -> Self {
        if far_half.left_empty {
            Self::LeftEmpty
        } else {
            Self::Swapped
        }
    }

    /// Of the far half, given the aircraft that took its unit.
    pub(super) fn cause(self, registration: &str) -> String {
        match self {
            Self::LeftEmpty => format!("Robbed for {registration}"),
            Self::Swapped => format!("Swapped with {registration}"),
        }
    }
}
