//! The taxonomy of causes, and models' suggestions and proposals.

use sqlx::FromRow;

use super::rows::{RowWriter, copy};
use super::{Connection, Result, names, query};
use crate::domain::{CategoryId, ComponentId, EventId, ProposalId};

/// The uncategorised texts of the latest `$1` removals.
macro_rules! among_latest {
    () => {
        "from (select id, cause, category_id from removals where not voided
               order by date desc, id desc limit $1) as latest
         where cause is not null and category_id is null"
    };
}

#[derive(Debug, Clone, FromRow)]
pub struct StoredCategory {
    pub id: CategoryId,
    pub group: String,
    pub name: String,
    pub terms: Vec<String>,
}

#[derive(Debug, FromRow)]
pub struct CauseText {
    pub id: EventId,
    pub component_id: ComponentId,
    pub cause: String,
}

#[derive(Debug, FromRow)]
pub struct ConfirmedCause {
    pub component_id: ComponentId,
    pub cause: String,
    pub category: String,
}

pub struct StoredSuggestion {
    pub removal_id: EventId,
    pub category_id: Option<CategoryId>,
    pub confidence: f64,
    pub is_confident: bool,
    /// Like texts share it.
    pub gist: i64,
}

#[derive(Debug, FromRow)]
pub struct Proposal {
    pub id: ProposalId,
    pub cause_group: String,
    pub name: String,
    pub key_words: Vec<String>,
    pub removal_ids: Vec<EventId>,
    pub is_dismissed: bool,
    /// The texts of the first few.
    pub examples: Vec<String>,
}

/// The general ones come last, so that a term that they share goes to the specific category.
pub async fn categories(db: &mut Connection) -> Result<Vec<StoredCategory>> {
    let sql = "select c.id, g.name as group, c.name, c.terms
         from categories c join categories g on g.id = c.parent_id
         order by g.name = 'General', g.id, c.id";
    query::all(db, sql, ()).await
}

pub async fn category(db: &mut Connection, id: CategoryId) -> Result<StoredCategory> {
    let sql = "select c.id, g.name as group, c.name, c.terms
         from categories c join categories g on g.id = c.parent_id where c.id = $1";
    query::one(db, sql, (id,)).await
}

/// Updates the category `id`, or with none, adds one. Its group is added if it is new.
pub async fn save_category(
    db: &mut Connection,
    id: Option<CategoryId>,
    group: &str,
    name: &str,
    terms: &[String],
) -> Result<CategoryId> {
    let groups = "(select * from categories where parent_id is null) g";
    let parent = match names::id_among(db, groups, group).await? {
        Some(parent) => parent,
        None => {
            query::value(
                db,
                "insert into categories (name) values ($1) returning id",
                (group,),
            )
            .await?
        }
    };
    let sql = match id {
        Some(_) => {
            "update categories set (parent_id, name, terms) = ($2, $3, $4)
             where id = $1 and parent_id is not null returning id"
        }
        None => "insert into categories (parent_id, name, terms) values ($2, $3, $4) returning id",
    };
    query::value(db, sql, (id, parent, name, terms)).await
}

/// How many removals people have put in a category, and how many more it is suggested for.
pub async fn uses(db: &mut Connection, id: CategoryId) -> Result<(i64, i64)> {
    let sql = "select (select count(*) from removals where category_id = $1 and not voided),
         (select count(*) from suggestions s join removals r on r.id = removal_id
          where s.category_id = $1 and r.category_id is null and not voided)";
    query::one(db, sql, (id,)).await
}

/// Deletes a category. Its removals, chosen or suggested, go to `heir`, or else are sorted afresh.
pub async fn delete_category(
    db: &mut Connection,
    id: CategoryId,
    heir: Option<CategoryId>,
) -> Result<()> {
    let sql = "update removals set category_id = $2 where category_id = $1";
    query::run(db, sql, (id, heir)).await?;
    let sql = "with moved as (update suggestions set category_id = $2 where category_id = $1 and $2 is not null)
         insert into unsorted_removals select removal_id from suggestions where category_id = $1 and $2 is null";
    query::run(db, sql, (id, heir)).await?;
    let sql = "delete from categories where id = $1 and parent_id is not null";
    query::run(db, sql, (id,)).await
}

/// Gives `category` to those of these removals that no person has categorised. Returns how many.
pub async fn confirm(
    db: &mut Connection,
    removals: &[EventId],
    category: CategoryId,
) -> Result<u64> {
    let sql = "update removals set category_id = $2 where id = any($1) and category_id is null";
    query::count_changed(db, sql, (removals, category)).await
}

/// The latest `limit` removals that people have categorised, oldest first.
pub async fn confirmed(db: &mut Connection, limit: i64) -> Result<Vec<ConfirmedCause>> {
    let sql = "select component_id, cause, name as category from (
             select date, r.id, component_id, cause, c.name
             from removals r join categories c on c.id = category_id
             where cause is not null and not voided order by date desc, r.id desc limit $1) as latest
         order by date, id";
    query::all(db, sql, (limit,)).await
}

/// The categories that people have given to each component type's removals.
pub async fn in_use(
    db: &mut Connection,
    components: &[ComponentId],
) -> Result<Vec<(ComponentId, CategoryId)>> {
    let sql = "select distinct component_id, category_id from removals
         where component_id = any($1) and category_id is not null and not voided";
    query::all(db, sql, (components,)).await
}

/// Texts that no person has categorised: those not yet read, and those of the `latest` removals.
pub async fn take_uncoded(db: &mut Connection, latest: i64) -> Result<Vec<CauseText>> {
    let sql = "with unread as (delete from unsorted_removals returning removal_id)
         select id, component_id, cause from removals
         where cause is not null and category_id is null and not voided and id = any(array(
             select removal_id from unread
             union (select id from removals where not voided order by date desc, id desc limit $1)))";
    query::all(db, sql, (latest,)).await
}

/// The different texts that no person has categorised, among those of the `latest` removals.
pub async fn latest_uncoded(db: &mut Connection, latest: i64) -> Result<Vec<String>> {
    let sql = concat!("select distinct cause ", among_latest!());
    query::values(db, sql, (latest,)).await
}

/// Has those removals sorted again: all, or the ones with these texts. Returns how many.
pub async fn mark_unsorted(
    db: &mut Connection,
    latest: i64,
    texts: Option<&[String]>,
) -> Result<u64> {
    let sql = concat!(
        "insert into unsorted_removals select id ",
        among_latest!(),
        " and ($2::text[] is null or cause in (select unnest($2)))"
    );
    query::count_changed(db, sql, (latest, texts)).await
}

/// The latest `limit` texts that fit no category, oldest first.
pub async fn misfits(db: &mut Connection, limit: i64) -> Result<Vec<CauseText>> {
    let sql = "select * from (
             select id, component_id, cause from removals r join suggestions s on s.removal_id = id
             where r.category_id is null and not is_confident and cause is not null and not voided
             order by removal_id desc limit $1) as latest order by id";
    query::all(db, sql, (limit,)).await
}

pub async fn forget_suggestions(db: &mut Connection, removals: &[EventId]) -> Result<()> {
    let sql = "delete from suggestions where removal_id = any($1)";
    query::run(db, sql, (removals,)).await
}

pub async fn save_suggestions(db: &mut Connection, suggestions: &[StoredSuggestion]) -> Result<()> {
    let removals: Vec<_> = suggestions.iter().map(|it| it.removal_id).collect();
    forget_suggestions(db, &removals).await?;
    copy(db, "suggestions", suggestions, |row, it| {
        row.set("removal_id", &it.removal_id);
        row.set("category_id", &it.category_id);
        row.set("confidence", &it.confidence);
        row.set("is_confident", &it.is_confident);
        row.set("gist", &it.gist);
    })
    .await
}

pub async fn proposals(db: &mut Connection) -> Result<Vec<Proposal>> {
    let sql = "select *, array(
             select cause from unnest(removal_ids) with ordinality as member(id, place)
             join removals using (id) where cause is not null
             group by cause order by min(place) limit 3) as examples
         from proposals order by cardinality(removal_ids) desc, id";
    query::all(db, sql, ()).await
}

/// Makes these the open proposals. One that is unchanged keeps its id, so an open page can accept it.
pub async fn replace_proposals(db: &mut Connection, wanted: &[Proposal]) -> Result<()> {
    let mut stored = proposals(db).await?;
    stored.retain(|it| !it.is_dismissed);
    let is_same = |a: &Proposal, b: &Proposal| a.name == b.name && a.removal_ids == b.removal_ids;
    let is_among = |all: &[Proposal], one: &Proposal| all.iter().any(|it| is_same(it, one));
    for outdated in stored.iter().filter(|old| !is_among(wanted, old)) {
        delete_proposal(db, outdated.id).await?;
    }
    for new in wanted.iter().filter(|new| !is_among(&stored, new)) {
        let sql = "insert into proposals (cause_group, name, key_words, removal_ids) values ($1, $2, $3, $4)";
        let values = (
            &new.cause_group,
            &new.name,
            &new.key_words,
            &new.removal_ids,
        );
        query::run(db, sql, values).await?;
    }
    Ok(())
}

pub async fn set_dismissed(db: &mut Connection, id: ProposalId, is_dismissed: bool) -> Result<()> {
    let sql = "update proposals set is_dismissed = $2 where id = $1";
    query::run(db, sql, (id, is_dismissed)).await
}

pub async fn set_proposed_removals(
    db: &mut Connection,
    id: ProposalId,
    removals: &[EventId],
) -> Result<()> {
    let sql = "update proposals set removal_ids = $2 where id = $1 and removal_ids <> $2";
    query::run(db, sql, (id, removals)).await
}

pub async fn delete_proposal(db: &mut Connection, id: ProposalId) -> Result<()> {
    query::run(db, "delete from proposals where id = $1", (id,)).await
}

/// The hash of what the stored categoriser learnt from, and how many examples that held.
pub async fn learnt_from(db: &mut Connection) -> Result<Option<(Vec<u8>, i32)>> {
    query::optional(db, "select learnt_from, examples from categorisers", ()).await
}

pub async fn categoriser(db: &mut Connection) -> Result<Option<(Vec<u8>, String)>> {
    query::optional(db, "select learnt_from, model from categorisers", ()).await
}

pub async fn save_categoriser(
    db: &mut Connection,
    learnt_from: &[u8],
    examples: usize,
    model: &str,
) -> Result<()> {
    let sql = "with older as (delete from categorisers)
         insert into categorisers (learnt_from, examples, model) values ($1, $2, $3)";
    query::run(db, sql, (learnt_from, examples as i32, model)).await
}
