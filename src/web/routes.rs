//! Every route, with who may use it.

use axum::Router;

use super::http::{
    self, ADMIN, ANYONE, Access, App, MECHANIC, PLANNER, Route, VIEWER, assets, get, post,
};
use super::pages::{
    accounts, aircraft, aircraft_types, alerts, analysis, assembly, audit, causes, changes,
    component, display, entry, findings, fleet_forms, flights, imports, jobs, labels, limits, log,
    manual, merging, offline, planning, readings, reliability, removals, search, sign_in, supply,
    today, unit, wear,
};
use super::{api, health, metrics};
use crate::domain::account::Role;

pub fn router(app: App) -> Router {
    let add = |router: Router<App>, route: Route| router.route(route.path, route.service);
    let routes = all().into_iter().fold(Router::new(), add);
    http::with_layers(routes.fallback(http::not_found), app.clone())
        .layer(axum::middleware::from_fn(metrics::observe))
        .with_state(app)
}

fn all() -> Vec<Route> {
    let areas = [
        records(),
        sign_in::routes(),
        alerts::routes(),
        merging::routes(),
        analysis::routes(),
        planning::routes(),
        reliability::routes(),
        limits::routes(),
        supply::routes(),
        wear::routes(),
        assembly::routes(),
        imports::routes(),
        manual::routes(),
        api::routes(),
    ];
    areas.into_iter().flatten().collect()
}

#[rustfmt::skip]
fn records() -> Vec<Route> {
    vec![
        get("/healthz", ANYONE, health::health),
        get("/readyz", ANYONE, health::readiness),
        get("/metrics", Access::Token(Role::Viewer), metrics::show),
        get("/static/{file}", ANYONE, assets::file),
        get("/worker.js", ANYONE, assets::service_worker),

        get("/", VIEWER, today::show),
        get("/reliability/changes", VIEWER, changes::show),
        get("/search", VIEWER, search::show),
        get("/unit", VIEWER, unit::show),

        get("/aircraft", VIEWER, aircraft::list),
        get("/aircraft/{id}", VIEWER, aircraft::show),
        get("/aircraft/{id}/labels", VIEWER, labels::show),
        get("/aircraft/new", PLANNER, fleet_forms::aircraft),
        post("/aircraft/new", PLANNER, fleet_forms::save_aircraft),
        get("/aircraft/{id}/edit", PLANNER, fleet_forms::aircraft),
        post("/aircraft/{id}/edit", PLANNER, fleet_forms::save_aircraft),
        post("/aircraft/{id}/departure", PLANNER, today::settle_departure),
        get("/types", VIEWER, aircraft_types::list),
        post("/types", PLANNER, aircraft_types::add),
        get("/types/{id}", VIEWER, aircraft_types::show),
        post("/types/{id}", PLANNER, aircraft_types::edit),

        get("/components", VIEWER, component::list),
        get("/components/{id}", VIEWER, component::overview),
        get("/components/new", PLANNER, fleet_forms::component),
        post("/components/new", PLANNER, fleet_forms::save_component),
        get("/components/{id}/edit", PLANNER, fleet_forms::component),
        post("/components/{id}/edit", PLANNER, fleet_forms::save_component),

        get("/log", MECHANIC, log::form),
        post("/log", MECHANIC, log::submit),
        get("/log/offline", MECHANIC, offline::files),
        get("/removals", VIEWER, removals::list),
        get("/removals/{id}", VIEWER, entry::removal),
        get("/removals/{id}/correct", MECHANIC, entry::removal_form),
        post("/removals/{id}/correct", MECHANIC, entry::correct_removal),
        get("/installations/{id}", VIEWER, entry::installation),
        get("/installations/{id}/correct", MECHANIC, entry::installation_form),
        post("/installations/{id}/correct", MECHANIC, entry::correct_installation),
        get("/findings", VIEWER, findings::list),
        post("/findings/{id}", MECHANIC, findings::record),
        get("/readings", MECHANIC, readings::form),
        post("/readings", MECHANIC, readings::submit),
        get("/aircraft/{id}/readings", VIEWER, readings::history),
        post("/aircraft/{id}/readings", MECHANIC, readings::void),
        get("/aircraft/{id}/flights", VIEWER, flights::show),
        post("/aircraft/{id}/flights", MECHANIC, flights::enter),
        post("/aircraft/{id}/flights/void", MECHANIC, flights::void),

        get("/causes", VIEWER, causes::report),
        get("/causes/suggest", MECHANIC, causes::suggest),
        get("/causes/review", MECHANIC, causes::review),
        post("/causes/review", MECHANIC, causes::confirm),
        post("/causes/proposals/{id}", PLANNER, causes::answer_proposal),
        get("/causes/model", PLANNER, causes::model),
        get("/causes/categories", VIEWER, causes::categories),
        get("/causes/categories/new", PLANNER, causes::category_form),
        post("/causes/categories/new", PLANNER, causes::save_category),
        get("/causes/categories/{id}", PLANNER, causes::category_form),
        post("/causes/categories/{id}", PLANNER, causes::save_category),

        get("/formats", VIEWER, display::show),
        post("/formats", ADMIN, display::save),
        get("/audit", PLANNER, audit::list),
        get("/audit/{id}", PLANNER, audit::show),
        get("/jobs", PLANNER, jobs::show),
        post("/jobs", ADMIN, jobs::edit),
        get("/accounts", ADMIN, accounts::list),
        post("/accounts", ADMIN, accounts::edit),
    ]
}

/// The method and path of every route, for the test that walks them.
pub fn route_list() -> Vec<(String, &'static str)> {
    all()
        .into_iter()
        .map(|route| (route.method.to_string(), route.path))
        .collect()
}
