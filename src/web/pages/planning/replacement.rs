//! When to replace one component type's units, and the policy in force.

use askama::Template;

use super::advice::{cost_curve, levels, ratios};
use crate::actions::planning::policy;
use crate::domain::policy::Policy;
use crate::domain::quantity::Clock;
use crate::planning::replacement::{ReplacementAdvice, ReplacementInputs};
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::Header;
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
    let component = store::fleet::component(&mut *request.db().await?, request.id()?).await?;
    let mut form = request.form();
    form.values.set("component", &component.details.name);
    let adopted =
        async { policy::adopt(request.pool(), &request.actor(), &form.entry()?).await }.await;
    match form.unless_refused(adopted)? {
        Some(()) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, plan) = Header::load(request, db).await?;
    let (id, details) = (header.component.id, &header.component.details);
    let mut filters = request.filters();
    let asked = filters.entry::<ReplacementInputs>();
    let asked = filters.unless_refused(asked)?.unwrap_or_default();
    let advice = match plan
        .as_ref()
        .and_then(|plan| Some((plan, plan.fits.first()?)))
    {
        Some((plan, fit)) => ReplacementAdvice::new(fit, plan.forecast.hard_limit, details, &asked)
            .ok_or_else(|| wording::fit::refusal(fit)),
        None => Err("it has not been refitted yet".into()),
    };
    let advised = advice.as_ref().ok().and_then(|it| it.advice?.age);
    if let Some(age) = advised.filter(|_| form.problems.is_empty()) {
        form.values.set("replace_at", age.round().max(1.0));
    }
    let policies = store::plans::policies(db, id, request.today).await?;
    let by_default = match details.hard_limit {
        Some(_) => "run to failure or the hard limit",
        None => "run to failure",
    };
    let in_words = |it: &Policy| it.age.map_or(by_default.into(), |_| it.in_words());
    let in_force = policies
        .last()
        .map_or(format!("none, so units {by_default}"), |it| {
            format!("{}, since {}", in_words(it), day(it.date))
        });
    let row = |it: &Policy| vec![Item::date(it.date), Item::text(capitalised(in_words(it)))];
    let policies = Grid::new(
        &[left("From"), left("Policy")],
        policies.iter().rev().map(row),
    );
    if request.wants_file() && filters.problems.is_empty() {
        let tables = advice.iter().flat_map(|it| {
            [
                ("costs", ratios(it).sheet()),
                ("reliability", levels(it).sheet()),
            ]
        });
        let tables = Vec::from_iter(tables.chain([("policies", policies.sheet())]));
        return request.download_tables("replacement", &tables);
    }
    let fits = plan.iter().flat_map(|plan| &plan.fits);
    let page = ReplacementPage {
        request,
        differences: sentences(fits.flat_map(|it| &it.differences)),
        shell: request.shell(),
        filters: &filters,
        form: &form,
        clock: details
            .clock
            .or(plan.map(|it| it.forecast.clock))
            .unwrap_or(Clock::Hours),
        advice,
        by_default,
        in_force,
        policies: policies.exported(Exports::of_table(request, "policies")),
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
