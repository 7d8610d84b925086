//! What needs action today: what to buy, what to chase and what is due.

mod counts;
mod tasks;
mod tour;

use askama::Template;
use counts::Tile;
use tasks::{TaskLine, TaskList};

use super::recent_removals::RecentRemovals;
use crate::actions::departures::{self, Departure};
use crate::actions::planning::stored;
use crate::actions::{Result, currencies, whereabouts};
use crate::domain::fields::Problem;
use crate::domain::quantity::with_commas;
use crate::domain::{ComponentId, Date};
use crate::planning::next_file::NextFile;
use crate::planning::shortages::ShortageBoard;
use crate::store::whereabouts::UnitChoice;
use crate::store::{self, Pool};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, reloading_if, see};
use crate::web::widgets::{FreshnessBanner, Grid, RecordDoubts};
use crate::wording::{InWords, day, demand, money, next_file};

/// Of each list. Its heading leads to the rest.
const ROWS: usize = 6;

#[derive(Template)]
#[template(path = "today/page.html")]
struct TodayPage<'a> {
    shell: PageShell,
    form: &'a Form,
    freshness: FreshnessBanner,
    /// There are records, and their first forecast is being made.
    is_waiting: bool,
    tour: Vec<tour::TourStop>,
    tiles: Vec<Tile>,
    first_task: Option<TaskLine>,
    doubts: RecordDoubts,
    missing_rates: Option<String>,
    unequipped: Option<String>,
    /// Each component type that has units whose limits cannot be checked, and how many.
    unchecked: Vec<(ComponentId, String, i64)>,
    departures: Vec<Departure>,
    next_file: Option<NextFile>,
    /// Stands in for the advice until there is a stock count.
    forecast: Option<Grid>,
    lists: Vec<TaskList>,
}

#[derive(Template)]
#[template(path = "today/first_run.html")]
struct FirstRunPage<'a> {
    shell: PageShell,
    form: &'a Form,
}

pub async fn warm_up(pool: &Pool, today: Date) -> Result<()> {
    let db = &mut *pool.acquire().await?;
    let freshness = FreshnessBanner::of_fleet(db, today).await?;
    stored::stock_lines(db, today).await?;
    RecentRemovals::count(pool, freshness.as_of.unwrap_or(today))
        .await
        .map(drop)
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

/// A planner's answer for an aircraft that seems to have left.
pub async fn settle_departure(request: RequestContext) -> Reply {
    let (id, mut form, actor) = (request.id()?, request.form(), request.actor());
    let answer = form.values.parsed("action");
    let answer =
        answer.ok_or_else(|| Problem::invalid("action", "is retire or still flies").into());
    let settle = async |answer| departures::settle(request.pool(), &actor, id, answer).await;
    match form.submit_as(answer, settle).await? {
        Some(()) => see("/?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (shell, today, uses) = (request.shell(), request.today, request.uses);
    let freshness = FreshnessBanner::of_fleet(&mut *request.db().await?, today).await?;
    let is_waiting = freshness.as_of.is_none();
    if is_waiting && !freshness.is_updating {
        return html_with(form, &FirstRunPage { shell, form });
    }
    let as_of = freshness.as_of.unwrap_or(today);
    let removals = RecentRemovals::count(request.pool(), as_of).await?;
    let db = &mut *request.db().await?;
    let lines = stored::stock_lines(db, today).await?;
    let decisions = store::decisions::in_force(db, today).await?;
    let board = ShortageBoard::new(&lines, &decisions);
    let away = match uses.repairs {
        true => whereabouts::of_some(db, UnitChoice::MayBeAway, today).await?,
        false => Vec::new(),
    };
    let late = tasks::late_by_vendor(&away, today);
    let unchecked = store::schedule::unchecked(db).await?;
    let counts = counts::FleetCounts {
        board: &board,
        lines: &lines,
        unchecked: unchecked.iter().map(|it| it.2).sum(),
        late_repairs: late.iter().map(|it| it.1).sum(),
        removals: &removals.value,
    };

    let due = tasks::DueUnits::load(db, as_of).await?;
    let mut lists = Vec::new();
    if uses.stock {
        lists.push(tasks::to_buy(&board));
    }
    if uses.repairs || uses.orders || uses.loans {
        lists.push(tasks::to_chase(&board, &late));
    }
    lists.extend(due.lists(uses.limits));
    lists.extend(tasks::other_stock_work(&board));
    let page = TodayPage {
        tour: match shell.is_demo {
            true => tour::stops(db, &board, today).await?,
            false => Vec::new(),
        },
        tiles: counts.tiles(db, request).await?,
        first_task: tasks::first(&due, &board),
        doubts: RecordDoubts::of(&lines),
        missing_rates: money::missing_rates(&currencies::without_rate(db, today).await?),
        unequipped: demand::unequipped(store::fleet::unequipped(db).await?),
        departures: departures::list(db, today).await?,
        is_waiting,
        next_file: NextFile::find(&lines, uses.repairs, uses.limits),
        forecast: (!uses.stock).then(|| tasks::forecast(&lines)),
        shell,
        form,
        freshness,
        unchecked,
        lists,
    };
    reloading_if(
        is_waiting && form.problems.is_empty(),
        html_with(form, &page),
    )
}
