//! Giving each row at most one event of its aircraft and day, the closest matches first.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::hash::Hash;

use super::event_match::EventMatch;
use crate::domain::Date;
use crate::domain::event::{Installation, Recorded, Removal};

#[derive(Clone, Copy)]
pub enum Claim {
    None,
    /// An index into the current events.
    Current(usize, EventMatch),
    /// The row repeats an earlier version of this event, or of one since voided.
    Former(Option<usize>),
}

/// What matching needs to know of a kind of event.
pub trait Matched: Eq + Hash {
    fn date(&self) -> Date;
    /// Two events that name different serials are never one.
    fn serial(&self) -> Option<&str>;
    fn source_id(&self) -> Option<&str>;
}

impl Matched for Installation {
    fn date(&self) -> Date {
        self.date
    }

    fn serial(&self) -> Option<&str> {
        self.unit.serial.as_deref()
    }

    fn source_id(&self) -> Option<&str> {
        self.source_id.as_deref()
    }
}

impl Matched for Removal {
    fn date(&self) -> Date {
        self.date
    }

    fn serial(&self) -> Option<&str> {
        self.off.serial.as_deref()
    }

    fn source_id(&self) -> Option<&str> {
        self.source_id.as_deref()
    }
}

/// For each row, given as its own event, the event on record that it is most like.
pub fn claim<T: Matched>(
    rows: &[&Recorded<T>],
    current: &[Recorded<T>],
    former: &[Recorded<T>],
    event_match: impl Fn(usize, &Recorded<T>) -> Option<EventMatch>,
) -> Vec<Claim> {
    let (mut claims, mut taken) = (vec![Claim::None; rows.len()], HashSet::new());
    // Rows that repeat an event to the letter go first, so that few are left to compare in pairs.
    let mut by_facts = HashMap::<_, VecDeque<_>>::new();
    for (at, event) in current.iter().enumerate() {
        by_facts
            .entry((event.aircraft_id, &event.facts))
            .or_default()
            .push_back(at);
    }
    for (row, new) in rows.iter().enumerate() {
        let Some(alike) = by_facts.get_mut(&(new.aircraft_id, &new.facts)) else {
            continue;
        };
        let is_equal = |&at: &usize| event_match(row, &current[at]) == Some(EventMatch::Equal);
        if let Some(at) = alike
            .iter()
            .position(is_equal)
            .and_then(|index| alike.remove(index))
        {
            claims[row] = Claim::Current(at, EventMatch::Equal);
            taken.insert(current[at].id);
        }
    }

    let mut by_day = HashMap::<_, BTreeMap<_, Vec<_>>>::new();
    for (at, event) in current
        .iter()
        .chain(former)
        .enumerate()
        .filter(|(_, it)| !taken.contains(&it.id))
    {
        let that_day = by_day.entry((event.aircraft_id, event.date())).or_default();
        that_day
            .entry(event.serial())
            .or_default()
            .push((at, event));
    }
    let sourced = former
        .iter()
        .chain(current)
        .filter_map(|it| Some((it.id, it.source_id()?)));
    let source_ids = HashMap::<_, _>::from_iter(sourced);
    let mut candidates = Vec::new();
    for (row, new) in rows
        .iter()
        .enumerate()
        .filter(|&(row, _)| matches!(claims[row], Claim::None))
    {
        let Some(that_day) = by_day.get(&(new.aircraft_id, new.date())) else {
            continue;
        };
        let possible = match new.serial() {
            None => Vec::from_iter(that_day.values()),
            serial => [serial, None]
                .iter()
                .filter_map(|it| that_day.get(it))
                .collect(),
        };
        for &(at, event) in possible.into_iter().flatten() {
            let is_former = at >= current.len();
            // The sender may cancel or move one event, and then report another just like it.
            let ids = new.source_id().zip(source_ids.get(&event.id).copied());
            if is_former && ids.is_some_and(|(own, other)| own != other) {
                continue;
            }
            let event_match =
                event_match(row, event).filter(|&it| !is_former || it == EventMatch::Equal);
            candidates.extend(event_match.map(|event_match| (event_match, at, row, event.id)));
        }
    }
    candidates.sort_unstable();

    let index_of: HashMap<_, _> = current.iter().map(|it| it.id).zip(0..).collect();
    for (event_match, at, row, id) in candidates {
        if matches!(claims[row], Claim::None) && taken.insert(id) {
            claims[row] = match at < current.len() {
                true => Claim::Current(at, event_match),
                false => Claim::Former(index_of.get(&id).copied()),
            };
        }
    }
    claims
}
