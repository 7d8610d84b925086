//! The report's rates: for each type of aircraft, those of its chapters and its component types.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::flying::TypeFlying;
use super::levels::{self, AlertLevel, LevelSource, RECENT_MONTHS, RateWindow};
use super::report::{Programme, ReportRecords};
use super::tallies::{AgainstMaker, MonthlyTallies};
use crate::domain::fleet::Component;
use crate::domain::quantity::Clock;
use crate::domain::reliability::{ComponentHistory, RateSubject, Tally};
use crate::domain::{AircraftTypeId, ComponentId, Date};
use crate::models::reliability::MeanTime;
use crate::planning::records::FleetUsage;

/// With fewer unscheduled removals in three months, and nothing else against it, a line is quiet.
const FEWEST_TO_SHOW: i32 = 3;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TypeReport {
    pub id: AircraftTypeId,
    pub name: String,
    /// These four are the month's.
    pub aircraft: u32,
    pub hours: f64,
    pub cycles: f64,
    pub share_estimated: f64,
    /// What the exposure of `total` and of each chapter is in: aircraft hours where they are known, or
    /// else aircraft cycles or days.
    pub clock: Clock,
    pub total: MonthlyTallies,
    pub chapters: Vec<RateLine>,
    /// By chapter.
    pub components: Vec<RateLine>,
}

/// The unscheduled removals of a component type or a chapter, on one type of aircraft.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RateLine {
    pub subject: RateSubject,
    pub type_id: AircraftTypeId,
    pub component_id: Option<ComponentId>,
    /// That which it is, or is in.
    pub chapter: Option<String>,
    pub clock: Clock,
    /// Its exposure is its aircraft's flying, and not its units'.
    pub is_per_aircraft: bool,
    pub maker_mtbur: Option<(f64, Clock)>,
    pub month: Date,
    pub tallies: MonthlyTallies,
    pub level: AlertLevel,
    pub usual_rate: Option<f64>,
    /// The earlier rate, where the last months are clearly above it.
    pub risen_from: Option<f64>,
}

impl RateLine {
    pub const RECENT_MONTHS: u32 = RECENT_MONTHS;

    pub fn rate(&self, months: u32) -> Option<f64> {
        self.tallies.rate(self.month, months)
    }

    pub fn sum(&self, months: u32) -> Tally {
        self.tallies.sum(self.month, months)
    }

    pub fn is_over_in(&self, window: RateWindow) -> bool {
        self.level.is_passed(&self.tallies, self.month, window)
    }

    /// The shorter window in which it is over its level.
    pub fn over(&self) -> Option<RateWindow> {
        RateWindow::ALL.into_iter().find(|&it| self.is_over_in(it))
    }

    /// The shorter window in which it is over halfway from its usual rate to its level.
    pub fn near(&self) -> Option<RateWindow> {
        RateWindow::ALL.into_iter().find(|&window| {
            let halfway = |level: f64| level.midpoint(self.usual_rate.unwrap_or(level).min(level));
            self.level
                .of(window)
                .is_some_and(|it| self.rate(window.months()) > Some(halfway(it)))
        })
    }

    pub fn is_worsening(&self) -> bool {
        self.risen_from.is_some() && self.over().is_none()
    }

    /// The removals that `rate` would give in its last months.
    pub fn expected_at(&self, rate: f64, months: u32) -> f64 {
        rate * self.sum(months).exposure / 1000.0
    }

    /// Its MTBUR on the maker's clock. One in aircraft hours says nothing of a unit.
    pub fn against_maker(&self) -> Option<(MeanTime, AgainstMaker)> {
        let (makers, _) = self.maker_mtbur.filter(|_| !self.is_per_aircraft)?;
        let achieved = self.tallies.mtbur_on_makers_clock(self.month)?;
        Some((achieved, AgainstMaker::of(achieved, makers)))
    }

    pub fn is_quiet(&self) -> bool {
        let is_below_maker = matches!(self.against_maker(), Some((_, AgainstMaker::Below)));
        self.over().is_none()
            && self.risen_from.is_none()
            && !is_below_maker
            && self.sum(3).unscheduled < FEWEST_TO_SHOW
    }

    /// The level that it had in any month of its tallies.
    pub(super) fn level_in(&self, month: Date, programme: &Programme) -> AlertLevel {
        let source = programme.source_of(&self.subject, self.clock, month);
        AlertLevel::new(source, &self.tallies, month, |it| {
            self.tallies.sum(month, it.months()).exposure
        })
    }

    /// Its level for the mean flying of its last 12 months, unless one is stated for `from`.
    pub fn level_to_fix(&self, from: Date, programme: &Programme) -> Option<AlertLevel> {
        let source = programme.source_of(&self.subject, self.clock, from);
        let flown = self
            .tallies
            .span(self.month, 12)
            .filter(|it| it.exposure > 0.0)
            .count();
        let monthly = self.sum(12).exposure / flown.max(1) as f64;
        let level = AlertLevel::new(source, &self.tallies, self.month, |it| {
            monthly * f64::from(it.months())
        });
        let is_stated = matches!(level.source, LevelSource::Stated { .. });
        (level.month.is_some() && !is_stated).then_some(level)
    }

    fn judged(mut self, programme: &Programme) -> Self {
        self.level = self.level_in(self.month, programme);
        self.usual_rate =
            levels::usual_rate(&self.tallies, self.month).map(|it| 1000.0 * it.rate());
        self.risen_from = levels::risen_from(&self.tallies, self.month);
        self
    }
}

impl TypeReport {
    /// None for a type with no flying and nothing on record in these months.
    pub(super) fn new(
        (id, name): (AircraftTypeId, &str),
        first: Date,
        records: &ReportRecords,
        fleet: &FleetUsage,
        programme: &Programme,
    ) -> Option<Self> {
        let mut flying = TypeFlying::new(id, fleet, first, records.month);
        let blank = RateLine {
            subject: RateSubject {
                aircraft_type: Some(name.to_owned()),
                ..RateSubject::default()
            },
            type_id: id,
            component_id: None,
            chapter: None,
            clock: flying.clock,
            is_per_aircraft: true,
            maker_mtbur: None,
            month: records.month,
            tallies: MonthlyTallies::default(),
            level: AlertLevel {
                month: None,
                three_months: None,
                source: LevelSource::GammaPoisson,
            },
            usual_rate: None,
            risen_from: None,
        };
        let mut by_chapter = BTreeMap::<_, Vec<_>>::new();
        for (component, history) in &records.components {
            if let Some(line) = component_line(&blank, first, component, history) {
                let key = (line.chapter.is_none(), line.chapter.clone());
                by_chapter
                    .entry(key)
                    .or_default()
                    .push((line.judged(programme), history));
            }
        }
        let chapter_line = |((_, chapter), own): (&(_, Option<String>), &Vec<_>)| {
            let mut line = blank.clone();
            (line.chapter, line.subject.chapter) = (chapter.clone(), chapter.clone());
            line.tallies = flying.against_carriers(own.iter().map(tallies));
            match chapter {
                Some(_) => line.judged(programme),
                // Those with no chapter have nothing in common.
                None => line,
            }
        };
        let report = Self {
            id,
            name: name.to_owned(),
            chapters: by_chapter.iter().map(chapter_line).collect(),
            total: flying.against_carriers(by_chapter.values().flatten().map(tallies)),
            components: by_chapter.into_values().flatten().map(|it| it.0).collect(),
            aircraft: flying
                .in_last_month(Clock::Days)
                .filter(|&it| it > 0.0)
                .count() as u32,
            hours: flying.in_last_month(Clock::Hours).sum(),
            cycles: flying.in_last_month(Clock::Cycles).sum(),
            share_estimated: flying.share_estimated(),
            clock: flying.clock,
        };
        (report.aircraft > 0 || !report.components.is_empty()).then_some(report)
    }

    /// Its component types, and then its chapters.
    pub fn lines(&self) -> impl Iterator<Item = &RateLine> {
        self.components.iter().chain(&self.chapters)
    }

    pub(super) fn forget_before(&mut self, month: Date) {
        let lines = self.components.iter_mut().chain(&mut self.chapters);
        for tallies in lines.map(|it| &mut it.tallies).chain([&mut self.total]) {
            tallies.0 = tallies.0.split_off(&month);
        }
    }
}

/// None unless this type of aircraft carried it in the last 12 months.
fn component_line(
    blank: &RateLine,
    first: Date,
    component: &Component,
    history: &ComponentHistory,
) -> Option<RateLine> {
    let own = history
        .months
        .iter()
        .filter(|it| it.type_id == blank.type_id && (first..=blank.month).contains(&it.month));
    let (any, details) = (own.clone().next()?, &component.details);
    let line = RateLine {
        subject: RateSubject {
            component: Some(details.name.clone()),
            ..blank.subject.clone()
        },
        component_id: Some(component.id),
        chapter: details.chapter(),
        clock: any.clock,
        is_per_aircraft: any.is_per_aircraft,
        maker_mtbur: details
            .maker_mtbur
            .map(|it| (it, details.clock.unwrap_or(Clock::Hours))),
        tallies: MonthlyTallies(own.map(|it| (it.month, it.tally)).collect()),
        ..blank.clone()
    };
    (line.sum(12) != Tally::default()).then_some(line)
}

fn tallies<'a>(
    (line, history): &'a (RateLine, &ComponentHistory),
) -> (&'a MonthlyTallies, &'a ComponentHistory) {
    (&line.tallies, history)
}
