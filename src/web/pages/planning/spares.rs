//! Every component type's demand, against its stock.

use std::sync::Arc;

use askama::Template;

use crate::actions::Result;
use crate::domain::Date;
use crate::domain::fleet::Component;
use crate::domain::plan::Forecast;
use crate::files::Cell;
use crate::store::{
    Connection, {self},
};
use crate::web::format::{day, month};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{FreshnessBanner, Grid, Item, Tone};

/// A shortage is pressing if it comes within the lead time and this many days.
const MARGIN_DAYS: i64 = 30;
const MONTHS_SHOWN: usize = 3;

#[derive(Template)]
#[template(path = "planning/spares.html")]
struct SparesPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    grid: Grid,
}

pub struct StockLine {
    pub component: Component,
    pub forecast: Arc<Forecast>,
    /// Its records have changed since the forecast.
    pub is_outdated: bool,
}

impl StockLine {
    pub fn is_short(&self) -> bool {
        let lead_days = self.component.details.lead_time() as i64;
        let days_away = self
            .at_risk_from()
            .map(|date| (date - self.forecast.as_of).num_days());
        days_away.is_some_and(|days| days <= lead_days + MARGIN_DAYS)
    }

    pub fn outlook(&self) -> Item {
        let Some(stock) = &self.forecast.stock else {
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
                let tone = if self.is_short() {
                    Tone::Bad
                } else {
                    Tone::Warn
                };
                Item::shown(format!("At risk from {}", day(date)), date)
                    .tone(tone)
                    .note(likely)
            }
            None if self.forecast.is_unknown() => Item::text("Demand unknown").tone(Tone::Quiet),
            None => Item::text("Covered").tone(Tone::Good),
        }
    }

    fn at_risk_from(&self) -> Option<Date> {
        self.forecast.stock.as_ref()?.at_risk_from
    }

    fn name(&self) -> Item {
        let page = format!("/components/{}/spares", self.component.id);
        Item::text(&self.component.details.name)
            .link(page)
            .note(self.forecast.evidence())
    }

    fn on_hand(&self) -> Item {
        let Some(stock) = &self.forecast.stock else {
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

    fn year(&self) -> Item {
        self.if_known(Item::number(self.forecast.total.mean, 1).note(self.forecast.total.range()))
    }

    fn if_known(&self, figure: Item) -> Item {
        match self.forecast.is_unknown() {
            true => Item::shown("Unknown", Cell::Empty),
            false => figure,
        }
    }
}

/// Those in use or with stock counted: the soonest short first, then the most in demand.
pub async fn lines(db: &mut Connection) -> Result<Vec<StockLine>> {
    let mut forecasts = store::plans::forecasts(db).await?;
    let line = |component: Component| {
        let (forecast, freshness) = forecasts.remove(&component.id)?;
        let is_in_use = forecast.fitted_units > 0 || forecast.total.mean > 0.0;
        (is_in_use || forecast.stock.is_some()).then_some(StockLine {
            is_outdated: freshness.is_outdated && freshness.error.is_none(),
            component,
            forecast,
        })
    };
    let mut lines: Vec<_> = store::fleet::components(db)
        .await?
        .into_iter()
        .filter_map(line)
        .collect();
    lines.sort_by(|a, b| b.forecast.total.mean.total_cmp(&a.forecast.total.mean));
    lines.sort_by_key(|line| line.at_risk_from().unwrap_or(Date::MAX));
    Ok(lines)
}

pub fn brief_grid<'a>(lines: impl Iterator<Item = &'a StockLine>) -> Grid {
    let columns = [
        ("", "Component"),
        ("", "Stock"),
        ("", ">On hand"),
        ("", ">Expected in 12 months"),
    ];
    Grid::new(
        &columns,
        lines.map(|it| vec![it.name(), it.outlook(), it.on_hand(), it.year()]),
    )
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let mut lines = lines(db).await?;
    let name = request.query.text("q").trim().to_lowercase();
    let only_short = request.query.get("short").is_some();
    lines.retain(|it| {
        it.component.details.name.to_lowercase().contains(&name) && (!only_short || it.is_short())
    });

    let months: Vec<_> = lines
        .iter()
        .take(1)
        .flat_map(|it| &it.forecast.months)
        .collect();
    let months = &months[..if request.wants_file() {
        months.len()
    } else {
        months.len().min(MONTHS_SHOWN)
    }];
    let headings: Vec<_> = months
        .iter()
        .map(|it| {
            (
                it.month.to_string(),
                format!(
                    ">{}{}",
                    if it.days < 28.0 { "Part of " } else { "" },
                    month(it.month)
                ),
            )
        })
        .collect();
    let mut columns = vec![
        ("name", "Component"),
        ("stock", "Stock"),
        ("on_hand", ">On hand"),
    ];
    columns.extend(
        headings
            .iter()
            .map(|(key, label)| (key.as_str(), label.as_str())),
    );
    columns.extend([
        ("year", ">12 months"),
        ("shortfall", ">More needed"),
        ("level", ">Level to hold"),
    ]);
    let row = |line: &StockLine| {
        let by_month = months.iter().map(|wanted| {
            let own = line
                .forecast
                .months
                .iter()
                .find(|it| it.month == wanted.month);
            own.map_or_else(Item::none, |it| {
                line.if_known(Item::number(it.removals.mean, 1).note(it.removals.range()))
            })
        });
        let shortfall = line
            .forecast
            .stock
            .as_ref()
            .map_or_else(Item::none, |it| line.if_known(Item::count(it.shortfall)));
        [line.name(), line.outlook(), line.on_hand()]
            .into_iter()
            .chain(by_month)
            .chain([
                line.year(),
                shortfall,
                line.if_known(Item::count(line.forecast.stock_level.spares as i64)),
            ])
            .collect()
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
