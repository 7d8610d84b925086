//! Where people settle what the models are unsure of, and the suggestions made as a cause is typed.

use std::collections::BTreeMap;

use askama::Template;
use askama::filters::HtmlSafe;
use axum::Json;
use axum::response::IntoResponse;
use serde_json::json;

use crate::actions::Result;
use crate::actions::causes::{self, CauseChoice, ReviewQueue};
use crate::domain::fields::{Fields, Problem};
use crate::domain::quantity::{percent, with_commas};
use crate::domain::words::counted;
use crate::domain::{CategoryId, EventId};
use crate::models::causes::GENERAL;
use crate::store;
use crate::store::causes::{Proposal, StoredCategory};
use crate::store::doubts::LikeDoubts;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Pager, window};
use crate::wording::day;

const MOST_SUGGESTIONS: usize = 3;
const LONGEST_TEXT: usize = 2000;
/// More than these would push the queue off the screen.
const MOST_OPEN_PROPOSALS: usize = 3;
/// Each row's fields are these, followed by the id of its first removal.
const CHOICE: &str = "removal_";
const TICK: &str = "tick_";
const SUGGESTED: &str = "suggested_";
const LAST_LIKE: &str = "last_";

#[derive(Template)]
#[template(path = "causes/review.html")]
struct ReviewPage<'a> {
    shell: PageShell,
    form: &'a Form,
    proposals: Vec<Proposal>,
    is_proposals_open: bool,
    dismissed: Vec<Proposal>,
    queue: ReviewQueue,
    pager: Pager,
}

/// The options of a list of categories, under headings.
#[derive(Template)]
#[template(path = "causes/options.html")]
struct CategoryOptions<'a> {
    list: Vec<(&'a str, Vec<&'a StoredCategory>)>,
    chosen: String,
}

impl HtmlSafe for CategoryOptions<'_> {}

impl ReviewPage<'_> {
    fn suggestion(&self, row: &LikeDoubts) -> Option<&StoredCategory> {
        let mut categories = self.queue.categories.iter();
        categories.find(|it| Some(it.id) == row.category_id)
    }

    fn has_suggestions(&self) -> bool {
        self.queue.rows.iter().any(|it| it.category_id.is_some())
    }

    fn options_for(&self, row: &LikeDoubts, chosen: &str) -> CategoryOptions<'_> {
        let own = self.queue.choices.get(&row.component_id);
        let is_given =
            |it: &StoredCategory| own.is_some_and(|own| own.categories.contains_key(&it.name));
        self.options(own.map_or(GENERAL, |it| &it.group), is_given, chosen)
    }

    fn options_in(&self, group: &str, chosen: &str) -> CategoryOptions<'_> {
        self.options(group, |_| false, chosen)
    }

    /// The group's own come first, then others that the component has been given, then the general
    /// ones, and then the rest.
    fn options(
        &self,
        group: &str,
        is_given: impl Fn(&StoredCategory) -> bool,
        chosen: &str,
    ) -> CategoryOptions<'_> {
        let mut list = BTreeMap::<_, Vec<_>>::new();
        for it in &self.queue.categories {
            let place = match it.group.as_str() {
                own if own.eq_ignore_ascii_case(group) => (0, own),
                GENERAL => (2, GENERAL),
                _ if is_given(it) => (1, "Used before for this component"),
                other => (3, other),
            };
            list.entry(place).or_default().push(it);
        }
        CategoryOptions {
            list: list
                .into_iter()
                .map(|((_, heading), all)| (heading, all))
                .collect(),
            chosen: chosen.to_owned(),
        }
    }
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
    let save =
        async |choices: Vec<_>| causes::confirm(request.pool(), &request.actor(), &choices).await;
    match form.submit_as(choices(&form), save).await? {
        Some(_) => match form.values.parsed::<u32>("page") {
            Some(page @ 2..) => see(format!("/causes/review?page={page}&done=changed")),
            _ => see("/causes/review?done=changed"),
        },
        None => page(&request, &form).await,
    }
}

/// A row's own list comes before its button, the choice for the ticked rows, and its suggestion.
fn choices(form: &Form) -> Result<Vec<CauseChoice>> {
    let values = &form.values;
    let rows = |prefix: &'static str| {
        let names = values.0.keys().filter(|name| values.get(name).is_some());
        names.filter_map(move |name| name.strip_prefix(prefix)?.parse::<EventId>().ok())
    };
    let category = |prefix, row| values.parsed::<CategoryId>(&format!("{prefix}{row}"));
    let ticked = Vec::from_iter(rows(TICK));
    let for_ticked = form.read(|fields| Fields::id::<CategoryId>(fields, "category"))?;
    let is_accepting = form.holds("action", "accept");

    let mut chosen = BTreeMap::new();
    let accepted =
        rows(SUGGESTED).filter(|row| is_accepting && (ticked.is_empty() || ticked.contains(row)));
    chosen.extend(accepted.filter_map(|row| Some((row, category(SUGGESTED, row)?))));
    chosen.extend(ticked.iter().filter_map(|&row| Some((row, for_ticked?))));
    // A suggestion's button posts "removal:category".
    let agreed = values.get("agree").and_then(|it| it.split_once(':'));
    chosen.extend(agreed.and_then(|(row, it)| {
        row.parse::<EventId>()
            .ok()
            .zip(it.parse::<CategoryId>().ok())
    }));
    chosen.extend(rows(CHOICE).filter_map(|row| Some((row, category(CHOICE, row)?))));

    if for_ticked.is_some() && ticked.is_empty() {
        return Err(
            Problem::invalid("category", "tick the rows that should get this category").into(),
        );
    } else if !is_accepting && ticked.iter().any(|row| !chosen.contains_key(row)) {
        return Err(Problem::invalid("category", "choose a category for the ticked rows").into());
    }
    let choice = |(removal, category)| CauseChoice {
        removal,
        last_like: values.parsed(&format!("{LAST_LIKE}{removal}")),
        category,
    };
    Ok(chosen.into_iter().map(choice).collect())
}

pub async fn answer_proposal(request: RequestContext) -> Reply {
    let (mut form, id) = (request.form(), request.id()?);
    let answer = async |it| causes::answer_proposal(request.pool(), &request.actor(), id, it).await;
    match form.submit(answer).await? {
        Some(()) => see("/causes/review?done=changed&proposals=open"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let queue = causes::review_queue(db, window(request)).await?;
    let proposals = store::causes::proposals(db).await?.into_iter();
    let (dismissed, proposals): (Vec<_>, Vec<_>) = proposals.partition(|it| it.is_dismissed);
    let url = |page| format!("/causes/review?page={page}");
    let is_answering = request.parameter.is_some() || request.query.get("proposals").is_some();
    let page = ReviewPage {
        shell: request.shell(),
        form,
        is_proposals_open: is_answering || proposals.len() <= MOST_OPEN_PROPOSALS,
        proposals,
        dismissed,
        pager: Pager::new(&queue.window, queue.rows.len(), queue.texts, url),
        queue,
    };
    html_with(form, &page)
}
