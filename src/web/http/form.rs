//! A form's values and problems, as they are posted and shown again.

use std::collections::BTreeMap;
use std::str::FromStr;

use askama::Template;
use askama::filters::HtmlSafe;
use axum::http::StatusCode;

use crate::actions::removals::Acceptance;
use crate::actions::{Error, Result};
use crate::domain::Date;
use crate::domain::fields::{Entry, FieldSource, Fields, Problem};
use crate::files::FileRecord;
use crate::web::format::url;
use crate::wording::capitalised;

/// Renders as the top of a form: its CSRF token, and the list of what is wrong.
#[derive(Clone, Default, Template)]
#[template(path = "widgets/form.html")]
pub struct Form {
    pub values: FormValues,
    pub problems: Vec<Problem>,
    /// The problems are only warnings, and saving again accepts them.
    pub is_unconfirmed: bool,
    csrf: String,
    pub today: Date,
}

impl HtmlSafe for Form {}

impl Form {
    pub fn new(values: FormValues, csrf: String, today: Date) -> Self {
        Self {
            values,
            csrf,
            today,
            ..Self::default()
        }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.values.set(name, value);
        self
    }

    /// Fills the form with a record, as its kind of file would write it.
    pub fn fill<T: FileRecord>(&mut self, record: &T) {
        for (column, cell) in T::NAMES.iter().zip(record.cells()) {
            self.values.set(column, cell);
        }
    }

    pub fn entry<T: Entry>(&self) -> Result<T> {
        self.read(T::take)
    }

    pub fn read<T>(&self, take: impl FnOnce(&mut Fields) -> T) -> Result<T> {
        Ok(Fields::read(&self.values, self.today, take)?)
    }

    /// Hands the form's entry to an action. None if either refuses it.
    pub async fn submit<E: Entry, T>(
        &mut self,
        action: impl AsyncFnOnce(E) -> Result<T>,
    ) -> Result<Option<T>> {
        self.submit_as(self.entry(), action).await
    }

    /// As [`Self::submit`], with what was read from the form in another way.
    pub async fn submit_as<E, T>(
        &mut self,
        entry: Result<E>,
        action: impl AsyncFnOnce(E) -> Result<T>,
    ) -> Result<Option<T>> {
        let outcome = async { action(entry?).await }.await;
        self.unless_refused(outcome)
    }

    /// As [`Self::read`], but a refusal is kept to show.
    pub fn accepted<T>(&mut self, take: impl FnOnce(&mut Fields) -> T) -> Result<Option<T>> {
        self.unless_refused(self.read(take))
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
    let field = capitalised(problem.field.replace('_', " "));
    format!("{field}: {}.", problem.message)
}

/// The fields of a query or a posted form.
#[derive(Debug, Clone, Default)]
pub struct FormValues(pub BTreeMap<String, String>);

impl FormValues {
    pub fn parse(encoded: &[u8]) -> Self {
        Self(serde_urlencoded::from_bytes(encoded).unwrap_or_default())
    }

    /// As typed, or empty.
    pub fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    /// Trimmed, if that leaves anything.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.text(name).trim()).filter(|text| !text.is_empty())
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }

    pub fn set(&mut self, name: &str, value: impl ToString) {
        self.0.insert(name.to_owned(), value.to_string());
    }

    pub fn remove(&mut self, names: &[&str]) {
        self.0.retain(|name, _| !names.contains(&name.as_str()));
    }

    /// `path`, with these as its query.
    pub fn url(&self, path: &str) -> String {
        let fields = self.0.iter();
        url(path, fields.map(|(name, it)| (name.as_str(), it.clone())))
    }
}

impl FieldSource for FormValues {
    fn value(&self, field: &str) -> Option<&str> {
        self.0.value(field)
    }
}
