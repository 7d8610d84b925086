//! Following advice, or putting it off.

use std::collections::BTreeMap;

use chrono::Days;

use super::change::Change;
use super::planning::stored;
use super::repairs::RepairBook;
use super::{Acceptance, Fate, Result, orders, stock};
use crate::domain::account::Actor;
use crate::domain::decision::{PUT_OFF_DAYS, PlannerDecision, Remedy};
use crate::domain::fields::Problem;
use crate::domain::movement::{Movement, MovementKind, MovementRow};
use crate::domain::repair::Repair;
use crate::domain::words::counted;
use crate::domain::{ComponentId, Date};
use crate::planning::purchases::StockLine;
use crate::planning::supply::RemedyStep;
use crate::store::{self, Connection, Pool};

/// A count that a planner has confirmed is not doubted again for this long.
const COUNT_TRUSTED_DAYS: u64 = 90;

pub async fn put_off(pool: &Pool, actor: &Actor, decision: &PlannerDecision) -> Result<Fate> {
    let mut change = Change::begin(pool, actor, Some(&decision.reason)).await?;
    let component = change.component_named(&decision.component).await?;
    if decision.remedy == Remedy::Count {
        change.alter(&[component.id]).await?;
    }
    let fate = write_decision(change.db(), component.id, decision).await?;
    let advice = format!(
        "the advice to {} {}",
        decision.remedy, component.details.name
    );
    match fate {
        Fate::AlreadyThere => {}
        _ if decision.until > actor.today => {
            change
                .commit(&format!("Postponed {advice} until {}", decision.until))
                .await?
        }
        _ => change.commit(&format!("Brought back {advice}")).await?,
    }
    Ok(fate)
}

pub(super) async fn write_decision(
    db: &mut Connection,
    component: ComponentId,
    decision: &PlannerDecision,
) -> Result<Fate> {
    store::server::lock(db, "decisions").await?;
    Ok(
        match store::decisions::save(db, component, decision).await? {
            (false, _) => Fate::Added,
            (_, true) => Fate::Updated,
            _ => Fate::AlreadyThere,
        },
    )
}

/// Takes the step that the stored plan advises, if it is still for the `quantity` that was shown.
pub async fn follow(
    pool: &Pool,
    actor: &Actor,
    name: &str,
    remedy: Remedy,
    quantity: i64,
) -> Result<()> {
    let (mut change, today) = (Change::begin(pool, actor, None).await?, actor.today);
    let id = change.component_named(name).await?.id;
    let lines = current_lines(&mut change, &[id], remedy != Remedy::Chase).await?;
    let is_shown = |it: &&RemedyStep| it.remedy() == remedy && it.quantity() == quantity;
    let step = lines
        .first()
        .and_then(|line| Some((line, line.advice()?.steps.iter().find(is_shown)?)));
    let (line, step) = step.ok_or_else(has_changed)?;
    let decision = |days, reason: &str| PlannerDecision {
        component: name.into(),
        remedy,
        date: today,
        until: today + Days::new(days),
        reason: reason.into(),
    };
    let book = async |change: &mut Change, movement| {
        stock::book_within(change, &MovementRow::new(name, movement), &Acceptance::All).await
    };
    match step {
        RemedyStep::Count(_) => {
            write_decision(
                change.db(),
                id,
                &decision(COUNT_TRUSTED_DAYS, "The count is right"),
            )
            .await?;
        }
        RemedyStep::Chase(..) => {
            write_decision(change.db(), id, &decision(PUT_OFF_DAYS, "Chased")).await?;
        }
        RemedyStep::Send(serials, vendor) => {
            send(change.db(), line, serials, vendor, today).await?
        }
        RemedyStep::Transfer(transfers) => {
            for it in transfers {
                let movement =
                    Movement::of(today, MovementKind::Transfer, it.part.clone(), it.quantity);
                book(
                    &mut change,
                    Movement {
                        station: Some(it.from.clone()),
                        to_station: Some(it.to.clone()),
                        ..movement
                    },
                )
                .await?;
            }
        }
        RemedyStep::Borrow(gap) => {
            let due_on = Some(today + (gap.until - line.forecast.as_of));
            book(
                &mut change,
                Movement {
                    due_on,
                    ..of_current_part(line, MovementKind::Borrow, quantity, today)
                },
            )
            .await?;
        }
        RemedyStep::Buy(_) => {
            drop(orders::place_within(&mut change, &mut order(line, quantity, today)).await?)
        }
    }
    change
        .commit(&format!(
            "Followed the advice to {remedy} {quantity} of {}",
            line.name()
        ))
        .await
}

/// One order for each supplier.
pub async fn order_basket(
    pool: &Pool,
    actor: &Actor,
    basket: &BTreeMap<ComponentId, i64>,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let lines = current_lines(&mut change, &Vec::from_iter(basket.keys().copied()), true).await?;
    if lines.is_empty() || lines.len() < basket.len() {
        return Err(has_changed().into());
    }
    let mut numbers = BTreeMap::new();
    for line in &lines {
        let mut row = order(line, basket[&line.component.id], actor.today);
        let supplier = line
            .part_to_buy()
            .and_then(|it| it.supplier.as_ref())
            .map(|it| it.to_lowercase());
        row.movement.reference = numbers.get(&supplier).cloned();
        numbers.insert(supplier, orders::place_within(&mut change, &mut row).await?);
    }
    change
        .commit(&format!(
            "Ordered a basket of {}",
            counted(lines.len(), "component type")
        ))
        .await
}

/// Those of `components` whose plans have seen all their records. If they are to be altered, nobody else can until this ends.
async fn current_lines(
    change: &mut Change,
    components: &[ComponentId],
    will_alter: bool,
) -> Result<Vec<StockLine>> {
    if will_alter {
        change.alter(components).await?;
    }
    let (today, db) = (change.today, change.db());
    // Altering has put each plan one change behind.
    let current = store::plans::behind_by(db, components, will_alter.into()).await?;
    let mut lines = stored::stock_lines(db, today).await?;
    lines.retain(|it| current.contains(&it.component.id));
    Ok(lines)
}

fn has_changed() -> Problem {
    Problem::of_form(
        "the records have changed since this advice was given. Look at it again in a few seconds",
    )
}

fn of_current_part(line: &StockLine, kind: MovementKind, quantity: i64, today: Date) -> Movement {
    Movement::of(
        today,
        kind,
        line.part_to_buy().map(|it| it.number.clone()),
        quantity as i32,
    )
}

fn order(line: &StockLine, quantity: i64, today: Date) -> MovementRow {
    let movement = of_current_part(line, MovementKind::Order, quantity, today);
    MovementRow::new(
        line.name(),
        Movement {
            due_on: Some(line.arrival(today)),
            ..movement
        },
    )
}

async fn send(
    db: &mut Connection,
    line: &StockLine,
    serials: &[String],
    vendor: &Option<String>,
    today: Date,
) -> Result<()> {
    let mut book = RepairBook::open(db, line.component.id).await?;
    let promised_on = line
        .component
        .details
        .repair_days
        .map(|days| today + Days::new(days as u64));
    for serial in serials {
        book.admit(
            None,
            Repair {
                serial: serial.clone(),
                sent_on: today,
                vendor: vendor.clone(),
                promised_on,
                ..Repair::default()
            },
        )?;
    }
    book.save(db).await
}
