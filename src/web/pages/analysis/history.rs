//! How β and η moved over past refits.

use super::blocks::{Block, Blocks, count, figure};
use super::slicing::events;
use super::tabs::{AnalysisTab, respond};
use crate::domain::quantity::grouped;
use crate::planning::life_model::{Bounded, Fit, WeibullEstimate};
use crate::store::plans::{self, PastFit};
use crate::web::charts::{Axis, Chart, STYLES};
use crate::web::format::moment;
use crate::web::http::{Reply, RequestContext};
use crate::web::pages::component::Header;
use crate::web::widgets::{Grid, Item};
use crate::wording::fit::range;
use crate::wording::{left, right};

const MOST_REFITS: i64 = 500;

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let (header, plan) = Header::load(&request, db).await?;
    let fits = plan.map(|plan| plan.fits).unwrap_or_default();
    let population = request.query.parsed("population");
    let clock = request.query.parsed("clock");
    let is_asked = |fit: &&Fit| {
        population.is_none_or(|it| fit.population == it) && clock.is_none_or(|it| fit.clock == it)
    };
    let mut blocks = Blocks::default();
    match fits.iter().find(is_asked).or(fits.first()) {
        Some(fit) => {
            let id = header.component.id;
            let past = plans::past_fits(db, id, fit.population, fit.clock, MOST_REFITS).await?;
            draw(&mut blocks, fit, past, &request);
        }
        None => blocks.push(Block::Notice(
            "The forecast has not been worked out yet. Come back in a few seconds.".into(),
        )),
    }
    let form = request.filters();
    respond(&request, AnalysisTab::History, header, form, None, blocks)
}

fn draw(blocks: &mut Blocks, latest: &Fit, mut past: Vec<PastFit<Fit>>, request: &RequestContext) {
    // Ages from another origin are not comparable.
    past.retain(|it| it.fit.age_from == latest.age_from);
    let estimates: Vec<_> = past.iter().rev().filter_map(|it| it.fit.weibull).collect();
    let (headline, summary) = match &estimates[..] {
        [first, .., last] => (
            format!("Over {} updates,", estimates.len()),
            format!(
                "β went from {} to {}, and η from {} to {}.",
                grouped(first.beta.value, 2),
                grouped(last.beta.value, 2),
                latest.clock.show(first.eta.value),
                latest.clock.show(last.eta.value)
            ),
        ),
        _ => (
            "No change to show yet.".into(),
            "Each change to the records adds a forecast update.".into(),
        ),
    };
    blocks.push(Block::Lead {
        eyebrow: format!("{} · whole fleet · {} since {}", events(latest.population), latest.clock, latest.age_from),
        headline,
        summary,
        details: vec!["Updates are kept for the whole fleet only. To see the fit of a selection on a past day, open the Fit tab and enter that day in the To field.".into()],
    });
    if estimates.len() > 1 {
        let eta = format!("η, in {}", latest.clock);
        blocks.push(Block::Plots(vec![
            ("Shape", over_time("β", &estimates, |it| it.beta)),
            (
                "Characteristic life",
                over_time(&eta, &estimates, |it| it.eta),
            ),
        ]));
    }
    let columns = [
        left("Updated").exported_as("Refitted"),
        left("As of").key("as_of"),
        right("Failures").key("failures"),
        right("Suspensions").key("suspensions"),
        right("Shape β").key("beta"),
        right("Characteristic life η").key("eta"),
    ];
    blocks.main_table(
        "Forecast updates",
        Grid::new(&columns, past.iter().map(row)),
        request,
    );
}

fn row(past: &PastFit<Fit>) -> Vec<Item> {
    let bounded = |number: Option<Bounded>, decimals| {
        figure(number.map(|it| it.value)).note(number.map(|it| range(it, decimals)))
    };
    vec![
        Item::text(moment(past.fitted_at)),
        Item::date(past.as_of),
        count(past.fit.failures),
        count(past.fit.suspensions),
        bounded(past.fit.weibull.map(|it| it.beta), 2),
        bounded(past.fit.weibull.map(|it| it.eta), 0),
    ]
}

fn over_time(
    label: &str,
    estimates: &[WeibullEstimate],
    pick: fn(&WeibullEstimate) -> Bounded,
) -> Chart {
    let numbered = || (1..).map(f64::from).zip(estimates.iter().map(pick));
    let band: Vec<_> = numbered()
        .map(|(at, it)| (at, it.low, it.high.unwrap_or(f64::INFINITY)))
        .collect();
    // The first fits can have bounds so wide that they would hide all movement.
    let heights = numbered()
        .flat_map(|(_, it)| [it.low, it.high.unwrap_or(f64::INFINITY).min(2.0 * it.value)]);
    let x = Axis::counts("Update, oldest first", [estimates.len() as f64]);
    let y = Axis::linear(label, heights);
    let values = numbered().map(|(at, it)| (at, it.value));
    Chart::new(format!("{label} at each update"), x, y)
        .band("95% bounds", STYLES[0], &band)
        .line("Estimate", STYLES[0], values)
}
