//! The columns of files that name aircraft, their types, component types and positions.

use crate::domain::catalogue::ListedKind;
use crate::files::Kind;

/// Those whose names can be spelt in more than one way.
pub const SPELT_KINDS: [ListedKind; 4] = [
    ListedKind::Aircraft,
    ListedKind::AircraftType,
    ListedKind::Component,
    ListedKind::Position,
];

pub fn column(listed: ListedKind) -> &'static str {
    match listed {
        ListedKind::AircraftType => "type",
        ListedKind::Component => "component",
        other => other.as_str(),
    }
}

/// Whether the [`column`] of this kind of file refers to a record.
pub fn refers_to(kind: Kind, listed: ListedKind) -> bool {
    match listed {
        // Elsewhere, `type` is that of a removal.
        ListedKind::AircraftType => matches!(
            kind,
            Kind::Aircraft | Kind::Positions | Kind::Levels | Kind::Investigations
        ),
        // A life's aircraft and position are only labels.
        ListedKind::Aircraft | ListedKind::Position if kind == Kind::Lives => false,
        _ => kind.column(column(listed)).is_some(),
    }
}
