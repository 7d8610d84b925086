//! What every request passes through, whatever its route.

use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderValue, StatusCode, Uri, header};
use axum::middleware::{map_response, map_response_with_state};
use axum::response::{IntoResponse, Response};
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{DefaultPredicate, NotForContentType, Predicate};
use tower_http::timeout::{RequestBodyTimeoutLayer, TimeoutLayer};

use super::{App, guard};

/// The full export of a million removals, or an entry that waits for their import, takes minutes.
pub const LONGEST_ANSWER: Duration = Duration::from_secs(600);
pub const LONGEST_ANSWER_TO_A_STRANGER: Duration = Duration::from_secs(30);
pub const LONGEST_PAUSE_IN_A_BODY: Duration = Duration::from_secs(60);

const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; manifest-src 'self'; \
    connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn with_layers(routes: Router<App>, app: App) -> Router<App> {
    // Workbooks and archives are compressed already.
    let is_worth_it = DefaultPredicate::new()
        .and(NotForContentType::const_new("application/vnd."))
        .and(NotForContentType::const_new("application/zip"));
    let compression = CompressionLayer::new().quality(CompressionLevel::Fastest);
    routes
        .layer(RequestBodyTimeoutLayer::new(LONGEST_PAUSE_IN_A_BODY))
        .layer(CatchPanicLayer::custom(|_| {
            StatusCode::INTERNAL_SERVER_ERROR.into_response()
        }))
        .layer(map_response_with_state(app, explain_bare_failure))
        .layer(map_response(protect))
        .layer(compression.compress_when(is_worth_it))
}

/// Dropping a handler rolls its transaction back. On a 503, the phone keeps its entry to send again.
pub fn time_limit(limit: Duration) -> TimeoutLayer {
    TimeoutLayer::with_status_code(StatusCode::SERVICE_UNAVAILABLE, limit)
}

/// A time-out and a panic answer with a status alone.
async fn explain_bare_failure(
    State(app): State<App>,
    uri: Uri,
    answer: Response<Body>,
) -> Response {
    let message = match answer.status() {
        _ if answer.headers().contains_key(header::CONTENT_TYPE) => return answer,
        StatusCode::SERVICE_UNAVAILABLE => "This took too long, and was stopped. Try again later.",
        StatusCode::INTERNAL_SERVER_ERROR => guard::SERVER_FAULT,
        _ => return answer,
    };
    guard::failure_at(&app, &uri, answer.status(), message)
}

async fn protect(mut response: Response) -> Response {
    if response.status() == StatusCode::SERVICE_UNAVAILABLE {
        let wait = response.headers_mut().entry(header::RETRY_AFTER);
        wait.or_insert(HeaderValue::from_static("15"));
    }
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

#[cfg(test)]
mod tests {
    use axum::routing::get;

    use super::*;
    use crate::store::Pool;

    /// The status, the content type and the body of the answer, from routes that crash or hang.
    async fn answer(path: &'static str) -> (u16, String, String) {
        let no_database = Pool::connect_lazy("postgres:///unused").unwrap();
        let app = App::new(no_database, Default::default(), false, None);
        let hang = get(std::future::pending::<()>).layer(time_limit(Duration::ZERO));
        let crash = get(async || -> () { panic!("on purpose") });
        let routes = Router::new()
            .route("/hang", hang)
            .route("/crash", crash.clone())
            .route("/api/crash", crash);
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}{path}", listener.local_addr().unwrap());
        let service = with_layers(routes, app.clone()).with_state(app);
        tokio::spawn(axum::serve(listener, service).into_future());
        let fetch = || {
            let config = ureq::Agent::config_builder()
                .http_status_as_error(false)
                .proxy(None);
            let mut answer = ureq::Agent::from(config.build()).get(url).call().unwrap();
            let kind = answer.headers()["content-type"]
                .to_str()
                .unwrap()
                .to_owned();
            (
                answer.status().as_u16(),
                kind,
                answer.body_mut().read_to_string().unwrap(),
            )
        };
        tokio::task::spawn_blocking(fetch).await.unwrap()
    }

    #[tokio::test]
    async fn a_panic_or_a_time_out_is_a_page_or_json_with_a_way_forward() {
        for (path, status, kind, words) in [
            ("/crash", 500, "text/html", "log shows the cause"),
            ("/api/crash", 500, "application/json", "log shows the cause"),
            ("/hang", 503, "text/html", "took too long"),
        ] {
            let got = answer(path).await;
            assert!(
                got.0 == status && got.1.starts_with(kind) && got.2.contains(words),
                "{got:?}"
            );
        }
    }
}
