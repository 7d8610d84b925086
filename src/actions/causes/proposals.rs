//! New categories that are proposed for texts which fit none, and people's answers to them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::lessons::CauseLessons;
use super::{SORTING, add_terms};
use crate::actions::Result;
use crate::actions::catalogue::refuse_if_taken;
use crate::actions::change::Change;
use crate::actions::workers::in_background;
use crate::domain::account::Actor;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::words::counted;
use crate::domain::{CategoryId, ProposalId};
use crate::models::causes::{GENERAL, gist, propose_clusters};
use crate::planning::causes::group_of;
use crate::store::causes::{self, CauseText, Proposal};
use crate::store::{Connection, Pool, server};

const MOST_MISFITS: i64 = 5_000;
const SEED: u64 = 1;

pub enum ProposalAnswer {
    /// As a new category of this name.
    Accept(String),
    MergeInto(CategoryId),
    Dismiss,
    BringBack,
}

impl Entry for ProposalAnswer {
    fn take(fields: &mut Fields) -> Self {
        match fields.raw("action") {
            None | Some("accept") => Self::Accept(fields.required("name", Fields::name)),
            Some("merge") => Self::MergeInto(fields.required("category", Fields::id)),
            Some("dismiss") => Self::Dismiss,
            Some("bring back") => Self::BringBack,
            Some(_) => {
                fields.refuse("action", "must be accept, merge, dismiss or bring back");
                Self::Dismiss
            }
        }
    }
}

pub async fn answer_proposal(
    pool: &Pool,
    actor: &Actor,
    id: ProposalId,
    answer: ProposalAnswer,
) -> Result<()> {
    let mut change = Change::begin(pool, actor, None).await?;
    let db = change.db();
    server::lock(db, SORTING).await?;
    let is_dismissed = matches!(answer, ProposalAnswer::BringBack);
    let mut proposals = causes::proposals(db).await?.into_iter();
    let proposal = proposals.find(|it| (it.id, it.is_dismissed) == (id, is_dismissed));
    let outdated = || Problem::conflict("name", "this proposal has changed; look at it again");
    let proposal = proposal.ok_or_else(outdated)?;
    // Its proposed name is the one term: a key word alone would catch unrelated texts.
    let (proposed, terms) = (&proposal.name, [proposal.name.to_lowercase()]);
    let summary = match answer {
        ProposalAnswer::Accept(name) => {
            refuse_if_taken(db, ListedKind::Category, ("name", &name), None).await?;
            let category =
                causes::save_category(db, None, &proposal.cause_group, &name, &terms).await?;
            let removals = settle(db, &proposal, category).await?;
            format!("Added the category {name}, with {removals}")
        }
        ProposalAnswer::MergeInto(heir) => {
            let heir = causes::categories(db)
                .await?
                .into_iter()
                .find(|it| it.id == heir);
            let heir = heir.ok_or(Problem::conflict("category", "has since been deleted"))?;
            add_terms(db, &heir, &terms).await?;
            let removals = settle(db, &proposal, heir.id).await?;
            format!(
                "Merged the proposed category {proposed} into {}, with {removals}",
                heir.name
            )
        }
        ProposalAnswer::Dismiss => {
            causes::set_dismissed(db, id, true).await?;
            format!("Dismissed the proposed category {proposed}")
        }
        ProposalAnswer::BringBack => {
            causes::set_dismissed(db, id, false).await?;
            format!("Brought back the proposed category {proposed}")
        }
    };
    change.alter_causes();
    change.commit(&summary).await
}

/// Puts a proposal's removals in a category, and says how many they were.
async fn settle(db: &mut Connection, proposal: &Proposal, category: CategoryId) -> Result<String> {
    let confirmed = causes::confirm(db, &proposal.removal_ids, category).await?;
    causes::delete_proposal(db, proposal.id).await?;
    Ok(counted(confirmed, "removal"))
}

/// Proposes categories for the texts that now fit none, but for those that have been dismissed.
pub(super) async fn renew(db: &mut Connection, lessons: CauseLessons) -> Result<()> {
    let misfits = causes::misfits(db, MOST_MISFITS).await?;
    let mut dismissed = causes::proposals(db).await?;
    dismissed.retain(|it| it.is_dismissed);
    let mut open = in_background(move || propose(&misfits, &lessons)).await??;
    for old in dismissed {
        let again = open.extract_if(.., |new| is_again(&old, new));
        let removals = Vec::from_iter(again.flat_map(|it| it.removal_ids));
        // It follows its texts, so that it is still known when they have all been replaced.
        if !removals.is_empty() {
            causes::set_proposed_removals(db, old.id, &removals).await?;
        }
    }
    Ok(causes::replace_proposals(db, &open).await?)
}

/// As texts come and go, a cluster may lose a word of its name or most of its members, but seldom
/// both at once.
fn is_again(old: &Proposal, new: &Proposal) -> bool {
    let members: HashSet<_> = old.removal_ids.iter().collect();
    let shared = new.removal_ids.iter().filter(|it| members.contains(it));
    let words = new.key_words.join(", ");
    let has_name = gist(&format!("{words}, {}", old.name)) == gist(&words);
    old.cause_group == new.cause_group && (has_name || 2 * shared.count() > new.removal_ids.len())
}

fn propose(misfits: &[CauseText], lessons: &CauseLessons) -> anyhow::Result<Vec<Proposal>> {
    let components = lessons.components.iter();
    let groups: HashMap<_, _> = components
        .map(|it| (it.id, group_of(&it.details)))
        .collect();
    let mut by_group = BTreeMap::<_, Vec<_>>::new();
    for text in misfits {
        let group = groups.get(&text.component_id).unwrap_or(&GENERAL);
        by_group.entry(*group).or_default().push(text);
    }
    let is_taken = |name: &str| {
        lessons
            .categories
            .iter()
            .any(|it| it.name.eq_ignore_ascii_case(name))
    };
    let mut proposals = Vec::new();
    for (group, texts) in by_group {
        let causes: Vec<_> = texts.iter().map(|text| &text.cause).collect();
        let clusters = propose_clusters(&causes, SEED)?.into_iter();
        proposals.extend(
            clusters
                .filter(|it| !is_taken(&it.name))
                .map(|cluster| Proposal {
                    id: Default::default(),
                    cause_group: group.to_owned(),
                    name: cluster.name,
                    key_words: cluster.key_words,
                    removal_ids: cluster.members.iter().map(|&it| texts[it].id).collect(),
                    is_dismissed: false,
                    examples: Vec::new(),
                }),
        );
    }
    Ok(proposals)
}
