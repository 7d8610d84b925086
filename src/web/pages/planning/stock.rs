//! One component type's demand by month, against its stock.

use askama::Template;

use crate::actions::{self, today};
use crate::domain::plan::{Forecast, Month};
use crate::domain::quantity::{grouped, percent};
use crate::domain::stock::StockCount;
use crate::store;
use crate::web::Reply;
use crate::web::charts::{Chart, months};
use crate::web::format::{day, month};
use crate::web::frame::{Frame, html_with, see};
use crate::web::pages::component::Header;
use crate::web::visit::Visit;
use crate::web::widgets::{Form, Grid, Item, Tone};

#[derive(Template)]
#[template(path = "planning/stock.html")]
struct SparesPage<'a> {
    frame: Frame,
    header: Header,
    form: &'a Form,
    outlook: Option<Outlook>,
}

struct Outlook {
    forecast: Forecast,
    demand: Chart,
    shelf: Option<Chart>,
    months: Grid,
    stock: Grid,
}

pub async fn spares(visit: Visit) -> Reply {
    let mut form = visit.form();
    form.values.set("date", today());
    page(&visit, &form).await
}

pub async fn count_stock(visit: Visit) -> Reply {
    let component = store::fleet::component(&mut *visit.db().await?, visit.id()?).await?;
    let mut form = visit.form();
    form.values.set("component", &component.details.name);
    let counted =
        async { actions::stock::count(visit.pool(), &visit.actor(), form.entry()?).await }.await;
    match form.unless_refused(counted)? {
        Some(()) => see(format!("{}?done=saved", visit.uri.path())),
        None => page(&visit, &form).await,
    }
}

async fn page(visit: &Visit, form: &Form) -> Reply {
    let (header, plan) = Header::load(visit, &mut *visit.db().await?).await?;
    let outlook = plan.map(|plan| plan.forecast).map(|forecast| {
        let labels = [
            "Month",
            ">Removals",
            ">So far",
            ">On the shelf",
            ">Chance of running short",
        ];
        let lines = forecast.stock.iter().flat_map(|stock| &stock.lines);
        let stock = Grid::new(
            &["Part", ">On hand", ">In repair", ">On order", "Last moved"].map(|it| ("", it)),
            lines.map(stock_row),
        );
        Outlook {
            demand: months::demand(&forecast),
            shelf: months::shelf(&forecast),
            months: Grid::new(
                &labels.map(|it| ("", it)),
                forecast.months.iter().map(month_row),
            )
            .sorted(visit),
            stock: stock.when_empty("Stock has not been counted."),
            forecast,
        }
    });
    if let Some(outlook) = outlook.as_ref().filter(|_| visit.wants_file()) {
        return visit.download("forecast", &outlook.months.sheet());
    }
    let page = SparesPage {
        frame: visit.frame(),
        header,
        form,
        outlook,
    };
    html_with(form, &page)
}

impl Outlook {
    fn demand_in_words(&self) -> String {
        let it = &self.forecast;
        format!(
            "Expect {} removals ({}) by {}.",
            grouped(it.total.mean, 1),
            it.total.range(),
            day(it.until)
        )
    }

    fn stock_in_words(&self) -> Option<String> {
        let stock = self.forecast.stock.as_ref()?;
        let level = format!("{}%", (stock.service_level * 1e3).round() / 10.0);
        Some(match stock.at_risk_from {
            Some(date) => format!(
                "Stock is at risk from {}. Another {} would cover the 12 months with {level} certainty.",
                day(date),
                stock.shortfall
            ),
            None => format!("Stock covers the 12 months with {level} certainty."),
        })
    }
}

fn month_row(it: &Month) -> Vec<Item> {
    let spread =
        |spread: crate::domain::plan::Spread| Item::number(spread.mean, 1).note(spread.range());
    let part = (it.days < 28.0).then(|| format!("{:.0} days of it", it.days));
    // A simulation that never, or always, ran short does not make that certain.
    let chance = |chance: f64| Item::shown(percent(chance.clamp(0.001, 0.999)), chance);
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
    vec![
        Item::text(line.part.as_deref().unwrap_or("Any")),
        Item::count(line.on_hand)
            .tone(is_overdrawn.then_some(Tone::Bad))
            .note(is_overdrawn.then(|| "recount".to_owned())),
        Item::count(line.in_repair),
        Item::count(line.on_order).note(line.due_on.map(|date| format!("due {}", day(date)))),
        Item::date(line.date),
    ]
}
