//! Why components come off: a Pareto chart, the table by aircraft, and the trend.

use std::collections::HashMap;

use askama::Template;

use crate::actions::Result;
use crate::domain::cause_table::{CauseTable, share};
use crate::domain::event::RemovalType;
use crate::domain::quantity::with_commas;
use crate::domain::{CategoryId, Date};
use crate::models::causes::{CauseCounts, Share};
use crate::planning::causes::{CausesByMonth, UNCATEGORISED};
use crate::store::removal_log::{self, CauseCount};
use crate::store::{self, Connection, Pool};
use crate::web::charts::{Axis, Chart, STYLES, in_order, months};
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::pages::{FleetChoices, chosen_names, removals};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{left, month, right};

const PARETO_BARS: usize = 9;
const MOST_AIRCRAFT: usize = 24;
const TREND_LINES: usize = 4;

type CategoryNames = HashMap<CategoryId, String>;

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
        Some(filter) => count(request.pool(), filter, request.wants_file())
            .await
            .map(|it| (it.value, it.age))?,
        None => Default::default(),
    };
    let db = &mut *request.db().await?;
    let categories = category_names(db).await?;
    let fleet = store::fleet::all_aircraft(db).await?.into_iter();
    let fleet: HashMap<_, _> = fleet.map(|it| (it.id, it.details.registration)).collect();
    let mut table = CauseTable::new(counts.iter().filter_map(|it| {
        let aircraft = fleet.get(&it.aircraft_id?)?;
        Some((cause(it, &categories), aircraft.as_str(), it.removals))
    }));
    let is_cut = table.aircraft.len() > MOST_AIRCRAFT && !request.wants_file();
    if is_cut {
        table.keep_busiest(MOST_AIRCRAFT);
    }

    let by_month = by_month(&counts, &categories, request.today);
    let rises = rises(&table, &by_month);
    let rows_of = |cause: &str, aircraft: Option<&String>| {
        let mut query = request.query.clone();
        query.remove(&["sort", "desc", "page"]);
        let category = key_of(&categories, cause).map(|id| id.to_string());
        query.set("category", category.as_deref().unwrap_or("none"));
        if let Some(id) = aircraft.and_then(|name| key_of(&fleet, name)) {
            query.set("aircraft", id);
        }
        query.url("/removals")
    };
    let grid = grid(&table, &rises, rows_of).unstacked().sorted(&request);
    if request.wants_file() {
        let about = chosen_names(db, &request).await?;
        return request.download_about(&about, "causes", &grid.sheet());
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
        trend: trend(&table, &by_month),
        table: grid,
        is_cut,
        counted,
    };
    html_with(&filters, &page)
}

/// Each rising cause of all removals, and the evidence for it.
pub async fn rising_in_fleet(request: &RequestContext) -> Result<Vec<(String, String)>> {
    let counts = count(request.pool(), Default::default(), false)
        .await?
        .value;
    let categories = category_names(&mut *request.db().await?).await?;
    let by_month = by_month(&counts, &categories, request.today);
    let dated = counts.iter().filter(|it| it.month.is_some());
    let table = CauseTable::new(dated.map(|it| (cause(it, &categories), "", it.removals)));
    Ok(rises(&table, &by_month))
}

async fn category_names(db: &mut Connection) -> Result<CategoryNames> {
    let categories = store::causes::categories(db).await?.into_iter();
    Ok(categories.map(|it| (it.id, it.name)).collect())
}

fn cause<'a>(count: &CauseCount, categories: &'a CategoryNames) -> &'a str {
    let name = count.category_id.and_then(|id| categories.get(&id));
    name.map_or(UNCATEGORISED, String::as_str)
}

fn by_month<'a>(
    counts: &[CauseCount],
    categories: &'a CategoryNames,
    today: Date,
) -> CausesByMonth<'a> {
    let dated = |it: &CauseCount| Some((cause(it, categories), it.month?, it.removals));
    CausesByMonth::new(counts.iter().filter_map(dated).collect(), today)
}

pub async fn warm_up(pool: &Pool) -> Result<()> {
    count(pool, Default::default(), false).await.map(drop)
}

async fn count(
    pool: &Pool,
    filter: removal_log::RemovalFilter,
    is_for_file: bool,
) -> Result<CachedCount<Vec<CauseCount>>> {
    static COUNTS: CountCache<Vec<CauseCount>> = CountCache::new();
    let is_wide = filter.aircraft.is_none() && filter.component.is_none();
    let question = (is_wide && !is_for_file).then(|| format!("{filter:?}"));
    let own_pool = pool.clone();
    let count =
        async move { Ok(removal_log::by_cause(&mut *own_pool.acquire().await?, &filter).await?) };
    COUNTS.answer(pool, question, count).await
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
        let name = Item::text(&row.cause).flag(is_rising, Tone::Warn, "rising");
        let by_aircraft = row.counts.iter().zip(&table.totals).zip(&table.aircraft);
        let by_aircraft = by_aircraft.map(|((&count, &of), aircraft)| {
            cell(count, of).link((count > 0).then(|| rows_of(&row.cause, Some(aircraft))))
        });
        let all = cell(row.total, table.total).link(rows_of(&row.cause, None));
        [name, all].into_iter().chain(by_aircraft).collect()
    });
    let mut totals = vec![Item::text("All causes"), Item::count(table.total)];
    totals.extend(table.totals.iter().map(|&it| Item::count(it)));
    Grid::new(&columns, rows.chain([totals]))
}

fn pareto(table: &CauseTable) -> Chart {
    let shorten = |name: &str| match name.char_indices().nth(17) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    };
    let (first, rest) = table.causes.split_at(table.causes.len().min(PARETO_BARS));
    let mut bars = Vec::from_iter(first.iter().map(|row| (shorten(&row.cause), row.total)));
    if !rest.is_empty() {
        bars.push(("All others".into(), rest.iter().map(|row| row.total).sum()));
    }
    let shares = Vec::from_iter(bars.iter().map(|bar| bar.1 as f64 / table.total as f64));
    let running = (0..shares.len()).map(|at| shares[..=at].iter().sum::<f64>().min(1.0));
    let x = Axis::categories(bars.into_iter().map(|(name, _)| (name, String::new())));
    let y = Axis::share("Share of removals");
    Chart::new("Each cause's share of removals, largest first", x, y)
        .columns("This cause", STYLES[0], shares.iter().copied())
        .line_with_dots("Running total", STYLES[1], in_order(running))
}

fn trend(table: &CauseTable, by_month: &CausesByMonth) -> Chart {
    let months = months::ending(by_month.last_month, 12);
    let line = |cause: &str| {
        let counts = months.iter().map(|&it| by_month.removals(cause, it) as f64);
        Vec::from_iter(in_order(counts))
    };
    let commonest = table.causes.iter().take(TREND_LINES);
    let lines: Vec<_> = commonest
        .map(|row| (&*row.cause, line(&row.cause)))
        .collect();
    let heights = lines.iter().flat_map(|(_, line)| line).map(|point| point.1);
    let (x, y) = (months::axis(&months), Axis::counts("Removals", heights));
    Chart::new("The most common causes, month by month", x, y).lines(&STYLES, lines)
}

fn rises(table: &CauseTable, by_month: &CausesByMonth) -> Vec<(String, String)> {
    let since = month(by_month.recent_from());
    let in_words = |Share { count, total }| {
        format!("{count} of {total} ({})", share(count as i64, total as i64))
    };
    let describe = |it: CauseCounts| {
        let [recent, earlier] = [it.recent, it.earlier].map(in_words);
        let evidence = format!("{recent} since {since}, against {earlier} in the year before.");
        (it.category, evidence)
    };
    by_month.rising(table).into_iter().map(describe).collect()
}
