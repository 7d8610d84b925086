//! Signing in and out, and choosing a password.

use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::{AppendHeaders, IntoResponse};
use chrono::TimeDelta;

use crate::actions::accounts::{self, Browser, SESSION_LASTS, SHORTEST_PASSWORD, Secret, SignIn};
use crate::actions::{Error, Result, demo};
use crate::domain::fields::{Fields, Problem};
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, html_with, see};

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
}

pub async fn form(request: RequestContext) -> Reply {
    sign_in_page(&request, &request.form(), StatusCode::OK).await
}

pub async fn submit(request: RequestContext) -> Reply {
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

pub async fn sign_out(request: RequestContext) -> Reply {
    if let Some(principal) = &request.principal {
        accounts::sign_out(request.pool(), &principal.secret).await?;
    }
    with_session(&request, None, "/sign-in").await
}

async fn sign_in_page(request: &RequestContext, form: &Form, status: StatusCode) -> Reply {
    let users = store::accounts::users(&mut *request.db().await?).await?;
    let page = SignInPage {
        shell: request.shell(),
        form,
        has_users: !users.is_empty(),
    };
    Ok((status, html(&page)?).into_response())
}

#[derive(Template)]
#[template(path = "password.html")]
struct PasswordPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// Missing where the first administrator is being set up.
    name: Option<String>,
    advice: String,
}

pub async fn welcome(request: RequestContext) -> Reply {
    let mut db = request.db().await?;
    let Some(name) = store::accounts::link_holder(&mut db, &Secret(request.id()?).hash()).await?
    else {
        let message = "This link has been used or replaced, or has expired. Sign in, or ask an administrator for another.";
        return Ok(request.shell().problem_page(StatusCode::NOT_FOUND, message));
    };
    if request.app.is_demo && name.as_deref() == Some(demo::USER) {
        let credentials = store::accounts::credentials(&mut db, demo::USER).await?;
        let user = credentials.ok_or(Error::NotFound)?.user;
        let session = accounts::open_session(&mut db, &user).await?;
        drop(db);
        return with_session(&request, Some(&session), "/").await;
    }
    password_page(&request, &request.form(), name)
}

pub async fn choose_password(request: RequestContext) -> Reply {
    let (link, mut form) = (Secret(request.id()?), request.form());
    let name = store::accounts::link_holder(&mut *request.db().await?, &link.hash())
        .await?
        .ok_or(Error::NotFound)?;
    let session = async {
        let first_name = form.read(|fields| Fields::name(fields, "name"))?;
        let (name, password) = (first_name.as_deref(), form.values.text("password"));
        accounts::follow_link(request.pool(), &link, name, password, request.today).await
    }
    .await;
    match form.unless_refused(session)? {
        Some(session) => with_session(&request, Some(&session), "/").await,
        None => password_page(&request, &form, name),
    }
}

pub async fn password_form(request: RequestContext) -> Reply {
    password_page(&request, &request.form(), Some(request.actor().name))
}

pub async fn change_password(request: RequestContext) -> Reply {
    let (actor, mut form) = (request.actor(), request.form());
    let session = async {
        check(&request, &actor.name, "current_password")
            .await?
            .map_err(|(_, problem)| problem)?;
        accounts::change_password(request.pool(), &actor, form.values.text("password")).await
    }
    .await;
    match form.unless_refused(session)? {
        Some(session) => with_session(&request, Some(&session), "/?done=changed").await,
        None => password_page(&request, &form, Some(actor.name)),
    }
}

fn password_page(request: &RequestContext, form: &Form, name: Option<String>) -> Reply {
    let page = PasswordPage {
        shell: request.shell(),
        form,
        name,
        advice: format!(
            "At least {SHORTEST_PASSWORD} characters. A few unrelated words work well."
        ),
    };
    html_with(form, &page)
}

/// A session, if the password posted in `field` is this user's.
async fn check(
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

async fn with_session(request: &RequestContext, session: Option<&Secret>, next: &str) -> Reply {
    let is_secure = request.origin().starts_with("https:");
    let secure = if is_secure { "; Secure" } else { "" };
    let cookie = |name: &str, value: &str, lasts: TimeDelta| {
        let seconds = lasts.num_seconds();
        let text =
            format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
        (header::SET_COOKIE, text)
    };
    let (value, lasts) = session.map_or(("", TimeDelta::zero()), |it| (&it.0, SESSION_LASTS));
    let mut cookies = vec![cookie(request.cookie_name(), value, lasts)];
    if let Some(session) = session
        && let Some(mark) = accounts::browser_mark(request.pool(), session).await?
    {
        let others = marks(request).filter(|it| *it != mark);
        let kept = Vec::from_iter([mark.as_str()].into_iter().chain(others).take(MOST_MARKS));
        cookies.push(cookie(MARKS_COOKIE, &kept.join("."), MARKS_LAST));
    }
    Ok((AppendHeaders(cookies), see(next)?).into_response())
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
