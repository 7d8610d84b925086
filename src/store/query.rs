//! Running one statement. Its parameters are a tuple, bound in order to `$1`, `$2` and so on.

use std::collections::HashMap;

use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArguments, PgRow};
use sqlx::{Arguments, Encode, FromRow, Postgres, Row, SqlSafeStr, Type};

use super::{Connection, Result};
use crate::domain::ComponentId;

pub type Encoded = std::result::Result<PgArguments, BoxDynError>;

pub async fn run(db: &mut Connection, sql: impl SqlSafeStr, with: impl Parameters) -> Result<()> {
    count_changed(db, sql, with).await.map(drop)
}

/// Runs a statement, and returns how many rows it wrote or deleted.
pub async fn count_changed(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<u64> {
    let query = sqlx::query_with(sql, arguments(with)?);
    Ok(query.execute(db).await?.rows_affected())
}

pub async fn all<T>(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<Vec<T>>
where
    T: for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    let query = sqlx::query_as_with(sql, arguments(with)?);
    query.fetch_all(db).await
}

/// Rows in their order, under the `component_id` of each.
pub struct ByComponent<T>(HashMap<ComponentId, Vec<T>>);

impl<T> ByComponent<T> {
    pub fn take(&mut self, component: ComponentId) -> Vec<T> {
        self.0.remove(&component).unwrap_or_default()
    }

    pub fn into_each(self) -> impl Iterator<Item = (ComponentId, Vec<T>)> {
        self.0.into_iter()
    }
}

pub async fn by_component<T>(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<ByComponent<T>>
where
    T: for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    let rows = sqlx::query_with(sql, arguments(with)?)
        .fetch_all(db)
        .await?;
    let mut each = HashMap::<_, Vec<_>>::new();
    for row in rows {
        each.entry(row.try_get("component_id")?)
            .or_default()
            .push(T::from_row(&row)?);
    }
    Ok(ByComponent(each))
}

pub async fn optional<T>(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<Option<T>>
where
    T: for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    let query = sqlx::query_as_with(sql, arguments(with)?);
    query.fetch_optional(db).await
}

pub async fn one<T>(db: &mut Connection, sql: impl SqlSafeStr, with: impl Parameters) -> Result<T>
where
    T: for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    let row = optional(db, sql, with).await?;
    row.ok_or(sqlx::Error::RowNotFound)
}

/// The first column of every row.
pub async fn values<T>(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<Vec<T>>
where
    (T,): for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    let rows = all(db, sql, with).await?;
    Ok(rows.into_iter().map(|(value,)| value).collect())
}

pub async fn optional_value<T>(
    db: &mut Connection,
    sql: impl SqlSafeStr,
    with: impl Parameters,
) -> Result<Option<T>>
where
    (T,): for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    Ok(optional(db, sql, with).await?.map(|(value,)| value))
}

pub async fn value<T>(db: &mut Connection, sql: impl SqlSafeStr, with: impl Parameters) -> Result<T>
where
    (T,): for<'r> FromRow<'r, PgRow> + Send + Unpin,
{
    one(db, sql, with).await.map(|(value,)| value)
}

fn arguments(parameters: impl Parameters) -> Result<PgArguments> {
    parameters.encode().map_err(sqlx::Error::Encode)
}

pub trait Parameters {
    fn encode(self) -> Encoded;
}

impl Parameters for () {
    fn encode(self) -> Encoded {
        Ok(PgArguments::default())
    }
}

macro_rules! tuple_of_parameters {
    ($($type:ident $index:tt),+) => {
        impl<'q, $($type: Encode<'q, Postgres> + Type<Postgres>),+> Parameters for ($($type,)+) {
            fn encode(self) -> Encoded {
                let mut arguments = PgArguments::default();
                $(arguments.add(self.$index)?;)+
                Ok(arguments)
            }
        }
    };
}
tuple_of_parameters!(A 0);
tuple_of_parameters!(A 0, B 1);
tuple_of_parameters!(A 0, B 1, C 2);
tuple_of_parameters!(A 0, B 1, C 2, D 3);
tuple_of_parameters!(A 0, B 1, C 2, D 3, E 4);
tuple_of_parameters!(A 0, B 1, C 2, D 3, E 4, F 5);
tuple_of_parameters!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
