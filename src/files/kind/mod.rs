//! The kinds of file. docs/files.md says how to add one.

mod analysed;
mod column;
mod events;
mod fleet;
mod limits;
mod planning;
mod provision;
mod reliability;
mod supply;
mod usage;
mod wear;

pub use analysed::{CountRow, LifeRow, SeriesRow, TextRow};
pub use column::{Column, Declaration, FileRecord, Holds};
pub use fleet::{CategoryEntry, NO_TERMS};

use crate::domain::Date;
use crate::domain::words::words;

/// No kind's own column: the rows that it marks are left out.
pub const VOID: &str = "void";
/// The `event` of a life, the other way round.
pub const CENSORED: &str = "censored";

macro_rules! kinds {
    ($($kind:ident = $word:literal => $declaration:path,)+) => {
        words! {
            /// In the order in which an import takes them.
            Kind { $($kind = $word),+ }
        }

        impl Kind {
            pub fn declaration(self) -> &'static Declaration {
                match self { $(Self::$kind => &$declaration),+ }
            }
        }
    };
}

kinds! {
    Components = "components" => fleet::COMPONENTS,
    Aircraft = "aircraft" => fleet::AIRCRAFT,
    Positions = "positions" => fleet::POSITIONS,
    Parts = "parts" => supply::PARTS,
    Stations = "stations" => supply::STATIONS,
    Currencies = "currencies" => supply::CURRENCIES,
    Limits = "limits" => limits::LIMITS,
    Units = "units" => limits::UNITS,
    Categories = "categories" => fleet::CATEGORIES,
    Usage = "usage" => usage::USAGE,
    Flights = "flights" => usage::FLIGHTS,
    Installations = "installations" => events::INSTALLATIONS,
    Removals = "removals" => events::REMOVALS,
    Measurements = "measurements" => wear::MEASUREMENTS,
    Repairs = "repairs" => supply::REPAIRS,
    Stock = "stock" => supply::STOCK,
    Movements = "movements" => supply::MOVEMENTS,
    Flying = "flying" => planning::FLYING,
    Policies = "policies" => planning::POLICIES,
    Lives = "lives" => analysed::LIVES,
    Demand = "demand" => planning::DEMAND,
    Decisions = "decisions" => planning::DECISIONS,
    Levels = "levels" => reliability::LEVELS,
    Investigations = "investigations" => reliability::INVESTIGATIONS,
    // Those from here on are not stored.
    Series = "series" => analysed::SERIES,
    Texts = "texts" => analysed::TEXTS,
    CauseCounts = "cause counts" => analysed::CAUSE_COUNTS,
    Provisioning = "provisioning" => provision::PROVISIONING,
    StationShares = "station shares" => provision::STATION_SHARES,
}

impl Kind {
    /// The kinds that `import` and `export` handle.
    pub const STORED: &[Self] = Self::ALL.split_at(Self::Series as usize).0;

    /// The names of the columns that it is written with, in order.
    pub fn columns(self) -> &'static [&'static str] {
        self.declaration().names
    }

    pub fn column(self, name: &str) -> Option<&'static Column> {
        let declared = self.declaration().columns.iter().find(|it| it.name == name);
        declared.or_else(|| self.month_headed(name).and(Some(&planning::A_MONTH)))
    }

    /// A file of demand may have a column for each month.
    pub fn month_headed(self, name: &str) -> Option<Date> {
        Some(name)
            .filter(|_| self == Self::Demand)
            .and_then(super::by_month::month_headed)
    }

    pub fn knows(self, column: &str) -> bool {
        self.column(column).is_some()
    }

    /// Whether a file's column may be mapped to this name.
    pub fn can_read_as(self, name: &str) -> bool {
        self.knows(name)
            || (name == VOID && Self::STORED.contains(&self))
            || (name == CENSORED && self == Self::Lives)
    }

    pub fn holds(self, column: &str) -> Holds {
        match self.column(column) {
            Some(column) => column.holds,
            // Any other column of a series may be named to explain it.
            None if self == Self::Series => Holds::Number,
            None => Holds::Text,
        }
    }

    /// The required columns that `header` lacks.
    pub fn missing(self, header: &[String]) -> Vec<&'static str> {
        let given = header.iter().filter_map(|name| self.column(name));
        let given: Vec<_> = given.flat_map(|it| it.stands_for.split(' ')).collect();
        let columns = self.declaration().columns;
        let required = columns.iter().filter(|it| it.is_required);
        let names = required.map(|it| it.name);
        names.filter(|name| !given.contains(name)).collect()
    }
}
