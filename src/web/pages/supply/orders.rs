//! Every purchase order, and the form that begins one.

use askama::Template;

use super::order::{status, url_of};
use crate::actions::orders;
use crate::domain::purchase_order::PurchaseOrder;
use crate::domain::words::counted;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::widgets::{Grid, Item};
use crate::wording::{left, right};

#[derive(Template)]
#[template(path = "supply/orders.html")]
struct OrdersPage<'a> {
    shell: PageShell,
    form: &'a Form,
    filters: Form,
    components: Vec<(String, String)>,
    orders: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn place(request: RequestContext) -> Reply {
    let mut form = request.form().with("movement", "order");
    let place = async |row| orders::place(request.pool(), &request.actor(), row).await;
    match form.submit(place).await? {
        Some(number) => see(url_of(&number) + "&done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (db, today) = (&mut *request.db().await?, request.today);
    let (mut orders, rates) = (
        orders::list(db, None, today).await?,
        store::money::rates(db, today).await?,
    );
    let wanted = request.query.text("q").trim().to_lowercase();
    let is_wanted = |it: &PurchaseOrder| {
        let components = it.lines.iter().map(|it| &it.0.details.name);
        let mut names = components.chain([&it.number]).chain(&it.supplier);
        names.any(|it| it.to_lowercase().contains(&wanted))
    };
    orders.retain(|it| is_wanted(it) && (request.query.get("open").is_none() || it.open() > 0));
    orders.sort_by_key(|it| it.status(today));
    let row = |it: &PurchaseOrder| {
        let amounts = it.amounts();
        let total = rates.total(amounts.iter().flatten());
        let is_partial = amounts.contains(&None) || !total.missing.is_empty();
        let what = match &it.lines[..] {
            [(component, line)] => {
                format!("{} of {}", line.ordered.quantity, component.details.name)
            }
            lines => counted(lines.len(), "line"),
        };
        vec![
            Item::text(&it.number).link(url_of(&it.number)).note(what),
            status(it, today),
            Item::maybe(it.supplier.as_ref()),
            Item::date(it.placed_on),
            Item::date(it.due_on()),
            Item::count(it.open()),
            Item::money(total.amount, &total.currency)
                .note(is_partial.then(|| "a price or a rate is missing".to_owned())),
        ]
    };
    let headings = [
        left("Order").key("number"),
        left("Status").key("status"),
        left("Supplier").key("supplier"),
        left("Placed").key("placed"),
        left("Due").key("due"),
        right("Still to come").key("open"),
        right("Value").key("value"),
    ];
    let grid = Grid::new(&headings, orders.iter().map(row)).sorted(request);
    if request.wants_file() {
        return request.download("orders", &grid.sheet());
    }
    let page = OrdersPage {
        shell: request.shell(),
        form,
        filters: request.filters(),
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        orders: grid.when_empty("No order with a number matches. The Purchases page says what to order, and shows any order that has no number."),
    };
    html_with(form, &page)
}
