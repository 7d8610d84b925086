//! Giving each row at most one event of its aircraft and day, the closest matches first.

use std::collections::{HashMap, HashSet};

use super::event_match::EventMatch;
use crate::domain::Date;
use crate::domain::event::Recorded;

#[derive(Clone, Copy)]
pub enum Claim {
    None,
    /// An index into the current events.
    Current(usize, EventMatch),
    /// The row repeats an earlier version of this event, or of one since voided.
    Former(Option<usize>),
}

/// For each row, given as its own event, the event on record that it is most like.
pub fn claim<T>(
    rows: &[&Recorded<T>],
    current: &[Recorded<T>],
    former: &[Recorded<T>],
    date: impl Fn(&T) -> Date,
    event_match: impl Fn(usize, &Recorded<T>) -> Option<EventMatch>,
) -> Vec<Claim> {
    let day = |event: &Recorded<T>| (event.aircraft_id, date(event));
    let mut by_day = HashMap::<_, Vec<_>>::new();
    for (at, event) in current.iter().chain(former).enumerate() {
        by_day.entry(day(event)).or_default().push((at, event));
    }
    let mut candidates = Vec::new();
    for (row, new) in rows.iter().enumerate() {
        for &(at, event) in by_day.get(&day(new)).into_iter().flatten() {
            let is_former = at >= current.len();
            let event_match =
                event_match(row, event).filter(|&it| !is_former || it == EventMatch::Equal);
            candidates.extend(event_match.map(|event_match| (event_match, at, row, event.id)));
        }
    }
    candidates.sort_unstable();

    let index_of: HashMap<_, _> = current.iter().map(|it| it.id).zip(0..).collect();
    let (mut claims, mut taken) = (vec![Claim::None; rows.len()], HashSet::new());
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
