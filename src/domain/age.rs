//! Time since installation, overhaul and new, carried along each unit's fitments.

use std::collections::HashMap;

use super::event::{Events, Installation, PriorUse, Recorded, Removal, RemovalType, ShopOutcome};
use super::fitment::Fitment;
use super::fleet::AgeFrom;
use super::flying::{FleetFlying, Flying, Measure, Quality};
use super::quantity::{Clock, Totals};
use super::unit_dates::DatesBySerial;
use super::{Date, EventId};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ages {
    pub installation: Measure,
    pub overhaul: Measure,
    pub new: Measure,
}

impl Ages {
    pub const UNKNOWN: Self = Self {
        installation: Measure::UNKNOWN,
        overhaul: Measure::UNKNOWN,
        new: Measure::UNKNOWN,
    };

    pub fn since(self, origin: AgeFrom) -> Measure {
        match origin {
            AgeFrom::Installation => self.installation,
            AgeFrom::Overhaul => self.overhaul,
            AgeFrom::New => self.new,
        }
    }

    fn after(self, flown: Measure) -> Self {
        Self {
            installation: self.installation + flown,
            overhaul: self.overhaul + flown,
            new: self.new + flown,
        }
    }
}

/// A fitment measured on one clock.
#[derive(Debug, Clone)]
pub struct AgedFitment<'a> {
    pub fitment: &'a Fitment,
    pub removal: Option<&'a Removal>,
    pub at_start: Ages,
    /// Up to its removal, or else to the day of the analysis.
    pub flown: Measure,
    /// The part of `flown` that it is known to have survived.
    pub observed: Measure,
    /// From this day on the records have a hole, in which it may have come off unseen.
    pub unwatched_from: Option<Date>,
    /// It came from another position rather than from the shelf.
    pub was_moved: bool,
    /// It was on the aircraft when that joined the fleet, or the records.
    pub came_with_aircraft: bool,
    /// What the entry that fitted it says that it had flown.
    pub stated: PriorUse,
    /// It came off for a limit or a policy. Planning sets this, once all its ages are known.
    pub met_limit: bool,
}

impl AgedFitment<'_> {
    pub fn at_end(&self) -> Ages {
        self.at_start.after(self.flown)
    }

    /// The unit left its place in good order, and keeps its time since installation.
    fn was_only_moved(&self) -> bool {
        self.fitment.was_carried_off()
            || self.removal.is_some_and(|it| it.kind == RemovalType::Other)
    }

    /// At its end, and after any overhaul that followed.
    pub fn now(&self) -> Ages {
        let mut ages = self.at_end();
        if self
            .removal
            .is_some_and(|it| it.shop.outcome == Some(ShopOutcome::Overhauled))
        {
            (ages.installation, ages.overhaul) = (Measure::ZERO, Measure::ZERO);
        }
        ages
    }
}

/// Measures every fitment of one component type, in the order given.
pub fn measure<'a>(
    fitments: &'a [Fitment],
    events: &'a Events,
    flying: &'a FleetFlying,
    dates: &DatesBySerial,
    clock: Clock,
) -> Vec<AgedFitment<'a>> {
    let installations = by_id(&events.installations);
    let removals = by_id(&events.removals);
    let removal = |id: Option<EventId>| removals.get(&id?).copied();

    let mut in_event_order: Vec<_> = fitments.iter().enumerate().collect();
    in_event_order.sort_by_key(|(_, fitment)| (fitment.certain_days(), fitment.on_totals));

    let mut last_fitment = HashMap::new();
    let mut aged_fitments: Vec<(usize, AgedFitment)> = Vec::with_capacity(fitments.len());
    for (index, fitment) in in_event_order {
        let installation = fitment
            .installation_id
            .and_then(|id| installations.get(&id).copied());
        let fitted_by = removal(fitment.fitted_by);
        let serial = fitment.unit.serial.as_deref();
        let earlier = fitment
            .identity()
            .and_then(|it| last_fitment.insert(it, aged_fitments.len()));
        let earlier = earlier.map(|at| &aged_fitments[at].1);
        let was_moved = match (serial, earlier) {
            (None, None) => fitted_by.is_some_and(|it| it.kind == RemovalType::Other),
            _ => earlier.is_some_and(AgedFitment::was_only_moved),
        };

        let mut at_start = carried_from(earlier);
        if was_moved && earlier.is_none() {
            at_start.installation = Measure::UNKNOWN;
        }
        let overhauled_on = serial.and_then(|serial| dates.get(serial)?.overhauled_on);
        if let Some((came_off, date)) = earlier
            .and_then(|it| it.fitment.off_date)
            .zip(overhauled_on)
            && came_off <= date
            && Some(date) <= fitment.on_date
        {
            (at_start.installation, at_start.overhaul) = (Measure::ZERO, Measure::ZERO);
        }
        let stated = [
            fitted_by.map(|it| it.prior_use),
            installation.map(|it| it.prior_use),
            fitment.inside.as_ref().map(|it| it.stated),
        ];
        for prior_use in stated.into_iter().flatten() {
            restate(&mut at_start, prior_use, clock);
        }
        let ends = FitmentEvents {
            fitment,
            installation,
            removal: removal(fitment.removal_id),
            flying: flying.of(fitment.aircraft_id),
            clock,
        };
        let unwatched_from = ends.unwatched_from();
        let flown = match fitment.off_date {
            Some(date) => ends.flown_until(date, fitment.off_totals),
            None => ends.flown_by(ends.flying.flies_until()),
        };
        let observed = match unwatched_from {
            Some(day) => ends.flown_by(day),
            None if fitment.off_date.is_some() => flown,
            None => ends.flown_by(ends.flying.observed_until(clock)),
        };
        let joined = ends.flying.arrives_on.or(ends.flying.first_record);
        let aged = AgedFitment {
            fitment,
            removal: ends.removal,
            at_start,
            flown,
            observed,
            unwatched_from,
            was_moved,
            came_with_aircraft: fitted_by.is_none() && fitment.on_date <= joined,
            stated: stated
                .into_iter()
                .flatten()
                .fold(PriorUse::default(), |all, it| it.or(all)),
            met_limit: false,
        };
        aged_fitments.push((index, aged));
    }
    aged_fitments.sort_by_key(|(index, _)| *index);
    aged_fitments.into_iter().map(|(_, aged)| aged).collect()
}

/// The clock that plans run on: the named one if most fitments can be measured on it; otherwise
/// hours or cycles where they are known; otherwise days.
pub fn usable_clock(named: Option<Clock>, hours: &[AgedFitment], cycles: &[AgedFitment]) -> Clock {
    let is_measured = |clock, at_worst: Quality| {
        let aged_fitments = match clock {
            Clock::Hours => hours,
            Clock::Cycles => cycles,
            Clock::Days => return true,
        };
        let dated = aged_fitments
            .iter()
            .filter(|it| it.fitment.on_date.is_some() && !it.fitment.is_lost);
        let (good, bad): (Vec<_>, Vec<_>) = dated.partition(|it| it.flown.quality <= at_worst);
        good.len() >= bad.len()
    };
    let preferences = [
        (Clock::Hours, Quality::Interpolated),
        (Clock::Cycles, Quality::Interpolated),
        (Clock::Hours, Quality::Estimated),
        (Clock::Cycles, Quality::Estimated),
    ];
    let named = named.map(|clock| (clock, Quality::Guessed));
    let mut choices = named.into_iter().chain(preferences);
    let usable = choices.find(|&(clock, at_worst)| is_measured(clock, at_worst));
    usable.map_or(Clock::Days, |(clock, _)| clock)
}

fn by_id<T>(events: &[Recorded<T>]) -> HashMap<EventId, &T> {
    events
        .iter()
        .map(|event| (event.id, &event.facts))
        .collect()
}

/// The ages that a unit which is off the aircraft would go on with.
pub fn on_fitting(earlier: Option<&AgedFitment>, stated: PriorUse, clock: Clock) -> Ages {
    let mut ages = carried_from(earlier);
    restate(&mut ages, stated, clock);
    ages
}

/// A unit's ages on being fitted, given its fitment before, if it had one.
fn carried_from(earlier: Option<&AgedFitment>) -> Ages {
    let Some(earlier) = earlier else {
        return Ages {
            installation: Measure::ZERO,
            ..Ages::UNKNOWN
        };
    };
    let mut ages = earlier.now();
    if !earlier.was_only_moved() {
        ages.installation = Measure::ZERO;
    }
    ages
}

/// Stated ages outrank derived ones: the unit may have flown with another operator.
fn restate(ages: &mut Ages, stated: PriorUse, clock: Clock) {
    let on_clock = |totals: Totals| totals.on(clock).or(totals.is_zero().then_some(0.0));
    if let Some(since_new) = on_clock(stated.since_new) {
        ages.new = Measure::recorded(since_new);
    }
    let never_flown = stated.since_new.is_zero().then_some(0.0);
    if let Some(since_overhaul) = on_clock(stated.since_overhaul).or(never_flown) {
        ages.overhaul = Measure::recorded(since_overhaul);
    }
    if ages.new.quality == Quality::AtLeast {
        ages.new.amount = ages.new.amount.max(ages.overhaul.amount);
    }
}

struct FitmentEvents<'a> {
    fitment: &'a Fitment,
    installation: Option<&'a Installation>,
    removal: Option<&'a Removal>,
    flying: &'a Flying,
    clock: Clock,
}

impl FitmentEvents<'_> {
    /// A removal that names its unit shows that the unit stayed on through any hole.
    fn unwatched_from(&self) -> Option<Date> {
        let from = self.flying.unwatched_from(self.fitment.on_date?)?;
        let is_in_doubt = match self.removal {
            Some(it) => it.date > from && it.ends.is_none() && it.off.serial.is_none(),
            None if self.fitment.was_carried_off() => false,
            None => from < self.flying.flies_until(),
        };
        is_in_doubt.then_some(from)
    }

    /// What the unit had flown in this fitment by the end of a day on which it was still there.
    fn flown_by(&self, day: Date) -> Measure {
        let day = self.fitment.on_date.map_or(day, |it| it.max(day));
        Self {
            removal: None,
            ..*self
        }
        .flown_until(day, Totals::default())
    }

    fn flown_until(&self, date: Date, totals: Totals) -> Measure {
        let Some(on_date) = self.fitment.on_date.filter(|_| !self.fitment.is_lost) else {
            return Measure::UNKNOWN;
        };
        let (end, removal) = ((date, totals), self.removal);
        let on_wing = self.installation.and_then(|installation| {
            Some((
                installation.on_wing.on(self.clock)?,
                installation.on_wing_date,
            ))
        });
        match on_wing {
            Some((amount, None)) if removal.is_some_and(|it| it.ends.is_some()) => {
                Measure::recorded(amount)
            }
            Some((amount, Some(date))) if date >= end.0 => Measure::recorded(amount),
            Some((amount, Some(date))) => {
                let mut since = self
                    .flying
                    .flown(self.clock, (date, Totals::default()), end);
                if since.quality == Quality::Estimated {
                    since.quality = Quality::Interpolated;
                }
                Measure::recorded(amount) + since
            }
            _ => self
                .flying
                .flown(self.clock, (on_date, self.fitment.on_totals), end),
        }
    }
}
