//! The JSON API. The routes and the OpenAPI document are both made from [`LISTS`].

mod entries;
mod idempotency;
mod imports;
mod interval;
mod openapi;
mod paging;
mod records;
mod reliability;
mod removals;
mod results;

use std::sync::LazyLock;

use axum::Json;
use axum::http::StatusCode;
use axum::response::IntoResponse;
use paging::Query;
use results::{AdviceList, PlanPart};

use super::http::json_error::failure;
use super::http::{Access, Reply, RequestContext, Route, get, post};
use crate::actions::Error;
use crate::domain::account::Role;
use crate::files::Kind;
use crate::store;

const REMOVALS: &str = "/api/v1/removals";
const ONE_REMOVAL: &str = "/api/v1/removals/{id}";
const CORRECT_REMOVAL: &str = "/api/v1/removals/{id}/correct";
const VOID_REMOVAL: &str = "/api/v1/removals/{id}/void";

/// What a list's items are.
#[derive(Clone, Copy, PartialEq)]
enum Items {
    Records(Kind),
    Plans(PlanPart),
    Advice(AdviceList),
    Schedule,
    Alerts,
}

/// Every list, with its path. Stock is listed with its outlook, and not as bare records.
static LISTS: LazyLock<Vec<(String, Items)>> = LazyLock::new(|| {
    let kinds = Kind::STORED.iter().filter(|&&kind| kind != Kind::Stock);
    let records = kinds.map(|&kind| (kind.as_str(), Items::Records(kind)));
    let plans = PlanPart::ALL
        .iter()
        .map(|&part| (part.as_str(), Items::Plans(part)));
    let advice = AdviceList::ALL
        .iter()
        .map(|&list| (list.as_str(), Items::Advice(list)));
    let lists = records
        .chain(plans)
        .chain(advice)
        .chain([("schedule", Items::Schedule), ("alerts", Items::Alerts)]);
    lists
        .map(|(name, items)| (format!("/api/v1/{}", name.replace(' ', "-")), items))
        .collect()
});

impl Items {
    /// The parameters that narrow the list.
    fn filters(self) -> &'static [&'static str] {
        match self {
            Self::Records(Kind::Removals) => &["aircraft", "component", "from", "to"],
            Self::Records(_) => &[],
            Self::Plans(_) | Self::Advice(_) => &["component"],
            Self::Schedule => &["aircraft", "component", "status", "due_by"],
            Self::Alerts => &["component", "kind"],
        }
    }
}

pub fn routes() -> Vec<Route> {
    let lists = LISTS
        .iter()
        .map(|(path, _)| get(path, Access::Token(Role::Viewer), list));
    let document = get("/api/v1/openapi.json", Access::Anyone, openapi::serve);
    let mut routes: Vec<_> = lists
        .chain([
            document,
            get(
                interval::PATH,
                Access::Token(Role::Viewer),
                interval::review,
            ),
            get(
                reliability::PATH,
                Access::Token(Role::Viewer),
                reliability::report,
            ),
            get(ONE_REMOVAL, Access::Token(Role::Viewer), removals::show),
            post(
                CORRECT_REMOVAL,
                Access::Token(Role::Mechanic),
                removals::correct,
            ),
            post(VOID_REMOVAL, Access::Token(Role::Mechanic), removals::void),
            post(
                imports::PATH,
                Access::TokenUpload(Role::Planner),
                imports::send,
            ),
            get(
                imports::PATH_OF_ONE,
                Access::Token(Role::Planner),
                imports::show,
            ),
        ])
        .map(refusing_other_methods)
        .collect();
    routes.push(post(REMOVALS, Access::Token(Role::Mechanic), removals::log));
    routes.extend(entries::writable().map(|kind| {
        post(
            path_of(kind),
            Access::Token(entries::role_for(kind)),
            entries::enter,
        )
    }));
    routes
}

fn path_of(kind: Kind) -> &'static str {
    let mut paths = LISTS.iter().map(|it| it.0.as_str());
    let own = paths.find(|it| it.rsplit('/').next() == Some(kind.as_str()));
    own.expect("every stored kind has a list")
}

fn refusing_other_methods(mut route: Route) -> Route {
    let refuse = async || {
        failure(
            StatusCode::METHOD_NOT_ALLOWED,
            "This address does not accept that HTTP method.",
        )
    };
    route.service = route.service.fallback(refuse);
    route
}

async fn list(request: RequestContext) -> Reply {
    let &(_, items) = LISTS
        .iter()
        .find(|(path, _)| path == request.uri.path())
        .ok_or(Error::NotFound)?;
    let db = &mut store::snapshot(request.pool()).await?;
    let query = Query::read(db, &request, items.filters()).await?;
    let listing = match items {
        Items::Records(kind) => records::list(db, kind, &query, request.today).await?,
        Items::Plans(part) => results::plans(db, part, &query).await?,
        Items::Advice(list) => results::advice(db, list, &query, request.today).await?,
        Items::Schedule => results::schedule(db, &query).await?,
        Items::Alerts => results::alerts(db, &query).await?,
    };
    let what = request.uri.path().rsplit('/').next().unwrap_or_default();
    let about = ["component", "aircraft"].map(|it| request.query.text(it));
    let name = request.file_name(&about, what).shown_as("json");
    Ok(([name], Json(query.page(&request, listing))).into_response())
}
