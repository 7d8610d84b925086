//! The records of some units of many component types: enough to tell where those units are.

use std::collections::BTreeMap;

use sqlx::{AssertSqlSafe, FromRow};

use super::repairs::StoredRepair;
use super::{Connection, Result, query};
use crate::domain::event::{Recorded, Removal};
use crate::domain::fitment::Fitment;
use crate::domain::ledger::Books;
use crate::domain::movement::Movement;
use crate::domain::repair::Repair;
use crate::domain::stock::{Booked, StockCount};
use crate::domain::unit_dates::{DatesBySerial, UnitDates};
use crate::domain::{ComponentId, Date, RepairId};

/// Which units to load. Each takes in more than it needs, since only following them can tell.
#[derive(Debug, Clone, Copy)]
pub enum UnitChoice {
    /// Those that may be serviceable, with at most 20 of each type from each source.
    MayBeFitted,
    /// Those whose repair order has no return.
    MayBeAway,
    /// Those that have a repair order.
    Repaired,
    /// Those that have ever been sent for repair, or may be waiting for it.
    Repairable,
}

#[derive(Default)]
pub struct SomeUnits {
    pub fitments: Vec<Fitment>,
    pub removals: Vec<Recorded<Removal>>,
    pub repairs: Vec<(RepairId, Repair)>,
    pub books: Books,
    pub dates: DatesBySerial,
}

#[derive(FromRow)]
struct OfType<T> {
    component_id: ComponentId,
    #[sqlx(flatten)]
    it: T,
}

/// Of a fitment `f`, which is its unit's last by the day `$2`.
const IS_LAST: &str = "f.serial is not null and f.off_date <= $2 and not exists (
    select from fitments later where (later.component_id, later.serial) = (f.component_id, f.serial)
        and later.id <> f.id and coalesce(later.on_date, later.off_date) between f.off_date and $2)";

/// Of the unit that a row `t` names.
const IS_OFF: &str = "not exists (select from fitments f
    where (f.component_id, f.serial) = (t.component_id, t.serial) and f.off_date is null and not f.is_lost)";

const IN_THE_BOOKS: &str = "select component_id, serial from stock_movements
    where component_id = any($1) and serial is not null and date <= $2
    union select component_id, lot ->> 'serial' from stock_counts, jsonb_array_elements(lots) as lot
    where component_id = any($1) and lot ->> 'serial' is not null and date <= $2";

impl UnitChoice {
    fn sql(self) -> String {
        match self {
            Self::MayBeFitted => format!(
                "select shelf.* from unnest($1::integer[]) as wanted(id), lateral (
                     (select f.component_id, f.serial from removals r join fitments f on f.removal_id = r.id
                      where r.component_id = wanted.id and r.outcome is distinct from 'scrapped' and {IS_LAST}
                          and (r.outcome is not null or r.finding = 'no fault found' or r.kind = 'other')
                      order by f.off_date desc limit 20)
                     union all (select component_id, serial from repairs t
                      where component_id = wanted.id and not voided and returned_on <= $2 and {IS_OFF}
                      order by returned_on desc limit 20)
                     union all (select component_id, serial from unit_dates t
                      where component_id = wanted.id and {IS_OFF} order by id desc limit 20)) as shelf
                 union {IN_THE_BOOKS}"
            ),
            Self::MayBeAway => "select distinct component_id, serial from repairs
                 where component_id = any($1) and not voided and coalesce(returned_on > $2, true)"
                .into(),
            Self::Repaired => "select distinct component_id, serial from repairs
                 where component_id = any($1) and not voided and sent_on <= $2"
                .into(),
            Self::Repairable => format!(
                "select component_id, serial from repairs where component_id = any($1) and not voided
                 union select f.component_id, f.serial from removals r join fitments f on f.removal_id = r.id
                     join components c on c.id = r.component_id
                 where c.id = any($1) and (r.outcome is null or r.finding_date > $2) and {IS_LAST}
                     and ((c.repair_days is not null and r.finding is distinct from 'pending')
                         or exists (select from repairs where component_id = c.id and not voided))
                 union {IN_THE_BOOKS}"
            ),
        }
    }
}

pub async fn choose(
    db: &mut Connection,
    components: &[ComponentId],
    choice: UnitChoice,
    as_of: Date,
) -> Result<Vec<(ComponentId, String)>> {
    query::all(db, AssertSqlSafe(choice.sql()), (components, as_of)).await
}

/// Of a unit that has just been fitted.
#[derive(sqlx::FromRow)]
pub struct KnownOfUnit {
    /// Another fitment, its own dates, a repair order, a movement or a count names it.
    pub has_a_past: bool,
    /// Units of its type do.
    pub holds_others: bool,
}

pub async fn what_is_known(
    db: &mut Connection,
    component: ComponentId,
    serial: &str,
) -> Result<KnownOfUnit> {
    let sql = "select exists (select from fitments where component_id = $1 and serial = $2 offset 1)
             or exists (select from unit_dates where component_id = $1 and serial = $2)
             or exists (select from repairs where component_id = $1 and serial = $2)
             or exists (select from stock_movements where component_id = $1 and serial = $2)
             or exists (select from stock_counts where component_id = $1
                 and lots @> jsonb_build_array(jsonb_build_object('serial', $2::text))) as has_a_past,
         exists (select from placements where parent_component_id = $1 and not voided) as holds_others";
    query::one(db, sql, (component, serial)).await
}

/// Fitments and removals are as they stand, even if that is after `as_of`.
pub async fn load(
    db: &mut Connection,
    units: Vec<(ComponentId, String)>,
    as_of: Date,
) -> Result<BTreeMap<ComponentId, SomeUnits>> {
    let (types, serials): (Vec<_>, Vec<_>) = units.into_iter().unzip();
    let mut all = BTreeMap::<_, SomeUnits>::new();
    if serials.is_empty() {
        return Ok(all);
    }
    let chosen = || (&types, &serials, as_of);
    let of_units = |table: &str, rest: &str| {
        AssertSqlSafe(format!(
            "select t.* from unnest($1::integer[], $2::text[]) as u (component_id, serial)
             join {table} t using (component_id, serial) where {rest} order by t.id"
        ))
    };
    let sql = of_units("fitments", "coalesce(on_date, off_date, $3) <= $3");
    let fitments: Vec<Fitment> = query::all(db, sql, chosen()).await?;
    let ids = Vec::from_iter(fitments.iter().filter_map(|it| it.removal_id));
    for it in fitments {
        all.entry(it.component_id).or_default().fitments.push(it);
    }
    let sql = "select r.*, (select name from categories where id = r.category_id) as category
         from removals r where id = any($1)";
    for it in query::all::<Recorded<Removal>>(db, sql, (ids,)).await? {
        all.entry(it.component_id).or_default().removals.push(it);
    }
    let sql = of_units("repairs", "sent_on <= $3 and not voided");
    for it in query::all::<StoredRepair>(db, sql, chosen()).await? {
        all.entry(it.component_id)
            .or_default()
            .repairs
            .push(it.up_to(as_of));
    }
    let sql = of_units("stock_movements", "date <= $3");
    for own in query::all::<OfType<Booked<Movement>>>(db, sql, chosen()).await? {
        all.entry(own.component_id)
            .or_default()
            .books
            .movements
            .push(own.it);
    }
    let sql = "select * from stock_counts where component_id = any($1) and date <= $2
         and jsonb_path_exists(lots, '$[*].serial ? (@ != null)') order by id";
    for own in query::all::<OfType<Booked<StockCount>>>(db, sql, (&types, as_of)).await? {
        all.entry(own.component_id)
            .or_default()
            .books
            .counts
            .push(own.it);
    }
    #[derive(FromRow)]
    struct DatedUnit {
        serial: String,
        #[sqlx(flatten)]
        dates: UnitDates,
    }
    let sql = of_units("unit_dates", "$3::date is not null");
    for OfType { component_id, it } in query::all::<OfType<DatedUnit>>(db, sql, chosen()).await? {
        all.entry(component_id)
            .or_default()
            .dates
            .insert(it.serial, it.dates.up_to(as_of));
    }
    Ok(all)
}
