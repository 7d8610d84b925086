//! Lets a request reach its handler only if its sender may make it, and words each failure.

use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{ConnectInfo, DefaultBodyLimit, FromRequest, Multipart, Request, State};
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};

use super::frame::Frame;
use super::visit::{Sender, Typed, Visit};
use super::{App, Reply, api};
use crate::actions::accounts::Secret;
use crate::actions::{Error, Result};
use crate::domain::account::Role;
use crate::files::limits;
use crate::store;

const LARGEST_BODY: usize = 2 << 20;

pub type Handler = Arc<dyn Fn(Visit) -> Pin<Box<dyn Future<Output = Reply> + Send>> + Send + Sync>;

/// Who may use a route. A role stands for itself and those above it.
#[derive(Debug, Clone, Copy)]
pub enum Access {
    Anyone,
    Session(Role),
    /// A session that may also post files.
    Upload(Role),
    Token(Role),
}

enum Denial {
    Stranger,
    Role(Role),
    Forged,
    Malformed(StatusCode, &'static str),
    Error(Error),
}

pub async fn serve(
    app: App,
    access: Access,
    parameter: Option<String>,
    request: Request,
    handler: Handler,
) -> Response {
    let (parts, body) = request.into_parts();
    let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>();
    let mut visit = Visit {
        today: app.calendar.today(),
        app,
        sender: None,
        parameter,
        address: peer.map(|peer| peer.ip().to_string()).unwrap_or_default(),
        query: Typed::parse(parts.uri.query().unwrap_or_default().as_bytes()),
        posted: Typed::default(),
        body: Default::default(),
        files: Vec::new(),
        uri: parts.uri,
        headers: parts.headers,
    };
    let admitted = admit(&mut visit, access, &parts.method, body).await;
    let (frame, target) = (visit.frame(), visit.uri.to_string());
    let denial = match admitted {
        Ok(()) => match handler(visit).await {
            Ok(response) => return response,
            Err(error) => Denial::Error(error),
        },
        Err(denial) => denial,
    };
    let (status, message) = explain(&denial);
    match (access, denial) {
        (
            Access::Token(_),
            Denial::Error(Error::Refused(problems) | Error::Unconfirmed(problems)),
        ) => api::refusal(status, &problems),
        (Access::Token(_), _) => api::failure(status, &message),
        (_, Denial::Stranger) if parts.method != Method::POST => {
            Redirect::to(&super::format::url("/sign-in", [("next", target)])).into_response()
        }
        _ => frame.problem_page(status, &message),
    }
}

pub async fn not_found(State(app): State<App>, request: Request) -> Response {
    let (status, message) = explain(&Denial::Error(Error::NotFound));
    if request.uri().path().starts_with("/api/") {
        return api::failure(status, &message);
    }
    Frame::for_stranger(&app).problem_page(status, &message)
}

async fn admit(
    visit: &mut Visit,
    access: Access,
    method: &Method,
    body: Body,
) -> std::result::Result<(), Denial> {
    if let Access::Session(least) | Access::Upload(least) | Access::Token(least) = access {
        visit.sender = identify(visit, access).await.map_err(Denial::Error)?;
        let sender = visit.sender.as_ref().ok_or(Denial::Stranger)?;
        if sender.role < least {
            return Err(Denial::Role(least));
        }
    }
    if method == Method::POST {
        receive(visit, access, body).await?;
        if !matches!(access, Access::Token(_)) {
            let expected = visit
                .sender
                .as_ref()
                .map(|sender| Secret(sender.csrf_token()).hash());
            // Comparing hashes gives away nothing by its timing.
            let given = Secret(visit.posted.text("csrf").to_owned()).hash();
            if is_cross_site(&visit.headers) || expected.is_some_and(|expected| expected != given) {
                return Err(Denial::Forged);
            }
        }
    }
    if visit
        .query
        .0
        .values()
        .chain(visit.posted.0.values())
        .any(|text| text.contains('\0'))
    {
        return Err(Denial::Malformed(
            StatusCode::BAD_REQUEST,
            "The request holds a NUL character.",
        ));
    }
    Ok(())
}

async fn receive(visit: &mut Visit, access: Access, body: Body) -> std::result::Result<(), Denial> {
    let media_type = visit.header(header::CONTENT_TYPE).unwrap_or_default();
    if matches!(access, Access::Upload(_)) && media_type.starts_with("multipart/form-data") {
        return receive_files(visit, body).await;
    }
    let too_large = Denial::Malformed(
        StatusCode::PAYLOAD_TOO_LARGE,
        "The request is larger than 2 MiB.",
    );
    visit.body = axum::body::to_bytes(body, LARGEST_BODY)
        .await
        .or(Err(too_large))?;
    if !matches!(access, Access::Token(_)) {
        visit.posted = Typed::parse(&visit.body);
    }
    Ok(())
}

async fn receive_files(visit: &mut Visit, body: Body) -> std::result::Result<(), Denial> {
    let denial = |status| match status {
        StatusCode::PAYLOAD_TOO_LARGE => Denial::Malformed(
            status,
            "The upload is larger than 256 MiB. Zip it, or send it in parts.",
        ),
        _ => Denial::Malformed(
            StatusCode::BAD_REQUEST,
            "The upload did not arrive whole. Send it again.",
        ),
    };
    let length = visit
        .header(header::CONTENT_LENGTH)
        .and_then(|it| it.parse().ok());
    if length > Some(limits::FILE_BYTES) {
        return Err(denial(StatusCode::PAYLOAD_TOO_LARGE));
    }
    let mut request = Request::new(body);
    *request.headers_mut() = visit.headers.clone();
    DefaultBodyLimit::max(limits::FILE_BYTES as usize).apply(&mut request);
    let mut parts = Multipart::from_request(request, &())
        .await
        .map_err(|it| denial(it.status()))?;
    while let Some(part) = parts.next_field().await.map_err(|it| denial(it.status()))? {
        let field = part.name().unwrap_or_default().to_owned();
        let file = part
            .file_name()
            .map(|name| name.replace(char::is_control, " "));
        let content = part.bytes().await.map_err(|it| denial(it.status()))?;
        match file {
            // A browser sends a nameless part when no file was chosen.
            Some(name) => visit
                .files
                .extend((!name.is_empty()).then_some((name, content))),
            None => visit.posted.set(&field, String::from_utf8_lossy(&content)),
        }
    }
    Ok(())
}

/// The API takes only tokens, and pages only sessions, so no cookie ever authorises an API call.
async fn identify(visit: &Visit, access: Access) -> Result<Option<Sender>> {
    let secret = match access {
        Access::Token(_) => visit.header(header::AUTHORIZATION).and_then(|value| {
            let (scheme, token) = value.split_once(' ')?;
            scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
        }),
        _ => visit.session_cookie(),
    };
    let Some(secret) = secret.map(|text| Secret(text.to_owned())) else {
        return Ok(None);
    };
    let mut db = visit.db().await?;
    let holder = match access {
        Access::Token(_) => store::accounts::token(&mut db, &secret.hash())
            .await?
            .map(|it| (it.name, it.role)),
        _ => store::accounts::session_user(&mut db, &secret.hash())
            .await?
            .map(|it| (it.name, it.role)),
    };
    Ok(holder.map(|(name, role)| Sender { name, role, secret }))
}

/// Browsers say where a request comes from. This also covers the forms that have no session yet.
fn is_cross_site(headers: &HeaderMap) -> bool {
    let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
    match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => !matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin.split_once("://").map(|(_, host)| host) != text("host"),
        (None, None) => false,
    }
}

fn explain(denial: &Denial) -> (StatusCode, String) {
    match denial {
        Denial::Stranger => (
            StatusCode::UNAUTHORIZED,
            "Sign in, or send a valid token, to do this.".into(),
        ),
        Denial::Role(least) => (
            StatusCode::FORBIDDEN,
            format!("This needs the role of {least}. An administrator can give you it."),
        ),
        Denial::Forged => (
            StatusCode::FORBIDDEN,
            "This form is out of date, or came from another site. Open it afresh and try again."
                .into(),
        ),
        Denial::Malformed(status, message) => (*status, (*message).into()),
        Denial::Error(Error::NotFound) => (
            StatusCode::NOT_FOUND,
            "There is nothing at this address.".into(),
        ),
        Denial::Error(error @ (Error::Refused(problems) | Error::Unconfirmed(problems))) => {
            (super::widgets::status_of(problems), error.to_string())
        }
        Denial::Error(Error::Failed(error)) => {
            tracing::error!("{error:#}");
            let message = "The server could not finish this. Try again; its log has the cause.";
            (StatusCode::INTERNAL_SERVER_ERROR, message.into())
        }
    }
}
