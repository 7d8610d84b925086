//! The days on which each feed sent something.

use super::{Connection, Result, query};
use crate::domain::Date;
use crate::domain::feed::{DAYS_KEPT, Feed};

pub async fn all(db: &mut Connection) -> Result<Vec<Feed>> {
    let feeds: Vec<(String, Option<i32>, i32)> = query::all(
        db,
        "select name, quiet_days, refused from feeds order by name",
        (),
    )
    .await?;
    let sql = "select feed, kind, (array_agg(date order by date))[greatest(1, count(*) - $1 + 1)::integer:] from feed_days group by 1, 2";
    let days: Vec<(String, String, Vec<Date>)> = query::all(db, sql, (DAYS_KEPT,)).await?;
    let feed = |(name, quiet_days, refused): (String, _, _)| {
        let days = days
            .iter()
            .filter(|it| it.0 == name)
            .map(|it| (it.1.clone(), it.2.clone()))
            .collect();
        Feed {
            name,
            quiet_days,
            refused,
            days,
        }
    };
    Ok(feeds.into_iter().map(feed).collect())
}

/// Says whether that is the first of any of these kinds today.
pub async fn note(db: &mut Connection, feed: &str, kinds: &[&str], today: Date) -> Result<bool> {
    let sql = "with listed as (insert into feeds (name) values ($1) on conflict do nothing)
         insert into feed_days select $1, unnest($2::text[]), $3 on conflict do nothing";
    Ok(query::count_changed(db, sql, (feed, kinds, today)).await? > 0)
}

pub async fn set_refused(db: &mut Connection, feed: &str, count: i32) -> Result<()> {
    query::run(
        db,
        "update feeds set refused = $2 where name = $1",
        (feed, count),
    )
    .await
}

/// Says whether there is such a feed.
pub async fn set_quiet_days(db: &mut Connection, feed: &str, days: Option<i32>) -> Result<bool> {
    Ok(query::count_changed(
        db,
        "update feeds set quiet_days = $2 where name = $1",
        (feed, days),
    )
    .await?
        > 0)
}

/// Says whether there was such a feed.
pub async fn forget(db: &mut Connection, feed: &str) -> Result<bool> {
    Ok(query::count_changed(db, "delete from feeds where name = $1", (feed,)).await? > 0)
}
