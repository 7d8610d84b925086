//! What load balancers and monitoring ask.

use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::{Router, routing};

use super::http::{Reply, RequestContext};
use crate::store::{Pool, server};

/// A probe should hear a refusal before its own patience runs out.
const PATIENCE: Duration = Duration::from_secs(3);

/// The process answers, and so does its database.
pub async fn health(request: RequestContext) -> Reply {
    Ok(probe(request.pool(), false).await)
}

/// And the database has not since been migrated by a newer release.
pub async fn readiness(request: RequestContext) -> Reply {
    Ok(probe(request.pool(), true).await)
}

/// Just the two probes, for a worker.
pub fn probes(pool: Pool) -> Router {
    Router::new()
        .route(
            "/healthz",
            routing::get(async |State(pool)| probe(&pool, false).await),
        )
        .route(
            "/readyz",
            routing::get(async |State(pool)| probe(&pool, true).await),
        )
        .with_state(pool)
}

async fn probe(pool: &Pool, needs_own_schema: bool) -> Response {
    let unavailable = |why: &'static str| (StatusCode::SERVICE_UNAVAILABLE, why).into_response();
    match tokio::time::timeout(PATIENCE, server::is_newer(pool)).await {
        Ok(Ok(true)) if needs_own_schema => unavailable("the database is newer than this onwing\n"),
        Ok(Ok(_)) => "ok\n".into_response(),
        _ => unavailable("the database is out of reach\n"),
    }
}
