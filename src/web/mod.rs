//! Pages and the API. They read through `store`, and write only through `actions`.

mod api;
mod assets;
mod charts;
mod format;
mod frame;
mod guard;
mod health;
mod metrics;
mod pages;
mod recall;
mod routes;
mod visit;
mod widgets;

use std::sync::Arc;

use axum::Router;
use axum::http::{HeaderValue, header};
use axum::response::Response;
pub use health::probes;
pub use pages::analysis::Report;
pub use routes::route_list;

use crate::actions::calendar::Calendar;
use crate::actions::causes::Suggester;
use crate::store::Pool;

/// What a handler answers. An error becomes a page, or JSON, with a way forward.
type Reply = crate::actions::Result<Response>;

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

#[derive(Clone)]
pub struct App {
    pool: Pool,
    calendar: Calendar,
    is_demo: bool,
    public_url: Option<Arc<str>>,
    suggester: Arc<Suggester>,
}

impl App {
    pub fn new(pool: Pool, calendar: Calendar, is_demo: bool, public_url: Option<String>) -> Self {
        Self {
            pool,
            calendar,
            is_demo,
            public_url: public_url.map(Into::into),
            suggester: Arc::default(),
        }
    }
}

pub fn router(app: App) -> Router {
    let routes = routes::all().into_iter();
    routes
        .fold(Router::new(), |router, route| {
            router.route(route.path, route.service)
        })
        .fallback(guard::not_found)
        .layer(axum::middleware::map_response(protect))
        .layer(axum::middleware::from_fn(metrics::observe))
        .with_state(app)
}

async fn protect(mut response: Response) -> Response {
    let defaults = [
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "private, no-cache"),
    ];
    for (name, value) in defaults {
        response
            .headers_mut()
            .entry(name)
            .or_insert(HeaderValue::from_static(value));
    }
    response
}
