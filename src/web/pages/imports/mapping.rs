//! The form that says how each uploaded table is read.

use serde::Deserialize;

use crate::actions::Result;
use crate::actions::import::upload::UploadChoices;
use crate::actions::import::{PageChoice, Sighting};
use crate::domain::fields::Problem;
use crate::files::{
    CENSORED, DateOrder, DecimalMark, Kind, Mapping, ReadOptions, RowChoice, SHEET_COLUMNS, VOID,
};
use crate::store::imports::ImportRow;
use crate::web::http::{Form, FormValues};
use crate::wording::capitalised;

const SKIP: &str = "skip";
/// The choice shown for a column that is asked about, so that to ignore it is a change.
const UNANSWERED: &str = "?";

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
    pub fields: TableFields,
    pub columns: Vec<ColumnField>,
}

/// The names of the fields that are about a whole table.
pub struct TableFields {
    pub kind: String,
    pub dates: String,
    pub decimal: String,
    pub component: String,
    pub aircraft: String,
    pub sheet_names: String,
    pub struck_rows: String,
    pub hidden_rows: String,
}

pub struct ColumnField {
    pub name: String,
    pub heading: String,
    pub example: String,
    /// Why it must not be dropped unasked, if it must not.
    pub question: Option<String>,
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
        ..UploadChoices::default()
    })
}

/// Whether any choice that was sent differs from the one that the preview was made with.
pub fn is_changed(import: &ImportRow, posted: &FormValues) -> bool {
    let encoding = (
        "encoding".to_owned(),
        UploadChoices::of(import).encoding.unwrap_or_default(),
    );
    let mut previewed = forms(import)
        .into_iter()
        .flat_map(|it| it.form.values.0)
        .chain([encoding]);
    previewed.any(|(field, value)| posted.0.get(&field).is_some_and(|it| it.trim() != value))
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
        replaces_import: false,
        ..UploadChoices::of(import)
    }
}

/// The reader's messages name flags, which on this page are choices.
pub fn without_flags(message: &str) -> String {
    let choices = [
        (
            "rename one, or give --map THEIRS=",
            "choose which column is ",
        ),
        (
            "add a header, or give --map THEIRS=OURS",
            "choose below what each column holds",
        ),
        (" or --component NAME", ", or name the component type"),
        (
            " or --aircraft NAME, or --sheet-names aircraft",
            ", or name the aircraft",
        ),
        (
            "correct one, or give --sheet-names aircraft",
            "name the aircraft below",
        ),
        ("or else --kind and --map to say", "or else say below"),
        (
            "give --sheet-names station",
            "choose that under \"The sheet's name is\"",
        ),
        ("--map \"", "the choice Ignore for \""),
        ("=\" ignores it", "\" leaves it out"),
        ("give --kind if", "choose the kind if"),
        ("give --kind ", "choose the kind "),
        ("or --kind ", "or "),
        (
            "choose it with --sheet, or on the import page,",
            "choose its kind",
        ),
        ("; --sheet reads it", ""),
        ("--struck-rows read takes", "a choice below takes"),
        ("--struck-rows skip leaves", "a choice below leaves"),
        ("--hidden-rows read takes", "a choice below takes"),
        ("--hidden-rows skip leaves", "a choice below leaves"),
        ("--dates sets", "Dates, below, sets"),
        ("--decimal sets", "Decimal mark, below, sets"),
        ("--encoding names", "Text encoding, below, names"),
        ("give --", "choose --"),
        ("with --dates", "under Dates"),
        ("with --decimal", "under Decimal mark"),
        ("--dates ", ""),
        ("--decimal", "decimal"),
    ];
    choices
        .iter()
        .fold(message.to_owned(), |text, (flag, words)| {
            text.replace(flag, words)
        })
}

fn sightings(import: &ImportRow) -> Vec<Sighting> {
    Vec::deserialize(&import.tables).unwrap_or_default()
}

impl TableForm {
    fn of((at, sighting): (usize, Sighting)) -> Self {
        let columns = sighting
            .layout
            .iter()
            .flat_map(|it| &it.columns)
            .enumerate();
        let columns = columns.filter_map(|(column, it)| {
            let question = sighting
                .questions
                .iter()
                .find(|question| question.heading == it.heading);
            let mapped = sighting.options.mapped(&it.heading);
            let ours = mapped
                .or(question.map(|_| UNANSWERED))
                .or(it.ours.as_deref());
            (!it.heading.is_empty() || question.is_some()).then(|| ColumnField {
                name: format!("column_{at}_{column}"),
                heading: it.heading.clone(),
                example: it.example.clone(),
                question: question.map(|it| it.finding()),
                ours: ours.unwrap_or_default().to_owned(),
            })
        });
        let name = |field| format!("{field}_{at}");
        let mut table = Self {
            fields: TableFields {
                kind: name("kind"),
                dates: name("dates"),
                decimal: name("decimal"),
                component: name("component"),
                aircraft: name("aircraft"),
                sheet_names: name("sheet_names"),
                struck_rows: name("struck_rows"),
                hidden_rows: name("hidden_rows"),
            },
            columns: columns.collect(),
            form: Form::default(),
            sighting,
        };
        let (fields, options) = (&table.fields, &table.sighting.options);
        let kind = match table.sighting.is_skipped {
            true => Some(SKIP),
            false => table.kind().map(Kind::as_str),
        };
        let values = [
            (&fields.kind, kind),
            (&fields.dates, options.dates.map(DateOrder::as_str)),
            (&fields.decimal, options.decimal.map(DecimalMark::as_str)),
            (&fields.component, options.component.as_deref()),
            (&fields.aircraft, options.aircraft.as_deref()),
            (&fields.sheet_names, options.sheet_names.as_deref()),
            (
                &fields.struck_rows,
                Some(options.struck_rows.unwrap_or(RowChoice::Skip).as_str()),
            ),
            (
                &fields.hidden_rows,
                Some(options.hidden_rows.unwrap_or(RowChoice::Read).as_str()),
            ),
        ];
        for (field, value) in values {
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

    pub fn row_choices(&self) -> SelectOptions {
        [
            (RowChoice::Read, "Read them"),
            (RowChoice::Skip, "Leave them out"),
        ]
        .map(|(it, label)| (it.to_string(), label.into()))
        .into()
    }

    /// Those of its kind. While the table cannot be read, the kind may be wrong, so those of the
    /// other kinds follow.
    pub fn choices_for(&self, column: &ColumnField) -> SelectOptions {
        let of_kind = |kind: &Kind| kind.declaration().columns.iter().map(|it| it.name);
        let mut names = Vec::from_iter(self.kind().iter().flat_map(of_kind));
        if self.sighting.error.is_some() && self.sighting.questions.is_empty() {
            let mut others = Vec::from_iter(
                Kind::STORED
                    .iter()
                    .flat_map(of_kind)
                    .filter(|it| !names.contains(it)),
            );
            others.sort_unstable();
            others.dedup();
            names.extend(others);
        }
        let mut choices = Vec::from_iter(names.into_iter().map(|it| (it, it.replace('_', " "))));
        if self.kind() == Some(Kind::Lives) {
            choices.push((CENSORED, "event, where 1 is still running".into()));
        }
        choices.push((VOID, "marks rows to leave out".into()));
        let unanswered = column
            .question
            .as_ref()
            .map(|_| (UNANSWERED, "Choose".into()));
        unanswered
            .into_iter()
            .chain(choices)
            .map(|(value, label)| (value.into(), label))
            .collect()
    }

    pub fn error(&self) -> Option<String> {
        Some(match self.sighting.questions.len() {
            0 => capitalised(without_flags(self.sighting.error.as_ref()?)),
            1 => "A column could change what its rows mean. Choose below what it holds, or Ignore".into(),
            _ => "Some columns could change what their rows mean. Choose below what each holds, or Ignore".into(),
        })
    }

    /// The headings that are read, each with our column.
    pub fn taken(&self) -> Vec<(&str, String)> {
        let taken = self.columns.iter().filter(|it| !it.ours.is_empty());
        taken
            .map(|it| (it.heading.as_str(), it.ours.replace('_', " ")))
            .collect()
    }

    pub fn ignored(&self) -> Vec<&str> {
        let ignored = self.columns.iter().filter(|it| it.ours.is_empty());
        ignored.map(|it| it.heading.as_str()).collect()
    }

    /// None while it is in doubt, so that it is settled only by a person's choice.
    fn kind(&self) -> Option<Kind> {
        self.sighting
            .layout
            .as_ref()
            .filter(|it| it.doubt.is_none())?
            .kind
    }

    /// Only the columns that were changed become mappings, so a new kind reads the rest afresh.
    fn chosen(&self, posted: &FormValues) -> Result<PageChoice> {
        let fields = &self.fields;
        let kind = posted
            .parsed(&fields.kind)
            .filter(|kind| Kind::STORED.contains(kind));
        let mut map = self.sighting.options.map.clone();
        map.retain(|it| it.ours.is_empty() || kind.is_none_or(|kind| kind.can_read_as(&it.ours)));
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
        // A kind that was only guessed from a header that cannot be read yet is guessed again.
        let is_loose = self.sighting.error.is_some()
            && self.sighting.options.kind.is_none()
            && kind == self.kind()
            && map != self.sighting.options.map;
        let options = ReadOptions {
            kind: kind.filter(|_| !is_loose),
            dates: posted.parsed(&fields.dates),
            decimal: posted.parsed(&fields.decimal),
            component: posted.get(&fields.component).map(str::to_owned),
            aircraft: posted.get(&fields.aircraft).map(str::to_owned),
            sheet_names: posted
                .get(&fields.sheet_names)
                .filter(|it| SHEET_COLUMNS.contains(it))
                .map(str::to_owned),
            struck_rows: posted.parsed(&fields.struck_rows),
            hidden_rows: posted.parsed(&fields.hidden_rows),
            map,
            ..ReadOptions::default()
        };
        Ok(PageChoice {
            options,
            is_skipped: Some(posted.text(&fields.kind) == SKIP),
        })
    }
}
