//! Events that were entered twice, once under each of two names that are now one. They are told
//! as an import tells a row that is already there.

use std::collections::HashMap;

use super::claim::{Claim, claim};
use super::incoming::{Ending, IncomingInstallation, IncomingRemoval, Stated};
use super::{combine, event_match};
use crate::domain::event::{EventRef, Events};
use crate::domain::{Date, EventId};

#[derive(Default)]
pub struct Twins {
    /// Each moved event that is to be voided, with the one that stays.
    pub pairs: Vec<(EventRef, EventId)>,
    /// Those that stay, where their twins knew more; and removals that now end another installation.
    pub altered: Events,
    /// How many look like an event that was there, but differ from it.
    pub doubtful: usize,
}

impl Twins {
    pub fn among(own: &Events, moved: &Events) -> Self {
        let mut twins = Self::default();
        twins.match_installations(own, moved);
        twins.match_removals(own, moved);
        twins
    }

    fn match_installations(&mut self, own: &Events, moved: &Events) {
        let removed_on = |events: &Events| -> HashMap<EventId, Date> {
            events
                .removals
                .iter()
                .filter_map(|it| Some((it.ends?, it.date)))
                .collect()
        };
        let (own_ends, moved_ends) = (removed_on(own), removed_on(moved));
        let ending = |&date| Ending {
            id: EventId::default(),
            date,
            kind: None,
            cause: None,
        };
        let new = Vec::from_iter(&moved.installations);
        let claims = claim(&new, &own.installations, &[], |index, known| {
            let ending = moved_ends.get(&new[index].id).map(ending);
            let row = IncomingInstallation {
                index,
                is_mended: false,
                installation: new[index],
                ending: ending.as_ref(),
            };
            event_match::of_installations(&row, known, own_ends.get(&known.id).copied().as_slice())
        });
        for (new, claim) in new.iter().zip(claims) {
            let Some(known) = self.sure(claim).map(|at| &own.installations[at]) else {
                continue;
            };
            let [has_ended, new_has_ended] = [
                own_ends.contains_key(&known.id),
                moved_ends.contains_key(&new.id),
            ];
            let both = combine::installations(known, has_ended, new, new_has_ended);
            self.altered
                .installations
                .extend((both != known.facts).then(|| known.with(both)));
            self.pairs.push((EventRef::Installation(new.id), known.id));
        }
    }

    fn match_removals(&mut self, own: &Events, moved: &Events) {
        let stays: HashMap<_, _> = self
            .pairs
            .iter()
            .map(|(gone, stays)| (gone.id(), *stays))
            .collect();
        let rows = Vec::from_iter(moved.removals.iter().enumerate().map(|(index, it)| {
            let mut removal = it.clone();
            removal.facts.ends = it.ends.map(|id| stays.get(&id).copied().unwrap_or(id));
            let stated = Stated {
                kind: !combine::is_bare(it),
                left_empty: !combine::is_implied(it),
            };
            IncomingRemoval {
                index,
                is_mended: false,
                removal,
                stated,
            }
        }));
        let new = Vec::from_iter(rows.iter().map(|it| &it.removal));
        let claims = claim(&new, &own.removals, &[], |row, known| {
            event_match::of_removals(&rows[row], known)
        });
        for (row, claim) in rows.iter().zip(claims) {
            if let Some(known) = self.sure(claim).map(|at| &own.removals[at]) {
                let both = combine::removals(known, &row.removal, row.stated);
                self.altered
                    .removals
                    .extend((both != known.facts).then(|| known.with(both)));
                self.pairs
                    .push((EventRef::Removal(row.removal.id), known.id));
            } else if row.removal != moved.removals[row.index] {
                self.altered.removals.push(row.removal.clone());
            }
        }
    }

    /// The index of the claimed event, unless the two disagree.
    fn sure(&mut self, claim: Claim) -> Option<usize> {
        let Claim::Current(at, event_match) = claim else {
            return None;
        };
        let is_sure = event_match.conflict().is_none();
        self.doubtful += usize::from(!is_sure);
        is_sure.then_some(at)
    }
}
