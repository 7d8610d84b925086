//! Where people settle what the models are unsure of, and the suggestions made as a cause is typed.

use askama::Template;
use axum::Json;
use axum::response::IntoResponse;
use serde_json::json;

use crate::actions::causes;
use crate::domain::CategoryId;
use crate::domain::fields::Fields;
use crate::domain::quantity::{percent, with_commas};
use crate::store;
use crate::store::causes::Proposal;
use crate::store::listing::Window;
use crate::store::removal_log::{self, LogRow, Queue, RemovalFilter};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::{category_by_id, removals};
use crate::wording::day;

const SHOWN: i64 = 20;
const MOST_SUGGESTIONS: usize = 3;
const LONGEST_TEXT: usize = 2000;
/// Each row's field is this, followed by its removal's id.
const FIELD: &str = "removal_";

#[derive(Template)]
#[template(path = "causes/review.html")]
struct ReviewPage<'a> {
    shell: PageShell,
    form: &'a Form,
    proposals: Vec<Proposal>,
    total: i64,
    rows: Vec<Doubt>,
    categories: Vec<(String, String)>,
    examples: i32,
}

struct Doubt {
    row: LogRow,
    field: String,
    /// The suggested category's id and name.
    suggestion: Option<(CategoryId, String)>,
}

pub async fn suggest(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let component = store::fleet::component_named(db, request.query.text("component")).await?;
    let typed = request.query.text("text");
    let text: String = typed.chars().take(LONGEST_TEXT).collect();
    let suggester = &request.app.suggester;
    let suggestions = suggester.suggest(db, component.as_ref(), &text).await?;
    let best = suggestions.iter().take(MOST_SUGGESTIONS).map(|it| {
        json!({ "category": it.category, "confidence": it.confidence, "shown": percent(it.confidence.min(0.999)) })
    });
    Ok(Json(Vec::from_iter(best)).into_response())
}

pub async fn review(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn confirm(request: RequestContext) -> Reply {
    let mut form = request.form();
    // A suggestion's button posts "removal:category"; the lists post a field for each removal.
    let agreed = form.values.get("agree").and_then(|it| it.split_once(':'));
    let fields = form.values.0.iter();
    let listed = fields.filter_map(|(name, it)| Some((name.strip_prefix(FIELD)?, it.as_str())));
    let parsed = agreed
        .into_iter()
        .chain(listed)
        .filter_map(|(removal, category)| Some((removal.parse().ok()?, category.parse().ok()?)));
    let confirmed =
        causes::confirm(request.pool(), &request.actor(), &Vec::from_iter(parsed)).await;
    match form.unless_refused(confirmed)? {
        Some(_) => see("/causes/review?done=changed"),
        None => page(&request, &form).await,
    }
}

pub async fn accept_proposal(request: RequestContext) -> Reply {
    let mut form = request.form();
    let accepted = async {
        let name = form.read(|fields| fields.required("name", Fields::name))?;
        causes::accept_proposal(request.pool(), &request.actor(), request.id()?, &name).await
    }
    .await;
    match form.unless_refused(accepted)? {
        Some(()) => see("/causes/review?done=changed"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let filter = RemovalFilter {
        queue: Some(Queue::Review),
        ..RemovalFilter::default()
    };
    let queue = removal_log::list(db, &filter, &Window::first(SHOWN)).await?;
    let categories = store::causes::categories(db).await?;
    let doubt = |row: LogRow| Doubt {
        field: format!("{FIELD}{}", row.removal.id),
        suggestion: categories
            .iter()
            .find(|it| Some(&it.name) == row.suggested.as_ref())
            .map(|it| (it.id, it.name.clone())),
        row,
    };
    let page = ReviewPage {
        shell: request.shell(),
        form,
        proposals: store::causes::proposals(db).await?,
        total: queue.total,
        rows: queue.rows.into_iter().map(doubt).collect(),
        categories: categories.iter().map(category_by_id).collect(),
        examples: store::causes::learnt_from(db)
            .await?
            .map_or(0, |(_, examples)| examples),
    };
    html_with(form, &page)
}
