//! What the reliability report reads of the records.

use std::collections::HashMap;

use chrono::Months;
use sqlx::{FromRow, Row};

use super::columns::from_row;
use super::rows::{CopyRows, RowWriter, send};
use super::{Connection, Result, query};
use crate::domain::horizon::last_day_of;
use crate::domain::reliability::{
    ComponentHistory, DelayTotal, Delays, PastMonth, RepeatRemovals, Tally, TopCause,
};
use crate::domain::{AircraftId, ComponentId, Date};

from_row!(Tally, |row| { exposure, maker_exposure, scheduled, unscheduled, confirmed, no_fault_found });
from_row!(PastMonth, |row| { month, type_id, clock, is_per_aircraft, serials, tally = FromRow::from_row(row)? });
from_row!(RepeatRemovals, |row| {
    serial, first_on, last_on, next_on, removals, expected, chance, aircraft, in_a_year, alike, no_fault_found,
});
from_row!(TopCause, |row| { component_id, component, category_id, category, removals });
from_row!(DelayTotal, |row| {
    type_id, component_id, component, category_id, category,
    month = Delays { count: row.try_get("in_month")?, minutes: row.try_get("minutes_in_month")? },
    year = Delays { count: row.try_get("delays")?, minutes: row.try_get("minutes")? },
});

pub(super) async fn replace_histories(
    db: &mut Connection,
    histories: &[&HistoryRows],
) -> Result<()> {
    let sql = "with months as (delete from past_months where component_id = any($1)),
             repeats as (delete from repeat_removals where component_id = any($1))
         insert into carriers select component, aircraft::integer[], since::date[] from unnest($1, $2, $3) as new (component, aircraft, since)
         on conflict (component_id) do update set (aircraft, since) = (excluded.aircraft, excluded.since)
         where (carriers.aircraft, carriers.since) <> (excluded.aircraft, excluded.since)";
    let each = histories
        .iter()
        .map(|it| (it.component, &it.carriers[0], &it.carriers[1]));
    let columns: (Vec<_>, Vec<_>, Vec<_>) = each.collect();
    query::run(db, sql, columns).await?;
    send(
        db,
        "past_months",
        histories.iter().map(|it| &it.months).collect(),
    )
    .await?;
    send(
        db,
        "repeat_removals",
        histories.iter().map(|it| &it.repeats).collect(),
    )
    .await
}

/// A component type's history as it is stored.
pub(super) struct HistoryRows {
    component: ComponentId,
    /// The aircraft and their first days, each as the text of an array.
    carriers: [String; 2],
    months: CopyRows,
    repeats: CopyRows,
}

impl HistoryRows {
    pub fn new(component: ComponentId, history: &ComponentHistory) -> Self {
        let (aircraft, since): (Vec<_>, Vec<_>) = history
            .carriers
            .iter()
            .map(|(id, day)| (id.to_string(), day.to_string()))
            .unzip();
        Self {
            component,
            carriers: [aircraft, since].map(|it| format!("{{{}}}", it.join(","))),
            months: CopyRows::of(&history.months, |row, it| {
                row.set("component_id", &component);
                row.set("type_id", &it.type_id);
                row.set("month", &it.month);
                row.set("clock", &it.clock);
                row.set("exposure", &it.tally.exposure);
                row.set("maker_exposure", &it.tally.maker_exposure);
                row.set("scheduled", &it.tally.scheduled);
                row.set("unscheduled", &it.tally.unscheduled);
                row.set("confirmed", &it.tally.confirmed);
                row.set("no_fault_found", &it.tally.no_fault_found);
                row.set("is_per_aircraft", &it.is_per_aircraft);
                row.set("serials", &it.serials);
            }),
            repeats: CopyRows::of(&history.repeats, |row, it| {
                row.set("component_id", &component);
                row.set("serial", &it.serial);
                row.set("first_on", &it.first_on);
                row.set("last_on", &it.last_on);
                row.set("next_on", &it.next_on);
                row.set("removals", &it.removals);
                row.set("expected", &it.expected);
                row.set("chance", &it.chance);
                row.set("aircraft", &it.aircraft);
                row.set("in_a_year", &it.in_a_year);
                row.set("alike", &it.alike);
                row.set("no_fault_found", &it.no_fault_found);
            }),
        }
    }
}

/// As much of each as lies between these months.
pub async fn histories(
    db: &mut Connection,
    first: Date,
    last: Date,
) -> Result<HashMap<ComponentId, ComponentHistory>> {
    let mut histories = HashMap::<_, ComponentHistory>::new();
    let carriers: Vec<(_, Vec<AircraftId>, Vec<Date>)> =
        query::all(db, "select * from carriers", ()).await?;
    for (id, aircraft, since) in carriers {
        histories.entry(id).or_default().carriers = aircraft.into_iter().zip(since).collect();
    }
    // An earlier release's rows have no type of aircraft.
    let sql = "select * from past_months where month between $1 and $2 and type_id <> 0";
    for (id, months) in query::by_component(db, sql, (first, last))
        .await?
        .into_each()
    {
        histories.entry(id).or_default().months = months;
    }
    let sql = "select * from repeat_removals where last_on between $1 and $2 order by serial collate \"C\", last_on";
    let year = (last - Months::new(11), last_day_of(last));
    for (id, repeats) in query::by_component(db, sql, year).await?.into_each() {
        histories.entry(id).or_default().repeats = repeats;
    }
    Ok(histories)
}

/// Those whose plans are from a release that stored none.
pub async fn without_history(db: &mut Connection) -> Result<Vec<ComponentId>> {
    let sql = "select component_id from plans except select component_id from carriers";
    query::values(db, sql, ()).await
}

/// The month's ten commonest. A category is a person's, or else a confident suggestion.
pub async fn top_causes(db: &mut Connection, month: Date) -> Result<Vec<TopCause>> {
    let sql = "select r.component_id, c.name as component, k.id as category_id, k.name as category,
             count(*) as removals
         from removals r join components c on c.id = r.component_id
         left join suggestions s on s.removal_id = r.id and s.is_confident
         left join categories k on k.id = coalesce(r.category_id, s.category_id)
         where not r.voided and r.kind = 'unscheduled' and r.date between $1 and $2
         group by 1, 2, 3, 4 order by removals desc, 2, 4 limit 10";
    query::all(db, sql, (month, last_day_of(month))).await
}

/// Of removals of any type, in the 12 months that end with this one.
pub async fn delays(db: &mut Connection, month: Date) -> Result<Vec<DelayTotal>> {
    let sql = "select a.type_id, r.component_id, c.name as component, k.id as category_id, k.name as category,
             count(*) as delays, sum(delay_minutes) as minutes, count(*) filter (where r.date >= $2) as in_month,
             coalesce(sum(delay_minutes) filter (where r.date >= $2), 0) as minutes_in_month
         from removals r join components c on c.id = r.component_id join aircraft a on a.id = r.aircraft_id
         left join suggestions s on s.removal_id = r.id and s.is_confident
         left join categories k on k.id = coalesce(r.category_id, s.category_id)
         where not r.voided and delay_minutes > 0 and r.date between $1 and $3
         group by 1, 2, 3, 4, 5 order by 3, 5, 1";
    query::all(
        db,
        sql,
        (month - Months::new(11), month, last_day_of(month)),
    )
    .await
}

/// The first and the last.
pub async fn months_on_record(db: &mut Connection) -> Result<Option<(Date, Date)>> {
    let sql = "select min(month), max(month) from past_months having min(month) is not null";
    query::optional(db, sql, ()).await
}
