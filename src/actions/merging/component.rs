//! What merging two component types does to their limits, policies and stock.

use std::collections::BTreeMap;

use crate::actions::change::Change;
use crate::actions::limits::EnteredLimits;
use crate::actions::planning::load_usage;
use crate::actions::{Result, counts, stock};
use crate::domain::fields::Problem;
use crate::domain::fleet::ComponentDetails;
use crate::domain::horizon::AsOf;
use crate::domain::limit::{LimitHistory, LimitKey};
use crate::domain::quantity::Clock;
use crate::domain::stock::StockCount;
use crate::domain::{ComponentId, Date};
use crate::store::{fleet, merging, stations, unit_dates};
use crate::wording::limit;

/// The heir takes the details that it lacks, and the lower of two hard limits.
pub async fn combine_details(
    change: &mut Change,
    id: ComponentId,
    heir: ComponentId,
) -> Result<Vec<String>> {
    change.alter(&[id, heir]).await?;
    let (today, db) = (change.today, change.db());
    let (gone, own) = (
        fleet::component(db, id).await?,
        fleet::component(db, heir).await?,
    );
    let entered = [
        EnteredLimits::load(db, &gone).await?,
        EnteredLimits::load(db, &own).await?,
    ];
    let [gone_has_limits, own_has_limits] = entered.each_ref().map(|it| !it.limits().is_empty());
    let (gone, own) = (gone.details, own.details);
    let mut merged = own.clone().absorbing(&gone);
    let (a, b) = (&gone.name, &own.name);
    let clocks = gone.clock.zip(own.clock).filter(|(a, b)| a != b);
    let origins = Some((gone.age_from(), own.age_from())).filter(|(a, b)| a != b);
    let is_priced = |it: &ComponentDetails| {
        it.unit_cost
            .or(it.planned_cost)
            .or(it.failure_cost)
            .or(it.shortage_cost)
            .is_some()
    };
    let are_both_priced = is_priced(&gone) && is_priced(&own);
    let difference = match (clocks, origins) {
        (Some((x, y)), _) => Some(format!("{a} is measured in {x}, and {b} in {y}")),
        (_, Some((x, y)))
            if (gone_has_limits && x != merged.age_from())
                || (own_has_limits && y != merged.age_from()) =>
        {
            Some(format!("{a} counts age from {x}, and {b} from {y}"))
        }
        _ if are_both_priced && gone.currency != own.currency => Some(format!(
            "the costs of {a} and {b} are in different currencies"
        )),
        _ if gone.wear.clone().or(own.wear.clone()) != merged.wear => Some(format!(
            "{a} and {b} differ in their wear limit, its unit, or the value when new"
        )),
        _ => other_limit(&entered, today)
            .map(|key| format!("their limits {} differ", limit::subject(&key))),
    };
    if let Some(difference) = difference {
        let why = format!(
            "{difference}. Make these settings the same first, so that no figure changes its meaning"
        );
        return Err(Problem::of_form(why).into());
    }
    merged.currency = [&own, &gone]
        .into_iter()
        .find(|it| is_priced(it))
        .map_or(merged.currency, |it| it.currency.clone());
    fleet::save_component(db, Some(heir), &merged).await?;
    unit_dates::combine(db, id, heir).await?;

    let mut effects = vec![format!(
        "{b} keeps its own settings, and takes any settings that only {a} has"
    )];
    if let Some(limit) = merged
        .hard_limit
        .filter(|_| gone.hard_limit != own.hard_limit)
    {
        let limit = merged.clock.unwrap_or(Clock::Hours).show(limit);
        effects.push(format!(
            "their hard limits differ, and the stricter one, {limit}, will apply to all units"
        ));
    }
    if merging::drop_overruled_choices(db, id, heir).await? > 0 {
        effects.push(format!(
            "where both have a policy or a model chosen by hand, the choice for {b} is kept"
        ));
    }
    Ok(effects)
}

/// A limit that both have, with other figures from today on, unless it is only their hard limit.
/// Entries are not compared by their figures, so the one that was made last would hold.
fn other_limit([one, other]: &[EnteredLimits; 2], today: Date) -> Option<LimitKey> {
    let (own, theirs) = (one.limits(), other.limits());
    let to_come = |it: &LimitHistory| (it.on(today), Vec::from_iter(it.changes_after(today)));
    let mut differing = own.iter().filter(|(key, it)| {
        theirs
            .of(key)
            .is_some_and(|theirs| to_come(theirs) != to_come(it))
    });
    let key = differing.find(|(key, _)| one.has_entry_for(key) || other.has_entry_for(key));
    key.map(|it| it.0.clone())
}

/// The balances of both added up, if both have any. In one ledger, the later count would replace
/// the earlier.
pub async fn stock_of_both(
    change: &mut Change,
    id: ComponentId,
    heir: ComponentId,
) -> Result<Vec<StockCount>> {
    let (today, mut sums) = (change.today, BTreeMap::<_, StockCount>::new());
    for component in [id, heir] {
        let balances = stock::ledger(change.db(), component, today)
            .await?
            .balances();
        if balances.is_empty() {
            return Ok(Vec::new());
        }
        for line in balances {
            let none = StockCount {
                part: line.part.clone(),
                date: today,
                ..StockCount::default()
            };
            let sum = sums.entry(line.part.clone()).or_insert(none);
            *sum = sum.plus(&line);
        }
    }
    Ok(sums.into_values().collect())
}

pub async fn count_together(
    change: &mut Change,
    heir: ComponentId,
    sums: Vec<StockCount>,
) -> Result<Option<String>> {
    if sums.is_empty() {
        return Ok(None);
    }
    let on_hand: i32 = sums.iter().map(|it| it.on_hand).sum();
    let orders = match sums.iter().any(|it| it.on_order > 0) {
        true => ". Open orders may be joined into one order, with the latest of their due dates",
        false => "",
    };
    let as_of = AsOf::Today(change.today);
    let fleet = load_usage(change.db(), as_of).await?;
    let stations = stations::all(change.db()).await?;
    let counts = Vec::from_iter(sums.into_iter().map(|it| it.at_every_station(&stations)));
    counts::write(change, &fleet, heir, &counts).await?;
    merging::build_on_stock(change.db(), heir).await?;
    Ok(Some(format!(
        "their stock is added up, to {on_hand} on hand. If both counts were of the same shelf, count it again afterwards{orders}"
    )))
}
