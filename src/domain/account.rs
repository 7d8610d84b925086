//! Who may do what.

use super::sent_form::SentForm;
use super::words::words;
use super::{Date, UserId};

words! {
    /// Each role may do all that the ones before it may.
    Role {
        Viewer = "viewer",
        Mechanic = "mechanic",
        Planner = "planner",
        /// May do just what a planner may, and starts on another page.
        Engineer = "engineer",
        Admin = "admin",
    }
}

words! {
    /// The way that a change came in.
    Channel {
        Form = "form",
        Api = "api",
        Import = "import",
        Command = "command",
    }
}

/// Whoever makes a change, as the audit trail names them.
#[derive(Debug, Clone)]
pub struct Actor {
    pub name: String,
    pub channel: Channel,
    /// The day on which they act.
    pub today: Date,
    pub form: SentForm,
}

impl Actor {
    pub fn new(name: impl Into<String>, channel: Channel, today: Date) -> Self {
        Self {
            name: name.into(),
            channel,
            today,
            form: SentForm::default(),
        }
    }
}

#[derive(Debug, Clone)]
pub struct User {
    pub id: UserId,
    pub name: String,
    pub role: Role,
    pub disabled: bool,
    pub email: Option<String>,
    /// Otherwise they sign in through the identity provider, and have no password here.
    pub is_local: bool,
}
