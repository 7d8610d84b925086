//! The shortage board: each component type's next step, the costliest shortage first.

use rust_decimal::prelude::ToPrimitive;

use super::purchases::{StockLine, THIS_WEEK_DAYS};
use super::supply::{GROUNDED_DAY_COST, PRESSING_DAYS, RemedyStep, ShortageRisk, StockAdvice};
use crate::domain::Date;
use crate::domain::decision::PlannerDecision;
use crate::domain::money::Money;

/// The most lines that a first screen shows.
pub const FIRST_SCREEN: usize = 10;
/// A day on which an aircraft flies without a part costs this share of its criticality's weight.
const DEFERRED_SHARE: f64 = 0.2;

pub struct Shortage<'a> {
    pub line: &'a StockLine,
    pub advice: &'a StockAdvice,
    /// Those that are pressing and not put off, the next first. There is at least one.
    pub steps: Vec<&'a RemedyStep>,
    /// Of doing nothing, in the home currency.
    pub cost: f64,
    pub cost_is_assumed: bool,
}

#[derive(Default)]
pub struct ShortageBoard<'a> {
    pub now: Vec<Shortage<'a>>,
    /// Those that can wait for a week, but not for [`PRESSING_DAYS`]. The soonest first.
    pub later: Vec<Shortage<'a>>,
    pub put_off: Vec<(&'a StockLine, &'a RemedyStep, &'a PlannerDecision)>,
    /// Those at risk by a plan that an older release stored. They have no steps until the worker plans them again.
    pub awaited: usize,
}

impl<'a> ShortageBoard<'a> {
    /// `decisions` are those in force.
    pub fn new(lines: &'a [StockLine], decisions: &'a [PlannerDecision]) -> Self {
        let is_awaited = |it: &&StockLine| {
            let stock = it.forecast.stock.as_ref();
            stock.is_some_and(|it| it.advice.is_none() && it.at_risk_from.is_some())
        };
        let mut board = Self {
            awaited: lines.iter().filter(is_awaited).count(),
            ..Self::default()
        };
        for (line, advice) in lines.iter().filter_map(|it| Some((it, it.advice()?))) {
            let put_off = advice
                .steps
                .iter()
                .filter_map(|it| Some((line, it, decision_on(line, it, decisions)?)));
            board.put_off.extend(put_off);
            let mut steps = open_steps(line, decisions);
            steps.retain(|it| line.days_to_take(it) <= PRESSING_DAYS);
            let list = match steps.first() {
                Some(next) if line.days_to_take(next) <= THIS_WEEK_DAYS => &mut board.now,
                Some(_) => &mut board.later,
                None => continue,
            };
            let stated = stated_cost(line, &advice.risk);
            let cost = stated.unwrap_or_else(|| assumed_cost(line, &advice.risk));
            list.push(Shortage {
                line,
                advice,
                steps,
                cost,
                cost_is_assumed: stated.is_none(),
            });
        }
        board.now.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        board.later.sort_by_key(Shortage::by);
        board
    }

    pub fn all(&self) -> impl Iterator<Item = &Shortage<'a>> {
        self.now.iter().chain(&self.later)
    }
}

impl Shortage<'_> {
    pub fn next(&self) -> &RemedyStep {
        self.steps[0]
    }

    pub fn by(&self) -> Date {
        self.next().by(self.line.forecast.as_of)
    }

    pub fn is_for_this_week(&self) -> bool {
        self.line.days_to_take(self.next()) <= THIS_WEEK_DAYS
    }
}

/// Those that are not put off: this week's in their order, and then the rest by date.
pub fn open_steps<'a>(line: &'a StockLine, decisions: &[PlannerDecision]) -> Vec<&'a RemedyStep> {
    let mut steps = Vec::from_iter(line.advice().into_iter().flat_map(|it| &it.steps));
    steps.retain(|it| decision_on(line, it, decisions).is_none());
    steps.sort_by_key(|it| line.days_to_take(it).max(THIS_WEEK_DAYS) as i64);
    steps
}

fn decision_on<'a>(
    line: &StockLine,
    step: &RemedyStep,
    decisions: &'a [PlannerDecision],
) -> Option<&'a PlannerDecision> {
    decisions
        .iter()
        .find(|it| it.remedy == step.remedy() && it.component == line.name())
}

fn stated_cost(line: &StockLine, risk: &ShortageRisk) -> Option<f64> {
    let details = &line.component.details;
    let daily = line.rates.at_home(&Money::of(
        details.shortage_cost,
        details.currency.as_ref(),
    )?)?;
    Some(daily.to_f64()? * risk.days_short)
}

fn assumed_cost(line: &StockLine, risk: &ShortageRisk) -> f64 {
    let deferred =
        DEFERRED_SHARE * line.criticality().weight() * (risk.days_short - risk.days_grounded);
    let grounded = if line.forecast.is_of_consumable() {
        line.criticality().weight()
    } else {
        1.0
    };
    GROUNDED_DAY_COST * (grounded * risk.days_grounded + deferred)
}
