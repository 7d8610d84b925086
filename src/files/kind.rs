//! The kinds of file, their columns, and telling them apart by the header.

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
                "service_level", "maker_interval", "cause_group", "note",
            ],
            Self::Aircraft => &[
                "aircraft", "type", "letter", "hours_per_day", "cycles_per_day", "base", "retired_on",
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
            Self::Lives => &[
                "component", "time", "hours", "cycles", "days", "lower", "upper", "event", "count",
                "entry", "mode", "unit", "aircraft", "position", "part", "base",
            ],
            Self::Series => &["value"],
            Self::Texts => &["text", "category"],
            Self::CauseCounts => &["cause", "aircraft", "letter", "count"],
        }
    }

    pub fn knows(self, column: &str) -> bool {
        self.columns().contains(&column) || (self == Self::Lives && column == "landings")
    }

    /// The required columns that `header` lacks.
    pub fn missing(self, header: &[String]) -> Vec<&'static str> {
        let has = |column: &&str| header.iter().any(|name| name == column);
        let required = match self {
            Self::Lives if TIME_COLUMNS.iter().any(has) => return Vec::new(),
            Self::Lives => return vec!["time"],
            Self::Components | Self::Aircraft | Self::Series | Self::Texts | Self::CauseCounts => 1,
            Self::Parts | Self::Categories | Self::Usage | Self::Stock => 2,
            Self::Positions | Self::Installations | Self::Removals => 3,
        };
        let required = self.columns()[..required].iter();
        required.filter(|column| !has(column)).copied().collect()
    }

    /// The kind among `kinds` that `header` is most like, even if it lacks a required column, and
    /// how many of its columns that kind knows.
    pub fn likeliest(kinds: &[Self], header: &[String]) -> Option<(Self, usize)> {
        let has = |column: &str| header.iter().any(|name| name == column);
        let has_dates = header
            .iter()
            .any(|name| name.contains("date") || name.ends_with("_on"));
        let likeness = |kind: Self| {
            let is_marked = match kind {
                Self::Installations => has("installed_on"),
                Self::Stock => has("on_hand"),
                _ => false,
            };
            // Airframe totals beside a misnamed date column must not pass for lives.
            let is_ruled_out = match kind {
                Self::Lives => has_dates && !has("time") && !has("event"),
                Self::Aircraft | Self::Components => has("aircraft") && has("component"),
                _ => false,
            };
            let known = header.iter().filter(|column| kind.knows(column)).count();
            (
                is_marked,
                !is_ruled_out,
                known,
                kind.missing(header).is_empty(),
            )
        };
        let kind = kinds
            .iter()
            .copied()
            .rev()
            .max_by_key(|&kind| likeness(kind))?;
        Some((kind, likeness(kind).2)).filter(|(_, known)| *known > 0)
    }
}
