//! The review queue: removals with a doubtful suggestion or none, with like texts taken together.

use sqlx::FromRow;

use super::{Connection, Result, query};
use crate::domain::{CategoryId, ComponentId, Date, EventId};

/// Each removal that no person has categorised. One that was sorted before texts had a gist is like
/// those of its component type that have the same text.
macro_rules! with_uncoded {
    ($rest:literal) => {
        concat!(
            "with uncoded as not materialized (
                 select id, component_id, cause, confidence, is_confident,
                     coalesce(gist, hashtextextended(lower(cause), component_id)) as gist
                 from suggestions join removals r on id = removal_id
                 where r.category_id is null and cause is not null and not voided) ",
            $rest
        )
    };
}

/// Removals with like texts. The first stands for them all.
#[derive(Debug, FromRow)]
pub struct LikeDoubts {
    pub first: EventId,
    pub last: EventId,
    pub removals: i64,
    /// How many of them are likely to be wrongly sorted, or not at all.
    pub doubt: f64,
    pub cause: String,
    /// Another way in which one of them is written.
    pub other_cause: Option<String>,
    pub has_other_components: bool,
    pub component_id: ComponentId,
    pub component: String,
    pub aircraft: String,
    pub date: Date,
    pub category_id: Option<CategoryId>,
    pub confidence: f64,
}

/// How many removals are in doubt, and how many unlike texts they have.
pub async fn count(db: &mut Connection) -> Result<(i64, i64)> {
    let sql =
        with_uncoded!("select count(*), count(distinct gist) from uncoded where not is_confident");
    query::one(db, sql, ()).await
}

/// Those with the most doubt come first, and of equals the latest.
pub async fn list(db: &mut Connection, offset: i64, limit: i64) -> Result<Vec<LikeDoubts>> {
    let sql = with_uncoded!(
        "select first, last, removals, doubt::float8, r.cause, has_other_components,
             nullif(case when least_cause = r.cause then greatest_cause else least_cause end, r.cause) as other_cause,
             r.component_id, c.name as component, a.registration as aircraft, r.date, s.category_id, s.confidence
         from (
             select min(id) as first, max(id) as last, count(*) as removals,
                 sum(1 - confidence::numeric) as doubt,
                 min(cause collate \"C\") as least_cause, max(cause collate \"C\") as greatest_cause,
                 min(component_id) <> max(component_id) as has_other_components
             from uncoded where not is_confident
             group by gist order by doubt desc, last desc offset $1 limit $2) as alike
         join removals r on r.id = first join suggestions s on s.removal_id = first
         join components c on c.id = r.component_id join aircraft a on a.id = r.aircraft_id
         order by alike.doubt desc, last desc"
    );
    query::all(db, sql, (offset, limit)).await
}

/// The removals that each first one stood for, up to its last, with that first one. If the sorting
/// has since become sure of the first, it will have of the others too, and they are still meant.
pub async fn others_like(
    db: &mut Connection,
    firsts: &[EventId],
    lasts: &[EventId],
) -> Result<Vec<(EventId, EventId)>> {
    let sql = with_uncoded!(
        "select first, other.id from unnest($1::bigint[], $2::bigint[]) as shown (first, last)
         join uncoded lead on lead.id = first
         join uncoded other on other.gist = lead.gist and other.id > first and other.id <= last
             and (lead.is_confident or not other.is_confident)"
    );
    query::all(db, sql, (firsts, lasts)).await
}
