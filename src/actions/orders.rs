//! Purchase orders, each with a number and any number of lines, and the loans that are open.

use super::change::Change;
use super::{Acceptance, Error, Result, stock};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::Component;
use crate::domain::ledger::{Ledger, Loan};
use crate::domain::movement::{Movement, MovementKind, MovementRow};
use crate::domain::purchase_order::PurchaseOrder;
use crate::domain::whereabouts::{UnitRecords, Whereabouts};
use crate::domain::{ComponentId, Date};
use crate::store::{self, Connection, Pool};

/// Books a line of an order, and returns the order's number. With no number it begins a new order.
/// It takes the order's supplier and the part number's price, unless it states its own.
pub async fn place(pool: &Pool, actor: &Actor, mut row: MovementRow) -> Result<String> {
    let mut change = Change::begin(pool, actor, None).await?;
    let number = place_within(&mut change, &mut row).await?;
    change.commit(&stock::summary(&row)).await?;
    Ok(number)
}

pub(super) async fn place_within(change: &mut Change, row: &mut MovementRow) -> Result<String> {
    let (component, today) = (change.alter_named(&row.component).await?, change.today);
    let (db, line) = (change.db(), &mut row.movement);
    store::server::lock(db, "order numbers").await?;
    let number = match line.reference.clone() {
        Some(number) => number,
        None => store::stock::next_order_number(db).await?,
    };
    let known = list(db, Some(&number), today)
        .await?
        .pop()
        .and_then(|it| it.supplier);
    let differs = |it: &&String| {
        line.supplier
            .as_ref()
            .is_some_and(|own| own.to_lowercase() != it.to_lowercase())
    };
    if let Some(supplier) = known.as_ref().filter(differs) {
        return Err(Problem::conflict(
            "reference",
            format!("{number} is an order from {supplier}"),
        )
        .into());
    }
    let parts = store::parts::of_component(db, component.id).await?;
    let part = line.part.as_deref().and_then(|it| parts.get(it));
    line.supplier = known
        .or(line.supplier.take())
        .or(part.and_then(|it| it.supplier.clone()));
    if let Some(price) = component
        .details
        .price_of(part)
        .filter(|_| line.unit_cost.is_none())
    {
        (line.unit_cost, line.currency) = (Some(price.amount), price.currency);
    }
    line.reference = Some(number.clone());
    stock::book_within(change, row, &Acceptance::All).await?;
    Ok(number)
}

/// Gives all that is still to come of an order a new date, or with none, cancels it.
pub async fn amend(
    pool: &Pool,
    actor: &Actor,
    number: &str,
    due_on: Option<Date>,
    acceptance: &Acceptance,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let components = store::stock::with_orders(change.db(), Some(number)).await?;
    change.alter(&components).await?;
    let order = list(change.db(), Some(number), actor.today)
        .await?
        .pop()
        .ok_or(Error::NotFound)?;
    let kind = due_on.map_or(MovementKind::Cancel, |_| MovementKind::Reschedule);
    if order.open() == 0 {
        return Err(Problem::of_form("nothing is still to come on this order").into());
    } else if due_on.is_some_and(|it| it < actor.today) {
        return Err(Problem::invalid("due_on", "is in the past").into());
    }
    for &component in &components {
        let own = order
            .lines
            .iter()
            .filter(|it| it.0.id == component && it.1.open > 0);
        if let Some((component, _)) = own.clone().next() {
            let movement = Movement {
                due_on,
                reference: Some(order.number.clone()),
                ..Movement::of(actor.today, kind, None, own.map(|it| it.1.open).sum())
            };
            stock::book_within(
                &mut change,
                &MovementRow::new(&component.details.name, movement),
                acceptance,
            )
            .await?;
        }
    }
    let effect = format!(
        "the {} still to come on order {} will be cancelled",
        order.open(),
        order.number
    );
    acceptance.check_effects(due_on.is_none().then_some(effect))?;
    let verb = due_on.map_or("Cancelled the rest of", |_| "Set a new date for");
    change
        .commit(&format!("{verb} order {}", order.number))
        .await
}

/// Every order that has a number, or the one with this number.
pub async fn list(
    db: &mut Connection,
    number: Option<&str>,
    today: Date,
) -> Result<Vec<PurchaseOrder>> {
    let mut lines = Vec::new();
    for id in store::stock::with_orders(db, number).await? {
        let (component, ledger) = paperwork(db, id, today).await?;
        lines.extend(
            ledger
                .order_lines()
                .into_iter()
                .map(|it| (component.clone(), it)),
        );
    }
    // A supplier cannot know what an amount with no currency is in.
    let home = store::money::rates(db, today).await?.home;
    for (_, line) in lines
        .iter_mut()
        .filter(|it| it.1.ordered.currency.is_none())
    {
        line.ordered.currency.clone_from(&home);
    }
    let mut orders = PurchaseOrder::gather(lines);
    orders
        .retain(|it| number.is_none_or(|number| it.number.to_uppercase() == number.to_uppercase()));
    Ok(orders)
}

/// The first that is due back comes first.
pub async fn loans(db: &mut Connection, today: Date) -> Result<Vec<(Component, Loan)>> {
    let mut loans = Vec::new();
    for id in store::stock::with_loans(db).await? {
        let (component, ledger) = paperwork(db, id, today).await?;
        loans.extend(
            ledger
                .loans()
                .iter()
                .map(|it| (component.clone(), it.clone())),
        );
    }
    loans.sort_by_key(|it| it.1.due_on.unwrap_or(Date::MAX));
    Ok(loans)
}

/// The ledger without the log, which has no bearing on its orders and loans.
async fn paperwork(
    db: &mut Connection,
    id: ComponentId,
    today: Date,
) -> Result<(Component, Ledger)> {
    let mut books = store::stock::books(db, id, today).await?;
    // With no log to place a unit, a movement that names one must not be judged by it.
    books
        .movements
        .iter_mut()
        .filter(|it| it.facts.kind == MovementKind::Receive)
        .for_each(|it| it.facts.serial = None);
    let followed = Whereabouts::follow(&UnitRecords {
        tours: Vec::new(),
        repairs: &[],
        books: &books,
        dates: &Default::default(),
        parts: &store::parts::of_component(db, id).await?,
        stations: &Default::default(),
        is_rotable: false,
        as_of: today,
    });
    Ok((
        store::fleet::component(db, id).await?,
        Ledger::new(&followed.journal),
    ))
}
