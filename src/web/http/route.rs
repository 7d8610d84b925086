//! A route cannot be declared without saying who may use it.

use std::sync::Arc;

use axum::extract::{RawPathParams, Request, State};
use axum::http::Method;
use axum::routing::{MethodRouter, on};

use super::guard::{self, Access};
use super::{App, Reply, RequestContext, layers};
use crate::domain::account::Role;

pub const ANYONE: Access = Access::Anyone;
pub const VIEWER: Access = Access::Session(Role::Viewer);
pub const MECHANIC: Access = Access::Session(Role::Mechanic);
pub const PLANNER: Access = Access::Session(Role::Planner);
pub const ADMIN: Access = Access::Session(Role::Admin);

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub service: MethodRouter<App>,
}

pub fn get<F: Future<Output = Reply> + Send + 'static>(
    path: &'static str,
    access: Access,
    handler: fn(RequestContext) -> F,
) -> Route {
    route(Method::GET, path, access, handler)
}

pub fn post<F: Future<Output = Reply> + Send + 'static>(
    path: &'static str,
    access: Access,
    handler: fn(RequestContext) -> F,
) -> Route {
    route(Method::POST, path, access, handler)
}

fn route<F>(
    method: Method,
    path: &'static str,
    access: Access,
    handler: fn(RequestContext) -> F,
) -> Route
where
    F: Future<Output = Reply> + Send + 'static,
{
    let handler: guard::Handler = Arc::new(move |request| Box::pin(handler(request)));
    let serve = move |State(app): State<App>, parameters: RawPathParams, incoming: Request| {
        let parameter = parameters.iter().next().map(|(_, value)| value.to_owned());
        guard::serve(app, access, parameter, incoming, handler.clone())
    };
    let filter = method.clone().try_into().expect("axum knows GET and POST");
    let service = match access {
        // A large file may take any time to arrive, so long as it does not stall.
        Access::Upload(_) | Access::TokenUpload(_) => on(filter, serve),
        Access::Anyone => {
            on(filter, serve).layer(layers::time_limit(layers::LONGEST_ANSWER_TO_A_STRANGER))
        }
        _ => on(filter, serve).layer(layers::time_limit(layers::LONGEST_ANSWER)),
    };
    Route {
        method,
        path,
        service,
    }
}
