//! Who may do what.

use super::Date;
use super::words::words;

words! {
    /// Each role may do all that the ones before it may.
    Role {
        Viewer = "viewer",
        Mechanic = "mechanic",
        Planner = "planner",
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
}

#[derive(Debug, Clone)]
pub struct User {
    pub id: i32,
    pub name: String,
    pub role: Role,
    pub disabled: bool,
}
