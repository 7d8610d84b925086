//! The heading of a table's column, on a page or in a terminal.

#[derive(Debug, Clone)]
pub struct Heading {
    pub label: String,
    pub align: Align,
    /// Its name in a page's address. Empty where rows cannot be sorted by it.
    pub key: String,
    /// Its name in a file, where that was released before the label changed.
    released_label: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Right,
}

/// Over text.
pub fn left(label: impl ToString) -> Heading {
    Heading {
        label: label.to_string(),
        align: Align::Left,
        key: String::new(),
        released_label: None,
    }
}

/// Over numbers.
pub fn right(label: impl ToString) -> Heading {
    Heading {
        align: Align::Right,
        ..left(label)
    }
}

impl Heading {
    pub fn key(self, key: impl ToString) -> Self {
        let key = key.to_string();
        Self { key, ..self }
    }

    pub fn exported_as(self, label: impl ToString) -> Self {
        Self {
            released_label: Some(label.to_string()),
            ..self
        }
    }

    pub fn in_files(&self) -> &str {
        self.released_label.as_ref().unwrap_or(&self.label)
    }
}
