//! One purchase order: to print for its supplier, to receive, and to change.

use askama::Template;

use super::stations;
use crate::actions::{Error, Result, orders, stock};
use crate::domain::Date;
use crate::domain::fields::Fields;
use crate::domain::fleet::Component;
use crate::domain::ledger::OrderLine;
use crate::domain::money::{Money, Total};
use crate::domain::purchase_order::{OrderStatus, PurchaseOrder};
use crate::files::{Sheet, cells};
use crate::store;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::widgets::{Exports, Grid, Item, Tone};
use crate::wording::{InWords, capitalised, day, left, money, right};

#[derive(Template)]
#[template(path = "supply/order.html")]
struct OrderPage<'a> {
    shell: PageShell,
    /// That of the posted row or card. The others are shown with `blank`.
    posted: &'a Form,
    blank: Form,
    order: &'a PurchaseOrder,
    status: Item,
    lines: Grid,
    /// In each currency of its lines.
    sums: String,
    total: Total,
    exports: Exports,
    components: Vec<(String, String)>,
    stations: Vec<(String, String)>,
}

impl OrderPage<'_> {
    fn form(&self, name: &str) -> &Form {
        if self.posted.holds("form", name) {
            self.posted
        } else {
            &self.blank
        }
    }

    fn line_form(&self, line: &OrderLine) -> Form {
        let form = self.form(&line.id.to_string()).clone();
        match form.values.get("form") {
            Some(_) => form,
            None => form
                .with("quantity", line.open)
                .with("date", self.blank.today),
        }
    }
}

pub fn url_of(number: &str) -> String {
    url("/orders/one", [("number", number.to_owned())])
}

pub fn status(order: &PurchaseOrder, today: Date) -> Item {
    let status = order.status(today);
    Item::text(capitalised(status)).tone(match status {
        OrderStatus::Late => Tone::Bad,
        OrderStatus::Open | OrderStatus::PartReceived => Tone::Good,
        _ => Tone::Quiet,
    })
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn change(request: RequestContext) -> Reply {
    let number = load(&request).await?.number;
    let mut form = request.form().with("reference", &number);
    let outcome = apply(&request, &form, &number).await;
    match form.unless_refused(outcome)? {
        Some(()) => see(url_of(&number) + "&done=saved"),
        None => page(&request, &form).await,
    }
}

async fn apply(request: &RequestContext, form: &Form, number: &str) -> Result<()> {
    let (pool, actor, acceptance) = (request.pool(), &request.actor(), &form.acceptance());
    match form.values.text("form") {
        "add" => orders::place(pool, actor, form.clone().with("movement", "order").entry()?)
            .await
            .map(drop),
        "cancel" => orders::amend(pool, actor, number, None, acceptance).await,
        "reschedule" => {
            let due_on = form.read(|fields| fields.required("due_on", Fields::date))?;
            orders::amend(pool, actor, number, Some(due_on), acceptance).await
        }
        _ => stock::book(pool, actor, &form.entry()?, acceptance)
            .await
            .map(drop),
    }
}

async fn load(request: &RequestContext) -> Result<PurchaseOrder> {
    let number = request.query.get("number").ok_or(Error::NotFound)?;
    let mut found = orders::list(&mut *request.db().await?, Some(number), request.today).await?;
    found.pop().ok_or(Error::NotFound)
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let order = load(request).await?;
    if request.wants_file() {
        return request.download_about(&[&order.number], "order", &sheet(&order));
    }
    let (db, amounts) = (&mut *request.db().await?, order.amounts());
    let headings = [
        left("Component"),
        right("Ordered"),
        right("Received"),
        right("Still to come"),
        left("Due"),
        right("Unit price"),
        right("Amount"),
    ];
    let sums = Money::sums(amounts.iter().flatten());
    let page = OrderPage {
        shell: request.shell(),
        posted: form,
        blank: Form::new(Default::default(), form.tokens.clone(), request.today),
        status: status(&order, request.today),
        lines: Grid::new(&headings, order.lines.iter().zip(&amounts).map(row)),
        sums: Vec::from_iter(sums.iter().map(Money::in_words)).join(" and "),
        total: store::money::rates(db, request.today).await?.total(&sums),
        exports: Exports::at(&url_of(&order.number)),
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        stations: stations::choices(db).await?,
        order: &order,
    };
    html_with(form, &page)
}

fn row(((component, line), amount): (&(Component, OrderLine), &Option<Money>)) -> Vec<Item> {
    let (it, ledger) = (
        &line.ordered,
        format!("/components/{}/ledger", component.id),
    );
    vec![
        Item::text(&component.details.name)
            .link(ledger)
            .note(it.part.clone()),
        Item::count(it.quantity)
            .note((line.cancelled > 0).then(|| format!("{} cancelled", line.cancelled))),
        Item::count(line.received),
        Item::count(line.open),
        Item::date(it.due_on),
        Item::money(it.unit_cost, &it.currency),
        Item::money(amount.as_ref().map(|it| it.amount), &it.currency),
    ]
}

#[rustfmt::skip]
fn sheet(order: &PurchaseOrder) -> Sheet {
    let columns = ["order", "supplier", "placed_on", "component", "part", "quantity", "received", "cancelled", "open", "due_on", "unit_cost", "currency"];
    Sheet::new(&columns, order.lines.iter().map(|(component, line)| {
        let it = &line.ordered;
        cells![
            &order.number, &order.supplier, it.date, &component.details.name, &it.part, it.quantity,
            line.received, line.cancelled, line.open, it.due_on, it.unit_cost, &it.currency,
        ]
    }))
}
