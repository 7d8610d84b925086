//! Which units wear fast or are worn out, and which to measure next.

use askama::Template;

use super::unit;
use crate::actions::planning::stored;
use crate::domain::Date;
use crate::domain::due::{DueUnit, UnitWear, sort_by_wear};
use crate::domain::fleet::Component;
use crate::domain::words::counted;
use crate::planning::wear::WearSummary;
use crate::store::listing::Window;
use crate::store::{self, schedule::ScheduleFilter};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::pages::planning::schedule;
use crate::web::pages::{FleetChoices, chosen_names};
use crate::web::widgets::{FreshnessBanner, Grid, Item};
use crate::wording::{InWords, left, right, wear};

#[derive(Template)]
#[template(path = "wear/fleet.html")]
struct WearPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    choices: FleetChoices,
    headline: Option<String>,
    grid: Grid,
    /// Each component type, with what its readings have taught.
    types: Vec<(Component, Vec<String>)>,
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let filter = ScheduleFilter {
        aircraft: request.query.parsed("aircraft"),
        component: request.query.parsed("component"),
        are_measured: true,
        ..Default::default()
    };
    let mut units = store::schedule::list(db, &filter, &Window::default())
        .await?
        .rows;
    sort_by_wear(&mut units);
    let grid = grid(&units, request.today).sorted(&request);
    if request.wants_file() {
        return request.download_about(&chosen_names(db, &request).await?, "wear", &grid.sheet());
    }
    let measured = store::measurements::measured_types(db).await?;
    let summaries = store::plans::wear::<WearSummary>(db, &measured).await?;
    let scores = stored::backtest(db).await?.unwrap_or_default().readings;
    let mut choices = FleetChoices::load(db).await?;
    choices
        .components
        .retain(|it| measured.iter().any(|id| id.to_string() == it.0));
    let mut types = store::fleet::components(db).await?;
    types.retain(|it| measured.contains(&it.id) && filter.component.is_none_or(|id| id == it.id));
    let with_notes = |it: Component| {
        let notes = match summaries.iter().find(|own| own.0 == it.id) {
            Some((_, summary)) => {
                let score = scores.iter().find(|own| own.component == it.details.name);
                let each = [wear::fleet(summary, &it.details.wear.unit), Some(wear::weight(summary)), score.map(InWords::in_words)];
                each.into_iter().flatten().collect()
            }
            None if it.details.wear.limit.is_none() => vec!["This component type has no wear limit, so its wear readings are not used. Edit the component type to add a wear limit.".into()],
            None => vec!["No wear reading has been used in the forecast yet.".into()],
        };
        (it, notes)
    };
    html(&WearPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        choices,
        headline: (!units.is_empty()).then(|| headline(&units, request.today)),
        grid: grid.when_empty("No fitted unit has a wear limit and readings. Give a component type its wear limit, and then do a walk-round or import a file of measurements."),
        types: types.into_iter().map(with_notes).collect(),
    })
}

fn headline(units: &[DueUnit], today: Date) -> String {
    let count = |is_so: &dyn Fn(&UnitWear) -> bool| {
        units
            .iter()
            .filter(|it| it.wear.as_ref().is_some_and(is_so))
            .count()
    };
    let each = [
        ("Worn to the limit", count(&|it| it.is_at_limit)),
        ("Wearing unusually fast", count(&|it| it.is_fast)),
        (
            "To measure now",
            count(&|it| it.measure_on.is_some_and(|day| day <= today)),
        ),
    ];
    let found = each
        .iter()
        .filter(|it| it.1 > 0)
        .map(|it| format!("{}: {}.", it.0, counted(it.1, "unit")));
    found
        .reduce(|all, next| format!("{all} {next}"))
        .unwrap_or("No unit wears unusually fast, and none needs measuring today.".into())
}

fn grid(units: &[DueUnit], today: Date) -> Grid {
    let columns = [
        left("Component").key("component"),
        left("Aircraft").key("aircraft"),
        left("Finding").key("finding"),
        right("Last reading").key("value"),
        right("Wear rate (fleet is 1)")
            .exported_as("Rate of wear")
            .key("rate"),
        left("Due").key("due"),
        left("Measure next").key("next"),
    ];
    let row = |due: &DueUnit| {
        let wear = due.wear.as_ref()?;
        Some(vec![
            Item::text(&due.component)
                .link(unit::url_of(due))
                .note(due.serial.clone()),
            Item::aircraft(&due.aircraft, due.aircraft_id)
                .note(due.position.as_ref().map(|it| format!("position {it}"))),
            unit::finding(wear),
            unit::last_reading(wear),
            unit::rate(wear),
            schedule::due(due),
            unit::next_reading(wear, today),
        ])
    };
    Grid::new(&columns, units.iter().filter_map(row))
}
