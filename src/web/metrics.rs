//! Prometheus metrics, and a log line for each request.

use std::sync::LazyLock;
use std::time::Instant;

use axum::extract::{MatchedPath, Request};
use axum::http::header;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::http::{Reply, RequestContext};
use crate::store::operations::queue_state;

type MetricLabels = [(&'static str, String); 3];
type Durations = Family<MetricLabels, Histogram, fn() -> Histogram>;

static DURATIONS: LazyLock<Durations> = LazyLock::new(|| {
    Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.005, 2.0, 11)))
});

/// Only the route's pattern is recorded: a path or a query may hold a secret.
pub async fn observe(request: Request, next: Next) -> Response {
    let route = request
        .extensions()
        .get::<MatchedPath>()
        .map(|path| path.as_str().to_owned());
    let (method, start) = (request.method().clone(), Instant::now());
    let response = next.run(request).await;
    let (status, seconds) = (response.status().as_u16(), start.elapsed().as_secs_f64());
    // Labels come from our own routes alone, so that no caller can make them grow without bound.
    if let Some(route) = route.filter(|_| status != 405) {
        tracing::debug!(%method, route, status, seconds, "request");
        let labels = [
            ("method", method.to_string()),
            ("route", route),
            ("status", status.to_string()),
        ];
        DURATIONS.get_or_create(&labels).observe(seconds);
    }
    response
}

/// Requests are this process's. The rest is of the whole database.
pub async fn show(request: RequestContext) -> Reply {
    let queue = queue_state(&mut *request.db().await?).await?;
    let gauges = [
        ("jobs_waiting", "Jobs that have yet to start", queue.waiting),
        ("jobs_running", "Jobs that a worker holds", queue.running),
        (
            "jobs_retrying",
            "Jobs that failed and will be tried again",
            queue.retrying,
        ),
        (
            "jobs_failed_in_a_day",
            "Runs that failed in the last 24 hours",
            queue.failed_in_a_day,
        ),
        (
            "oldest_job_seconds",
            "How long the oldest due job has waited",
            queue.oldest_seconds as i64,
        ),
        (
            "outdated_plans",
            "Component types whose records are newer than their plan",
            queue.outdated_plans,
        ),
    ];
    let mut registry = Registry::with_prefix("onwing");
    registry.register(
        "request_duration_seconds",
        "Time to answer a request",
        DURATIONS.clone(),
    );
    for (name, help, value) in gauges {
        registry.register(name, help, ConstGauge::new(value));
    }
    let mut text = String::new();
    encode(&mut text, &registry).map_err(anyhow::Error::from)?;
    let kind = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, kind)], text).into_response())
}
