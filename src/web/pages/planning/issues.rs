//! A consumable's issue history.

use askama::Template;

use crate::domain::issue::IssueRow;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::pages::supply::stations;
use crate::web::widgets::{Grid, Item};
use crate::wording::{left, right};
use crate::{actions, store};

#[derive(Template)]
#[template(path = "planning/issues.html")]
struct IssuesPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    stations: Vec<(String, String)>,
    issues: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let save = async |row| actions::issues::enter(request.pool(), &request.actor(), &row).await;
    match form.submit(save).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, _) = Header::load(request, db).await?;
    let stated = store::issues::stated(db, Some(header.component.id)).await?;
    let row = |IssueRow { issue, .. }: &IssueRow| {
        let place = Vec::from_iter([&issue.part, &issue.station].into_iter().flatten().cloned());
        vec![
            Item::date(issue.date).note(place.join(", ")),
            Item::count(issue.quantity),
        ]
    };
    let headings = [left("Date").key("date"), right("Issued").key("quantity")];
    let issues = Grid::new(&headings, stated.iter().rev().map(row)).sorted(request);
    if request.wants_file() {
        return request.download_about(
            &[&header.component.details.name],
            "issues",
            &issues.sheet(),
        );
    }
    let page = IssuesPage {
        shell: request.shell(),
        stations: stations::choices(db).await?,
        issues: issues.when_empty("No issue history is on record. Import a sheet with a column for each month, or enter each figure below."),
        header,
        form,
    };
    html_with(form, &page)
}
