//! One component type's demand by month, against its stock.

use askama::Template;

use super::what_if::WhatIf;
use crate::domain::decision::PlannerDecision;
use crate::domain::quantity::{Clock, with_commas};
use crate::domain::stock::StockCount;
use crate::planning::plan::Month;
use crate::planning::purchases::StockLine;
use crate::planning::shortages::open_steps;
use crate::planning::supply::StockOutlook;
use crate::web::charts::{Chart, months};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with_both, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::pages::supply::stations;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{InWords, advice, day, estimated_percent, left, month, right, supply};
use crate::{actions, store};

#[derive(Template)]
#[template(path = "planning/stock.html")]
struct ComponentSparesPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    what_if: WhatIf,
    decisions: Vec<PlannerDecision>,
    stations: Vec<(String, String)>,
    /// What the plan itself expects, beside a what-if.
    planned: Option<String>,
    outlook: Option<SparesSections>,
}

struct SparesSections {
    line: StockLine,
    demand: Chart,
    shelf: Option<Chart>,
    months: Grid,
    stock: Grid,
    stations: Grid,
}

pub async fn spares(request: RequestContext) -> Reply {
    let mut form = request.form().with("date", request.today);
    // A count under another part number would open a second line, and add to this one.
    let stock =
        store::plans::stock::<StockOutlook>(&mut *request.db().await?, &[request.id()?]).await?;
    if let Some([line]) = stock.first().map(|(_, stock)| &stock.lines[..]) {
        form.values
            .set("part", line.part.as_deref().unwrap_or_default());
        form.values.set("in_repair", line.in_repair);
    }
    page(&request, &form).await
}

pub async fn count_stock(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let (actor, acceptance) = (request.actor(), form.acceptance());
    let count =
        async |entry| actions::counts::enter(request.pool(), &actor, entry, &acceptance).await;
    match form.submit(count).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (header, plan) = Header::load(request, &mut *request.db().await?).await?;
    let (what_if, tried) = WhatIf::ask(request, &[header.component.id]).await?;
    let tried = tried.and_then(|mut it| it.pop());
    let rates = store::money::rates(&mut *request.db().await?, request.today).await?;
    let stored = plan.map(|plan| StockLine {
        rates: rates.into(),
        component: header.component.clone(),
        forecast: plan.forecast.into(),
        is_outdated: false,
    });
    let planned = tried.as_ref().and(stored.as_ref()).map(supply::as_planned);
    let outlook = tried.or(stored).map(|line| {
        let forecast = &*line.forecast;
        let labels = [
            left("Month"),
            right("Removals"),
            right("So far"),
            right("On the shelf"),
            right("Short by then"),
        ];
        SparesSections {
            demand: months::demand(forecast),
            shelf: months::shelf(forecast),
            months: Grid::new(&labels, forecast.months.iter().map(month_row)).sorted(request),
            stock: balances(forecast.stock.as_ref().map_or(&[], |it| &it.lines)),
            stations: stations::grid(&line),
            line,
        }
    });
    if let Some(outlook) = outlook.as_ref().filter(|_| request.wants_file()) {
        let about = [header.component.details.name.as_str(), what_if.mark()];
        return request.download_about(&about, "forecast", &what_if.marked(outlook.months.sheet()));
    }
    let page = ComponentSparesPage {
        shell: request.shell(),
        header,
        form,
        what_if,
        decisions: store::decisions::in_force(&mut *request.db().await?, request.today).await?,
        stations: stations::choices(&mut *request.db().await?).await?,
        planned,
        outlook,
    };
    html_with_both(form, &page.what_if.filters, &page)
}

fn board_url(line: &StockLine) -> String {
    match line.is_short() {
        true => url("/shortages", [("q", line.name().to_owned())]),
        false => url("/purchases", [("component", line.name().to_owned())]),
    }
}

pub fn balances(lines: &[StockCount]) -> Grid {
    let labels = [
        left("Part"),
        right("On hand"),
        right("In repair"),
        right("On order"),
        left("Last moved"),
    ];
    Grid::new(&labels, lines.iter().map(stock_row)).when_empty("Stock has not been counted.")
}

fn month_row(it: &Month) -> Vec<Item> {
    let part = (it.days < 28.0).then(|| format!("{} of this month", Clock::Days.show(it.days)));
    let chance = |chance: f64| Item::shown(estimated_percent(chance), chance);
    vec![
        Item::shown(month(it.month), it.month).note(part),
        Item::spread(it.removals),
        Item::spread(it.cumulative),
        it.stock.map_or_else(Item::none, Item::spread),
        it.chance_short.map_or_else(Item::none, chance),
    ]
}

fn stock_row(line: &StockCount) -> Vec<Item> {
    // The date is that of the last of its orders.
    let due = if line.on_order > 1 { "all by" } else { "due" };
    vec![
        Item::text(line.part.as_deref().unwrap_or("Any")),
        Item::count(line.on_hand).flag(line.on_hand < 0, Tone::Bad, "recount"),
        Item::count(line.in_repair),
        Item::count(line.on_order).note(line.due_on.map(|date| format!("{due} {}", day(date)))),
        Item::date(line.date),
    ]
}
