//! The monthly reliability report.

use askama::Template;
use chrono::Months;

use crate::actions::Result;
use crate::actions::planning::stored;
use crate::domain::horizon::{last_day_of, parse_month};
use crate::domain::quantity::{grouped, with_commas};
use crate::domain::reliability::Tally;
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date};
use crate::models::reliability::{FEWEST_PERIODS, MeanTime};
use crate::planning::reliability::{
    ComponentTallies, MonthlyTallies, Mtbf, ReliabilityReport, Scope, USUAL_SIGMAS,
};
use crate::store::Pool;
use crate::store::reliability::{Rogue, TopCause};
use crate::web::charts::{Axis, Chart, STYLES, in_order, months};
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::format::{unit_url, url};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item, Tone};
use crate::wording::{left, month, right};
use crate::{store, wording};

/// The page takes this many component types. A file takes all.
const MOST_COMPONENTS: usize = 100;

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
    let freshness = FreshnessBanner::of_fleet(&mut db, request.today).await?;
    let flying = stored::fleet_months(&mut db).await?;
    let as_of = freshness.as_of.unwrap_or(request.today);
    let mut filters = request.filters();
    let asked = filters.accepted(|fields| {
        let month = fields.with("month", parse_month);
        (month, fields.number("sigmas", 1.0..=4.0))
    })?;
    let (asked_month, sigmas) = asked.unwrap_or_default();
    let first = asked_month.unwrap_or(ReliabilityReport::usual_month(&flying, as_of));
    let view = ReliabilityTables {
        report: stored::reliability(&mut db, &flying, first).await?,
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
        left("Unit"),
        right("Unscheduled"),
        right("For one cause"),
        right("No fault found"),
        left("Last off"),
    ];
    let causes = causes.iter().map(|it| view.cause_row(it));
    let causes = Grid::new(&[left("Cause"), right("Removals")], causes);
    let rogues = Grid::new(&rogue_labels, rogues.iter().map(rogue_row));
    if request.wants_file() && filters.problems.is_empty() {
        let all = view.report.components.iter().collect();
        let tables = [
            ("components", view.components(all)),
            ("alerts", view.alerts()),
            ("chapters", view.chapters()),
            ("causes", causes),
            ("rogues", rogues),
        ];
        return request.download_tables(
            &first.format("%Y-%m").to_string(),
            "reliability",
            &tables.map(|(name, it)| (name, it.sheet())),
        );
    }
    let months = flying.iter().rev().map(|it| it.month);
    let page = ReliabilityPage {
        shell: request.shell(),
        freshness,
        counted: counted.age.clone(),
        filters: &filters,
        months: months.map(|it| (it.to_string(), month(it))).collect(),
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
        let causes = store::reliability::top_causes(db, month, last_day).await?;
        let rogues = store::reliability::rogues(db, month - Months::new(11), last_day).await?;
        Ok((causes, rogues))
    };
    COUNTS.answer(pool, Some(month.to_string()), count).await
}

impl ReliabilityTables {
    fn title(&self) -> String {
        self.month.format("%B %Y").to_string()
    }

    /// Each headline figure, and what it is.
    fn tiles(&self) -> Vec<(String, String)> {
        let (flying, tally) = (self.report.flying(), self.report.fleet.month());
        let known = |amount: f64| (amount > 0.0).then(|| grouped(amount, 0));
        let unscheduled = with_commas(tally.unscheduled);
        let rate = tally.rate().map(|rate| grouped(rate, 1));
        let per_thousand = format!("for each 1,000 aircraft {}", self.report.clock);
        let tiles = [
            (Some(with_commas(flying.aircraft)), "aircraft"),
            (known(flying.hours), "hours flown"),
            (known(flying.cycles), "cycles flown"),
            (Some(unscheduled), "unscheduled removals"),
            (rate, &per_thousand),
        ];
        let tile = |(figure, what): (Option<String>, &str)| Some((figure?, what.to_owned()));
        tiles.into_iter().filter_map(tile).collect()
    }

    fn trend(&self) -> Chart {
        let (fleet, clock) = (&self.report.fleet, self.report.clock);
        let rates = in_order(fleet.0).filter_map(|(x, it)| Some((x, it.rate()?)));
        let rates: Vec<_> = rates.collect();
        let alert = fleet.alert_level(self.sigmas);
        let label = format!("Unscheduled removals for each 1,000 aircraft {clock}");
        let y = Axis::linear(label, rates.iter().map(|it| it.1).chain(alert).chain([0.0]));
        let months: Vec<_> = self.report.months.iter().map(|it| it.month).collect();
        Chart::new(
            "The fleet's unscheduled removal rate",
            months::axis(&months),
            y,
        )
        .line_with_dots("Rate", STYLES[0], rates)
        .level("Alert level", alert)
    }

    fn alerts(&self) -> Grid {
        let row = |(scope, tallies)| {
            let (name, component) = match scope {
                Scope::Fleet => (Item::text("Whole fleet"), None),
                Scope::Chapter(code) => (chapter(code), None),
                Scope::Component(it) => (name(it), Some(it.component.id)),
            };
            [vec![name], self.rate_cells(tallies, component).into()].concat()
        };
        let rows = self.report.alerts(self.sigmas).into_iter().map(row);
        let labels = [
            left("Above its alert level"),
            right("Unscheduled"),
            right("Rate"),
            right("Alert level"),
        ];
        Grid::new(&labels, rows).when_empty("Nothing crossed its alert level.")
    }

    fn chapters(&self) -> Grid {
        let rows = self.report.chapters.iter().map(|(code, series)| {
            let year = series.year();
            let mut row = vec![chapter(code)];
            row.extend(self.rate_cells(series, None));
            row.push(Item::count(series.month().scheduled));
            row.extend([Item::number(year.rate(), 2), no_fault(year)]);
            row
        });
        let labels = [
            left("Chapter"),
            right("Unscheduled"),
            right("Rate"),
            right("Alert level"),
            right("Scheduled"),
            right("12-month rate"),
            right("No fault found"),
        ];
        Grid::new(&labels, rows).when_empty("No unit was on record in these months.")
    }

    fn most_removed(&self) -> Vec<&ComponentTallies> {
        let mut lines = self.report.most_removed();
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

    fn components(&self, mut components: Vec<&ComponentTallies>) -> Grid {
        let chapter = |it: &ComponentTallies| it.component.details.chapter();
        components.sort_by_cached_key(|it| (chapter(it).is_none(), chapter(it)));
        let rows = components.into_iter().map(|it| {
            let tallies = &it.tallies;
            let mut row = vec![name(it), Item::number(tallies.month().exposure, 0)];
            row.extend(self.rate_cells(tallies, Some(it.component.id)));
            row.extend([
                mean_time(tallies.mtbur()),
                mtbf(tallies.mtbf()),
                no_fault(tallies.year()),
            ]);
            row
        });
        let labels = [
            left("Component"),
            right("Flown by units"),
            right("Unscheduled"),
            right("Rate"),
            right("Alert level"),
            right("MTBUR"),
            right("MTBF"),
            right("No fault found"),
        ];
        Grid::new(&labels, rows).when_empty("Nothing was removed in these 12 months.")
    }

    /// The month's count, its rate and the alert level.
    fn rate_cells(&self, series: &MonthlyTallies, component: Option<ComponentId>) -> [Item; 3] {
        let (tally, is_alert) = (series.month(), series.is_alert(self.sigmas));
        let rows = component
            .filter(|_| tally.unscheduled > 0)
            .map(|id| self.rows_url(id, String::new()));
        [
            Item::count(tally.unscheduled).link(rows),
            Item::number(tally.rate(), 2).flag(is_alert, Tone::Bad, "alert"),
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
    let name = code.as_ref().map(|code| format!("ATA {code}"));
    Item::text(name.as_deref().unwrap_or("No chapter"))
}

fn name(it: &ComponentTallies) -> Item {
    let (component, clock) = (&it.component, it.exposure.clock);
    let unit = match it.exposure.is_per_aircraft {
        true => format!("aircraft {clock}, as the units on each are not on record"),
        false => clock.to_string(),
    };
    let note = match component.details.chapter() {
        Some(code) => format!("ATA {code}, in {unit}"),
        None => format!("in {unit}"),
    };
    Item::component(&component.details.name, component.id).note(note)
}

fn mean_time(time: Option<MeanTime>) -> Item {
    let Some(it) = time else { return Item::none() };
    let low = grouped(it.low, 0);
    match it.value.zip(it.high) {
        Some((value, high)) => {
            Item::number(value, 0).note(format!("{low} to {}", grouped(high, 0)))
        }
        None => Item::text(format!("over {low}")),
    }
}

fn mtbf(mtbf: Mtbf) -> Item {
    match mtbf {
        Mtbf::Known(time) => mean_time(time),
        Mtbf::TooFewFindings => Item::none().note("too few findings".to_owned()),
        Mtbf::Waiting(MeanTime { value, low, high }, waiting) => {
            let range = wording::fit::between(low, high, 0);
            Item::number(value, 0).note(format!("{range}; {waiting} await findings"))
        }
    }
}

fn no_fault(year: Tally) -> Item {
    let counts = format!("{} of {}", year.no_fault_found, year.examined());
    let item = |share| Item::chance(share).note(counts);
    year.no_fault_share().map_or_else(Item::none, item)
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
