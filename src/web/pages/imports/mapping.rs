//! The form that says how each uploaded table is read.

use serde::Deserialize;

use crate::actions::Result;
use crate::actions::import::upload::UploadChoices;
use crate::actions::import::{PageChoice, Sighting};
use crate::domain::fields::Problem;
use crate::files::{DateOrder, DecimalMark, Kind, Mapping, ReadOptions};
use crate::store::imports::ImportRow;
use crate::web::http::{Form, FormValues};
use crate::wording::capitalised;

const SKIP: &str = "skip";

const ENCODINGS: [(&str, &str); 9] = [
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1256", "Arabic"),
    ("gbk", "Chinese"),
    ("shift_jis", "Japanese"),
    ("utf-16le", "UTF-16"),
];

type SelectOptions = Vec<(String, String)>;

pub struct TableForm {
    pub sighting: Sighting,
    pub form: Form,
    /// The names of its fields: kind, dates, decimal and component.
    pub fields: [String; 4],
    pub columns: Vec<ColumnField>,
}

pub struct ColumnField {
    pub name: String,
    pub heading: String,
    pub example: String,
    ours: String,
}

pub fn forms(import: &ImportRow) -> Vec<TableForm> {
    let sightings = sightings(import).into_iter();
    sightings.enumerate().map(TableForm::of).collect()
}

pub fn encodings() -> SelectOptions {
    ENCODINGS
        .map(|(name, label)| (name.into(), label.into()))
        .into()
}

pub fn chosen(import: &ImportRow, posted: &FormValues) -> Result<UploadChoices> {
    let choice = |table: TableForm| Ok((table.sighting.name.clone(), table.chosen(posted)?));
    let pages = forms(import).into_iter().map(choice);
    Ok(UploadChoices {
        pages: pages.collect::<Result<_>>()?,
        encoding: posted.get("encoding").map(str::to_owned),
        skip_bad_rows: false,
    })
}

/// Pins what the preview showed, whatever mapping someone else has had remembered since.
pub fn as_previewed(import: &ImportRow, skip_bad_rows: bool) -> UploadChoices {
    let choice = |it: Sighting| {
        let options = ReadOptions {
            kind: it.layout.and_then(|layout| layout.kind),
            ..it.options
        };
        (
            it.name,
            PageChoice {
                options,
                is_skipped: Some(it.is_skipped),
            },
        )
    };
    UploadChoices {
        pages: sightings(import).into_iter().map(choice).collect(),
        skip_bad_rows,
        ..UploadChoices::of(import)
    }
}

fn sightings(import: &ImportRow) -> Vec<Sighting> {
    Vec::deserialize(&import.tables).unwrap_or_default()
}

impl TableForm {
    fn of((at, sighting): (usize, Sighting)) -> Self {
        let columns = sighting.layout.iter().flat_map(|it| &it.columns);
        let columns = columns
            .enumerate()
            .filter(|(_, it)| !it.heading.is_empty())
            .map(|(column, it)| ColumnField {
                name: format!("column_{at}_{column}"),
                heading: it.heading.clone(),
                example: it.example.clone(),
                ours: it.ours.clone().unwrap_or_default(),
            });
        let mut table = Self {
            fields: ["kind", "dates", "decimal", "component"].map(|name| format!("{name}_{at}")),
            columns: columns.collect(),
            form: Form::default(),
            sighting,
        };
        let options = &table.sighting.options;
        let kind = if table.sighting.is_skipped {
            Some(SKIP)
        } else {
            table.kind().map(Kind::as_str)
        };
        let values = [
            kind,
            options.dates.map(DateOrder::as_str),
            options.decimal.map(DecimalMark::as_str),
            options.component.as_deref(),
        ];
        for (field, value) in table.fields.iter().zip(values) {
            table.form.values.set(field, value.unwrap_or_default());
        }
        for column in &table.columns {
            table.form.values.set(&column.name, &column.ours);
        }
        table
    }

    pub fn kinds(&self) -> SelectOptions {
        let kinds = Kind::STORED
            .iter()
            .map(|kind| (kind.to_string(), capitalised(kind)));
        kinds
            .chain([(SKIP.into(), "Leave this table out".into())])
            .collect()
    }

    /// Those of its kind, and none until it has one.
    pub fn our_columns(&self) -> SelectOptions {
        let columns = self.kind().map_or(&[][..], Kind::columns).iter().copied();
        let also_read = self.columns.iter().map(|it| it.ours.as_str());
        let also_read =
            also_read.filter(|it| !it.is_empty() && !columns.clone().any(|column| column == *it));
        also_read
            .chain(columns.clone().map(|it| it as &str))
            .map(|it| (it.to_owned(), it.replace('_', " ")))
            .collect()
    }

    /// The reader's message names a flag, which here is a choice below it.
    pub fn error(&self) -> Option<String> {
        let choices = [
            (
                "rename one, or give --map THEIRS=",
                "choose below which column is ",
            ),
            (
                "or give --map THEIRS=OURS",
                "or choose the kind and its columns below",
            ),
            (" or --component NAME", ", or name the component type"),
            ("give --", "choose --"),
            ("with --dates", "under Dates"),
            ("with --decimal", "under Decimal mark"),
            ("--dates ", ""),
            ("--decimal", "decimal"),
        ];
        let mut error = self.sighting.error.clone()?;
        for (flag, words) in choices {
            error = error.replace(flag, words);
        }
        Some(capitalised(error))
    }

    fn kind(&self) -> Option<Kind> {
        self.sighting.layout.as_ref()?.kind
    }

    /// Only the columns that were changed become mappings, so a new kind reads the rest afresh.
    fn chosen(&self, posted: &FormValues) -> Result<PageChoice> {
        let [kind, dates, decimal, component] = &self.fields;
        let mut map = self.sighting.options.map.clone();
        for column in &self.columns {
            let ours = posted.0.get(&column.name);
            if let Some(ours) = ours.filter(|&ours| *ours != column.ours) {
                let mapping: Mapping = format!("{}={ours}", column.heading)
                    .parse()
                    .map_err(|why| Problem::invalid("column", why))?;
                map.retain(|it| !it.is_for(&column.heading));
                map.push(mapping);
            }
        }
        let options = ReadOptions {
            kind: posted
                .parsed(kind)
                .filter(|kind| Kind::STORED.contains(kind)),
            dates: posted.parsed(dates),
            decimal: posted.parsed(decimal),
            component: posted.get(component).map(str::to_owned),
            map,
            ..ReadOptions::default()
        };
        Ok(PageChoice {
            options,
            is_skipped: Some(posted.text(kind) == SKIP),
        })
    }
}
