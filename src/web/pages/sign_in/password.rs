//! Choosing a password: by a link, after forgetting it, or while signed in.

use askama::Template;
use axum::http::StatusCode;

use super::{check, with_session};
use crate::actions::accounts::{self, SHORTEST_PASSWORD, Secret};
use crate::actions::{Error, demo, mail};
use crate::domain::fields::Fields;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};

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

pub async fn choose(request: RequestContext) -> Reply {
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

pub async fn form(request: RequestContext) -> Reply {
    let user = accounts::named(&mut *request.db().await?, &request.actor().name).await?;
    if !user.is_local {
        let message = "You sign in with your company account, so you have no password here.";
        return Ok(request
            .shell()
            .notice_page(StatusCode::OK, "Password", message));
    }
    password_page(&request, &request.form(), Some(user.name))
}

pub async fn change(request: RequestContext) -> Reply {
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

#[derive(Template)]
#[template(path = "forgot.html")]
struct ForgotPage<'a> {
    shell: PageShell,
    form: &'a Form,
    can_mail: bool,
    is_asked: bool,
}

/// Its answer is the same whether or not there is such an account.
pub async fn forgot(request: RequestContext) -> Reply {
    let (form, name) = (request.form(), request.posted.get("name"));
    if let Some(name) = name {
        accounts::forgot_password(request.pool(), name, request.today).await?;
    }
    let can_mail = mail::is_set_up(&mut *request.db().await?).await?;
    html_with(
        &form,
        &ForgotPage {
            shell: request.shell(),
            form: &form,
            can_mail,
            is_asked: name.is_some(),
        },
    )
}
