//! Telling which rows of a file are events that are already on record.
//!
//! Each row claims at most one event of the same aircraft and day, and each event is claimed by at
//! most one row of a file, so equal rows are matched by count. Exact matches are made first.

mod combine;

use std::collections::{HashMap, HashSet};

use super::Fate;
use crate::domain::event::{EventId, Events, Installation, Recorded, Removal};
use crate::domain::fields::Problem;
use crate::domain::{AircraftId, Date, InstallationId, RemovalId};
use combine::Likeness;

pub struct Incoming {
    file: usize,
    arrival: Arrival,
}

impl Incoming {
    pub fn new(file: usize, arrival: Arrival) -> Self {
        Self { file, arrival }
    }
}

/// An installation's `removed_on`, with an id for that removal.
type Removed = Option<(RemovalId, Date)>;

/// A row's events, with the ids that they will have if they are new.
pub enum Arrival {
    Installation(Recorded<Installation>, Removed),
    Removal(Recorded<Removal>),
}

/// What is on record, with a set of rows merged in.
pub struct Merge {
    /// The stored events in their order, then the new ones.
    pub events: Events,
    /// By row.
    pub fates: Vec<Fate>,
    pub refusals: HashMap<usize, Problem>,
    /// The row that added or altered each event.
    pub authors: HashMap<EventId, usize>,
}

impl Merge {
    /// `former` holds earlier versions of corrected and voided events. A row that repeats one is
    /// already there, so importing a file again undoes nobody's correction.
    pub fn new<'a>(
        stored: &Events,
        former: &Events,
        rows: impl Iterator<Item = &'a Incoming>,
    ) -> Self {
        let rows: Vec<_> = rows.enumerate().collect();
        let mut merge = Self {
            events: stored.clone(),
            fates: vec![Fate::AlreadyThere; rows.len()],
            refusals: HashMap::new(),
            authors: HashMap::new(),
        };
        for file in rows.chunk_by(|a, b| a.1.file == b.1.file) {
            let (mut installations, mut removals) = (Vec::new(), Vec::new());
            for &(index, row) in file {
                match &row.arrival {
                    Arrival::Installation(event, removed) => {
                        installations.push((index, event, *removed))
                    }
                    Arrival::Removal(event) => removals.push((index, event.clone())),
                }
            }
            removals.extend(merge.add_installations(&installations, former));
            merge.add_removals(&removals, &former.removals);
        }
        merge
    }

    /// Returns the removals that these rows give and that are not yet on record.
    fn add_installations(
        &mut self,
        rows: &[(usize, &Recorded<Installation>, Removed)],
        former: &Events,
    ) -> Vec<(usize, Recorded<Removal>)> {
        let ends = |it: &Recorded<Removal>| Some((it.ends?, it.date));
        let all_removals = former.removals.iter().chain(&self.events.removals);
        let mut removed_on = HashMap::<InstallationId, Vec<Date>>::new();
        for (installation, date) in all_removals.filter_map(ends) {
            removed_on.entry(installation).or_default().push(date);
        }
        let likeness = |row: usize, known: &Recorded<Installation>| {
            let (_, new, removed) = rows[row];
            let known_ends = removed_on.get(&known.id).map_or(&[][..], Vec::as_slice);
            combine::installation_likeness((new, removed.map(|it| it.1)), (known, known_ends))
        };
        let days: Vec<_> = rows
            .iter()
            .map(|(_, it, _)| (it.aircraft_id, it.date))
            .collect();
        let claims = claim(
            &days,
            &self.events.installations,
            &former.installations,
            |it| it.date,
            likeness,
        );

        let (mut removals, mut seen) = (Vec::new(), HashSet::new());
        for (&(index, new, removed), claim) in rows.iter().zip(claims) {
            let is_named = new.position.is_some() || new.unit.serial.is_some();
            if is_named && !seen.insert((new.aircraft_id, &new.facts, removed.map(|it| it.1))) {
                continue;
            }
            let at = match claim {
                Claim::Former(None) => continue,
                Claim::Former(Some(at)) => at,
                Claim::Current(_, Likeness::Contradicts(field)) => {
                    self.refusals.insert(index, contradiction(field));
                    continue;
                }
                Claim::Current(at, _) => {
                    let known = &mut self.events.installations[at];
                    let has_ended = removed_on.contains_key(&known.id);
                    let merged = combine::installations(known, has_ended, new, removed.is_some());
                    if merged != known.facts {
                        known.facts = merged;
                        let event = EventId::Installation(known.id);
                        self.credit(index, event, Fate::Updated);
                    }
                    at
                }
                Claim::None => {
                    self.events.installations.push(new.clone());
                    self.credit(index, EventId::Installation(new.id), Fate::Added);
                    self.events.installations.len() - 1
                }
            };
            let installation = &self.events.installations[at];
            if let Some((id, date)) = removed.filter(|_| !removed_on.contains_key(&installation.id))
            {
                let removal = Recorded {
                    id,
                    aircraft_id: installation.aircraft_id,
                    component_id: installation.component_id,
                    facts: Removal::ending(installation, date),
                };
                removals.push((index, removal));
            }
        }
        removals
    }

    fn add_removals(&mut self, rows: &[(usize, Recorded<Removal>)], former: &[Recorded<Removal>]) {
        let likeness =
            |row: usize, known: &Recorded<Removal>| combine::removal_likeness(&rows[row].1, known);
        let days: Vec<_> = rows
            .iter()
            .map(|(_, it)| (it.aircraft_id, it.date))
            .collect();
        let claims = claim(&days, &self.events.removals, former, |it| it.date, likeness);
        let mut seen = HashSet::new();
        for ((index, new), claim) in rows.iter().zip(claims) {
            let is_named = new.position.is_some() || new.off.serial.is_some();
            if is_named && !seen.insert((new.aircraft_id, &new.facts)) {
                continue;
            }
            // An installation's row that only adds its removal has updated that installation.
            let addition = if new.ends.is_some() {
                Fate::Updated
            } else {
                Fate::Added
            };
            match claim {
                Claim::Former(_) => {}
                Claim::Current(_, Likeness::Contradicts(field)) => {
                    self.refusals.insert(*index, contradiction(field));
                }
                Claim::Current(at, _) => {
                    let known = &mut self.events.removals[at];
                    let merged = combine::removals(known, new);
                    if merged != known.facts {
                        known.facts = merged;
                        let event = EventId::Removal(known.id);
                        self.credit(*index, event, Fate::Updated);
                    }
                }
                Claim::None => {
                    self.events.removals.push(new.clone());
                    self.credit(*index, EventId::Removal(new.id), addition);
                }
            }
        }
    }

    fn credit(&mut self, row: usize, event: EventId, fate: Fate) {
        self.fates[row] = self.fates[row].max(fate);
        self.authors.insert(event, row);
    }
}

#[derive(Clone, Copy)]
enum Claim {
    None,
    /// An index into the current events.
    Current(usize, Likeness),
    /// The row repeats an earlier version of this event, or of one since voided.
    Former(Option<usize>),
}

/// For each row, given as its aircraft and day, the event that it is most like.
fn claim<T>(
    rows: &[(AircraftId, Date)],
    current: &[Recorded<T>],
    former: &[Recorded<T>],
    date: impl Fn(&T) -> Date,
    likeness: impl Fn(usize, &Recorded<T>) -> Option<Likeness>,
) -> Vec<Claim> {
    let mut by_day = HashMap::<_, Vec<_>>::new();
    for (at, event) in current.iter().chain(former).enumerate() {
        by_day
            .entry((event.aircraft_id, date(event)))
            .or_default()
            .push((at, event));
    }
    let mut candidates = Vec::new();
    for (row, day) in rows.iter().enumerate() {
        for &(at, event) in by_day.get(day).into_iter().flatten() {
            let is_former = at >= current.len();
            let likeness = likeness(row, event).filter(|&it| !is_former || it == Likeness::Equal);
            candidates.extend(likeness.map(|likeness| (likeness, at, row, event.id)));
        }
    }
    candidates.sort_unstable();

    let index_of: HashMap<_, _> = current
        .iter()
        .enumerate()
        .map(|(at, it)| (it.id, at))
        .collect();
    let (mut claims, mut taken) = (vec![Claim::None; rows.len()], HashSet::new());
    for (likeness, at, row, id) in candidates {
        if matches!(claims[row], Claim::None) && taken.insert(id) {
            claims[row] = match at < current.len() {
                true => Claim::Current(at, likeness),
                false => Claim::Former(index_of.get(&id).copied()),
            };
        }
    }
    claims
}

fn contradiction(field: &'static str) -> Problem {
    let message =
        "this event is already on record with another value; correct it there, with a reason";
    Problem::conflict(field, message)
}
