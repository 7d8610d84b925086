//! Units whose latest removals came much sooner than those of their type do.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::Months;

use super::months_before;
use crate::domain::age::AgedFitment;
use crate::domain::event::{Finding, Removal, RemovalType};
use crate::domain::fleet::AgeFrom;
use crate::domain::horizon::month_of;
use crate::domain::life::Factor;
use crate::domain::reliability::RepeatRemovals;
use crate::domain::{AircraftTypeId, Date};
use crate::models::reliability::{PeerRuns, Run};
use crate::planning::life_model::{GroupName, Split};
use crate::planning::records::AgedRecords;

/// The most chance that a report names any unit where all are alike.
pub const FALSE_ALARM_RATE: f64 = 0.03;
const FEWEST_REMOVALS: usize = 3;
const MONTHS_LOOKED_BACK: u32 = 36;
/// In hours, cycles or days. A unit that came off at once has still had its turn.
const SHORTEST_RUN: f64 = 0.5;
/// A count within this many standard deviations of the usual is not worth an exact test.
const PLAINLY_USUAL: f64 = 2.5;

/// All of a type's fitments, as runs on one measure of age.
struct AgeScale {
    runs: Vec<Run>,
    peers: PeerRuns,
}

/// After each unscheduled removal, each stretch of a unit's last three or more is tested. Where ages
/// count from overhaul or from new, it must stand out both by those and by its time since installation.
pub fn find(records: &AgedRecords, split: &Split) -> Vec<RepeatRemovals> {
    let mut fitments = Vec::from_iter(measured(records));
    fitments.sort_by_key(|it| (it.fitment.certain_days(), it.fitment.on_totals));
    let mut units = BTreeMap::<_, Vec<_>>::new();
    for (at, aged) in fitments.iter().enumerate() {
        if let Some(serial) = &aged.fitment.unit.serial {
            units.entry(serial).or_default().push(at);
        }
    }
    units.retain(|_, own| own.len() >= FEWEST_REMOVALS);
    if units.is_empty() {
        return Vec::new();
    }
    let mut origins = vec![AgeFrom::Installation, records.details().age_from()];
    origins.dedup();
    let scales = Vec::from_iter(
        origins
            .iter()
            .map(|&it| AgeScale::new(&fitments, it, split)),
    );
    let of_unit = |(serial, places)| UnitRuns::new(serial, places, &fitments, &scales).repeats();
    let units = units
        .iter()
        .map(|(serial, own)| (serial.as_str(), own.as_slice()));
    units.flat_map(of_unit).collect()
}

/// Each serial that can be judged: its type of aircraft, and the first and last days on which it was fitted.
pub fn serials(records: &AgedRecords) -> impl Iterator<Item = (AircraftTypeId, Date, Date)> {
    let mut serials = HashMap::new();
    for it in measured(records)
        .map(|it| it.fitment)
        .filter(|it| !it.is_guessed)
    {
        if let Some(serial) = &it.unit.serial {
            let (on, off) = it.certain_days();
            let (_, from, to) =
                serials
                    .entry(serial)
                    .or_insert((records.fleet.type_of(it.aircraft_id), on, on));
            (*from, *to) = (on.min(*from), off.min(records.fleet.as_of()).max(*to));
        }
    }
    serials.into_values()
}

fn measured<'a>(records: &'a AgedRecords) -> impl Iterator<Item = &'a AgedFitment<'a>> {
    let all = records.on(records.clock).iter();
    all.filter(|it| it.fitment.on_date.is_some() && !it.fitment.is_lost && it.observed.is_known())
}

impl AgeScale {
    fn new(fitments: &[&AgedFitment], origin: AgeFrom, split: &Split) -> Self {
        let run = |aged: &&AgedFitment| {
            // A rogue unit that stays on one aircraft makes that aircraft look odd, and would hide there.
            let group = split.group_of(aged.fitment).filter(|&it| {
                !matches!(
                    split.groups[it].name,
                    GroupName::With(Factor::Aircraft, _) | GroupName::Others
                )
            });
            let entry = aged.at_start.since(origin).amount;
            Run {
                group: group.map_or(0, |it| it + 1),
                entry,
                exit: entry + aged.observed.amount.max(SHORTEST_RUN),
                is_removal: unscheduled(aged).is_some(),
            }
        };
        let runs = Vec::from_iter(fitments.iter().map(run));
        Self {
            peers: PeerRuns::new(&runs),
            runs,
        }
    }
}

fn unscheduled<'a>(aged: &AgedFitment<'a>) -> Option<&'a Removal> {
    let is_sure = !aged.fitment.is_guessed && aged.unwatched_from.is_none();
    aged.removal
        .filter(|it| is_sure && it.kind == RemovalType::Unscheduled)
}

struct UnitRuns<'a> {
    serial: &'a str,
    /// Of its fitments among the type's, in order of date.
    places: &'a [usize],
    fitments: &'a [&'a AgedFitment<'a>],
    scales: &'a [AgeScale],
    /// Each unscheduled one, after how many of its fitments it came.
    removals: Vec<(usize, &'a Removal)>,
    /// The removals of a usual unit in none of its fitments, in the first, in the first two, and so on.
    expected: Vec<f64>,
}

impl<'a> UnitRuns<'a> {
    fn new(
        serial: &'a str,
        places: &'a [usize],
        fitments: &'a [&'a AgedFitment<'a>],
        scales: &'a [AgeScale],
    ) -> Self {
        let removal = |(count, &at): (_, &usize)| Some((count, unscheduled(fitments[at])?));
        let mut expected = vec![0.0];
        for (before, &at) in places.iter().enumerate() {
            expected.push(expected[before] + scales[0].peers.expected(&scales[0].runs[at]));
        }
        Self {
            serial,
            places,
            fitments,
            scales,
            removals: (1..).zip(places).filter_map(removal).collect(),
            expected,
        }
    }

    fn repeats(&self) -> Vec<RepeatRemovals> {
        let lasts = FEWEST_REMOVALS - 1..self.removals.len();
        lasts.filter_map(|last| self.oddest_stretch(last)).collect()
    }

    /// The longest stretch gets half of the allowance for chance, and the shorter ones share the rest.
    fn oddest_stretch(&self, last: usize) -> Option<RepeatRemovals> {
        let earliest = self.removals[last].1.date - Months::new(MONTHS_LOOKED_BACK);
        let firsts = self.first_from(earliest)..last + 2 - FEWEST_REMOVALS;
        let tested = firsts.clone().filter_map(|first| {
            let allowance = match firsts.len() {
                1 => 1,
                _ if first == firsts.start => 2,
                tried => 2 * (tried - 1),
            };
            Some((first, allowance as f64 * self.chance_of(first, last)?))
        });
        let (first, chance) = tested.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (chance <= FALSE_ALARM_RATE).then(|| self.described(first, last, chance))
    }

    fn first_from(&self, day: Date) -> usize {
        self.removals.partition_point(|it| it.1.date < day)
    }

    /// Which of its fitments lie after the removal before `first`, and up to `last`.
    fn stretch(&self, first: usize, last: usize) -> std::ops::Range<usize> {
        first.checked_sub(1).map_or(0, |it| self.removals[it].0)..self.removals[last].0
    }

    fn expected_in(&self, first: usize, last: usize) -> f64 {
        let stretch = self.stretch(first, last);
        self.expected[stretch.end] - self.expected[stretch.start]
    }

    fn chance_of(&self, first: usize, last: usize) -> Option<f64> {
        let (removals, expected) = ((last - first + 1) as f64, self.expected_in(first, last));
        let on_scale = |scale: &AgeScale| {
            let runs = self.places[self.stretch(first, last)]
                .iter()
                .map(|&at| scale.runs[at]);
            scale.peers.chance_of(&Vec::from_iter(runs))
        };
        (removals - expected > PLAINLY_USUAL * expected.sqrt())
            .then(|| self.scales.iter().map(on_scale).fold(0.0, f64::max))
    }

    fn described(&self, first: usize, last: usize, chance: f64) -> RepeatRemovals {
        let last_on = self.removals[last].1.date;
        let year = &self.removals[self.first_from(months_before(month_of(last_on), 11))..=last];
        let mut by_cause = HashMap::<_, i32>::new();
        for (_, it) in year {
            let cause = it.category.as_ref().or(it.cause.as_ref());
            *by_cause
                .entry(cause.map(|it| it.to_lowercase()))
                .or_default() += 1;
        }
        let came_off = self.removals[first..=last].iter();
        let aircraft = came_off.map(|it| self.fitments[self.places[it.0 - 1]].fitment.aircraft_id);
        let no_fault = year
            .iter()
            .filter(|it| it.1.shop.finding == Some(Finding::NoFaultFound));
        RepeatRemovals {
            serial: self.serial.to_owned(),
            first_on: self.removals[first].1.date,
            last_on,
            next_on: self.removals.get(last + 1).map(|it| it.1.date),
            removals: (last - first + 1) as i32,
            expected: self.expected_in(first, last),
            chance,
            aircraft: HashSet::<_>::from_iter(aircraft).len() as i32,
            in_a_year: year.len() as i32,
            alike: by_cause.into_values().max().unwrap_or(0),
            no_fault_found: no_fault.count() as i32,
        }
    }
}
