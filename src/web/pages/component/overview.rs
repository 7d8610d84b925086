//! A component type's four answers, and under them the fits that they come from.

use askama::Template;

use super::Header;
use super::answers::{self, SupplyAnswers};
use crate::actions::planning::pin;
use crate::domain::life::Population;
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::words::counted;
use crate::planning::life_model::{Bounded, Fit, pinnable};
use crate::store::listing::Window;
use crate::store::{self, removal_log};
use crate::web::charts::{Chart, life};
use crate::web::format::{moment, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::removals;
use crate::web::widgets::{Grid, Item};
use crate::wording::{InWords, capitalised, day, fit, left, right, sentences};

const PAST_FITS: i64 = 6;

#[derive(Template)]
#[template(path = "component/overview.html")]
struct OverviewPage {
    shell: PageShell,
    header: Header,
    supply: Option<SupplyAnswers>,
    causes: Vec<(Item, String)>,
    first_fit: Option<Fit>,
    is_method_shown: bool,
    /// The one that the address asks for.
    fit: Option<Fit>,
    pattern: &'static str,
    differences: Vec<String>,
    planned_with: Vec<String>,
    form: Form,
    /// The key and name of each model that can be pinned.
    models: Vec<(String, String)>,
    plot: Option<Chart>,
    fits: Grid,
    past_fits: Grid,
    removals: Grid,
    removal_count: i64,
}

pub async fn overview(request: RequestContext) -> Reply {
    let pin =
        store::life_models::pin(&mut *request.db().await?, request.id()?, request.today).await?;
    let form = request.form().with("model", pin.unwrap_or_default());
    page(&request, form).await
}

pub async fn pin(request: RequestContext) -> Reply {
    let mut form = request.form();
    let model = form.read(|fields| fields.parsed("model"));
    let pin = async |model| pin::pin(request.pool(), &request.actor(), request.id()?, model).await;
    match form.submit_as(model, pin).await? {
        Some(()) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, plan) = Header::load(request, db).await?;
    let id = header.component.id;
    let fits = plan.as_ref().map_or(&[][..], |plan| &plan.fits);
    let fit = fits
        .get(request.query.parsed("fit").unwrap_or(0))
        .or(fits.first());
    let plot = plan.as_ref().zip(fit).and_then(|(plan, fit)| {
        let mut plots = plan.plots.iter();
        let plot = plots.find(|it| (it.population, it.clock) == (fit.population, fit.clock))?;
        let is_comparable =
            fit.clock == plan.forecast.clock && fit.age_from == header.component.details.age_from();
        let hard_limit = plan.forecast.hard_limit.filter(|_| is_comparable);
        Some(life::probability_plot(plot, hard_limit))
    });
    let named = fits.iter().enumerate().map(|(index, fit)| {
        let name = Item::text(question(fit)).note(format!("{} since {}", fit.clock, fit.age_from));
        let page = url(request.uri.path(), [("fit", index.to_string())]);
        (name.link(page), fit, &fits[0])
    });
    let past = match fit {
        Some(fit) => store::plans::past_fits(db, id, fit.population, fit.clock, PAST_FITS).await?,
        None => Vec::new(),
    };
    let dated = past.iter().map(|it| {
        let as_of = format!("as of {}", day(it.as_of));
        (
            Item::text(moment(it.fitted_at)).note(as_of),
            &it.fit,
            fits.first()
                .filter(|first| Some(*first) != fit)
                .unwrap_or(&it.fit),
        )
    });
    let own = removal_log::RemovalFilter {
        component: Some(id),
        ..Default::default()
    };
    let latest = removal_log::list(db, &own, &Window::first(10)).await?;
    let supply = match &plan {
        Some(plan) => Some(
            SupplyAnswers::load(db, &header.component, plan.forecast.clone(), request.today)
                .await?,
        ),
        None => None,
    };
    let is_asked = |name| request.query.get(name).is_some();
    let page = OverviewPage {
        supply,
        causes: answers::causes(db, id).await?,
        first_fit: fits.first().cloned(),
        is_method_shown: is_asked("fit") || is_asked("done") || !form.problems.is_empty(),
        shell: request.shell(),
        fit: fit.cloned(),
        pattern: fit.map_or("", |it| fit::pattern(it, &fits[0])),
        differences: sentences(fits.iter().flat_map(|it| &it.differences)),
        planned_with: sentences(fits.iter().flat_map(|it| &it.planned_with)),
        models: pinnable()
            .map(|it| (it.key().into(), capitalised(it)))
            .collect(),
        form,
        plot,
        fits: grid("Life", named),
        past_fits: grid("Updated", dated),
        removals: removals::grid(&latest.rows).when_empty("No dated removal is on record."),
        removal_count: latest.total,
        header,
    };
    html_with(&page.form, &page)
}

/// "About 142". A fraction of a unit would be false precision.
fn about(mean: f64) -> String {
    match mean {
        ..0.5 => "Probably none".into(),
        _ => format!("About {}", grouped(mean, 0)),
    }
}

pub fn bounded(number: Bounded, decimals: usize) -> Item {
    Item::number(number.value, decimals).note(fit::range(number, decimals))
}

pub fn bounded_age(age: Bounded) -> Item {
    bounded(age, fit::decimals(age.value))
}

fn question(fit: &Fit) -> &'static str {
    match fit.population {
        Population::Failure => "Failure life",
        Population::Overhaul => "Overhaul life",
        Population::Demand => "Any removal that takes a spare",
    }
}

fn grid<'a>(first: &str, fits: impl Iterator<Item = (Item, &'a Fit, &'a Fit)>) -> Grid {
    let row = |(name, fit, first): (Item, &Fit, &Fit)| {
        let figures = match fit.weibull {
            Some(it) => [
                bounded(it.beta, fit::shape_decimals(it.beta)),
                bounded_age(it.eta),
                bounded_age(it.b10),
                Item::number(it.mean, fit::decimals(it.mean)),
            ],
            None => [
                Item::text("No estimate"),
                Item::none(),
                Item::none(),
                Item::none(),
            ],
        };
        let counts = [fit.failures, fit.suspensions].map(|count| Item::count(count as i64));
        [
            name,
            Item::maybe(fit.weibull.map(|_| fit::pattern(fit, first))),
        ]
        .into_iter()
        .chain(counts)
        .chain(figures)
        .collect()
    };
    let labels = [
        left(first),
        left("Pattern"),
        right("Failures"),
        right("Suspensions"),
        right("Shape β"),
        right("Characteristic life η"),
        right("B10 life"),
        right("Mean life"),
    ];
    Grid::new(&labels, fits.map(row))
}
