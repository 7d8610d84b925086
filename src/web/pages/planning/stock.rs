//! One component type's demand by month, against its stock.

use askama::Template;

use super::what_if::WhatIf;
use super::{fixed_grid, level, purchases};
use crate::actions::planning::purchases::{estimated_percent, purchase};
use crate::actions::{self};
use crate::domain::plan::{Forecast, Month};
use crate::domain::quantity::{Clock, grouped, with_commas};
use crate::domain::stock::StockCount;
use crate::store;
use crate::web::charts::{Chart, months};
use crate::web::format::{day, month};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::Header;
use crate::web::widgets::{Grid, Item, Tone};

#[derive(Template)]
#[template(path = "planning/stock.html")]
struct ComponentSparesPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    what_if: WhatIf,
    /// What the plan itself expects, beside a what-if.
    planned: Option<String>,
    outlook: Option<SparesSections>,
}

struct SparesSections {
    forecast: Forecast,
    /// Of a shortage that no order can arrive in time for.
    warning: Option<String>,
    demand: Chart,
    shelf: Option<Chart>,
    months: Grid,
    stock: Grid,
}

pub async fn spares(request: RequestContext) -> Reply {
    let mut form = request.form();
    form.values.set("date", request.today);
    // A count under another part number would open a second line, and add to this one.
    let stock = store::plans::stock(&mut *request.db().await?, &[request.id()?]).await?;
    if let Some([line]) = stock.first().map(|(_, stock)| &stock.lines[..]) {
        form.values
            .set("part", line.part.as_deref().unwrap_or_default());
        form.values.set("in_repair", line.in_repair);
    }
    page(&request, &form).await
}

pub async fn count_stock(request: RequestContext) -> Reply {
    let component = store::fleet::component(&mut *request.db().await?, request.id()?).await?;
    let mut form = request.form();
    form.values.set("component", &component.details.name);
    let counted =
        async { actions::stock::count(request.pool(), &request.actor(), form.entry()?).await }
            .await;
    match form.unless_refused(counted)? {
        Some(()) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (header, plan) = Header::load(request, &mut *request.db().await?).await?;
    let (what_if, previews) = WhatIf::ask(request, &[header.component.id]).await?;
    let tried = previews.and_then(|mut it| it.pop()).map(|it| it.forecast);
    let planned = plan
        .as_ref()
        .filter(|_| tried.is_some())
        .map(|it| in_brief(&it.forecast));
    let outlook = tried.or(plan.map(|plan| plan.forecast)).map(|forecast| {
        let labels = [
            "Month",
            ">Removals",
            ">So far",
            ">On the shelf",
            ">Short by then",
        ];
        SparesSections {
            warning: purchases::too_soon(&header.component, &forecast),
            demand: months::demand(&forecast),
            shelf: months::shelf(&forecast),
            months: fixed_grid(&labels, forecast.months.iter().map(month_row)).sorted(request),
            stock: balances(forecast.stock.as_ref().map_or(&[], |it| &it.lines)),
            forecast,
        }
    });
    if let Some(outlook) = outlook.as_ref().filter(|_| request.wants_file()) {
        return request.download("forecast", &outlook.months.sheet());
    }
    let page = ComponentSparesPage {
        shell: request.shell(),
        header,
        form,
        what_if,
        planned,
        outlook,
    };
    html_with(
        if form.problems.is_empty() {
            &page.what_if.filters
        } else {
            form
        },
        &page,
    )
}

pub fn balances(lines: &[StockCount]) -> Grid {
    let labels = ["Part", ">On hand", ">In repair", ">On order", "Last moved"];
    fixed_grid(&labels, lines.iter().map(stock_row)).when_empty("Stock has not been counted.")
}

fn in_brief(forecast: &Forecast) -> String {
    if forecast.is_unknown() {
        return "As planned, the demand is unknown.".into();
    }
    let order = purchase(forecast).map(|it| format!(" {}.", purchases::in_words(it)));
    format!(
        "As planned: {} removals, and a level of {}.{}",
        grouped(forecast.total.mean, 1),
        forecast.stock_level.spares,
        order.unwrap_or_default()
    )
}

impl SparesSections {
    fn demand_in_words(&self) -> String {
        let it = &self.forecast;
        format!(
            "Expect {} removals ({}) by {}.",
            grouped(it.total.mean, 1),
            it.total.range(),
            day(it.until)
        )
    }

    fn purchase_in_words(&self) -> Option<String> {
        purchase(&self.forecast).map(purchases::in_words)
    }

    fn level_in_words(&self) -> String {
        let it = self.forecast.stock_level;
        format!(
            "Hold {}, counting those in repair and on order. A used spare takes {} to make good, \
             in which {} removals are expected.",
            with_commas(it.spares),
            Clock::Days.show(it.pipeline_days),
            grouped(it.pipeline_mean, 1),
        )
    }

    fn service_in_words(&self) -> Option<String> {
        let it = self.forecast.stock_level;
        (self.forecast.fitted_units > 0).then(|| {
            format!(
                "With that many, {} of removals find a spare at once. On any one day, the chance \
                 of being short is {}.",
                estimated_percent(it.fill_rate),
                estimated_percent(1.0 - it.protection),
            )
        })
    }

    fn stock_in_words(&self) -> String {
        let Some(stock) = &self.forecast.stock else {
            return "Stock has not been counted, so no shortage can be foreseen.".into();
        };
        let certainty = format!(
            "the 12 months with {} certainty",
            level(stock.service_level)
        );
        let more = with_commas(stock.shortfall);
        match stock.at_risk_from {
            Some(_) if self.warning.is_some() => {
                format!("Another {more} on the shelf now would cover {certainty}.")
            }
            Some(date) => format!(
                "Stock is at risk from {}. Another {more} would cover {certainty}.",
                day(date)
            ),
            None => format!("Stock covers {certainty}."),
        }
    }
}

fn month_row(it: &Month) -> Vec<Item> {
    let spread =
        |spread: crate::domain::plan::Spread| Item::number(spread.mean, 1).note(spread.range());
    let part = (it.days < 28.0).then(|| format!("{} of it", Clock::Days.show(it.days)));
    let chance = |chance: f64| Item::shown(estimated_percent(chance), chance);
    vec![
        Item::shown(month(it.month), it.month).note(part),
        spread(it.removals),
        spread(it.cumulative),
        it.stock.map_or_else(Item::none, spread),
        it.chance_short.map_or_else(Item::none, chance),
    ]
}

fn stock_row(line: &StockCount) -> Vec<Item> {
    let is_overdrawn = line.on_hand < 0;
    // The date is that of the last of its orders.
    let due = if line.on_order > 1 { "all by" } else { "due" };
    vec![
        Item::text(line.part.as_deref().unwrap_or("Any")),
        Item::count(line.on_hand)
            .tone(is_overdrawn.then_some(Tone::Bad))
            .note(is_overdrawn.then(|| "recount".to_owned())),
        Item::count(line.in_repair),
        Item::count(line.on_order).note(line.due_on.map(|date| format!("{due} {}", day(date)))),
        Item::date(line.date),
    ]
}
