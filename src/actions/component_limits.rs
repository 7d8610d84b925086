//! The limits that stand beside a component type's other details, in its form and its row of a file.
//!
//! These have no dates. Where entries on the Limits tab have replaced one, the form and the export
//! show the figure in force, and another figure takes over from today.

use super::change::Change;
use super::limits::{self, EnteredLimits};
use super::{Fate, Result};
use crate::domain::fleet::{Component, ComponentDetails};
use crate::domain::limit::{ComponentRow, Interval, Limit, LimitKey};
use crate::domain::quantity::Clock;
use crate::domain::{ComponentId, Date};
use crate::store::{Connection, fleet};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Restated {
    /// It showed the figure in force, and an empty field lifts it.
    OnForm,
    /// It may be an old file, whose figures must not take a later change back.
    InFile,
}

pub(super) struct SavedComponent {
    pub id: ComponentId,
    pub fate: Fate,
    /// Each figure of a file that was passed over, in a sentence.
    pub outdated: Vec<String>,
}

/// With the limits for all units that are in force.
pub async fn as_row(
    db: &mut Connection,
    component: &Component,
    today: Date,
) -> Result<ComponentRow> {
    let entered = EnteredLimits::load(db, component).await?;
    let limits = entered.limits();
    let beside = |clock| {
        let interval = limits.in_force(&LimitKey::of_type(&entered.details, clock), today);
        interval.filter(|it| clock != entered.clock || matches!(it, Interval::Months(_)))
    };
    Ok(ComponentRow {
        limits: [Clock::Hours, Clock::Cycles, Clock::Days].map(beside),
        details: ComponentDetails {
            hard_limit: entered.hard_limit(today),
            ..entered.details.clone()
        },
    })
}

/// Updates the type that is `known`, or with none, adds one.
pub(super) async fn save(
    change: &mut Change,
    known: Option<&Component>,
    mut row: ComponentRow,
    restated: Restated,
) -> Result<SavedComponent> {
    let mut figures = Vec::from_iter(row.limits().map(|(clock, it)| (clock, Some(it))));
    let mut before = None;
    if let Some(known) = known {
        let mut entered = EnteredLimits::load(change.db(), known).await?;
        before = Some(entered.limits());
        let (old_clock, clock) = (entered.clock, row.details.clock.unwrap_or(entered.clock));
        (entered.details, entered.clock) = (row.details.clone(), clock);
        if entered.has_entry_for(&entered.main_key()) {
            let kept = known.details.hard_limit.filter(|_| clock == old_clock);
            let given = std::mem::replace(&mut row.details.hard_limit, kept);
            let is_given = given.is_some() || restated == Restated::OnForm;
            if is_given && row.limits[clock as usize].is_none() {
                figures.push((clock, given.map(Interval::Amount)));
            }
        } else if restated == Restated::InFile {
            row.details.hard_limit = row.details.hard_limit.or(known.details.hard_limit);
        }
    }
    let id = fleet::save_component(change.db(), known.map(|it| it.id), &row.details).await?;
    let mut saved = SavedComponent {
        id,
        fate: Fate::of(known.map(|it| &it.details), &row.details),
        outdated: Vec::new(),
    };
    let component = Component {
        id,
        details: row.details,
    };
    if let Some(before) = before.filter(|_| saved.fate != Fate::AlreadyThere) {
        limits::keep_replaced(change, &component, &before).await?;
    }
    for (clock, interval) in figures {
        restate(
            change,
            &component,
            Limit::always(clock, interval),
            restated,
            &mut saved,
        )
        .await?;
    }
    Ok(saved)
}

async fn restate(
    change: &mut Change,
    component: &Component,
    mut limit: Limit,
    restated: Restated,
    saved: &mut SavedComponent,
) -> Result<()> {
    let (today, details, clock) = (change.today, &component.details, limit.clock);
    let entered = EnteredLimits::load(change.db(), component).await?;
    let limits = entered.limits();
    let history = limits
        .of(&LimitKey::of_type(details, clock))
        .cloned()
        .unwrap_or_default();
    let (given, in_force) = (limit.interval.map(Interval::nominal), history.on(today));
    let earlier = [
        history.undated().map(Interval::nominal),
        details.hard_limit.filter(|_| clock == entered.clock),
    ];
    if given == in_force.map(Interval::nominal) {
        return Ok(());
    }
    if let Some(given) = given.filter(|_| restated == Restated::InFile && earlier.contains(&given))
    {
        let now = in_force.map_or("lifted".into(), |it| {
            format!("changed to {}", it.show(clock))
        });
        saved.outdated.push(format!(
            "the limit of {} on {} has been {now}, and this file does not change that. To restore \
             the old limit, use a limits file or the Limits tab",
            clock.show(given),
            details.name
        ));
        return Ok(());
    }
    limit.date = history.changed_by(today).map(|_| today);
    limits::write(change, component, &limit).await?;
    saved.fate = saved.fate.max(Fate::Updated);
    Ok(())
}
