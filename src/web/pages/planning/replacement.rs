//! When to replace one component type's units, and the policy in force.

use askama::Template;

use super::advice::{Asked, Study};
use super::fixed_grid;
use crate::actions::planning::policy;
use crate::actions::today;
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::store;
use crate::web::Reply;
use crate::web::format::{capitalised, day};
use crate::web::frame::{Frame, html_with, see};
use crate::web::pages::component::Header;
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item};

#[derive(Template)]
#[template(path = "planning/replacement.html")]
struct ReplacementPage<'a> {
    frame: Frame,
    header: Header,
    filters: &'a Form,
    form: &'a Form,
    clock: Clock,
    /// Or why there is none.
    study: Result<Study, String>,
    in_force: String,
    policies: Grid,
}

pub async fn show(visit: Visit) -> Reply {
    page(&visit, visit.form()).await
}

pub async fn adopt(visit: Visit) -> Reply {
    let component = store::fleet::component(&mut *visit.db().await?, visit.id()?).await?;
    let mut form = visit.form();
    form.values.set("component", &component.details.name);
    let adopted = async { policy::adopt(visit.pool(), &visit.actor(), &form.entry()?).await }.await;
    match form.unless_refused(adopted)? {
        Some(()) => see(format!("{}?done=saved", visit.uri.path())),
        None => page(&visit, form).await,
    }
}

async fn page(visit: &Visit, mut form: Form) -> Reply {
    let db = &mut *visit.db().await?;
    let (header, plan) = Header::load(visit, db).await?;
    let (id, details) = (header.component.id, &header.component.details);
    let mut filters = visit.filters();
    let asked = filters.read(Asked::take);
    let asked = filters.unless_refused(asked)?.unwrap_or_default();
    let study = match plan
        .as_ref()
        .and_then(|plan| Some((plan, plan.fits.first()?)))
    {
        Some((plan, fit)) => Study::new(fit, plan.forecast.hard_limit, details, &asked),
        None => Err("it has not been refitted yet".into()),
    };
    let advised = study.as_ref().ok().and_then(|it| it.advice?.age);
    if let Some(age) = advised.filter(|_| form.problems.is_empty()) {
        form.values.set("replace_at", age.round().max(1.0));
    }
    let policies = store::plans::policies(db, id, today()).await?;
    let row = |it: &Policy| vec![Item::date(it.date), Item::text(capitalised(it.in_words()))];
    let page = ReplacementPage {
        frame: visit.frame(),
        filters: &filters,
        form: &form,
        clock: details
            .clock
            .or(plan.map(|it| it.forecast.clock))
            .unwrap_or(Clock::Hours),
        study,
        in_force: policies
            .last()
            .map_or("none, so units run to failure".into(), |it| {
                format!("{}, since {}", it.in_words(), day(it.date))
            }),
        policies: fixed_grid(&["From", "Policy"], policies.iter().rev().map(row)),
        header,
    };
    html_with(
        if form.problems.is_empty() {
            &filters
        } else {
            &form
        },
        &page,
    )
}
