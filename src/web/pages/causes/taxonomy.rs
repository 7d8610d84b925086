//! The groups and categories of cause, and the terms that point to each.

use crate::files::CategoryEntry;
use askama::Template;

use crate::actions::{Acceptance, Error, causes};
use crate::domain::CategoryId;
use crate::store;
use crate::store::causes::StoredCategory;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html, html_with, see};
use crate::web::pages::category_by_id;
use crate::web::widgets::{Grid, Item};
use crate::wording::left;

#[derive(Template)]
#[template(path = "causes/categories.html")]
struct CategoriesPage {
    shell: PageShell,
    groups: Vec<(String, Grid)>,
}

pub async fn categories(request: RequestContext) -> Reply {
    let shell = request.shell();
    let categories = store::causes::categories(&mut *request.db().await?).await?;
    let row = |it: &StoredCategory| {
        let edit = shell
            .may_plan()
            .then(|| format!("/causes/categories/{}", it.id));
        vec![
            Item::text(&it.name).link(edit),
            Item::text(it.terms.join(", ")),
        ]
    };
    let groups = categories.chunk_by(|a, b| a.group == b.group);
    let groups = groups.map(|it| {
        let grid = Grid::new(&[left("Category"), left("Terms")], it.iter().map(row));
        (it[0].group.clone(), grid)
    });
    let groups = groups.collect();
    html(&CategoriesPage { shell, groups })
}

#[derive(Template)]
#[template(path = "causes/category.html")]
struct CategoryPage<'a> {
    shell: PageShell,
    form: &'a Form,
    is_new: bool,
    groups: Vec<String>,
    others: Vec<(String, String)>,
}

pub async fn category_form(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn save_category(request: RequestContext) -> Reply {
    let (pool, actor, mut form) = (request.pool(), request.actor(), request.form());
    let saved = async {
        match form.values.get("action") {
            Some("delete") => {
                let heir = form.values.parsed("heir");
                // A merge loses nothing, so one that a program posts has nobody to be shown to.
                let is_unattended = heir.is_some() && actor.form.digest.is_none();
                let acceptance = if is_unattended {
                    Acceptance::All
                } else {
                    form.acceptance()
                };
                causes::delete_category(pool, &actor, request.id()?, heir, &acceptance).await
            }
            _ => causes::save_category(pool, &actor, request.id_if_any()?, &form.entry()?).await,
        }
    }
    .await;
    match form.unless_refused(saved)? {
        Some(()) => see("/causes/categories?done=changed"),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let id: Option<CategoryId> = request.id_if_any()?;
    let categories = store::causes::categories(&mut *request.db().await?).await?;
    if id.is_some() {
        let own = categories
            .iter()
            .find(|it| Some(it.id) == id)
            .ok_or(Error::NotFound)?;
        form.edit(&CategoryEntry::from(own.clone()));
    }
    let form = &form;
    let others = categories.iter().filter(|it| Some(it.id) != id);
    let groups = categories.chunk_by(|a, b| a.group == b.group);
    let page = CategoryPage {
        shell: request.shell(),
        form,
        is_new: id.is_none(),
        groups: groups.map(|it| it[0].group.clone()).collect(),
        others: others.map(category_by_id).collect(),
    };
    html_with(form, &page)
}
