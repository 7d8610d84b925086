//! Why components come off: a Pareto chart, the table by aircraft, and the trend.

use std::collections::HashMap;

use askama::Template;
use chrono::Months;

use crate::actions::Result;
use crate::domain::Date;
use crate::domain::cause_table::{CauseTable, share};
use crate::domain::event::RemovalType;
use crate::domain::quantity::with_commas;
use crate::models::causes::{CauseCounts, Share, rising_causes};
use crate::store;
use crate::store::removal_log::{self, CauseCount};
use crate::web::charts::{Axis, Chart, STYLES, months};
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::pages::{FleetChoices, removals};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{left, month, right};

const UNCATEGORISED: &str = "Not categorised";
const PARETO_BARS: usize = 9;
const MOST_AIRCRAFT: usize = 24;
const TREND_LINES: usize = 4;
/// The latest months are compared with the year before them.
const RECENT_MONTHS: u32 = 3;

#[derive(Template)]
#[template(path = "causes/report.html")]
struct CausesPage<'a> {
    shell: PageShell,
    filters: &'a Form,
    choices: FleetChoices,
    types: &'static [RemovalType],
    total: i64,
    suggested: i64,
    /// Each rising cause, and the evidence for it.
    rises: Vec<(String, String)>,
    pareto: Chart,
    trend: Chart,
    table: Grid,
    is_cut: bool,
    counted: Option<String>,
}

pub async fn report(request: RequestContext) -> Reply {
    let mut filters = request.filters();
    let filter = removals::filter(&mut *request.db().await?, &filters).await;
    let (counts, counted) = match filters.unless_refused(filter)? {
        Some(filter) => count(&request, filter).await.map(|it| (it.value, it.age))?,
        None => Default::default(),
    };
    let db = &mut *request.db().await?;
    let categories: HashMap<_, _> = store::causes::categories(db)
        .await?
        .into_iter()
        .map(|it| (it.id, it.name))
        .collect();
    let fleet: HashMap<_, _> = store::fleet::all_aircraft(db)
        .await?
        .into_iter()
        .map(|it| (it.id, it.details.registration))
        .collect();
    let name = |count: &CauseCount| {
        count
            .category_id
            .and_then(|id| categories.get(&id))
            .map_or(UNCATEGORISED, String::as_str)
    };
    let named: Vec<_> = counts.iter().map(|count| (name(count), count)).collect();
    let mut table = CauseTable::new(named.iter().filter_map(|(cause, it)| {
        Some((*cause, fleet.get(&it.aircraft_id?)?.as_str(), it.removals))
    }));

    let is_cut = table.aircraft.len() > MOST_AIRCRAFT && !request.wants_file();
    if is_cut {
        table.keep_busiest(MOST_AIRCRAFT);
    }

    let last_month = counts
        .iter()
        .filter_map(|it| it.month)
        .max()
        .unwrap_or(request.today);
    let rises = rises(&table, &named, last_month);
    let rows_of = |cause: &str, aircraft: Option<&String>| {
        let mut query = request.query.clone();
        query
            .0
            .retain(|name, _| !["sort", "desc", "page"].contains(&name.as_str()));
        query.set(
            "category",
            key_of(&categories, cause).map_or("none".into(), |id| id.to_string()),
        );
        if let Some(id) = aircraft.and_then(|name| key_of(&fleet, name)) {
            query.set("aircraft", id);
        }
        url(
            "/removals",
            query
                .0
                .iter()
                .map(|(name, value)| (name.as_str(), value.clone())),
        )
    };
    let grid = grid(&table, &rises, rows_of).unstacked().sorted(&request);
    if request.wants_file() {
        return request.download("causes", &grid.sheet());
    }
    let page = CausesPage {
        shell: request.shell(),
        filters: &filters,
        choices: FleetChoices::load(db).await?,
        types: RemovalType::ALL,
        total: table.total,
        suggested: counts
            .iter()
            .filter(|it| it.category_id.is_some() && it.month.is_some())
            .map(|it| it.suggested)
            .sum(),
        rises,
        pareto: pareto(&table),
        trend: trend(&table, &named, last_month),
        table: grid,
        is_cut,
        counted,
    };
    html_with(&filters, &page)
}

async fn count(
    request: &RequestContext,
    filter: removal_log::RemovalFilter,
) -> Result<CachedCount<Vec<CauseCount>>> {
    static COUNTS: CountCache<Vec<CauseCount>> = CountCache::new();
    let is_wide = filter.aircraft.is_none() && filter.component.is_none();
    let (question, pool) = (
        (is_wide && !request.wants_file()).then(|| format!("{filter:?}")),
        request.pool().clone(),
    );
    let count =
        async move { Ok(removal_log::by_cause(&mut *pool.acquire().await?, &filter).await?) };
    COUNTS.answer(request.pool(), question, count).await
}

fn key_of<Id: Copy>(names: &HashMap<Id, String>, name: &str) -> Option<Id> {
    names.iter().find(|(_, it)| *it == name).map(|(id, _)| *id)
}

fn grid(
    table: &CauseTable,
    rises: &[(String, String)],
    rows_of: impl Fn(&str, Option<&String>) -> String,
) -> Grid {
    let mut columns = vec![left("Cause").key("cause"), right("All").key("all")];
    columns.extend(table.aircraft.iter().map(|it| right(it).key(it)));
    let cell = |count: i64, of: i64| Item::count(count).note((count > 0).then(|| share(count, of)));
    let rows = table.causes.iter().map(|row| {
        let is_rising = rises.iter().any(|(cause, _)| *cause == row.cause);
        let name = Item::text(&row.cause)
            .tone(is_rising.then_some(Tone::Warn))
            .note(is_rising.then(|| "rising".to_owned()));
        let by_aircraft = row.counts.iter().zip(&table.totals).zip(&table.aircraft);
        let by_aircraft = by_aircraft.map(|((&count, &of), aircraft)| {
            cell(count, of).link((count > 0).then(|| rows_of(&row.cause, Some(aircraft))))
        });
        [
            name,
            cell(row.total, table.total).link(rows_of(&row.cause, None)),
        ]
        .into_iter()
        .chain(by_aircraft)
        .collect()
    });
    let totals = [Item::text("All causes"), Item::count(table.total)]
        .into_iter()
        .chain(table.totals.iter().map(|&it| Item::count(it)));
    Grid::new(&columns, rows.chain([totals.collect()]))
}

fn pareto(table: &CauseTable) -> Chart {
    let shorten = |name: &str| match name.char_indices().nth(17) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    };
    let (first, rest) = table.causes.split_at(table.causes.len().min(PARETO_BARS));
    let mut bars: Vec<_> = first
        .iter()
        .map(|row| (shorten(&row.cause), row.total))
        .collect();
    bars.extend(
        (!rest.is_empty()).then(|| ("All others".into(), rest.iter().map(|row| row.total).sum())),
    );
    let shares: Vec<_> = bars
        .iter()
        .map(|(_, count)| *count as f64 / table.total as f64)
        .collect();
    let running: Vec<_> = (0..shares.len())
        .map(|at| (at as f64, shares[..=at].iter().sum::<f64>().min(1.0)))
        .collect();
    let x = Axis::categories(bars.into_iter().map(|(name, _)| (name, String::new())));
    Chart::new(
        "Each cause's share of removals, largest first",
        x,
        Axis::share("Share of removals"),
    )
    .bars(
        "This cause",
        STYLES[0],
        shares
            .iter()
            .enumerate()
            .map(|(at, &share)| (at as f64, 0.0, share)),
    )
    .line("Running total", STYLES[1], running.clone())
    .dots("", STYLES[1], running)
}

fn trend(table: &CauseTable, counts: &[(&str, &CauseCount)], last_month: Date) -> Chart {
    let months = months::ending(last_month, 12);
    let by_month = |cause: &str| {
        let count = |month| {
            counts
                .iter()
                .filter(|(name, it)| *name == cause && it.month == Some(month))
                .map(|(_, it)| it.removals)
                .sum::<i64>()
        };
        months
            .iter()
            .enumerate()
            .map(|(at, &month)| (at as f64, count(month) as f64))
            .collect::<Vec<_>>()
    };
    let lines: Vec<_> = table
        .causes
        .iter()
        .take(TREND_LINES)
        .map(|row| (&row.cause, by_month(&row.cause)))
        .collect();
    let y = Axis::counts(
        "Removals",
        lines.iter().flat_map(|(_, line)| line).map(|point| point.1),
    );
    let chart = Chart::new(
        "The commonest causes, month by month",
        months::axis(&months),
        y,
    );
    lines
        .into_iter()
        .zip(STYLES)
        .fold(chart, |chart, ((cause, line), style)| {
            chart.line(cause, style, line)
        })
}

/// Shares are of the categorised removals, so that a backlog of coding raises no alarm.
fn rises(
    table: &CauseTable,
    counts: &[(&str, &CauseCount)],
    last_month: Date,
) -> Vec<(String, String)> {
    let recent_from = last_month - Months::new(RECENT_MONTHS - 1);
    let share_in = |cause: &str, from: Date, to: Date| {
        let within = counts.iter().filter(|(name, it)| {
            *name != UNCATEGORISED && it.month.is_some_and(|it| (from..to).contains(&it))
        });
        let sum = |only: Option<&str>| {
            within
                .clone()
                .filter(|(name, _)| only.is_none_or(|it| it == *name))
                .map(|(_, it)| it.removals as u64)
                .sum()
        };
        Share {
            count: sum(Some(cause)),
            total: sum(None),
        }
    };
    let causes = table.causes.iter().map(|row| CauseCounts {
        category: row.cause.clone(),
        recent: share_in(&row.cause, recent_from, Date::MAX),
        earlier: share_in(&row.cause, recent_from - Months::new(12), recent_from),
    });
    let describe = |it: CauseCounts| {
        let [recent, earlier] = [it.recent, it.earlier].map(|it| {
            format!(
                "{} of {} ({})",
                it.count,
                it.total,
                share(it.count as i64, it.total as i64)
            )
        });
        (
            it.category,
            format!(
                "{recent} since {}, against {earlier} in the year before.",
                month(recent_from)
            ),
        )
    };
    rising_causes(&Vec::from_iter(causes))
        .into_iter()
        .map(|rise| describe(rise.counts))
        .collect()
}
