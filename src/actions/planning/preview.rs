//! Plans that are made on request, and not stored.

use std::collections::HashMap;
use std::sync::Arc;

use super::load::{load_records, load_usage};
use super::review::Review;
use super::{STORED_HORIZON, for_each_component, ids, stored};
use crate::actions::{Result, compute, limits, whereabouts};
use crate::domain::due::DueUnit;
use crate::domain::fleet::Component;
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::position::natural_order;
use crate::domain::{ComponentId, Date};
use crate::planning::demand::{FleetPriors, Scenario};
use crate::planning::interval::{IntervalQuestion, IntervalReview};
use crate::planning::plan::{Forecast, Planner};
use crate::planning::purchases::StockLine;
use crate::planning::records::FleetUsage;
use crate::planning::repairs::{RepairRecords, VendorLife};
use crate::store;
use crate::store::whereabouts::UnitChoice;
use crate::store::{Connection, Pool};

pub struct PlanRequest {
    pub as_of: AsOf,
    pub horizon: Horizon,
    pub scenario: Scenario,
    pub with_units: bool,
}

impl PlanRequest {
    pub fn new(as_of: AsOf) -> Self {
        Self {
            as_of,
            horizon: STORED_HORIZON,
            scenario: Scenario::default(),
            with_units: false,
        }
    }

    fn is_as_stored(&self) -> bool {
        self.horizon == STORED_HORIZON && self.scenario == Scenario::default()
    }
}

/// What a plan made on some day would have said.
pub struct Preview {
    pub as_of: Date,
    /// The records stop well before today, so `as_of` is their last day.
    pub is_history: bool,
    pub lines: Vec<StockLine>,
    /// The soonest due first. Empty unless they were asked for.
    pub units: Vec<DueUnit>,
}

impl Preview {
    fn new(as_of: Date, is_history: bool, lines: Vec<StockLine>, mut units: Vec<DueUnit>) -> Self {
        fn place(it: &DueUnit) -> impl Ord {
            let position = it.position.as_deref().map(natural_order);
            (
                &it.aircraft,
                position,
                it.installed_on,
                &it.serial,
                &it.part,
                it.age.to_bits(),
            )
        }
        let ranks = HashMap::<_, _>::from_iter(lines.iter().map(|it| it.component.id).zip(0..));
        let due = |it: &DueUnit| it.estimate().due_on.unwrap_or(Date::MAX);
        units.sort_by(|a, b| {
            let by_type = || ranks[&a.component_id].cmp(&ranks[&b.component_id]);
            due(a)
                .cmp(&due(b))
                .then_with(by_type)
                .then_with(|| place(a).cmp(&place(b)))
        });
        Self {
            as_of,
            is_history,
            lines,
            units,
        }
    }
}

/// Of every component type by name, with priors learnt from the same records. What the last refit
/// found is used only if no record has changed since, so the answer is the same either way.
pub async fn preview(pool: &Pool, request: PlanRequest) -> Result<Preview> {
    let db = &mut store::snapshot(pool).await?;
    let components = store::fleet::components(db).await?;
    let edition = match request.as_of {
        AsOf::Today(today) => Some(stored::edition(db, today).await?),
        AsOf::Day(_) => None,
    };
    let priors =
        Some(stored::priors(db).await?).filter(|it| edition.is_some() && it.edition == edition);
    if let Some(edition) = edition.filter(|_| priors.is_some() && request.is_as_stored())
        && let Some(preview) = as_stored(db, &components, &edition, &request).await?
    {
        return Ok(preview);
    }
    let (fleet, days) = checked(db, &request).await?;
    let priors = match priors {
        Some(priors) => priors,
        None => Review::run(db, &fleet, 0).await?.priors,
    };
    plan_each(db, &fleet, &ids(&components), priors, request, days).await
}

/// None unless every stored plan is of this edition.
async fn as_stored(
    db: &mut Connection,
    components: &[Component],
    edition: &str,
    request: &PlanRequest,
) -> Result<Option<Preview>> {
    let (today, forecasts) = (
        request.as_of.day(),
        store::plans::forecasts_of_edition::<Forecast>(db, edition).await?,
    );
    let Some(as_of) = forecasts
        .first()
        .map(|it| it.1.as_of)
        .filter(|_| forecasts.len() == components.len())
    else {
        return Ok(None);
    };
    let (rates, mut forecasts) = (
        Arc::new(store::money::rates(db, today).await?),
        HashMap::<_, _>::from_iter(forecasts),
    );
    let line = |it: &Component| {
        Some(StockLine {
            forecast: forecasts.remove(&it.id)?.0.into(),
            component: it.clone(),
            rates: Arc::clone(&rates),
            is_outdated: false,
        })
    };
    let lines = components.iter().filter_map(line).collect();
    let units = match request.with_units {
        true => store::schedule::all(db).await?,
        false => Vec::new(),
    };
    Ok(Some(Preview::new(as_of, as_of < today, lines, units)))
}

/// These component types' forecasts as they would be under a scenario, with the stored priors.
pub async fn what_if(
    pool: &Pool,
    components: &[ComponentId],
    scenario: Scenario,
    today: Date,
) -> Result<Vec<StockLine>> {
    let db = &mut store::snapshot(pool).await?;
    let request = PlanRequest {
        scenario,
        ..PlanRequest::new(AsOf::Today(today))
    };
    let (fleet, days) = checked(db, &request).await?;
    let priors = stored::priors(db).await?;
    Ok(plan_each(db, &fleet, components, priors, request, days)
        .await?
        .lines)
}

/// What another interval would do to one component type.
pub async fn review_interval(
    pool: &Pool,
    component: ComponentId,
    question: IntervalQuestion,
    as_of: AsOf,
) -> Result<IntervalReview> {
    let db = &mut store::snapshot(pool).await?;
    let fleet = load_usage(db, as_of).await?;
    let (records, priors) = (
        load_records(db, &fleet, component).await?,
        stored::priors(db).await?,
    );
    if let Some(problem) = limits::unknown_part(db, component, &question.limit).await? {
        return Err(problem.into());
    }
    Ok(
        compute(move || IntervalReview::new(&records.measure(&fleet), &priors, &question))
            .await??,
    )
}

/// The repair orders as they stood on a day, and how long each vendor's units had lasted by then.
pub async fn repairs_on(
    pool: &Pool,
    as_of: AsOf,
) -> Result<(Vec<RepairRecords>, Vec<Vec<VendorLife>>)> {
    let db = &mut store::snapshot(pool).await?;
    let fleet = load_usage(db, as_of).await?;
    let types = whereabouts::of_some(db, UnitChoice::Repairable, as_of.day()).await?;
    let components = Vec::from_iter(types.iter().map(|it| it.component.id));
    let lives = for_each_component(db, &fleet, &components, VendorLife::of_each).await?;
    Ok((types, lives))
}

/// The fleet and the days of the horizon, unless the request does not suit the fleet.
async fn checked(db: &mut Connection, request: &PlanRequest) -> Result<(Arc<FleetUsage>, f64)> {
    let fleet = load_usage(db, request.as_of).await?;
    request.scenario.check(&fleet)?;
    let days = fleet.days_in(request.horizon)?;
    Ok((fleet, days))
}

async fn plan_each(
    db: &mut Connection,
    fleet: &Arc<FleetUsage>,
    components: &[ComponentId],
    priors: FleetPriors,
    request: PlanRequest,
    days: f64,
) -> Result<Preview> {
    let rates = Arc::new(store::money::rates(db, request.as_of.day()).await?);
    let plans = for_each_component(db, fleet, components, move |records| {
        let planner = Planner::new(records, &priors, &request.scenario, days);
        let line = StockLine {
            component: records.raw.component.clone(),
            forecast: planner.forecast().into(),
            rates: Arc::clone(&rates),
            is_outdated: false,
        };
        (line, request.with_units.then(|| planner.due_units()))
    });
    let (lines, units): (_, Vec<_>) = plans.await?.into_iter().unzip();
    let units = units.into_iter().flatten().flatten().collect();
    Ok(Preview::new(fleet.as_of(), fleet.is_history, lines, units))
}
