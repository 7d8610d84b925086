//! Finding things by name, in any case or spelling, and by the names that they once had.

use std::collections::HashMap;

use sqlx::{AssertSqlSafe, Postgres, QueryBuilder};

use super::{Connection, Result, query};
use crate::domain::catalogue::{Listed, ListedKind};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};

impl ListedKind {
    /// Its table, the column of its name, and the column by which others refer to it.
    pub(super) fn columns(self) -> [&'static str; 3] {
        match self {
            Self::Aircraft => ["aircraft", "registration", "aircraft_id"],
            Self::AircraftType => ["aircraft_types", "name", "type_id"],
            Self::Component => ["components", "name", "component_id"],
            Self::Position => ["positions", "code", "position_id"],
            Self::Category => ["categories", "name", "category_id"],
        }
    }
}

/// The id in `rows` whose `name` this is. In a database with the C locale, `lower` knows only ASCII.
pub(super) async fn id_among(db: &mut Connection, rows: &str, name: &str) -> Result<Option<i32>> {
    let sql = format!("select id from {rows} where lower(name) = lower($1) limit 1");
    let id = query::optional_value(db, AssertSqlSafe(sql), (name,)).await?;
    if id.is_some() || name.is_ascii() {
        return Ok(id);
    }
    let sql =
        format!("select id from {rows} where lower(chr(201)) <> chr(233) and name ~* $1 limit 1");
    query::optional_value(
        db,
        AssertSqlSafe(sql),
        (format!("^{}$", in_any_case(name)),),
    )
    .await
}

/// What has this name now. Not for positions, whose codes are not unique.
pub async fn current(db: &mut Connection, kind: ListedKind, name: &str) -> Result<Option<i32>> {
    match kind {
        ListedKind::Aircraft => {
            let sql = "select id from aircraft where registration = $1";
            query::optional_value(db, sql, (name.to_uppercase(),)).await
        }
        ListedKind::Category => {
            id_among(
                db,
                "(select * from categories where parent_id is not null) c",
                name,
            )
            .await
        }
        _ => id_among(db, kind.columns()[0], name).await,
    }
}

/// As [`spelt`], or else what has or had the name in another spelling.
pub async fn find(db: &mut Connection, kind: ListedKind, name: &str) -> Result<Option<i32>> {
    if let Some(id) = spelt(db, kind, name).await? {
        return Ok(Some(id));
    }
    match by_key(db, kind).await?.get(&kind.key(name)) {
        Some(spelling) => spelt(db, kind, spelling).await,
        None => Ok(None),
    }
}

/// The id and name of each, oldest first.
pub async fn all(db: &mut Connection, kind: ListedKind) -> Result<Vec<(i32, String)>> {
    let [table, name, _] = kind.columns();
    let sql = format!("select id, {name} from {table} order by id");
    query::all(db, AssertSqlSafe(sql), ()).await
}

/// The spelling on record for each key: the oldest present name, or else the latest former one.
pub async fn by_key(db: &mut Connection, kind: ListedKind) -> Result<HashMap<String, String>> {
    let [_, _, key] = kind.columns();
    let sql = format!("select name from former_names where {key} is not null order by id");
    let former: Vec<String> = query::values(db, AssertSqlSafe(sql), ()).await?;
    let present = all(db, kind).await?.into_iter().rev().map(|(_, name)| name);
    let names = former.into_iter().chain(present);
    Ok(names.map(|name| (kind.key(&name), name)).collect())
}

/// What has just this name, or else what last had it.
pub async fn spelt(db: &mut Connection, kind: ListedKind, name: &str) -> Result<Option<i32>> {
    if let Some(id) = current(db, kind, name).await? {
        return Ok(Some(id));
    }
    let [_, _, key] = kind.columns();
    let rows = format!(
        "(select {key} as id, name from former_names f where {key} is not null order by f.id desc) n"
    );
    id_among(db, &rows, name).await
}

/// Whether this was the name of something that has been merged into `heir`.
pub async fn was_merged_into(db: &mut Connection, name: &str, heir: Listed) -> Result<bool> {
    let ([_, _, key], id) = (heir.kind.columns(), heir.id);
    let rows = format!(
        "(select former_id as id, name from former_names where {key} = {id} and former_id <> {id}) n"
    );
    Ok(id_among(db, &rows, name).await?.is_some())
}

/// Each former name of a category, with its present one.
pub async fn of_categories(db: &mut Connection) -> Result<Vec<(String, String)>> {
    let sql = "select f.name, c.name from former_names f join categories c on c.id = category_id order by f.id";
    query::all(db, sql, ()).await
}

/// The present code of a position, by each that it has had.
pub async fn of_positions(
    db: &mut Connection,
    type_id: AircraftTypeId,
    component: ComponentId,
) -> Result<HashMap<String, String>> {
    let sql = "select f.name, code from former_names f join positions p on p.id = position_id
         where (p.type_id, p.component_id) = ($1, $2) order by f.id";
    Ok(HashMap::from_iter(
        query::all(db, sql, (type_id, component)).await?,
    ))
}

/// The aircraft that each of those no longer there was merged into.
pub async fn merged_aircraft(db: &mut Connection) -> Result<HashMap<AircraftId, AircraftId>> {
    let sql = "select former_id, aircraft_id from former_names where former_id <> aircraft_id";
    Ok(HashMap::from_iter(query::all(db, sql, ()).await?))
}

/// Has `heir` answer to this name, and to those that the row `former_id` has had.
pub async fn hand_on(db: &mut Connection, name: &str, former_id: i32, heir: Listed) -> Result<()> {
    let [_, _, key] = heir.kind.columns();
    let sql = format!(
        "with earlier as (update former_names set {key} = $3 where {key} = $2)
         insert into former_names (name, former_id, {key}) values ($1, $2, $3)"
    );
    query::run(db, AssertSqlSafe(sql), (name, former_id, heir.id)).await
}

/// Ends a condition with "holds `text`, in any case".
pub(super) fn push_holds(query: &mut QueryBuilder<Postgres>, text: &str) {
    match text.is_ascii() {
        true => query
            .push(" ilike ")
            .push_bind(super::listing::containing(text)),
        false => query.push(" ~* ").push_bind(in_any_case(text)),
    };
}

/// A regular expression for `text` itself, that spells out both cases beyond ASCII.
fn in_any_case(text: &str) -> String {
    let pattern = |it: char| match it {
        _ if it.is_ascii_punctuation() => format!("\\{it}"),
        _ if it.is_ascii() => it.to_string(),
        _ => format!("(?:{it}|{}|{})", it.to_lowercase(), it.to_uppercase()),
    };
    text.chars().map(pattern).collect()
}
