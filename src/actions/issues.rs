//! Stating what has been issued of a consumable.

use std::collections::BTreeMap;

use super::change::Change;
use super::{Entered, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::fleet::ComponentDetails;
use crate::domain::issue::{BuyingTerms, Issue, IssueRow};
use crate::domain::{ComponentId, Date};
use crate::store::{self, Connection, Pool};

pub type IssueKey = (Date, Option<String>, Option<String>);

/// It replaces the figure of its date, part number and station.
pub async fn enter(pool: &Pool, actor: &Actor, row: &IssueRow) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    let fate = write(change.db(), component.id, [(&row.issue, true)]).await?[&key(&row.issue)];
    let (of_terms, warnings) = restate_terms(change.db(), component.id, Some(&row.terms)).await?;
    let fate = fate.max(of_terms);
    if fate != Fate::AlreadyThere {
        let Issue { quantity, date, .. } = row.issue;
        change
            .commit(&format!(
                "Set the issues of {} on {date} to {quantity}",
                component.details.name
            ))
            .await?;
    }
    Ok((fate, warnings))
}

pub(super) fn key(issue: &Issue) -> IssueKey {
    (issue.date, issue.part.clone(), issue.station.clone())
}

/// Issues with one key are added up. A zero that is not marked to be kept only corrects a figure on record.
pub(super) async fn write(
    db: &mut Connection,
    component: ComponentId,
    issues: impl IntoIterator<Item = (&Issue, bool)>,
) -> Result<BTreeMap<IssueKey, Fate>> {
    let mut sums = BTreeMap::<_, (Issue, bool)>::new();
    for (issue, is_kept) in issues {
        let sum = sums.entry(key(issue)).or_insert((
            Issue {
                quantity: 0,
                ..issue.clone()
            },
            false,
        ));
        (sum.0.quantity, sum.1) = (
            sum.0.quantity.saturating_add(issue.quantity),
            sum.1 || is_kept,
        );
    }
    let known = store::issues::stated(db, Some(component)).await?;
    let known = BTreeMap::from_iter(known.iter().map(|it| (key(&it.issue), &it.issue)));
    let (mut fates, mut new) = (BTreeMap::new(), Vec::new());
    for (key, (sum, is_kept)) in &sums {
        let fate = match Fate::of(known.get(key).copied(), sum) {
            Fate::Added if sum.quantity == 0 && !is_kept => Fate::AlreadyThere,
            fate => fate,
        };
        match fate {
            Fate::Added => new.push(sum),
            Fate::Updated => store::issues::restate(db, component, sum).await?,
            Fate::AlreadyThere => {}
        }
        fates.insert(key.clone(), fate);
    }
    store::issues::add(db, component, &new).await?;
    Ok(fates)
}

pub(super) async fn restate_terms(
    db: &mut Connection,
    id: ComponentId,
    terms: Option<&BuyingTerms>,
) -> Result<Entered> {
    let Some(mut terms) = terms.cloned() else {
        return Ok((Fate::AlreadyThere, Vec::new()));
    };
    let (known, mut warnings) = (store::fleet::component(db, id).await?.details, Vec::new());
    let has_other_costs = known
        .planned_cost
        .or(known.failure_cost)
        .or(known.shortage_cost)
        .is_some();
    if has_other_costs && terms.currency.is_some() && terms.currency != known.currency {
        warnings.push(Problem::conflict(
            "unit_cost",
            "is left out, since the type's other costs are in another currency",
        ));
        (terms.unit_cost, terms.currency) = (None, None);
    }
    let stated = ComponentDetails {
        note: known.note.clone().or(terms.description),
        lead_days: terms.lead_days,
        unit_cost: terms.unit_cost,
        currency: terms.currency,
        ..ComponentDetails::default()
    };
    let details = stated.or(&known);
    if details != known {
        store::fleet::save_component(db, Some(id), &details).await?;
    }
    Ok((Fate::of(Some(&known), &details), warnings))
}
