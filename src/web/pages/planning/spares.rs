//! Every component type's demand, against its stock.

use askama::Template;

use crate::actions::planning::stored;
use crate::files::Cell;
use crate::planning::purchases::StockLine;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{FreshnessBanner, Grid, Item, Tone};
use crate::wording::{day, left, month, right, supply};

const MONTHS_SHOWN: usize = 3;

#[derive(Template)]
#[template(path = "planning/spares.html")]
struct SparesPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    grid: Grid,
}

pub fn brief_grid<'a>(lines: impl Iterator<Item = &'a StockLine>) -> Grid {
    let columns = [
        left("Component"),
        left("Stock"),
        right("On hand"),
        right("Expected in 12 months"),
    ];
    let rows = lines.map(|it| vec![name(it), outlook(it), on_hand(it), year(it)]);
    Grid::new(&columns, rows)
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let mut lines = stored::stock_lines(db, request.today).await?;
    let wanted = request.query.text("q").trim().to_lowercase();
    let only_short = request.query.get("short").is_some();
    lines.retain(|it| it.name().to_lowercase().contains(&wanted) && (!only_short || it.is_short()));

    let mut months = lines.first().map_or(&[][..], |it| &it.forecast.months);
    if !request.wants_file() {
        months = &months[..months.len().min(MONTHS_SHOWN)];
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
    ]);
    let row = |line: &StockLine| {
        let forecast = &line.forecast;
        let mut row = vec![name(line), outlook(line), on_hand(line)];
        row.extend(months.iter().map(|wanted| {
            let own = forecast.months.iter().find(|it| it.month == wanted.month);
            own.map_or_else(Item::none, |it| if_known(line, Item::spread(it.removals)))
        }));
        let stock = forecast.stock.as_ref();
        let shortfall =
            stock.map_or_else(Item::none, |it| if_known(line, Item::count(it.shortfall)));
        let level = Item::count(forecast.stock_level.spares as i64);
        row.extend([year(line), shortfall, if_known(line, level)]);
        row
    };
    let grid = Grid::new(&columns, lines.iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("spares", &grid.sheet());
    }
    html(&SparesPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        grid: grid.when_empty(
            "No component type matches. Clear the filters, or log or import what is fitted.",
        ),
    })
}

fn outlook(line: &StockLine) -> Item {
    let Some(stock) = &line.forecast.stock else {
        return Item::text("Not counted").tone(Tone::Quiet);
    };
    let likely = stock
        .likely_out_on
        .map(|date| format!("likely out by {}", day(date)));
    match stock.at_risk_from {
        _ if stock.on_hand() < 0 => Item::text("Recount needed")
            .tone(Tone::Bad)
            .note("more fitted than were counted".to_owned()),
        Some(date) => {
            let is_short = line.is_short();
            Item::shown(format!("At risk from {}", day(date)), date)
                .tone(if is_short { Tone::Bad } else { Tone::Warn })
                .note(likely)
        }
        None if line.forecast.is_unknown() => Item::text("Demand unknown").tone(Tone::Quiet),
        None => Item::text("Covered").tone(Tone::Good),
    }
}

fn name(line: &StockLine) -> Item {
    let page = format!("/components/{}/spares", line.component.id);
    Item::text(&line.component.details.name)
        .link(page)
        .note(supply::evidence(&line.forecast))
}

fn on_hand(line: &StockLine) -> Item {
    let Some(stock) = &line.forecast.stock else {
        return Item::none();
    };
    let coming = [
        (stock.on_order(), "on order"),
        (stock.in_repair(), "in repair"),
    ];
    let coming = coming
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, state)| format!("{count} {state}"));
    Item::count(stock.on_hand()).note(Vec::from_iter(coming).join(", "))
}

fn year(line: &StockLine) -> Item {
    if_known(line, Item::spread(line.forecast.total))
}

fn if_known(line: &StockLine, figure: Item) -> Item {
    match line.forecast.is_unknown() {
        true => Item::shown("Unknown", Cell::Empty),
        false => figure,
    }
}
