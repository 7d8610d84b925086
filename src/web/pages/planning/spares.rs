//! Every component type's demand, against its stock.

use askama::Template;

use super::shortages;
use crate::files::Cell;
use crate::planning::purchases::StockLine;
use crate::planning::shortages::open_steps;
use crate::planning::supply::SparesNeed;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::next_step;
use crate::web::widgets::{FreshnessBanner, Grid, Item};
use crate::wording::{day, left, month, right, supply};

/// Until stock is counted. Then the sum takes their place.
const MONTHS_SHOWN: usize = 3;

#[derive(Template)]
#[template(path = "planning/spares.html")]
struct SparesPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let mut lines = shortages::lines_named(&request, "q").await?;
    let db = &mut *request.db().await?;
    let decisions = store::decisions::in_force(db, request.today).await?;
    lines.retain(|it| request.query.get("short").is_none() || it.is_short());

    let mut months = lines.first().map_or(&[][..], |it| &it.forecast.months);
    let (is_file, has_sum) = (
        request.wants_file(),
        request.uses.stock || request.wants_file(),
    );
    if !is_file {
        months = &months[..if has_sum {
            0
        } else {
            months.len().min(MONTHS_SHOWN)
        }];
    }
    let mut columns = vec![
        left("Component").key("name"),
        left("Stock").key("stock"),
        right("On hand").key("on_hand"),
    ];
    columns.extend(months.iter().map(|it| {
        let part = if it.days < 28.0 { "Part of " } else { "" };
        right(format!("{part}{}", month(it.month))).key(it.month)
    }));
    columns.extend([
        right("12 months").key("year"),
        right("More needed").key("shortfall"),
        right("Level to hold").key("level"),
        left("Next step").key("step"),
        right("Needed").key("needed"),
        right("Coming").key("coming"),
        right("Short").key("missing"),
    ]);
    // A file keeps the columns that it has always had, and a page shows the one answer.
    let year = 3 + months.len();
    let shown = match (is_file, has_sum) {
        (true, _) => Vec::from_iter(0..columns.len()),
        (_, true) => vec![0, year + 3, year + 4, 2, year + 5, year + 6, year],
        _ => [0].into_iter().chain(3..=year).chain([year + 2]).collect(),
    };
    let row = |line: &StockLine| {
        let forecast = &line.forecast;
        let mut row = vec![name(line), outlook(line), on_hand(line, is_file)];
        row.extend(months.iter().map(|wanted| {
            let own = forecast.months.iter().find(|it| it.month == wanted.month);
            own.map_or_else(Item::none, |it| if_known(line, Item::spread(it.removals)))
        }));
        let shortfall = forecast
            .stock
            .as_ref()
            .map_or_else(Item::none, |it| if_known(line, Item::count(it.shortfall)));
        let level = if_known(line, Item::count(forecast.stock_level.spares as i64));
        let answer = next_step(line, open_steps(line, &decisions).first().copied());
        row.extend([
            if_known(line, Item::spread(forecast.total)),
            shortfall,
            level.clone(),
            answer,
        ]);
        row.extend(
            line.advice()
                .map_or([level, Item::none(), Item::none()], |it| sum(line, it.need)),
        );
        Vec::from_iter(shown.iter().map(|&at| row[at].clone()))
    };
    let columns = Vec::from_iter(shown.iter().map(|&at| columns[at].clone()));
    let grid = Grid::new(&columns, lines.iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("spares", &grid.sheet());
    }
    html(&SparesPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        grid: grid.when_empty(
            "No component type matches. Clear the filters, or log or import the fitted units.",
        ),
    })
}

fn sum(line: &StockLine, need: SparesNeed) -> [Item; 3] {
    let no_cover = (need.no_cover > 0).then(|| format!("{} not usable", need.no_cover));
    [
        if_known(
            line,
            Item::count(need.needed).note(need.until.map(|it| format!("until {}", day(it)))),
        ),
        Item::count(need.coming)
            .note((need.uncounted > 0).then(|| format!("and {} to be found", need.uncounted))),
        if_known(line, Item::count(need.short).note(no_cover)),
    ]
}

fn outlook(line: &StockLine) -> Item {
    let Some(stock) = &line.forecast.stock else {
        return Item::text("Not counted");
    };
    let likely = stock
        .likely_out_on
        .map(|date| format!("likely out by {}", day(date)));
    match stock.at_risk_from {
        _ if stock.on_hand() < 0 => {
            Item::text("Recount needed").note("more fitted than were counted".to_owned())
        }
        Some(date) => Item::date(date).note(likely),
        None if line.forecast.is_unknown() => Item::text("Demand unknown"),
        None => Item::text("Covered"),
    }
}

fn name(line: &StockLine) -> Item {
    let about =
        shortages::description(line).map_or_else(|| supply::evidence(&line.forecast), String::from);
    shortages::name(line).note(about)
}

fn on_hand(line: &StockLine, with_the_rest: bool) -> Item {
    let Some(stock) = &line.forecast.stock else {
        return Item::none();
    };
    let coming = [
        (stock.on_order(), "on order"),
        (stock.in_repair(), "in repair"),
    ];
    let coming = coming
        .iter()
        .filter(|(count, _)| with_the_rest && *count > 0)
        .map(|(count, state)| format!("{count} {state}"));
    Item::count(stock.on_hand()).note(Vec::from_iter(coming).join(", "))
}

fn if_known(line: &StockLine, figure: Item) -> Item {
    match line.forecast.is_unknown() {
        true => Item::shown("Unknown", Cell::Empty),
        false => figure,
    }
}
