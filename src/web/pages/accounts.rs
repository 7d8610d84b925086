//! Managing users and API tokens.

use askama::Template;

use crate::actions::accounts::{self, PasswordLink, UserEdit};
use crate::actions::mail;
use crate::domain::account::{Role, User};
use crate::domain::fields::{Fields, Problem};
use crate::store::accounts::{Token, tokens, users};
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};

#[derive(Template)]
#[template(path = "accounts.html")]
struct AccountsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    /// A secret that is shown this once, and what to do with it.
    secret: Option<(String, String)>,
    users: Vec<User>,
    tokens: Vec<Token>,
    roles: &'static [Role],
    can_mail: bool,
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form(), None).await
}

pub async fn edit(mut request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let edited = async {
        let (name, role) =
            form.read(|fields| (fields.required("name", Fields::name), fields.parsed("role")))?;
        let link = |link: PasswordLink| {
            let how = match link.mailed_to {
                Some(address) => format!(
                    "This link is being mailed to {address}, for {name} to choose a password."
                ),
                None => format!("Give {name} this link to choose a password."),
            };
            (
                format!("{how} The link works once, within 3 days."),
                format!("{}/welcome/{}", request.origin(), link.secret.0),
            )
        };
        let edit = async |edit| accounts::edit_user(pool, &actor, &name, edit).await;
        let email = || mail::address(form.values.text("email"));
        let new_role = role.unwrap_or(Role::Viewer);
        match form.values.text("action") {
            "add" => {
                let secret =
                    accounts::add_user(pool, &actor, &name, new_role, None, email()?).await?;
                return Ok(secret.map(link));
            }
            "link" => {
                let secret = accounts::password_link(pool, &actor, &name).await?;
                return Ok(Some(link(secret)));
            }
            "token" => {
                let token = accounts::create_token(pool, &actor, &name, new_role).await?;
                let advice = format!("Copy the token for {name} now. It cannot be shown again.");
                return Ok(Some((advice, token.0)));
            }
            "revoke" => accounts::revoke_token(pool, &actor, &name).await?,
            "disable" => edit(UserEdit::Disabled(true)).await?,
            "enable" => edit(UserEdit::Disabled(false)).await?,
            "email" => edit(UserEdit::Email(email()?)).await?,
            _ => {
                edit(UserEdit::Role(
                    role.ok_or_else(|| Problem::invalid("role", "is required"))?,
                ))
                .await?
            }
        }
        Ok(None)
    }
    .await;
    match form.unless_refused(edited)? {
        Some(None) => see("/accounts?done=changed"),
        Some(secret) => {
            let empty = request.next_form().await?;
            page(&request, &empty, secret).await
        }
        None => page(&request, &form, None).await,
    }
}

async fn page(request: &RequestContext, form: &Form, secret: Option<(String, String)>) -> Reply {
    let db = &mut *request.db().await?;
    let page = AccountsPage {
        shell: request.shell(),
        form,
        secret,
        users: users(db).await?,
        tokens: tokens(db).await?,
        roles: Role::ALL,
        can_mail: mail::is_set_up(db).await?,
    };
    html_with(form, &page)
}
