//! Lets a request reach its handler only if its sender may make it, and words each failure.

use std::error::Error as _;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{ConnectInfo, DefaultBodyLimit, FromRequest, Multipart, Request, State};
use axum::http::{Method, StatusCode, Uri, header};
use axum::response::{IntoResponse, Redirect, Response};
use tower_http::timeout::{DeadlineBody, TimeoutError};

use super::context::Principal;
use super::form::status_of;
use super::{App, FormValues, PageShell, Reply, RequestContext, json_error, once};
use crate::actions::accounts::Secret;
use crate::actions::{Error, Result};
use crate::domain::account::Role;
use crate::files::limits;
use crate::store;
use crate::wording::capitalised;

pub const SERVER_FAULT: &str =
    "The server could not finish this. Try again. The server's log shows the cause.";
const UPLOAD_TOO_LARGE: &str = "The upload is larger than 256 MiB. Zip it, or send it in parts.";
const LARGEST_BODY: usize = 2 << 20;
/// A stranger has only a name and a password to send, and may not tie up memory or a connection.
const LARGEST_BODY_OF_A_STRANGER: usize = 16 << 10;
const TIME_FOR_A_STRANGERS_BODY: Duration = Duration::from_secs(10);

const LONGEST_QUEUE: Duration = Duration::from_secs(5);

pub type Handler =
    Arc<dyn Fn(RequestContext) -> Pin<Box<dyn Future<Output = Reply> + Send>> + Send + Sync>;

/// Who may use a route. A role stands for itself and those above it.
#[derive(Debug, Clone, Copy)]
pub enum Access {
    Anyone,
    Session(Role),
    /// A session that may also post files.
    Upload(Role),
    Token(Role),
    /// A token that may post a whole file as the body.
    TokenUpload(Role),
}

impl Access {
    fn is_by_token(self) -> bool {
        matches!(self, Self::Token(_) | Self::TokenUpload(_))
    }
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
    incoming: Request,
    handler: Handler,
) -> Response {
    let (parts, body) = incoming.into_parts();
    let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>();
    let mut request = RequestContext {
        today: app.calendar.today(),
        app,
        principal: None,
        parameter,
        address: peer.map(|peer| peer.ip().to_string()).unwrap_or_default(),
        query: FormValues::parse(parts.uri.query().unwrap_or_default().as_bytes()),
        posted: FormValues::default(),
        body: Default::default(),
        files: Vec::new(),
        digest: None,
        request_hash: None,
        turn: None,
        seen_now: String::new(),
        uses: Default::default(),
        uri: parts.uri,
        headers: parts.headers,
    };
    let admitted = admit(&mut request, access, &parts.method, body).await;
    let (shell, target) = (request.shell(), request.uri.to_string());
    let denial = match admitted {
        Ok(()) => match run(request, &parts.method, handler).await {
            Ok(response) => return response,
            Err(error) => Denial::Error(error),
        },
        Err(denial) => denial,
    };
    let (status, message) = explain(&denial);
    match (access.is_by_token(), denial) {
        (true, Denial::Error(Error::Refused(problems) | Error::Unconfirmed(problems))) => {
            json_error::refusal(status, &problems)
        }
        (true, _) => json_error::failure(status, &message),
        (_, Denial::Stranger) if parts.method != Method::POST => {
            Redirect::to(&crate::web::format::url("/sign-in", [("next", target)])).into_response()
        }
        _ => shell.problem_page(status, &message),
    }
}

async fn run(mut request: RequestContext, method: &Method, handler: Handler) -> Reply {
    if method != Method::POST || request.principal.is_none() {
        return handler(request).await;
    }
    let turn = tokio::time::timeout(LONGEST_QUEUE, request.app.writers.clone().acquire_owned());
    request.turn = turn.await.or(Err(Error::Busy))?.ok();
    request.digest = once::digest(&request);
    once::answer(request, handler).await
}

pub async fn not_found(State(app): State<App>, uri: Uri) -> Response {
    let (status, message) = explain(&Denial::Error(Error::NotFound));
    failure_at(&app, &uri, status, &message)
}

/// For a request whose sender is not known.
pub fn failure_at(app: &App, uri: &Uri, status: StatusCode, message: &str) -> Response {
    match uri.path().starts_with("/api/") {
        true => json_error::failure(status, message),
        false => PageShell::for_stranger(app).problem_page(status, message),
    }
}

async fn admit(
    request: &mut RequestContext,
    access: Access,
    method: &Method,
    body: Body,
) -> std::result::Result<(), Denial> {
    if let Access::Session(least)
    | Access::Upload(least)
    | Access::Token(least)
    | Access::TokenUpload(least) = access
    {
        request.principal = identify(request, access).await.map_err(Denial::Error)?;
        let principal = request.principal.as_ref().ok_or(Denial::Stranger)?;
        if principal.role < least {
            return Err(Denial::Role(least));
        }
        if !access.is_by_token() {
            request.look().await.map_err(Denial::Error)?;
        }
    }
    if method == Method::POST {
        receive(request, access, body).await?;
        if !access.is_by_token() {
            let is_forged = |it: &Principal| !it.owns_csrf_token(request.posted.text("csrf"));
            if is_cross_site(request) || request.principal.as_ref().is_some_and(is_forged) {
                return Err(Denial::Forged);
            }
        }
    }
    let mut texts = request.query.0.values().chain(request.posted.0.values());
    if texts.any(|text| text.contains('\0')) {
        let why = "The request holds a NUL character.";
        return Err(Denial::Malformed(StatusCode::BAD_REQUEST, why));
    }
    Ok(())
}

async fn receive(
    request: &mut RequestContext,
    access: Access,
    body: Body,
) -> std::result::Result<(), Denial> {
    let media_type = request.header(header::CONTENT_TYPE).unwrap_or_default();
    if matches!(access, Access::Upload(_)) && media_type.starts_with("multipart/form-data") {
        return receive_files(request, body).await;
    }
    let (body, largest, too_large) = match access {
        Access::Anyone => (
            Body::new(DeadlineBody::new(TIME_FOR_A_STRANGERS_BODY, body)),
            LARGEST_BODY_OF_A_STRANGER,
            "The request is larger than 16 KiB.",
        ),
        Access::TokenUpload(_) => (body, limits::FILE_BYTES as usize, UPLOAD_TOO_LARGE),
        _ => (body, LARGEST_BODY, "The request is larger than 2 MiB."),
    };
    let denial = |error: axum::Error| {
        let mut causes = std::iter::successors(error.source(), |&it| it.source());
        match causes.any(|it| it.is::<TimeoutError>()) {
            true => Denial::Malformed(
                StatusCode::REQUEST_TIMEOUT,
                "Only part of the request arrived. Send it again.",
            ),
            false => Denial::Malformed(StatusCode::PAYLOAD_TOO_LARGE, too_large),
        }
    };
    request.body = axum::body::to_bytes(body, largest).await.map_err(denial)?;
    if !access.is_by_token() {
        request.posted = FormValues::parse(&request.body);
    }
    Ok(())
}

async fn receive_files(
    request: &mut RequestContext,
    body: Body,
) -> std::result::Result<(), Denial> {
    let denial = |status| match status {
        StatusCode::PAYLOAD_TOO_LARGE => Denial::Malformed(status, UPLOAD_TOO_LARGE),
        _ => Denial::Malformed(
            StatusCode::BAD_REQUEST,
            "Only part of the upload arrived. Send it again.",
        ),
    };
    let length = request
        .header(header::CONTENT_LENGTH)
        .and_then(|it| it.parse().ok());
    if length > Some(limits::FILE_BYTES) {
        return Err(denial(StatusCode::PAYLOAD_TOO_LARGE));
    }
    let mut incoming = Request::new(body);
    *incoming.headers_mut() = request.headers.clone();
    DefaultBodyLimit::max(limits::FILE_BYTES as usize).apply(&mut incoming);
    let mut parts = Multipart::from_request(incoming, &())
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
            Some(name) if name.is_empty() => {}
            Some(name) => request.files.push((name, content)),
            None => request
                .posted
                .set(&field, String::from_utf8_lossy(&content)),
        }
    }
    Ok(())
}

/// The API takes only tokens, and pages only sessions, so no cookie ever authorises an API call.
async fn identify(request: &RequestContext, access: Access) -> Result<Option<Principal>> {
    let secret = match access.is_by_token() {
        true => request.header(header::AUTHORIZATION).and_then(|value| {
            let (scheme, token) = value.split_once(' ')?;
            scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
        }),
        false => request.session_cookie(),
    };
    let Some(secret) = secret.map(|text| Secret(text.to_owned())) else {
        return Ok(None);
    };
    let mut db = request.db().await?;
    let holder = match access.is_by_token() {
        true => store::accounts::token(&mut db, &secret.hash())
            .await?
            .map(|it| (it.name, it.role)),
        false => store::accounts::session_user(&mut db, &secret.hash())
            .await?
            .map(|it| (it.name, it.role)),
    };
    Ok(holder.map(|(name, role)| Principal { name, role, secret }))
}

/// Browsers say where a request comes from. This also covers the forms that have no session yet.
fn is_cross_site(request: &RequestContext) -> bool {
    let origin = match (request.header("sec-fetch-site"), request.header("origin")) {
        (Some(site), _) => return !matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => origin,
        (None, None) => return false,
    };
    // A proxy may have rewritten Host. The public URL may have capitals, a path or a default port.
    let site_of = |url: &str| {
        let url: Uri = url.to_ascii_lowercase().parse().ok()?;
        let is_secure = url.scheme_str()? == "https";
        let port = url.port_u16().unwrap_or(if is_secure { 443 } else { 80 });
        Some((is_secure, url.host()?.to_owned(), port))
    };
    let public_site = request.app.public_url.as_deref().and_then(site_of);
    let host = request.header(header::HOST);
    let is_own = origin.split_once("://").map(|(_, host)| host) == host
        || public_site.is_some_and(|site| site_of(origin) == Some(site));
    if !is_own {
        let advice = "if that is this server's address, give it as --public-url";
        tracing::warn!(origin, host, "refused a form from another site; {advice}");
    }
    !is_own
}

fn explain(denial: &Denial) -> (StatusCode, String) {
    match denial {
        Denial::Stranger => (
            StatusCode::UNAUTHORIZED,
            "Sign in, or send a valid token, to do this.".into(),
        ),
        Denial::Role(least) => (
            StatusCode::FORBIDDEN,
            format!("This needs the role of {least}. Ask an administrator for this role."),
        ),
        Denial::Forged => (
            StatusCode::FORBIDDEN,
            "This form is out of date, or came from another site. Reload the page and try again."
                .into(),
        ),
        Denial::Malformed(status, message) => (*status, (*message).into()),
        Denial::Error(Error::NotFound) => (
            StatusCode::NOT_FOUND,
            "There is nothing at this address.".into(),
        ),
        Denial::Error(error @ (Error::Refused(problems) | Error::Unconfirmed(problems))) => {
            (status_of(problems), error.to_string())
        }
        Denial::Error(error @ Error::Stale(_)) => (StatusCode::CONFLICT, capitalised(error) + "."),
        Denial::Error(error @ Error::Busy) => {
            (StatusCode::SERVICE_UNAVAILABLE, capitalised(error) + ".")
        }
        Denial::Error(Error::Failed(error)) => {
            tracing::error!("{error:#}");

            (StatusCode::INTERNAL_SERVER_ERROR, SERVER_FAULT.into())
        }
    }
}
