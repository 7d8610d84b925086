//! Following one component type's units, and the ledger that comes of it.

use std::collections::HashMap;

use super::{AgedRecords, ComponentRecords, FleetUsage};
use crate::domain::age::AgedFitment;
use crate::domain::event::Removal;
use crate::domain::ledger::Ledger;
use crate::domain::quantity::Clock;
use crate::domain::whereabouts::{Tour, UnitRecords, Whereabouts};

impl ComponentRecords {
    pub fn is_rotable(&self) -> bool {
        self.component.details.repair_days.is_some() || !self.repairs.cases.is_empty()
    }

    pub fn whereabouts(&self, fleet: &FleetUsage) -> Whereabouts {
        self.follow(&self.aged(fleet, Clock::Days), fleet)
    }

    pub fn ledger(&self, fleet: &FleetUsage) -> Ledger {
        Ledger::new(&self.whereabouts(fleet).journal)
    }

    fn follow(&self, aged: &[AgedFitment], fleet: &FleetUsage) -> Whereabouts {
        let removals = self.events.removals.iter().map(|it| (it.id, &it.facts));
        let removals = HashMap::<_, _>::from_iter(removals);
        let tours = aged
            .iter()
            .filter(|it| it.fitment.inside.is_none())
            .map(|it| {
                let fitted_by = it
                    .fitment
                    .fitted_by
                    .and_then(|id| removals.get(&id).copied());
                let base = fleet.aircraft(it.fitment.aircraft_id).base.as_deref();
                Tour::new(it, fitted_by, base, &self.stations)
            });
        // A unit inside another stays there, whether or not that is on an aircraft.
        let inside = self.inner.iter().map(|it| {
            let [fitted_by, removal] =
                [it.fitment.fitted_by, it.fitment.removal_id].map(|id| removals.get(&id?).copied());
            let station = |it: Option<&Removal>| {
                self.stations
                    .of_removal(it.and_then(|it| it.station.as_deref()), None)
            };
            Tour {
                fitment: &it.fitment,
                removal,
                is_from_shelf: it.is_from_shelf,
                stations: [station(fitted_by), station(removal)],
            }
        });
        Whereabouts::follow(&UnitRecords {
            tours: tours.chain(inside).collect(),
            repairs: &self.repairs.cases,
            books: &self.books,
            dates: &self.unit_dates,
            parts: &self.parts,
            stations: &self.stations,
            is_rotable: self.is_rotable(),
            as_of: fleet.as_of(),
        })
    }
}

impl AgedRecords<'_> {
    pub fn whereabouts(&self) -> Whereabouts {
        self.raw.follow(self.on(Clock::Days), self.fleet)
    }
}
