//! Signing in and out, and choosing a password.

use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;

use crate::actions::accounts::{
    SESSION_LASTS, SHORTEST_PASSWORD, Secret, SignIn, {self},
};
use crate::actions::{Error, Result, demo};
use crate::domain::fields::{Fields, Problem};
use crate::store;
use crate::web::Reply;
use crate::web::frame::{Frame, html, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::Form;

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInPage<'a> {
    frame: Frame,
    form: &'a Form,
    has_users: bool,
}

pub async fn form(visit: Visit) -> Reply {
    sign_in_page(&visit, &visit.form(), StatusCode::OK).await
}

pub async fn submit(visit: Visit) -> Reply {
    let mut form = visit.form();
    let (status, problem) = match check(&visit, form.values.text("name"), "password").await? {
        Ok(session) => {
            return with_session(&visit, Some(&session), own_path(visit.query.text("next")));
        }
        Err(refusal) => refusal,
    };
    form.problems.push(problem);
    sign_in_page(&visit, &form, status).await
}

pub async fn sign_out(visit: Visit) -> Reply {
    if let Some(sender) = &visit.sender {
        accounts::sign_out(visit.pool(), &sender.secret).await?;
    }
    with_session(&visit, None, "/sign-in")
}

async fn sign_in_page(visit: &Visit, form: &Form, status: StatusCode) -> Reply {
    let page = SignInPage {
        frame: visit.frame(),
        form,
        has_users: !store::accounts::users(&mut *visit.db().await?)
            .await?
            .is_empty(),
    };
    Ok((status, html(&page)?).into_response())
}

#[derive(Template)]
#[template(path = "password.html")]
struct PasswordPage<'a> {
    frame: Frame,
    form: &'a Form,
    /// Missing where the first administrator is being set up.
    name: Option<String>,
    advice: String,
}

pub async fn welcome(visit: Visit) -> Reply {
    let mut db = visit.db().await?;
    let Some(name) = store::accounts::link_holder(&mut db, &Secret(visit.id()?).hash()).await?
    else {
        let message = "This link has been used, or has expired. Sign in, or ask an administrator for another.";
        return Ok(visit.frame().problem_page(StatusCode::NOT_FOUND, message));
    };
    if visit.app.is_demo && name.as_deref() == Some(demo::USER) {
        let user = store::accounts::credentials(&mut db, demo::USER)
            .await?
            .ok_or(Error::NotFound)?
            .user;
        return with_session(
            &visit,
            Some(&accounts::open_session(&mut db, &user).await?),
            "/",
        );
    }
    password_page(&visit, &visit.form(), name)
}

pub async fn choose_password(visit: Visit) -> Reply {
    let (link, mut form) = (Secret(visit.id()?), visit.form());
    let name = store::accounts::link_holder(&mut *visit.db().await?, &link.hash())
        .await?
        .ok_or(Error::NotFound)?;
    let session = async {
        let first_name = form.read(|fields| Fields::name(fields, "name"))?;
        accounts::follow_link(
            visit.pool(),
            &link,
            first_name.as_deref(),
            form.values.text("password"),
            visit.today,
        )
        .await
    }
    .await;
    match form.unless_refused(session)? {
        Some(session) => with_session(&visit, Some(&session), "/"),
        None => password_page(&visit, &form, name),
    }
}

pub async fn password_form(visit: Visit) -> Reply {
    password_page(&visit, &visit.form(), Some(visit.actor().name))
}

pub async fn change_password(visit: Visit) -> Reply {
    let (actor, mut form) = (visit.actor(), visit.form());
    let session = async {
        check(&visit, &actor.name, "current_password")
            .await?
            .map_err(|(_, problem)| problem)?;
        accounts::change_password(visit.pool(), &actor, form.values.text("password")).await
    }
    .await;
    match form.unless_refused(session)? {
        Some(session) => with_session(&visit, Some(&session), "/?done=changed"),
        None => password_page(&visit, &form, Some(actor.name)),
    }
}

fn password_page(visit: &Visit, form: &Form, name: Option<String>) -> Reply {
    let page = PasswordPage {
        frame: visit.frame(),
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
    visit: &Visit,
    name: &str,
    field: &'static str,
) -> Result<std::result::Result<Secret, (StatusCode, Problem)>> {
    let refuse = |status, message| Err((status, Problem::invalid(field, message)));
    Ok(
        match accounts::sign_in(visit.pool(), name, visit.posted.text(field), &visit.address)
            .await?
        {
            SignIn::Session(session) => Ok(session),
            SignIn::Refused => refuse(
                StatusCode::UNAUTHORIZED,
                "the name or the password is wrong",
            ),
            SignIn::Throttled => refuse(
                StatusCode::TOO_MANY_REQUESTS,
                "too many tries; wait 15 minutes",
            ),
        },
    )
}

fn with_session(visit: &Visit, session: Option<&Secret>, next: &str) -> Reply {
    let (value, seconds) =
        session.map_or(("", 0), |session| (&session.0, SESSION_LASTS.num_seconds()));
    let secure = if visit.origin().starts_with("https:") {
        "; Secure"
    } else {
        ""
    };
    let cookie = format!(
        "{}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}",
        visit.cookie_name()
    );
    Ok(([(header::SET_COOKIE, cookie)], see(next)?).into_response())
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
