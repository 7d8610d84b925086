//! What pairing needs to know of an aircraft, besides its events.

use std::collections::HashMap;

use super::Nesting;
use super::order::ReplayStep;
use crate::domain::AircraftId;
use crate::domain::event::{Installation, Recorded, Removal};
use crate::domain::fitment::Fitment;
use crate::domain::flying::MeterChanges;
use crate::domain::quantity::Clock;

/// Where one component type's units are carried.
#[derive(Debug, Clone, Default)]
pub struct Airframes {
    /// An aircraft of which nothing is known need not be there.
    pub each: HashMap<AircraftId, Airframe>,
    pub nesting: Nesting,
}

#[derive(Debug, Clone, Default)]
pub struct Airframe {
    pub meters: MeterChanges,
    /// Set where its type is declared to have one position for the component type.
    pub only_position: Option<String>,
    /// How many its type has, where it has a day of arrival or a flying plan.
    pub positions_to_come: usize,
}

type OwnEvents = (Vec<Recorded<Installation>>, Vec<Recorded<Removal>>);

impl Airframe {
    /// Its events, all in its only position. None if they name that already, or name another.
    pub(super) fn placed(
        &self,
        installations: &[&Recorded<Installation>],
        removals: &[&Recorded<Removal>],
    ) -> Option<OwnEvents> {
        let only = self.only_position.as_ref()?;
        let named = || {
            let installed = installations.iter().map(|it| it.position.as_ref());
            installed.chain(removals.iter().map(|it| it.position.as_ref()))
        };
        if named().all(|it| it.is_some()) || named().flatten().any(|it| it != only) {
            return None;
        }
        let installations = installations.iter().map(|it| {
            it.with(Installation {
                position: Some(only.clone()),
                ..it.facts.clone()
            })
        });
        let removals = removals.iter().map(|it| {
            it.with(Removal {
                position: Some(only.clone()),
                ..it.facts.clone()
            })
        });
        Some((installations.collect(), removals.collect()))
    }

    /// On the day of a change, the old meter's steps come before the new one's.
    pub(super) fn order_by_meter(&self, day: &mut [ReplayStep]) {
        if !self.meters.is_empty() {
            day.sort_by_key(|step| {
                let meter = |clock| Some(self.meters.meter(clock, step.reading().on(clock)?));
                [Clock::Hours, Clock::Cycles].map(meter)
            });
        }
    }

    /// Whether a fitment's two totals on this clock were read on different meters.
    pub(super) fn spans_meters(&self, it: &Fitment, clock: Clock) -> bool {
        let [on, off] = [(it.on_date, it.on_totals), (it.off_date, it.off_totals)]
            .map(|(date, totals)| Some(self.meters.meter(clock, (date?, totals.on(clock)?))));
        on.zip(off).is_some_and(|(on, off)| on != off)
    }
}
