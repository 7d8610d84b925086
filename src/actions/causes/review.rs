//! The queue of causes in doubt, and people's choices for them.

use std::collections::{BTreeMap, HashMap};

use super::lessons::ComponentChoices;
use crate::actions::change::Change;
use crate::actions::{Result, compute};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::words::counted;
use crate::domain::{CategoryId, ComponentId, EventId};
use crate::models::causes::most_informative_first;
use crate::store::causes::{self, StoredCategory};
use crate::store::doubts::{self, LikeDoubts};
use crate::store::listing::Window;
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool, events};

/// The queue is put in order for variety this many pages at a time.
const PAGES_MIXED: i64 = 4;

pub struct ReviewQueue {
    pub removals: i64,
    /// Like texts count as one.
    pub texts: i64,
    /// Of `rows`. Past the queue's end, that is its last page.
    pub window: Window,
    pub rows: Vec<LikeDoubts>,
    pub categories: Vec<StoredCategory>,
    /// For the component types of `rows`.
    pub choices: HashMap<ComponentId, ComponentChoices>,
}

pub struct CauseChoice {
    pub removal: EventId,
    /// The latest of the removals like it, if the choice is for those too.
    pub last_like: Option<EventId>,
    pub category: CategoryId,
}

/// One page of the queue, with the most informative texts first.
pub async fn review_queue(db: &mut Connection, mut window: Window) -> Result<ReviewQueue> {
    let (removals, texts) = doubts::count(db).await?;
    let page = window.limit.unwrap_or(texts).max(1);
    window.offset = window.offset.min((texts - 1).max(0) / page * page);
    let skipped = window.offset % (PAGES_MIXED * page);
    let mixed = doubts::list(db, window.offset - skipped, PAGES_MIXED * page).await?;
    let rows: Vec<_> = compute(move || {
        let worths = Vec::from_iter(mixed.iter().map(|it| (it.cause.as_str(), it.doubt)));
        let order = most_informative_first(&worths).into_iter();
        let mut mixed = Vec::from_iter(mixed.into_iter().map(Some));
        let shown = order.skip(skipped as usize).take(page as usize);
        shown.filter_map(|at| mixed[at].take()).collect()
    })
    .await?;
    let categories = causes::categories(db).await?;
    let mut shown = store::fleet::components(db).await?;
    shown.retain(|it| rows.iter().any(|row| row.component_id == it.id));
    let choices = ComponentChoices::of_each(db, &shown, &categories).await?;
    Ok(ReviewQueue {
        removals,
        texts,
        window,
        rows,
        categories,
        choices,
    })
}

/// Records people's choices for removals that had no category. The classifier learns from these.
pub async fn confirm(pool: &Pool, actor: &Actor, choices: &[CauseChoice]) -> Result<u64> {
    let mut change = Change::begin(pool, actor, None).await?;
    let mut chosen = BTreeMap::from_iter(choices.iter().map(|it| (it.removal, it.category)));
    let likes = choices
        .iter()
        .filter_map(|it| Some((it.removal, it.last_like?)));
    let (firsts, lasts): (Vec<_>, Vec<_>) = likes.unzip();
    for (first, other) in doubts::others_like(change.db(), &firsts, &lasts).await? {
        let category = chosen[&first];
        chosen.entry(other).or_insert(category);
    }
    let removals = Vec::from_iter(chosen.keys().copied());
    events::lock_removals(change.db(), &removals).await?;
    change.rests_on(FormBasis::Events(&removals)).await?;
    let mut by_category = BTreeMap::<_, Vec<_>>::new();
    for (removal, category) in chosen {
        by_category.entry(category).or_default().push(removal);
    }
    let categories = causes::categories(change.db()).await?;
    let mut confirmed = 0;
    for (category, removals) in by_category {
        if !categories.iter().any(|it| it.id == category) {
            return Err(Problem::conflict("category", "has since been deleted").into());
        }
        confirmed += causes::confirm(change.db(), &removals, category).await?;
    }
    if confirmed > 0 {
        change.alter_causes();
        let summary = format!("Categorised {}", counted(confirmed, "removal"));
        change.commit(&summary).await?;
    }
    Ok(confirmed)
}
