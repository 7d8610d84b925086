//! How readings of wear enter the forecast.

use super::DemandModel;
use crate::models::demand::{Deadlines, Outlook, Slot};
use crate::planning::life_model::{Basis, LifeModel};
use crate::planning::wear::FleetWear;
use crate::planning::{SEED, THIN_DATA};

/// A few removals say less of a new unit's life than the fleet's rate of wear does.
pub fn lend_life(wear: &FleetWear, model: &mut LifeModel) {
    let is_needed = model.removals < THIN_DATA && !model.is_untraced && wear.weight() >= 0.5;
    if let Some(draws) = is_needed.then(|| wear.life_draws()).flatten() {
        model.go_by_wear(draws);
    }
}

/// The ages' share of the blend, once the readings have their `share` of what the recent rate had.
pub fn with_readings(age_weight: f64, share: f64) -> f64 {
    age_weight + (1.0 - age_weight) * share
}

impl DemandModel<'_> {
    /// For each fitted unit, the lives left by its readings and by its age, each in its share.
    pub(super) fn blended_lives(&self, wear: &FleetWear) -> Vec<Vec<f64>> {
        let blend = |at: usize, slot: &Slot| {
            let unit = wear
                .unit(at)
                .filter(|it| slot.seen == 0.0 && it.weight() > 0.0)?;
            let (mut lives, by_age) = (
                unit.lives_left()?,
                self.model.renewal.lives_left(slot, SEED),
            );
            // Readings that beat ages know best how long a unit can last at most. An age may only say "sooner".
            let mut in_order = lives.clone();
            let (_, &mut longest, _) =
                in_order.select_nth_unstable_by(lives.len() * 99 / 100, f64::total_cmp);
            // Each list may be in order, so the swaps are spread evenly over it.
            let swaps = |count: usize| ((1.0 - unit.weight()) * count as f64).round();
            for (at, (life, other)) in lives.iter_mut().zip(by_age).enumerate() {
                if swaps(at + 1) > swaps(at) {
                    *life = if unit.leads() {
                        other.min(longest)
                    } else {
                        other
                    };
                }
            }
            Some(lives)
        };
        let units = self.places.fitted();
        units
            .map(|(unit, slot)| blend(unit.at, slot).unwrap_or_default())
            .collect()
    }

    /// How much of the forecast of the units now fitted comes from readings.
    pub fn share_of_readings(&self) -> f64 {
        let measured = self.deadlines.lives_left.iter().filter(|it| !it.is_empty());
        match (&self.wear, self.model.basis) {
            (Some(_), Basis::Wear) => 1.0,
            (Some(wear), _) => {
                wear.weight() * measured.count() as f64 / self.places.slots.len().max(1) as f64
            }
            (None, _) => 0.0,
        }
    }

    /// Of the unit at this place among those fitted, if its readings count.
    pub fn measured_outlook(&self, slot: usize, within_days: f64) -> Option<Outlook> {
        let lives = Some(self.deadlines.lives_left(slot)).filter(|it| !it.is_empty())?;
        Some(
            self.model
                .renewal
                .outlook_from(&self.places.slots[slot], lives.into(), within_days),
        )
    }
}
