//! What a file's rows say, before they are matched with the record.

use super::event_match::UNNAMED_CLASH;
use crate::actions::import::Origin;
use crate::domain::event::{Installation, Recorded, Removal, RemovalType};
use crate::domain::fields::{FieldSource, is_blank};
use crate::domain::source::SourcedKind;
use crate::domain::{AircraftId, Date, EventId};

pub struct Incoming {
    pub(super) file: usize,
    /// It was refused for a fault of its own, and is sent again without the rest of its file.
    is_mended: bool,
    pub arrival: Arrival,
}

/// A row's events, with the ids that they will have if they are new.
pub enum Arrival {
    Installation(Recorded<Installation>, Option<Ending>),
    Removal(Recorded<Removal>, Stated),
}

/// An installation's `removed_on`, with an id for that removal.
pub struct Ending {
    pub id: EventId,
    pub date: Date,
    pub kind: Option<RemovalType>,
    pub cause: Option<String>,
}

/// Which of the fields that have defaults a row filled in. A default contradicts nothing.
#[derive(Clone, Copy, Default)]
pub struct Stated {
    pub(super) kind: bool,
    pub(super) left_empty: bool,
}

/// The installation of the row at `index`.
pub(super) struct IncomingInstallation<'a> {
    pub index: usize,
    pub is_mended: bool,
    pub installation: &'a Recorded<Installation>,
    pub ending: Option<&'a Ending>,
}

/// The removal of the row at `index`.
pub(super) struct IncomingRemoval {
    pub index: usize,
    pub is_mended: bool,
    pub removal: Recorded<Removal>,
    pub stated: Stated,
}

impl Incoming {
    pub(in crate::actions::import) fn new(origin: Origin, arrival: Arrival) -> Self {
        let refusal = origin.row.earlier_refusal();
        Self {
            file: origin.file,
            is_mended: refusal.is_some_and(|why| !why.contains(UNNAMED_CLASH)),
            arrival,
        }
    }

    pub fn installation(&self) -> Option<&Recorded<Installation>> {
        self.as_installation(0).map(|it| it.installation)
    }

    pub(super) fn as_installation(&self, index: usize) -> Option<IncomingInstallation<'_>> {
        let Arrival::Installation(installation, ending) = &self.arrival else {
            return None;
        };
        Some(IncomingInstallation {
            index,
            is_mended: self.is_mended,
            installation,
            ending: ending.as_ref(),
        })
    }

    pub(super) fn as_change(&self, index: usize) -> Option<IncomingRemoval> {
        let Arrival::Removal(removal, stated) = &self.arrival else {
            return None;
        };
        Some(IncomingRemoval {
            index,
            is_mended: self.is_mended,
            removal: removal.clone(),
            stated: *stated,
        })
    }
}

impl Arrival {
    pub fn source_id(&self) -> Option<(SourcedKind, &str)> {
        match self {
            Self::Installation(it, _) => {
                Some((SourcedKind::Installations, it.source_id.as_deref()?))
            }
            Self::Removal(it, _) => Some((SourcedKind::Removals, it.source_id.as_deref()?)),
        }
    }
}

impl Ending {
    pub(super) fn says_why(&self) -> bool {
        self.kind.is_some() || self.cause.is_some()
    }

    /// `installation` is the one on record for `row`.
    pub(super) fn as_change(
        &self,
        row: &IncomingInstallation,
        installation: &Recorded<Installation>,
    ) -> IncomingRemoval {
        let bare = Removal::ending(installation, self.date);
        IncomingRemoval {
            index: row.index,
            is_mended: row.is_mended,
            removal: Recorded {
                id: self.id,
                aircraft_id: installation.aircraft_id,
                component_id: installation.component_id,
                facts: Removal {
                    kind: self.kind.unwrap_or(bare.kind),
                    cause: self.cause.clone(),
                    ..bare
                },
            },
            stated: Stated {
                kind: self.kind.is_some(),
                left_empty: false,
            },
        }
    }
}

impl Stated {
    pub fn by(row: &impl FieldSource) -> Self {
        let fills = |field| !row.value(field).is_none_or(is_blank);
        Self {
            kind: fills("type"),
            left_empty: ["left_empty", "serial_on", "part_on"]
                .into_iter()
                .any(fills),
        }
    }
}

impl IncomingInstallation<'_> {
    pub fn day(&self) -> (AircraftId, Date) {
        (self.installation.aircraft_id, self.installation.date)
    }

    pub fn removed_on(&self) -> Option<Date> {
        self.ending.map(|it| it.date)
    }
}
