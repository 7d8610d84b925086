//! The things that records name, and that can be renamed, merged and deleted.

use super::words::words;

words! {
    ListedKind {
        Aircraft = "aircraft",
        AircraftType = "aircraft type",
        Component = "component type",
        Position = "position",
        Category = "category",
    }
}

/// One of any kind.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Listed {
    pub kind: ListedKind,
    pub id: i32,
}

impl ListedKind {
    pub fn with_id(self, id: i32) -> Listed {
        Listed { kind: self, id }
    }
}
