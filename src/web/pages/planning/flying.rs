//! The flying plan, by aircraft and month.

use askama::Template;
use chrono::Months;

use crate::actions::planning::flying_plan;
use crate::domain::Date;
use crate::domain::fleet::Aircraft;
use crate::domain::flying_plan::PlannedMonth;
use crate::domain::horizon::{last_day_of, month_of, parse_month};
use crate::domain::quantity::Clock;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::own_labels;
use crate::web::widgets::{Grid, Item};
use crate::wording::{day, left, month, right};

const MONTHS: u32 = 12;

#[derive(Template)]
#[template(path = "planning/flying.html")]
struct FlyingPage<'a> {
    shell: PageShell,
    form: &'a Form,
    aircraft: Vec<(String, String)>,
    grid: Grid,
    earlier: Date,
    later: Date,
}

pub async fn show(request: RequestContext) -> Reply {
    let form = request.form().with("month", request.today.format("%Y-%m"));
    page(&request, &form).await
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = request.form();
    let save = async |entry| flying_plan::save(request.pool(), &request.actor(), &entry).await;
    match form.submit(save).await? {
        Some(_) => see("/schedule/flying?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let first = parse_month(request.query.text("from")).unwrap_or(month_of(request.today));
    let months = Vec::from_iter((0..MONTHS).map(|later| first + Months::new(later)));
    let mut plans = flying_plan::list(&mut *request.db().await?, first).await?;
    plans.retain(|(aircraft, _)| !aircraft.details.is_retired_by(first));

    let mut columns = vec![left("Aircraft").key("aircraft")];
    columns.extend(months.iter().map(|&it| right(month(it))));
    let rows = plans.iter().map(|(aircraft, plan)| {
        let mut row = vec![name(aircraft, request.today)];
        row.extend(months.iter().map(|&month| cell(aircraft, plan, month)));
        row
    });
    let grid = Grid::new(&columns, rows).unstacked().sorted(request);
    if request.wants_file() {
        return request.download("flying-plan", &grid.sheet());
    }
    let names = plans.iter().map(|(it, _)| &it.details.registration);
    let page = FlyingPage {
        shell: request.shell(),
        form,
        aircraft: own_labels(names),
        grid: grid.when_empty("Add an aircraft first."),
        earlier: first - Months::new(MONTHS),
        later: first + Months::new(MONTHS),
    };
    html_with(form, &page)
}

fn name(aircraft: &Aircraft, today: Date) -> Item {
    let details = &aircraft.details;
    let dates = [
        ("arrives", details.arrives_on),
        ("retires", details.retired_on),
    ];
    let to_come = |(what, date): (_, Option<Date>)| {
        let date = date.filter(|&date| date >= today)?;
        Some(format!("{what} {}", day(date)))
    };
    Item::aircraft(&details.registration, aircraft.id)
        .note(Vec::from_iter(dates.into_iter().filter_map(to_come)).join(", "))
}

fn cell(aircraft: &Aircraft, plan: &[PlannedMonth], month: Date) -> Item {
    let details = &aircraft.details;
    if details.is_retired_by(month) || details.arrives_on > Some(last_day_of(month)) {
        return Item::none();
    }
    let Some(planned) = plan.iter().find(|it| it.month == month) else {
        return Item::none().note("usual".to_owned());
    };
    let hours = planned
        .hours
        .map(|hours| Item::shown(Clock::Hours.show(hours), hours));
    let cycles = planned.cycles.map(|cycles| Clock::Cycles.show(cycles));
    hours.unwrap_or_else(Item::none).note(cycles)
}
