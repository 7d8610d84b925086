//! Counting stock, without counting any spare twice.

use super::change::Change;
use super::planning::{load_records, load_usage};
use super::{Acceptance, Entered, Fate, Result, stock};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::horizon::AsOf;
use crate::domain::ledger::{Ledger, LedgerEntry, admit_counts};
use crate::domain::lot::Holding;
use crate::domain::movement::{Movement, MovementKind, MovementRow};
use crate::domain::part::Parts;
use crate::domain::station::Stations;
use crate::domain::stock::{StockCount, StockRow};
use crate::domain::{ComponentId, Date};
use crate::planning::records::FleetUsage;
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Pool};

/// One line, which speaks only of its own station, bin and condition.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    mut row: StockRow,
    acceptance: &Acceptance,
) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?.id;
    change.rests_on(FormBasis::Stock(component)).await?;
    change.rests_on(FormBasis::Log(component)).await?;
    let fleet = load_usage(change.db(), AsOf::Today(actor.today)).await?;
    let records = load_records(change.db(), &fleet, component).await?;
    let (ledger, stations) = (records.ledger(&fleet), &records.stations);
    let balances = ledger.balances();
    let unlisted = row.lot.station.as_deref().filter(|_| !stations.is_empty());
    unlisted
        .and_then(|it| stations.refuse_unlisted("station", it))
        .map_or(Ok(()), Err)?;
    if row.count.part.is_none() {
        row.count.part = only_part(&balances)?;
    }
    let line = balances.iter().find(|it| it.part == row.count.part);
    let count = with_other_shelves(&row, line, stations, actor.today)?;

    let mut warnings = Vec::from_iter(about_transit(&count.placed(stations), &ledger));
    let replaced = line
        .is_none()
        .then(|| unnamed_replaced_by(&count, &balances))
        .flatten();
    if line.is_none() {
        warnings.extend(about_new_line(
            &count,
            &balances,
            &records.parts,
            replaced.is_some(),
        ));
    }
    let cancellations = cancellations(&row, &ledger, actor.today);
    if !cancellations.is_empty() {
        let open: i32 = cancellations.iter().map(|it| it.movement.quantity).sum();
        let why = format!(
            "is 0, so the open orders for {open} will be cancelled. Leave it empty to keep them"
        );
        warnings.push(Problem::invalid("on_order", why));
    }
    acceptance.check(&warnings)?;

    let counts = Vec::from_iter([count].into_iter().chain(replaced));
    let is_new = write(&mut change, &fleet, component, &counts).await?[0];
    if !cancellations.is_empty() {
        stock::write_movements(&mut change, &fleet, component, &cancellations).await?;
    }
    let summary = format!("Counted {} of {} on hand", row.count.on_hand, row.component);
    change.commit(&summary).await?;
    Ok((
        Fate::added_if(is_new || !cancellations.is_empty()),
        warnings,
    ))
}

/// Stores the counts that say something new, and says of each whether it does.
pub(super) async fn write(
    change: &mut Change,
    fleet: &FleetUsage,
    component: ComponentId,
    counts: &[StockCount],
) -> Result<Vec<bool>> {
    let records = load_records(change.db(), fleet, component).await?;
    let journal = records.whereabouts(fleet).journal;
    let counts = admit_counts(&journal, &records.stations, counts, change.today);
    let new = Vec::from_iter(counts.iter().flatten());
    store::stock::insert(change.db(), component, &new).await?;
    Ok(counts.iter().map(Option::is_some).collect())
}

/// The part number that a count with none must be of. Beside those on record, it would double them.
pub(super) fn only_part(balances: &[StockCount]) -> Result<Option<String>, Problem> {
    match balances
        .iter()
        .map(|it| it.part.clone())
        .collect::<Option<Vec<_>>>()
    {
        Some(parts) if parts.len() > 1 => {
            let why = format!(
                "is required, since this stock is counted by part number: {}",
                parts.join(", ")
            );
            Err(Problem::conflict("part", why))
        }
        parts => Ok(parts.and_then(|mut it| it.pop())),
    }
}

/// The first count by part number is of the spares that had none, so it ends their balance.
pub(super) fn unnamed_replaced_by(
    count: &StockCount,
    balances: &[StockCount],
) -> Option<StockCount> {
    let [unnamed @ StockCount { part: None, .. }] = balances else {
        return None;
    };
    (count.part.is_some() && unnamed.on_hand > 0).then(|| StockCount {
        date: count.date,
        keeps_orders: count.keeps_orders,
        keeps_repairs: count.keeps_repairs,
        lots: Holding::none_at_stations_of(&count.lots),
        ..StockCount::default()
    })
}

/// The part number on record that this one, which is not, was probably meant to be.
pub(super) fn slip<'a>(count: &StockCount, balances: &'a [StockCount]) -> Option<&'a str> {
    Parts::lookalike(
        count.part.as_deref()?,
        balances.iter().filter_map(|it| it.part.as_deref()),
    )
}

pub(super) fn about_transit(placed: &StockCount, ledger: &Ledger) -> Option<Problem> {
    let is_on_its_way = |it: &Movement| {
        let is_away = it.kind == MovementKind::Transfer
            && it.date <= placed.date
            && it.due_on > Some(placed.date);
        is_away && it.serial.is_none() && placed.covers(&it.to_station)
    };
    let coming = ledger
        .postings
        .iter()
        .filter_map(|it| match (&it.change, &it.balance) {
            (LedgerEntry::Movement(movement), Some(line))
                if line.part == placed.part && is_on_its_way(movement) =>
            {
                Some(movement.quantity)
            }
            _ => None,
        });
    let coming: i32 = coming.sum();
    let why = format!(
        "the {coming} in transit will be added to this count when they are due. If they have arrived \
         early, do not include them in this count"
    );
    (coming > 0).then(|| Problem::invalid("on_hand", why))
}

fn about_new_line(
    count: &StockCount,
    balances: &[StockCount],
    parts: &Parts,
    replaces_unnamed: bool,
) -> Option<Problem> {
    let (part, on_hand) = (
        count.part.as_ref()?,
        balances.iter().map(|it| it.on_hand).sum::<i32>(),
    );
    let why = match slip(count, balances).filter(|_| parts.get(part).is_none()) {
        Some(listed) => {
            let why = format!(
                "{part} looks like {listed}. If you save it as typed, it counts as another part \
                 number, and the two counts are added up"
            );
            return Some(Problem::conflict("part", why));
        }
        None if replaces_unnamed => format!(
            "the {on_hand} on hand have no part number, and this count replaces them. If there are \
             other part numbers, count them next"
        ),
        None if on_hand > 0 => format!(
            "{part} has not been counted before, so this count is added to the {on_hand} on hand"
        ),
        None => return None,
    };
    Some(Problem::invalid("part", why))
}

/// A stored count is of a whole station, so one of a single bin or condition takes the rest as it stands.
fn with_other_shelves(
    row: &StockRow,
    line: Option<&StockCount>,
    stations: &Stations,
    today: Date,
) -> Result<StockCount, Problem> {
    if row.lot.serial.is_some() {
        return Err(Problem::invalid(
            "serial",
            "names only one unit, but a count must cover all units. Import the whole list, or book a receipt",
        ));
    }
    let (mut rows, mut own) = (vec![row.clone()], row.lot.clone());
    own.place(stations);
    if own.bin.is_some() || own.condition.is_some() {
        if row.count.date < today {
            return Err(Problem::invalid(
                "date",
                "must be today for a count of one bin or condition",
            ));
        }
        let mut others = line.map(StockCount::holdings).unwrap_or_default();
        others.retain(|it| row.lot.station.is_none() || it.lot.station == own.station);
        let is_recounted = |it: &Holding| {
            let is_same_bin = own.bin.is_none() || it.lot.bin.is_none() || it.lot.bin == own.bin;
            is_same_bin && it.lot.condition() == own.condition()
        };
        others.retain(|it| !is_recounted(it));
        rows.extend(others.into_iter().map(|it| row.beside(it.named(stations))));
    }
    Ok(StockRow::added_up(&rows).expect("there is a row"))
}

/// A count that finds nothing on order leaves booked orders open, unless they are cancelled.
fn cancellations(row: &StockRow, ledger: &Ledger, today: Date) -> Vec<MovementRow> {
    let mut orders = ledger.orders();
    let is_denied = row.count.stated_on_order() == Some(0);
    orders.retain(|it| {
        is_denied
            && it.part == row.count.part
            && it.placed_on.is_some_and(|day| day <= row.count.date)
    });
    // One with no number would cancel whichever is due first.
    orders.sort_by_key(|it| it.reference.is_none());
    Vec::from_iter(orders.into_iter().map(|it| {
        let movement = Movement::of(today, MovementKind::Cancel, it.part, it.quantity);
        MovementRow::new(
            &row.component,
            Movement {
                reference: it.reference,
                ..movement
            },
        )
    }))
}
