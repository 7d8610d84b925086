//! The fields of a form.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::web::http::Form;
use crate::wording::capitalised;

impl Form {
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
            is_hours: false,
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

    /// Takes `1234:30` too. A phone's number pad has no colon, so a script adds one beside it.
    pub fn hours<'a>(&'a self, name: &'a str, label: &'a str) -> Field<'a> {
        Field {
            is_hours: true,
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
    is_hours: bool,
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

    pub fn optional(self) -> Self {
        Self {
            is_required: false,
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
