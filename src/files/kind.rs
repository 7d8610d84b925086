//! The kinds of file and their columns.
//!
//! To add a stored kind: name it above `Series`, list its columns, and say in [`Holds::of`] which
//! of them are numbers or dates. The compiler then asks for the rest: how many columns are required,
//! its step in `actions::import`, and its rows in `actions::export`. The pages, the API, the full
//! export and undo follow from those.

use crate::domain::words::words;

words! {
    /// In the order in which an import takes them.
    Kind {
        Components = "components",
        Aircraft = "aircraft",
        Positions = "positions",
        Parts = "parts",
        Categories = "categories",
        Usage = "usage",
        Installations = "installations",
        Removals = "removals",
        Stock = "stock",
        Movements = "movements",
        Flying = "flying",
        Policies = "policies",
        Lives = "lives",
        Series = "series",
        Texts = "texts",
        CauseCounts = "cause counts",
    }
}

const TIME_COLUMNS: &[&str] = &[
    "time", "hours", "cycles", "landings", "days", "lower", "upper",
];

impl Kind {
    /// The kinds that `import` and `export` handle.
    pub const STORED: &[Self] = Self::ALL.split_at(Self::Series as usize).0;

    /// Its columns, in the order in which they are written, the required ones first.
    #[rustfmt::skip]
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Components => &[
                "component", "ata", "symbol", "clock", "age_from", "hard_limit", "unit_cost",
                "planned_cost", "failure_cost", "lead_days", "repair_days", "scrap_rate",
                "service_level", "maker_interval", "cause_group", "note", "maker_mtbur",
            ],
            Self::Aircraft => &[
                "aircraft", "type", "letter", "hours_per_day", "cycles_per_day", "base", "retired_on",
                "arrives_on",
            ],
            Self::Positions => &["type", "component", "position", "name", "side"],
            Self::Parts => &["component", "part", "maker"],
            Self::Categories => &["group", "category", "terms"],
            Self::Usage => &["aircraft", "date", "hours", "cycles"],
            Self::Installations => &[
                "aircraft", "component", "installed_on", "position", "part", "serial", "hours",
                "cycles", "removed_on", "removed", "hours_on_wing", "cycles_on_wing",
                "hours_since_new", "hours_since_overhaul", "cycles_since_new",
                "cycles_since_overhaul", "on_wing_date",
            ],
            Self::Removals => &[
                "aircraft", "component", "date", "position", "hours", "cycles", "type", "cause",
                "category", "finding", "part_off", "serial_off", "part_on", "serial_on",
                "left_empty", "outcome", "finding_date", "hours_since_new_on",
                "hours_since_overhaul_on", "cycles_since_new_on", "cycles_since_overhaul_on",
            ],
            Self::Stock => &[
                "component", "on_hand", "part", "date", "in_repair", "on_order", "due_on",
                "overdrawn", "issued_that_day",
            ],
            Self::Movements => &[
                "component", "movement", "quantity", "part", "date", "due_on", "reference",
            ],
            Self::Flying => &["aircraft", "month", "hours", "cycles", "until"],
            Self::Policies => &["component", "replace_at", "clock", "date"],
            Self::Lives => &[
                "component", "time", "hours", "cycles", "days", "lower", "upper", "event", "count",
                "entry", "mode", "unit", "aircraft", "position", "part", "base",
            ],
            Self::Series => &["value"],
            Self::Texts => &["text", "category"],
            Self::CauseCounts => &["cause", "aircraft", "letter", "count"],
        }
    }

    /// The columns that it takes, but is not written with.
    pub fn also_read(self) -> &'static [&'static str] {
        match self {
            Self::Lives => &["landings"],
            Self::Installations => &["type", "cause"],
            _ => &[],
        }
    }

    pub fn knows(self, column: &str) -> bool {
        self.columns().contains(&column) || self.also_read().contains(&column)
    }

    /// The required columns that `header` lacks.
    pub fn missing(self, header: &[String]) -> Vec<&'static str> {
        let has = |column: &&str| header.iter().any(|name| name == column);
        let required = match self {
            Self::Lives if TIME_COLUMNS.iter().any(has) => return Vec::new(),
            Self::Lives => return vec!["time"],
            Self::Components | Self::Aircraft | Self::Series | Self::Texts | Self::CauseCounts => 1,
            Self::Parts
            | Self::Categories
            | Self::Usage
            | Self::Stock
            | Self::Flying
            | Self::Policies => 2,
            Self::Positions | Self::Installations | Self::Removals | Self::Movements => 3,
        };
        let required = self.columns()[..required].iter();
        required.filter(|column| !has(column)).copied().collect()
    }
}

/// What a column's cells are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Date,
    /// A month, or any date in it.
    Month,
    Number,
    Whole,
}

impl Holds {
    #[rustfmt::skip]
    pub fn of(kind: Kind, column: &str) -> Self {
        match column {
            _ if kind == Kind::Series => Self::Number,
            _ if kind == Kind::Lives && TIME_COLUMNS.contains(&column) => Self::Number,
            _ if !kind.knows(column) => Self::Text,
            "date" | "installed_on" | "removed_on" | "retired_on" | "due_on" | "on_wing_date"
            | "finding_date" | "arrives_on" => Self::Date,
            "month" | "until" => Self::Month,
            "hard_limit" | "maker_interval" | "unit_cost" | "planned_cost" | "failure_cost"
            | "scrap_rate" | "service_level" | "cycles_per_day" | "entry" | "maker_mtbur"
            | "replace_at" => Self::Number,
            "cycles" if kind == Kind::Flying => Self::Number,
            "lead_days" | "repair_days" | "on_hand" | "in_repair" | "on_order" | "overdrawn"
            | "issued_that_day" | "count" | "quantity" => Self::Whole,
            _ if column.starts_with("hours") => Self::Number,
            _ if column.starts_with("cycles") => Self::Whole,
            _ => Self::Text,
        }
    }
}
