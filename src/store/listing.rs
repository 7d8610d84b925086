//! Sorting and paging of long lists.

use sqlx::postgres::PgRow;
use sqlx::{FromRow, Postgres, QueryBuilder};

use super::{Connection, Result};

/// Which part of a list is wanted, and in what order.
#[derive(Debug, Clone, Default)]
pub struct Window {
    /// A column's key. An unknown one gives the list's own order.
    pub sort: String,
    pub descending: bool,
    pub offset: i64,
    /// With none, every row.
    pub limit: Option<i64>,
}

#[derive(Debug)]
pub struct Listing<T> {
    pub rows: Vec<T>,
    /// Of the whole list.
    pub total: i64,
}

impl<T> Listing<T> {
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Listing<U> {
        Listing {
            rows: self.rows.into_iter().map(change).collect(),
            total: self.total,
        }
    }
}

impl Window {
    pub fn first(limit: i64) -> Self {
        Self {
            limit: Some(limit),
            ..Self::default()
        }
    }

    /// Adds the order and the limits to `query`, and runs it. `columns` pairs each key with its SQL.
    pub(super) async fn fetch<T: for<'r> FromRow<'r, PgRow> + Send + Unpin>(
        &self,
        db: &mut Connection,
        mut query: QueryBuilder<Postgres>,
        columns: &[(&str, &'static str)],
        own_order: &'static str,
    ) -> Result<Vec<T>> {
        query.push(" order by ");
        if let Some((_, sql)) = columns.iter().find(|(key, _)| *key == self.sort) {
            query.push(sql).push(if self.descending {
                " desc nulls last, "
            } else {
                ", "
            });
        }
        query.push(own_order);
        query.push(" limit ").push_bind(self.limit);
        query.push(" offset ").push_bind(self.offset);
        query.build_query_as().fetch_all(db).await
    }
}

/// A `like` pattern that finds `text` itself anywhere, whatever wildcards it holds.
pub(super) fn containing(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('%', "\\%")
        .replace('_', "\\_");
    format!("%{escaped}%")
}
