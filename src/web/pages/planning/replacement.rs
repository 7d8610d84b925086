//! When to replace one component type's units, and the policy in force.

use askama::Template;

use super::advice::{cost_curve, levels, ratios};
use crate::actions::limits::EnteredLimits;
use crate::actions::planning::policy;
use crate::domain::fields::Entry;
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::planning::replacement::{ReplacementAdvice, ReplacementInputs};
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with_both, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::widgets::{Exports, Grid, Item};
use crate::wording::{self, InWords, capitalised, day, left, sentences};

#[derive(Template)]
#[template(path = "planning/replacement.html")]
struct ReplacementPage<'a> {
    request: &'a RequestContext,
    shell: PageShell,
    header: Header,
    filters: &'a Form,
    form: &'a Form,
    clock: Clock,
    currency: Option<String>,
    /// Or why there is none.
    advice: Result<ReplacementAdvice, String>,
    /// The groups that one age does not suit alike, in sentences.
    differences: Vec<String>,
    /// What units do where no age is set.
    by_default: &'static str,
    in_force: String,
    policies: Grid,
}

impl ReplacementPage<'_> {
    fn exports(&self, table: &str) -> Exports {
        Exports::of_table(self.request, table)
    }
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn adopt(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let adopt = async |entry| policy::adopt(request.pool(), &request.actor(), &entry).await;
    match form.submit(adopt).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, plan) = Header::load(request, db).await?;
    let (id, details) = (header.component.id, &header.component.details);
    let mut filters = request.filters();
    let asked = filters
        .accepted(ReplacementInputs::take)?
        .unwrap_or_default();
    let fitted = plan.as_ref().and_then(|it| Some((it, it.fits.first()?)));
    let advice = match fitted {
        Some((plan, fit)) => ReplacementAdvice::new(fit, plan.forecast.hard_limit, details, &asked)
            .ok_or_else(|| wording::fit::refusal(fit)),
        None => Err("the forecast has not been worked out yet".into()),
    };
    let advised = advice.as_ref().ok().and_then(|it| it.advice?.age);
    if let Some(age) = advised.filter(|_| form.problems.is_empty()) {
        form.values.set("replace_at", age.round().max(1.0));
    }
    let policies = store::plans::policies(db, id, request.today).await?;
    let by_default = match EnteredLimits::load(db, &header.component)
        .await?
        .hard_limit(request.today)
    {
        Some(_) => "run to failure or the hard limit",
        None => "run to failure",
    };
    let in_words = |it: &Policy| it.age.map_or(by_default.into(), |_| it.in_words());
    let in_force = match policies.last() {
        Some(it) => format!("{}, since {}", in_words(it), day(it.date)),
        None => format!("none, so units {by_default}"),
    };
    let row = |it: &Policy| vec![Item::date(it.date), Item::text(capitalised(in_words(it)))];
    let rows = policies.iter().rev().map(row);
    let policies = Grid::new(&[left("From"), left("Policy")], rows);
    if request.wants_file() && filters.problems.is_empty() {
        let mut tables = Vec::new();
        if let Ok(advice) = &advice {
            tables.push(("costs", ratios(advice).sheet()));
            tables.push(("reliability", levels(advice).sheet()));
        }
        tables.push(("policies", policies.sheet()));
        return request.download_tables(&details.name, "replacement", &tables);
    }
    let fits = plan.iter().flat_map(|plan| &plan.fits);
    let planned_on = plan.as_ref().map(|it| it.forecast.clock);
    let home = store::money::rates(db, request.today).await?.home;
    let page = ReplacementPage {
        request,
        differences: sentences(fits.flat_map(|it| &it.differences)),
        shell: request.shell(),
        filters: &filters,
        form: &form,
        clock: details.clock.or(planned_on).unwrap_or(Clock::Hours),
        currency: details.currency.clone().or(home),
        advice,
        by_default,
        in_force,
        policies: policies.exported(Exports::of_table(request, "policies")),
        header,
    };
    html_with_both(&form, &filters, &page)
}
