//! One month's report.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::doubts::{self, ReportDoubt};
use super::follow_up::FollowUp;
use super::levels::{EARLIER_MONTHS, LevelSource};
use super::lines::{RateLine, TypeReport};
use super::months_before;
use super::repeats::FALSE_ALARM_RATE;
use crate::domain::fleet::Component;
use crate::domain::horizon::{last_day_of, month_of};
use crate::domain::quantity::Clock;
use crate::domain::reliability::{
    ComponentHistory, DelayTotal, Delays, Investigation, LevelEntry, RateSubject, RepeatRemovals,
    StoredInvestigation, TopCause,
};
use crate::domain::{AircraftTypeId, ComponentId, Date};
use crate::planning::records::FleetUsage;

/// What the records say, up to the report's month.
#[derive(Default)]
pub struct ReportRecords {
    pub month: Date,
    pub types: Vec<(AircraftTypeId, String)>,
    pub components: Vec<(Component, ComponentHistory)>,
    pub causes: Vec<TopCause>,
    pub delays: Vec<DelayTotal>,
}

/// What engineers have entered.
#[derive(Debug, Clone, Default)]
pub struct Programme {
    pub levels: Vec<LevelEntry>,
    pub investigations: Vec<StoredInvestigation>,
    /// To try mean plus kσ, whatever method is on record.
    pub sigmas: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ReliabilityReport {
    pub month: Date,
    /// Set where that is before the month's end.
    pub records_end: Option<Date>,
    pub doubts: Vec<ReportDoubt>,
    pub types: Vec<TypeReport>,
    /// The surest first.
    pub rogue_units: Vec<RogueUnit>,
    pub units_looked_at: i64,
    /// The month's commonest.
    pub causes: Vec<TopCause>,
    pub delays: Vec<DelayTotal>,
    pub follow_ups: Vec<FollowUp>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RogueUnit {
    pub component_id: ComponentId,
    pub component: String,
    pub repeats: RepeatRemovals,
}

/// The last whole month on record.
pub fn usual_month(fleet: &FleetUsage) -> Date {
    let end = records_end(fleet);
    let whole = months_before(month_of(end), (end < last_day_of(end)).into());
    let mut begins = fleet
        .known()
        .filter_map(|id| fleet.flying.of(id).first_record);
    match begins.any(|it| it < last_day_of(whole)) {
        true => whole,
        false => month_of(end),
    }
}

fn records_end(fleet: &FleetUsage) -> Date {
    let flying = fleet.known().map(|id| fleet.flying.of(id));
    let ends = flying.filter(|it| it.first_record.is_some()).map(|it| {
        it.observed_until(Clock::Hours)
            .min(it.observed_until(Clock::Cycles))
    });
    ends.max().unwrap_or(fleet.as_of())
}

impl Programme {
    /// With only the investigations that a month's report tells of: those that were open in it or since.
    pub fn for_report_of(mut self, month: Date) -> Self {
        self.investigations.retain(|it| {
            it.facts.month <= month && it.facts.closed_on.is_none_or(|day| day >= month)
        });
        self
    }

    pub fn first_month_needed(&self, month: Date) -> Date {
        let acted_on = self
            .investigations
            .iter()
            .filter(|it| it.facts.done_on.is_some());
        months_before(
            acted_on.map(|it| it.facts.month).fold(month, Date::min),
            EARLIER_MONTHS,
        )
    }

    pub(super) fn source_of(
        &self,
        subject: &RateSubject,
        clock: Clock,
        month: Date,
    ) -> (LevelSource, [Option<f64>; 2]) {
        LevelSource::of(&self.levels, (subject, clock), month, self.sigmas)
    }
}

impl ReliabilityReport {
    pub fn new(records: &ReportRecords, fleet: &FleetUsage, programme: &Programme) -> Self {
        let month = records.month;
        let records_end = Some(records_end(fleet)).filter(|&it| it < last_day_of(month));
        let first = programme.first_month_needed(month);
        let log_begins = doubts::log_begins(records, first);
        let first = log_begins.unwrap_or(first);
        let of_type = |(id, name): &(_, String)| {
            TypeReport::new((*id, name), first, records, fleet, programme)
        };
        let mut types = Vec::from_iter(records.types.iter().filter_map(of_type));
        let last_whole = records_end.map_or(month, |_| usual_month(fleet).min(month));
        let follow_up = |it| {
            FollowUp::new(
                it,
                types.iter().flat_map(TypeReport::lines),
                programme,
                last_whole,
            )
        };
        let follow_ups = programme.investigations.iter().map(follow_up).collect();
        types
            .iter_mut()
            .for_each(|it| it.forget_before(months_before(month, EARLIER_MONTHS)));
        let months = records.components.iter().flat_map(|it| &it.1.months);
        let units_looked_at = months
            .filter(|it| it.month == month)
            .map(|it| i64::from(it.serials))
            .sum();
        Self {
            month,
            records_end,
            doubts: doubts::find(
                &types,
                month,
                log_begins.filter(|&it| it > months_before(month, 11)),
            ),
            types,
            rogue_units: rogue_units(records, units_looked_at),
            units_looked_at,
            causes: records.causes.clone(),
            delays: records.delays.clone(),
            follow_ups,
        }
    }

    /// Nothing flew in its month, and nothing came off.
    pub fn is_empty(&self) -> bool {
        self.types
            .iter()
            .all(|it| it.total.sum(self.month, 1) == Default::default())
    }

    pub fn lines(&self) -> impl Iterator<Item = &RateLine> {
        self.types.iter().flat_map(TypeReport::lines)
    }

    pub fn components(&self) -> impl Iterator<Item = &RateLine> {
        self.types.iter().flat_map(|it| &it.components)
    }

    /// All that is over its level, the most removed first.
    pub fn over_level(&self) -> Vec<&RateLine> {
        let mut over = Vec::from_iter(self.lines().filter(|it| it.over().is_some()));
        over.sort_by_key(|it| (it.component_id.is_none(), Reverse(it.sum(3).unscheduled)));
        over
    }

    /// The same, less each chapter that one of its own component types accounts for.
    pub fn alerts(&self) -> Vec<&RateLine> {
        let over = self.over_level();
        over.iter()
            .copied()
            .filter(|it| !is_accounted_for(it, &over))
            .collect()
    }

    /// The greatest rise first.
    pub fn worsening(&self) -> Vec<&RateLine> {
        let odd = Vec::from_iter(
            self.lines()
                .filter(|it| it.risen_from.is_some() || it.over().is_some()),
        );
        let worse = odd
            .iter()
            .copied()
            .filter(|it| it.is_worsening() && !is_accounted_for(it, &odd));
        let mut worse = Vec::from_iter(worse);
        worse.sort_by_key(|it| {
            let expected = it.expected_at(it.risen_from.unwrap_or(0.0), RateLine::RECENT_MONTHS);
            expected as i32 - it.sum(RateLine::RECENT_MONTHS).unscheduled
        });
        worse
    }

    /// The investigation of a line, or of one of its units.
    pub fn follow_up_of(&self, subject: &RateSubject, serial: Option<&str>) -> Option<&FollowUp> {
        self.follow_ups.iter().find(|it| {
            let facts = &it.investigation.facts;
            facts.subject.names(subject) && facts.serial.as_deref() == serial
        })
    }

    /// One with no owner for each alert and rogue unit that has none. An alert lasts up to three
    /// months and a rogue unit is named for twelve, so `earlier` may hold one that has been closed since.
    pub fn investigations_to_open(&self, earlier: &[StoredInvestigation]) -> Vec<Investigation> {
        let alerts = self
            .alerts()
            .into_iter()
            .map(|it| (it.subject.clone(), None, months_before(self.month, 2)));
        let rogues = self.rogue_units.iter().map(|it| {
            (
                it.subject(),
                Some(it.repeats.serial.clone()),
                month_of(it.repeats.last_on),
            )
        });
        let is_new = |(subject, serial, since): &(RateSubject, Option<String>, Date)| {
            !earlier.iter().map(|it| &it.facts).any(|it| {
                it.subject.names(subject)
                    && it.serial == *serial
                    && (it.closed_on.is_none() || it.month >= *since)
            })
        };
        let open = |(subject, serial, _)| Investigation {
            subject,
            serial,
            month: self.month,
            ..Investigation::default()
        };
        alerts.chain(rogues).filter(is_new).map(open).collect()
    }

    /// The month's and the year's delays under each key, with one of its rows. The most minutes come first.
    pub fn delays_by<K: Ord>(&self, key: impl Fn(&DelayTotal) -> K) -> Vec<DelayTotal> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.delays
            .iter()
            .for_each(|it| groups.entry(key(it)).or_default().push(it));
        let total = |rows: Vec<&DelayTotal>| DelayTotal {
            month: rows.iter().map(|it| it.month).sum(),
            year: rows.iter().map(|it| it.year).sum(),
            ..rows[0].clone()
        };
        let mut totals = Vec::from_iter(groups.into_values().map(total));
        totals.sort_by_key(|it| Reverse(it.year.minutes));
        totals
    }

    /// The ten pairs of a component type and a cause that lost the most minutes in 12 months.
    pub fn costliest_delays(&self) -> Vec<DelayTotal> {
        let mut all = self.delays_by(|it| (it.component.clone(), it.category.clone()));
        all.truncate(10);
        all
    }

    pub fn delays_in_month(&self, type_id: AircraftTypeId) -> Delays {
        self.delays
            .iter()
            .filter(|it| it.type_id == type_id)
            .map(|it| it.month)
            .sum()
    }
}

impl RogueUnit {
    pub fn subject(&self) -> RateSubject {
        RateSubject {
            component: Some(self.component.clone()),
            ..RateSubject::default()
        }
    }
}

fn is_accounted_for(line: &RateLine, among: &[&RateLine]) -> bool {
    let is_its_own = |it: &&RateLine| {
        it.component_id.is_some() && (it.type_id, &it.chapter) == (line.type_id, &line.chapter)
    };
    line.component_id.is_none() && among.iter().any(is_its_own)
}

/// Each unit is judged at its last removal, if that was in the last 12 months. The allowance for
/// chance is shared among all the units that flew in those (Bonferroni).
fn rogue_units(records: &ReportRecords, looked_at: i64) -> Vec<RogueUnit> {
    let year = months_before(records.month, 11)..=last_day_of(records.month);
    let mut rogues = Vec::new();
    for (component, history) in &records.components {
        let named = history.repeats.iter().filter(|it| {
            year.contains(&it.last_on)
                && it.next_on.is_none_or(|next| next > *year.end())
                && it.chance * looked_at as f64 <= FALSE_ALARM_RATE
        });
        rogues.extend(named.map(|it| RogueUnit {
            component_id: component.id,
            component: component.details.name.clone(),
            repeats: it.clone(),
        }));
    }
    rogues.sort_by(|a, b| a.repeats.chance.total_cmp(&b.repeats.chance));
    rogues
}
