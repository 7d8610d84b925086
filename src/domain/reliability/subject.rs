//! Which of the report's rates an entry is about.

use serde::{Deserialize, Serialize};

use crate::domain::fields::Fields;
use crate::domain::fleet::chapter_of;

/// With neither a component type nor a chapter, it is all of them.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RateSubject {
    pub component: Option<String>,
    pub chapter: Option<String>,
    /// With none, every type.
    pub aircraft_type: Option<String>,
}

impl RateSubject {
    pub fn take(fields: &mut Fields) -> Self {
        let chapter = |text: &str| {
            chapter_of(text).ok_or_else(|| format!("\"{text}\" is not an ATA chapter such as 32"))
        };
        let (component, chapter) = (fields.name("component"), fields.with("chapter", chapter));
        if component.is_some() && chapter.is_some() {
            fields.refuse("chapter", "must be empty where a component type is named");
        }
        Self {
            component,
            chapter,
            aircraft_type: fields.name("type"),
        }
    }

    pub fn is_general(&self) -> bool {
        self.component.is_none() && self.chapter.is_none()
    }

    /// Whether it names this very component type or chapter, on its aircraft type or on all.
    pub fn names(&self, line: &Self) -> bool {
        !self.is_general()
            && (&self.component, &self.chapter) == (&line.component, &line.chapter)
            && self.holds_on_type_of(line)
    }

    pub fn holds_on_type_of(&self, line: &Self) -> bool {
        self.aircraft_type.is_none() || self.aircraft_type == line.aircraft_type
    }
}
