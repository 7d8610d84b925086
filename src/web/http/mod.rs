//! What lies between a connection and a handler. It knows no page.

pub mod assets;
mod connections;
mod context;
mod download;
mod form;
mod guard;
pub mod json_error;
mod layers;
pub mod menu;
mod once;
mod route;
mod shell;
mod terms;

use std::sync::Arc;
use tokio::sync::Semaphore;

use axum::response::Response;
pub use connections::serve;
pub use context::RequestContext;
pub use download::{FileName, attachment};
pub use form::{Form, FormValues};
pub use guard::{Access, not_found};
pub use layers::with_layers;
pub use once::hash_of;
pub use route::{ADMIN, ANYONE, MECHANIC, PLANNER, Route, VIEWER, get, post};
pub use shell::{PageShell, html, html_as_it_is, html_with, html_with_both, reloading_if, see};
pub use terms::TERMS;

use crate::actions::accounts::single_sign_on::Provider;
use crate::actions::calendar::Calendar;
use crate::actions::causes::Suggester;
use crate::store::Pool;

/// Half of the pool, so that pages and health checks have connections while entries wait.
const MOST_WRITERS: usize = 8;

/// What a handler answers. An error becomes a page, or JSON, with a way forward.
pub type Reply = crate::actions::Result<Response>;

#[derive(Clone)]
pub struct App {
    pub(super) pool: Pool,
    pub(super) calendar: Calendar,
    pub(super) is_demo: bool,
    pub(super) public_url: Option<Arc<str>>,
    pub(super) suggester: Arc<Suggester>,
    pub(super) provider: Option<Arc<Provider>>,
    writers: Arc<Semaphore>,
}

impl App {
    pub fn new(pool: Pool, calendar: Calendar, is_demo: bool, public_url: Option<String>) -> Self {
        Self {
            pool,
            calendar,
            is_demo,
            public_url: public_url.map(Into::into),
            suggester: Arc::default(),
            provider: None,
            writers: Arc::new(Semaphore::new(MOST_WRITERS)),
        }
    }

    /// People may also sign in through this.
    pub fn with_provider(self, provider: Option<Provider>) -> Self {
        Self {
            provider: provider.map(Arc::new),
            ..self
        }
    }
}
