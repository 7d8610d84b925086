//! Choosing between notations by what a column's cells allow.

use std::fmt::Display;

/// What a column's cells say about a choice between notations.
pub struct NotationEvidence<'a, T> {
    /// The choices that fit every cell, once any cell has had a say.
    pub fitting: Option<Vec<T>>,
    /// The first cell that ruled a choice out.
    pub decisive: Option<Cited<'a>>,
    /// The first cell that fits none of the choices left.
    contrary: Option<Cited<'a>>,
    /// The first cell whose value depends on the choice.
    pub doubtful: Option<Cited<'a>>,
}

type Cited<'a> = (u64, &'a str);

impl<'a, T: Copy + PartialEq + Display> NotationEvidence<'a, T> {
    pub fn new() -> Self {
        Self {
            fitting: None,
            decisive: None,
            contrary: None,
            doubtful: None,
        }
    }

    /// A cell that fits no choice has no say: it is refused with its row.
    pub fn weigh(&mut self, cell: Cited<'a>, choices: Vec<T>, matters: bool) {
        if choices.is_empty() {
            return;
        }
        self.doubtful = self.doubtful.or(matters.then_some(cell));
        let fitting = self.fitting.get_or_insert_with(|| choices.clone());
        if fitting.iter().any(|it| choices.contains(it)) {
            fitting.retain(|it| choices.contains(it));
            self.decisive = self.decisive.or((fitting.len() == 1).then_some(cell));
        } else {
            self.contrary = self.contrary.or(Some(cell));
        }
    }

    pub fn proven(&self) -> Option<T> {
        self.decisive.filter(|_| self.contrary.is_none())?;
        self.fitting.as_ref()?.first().copied()
    }

    /// The column's notation, or none where each cell speaks for itself.
    pub fn settle(
        &self,
        stated: Option<T>,
        usual: Option<T>,
        heading: &str,
        flag: &str,
    ) -> Result<Option<T>, String> {
        let (None, Some((line, cell))) = (stated.or(self.proven()), self.doubtful) else {
            return Ok(stated.or(self.proven()));
        };
        if let (Some((one_line, one)), Some((other_line, other))) = (self.decisive, self.contrary) {
            return Err(format!(
                "line {line}: \"{cell}\" in {heading} can be read in two ways, and the column has \
                 both: \"{one}\" on line {one_line} and \"{other}\" on line {other_line}; correct \
                 the column, or choose how to read it with {flag}"
            ));
        }
        let fitting = self.fitting.as_deref().unwrap_or_default();
        let choices: Vec<_> = fitting
            .iter()
            .map(|choice| format!("{flag} {choice}"))
            .collect();
        let usual = usual.filter(|it| fitting.contains(it));
        usual.map(Some).ok_or_else(|| format!("line {line}: \"{cell}\" in {heading} is ambiguous, and no other row shows how to read it; give {}", choices.join(" or ")))
    }
}

/// The one choice that all of `choices` are, if there are any.
pub fn agreed<T: Copy + PartialEq>(choices: impl IntoIterator<Item = T>) -> Option<T> {
    let mut choices = choices.into_iter();
    choices
        .next()
        .filter(|&first| choices.all(|it| it == first))
}
