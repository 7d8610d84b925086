//! Results as JSON, for the API and for `--json`. These keys are released, whatever becomes of the
//! types behind them, and the OpenAPI document's schemas are derived from them.

mod reliability;

use std::collections::BTreeMap;

use chrono::NaiveDate;
pub use reliability::ReportEditionView;
use serde::Serialize;
use utoipa::ToSchema;

use crate::domain::alert::Alert;
use crate::domain::due::{DueUnit, LimitLeft, RelatedUnit, UnitWear};
use crate::domain::ledger::Order;
use crate::domain::life::LeftOut;
use crate::domain::limit::Interval;
use crate::domain::stock::StockCount;
use crate::planning::demand::Spread;
use crate::planning::interval::{IntervalOutcome, IntervalReview, LikelyRange, YearFigures};
use crate::planning::life_model::{Bounded, Fit, Plot, WeibullEstimate};
use crate::planning::plan::{Forecast, Month, Plan};
use crate::planning::shortages::Shortage;
use crate::planning::spending::{Spend, SurplusLine, YearBudget};
use crate::planning::supply::{
    Purchase, ShortageRisk, SparesNeed, StationOutlook, StockLevel, StockOutlook,
};
use crate::wording::{InWords, advice, interval, limit, sentences};

/// Declares views, each with the name of its schema. A key is the source's field of that name, or else `= expression`.
macro_rules! views {
    ($($view:ident as $schema:ident of $source:ident $(<$life:lifetime>)? |$it:ident| {
        $($key:ident: $type:ty $(= $value:expr)?),+ $(,)?
    })+) => {$(
        #[derive(Serialize, ToSchema)]
        #[schema(as = $schema)]
        pub struct $view {
            $(#[schema(required)] $key: $type),+
        }

        impl From<&$source $(<$life>)?> for $view {
            fn from($it: &$source) -> Self {
                Self { $($key: views!(@value $it $key $($value)?)),+ }
            }
        }
    )+};
    (@value $it:ident $key:ident) => { $it.$key.clone() };
    (@value $it:ident $key:ident $value:expr) => { $value };
}
use views;

pub fn each<'a, T: 'a, View: From<&'a T>>(sources: &'a [T]) -> Vec<View> {
    sources.iter().map(View::from).collect()
}

views! {
    AlertView as Alert of Alert |it| {
        key: String = it.said.key.clone(),
        kind: String = it.said.kind.to_string(),
        component: Option<String> = it.said.component.clone(),
        since: NaiveDate,
        text: String = it.said.text.clone(),
        is_urgent: bool = it.said.is_urgent,
        stations: Vec<String> = it.said.stations.clone(),
        path: String = it.said.path.clone(),
        acknowledged_by: Option<String>,
        put_off_until: Option<NaiveDate>,
    }
    PlanView as Plan of Plan |it| {
        forecast: ForecastView = (&it.forecast).into(),
        fits: Vec<FitView> = each(&it.fits),
        plots: Vec<PlotView> = each(&it.plots),
    }
    ForecastView as Forecast of Forecast |it| {
        as_of: NaiveDate, until: NaiveDate,
        clock: String = it.clock.to_string(),
        basis: String = it.basis.to_string(),
        borrowed: Option<String> = it.pooled_from.map(|from| from.to_string()),
        age_weight: f64, removals: u64, fitted_units: usize,
        hard_limit: Option<f64>, policy_age: Option<f64>,
        notes: Vec<String> = sentences(&it.notes),
        mean: f64 = it.total.mean, low: i64 = it.total.low, high: i64 = it.total.high,
        pmf: Vec<f64>,
        months: Vec<MonthView> = each(&it.months),
        stock_level: StockLevelView = (&it.stock_level).into(),
        stock: Option<StockOutlookView> = it.stock.as_ref().map(From::from),
    }
    MonthView as Month of Month |it| {
        month: NaiveDate, days: f64,
        mean: f64 = it.removals.mean, low: i64 = it.removals.low, high: i64 = it.removals.high,
        cumulative: SpreadView = (&it.cumulative).into(),
        stock: Option<SpreadView> = it.stock.as_ref().map(From::from),
        chance_short: Option<f64>,
    }
    SpreadView as Spread of Spread |it| { mean: f64, low: i64, high: i64 }
    StockLevelView as StockLevel of StockLevel |it| {
        pipeline_days: f64, pipeline_mean: f64, spares: usize, protection: f64, fill_rate: f64,
    }
    StockOutlookView as StockOutlook of StockOutlook |it| {
        lines: Vec<StockCountView> = each(&it.lines),
        orders: Vec<OrderView> = each(&it.orders),
        expired: i32,
        service_level: f64, at_risk_from: Option<NaiveDate>, likely_out_on: Option<NaiveDate>,
        shortfall: i64,
        purchase: Option<PurchaseView> = it.purchase.as_ref().map(|purchase| PurchaseView {
            part: it.part_to_buy.as_ref().map(|part| part.number.clone()),
            ..purchase.into()
        }),
        stations: BTreeMap<String, StationView> = it.stations.iter().map(|it| (it.name.clone(), it.into())).collect(),
        chances_of_need: Vec<f64>,
        need: Option<NeedView> = it.advice.as_ref().map(|it| (&it.need).into()),
        risk: Option<RiskView> = it.advice.as_ref().map(|it| (&it.risk).into()),
    }
    NeedView as Need of SparesNeed |it| {
        needed: i64, until: Option<NaiveDate>, on_hand: i64, uncounted: i64, coming: i64, no_cover: i64, short: i64,
    }
    RiskView as Risk of ShortageRisk |it| { until: NaiveDate, days_short: f64, days_grounded: f64, chance_grounded: f64 }
    ShortageView as Shortage of Shortage<'_> |it| {
        component: String = it.line.name().into(),
        criticality: Option<String> = it.line.component.details.criticality.map(|it| it.to_string()),
        this_week: bool = it.is_for_this_week(),
        cost: f64, cost_is_assumed: bool,
        need: NeedView = (&it.advice.need).into(),
        risk: RiskView = (&it.advice.risk).into(),
        actions: Vec<StepView> = it.steps.iter().map(|step| StepView {
            action: step.remedy().to_string(),
            quantity: step.quantity(),
            by: step.by(it.line.forecast.as_of),
            text: format!("{}. {}", step.in_words(), advice::details(it.line, step)),
        }).collect(),
    }
    SpendView as Spend of Spend |it| {
        purchases: f64 = it.purchases.mean, repairs: f64 = it.repairs.mean,
        mean: f64 = it.mean(), low: f64 = it.range()[0], high: f64 = it.range()[1],
    }
    SurplusView as Surplus of SurplusLine<'_> |it| {
        component: String = it.line.name().into(),
        part: Option<String> = it.part.map(|it| it.number.clone()),
        quantity: i64, to_keep: i64,
        value: Option<f64> = it.value.and_then(|it| it.try_into().ok()),
        currency: Option<String> = it.line.rates.home.clone(),
    }
    StockCountView as StockCount of StockCount |it| {
        part: Option<String>, date: NaiveDate, on_hand: i32, in_repair: i32, on_order: i32,
        due_on: Option<NaiveDate>, issued_that_day: Option<i32>,
    }
    OrderView as Order of Order |it| {
        part: Option<String>, quantity: i32, due_on: Option<NaiveDate>,
        reference: Option<String>, placed_on: Option<NaiveDate>, supplier: Option<String>,
    }
    PurchaseView as Purchase of Purchase |it| {
        quantity: i64, order_by: NaiveDate, is_late: bool, covers_until: NaiveDate,
        part: Option<String> = None,
    }
    StationView as Station of StationOutlook |it| {
        main: bool = it.is_main,
        removals: SpreadView = (&it.removals).into(),
        on_hand: i32, outdated: i32, in_transit: i32, level: usize, chance_short: f64, to_send: i32,
    }
    FitView as Fit of Fit |it| {
        population: String = it.population.to_string(),
        clock: String = it.clock.to_string(),
        age_from: String = it.age_from.to_string(),
        failures: u64, suspensions: u64, dead_on_fit: u64, undated: u64, estimated: u64,
        left_out: Vec<(String, u64)> = it.left_out.iter().map(left_out).collect(),
        weibull: Option<EstimateView> = it.weibull.as_ref().map(From::from),
        refusal: Option<String> = it.refusal.as_ref().map(InWords::in_words),
        warnings: Vec<String> = sentences(&it.warnings),
        differences: Vec<String> = sentences(&it.differences),
        planned_with: Vec<String> = sentences(&it.planned_with),
    }
    EstimateView as Estimate of WeibullEstimate |it| {
        beta: BoundedView = (&it.beta).into(), eta: BoundedView = (&it.eta).into(),
        b10: BoundedView = (&it.b10).into(), median: BoundedView = (&it.median).into(),
        mean: f64,
    }
    BoundedView as Bounded of Bounded |it| { value: f64, low: f64, high: Option<f64> }
    PlotView as Plot of Plot |it| {
        population: String = it.population.to_string(),
        clock: String = it.clock.to_string(),
        points: Vec<(f64, f64)>,
        line: Vec<(f64, BoundedView)> = it.line.iter().map(|(at, age)| (*at, age.into())).collect(),
    }
    DueUnitView as DueUnit of DueUnit |it| {
        aircraft: String, component: String,
        position: Option<String>, part: Option<String>, serial: Option<String>,
        installed_on: NaiveDate,
        clock: String = it.clock.to_string(),
        age: f64, age_is_known: bool = it.has_known_ages(),
        life_used: Option<f64> = it.estimate().life_used, remaining: Option<f64> = it.estimate().remaining,
        chance_in_30_days: f64, chance_of_spare: Option<f64> = it.estimate().chance_of_spare,
        due_on: Option<NaiveDate> = it.estimate().due_on,
        earliest: Option<NaiveDate> = it.estimate().earliest, latest: Option<NaiveDate> = it.estimate().latest,
        limit_on: Option<NaiveDate>, to_limit: Option<f64>,
        driver: String = it.estimate().driver.to_string(),
        at_random: bool = it.at_random.is_some(),
        status: String = it.status.to_string(),
        thin_data: bool,
        limits: Vec<LimitLeftView> = each(&it.limits),
        limited_by: Option<RelatedUnitView> = it.limited_by().map(From::from),
        parent: Option<RelatedUnitView> = it.parent.as_ref().map(From::from),
        wear: Option<UnitWearView> = it.wear.as_ref().map(From::from),
    }
    RelatedUnitView as RelatedUnit of RelatedUnit |it| { component: String, serial: Option<String> }
    UnitWearView as UnitWear of UnitWear |it| {
        readings: usize,
        measured_on: Option<NaiveDate> = it.last.map(|it| it.0),
        value: Option<f64> = it.last.map(|it| it.1),
        unit: Option<String>, limit: f64, estimate: Option<f64>, rate: Option<f64>,
        is_fast: bool, is_at_limit: bool, is_in_doubt: bool, measure_on: Option<NaiveDate>,
    }
    LimitLeftView as LimitLeft of LimitLeft |it| {
        name: String = limit::name(it),
        clock: String = it.clock.to_string(),
        limit: Option<f64> = it.limit.map(|(interval, _)| interval.nominal()),
        age_from: Option<String> = it.limit.map(|(_, origin)| origin.to_string()),
        part: Option<String>, in_force_from: Option<NaiveDate>,
        left: f64, reached_on: Option<NaiveDate>,
        missing: Option<String> = it.missing.map(|figure| figure.to_string()),
        of_inner: Option<RelatedUnitView> = it.of_inner.as_ref().map(From::from),
    }
    IntervalReviewView as IntervalReview of IntervalReview |it| {
        as_of: NaiveDate,
        clock: String = it.key.clock.to_string(),
        age_from: String = it.key.age_from.to_string(),
        part: Option<String> = it.key.part.clone(),
        today: IntervalOutcomeView = (&it.today).into(),
        tried: IntervalOutcomeView = (&it.tried).into(),
        service_level: f64,
        oldest_life: Option<f64> = it.evidence.oldest,
        beyond_oldest_life: Option<f64> = it.beyond_oldest(),
        notes: Vec<String> = interval::notes(it),
    }
    IntervalOutcomeView as IntervalOutcome of IntervalOutcome |it| {
        limit: Option<f64> = it.interval.map(Interval::nominal),
        units_over: usize,
        next_year: YearFiguresView = (&it.next_year).into(),
        later_years: YearFiguresView = (&it.later_years).into(),
    }
    YearFiguresView as YearFigures of YearFigures |it| {
        removals: LikelyRangeView = (&it.removals).into(),
        failures: LikelyRangeView = (&it.failures).into(),
        cost: Option<LikelyRangeView> = it.cost.as_ref().map(From::from),
        spares: usize,
        in_pipeline: LikelyRangeView = (&it.in_pipeline).into(),
    }
    LikelyRangeView as LikelyRange of LikelyRange |it| { mean: f64, low: f64, high: f64 }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Action)]
pub struct StepView {
    action: String,
    quantity: i64,
    by: NaiveDate,
    text: String,
}

/// One ATA chapter's month.
#[derive(Serialize, ToSchema)]
#[schema(as = BudgetLine)]
pub struct BudgetLineView {
    #[schema(required)]
    chapter: Option<String>,
    month: NaiveDate,
    spend: SpendView,
    #[schema(required)]
    currency: Option<String>,
}

pub fn budget_lines(budget: &YearBudget) -> Vec<BudgetLineView> {
    let line = |(chapter, month, spend): (&Option<String>, _, Spend)| BudgetLineView {
        chapter: chapter.clone(),
        month,
        spend: (&spend).into(),
        currency: budget.currency.clone(),
    };
    budget.lines().map(line).collect()
}

fn left_out(&(why, count): &(LeftOut, u64)) -> (String, u64) {
    let key = match why {
        LeftOut::InstallationUnrecorded => "installation_unrecorded",
        LeftOut::RemovalUnrecorded => "removal_unrecorded",
        LeftOut::FlyingUnrecorded => "flying_unrecorded",
        LeftOut::AgeUnknown => "age_unknown",
    };
    (key.into(), count)
}
