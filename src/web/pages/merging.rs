//! Renaming, merging or deleting an aircraft, an aircraft type, a component type or a position.

use crate::domain::position::stored_code;
use askama::Template;

use crate::actions::Result;
use crate::actions::merging::{self, Tidying};
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::fields::Fields;
use crate::domain::identity::told_apart;
use crate::store;
use crate::web::http::{
    Form, PLANNER, PageShell, Reply, RequestContext, Route, get, html_with, post, see,
};

const PAGES: [(&str, ListedKind); 4] = [
    ("/aircraft/{id}/merge", ListedKind::Aircraft),
    ("/types/{id}/merge", ListedKind::AircraftType),
    ("/components/{id}/merge", ListedKind::Component),
    ("/positions/{id}/merge", ListedKind::Position),
];

#[derive(Template)]
#[template(path = "merging.html")]
struct MergingPage<'a> {
    shell: PageShell,
    form: &'a Form,
    kind: ListedKind,
    name: String,
    back: String,
    others: Vec<(String, String)>,
}

impl MergingPage<'_> {
    /// Once one has been chosen, the others are out of the way.
    fn offers(&self, action: &str) -> bool {
        self.form.values.get("action").is_none_or(|it| it == action)
    }
}

pub fn routes() -> Vec<Route> {
    let both =
        |(path, _): (&'static str, _)| [get(path, PLANNER, show), post(path, PLANNER, submit)];
    PAGES.into_iter().flat_map(both).collect()
}

/// Its page, with `heir` chosen as the one that stays.
pub fn merge_url(it: Listed, heir: i32) -> String {
    let own = PAGES.iter().find(|(_, kind)| *kind == it.kind);
    let path = own.map_or("", |(path, _)| path);
    format!(
        "{}?into={heir}#merge",
        path.replace("{id}", &it.id.to_string())
    )
}

async fn show(request: RequestContext) -> Reply {
    page(
        &request,
        request.form().with("into", request.query.text("into")),
    )
    .await
}

async fn submit(request: RequestContext) -> Reply {
    let (it, mut form) = (subject(&request)?, request.form());
    let asked = form.read(|fields| (tidying(fields, it.kind), fields.text("reason")));
    let (actor, acceptance) = (request.actor(), form.acceptance());
    let tidy = async |(tidying, reason): (_, Option<String>)| {
        let next = match tidying {
            Tidying::Rename(_) => home(&request, it).await?,
            Tidying::Merge(heir) if it.kind != ListedKind::Position => {
                format!("{}/{heir}", section(&request))
            }
            _ if it.kind == ListedKind::Position => home(&request, it).await?,
            _ => section(&request),
        };
        merging::tidy(
            request.pool(),
            &actor,
            it,
            &tidying,
            reason.as_deref(),
            &acceptance,
        )
        .await?;
        Ok(next)
    };
    match form.submit_as(asked, tidy).await? {
        Some(next) => see(format!("{next}?done=saved")),
        None => page(&request, form).await,
    }
}

fn tidying(fields: &mut Fields, kind: ListedKind) -> Tidying {
    match fields.raw("action") {
        Some("rename") => Tidying::Rename(match kind {
            ListedKind::Aircraft => fields.required("name", Fields::code),
            ListedKind::Position => stored_code(fields.required("name", Fields::code)),
            _ => fields.required("name", Fields::name),
        }),
        Some("delete") => Tidying::Delete,
        _ => {
            Tidying::Merge(fields.required("into", |fields, name| fields.whole(name, 1..=i32::MAX)))
        }
    }
}

async fn page(request: &RequestContext, form: Form) -> Reply {
    let it = subject(request)?;
    let back = home(request, it).await?;
    let db = &mut *request.db().await?;
    let others = store::merging::others(db, it).await?.into_iter();
    let page = MergingPage {
        shell: request.shell(),
        form: &form,
        kind: it.kind,
        name: told_apart(&merging::full_name(db, it).await?),
        back,
        others: others
            .map(|(id, name)| (id.to_string(), told_apart(&name)))
            .collect(),
    };
    html_with(&form, &page)
}

fn subject(request: &RequestContext) -> Result<Listed> {
    let section = section(request);
    let own = PAGES.iter().find(|(path, _)| path.starts_with(&section));
    let (_, kind) = own.expect("the routes are made from these pages");
    Ok(kind.with_id(request.id()?))
}

/// Such as `/aircraft`.
fn section(request: &RequestContext) -> String {
    format!(
        "/{}",
        request.uri.path().split('/').nth(1).unwrap_or_default()
    )
}

/// The page that shows it.
async fn home(request: &RequestContext, it: Listed) -> Result<String> {
    if it.kind != ListedKind::Position {
        return Ok(format!("{}/{}", section(request), it.id));
    }
    let (aircraft_type, _) = store::merging::owners(&mut *request.db().await?, it.id).await?;
    Ok(format!("/types/{aircraft_type}"))
}
