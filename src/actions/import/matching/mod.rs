//! Telling which rows of a file are events that are already on record.
//!
//! Each row claims at most one event of the same aircraft and day, and each event is claimed by at
//! most one row of a file, so equal rows are matched by count. Exact matches are made first.

mod claim;
mod combine;
mod event_match;
mod incoming;
mod twins;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use claim::{Claim, claim};
use event_match::EventMatch;
pub use incoming::{Arrival, Ending, Incoming, Stated};
use incoming::{IncomingInstallation, IncomingRemoval};
pub use twins::Twins;

use super::Fate;
use crate::domain::event::{EventRef, Events, Installation, Recorded, Removal};
use crate::domain::fields::Problem;
use crate::domain::{Date, EventId};

/// What is on record, with a set of rows merged in.
pub struct Merge {
    /// The stored events in their order, then the new ones.
    pub events: Events,
    /// By row.
    pub fates: Vec<Fate>,
    pub refusals: HashMap<usize, Problem>,
    /// The row that added or altered each event.
    pub authors: HashMap<EventRef, usize>,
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
            let installations = file
                .iter()
                .filter_map(|&(index, row)| row.as_installation(index));
            let installations = without_earlier_states(installations.collect());
            let changes = file.iter().filter_map(|&(index, row)| row.as_change(index));
            let mut changes: Vec<_> = changes.collect();
            changes.extend(merge.add_installations(&installations, former));
            merge.add_removals(&changes, &former.removals);
        }
        merge
    }

    /// Returns the removals that these rows give, unless they add nothing to the record.
    fn add_installations(
        &mut self,
        rows: &[IncomingInstallation],
        former: &Events,
    ) -> Vec<IncomingRemoval> {
        let ends = |it: &Recorded<Removal>| Some((it.ends?, it.date));
        let all_removals = former.removals.iter().chain(&self.events.removals);
        let mut removed_on = HashMap::<EventId, Vec<Date>>::new();
        for (installation, date) in all_removals.filter_map(ends) {
            removed_on.entry(installation).or_default().push(date);
        }
        let standing: HashSet<_> = self.events.removals.iter().filter_map(ends).collect();
        let event_match = |row: usize, known: &Recorded<_>| {
            let known_ends = removed_on.get(&known.id).map_or(&[][..], Vec::as_slice);
            event_match::of_installations(&rows[row], known, known_ends)
        };
        let new: Vec<_> = rows.iter().map(|it| it.installation).collect();
        let (current, former) = (&self.events.installations, &former.installations);
        let claims = claim(&new, current, former, event_match);

        let (mut removals, mut seen) = (Vec::new(), HashSet::new());
        for (row, claim) in rows.iter().zip(claims) {
            let (index, new) = (row.index, row.installation);
            let is_named = new.position.is_some() || new.unit.serial.is_some();
            let facts = || Installation {
                source_id: None,
                ..new.facts.clone()
            };
            if is_named && !seen.insert((new.aircraft_id, facts(), row.removed_on())) {
                continue;
            }
            let at = match claim {
                Claim::Former(None) => continue,
                Claim::Former(Some(at)) => {
                    let known = &mut self.events.installations[at];
                    if adopt(&mut known.facts.source_id, &new.source_id) {
                        let event = EventRef::Installation(known.id);
                        self.credit(index, event, Fate::Updated);
                    }
                    at
                }
                Claim::Current(_, event_match) if let Some(problem) = event_match.conflict() => {
                    self.refusals.insert(index, problem);
                    continue;
                }
                Claim::Current(at, _) => {
                    let known = &mut self.events.installations[at];
                    let has_ended = removed_on.contains_key(&known.id);
                    let merged =
                        combine::installations(known, has_ended, new, row.ending.is_some());
                    if merged != known.facts {
                        known.facts = merged;
                        let event = EventRef::Installation(known.id);
                        self.credit(index, event, Fate::Updated);
                    }
                    at
                }
                Claim::None => {
                    self.events.installations.push(new.clone());
                    self.credit(index, EventRef::Installation(new.id), Fate::Added);
                    self.events.installations.len() - 1
                }
            };
            let installation = &self.events.installations[at];
            // A removal that someone has voided or redated stays as they left it.
            let is_news = |ending: &&Ending| {
                !removed_on.contains_key(&installation.id)
                    || (ending.says_why() && standing.contains(&(installation.id, ending.date)))
            };
            let ending = row.ending.filter(is_news);
            removals.extend(ending.map(|it| it.as_change(row, installation)));
        }
        removals
    }

    fn add_removals(&mut self, rows: &[IncomingRemoval], former: &[Recorded<Removal>]) {
        let event_match =
            |row: usize, known: &Recorded<_>| event_match::of_removals(&rows[row], known);
        let new: Vec<_> = rows.iter().map(|it| &it.removal).collect();
        let current = &self.events.removals;
        let claims = claim(&new, current, former, event_match);
        let mut seen = HashSet::new();
        for (row, claim) in rows.iter().zip(claims) {
            let (index, new) = (row.index, &row.removal);
            let is_named = new.position.is_some() || new.off.serial.is_some();
            let facts = match new.source_id {
                Some(_) => Cow::Owned(Removal {
                    source_id: None,
                    ..new.facts.clone()
                }),
                None => Cow::Borrowed(&new.facts),
            };
            if is_named && !seen.insert((new.aircraft_id, facts)) {
                continue;
            }
            // An installation's row that only adds its removal has updated that installation.
            let addition = if new.ends.is_some() {
                Fate::Updated
            } else {
                Fate::Added
            };
            match claim {
                Claim::Former(None) => {}
                Claim::Former(Some(at)) => {
                    let known = &mut self.events.removals[at];
                    if adopt(&mut known.facts.source_id, &new.source_id) {
                        let event = EventRef::Removal(known.id);
                        self.credit(index, event, Fate::Updated);
                    }
                }
                Claim::Current(_, event_match) if let Some(problem) = event_match.conflict() => {
                    self.refusals.insert(index, problem);
                }
                Claim::Current(at, _) => {
                    let known = &mut self.events.removals[at];
                    let merged = combine::removals(known, new, row.stated);
                    if merged != known.facts {
                        known.facts = merged;
                        let event = EventRef::Removal(known.id);
                        self.credit(index, event, Fate::Updated);
                    }
                }
                Claim::None => {
                    self.events.removals.push(new.clone());
                    self.credit(index, EventRef::Removal(new.id), addition);
                }
            }
        }
    }

    fn credit(&mut self, row: usize, event: EventRef, fate: Fate) {
        self.fates[row] = self.fates[row].max(fate);
        self.authors.insert(event, row);
    }
}

/// Gives an event its row's source id, if it has none yet, and says whether it did.
fn adopt(known: &mut Option<String>, new: &Option<String>) -> bool {
    let is_news = known.is_none() && new.is_some();
    if is_news {
        known.clone_from(new);
    }
    is_news
}

/// Leaves out each open row of a fitment that another row closes on a later day. It is already there,
/// as it would be if it came in a file of its own.
fn without_earlier_states(mut rows: Vec<IncomingInstallation>) -> Vec<IncomingInstallation> {
    let mut closed = HashMap::<_, Vec<_>>::new();
    for row in &rows {
        if let Some(end) = row.removed_on().filter(|&end| end > row.installation.date) {
            let installation = (row.installation, end);
            closed.entry(row.day()).or_default().push(installation);
        }
    }
    rows.retain(|row| {
        let mut that_day = closed.get(&row.day()).into_iter().flatten();
        row.ending.is_some()
            || !that_day.any(|&(other, end)| {
                event_match::of_installations(row, other, &[end]) == Some(EventMatch::Named)
            })
    });
    rows
}
