//! Signing in and out.

mod password;
mod provider;

use askama::Template;
use axum::http::{HeaderName, StatusCode, header};
use axum::response::{AppendHeaders, IntoResponse};
use chrono::TimeDelta;

use crate::actions::accounts::{self, Browser, SESSION_LASTS, Secret, SignIn};
use crate::actions::{Result, mail};
use crate::domain::fields::Problem;
use crate::store;
use crate::web::format::url;
use crate::web::http::menu::home_of;
use crate::web::http::{
    ANYONE, Form, PageShell, Reply, RequestContext, Route, VIEWER, get, html, post, see,
};

/// Says who has signed in with this browser. It outlasts their sessions, and opens nothing.
const MARKS_COOKIE: &str = "onwing_browser";
const MARKS_LAST: TimeDelta = TimeDelta::days(365);
/// A hangar's tablet has many users.
const MOST_MARKS: usize = 20;

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInPage<'a> {
    shell: PageShell,
    form: &'a Form,
    has_users: bool,
    can_mail: bool,
    /// Where single sign-on starts, if it is set up.
    provider_url: Option<String>,
    /// Where the form is posted. The page is also shown at the addresses of single sign-on.
    action: String,
}

pub fn routes() -> Vec<Route> {
    vec![
        get("/sign-in", ANYONE, form),
        post("/sign-in", ANYONE, submit),
        get(provider::START, ANYONE, provider::start),
        get(provider::CALLBACK, ANYONE, provider::finish),
        post("/sign-out", VIEWER, sign_out),
        get("/welcome/{secret}", ANYONE, password::welcome),
        post("/welcome/{secret}", ANYONE, password::choose),
        get("/forgot", ANYONE, password::forgot),
        post("/forgot", ANYONE, password::forgot),
        get("/password", VIEWER, password::form),
        post("/password", VIEWER, password::change),
    ]
}

async fn form(request: RequestContext) -> Reply {
    sign_in_page(&request, &request.form(), StatusCode::OK).await
}

async fn submit(request: RequestContext) -> Reply {
    let mut form = request.form();
    let (status, problem) = match check(&request, form.values.text("name"), "password").await? {
        Ok(session) => {
            let next = own_path(request.query.text("next"));
            return with_session(&request, Some(&session), next).await;
        }
        Err(refusal) => refusal,
    };
    form.problems.push(problem);
    sign_in_page(&request, &form, status).await
}

async fn sign_out(request: RequestContext) -> Reply {
    if let Some(principal) = &request.principal {
        accounts::sign_out(request.pool(), &principal.secret).await?;
    }
    with_session(&request, None, "/sign-in").await
}

async fn sign_in_page(request: &RequestContext, form: &Form, status: StatusCode) -> Reply {
    let db = &mut *request.db().await?;
    let onward = |path| url(path, [("next", request.query.text("next").to_owned())]);
    let page = SignInPage {
        shell: request.shell(),
        form,
        has_users: !store::accounts::users(db).await?.is_empty(),
        can_mail: mail::is_set_up(db).await?,
        provider_url: request
            .app
            .provider
            .is_some()
            .then(|| onward(provider::START)),
        action: onward("/sign-in"),
    };
    Ok((status, html(&page)?).into_response())
}

/// A session, if the password posted in `field` is this user's.
pub async fn check(
    request: &RequestContext,
    name: &str,
    field: &'static str,
) -> Result<std::result::Result<Secret, (StatusCode, Problem)>> {
    let refuse = |status, message| Err((status, Problem::invalid(field, message)));
    let password = request.posted.text(field);
    let browser = Browser {
        address: &request.address,
        marks: marks(request).collect(),
    };
    let outcome = accounts::sign_in(request.pool(), name, password, &browser).await?;
    Ok(match outcome {
        SignIn::Session(session) => Ok(session),
        SignIn::Refused => refuse(
            StatusCode::UNAUTHORIZED,
            "the name or the password is wrong",
        ),
        SignIn::Throttled => refuse(
            StatusCode::TOO_MANY_REQUESTS,
            "too many tries; wait 15 minutes, or ask an administrator for a password link",
        ),
    })
}

/// Someone who asked for no page in particular goes to where their role works.
async fn with_session(request: &RequestContext, session: Option<&Secret>, next: &str) -> Reply {
    let (value, lasts) = session.map_or(("", TimeDelta::zero()), |it| (&it.0, SESSION_LASTS));
    let user = match session.filter(|_| next == "/") {
        Some(it) => store::accounts::session_user(&mut *request.db().await?, &it.hash()).await?,
        None => None,
    };
    let next = user.map_or(next, |it| home_of(it.role));
    let mut cookies = vec![cookie(request, request.cookie_name(), value, lasts)];
    if let Some(session) = session
        && let Some(mark) = accounts::browser_mark(request.pool(), session).await?
    {
        let others = marks(request).filter(|it| *it != mark);
        let kept = Vec::from_iter([mark.as_str()].into_iter().chain(others).take(MOST_MARKS));
        cookies.push(cookie(request, MARKS_COOKIE, &kept.join("."), MARKS_LAST));
    }
    Ok((AppendHeaders(cookies), see(next)?).into_response())
}

fn cookie(
    request: &RequestContext,
    name: &str,
    value: &str,
    lasts: TimeDelta,
) -> (HeaderName, String) {
    let is_secure = request.origin().starts_with("https:");
    let (secure, seconds) = (if is_secure { "; Secure" } else { "" }, lasts.num_seconds());
    let text = format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
    (header::SET_COOKIE, text)
}

fn marks(request: &RequestContext) -> impl Iterator<Item = &str> {
    let cookie = request.cookie(MARKS_COOKIE).unwrap_or_default();
    cookie.split_terminator('.')
}

/// Only a path on this server, so that a sign-in link cannot lead elsewhere.
fn own_path(next: &str) -> &str {
    let is_plain = next
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && next.starts_with('/') && !next.starts_with("//") {
        next
    } else {
        "/"
    }
}
