//! Keeping the two halves of a swap or robbery in step when one is corrected.

use super::donor::{self, Donor};
use crate::actions::Result;
use crate::actions::catalogue::Catalogue;
use crate::domain::event::{EventRef, Recorded, Removal, Unit};
use crate::domain::fields::Problem;
use crate::domain::pairing::same;
use crate::store::{Connection, events, fitments};

/// Any event, with a fitting alone told as a removal that ends nothing.
#[derive(Clone)]
pub struct Half {
    pub event: EventRef,
    pub entry: Recorded<Removal>,
}

/// What a correction has done to the other half.
pub struct Followed {
    /// None if it was voided.
    pub entry: Option<Recorded<Removal>>,
    pub warning: Option<Problem>,
}

impl Half {
    /// Refused if it has been voided.
    pub async fn load(db: &mut Connection, event: EventRef) -> Result<Self> {
        let (entry, voided) = match event {
            EventRef::Removal(id) => {
                let stored = events::removal(db, id).await?;
                (stored.event, stored.voided)
            }
            EventRef::Installation(id) => {
                let stored = events::installation(db, id).await?;
                (stored.event.with(stored.event.as_removal()), stored.voided)
            }
        };
        match voided {
            true => Err(Problem::of_form("this entry has been voided already").into()),
            false => Ok(Self { event, entry }),
        }
    }

    pub async fn other(&self, db: &mut Connection) -> Result<Option<Self>> {
        match events::other_half(db, self.entry.id).await? {
            Some(event) => Ok(Some(Self::load(db, event).await?)),
            None => Ok(None),
        }
    }

    /// Makes this half agree with the other one, which has been corrected from `old` to `new`.
    pub async fn follow(
        &self,
        db: &mut Connection,
        catalogue: &mut Catalogue,
        old: &Recorded<Removal>,
        new: &Recorded<Removal>,
    ) -> Result<Followed> {
        // The far half is the one with the later id.
        let is_far = self.entry.id > old.id;
        if is_far && (&old.on.serial, old.component_id) != (&new.on.serial, new.component_id) {
            return self.take_from_elsewhere(db, catalogue, new).await;
        }
        let mut entry = self.entry.clone();
        entry.component_id = new.component_id;
        let it = &mut entry.facts;
        if it.date == old.date {
            it.date = new.date;
        }
        if self.entry.aircraft_id == old.aircraft_id && it.totals == old.totals {
            let is_same_aircraft = self.entry.aircraft_id == new.aircraft_id;
            it.totals = if is_same_aircraft || !is_far {
                new.totals
            } else {
                Default::default()
            };
        }
        if !it.left_empty && is_renamed(&it.on, &old.off, &new.off) {
            it.on = new.off.clone();
        }
        let donor = Donor::of(it);
        if it.cause == Some(donor.cause(&catalogue.registration(db, old.aircraft_id).await?)) {
            it.cause = Some(donor.cause(&catalogue.registration(db, new.aircraft_id).await?));
        }
        self.save(db, &entry).await?;
        Ok(Followed {
            entry: Some(entry),
            warning: None,
        })
    }

    /// Another unit went on after all, so the one that this half took off never left its place.
    async fn take_from_elsewhere(
        &self,
        db: &mut Connection,
        catalogue: &mut Catalogue,
        new: &Recorded<Removal>,
    ) -> Result<Followed> {
        let of_unit =
            fitments::of_units(db, new.component_id, new.on.serial.as_deref().as_slice()).await?;
        let unit = self.entry.off.serial.as_deref().unwrap_or("the unit");
        let aircraft = catalogue.registration(db, self.entry.aircraft_id).await?;
        let mut message = format!("{unit} goes back on record as fitted to {aircraft}");
        let entry = match donor::source(new, &of_unit) {
            Some(source) => {
                let from = source.place(&catalogue.registration(db, source.aircraft_id).await?);
                message += &format!(", and {} is taken from {from} instead", source.unit_name());
                let (source, off) = (
                    (source, Some(Donor::of(&self.entry))),
                    new.off.clone().or(&self.entry.on),
                );
                let entry = donor::far_half(db, catalogue, new, source, off, self.entry.id).await?;
                self.save(db, &entry).await?;
                Some(entry)
            }
            None => {
                message += ", since its removal from there is voided";
                events::void(db, self.event).await?;
                None
            }
        };
        Ok(Followed {
            entry,
            warning: Some(Problem::invalid("serial_on", message)),
        })
    }

    async fn save(&self, db: &mut Connection, entry: &Recorded<Removal>) -> Result<()> {
        match self.event {
            EventRef::Removal(_) => events::update_removal(db, entry).await?,
            EventRef::Installation(id) => {
                let stored = events::installation(db, id).await?.event.facts;
                events::update_installation(db, &entry.with(stored.fitted_by(entry))).await?;
            }
        }
        Ok(())
    }
}

/// Whether `own` is the unit that the other half called `old`, and now calls `new`.
fn is_renamed(own: &Unit, old: &Unit, new: &Unit) -> bool {
    old != new && new.serial.is_some() && (old.serial.is_none() || same(&own.serial, &old.serial))
}
