//! The reliability report as JSON.

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::{each, views};
use crate::domain::fleet::UNSPECIFIED_TYPE;
use crate::domain::reliability::DelayTotal;
use crate::planning::reliability::{
    FollowUp, LevelSource, Mtbf, RateLine, ReliabilityReport, RogueUnit, TypeReport,
};
use crate::wording::{InWords, reliability};

/// A type's totals need the report's month, and its delays.
struct TypeInReport<'a>(&'a TypeReport, &'a ReliabilityReport);

views! {
    ReliabilityView as Reliability of ReliabilityReport |it| {
        month: String = it.month.format("%Y-%m").to_string(),
        records_end: Option<NaiveDate>,
        cautions: Vec<String> = reliability::cautions(it),
        alerts: Vec<RateView> = rates(it.over_level().into_iter().filter(|it| it.component_id.is_some())),
        chapter_alerts: Vec<RateView> = rates(it.over_level().into_iter().filter(|it| it.component_id.is_none())),
        getting_worse: Vec<RateView> = rates(it.worsening().into_iter()),
        rogue_units: Vec<RogueUnitView> = each(&it.rogue_units),
        units_looked_at: i64,
        investigations: Vec<FollowUpView> = each(&it.follow_ups),
        types: Vec<TypeReportView> = it.types.iter().map(|own| (&TypeInReport(own, it)).into()).collect(),
        delays: Vec<DelayView> = each(&it.delays_by(|it| (it.component.clone(), it.category.clone()))),
        costliest_delays: Vec<DelayView> = each(&it.costliest_delays()),
    }
    TypeReportView as TypeReport of TypeInReport<'_> |it| {
        aircraft_type: Option<String> = type_name(Some(&it.0.name)),
        aircraft: u32 = it.0.aircraft, hours: f64 = it.0.hours, cycles: f64 = it.0.cycles,
        clock: String = it.0.clock.to_string(),
        unscheduled: i32 = it.0.total.sum(it.1.month, 1).unscheduled,
        scheduled: i32 = it.0.total.sum(it.1.month, 1).scheduled,
        rate: Option<f64> = it.0.total.rate(it.1.month, 1),
        rate_3_months: Option<f64> = it.0.total.rate(it.1.month, 3),
        rate_12_months: Option<f64> = it.0.total.rate(it.1.month, 12),
        delays: i64 = it.1.delays_in_month(it.0.id).count,
        delay_minutes: i64 = it.1.delays_in_month(it.0.id).minutes,
        chapters: Vec<RateView> = each(&it.0.chapters),
        components: Vec<RateView> = each(&it.0.components),
    }
    RateView as Rate of RateLine |it| {
        component: Option<String> = it.subject.component.clone(),
        chapter: Option<String>,
        aircraft_type: Option<String> = type_name(it.subject.aircraft_type.as_ref()),
        clock: String = it.clock.to_string(),
        is_per_aircraft: bool,
        flown: f64 = it.sum(1).exposure,
        flown_3_months: f64 = it.sum(3).exposure,
        flown_12_months: f64 = it.sum(12).exposure,
        scheduled: i32 = it.sum(1).scheduled,
        unscheduled: i32 = it.sum(1).unscheduled,
        unscheduled_3_months: i32 = it.sum(3).unscheduled,
        unscheduled_12_months: i32 = it.sum(12).unscheduled,
        rate: Option<f64> = it.rate(1),
        rate_3_months: Option<f64> = it.rate(3),
        rate_12_months: Option<f64> = it.rate(12),
        usual_rate: Option<f64>,
        level: Option<f64> = it.level.month,
        level_3_months: Option<f64> = it.level.three_months,
        level_method: String = match it.level.source {
            LevelSource::GammaPoisson => "gamma-poisson",
            LevelSource::Sigmas(_) => "sigmas",
            LevelSource::Stated { .. } => "stated",
        }.into(),
        is_over: bool = it.over().is_some(),
        is_getting_worse: bool = it.is_worsening(),
        text: Option<String> = it.over().map(|window| {
            format!("{} {}", reliability::subject(&it.subject, true), reliability::over_level(it, window))
        }),
        mtbur: Option<f64> = it.tallies.mtbur(it.month).and_then(|it| it.value),
        mtbur_low: Option<f64> = it.tallies.mtbur(it.month).map(|it| it.low),
        mtbur_high: Option<f64> = it.tallies.mtbur(it.month).and_then(|it| it.high),
        mtbf: Option<f64> = match it.tallies.mtbf(it.month) {
            Mtbf::Known(Some(it)) | Mtbf::Waiting(it, _) => it.value,
            _ => None,
        },
        no_fault_found: Option<f64> = it.sum(12).no_fault_share(),
        maker_mtbur: Option<f64> = it.maker_mtbur.map(|it| it.0),
        maker_clock: Option<String> = it.maker_mtbur.map(|it| it.1.to_string()),
        against_maker: Option<String> = it.against_maker().map(|it| it.1.in_words()),
    }
    RogueUnitView as RogueUnit of RogueUnit |it| {
        component: String,
        serial: String = it.repeats.serial.clone(),
        removals: i32 = it.repeats.removals,
        expected: f64 = it.repeats.expected,
        p_value: f64 = it.repeats.chance,
        first_on: NaiveDate = it.repeats.first_on,
        last_on: NaiveDate = it.repeats.last_on,
        aircraft: i32 = it.repeats.aircraft,
        no_fault_found: i32 = it.repeats.no_fault_found,
    }
    FollowUpView as FollowUp of FollowUp |it| {
        component: Option<String> = it.investigation.facts.subject.component.clone(),
        chapter: Option<String> = it.investigation.facts.subject.chapter.clone(),
        aircraft_type: Option<String> = type_name(it.investigation.facts.subject.aircraft_type.as_ref()),
        serial: Option<String> = it.investigation.facts.serial.clone(),
        month: String = it.investigation.facts.month.format("%Y-%m").to_string(),
        owner: Option<String> = it.investigation.facts.owner.clone(),
        finding: Option<String> = it.investigation.facts.finding.clone(),
        action: Option<String> = it.investigation.facts.action.clone(),
        due_on: Option<NaiveDate> = it.investigation.facts.due_on,
        done_on: Option<NaiveDate> = it.investigation.facts.done_on,
        closed_on: Option<NaiveDate> = it.investigation.facts.closed_on,
        effect: Option<String> = it.check.as_ref().map(|it| it.effect.to_string()),
        text: String = it.in_words(),
    }
    DelayView as Delay of DelayTotal |it| {
        component: String,
        cause: Option<String> = it.category.clone(),
        delays: i64 = it.month.count,
        minutes: i64 = it.month.minutes,
        delays_12_months: i64 = it.year.count,
        minutes_12_months: i64 = it.year.minutes,
    }
}

/// A draft, or one issue of a month's report.
#[derive(Serialize, ToSchema)]
#[schema(as = ReliabilityReport)]
pub struct ReportEditionView {
    #[serde(flatten)]
    pub report: ReliabilityView,
    /// These four are null for a draft. The first issue is revision 0.
    pub revision: Option<i32>,
    pub issued_by: Option<String>,
    #[schema(format = DateTime)]
    pub issued_at: Option<String>,
    pub reason: Option<String>,
    /// What this revision changed in the one before it.
    pub revised: Vec<String>,
    /// How the records now differ from the month's last issue.
    pub changed_since_issued: Vec<String>,
}

fn rates<'a>(lines: impl Iterator<Item = &'a RateLine>) -> Vec<RateView> {
    lines.map(RateView::from).collect()
}

fn type_name(name: Option<&String>) -> Option<String> {
    name.filter(|it| *it != UNSPECIFIED_TYPE).cloned()
}
