//! A form's values and problems, and its fields.

use askama::Template;
use askama::filters::HtmlSafe;
use axum::http::StatusCode;

use crate::actions::logging::Acceptance;
use crate::actions::{Error, Result};
use crate::domain::Date;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::files::{Cell, Kind};
use crate::web::format::capitalised;
use crate::web::visit::Typed;

/// Renders as the top of a form: its CSRF token, and the list of what is wrong.
#[derive(Clone, Default, Template)]
#[template(path = "widgets/form.html")]
pub struct Form {
    pub values: Typed,
    pub problems: Vec<Problem>,
    /// The problems are only warnings, and saving again accepts them.
    pub is_unconfirmed: bool,
    csrf: String,
    pub today: Date,
}

impl HtmlSafe for Form {}

impl Form {
    pub fn new(values: Typed, csrf: String, today: Date) -> Self {
        Self {
            values,
            csrf,
            today,
            ..Self::default()
        }
    }

    /// Fills the form with a record, given as a row of its kind of file.
    pub fn fill(&mut self, kind: Kind, row: Vec<Cell>) {
        for (column, cell) in kind.columns().iter().zip(row) {
            self.values.set(column, cell);
        }
    }

    pub fn entry<T: Entry>(&self) -> Result<T> {
        self.read(T::take)
    }

    pub fn read<T>(&self, take: impl FnOnce(&mut Fields) -> T) -> Result<T> {
        Ok(Fields::read(&self.values, self.today, take)?)
    }

    /// Keeps a refusal to show, and passes any other error on.
    pub fn unless_refused<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        self.is_unconfirmed = matches!(outcome, Err(Error::Unconfirmed(_)));
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Error::Refused(problems) | Error::Unconfirmed(problems)) => {
                self.problems = problems
            }
            Err(other) => return Err(other),
        }
        Ok(None)
    }

    /// The warnings that were on the page when it was saved.
    pub fn acceptance(&self) -> Acceptance {
        Acceptance::Read(self.values.text("warned").to_owned())
    }

    pub fn status(&self) -> StatusCode {
        if self.problems.is_empty() {
            StatusCode::OK
        } else {
            status_of(&self.problems)
        }
    }

    pub fn problem(&self, field: &str) -> Option<String> {
        let problem = self.problems.iter().find(|problem| problem.field == field);
        problem.map(sentence)
    }

    pub fn holds(&self, name: &str, value: &str) -> bool {
        self.values.text(name) == value
    }

    pub fn has_problem_in(&self, fields: &[&str]) -> bool {
        self.problems
            .iter()
            .any(|problem| fields.contains(&problem.field))
    }

    pub fn text<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            name,
            label,
            value: self.values.text(name),
            problem: self.problem(name),
            control: Control::Input("text"),
            input_mode: None,
            hint: None,
            list: None,
            autocomplete: "off",
            is_required: false,
            is_code: false,
        }
    }

    /// A registration, part number or serial.
    pub fn code<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            is_code: true,
            ..self.text(name, label)
        }
    }

    pub fn decimal<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            input_mode: Some("decimal"),
            ..self.text(name, label)
        }
    }

    pub fn whole<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            input_mode: Some("numeric"),
            ..self.text(name, label)
        }
    }

    pub fn date<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        self.text(name, label).with(Control::Input("date"))
    }

    /// What was typed is never sent back.
    pub fn password<'a>(
        &'a self,
        name: &'a str,
        label: &'a str,
        autocomplete: &'a str,
    ) -> Field<'a> {
        Field {
            value: "",
            autocomplete,
            ..self
                .text(name, label)
                .with(Control::Input("password"))
                .required()
        }
    }

    pub fn area<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        self.text(name, label).with(Control::Area)
    }

    /// A choice among values with labels. `blank` labels the choice of none, unless it is empty.
    pub fn select<'a>(
        &'a self,
        name: &'a str,
        label: &'a str,
        blank: &str,
        options: &[(String, String)],
    ) -> Field<'a> {
        let blank = (!blank.is_empty()).then(|| (String::new(), blank.to_owned()));
        let options = blank.into_iter().chain(options.iter().cloned());
        self.text(name, label)
            .with(Control::Select(options.collect()))
    }

    /// A choice among words that are their own labels.
    pub fn words<'a>(
        &'a self,
        name: &'a str,
        label: &'a str,
        blank: &str,
        words: &[impl ToString],
    ) -> Field<'a> {
        let options: Vec<_> = words
            .iter()
            .map(|word| (word.to_string(), capitalised(word.to_string())))
            .collect();
        self.select(name, label, blank, &options)
    }

    pub fn checkbox<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        self.text(name, label).with(Control::Checkbox)
    }

    fn fingerprint(&self) -> String {
        Acceptance::fingerprint(&self.problems)
    }
}

pub fn status_of(problems: &[Problem]) -> StatusCode {
    if problems.iter().any(|problem| problem.is_conflict) {
        StatusCode::CONFLICT
    } else {
        StatusCode::UNPROCESSABLE_ENTITY
    }
}

/// "Serial on: S12 is fitted elsewhere."
fn sentence(problem: &Problem) -> String {
    format!(
        "{}: {}.",
        capitalised(problem.field.replace('_', " ")),
        problem.message
    )
}

#[derive(Template)]
#[template(path = "widgets/field.html")]
pub struct Field<'a> {
    name: &'a str,
    label: &'a str,
    value: &'a str,
    problem: Option<String>,
    control: Control,
    input_mode: Option<&'a str>,
    hint: Option<String>,
    list: Option<&'a str>,
    autocomplete: &'a str,
    is_required: bool,
    is_code: bool,
}

impl HtmlSafe for Field<'_> {}

enum Control {
    Input(&'static str),
    Area,
    Select(Vec<(String, String)>),
    Checkbox,
}

impl<'a> Field<'a> {
    pub fn hint(self, hint: impl ToString) -> Self {
        let hint = Some(hint.to_string()).filter(|hint| !hint.is_empty());
        Self { hint, ..self }
    }

    /// Offers the values of the `datalist` with this id.
    pub fn list(self, id: &'a str) -> Self {
        Self {
            list: Some(id),
            ..self
        }
    }

    pub fn autocomplete(self, autocomplete: &'a str) -> Self {
        Self {
            autocomplete,
            ..self
        }
    }

    pub fn required(self) -> Self {
        Self {
            is_required: true,
            ..self
        }
    }

    fn with(self, control: Control) -> Self {
        Self { control, ..self }
    }

    fn is_chosen(&self, option: &str) -> bool {
        self.value == option
    }
}
