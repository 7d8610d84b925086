//! What needs attention across the fleet.

use askama::Template;
use chrono::Days;

use super::planning::{schedule, shortages};
use crate::actions::departures::{self, Departure};
use crate::actions::planning::stored;
use crate::actions::{Result, currencies, orders, whereabouts};
use crate::domain::due::Status;
use crate::domain::fields::Problem;
use crate::domain::quantity::with_commas;
use crate::domain::{ComponentId, Date};
use crate::planning::shortages::ShortageBoard;
use crate::store::listing::Window;
use crate::store::removal_log::{self, RemovalCount};
use crate::store::whereabouts::UnitChoice;
use crate::store::{self, Pool};
use crate::web::charts::{Chart, months};
use crate::web::count_cache::{CachedCount, CountCache};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item};
use crate::wording::{day, demand, left, money, right};

const MONTHS: u32 = 12;
/// Before the last one.
const RECENT_DAYS: Days = Days::new(29);
const ROWS: usize = 8;

#[derive(Template)]
#[template(path = "dashboard.html")]
struct Dashboard<'a> {
    shell: PageShell,
    form: &'a Form,
    departures: Vec<Departure>,
    freshness: FreshnessBanner,
    has_records: bool,
    /// How many need attention, and whether any of those is urgent.
    alerts: (i64, bool),
    overdue: i64,
    due_soon: i64,
    badly_worn: i64,
    /// Each component type that has units whose limits cannot be checked, and how many.
    unchecked: Vec<(ComponentId, String, i64)>,
    short: usize,
    is_urgent: bool,
    unequipped: Option<String>,
    late_repairs: usize,
    transfers: usize,
    overdue_loans: usize,
    missing_rates: Option<String>,
    recent_removals: i64,
    recent_url: String,
    due: Grid,
    shortages: Grid,
    by_month: Chart,
    most_removed: Grid,
    counted: Option<String>,
}

impl Dashboard<'_> {
    fn unchecked_units(&self) -> i64 {
        self.unchecked.iter().map(|it| it.2).sum()
    }
}

struct Removals {
    recent: i64,
    by_month: Vec<RemovalCount<Date>>,
    /// The most removed first.
    by_component: Vec<RemovalCount<ComponentId>>,
}

impl Removals {
    async fn count(pool: &Pool, as_of: Date) -> Result<CachedCount<Self>> {
        let (from, recent_from) = (months::ending(as_of, MONTHS)[0], as_of - RECENT_DAYS);
        static COUNTS: CountCache<Removals> = CountCache::new();
        let since = |from| removal_log::RemovalFilter {
            from: Some(from),
            ..Default::default()
        };
        let own_pool = pool.clone();
        let count = async move {
            let db = &mut *own_pool.acquire().await?;
            let recent = removal_log::by_month(db, &since(recent_from)).await?;
            let mut by_component = removal_log::by_component(db, &since(from)).await?;
            by_component.sort_by_key(|it| -(it.unscheduled + it.others));
            Ok(Self {
                recent: recent.iter().map(|it| it.unscheduled + it.others).sum(),
                by_month: removal_log::by_month(db, &since(from)).await?,
                by_component,
            })
        };
        COUNTS
            .answer(pool, Some(recent_from.to_string()), count)
            .await
    }
}

pub async fn warm_up(pool: &Pool, today: Date) -> Result<()> {
    let db = &mut *pool.acquire().await?;
    let freshness = FreshnessBanner::of_fleet(db, today).await?;
    stored::stock_lines(db, today).await?;
    Removals::count(pool, freshness.as_of.unwrap_or(today))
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
    let freshness = FreshnessBanner::of_fleet(&mut *request.db().await?, request.today).await?;
    let as_of = freshness.as_of.unwrap_or(request.today);
    let (months, recent_from) = (months::ending(as_of, MONTHS), as_of - RECENT_DAYS);
    let counted = Removals::count(request.pool(), as_of).await?;
    let (removals, by_component) = (&counted.value, &counted.value.by_component);
    let db = &mut *request.db().await?;
    let statuses = store::schedule::counts(db).await?;
    let count = |status| {
        let own = statuses.iter().filter(|it| it.1 == status);
        own.map(|it| it.2).sum()
    };
    let pressing = store::schedule::ScheduleFilter {
        statuses: vec![Status::Overdue, Status::DueSoon],
        ..Default::default()
    };
    let due = store::schedule::list(db, &pressing, &Window::first(ROWS as i64)).await?;

    let lines = stored::stock_lines(db, request.today).await?;
    let decisions = store::decisions::in_force(db, request.today).await?;
    let board = ShortageBoard::new(&lines, &decisions);
    let shortages = shortages::brief_grid(&board).when_empty(match request.uses.stock {
        true if board.awaited > 0 => "The advice is still being worked out after the upgrade.",
        true => "No counted spare needs action this week.",
        false => "No stock has been counted. Import a stock file, or enter a count on a component's Spares tab.",
    });

    let components = store::fleet::components(db).await?;
    let most = by_component
        .first()
        .map_or(1, |it| it.unscheduled + it.others);
    let most_removed = by_component.iter().take(ROWS).filter_map(|tally| {
        let component = components.iter().find(|it| it.id == tally.key)?;
        let total = tally.unscheduled + tally.others;
        let rows = format!("/removals?component={}&from={}", tally.key, months[0]);
        let name = Item::component(&component.details.name, component.id);
        let count = Item::count(total).link(rows);
        Some(vec![name, count.meter(total as f64 / most as f64)])
    });

    let away = match request.uses.repairs {
        true => whereabouts::of_some(db, UnitChoice::MayBeAway, request.today).await?,
        false => Vec::new(),
    };
    let loans = orders::loans(db, request.today).await?;

    let page = Dashboard {
        shell: request.shell(),
        form,
        departures: departures::list(db, request.today).await?,
        freshness,
        has_records: !components.is_empty(),
        alerts: store::alerts::count(db, request.today).await?,
        overdue: count(Status::Overdue),
        badly_worn: store::schedule::badly_worn(db).await?,
        due_soon: count(Status::DueSoon),
        unchecked: store::schedule::unchecked(db).await?,
        short: board.now.len() + board.awaited,
        is_urgent: board.now.iter().any(|it| it.line.is_urgent()),
        unequipped: demand::unequipped(store::fleet::unequipped(db).await?),
        late_repairs: away
            .iter()
            .flat_map(|it| &it.cases)
            .filter_map(|it| it.days_late(request.today))
            .count(),
        transfers: lines
            .iter()
            .flat_map(|it| it.stations())
            .filter(|it| it.to_send != 0)
            .count(),
        overdue_loans: loans
            .iter()
            .filter(|it| it.1.is_overdue(request.today))
            .count(),
        missing_rates: money::missing_rates(&currencies::without_rate(db, request.today).await?),
        recent_removals: removals.recent,
        counted: counted.age.clone(),
        recent_url: url("/removals", [("from", recent_from.to_string())]),
        due: schedule::grid(&due.rows)
            .when_empty("Nothing is past its limit, or expected off within 30 days.")
            .exported(Exports::at("/schedule?status=overdue,due+soon")),
        shortages: shortages.exported(Exports::at("/shortages")),
        by_month: months::removals(&months, &removals.by_month),
        most_removed: Grid::new(&[left("Component"), right("Removals")], most_removed)
            .when_empty("No removals in the last 12 months.")
            .exported(Exports::at(&format!("/removals?from={}", months[0]))),
    };
    html_with(form, &page)
}
