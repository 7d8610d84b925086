//! The monthly reliability report.

use std::cmp::Reverse;

use askama::Template;
use chrono::Months;

use super::fixed_grid;
use crate::actions::Result;
use crate::actions::planning::reliability::{
    Exposure, MonthlyTallies, ReliabilityReport, {self},
};
use crate::domain::fleet::Component;
use crate::domain::horizon::{last_day_of, month_of, parse_month};
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::reliability::{FleetMonth, Tally};
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date};
use crate::models::reliability::{FEWEST_PERIODS, MeanTime};
use crate::store::Pool;
use crate::store::reliability::{
    Rogue, TopCause, {self as stored},
};
use crate::web::charts::{Axis, Chart, STYLES, months};
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::format::{month, unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, Tone};

const USUAL_SIGMAS: f64 = 2.0;
/// The page takes this many component types. A file takes all.
const MOST_COMPONENTS: usize = 100;

type ReliabilityLine = (Component, Exposure, MonthlyTallies);

#[derive(Template)]
#[template(path = "planning/reliability.html")]
struct ReliabilityPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: &'a Form,
    months: Vec<(String, String)>,
    view: ReliabilityTables,
    causes: Grid,
    rogues: Grid,
    counted: Option<String>,
    request: &'a RequestContext,
}

impl ReliabilityPage<'_> {
    fn exports(&self, table: &str) -> Exports {
        Exports::of_table(self.request, table)
    }
}

struct ReliabilityTables {
    report: ReliabilityReport,
    month: Date,
    sigmas: f64,
    is_partial: bool,
}

pub async fn report(request: RequestContext) -> Reply {
    let mut db = request.db().await?;
    let (freshness, flying) = (
        FreshnessBanner::of_fleet(&mut db, request.today).await?,
        reliability::fleet_months(&mut db).await?,
    );
    let as_of = freshness.as_of.unwrap_or(request.today);
    let mut filters = request.filters();
    let asked = filters.read(|fields| {
        (
            fields.with("month", parse_month),
            fields.number("sigmas", 1.0..=4.0),
        )
    });
    let (asked_month, sigmas) = filters.unless_refused(asked)?.unwrap_or_default();
    let last_whole = flying
        .iter()
        .rfind(|it| last_day_of(it.month) <= as_of)
        .or(flying.last());
    let first = asked_month
        .or(last_whole.map(|it| it.month))
        .unwrap_or(month_of(as_of));
    let view = ReliabilityTables {
        report: ReliabilityReport::load(&mut db, &flying, first).await?,
        month: first,
        sigmas: sigmas.unwrap_or(USUAL_SIGMAS),
        is_partial: last_day_of(first) > as_of,
    };
    drop(db);
    if filters.problems.is_empty() {
        filters.values.set("month", first);
        filters.values.set("sigmas", view.sigmas);
    }
    let counted = causes_and_rogues(request.pool(), first).await?;
    let (causes, rogues) = &*counted.value;
    let rogue_labels = [
        "Unit",
        ">Unscheduled",
        ">For one cause",
        ">No fault found",
        "Last off",
    ];
    let causes = fixed_grid(
        &["Cause", ">Removals"],
        causes.iter().map(|it| view.cause_row(it)),
    );
    let rogues = fixed_grid(&rogue_labels, rogues.iter().map(rogue_row));
    if request.wants_file() && filters.problems.is_empty() {
        let tables = [
            (
                "components",
                view.components(view.report.components.iter().collect()),
            ),
            ("alerts", view.alerts()),
            ("chapters", view.chapters()),
            ("causes", causes),
            ("rogues", rogues),
        ];
        return request
            .download_tables("reliability", &tables.map(|(name, it)| (name, it.sheet())));
    }
    let page = ReliabilityPage {
        shell: request.shell(),
        freshness,
        counted: counted.age.clone(),
        filters: &filters,
        months: flying
            .iter()
            .rev()
            .map(|it| (it.month.to_string(), month(it.month)))
            .collect(),
        causes: causes
            .when_empty("There was no unscheduled removal.")
            .exported(Exports::of_table(&request, "causes")),
        rogues: rogues
            .when_empty("No serial kept coming off.")
            .exported(Exports::of_table(&request, "rogues")),
        request: &request,
        view,
    };
    html_with(&filters, &page)
}

async fn causes_and_rogues(
    pool: &Pool,
    month: Date,
) -> Result<CachedCount<(Vec<TopCause>, Vec<Rogue>)>> {
    static COUNTS: CountCache<(Vec<TopCause>, Vec<Rogue>)> = CountCache::new();
    let (own_pool, last_day) = (pool.clone(), last_day_of(month));
    let count = async move {
        let db = &mut *own_pool.acquire().await?;
        let causes = stored::top_causes(db, month, last_day).await?;
        Ok((
            causes,
            stored::rogues(db, month - Months::new(11), last_day).await?,
        ))
    };
    COUNTS.answer(pool, Some(month.to_string()), count).await
}

impl ReliabilityTables {
    fn title(&self) -> String {
        self.month.format("%B %Y").to_string()
    }

    fn flying(&self) -> FleetMonth {
        self.report.months[reliability::EARLIER_MONTHS]
    }

    /// Each headline figure, and what it is.
    fn tiles(&self) -> Vec<(String, String)> {
        let (flying, tally) = (self.flying(), self.report.fleet.month());
        let known = |amount: f64| (amount > 0.0).then(|| grouped(amount, 0));
        let tiles = [
            (Some(with_commas(flying.aircraft)), "aircraft".to_owned()),
            (known(flying.hours), "hours flown".into()),
            (known(flying.cycles), "cycles flown".into()),
            (
                Some(with_commas(tally.unscheduled)),
                "unscheduled removals".into(),
            ),
            (
                tally.rate().map(|rate| grouped(rate, 1)),
                format!("for each 1,000 aircraft {}", self.report.clock),
            ),
        ];
        tiles
            .into_iter()
            .filter_map(|(figure, what)| Some((figure?, what)))
            .collect()
    }

    fn trend(&self) -> Chart {
        let (fleet, clock) = (&self.report.fleet, self.report.clock);
        let rates = (0..)
            .map(f64::from)
            .zip(fleet.0)
            .filter_map(|(x, it)| Some((x, it.rate()?)));
        let alert = fleet.alert_level(self.sigmas);
        let values = rates.clone().map(|it| it.1).chain(alert).chain([0.0]);
        let y = Axis::linear(
            format!("Unscheduled removals for each 1,000 aircraft {clock}"),
            values,
        );
        let x = months::axis(&Vec::from_iter(
            self.report.months.iter().map(|it| it.month),
        ));
        let chart = Chart::new("The fleet's unscheduled removal rate", x, y)
            .line("Rate", STYLES[0], rates.clone())
            .dots("", STYLES[0], rates);
        alert
            .into_iter()
            .fold(chart, |chart, level| chart.level("Alert level", level))
    }

    fn alerts(&self) -> Grid {
        let fleet = [(Item::text("Whole fleet"), &self.report.fleet, None)];
        let chapters = self
            .report
            .chapters
            .iter()
            .map(|(code, series)| (chapter(code), series, None));
        let components = self
            .report
            .components
            .iter()
            .map(|it| (name(&it.0, it.1), &it.2, Some(it.0.id)));
        let all = fleet.into_iter().chain(chapters).chain(components);
        let mut alerts: Vec<_> = all.filter(|it| it.1.is_alert(self.sigmas)).collect();
        alerts.sort_by_key(|it| Reverse(it.1.month().unscheduled));
        let rows = alerts.into_iter().map(|(name, series, component)| {
            [name]
                .into_iter()
                .chain(self.rate_cells(series, component))
                .collect()
        });
        fixed_grid(
            &[
                "Above its alert level",
                ">Unscheduled",
                ">Rate",
                ">Alert level",
            ],
            rows,
        )
        .when_empty("Nothing crossed its alert level.")
    }

    fn chapters(&self) -> Grid {
        let rows = self.report.chapters.iter().map(|(code, series)| {
            let year = series.year();
            let others = [
                Item::count(series.month().scheduled),
                Item::number(year.rate(), 2),
                no_fault(year),
            ];
            [chapter(code)]
                .into_iter()
                .chain(self.rate_cells(series, None))
                .chain(others)
                .collect()
        });
        let labels = [
            "Chapter",
            ">Unscheduled",
            ">Rate",
            ">Alert level",
            ">Scheduled",
            ">12-month rate",
            ">No fault found",
        ];
        fixed_grid(&labels, rows).when_empty("No unit was on record in these months.")
    }

    /// Those with the most removals in the 12 months, and none that had none.
    fn most_removed(&self) -> Vec<&ReliabilityLine> {
        let removals = |it: &ReliabilityLine| it.2.year().unscheduled + it.2.year().scheduled;
        let mut lines = Vec::from_iter(self.report.components.iter().filter(|it| removals(it) > 0));
        lines.sort_by_key(|it| Reverse(removals(it)));
        lines.truncate(MOST_COMPONENTS);
        lines
    }

    /// What the page leaves to the export, if anything.
    fn left_out(&self) -> Option<String> {
        let (shown, all) = (self.most_removed().len(), self.report.components.len());
        let which = match shown {
            MOST_COMPONENTS => "the most removals",
            _ => "a removal",
        };
        (shown < all).then(|| {
            format!(
                "This shows the {} with {which} in the 12 months. The export has all {}.",
                counted(shown, "component type"),
                with_commas(all)
            )
        })
    }

    fn shown_components(&self) -> Grid {
        self.components(self.most_removed())
    }

    fn components(&self, mut components: Vec<&ReliabilityLine>) -> Grid {
        components
            .sort_by_cached_key(|it| (it.0.details.chapter().is_none(), it.0.details.chapter()));
        let rows = components.into_iter().map(|(component, exposure, series)| {
            let year = series.year();
            // While removals wait for their findings, the confirmed ones would flatter the MTBF.
            let mtbf = match year.unscheduled - year.examined() {
                0 => mean_time(year.confirmed, year),
                waiting if 2 * waiting > year.unscheduled => {
                    Item::none().note("too few findings".to_owned())
                }
                waiting => mean_time_waiting(year, waiting),
            };
            let first = [
                name(component, *exposure),
                Item::number(series.month().exposure, 0),
            ];
            let others = [mean_time(year.unscheduled, year), mtbf, no_fault(year)];
            first
                .into_iter()
                .chain(self.rate_cells(series, Some(component.id)))
                .chain(others)
                .collect()
        });
        let labels = [
            "Component",
            ">Flown by units",
            ">Unscheduled",
            ">Rate",
            ">Alert level",
            ">MTBUR",
            ">MTBF",
            ">No fault found",
        ];
        fixed_grid(&labels, rows).when_empty("Nothing was removed in these 12 months.")
    }

    /// The month's count, its rate and the alert level.
    fn rate_cells(&self, series: &MonthlyTallies, component: Option<ComponentId>) -> [Item; 3] {
        let (tally, is_alert) = (series.month(), series.is_alert(self.sigmas));
        let rows = component
            .filter(|_| tally.unscheduled > 0)
            .map(|id| self.rows_url(id, String::new()));
        [
            Item::count(tally.unscheduled).link(rows),
            Item::number(tally.rate(), 2)
                .tone(is_alert.then_some(Tone::Bad))
                .note(is_alert.then(|| "alert".to_owned())),
            Item::number(series.alert_level(self.sigmas), 2),
        ]
    }

    fn cause_row(&self, cause: &TopCause) -> Vec<Item> {
        let category = cause.category_id.map_or("none".into(), |id| id.to_string());
        vec![
            Item::text(cause.category.as_deref().unwrap_or("Not categorised"))
                .note(cause.component.clone()),
            Item::count(cause.removals).link(self.rows_url(cause.component_id, category)),
        ]
    }

    fn rows_url(&self, component: ComponentId, category: String) -> String {
        let query = [
            ("component", component.to_string()),
            ("type", "unscheduled".into()),
            ("from", self.month.to_string()),
            ("to", last_day_of(self.month).to_string()),
            ("category", category),
        ];
        url("/removals", query)
    }
}

fn chapter(code: &Option<String>) -> Item {
    Item::text(
        code.as_ref()
            .map_or("No chapter".into(), |code| format!("ATA {code}")),
    )
}

fn name(
    component: &Component,
    Exposure {
        clock,
        is_per_aircraft,
    }: Exposure,
) -> Item {
    let unit = match is_per_aircraft {
        true => format!("aircraft {clock}, as the units on each are not on record"),
        false => clock.to_string(),
    };
    let chapter = component
        .details
        .chapter()
        .map(|code| format!("ATA {code}, "));
    Item::text(&component.details.name)
        .link(format!("/components/{}", component.id))
        .note(format!("{}in {unit}", chapter.unwrap_or_default()))
}

fn mean_time(events: i32, year: Tally) -> Item {
    if year.exposure <= 0.0 {
        return Item::none();
    }
    let it = MeanTime::new(events.unsigned_abs().into(), year.exposure);
    let low = grouped(it.low, 0);
    match it.value.zip(it.high) {
        Some((value, high)) => {
            Item::number(value, 0).note(format!("{low} to {}", grouped(high, 0)))
        }
        None => Item::text(format!("over {low}")),
    }
}

/// The lower bound allows for each waiting removal being confirmed.
fn mean_time_waiting(year: Tally, waiting: i32) -> Item {
    let [now, at_worst] = [year.confirmed, year.confirmed + waiting]
        .map(|events| MeanTime::new(events.unsigned_abs().into(), year.exposure));
    let high = now
        .high
        .map_or("or more".into(), |high| format!("to {}", grouped(high, 0)));
    let note = format!(
        "{} {high}; {waiting} await findings",
        grouped(at_worst.low, 0)
    );
    if year.exposure > 0.0 {
        Item::number(now.value, 0).note(note)
    } else {
        Item::none()
    }
}

fn no_fault(year: Tally) -> Item {
    match year.examined() {
        0 => Item::none(),
        examined => Item::chance(f64::from(year.no_fault_found) / f64::from(examined))
            .note(format!("{} of {examined}", year.no_fault_found)),
    }
}

fn rogue_row(rogue: &Rogue) -> Vec<Item> {
    vec![
        Item::text(&rogue.serial)
            .link(unit_url(rogue.component_id, &rogue.serial))
            .note(rogue.component.clone()),
        Item::count(rogue.removals),
        Item::count(rogue.alike),
        Item::count(rogue.no_fault_found),
        Item::date(rogue.last_on),
    ]
}
