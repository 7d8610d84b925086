//! A form's values and problems, as they are posted and shown again.

use std::collections::BTreeMap;
use std::str::FromStr;

use askama::Template;
use askama::filters::HtmlSafe;
use axum::http::StatusCode;

use crate::actions::{Acceptance, Error, Gaps, Result};
use crate::domain::Date;
use crate::domain::fields::{Entry, FieldSource, Fields, Problem, WHOLE_FORM};
use crate::domain::typed_number::unambiguous;
use crate::files::{Cell, FileRecord};
use crate::web::format::url;
use crate::wording::capitalised;

/// Renders as the top of a form: its tokens, and the list of what is wrong.
#[derive(Clone, Default, Template)]
#[template(path = "widgets/form.html")]
pub struct Form {
    pub values: FormValues,
    pub problems: Vec<Problem>,
    /// The problems are only warnings, and saving again accepts them.
    pub is_unconfirmed: bool,
    is_stale: bool,
    is_busy: bool,
    pub tokens: FormTokens,
    pub today: Date,
}

impl HtmlSafe for Form {}

/// Renders as the hidden fields that every form which writes must have.
#[derive(Clone, Default, Template)]
#[template(path = "widgets/tokens.html")]
pub struct FormTokens {
    pub(super) csrf: String,
    pub(super) key: String,
    /// What the page showed. It stays as it was posted until the sender is told what has changed.
    pub(super) seen: String,
    pub(super) seen_now: String,
}

impl HtmlSafe for FormTokens {}

impl Form {
    pub fn new(values: FormValues, tokens: FormTokens, today: Date) -> Self {
        Self {
            values,
            tokens,
            today,
            ..Self::default()
        }
    }

    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.values.set(name, value);
        self
    }

    /// Makes it the form that edits `record`, with the values that its kind of file would hold.
    /// What was typed stays. Once the form is found stale, the fields that were left alone take
    /// their new values, so that saving it again undoes nobody's work.
    pub fn edit<T: FileRecord>(&mut self, record: &T) {
        let cells = record.cells().into_iter().map(|cell| match cell {
            Cell::Number(digits) => unambiguous(digits),
            other => other.to_string(),
        });
        let current = Vec::from_iter(T::NAMES.iter().copied().zip(cells));
        let shown = self.values.get("shown");
        let shown = shown.map(|it| FormValues::parse(it.as_bytes()));
        if shown.is_some() && !self.is_stale {
            return;
        }
        for (name, now) in &current {
            match &shown {
                Some(shown) => self.catch_up(name, shown.text(name), now),
                None if self.values.0.contains_key(*name) => {}
                None => self.values.set(name, now),
            }
        }
        let current = serde_urlencoded::to_string(current).unwrap_or_default();
        self.values.set("shown", current);
    }

    fn catch_up(&mut self, name: &'static str, shown: &str, now: &str) {
        // A browser sends its own line ends.
        let is_same = |a: &str, b: &str| a.lines().eq(b.lines());
        if is_same(shown, now) {
            return;
        }
        let changed = match now {
            "" => "has been emptied".to_owned(),
            _ => format!("has been changed to \"{now}\""),
        };
        let message = if is_same(self.values.text(name), shown) {
            self.values.set(name, now);
            format!("{changed}, as this form now shows")
        } else {
            format!("{changed}; this form still has what you typed")
        };
        self.problems.push(Problem::conflict(name, message));
    }

    /// What was typed in `field`, if this is the posted form and has `name` set to `value`. Where
    /// each row of a page is a form, that tells the posted row from the others.
    pub fn typed_in_row(
        &self,
        name: &str,
        value: &str,
        field: &str,
        usual: impl ToString,
    ) -> String {
        let typed = self.values.0.get(field).filter(|_| self.holds(name, value));
        typed.cloned().unwrap_or_else(|| usual.to_string())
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
            Err(Error::Stale(problem)) => {
                self.tokens.seen = self.tokens.seen_now.clone();
                (self.problems, self.is_stale) = (vec![problem], true);
            }
            Err(busy @ Error::Busy) => {
                (self.problems, self.is_busy) = (vec![Problem::of_form(busy.to_string())], true);
            }
            Err(other) => return Err(other),
        }
        Ok(None)
    }

    /// Only a form that showed what is on record can empty a value.
    pub fn gaps(&self) -> Gaps {
        self.values
            .get("shown")
            .map_or(Gaps::AreKept, |_| Gaps::AreCleared)
    }

    /// The label of the button that saves it.
    pub fn button<'a>(&self, label: &'a str) -> &'a str {
        if self.is_unconfirmed {
            "It is right: save"
        } else {
            label
        }
    }

    /// The warnings that were on the page when it was saved.
    pub fn acceptance(&self) -> Acceptance {
        Acceptance::Read(self.values.text("warned").to_owned())
    }

    pub fn status(&self) -> StatusCode {
        if self.is_busy {
            StatusCode::SERVICE_UNAVAILABLE
        } else if self.problems.is_empty() {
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
    if problem.field == WHOLE_FORM {
        return capitalised(&problem.message) + ".";
    }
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

    fn is_typed_by_hand(&self) -> bool {
        true
    }
}
