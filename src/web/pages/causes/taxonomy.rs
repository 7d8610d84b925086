//! The groups and categories of cause, and the terms that point to each.

use askama::Template;

use crate::actions::{Error, causes};
use crate::store::causes::Category;
use crate::store::{self};
use crate::web::Reply;
use crate::web::frame::{Frame, html, html_with, see};
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item};

#[derive(Template)]
#[template(path = "causes/categories.html")]
struct CategoriesPage {
    frame: Frame,
    groups: Vec<(String, Grid)>,
}

pub async fn categories(visit: Visit) -> Reply {
    let frame = visit.frame();
    let categories = store::causes::categories(&mut *visit.db().await?).await?;
    let row = |it: &Category| {
        let edit = frame
            .may_plan()
            .then(|| format!("/causes/categories/{}", it.id));
        vec![
            Item::text(&it.name).link(edit),
            Item::text(it.terms.join(", ")),
        ]
    };
    let groups = categories.chunk_by(|a, b| a.group == b.group);
    let groups = groups
        .map(|it| {
            (
                it[0].group.clone(),
                Grid::new(&[("", "Category"), ("", "Terms")], it.iter().map(row)),
            )
        })
        .collect();
    html(&CategoriesPage { frame, groups })
}

#[derive(Template)]
#[template(path = "causes/category.html")]
struct CategoryPage<'a> {
    frame: Frame,
    form: &'a Form,
    is_new: bool,
    groups: Vec<String>,
    others: Vec<(String, String)>,
}

pub async fn category_form(visit: Visit) -> Reply {
    let mut form = visit.form();
    if let Some(id) = visit.id_if_any::<i32>()? {
        let categories = store::causes::categories(&mut *visit.db().await?).await?;
        let own = categories
            .into_iter()
            .find(|it| it.id == id)
            .ok_or(Error::NotFound)?;
        form.values.set("group", own.group);
        form.values.set("category", own.name);
        form.values.set("terms", own.terms.join(", "));
    }
    page(&visit, &form).await
}

pub async fn save_category(visit: Visit) -> Reply {
    let (pool, actor, mut form) = (visit.pool(), visit.actor(), visit.form());
    let saved = async {
        match form.values.get("action") {
            Some("delete") => {
                causes::delete_category(pool, &actor, visit.id()?, form.values.parsed("heir")).await
            }
            _ => causes::save_category(pool, &actor, visit.id_if_any()?, &form.entry()?).await,
        }
    }
    .await;
    match form.unless_refused(saved)? {
        Some(()) => see("/causes/categories?done=changed"),
        None => page(&visit, &form).await,
    }
}

async fn page(visit: &Visit, form: &Form) -> Reply {
    let id: Option<i32> = visit.id_if_any()?;
    let categories = store::causes::categories(&mut *visit.db().await?).await?;
    let others = categories.iter().filter(|it| Some(it.id) != id);
    let page = CategoryPage {
        frame: visit.frame(),
        form,
        is_new: id.is_none(),
        groups: categories
            .chunk_by(|a, b| a.group == b.group)
            .map(|it| it[0].group.clone())
            .collect(),
        others: others
            .map(|it| (it.id.to_string(), format!("{}: {}", it.group, it.name)))
            .collect(),
    };
    html_with(form, &page)
}
