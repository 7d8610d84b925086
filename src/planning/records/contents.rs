//! An assembly is due at the first limit of anything inside it.

use std::collections::HashMap;

use super::{AgedRecords, LimitCheck};
use crate::domain::due::{LimitLeft, MissingFigure, RelatedUnit};
use crate::domain::fitment::Fitment;
use crate::domain::horizon::date_after;
use crate::domain::limit::{Interval, LimitKey};
use crate::domain::{ComponentId, Date};

/// The records of a type whose units sit inside those of another.
#[derive(Clone)]
pub struct InnerRecords<'a> {
    pub records: AgedRecords<'a>,
    /// The places of its fitments, by the parent's serial and the day on which they ended.
    by_parent: HashMap<(&'a str, Option<Date>), Vec<usize>>,
}

impl<'a> InnerRecords<'a> {
    pub fn new(records: AgedRecords<'a>, parent: ComponentId) -> Self {
        let mut by_parent = HashMap::<_, Vec<_>>::new();
        for (at, it) in records
            .raw
            .fitments
            .iter()
            .enumerate()
            .filter(|it| !it.1.is_lost)
        {
            if let Some(inside) = it
                .inside
                .as_ref()
                .filter(|it| it.parent.component == parent)
            {
                by_parent
                    .entry((inside.parent.serial.as_str(), it.off_date))
                    .or_default()
                    .push(at);
            }
        }
        Self { records, by_parent }
    }

    /// Those that were inside the parent at the end of its fitment, or are there now.
    fn inside(&self, parent: &'a Fitment) -> &[usize] {
        let key = parent
            .unit
            .serial
            .as_deref()
            .map(|serial| (serial, parent.off_date));
        key.and_then(|it| self.by_parent.get(&it))
            .map_or(&[], Vec::as_slice)
    }

    fn checks(&self, parent: &'a Fitment, flying: f64) -> Vec<LimitCheck> {
        let (records, inside) = (&self.records, self.inside(parent));
        let of_unit = |&at: &usize| {
            let mut checks = records.checks(at, false, flying);
            for it in &mut checks {
                it.standing.of_inner.get_or_insert_with(|| {
                    records.related(records.raw.fitments[at].unit.serial.clone())
                });
                it.is_steady = false;
            }
            checks
        };
        let is_on_its_own = |it: &Fitment| {
            it.is_fitted() && it.inside.is_none() && it.aircraft_id == parent.aircraft_id
        };
        if inside.is_empty() && !records.raw.fitments.iter().any(is_on_its_own) {
            return Vec::from_iter(self.unknown_unit(parent, flying));
        }
        inside.iter().flat_map(of_unit).collect()
    }

    /// With none on record, a unit may be anywhere in its life.
    fn unknown_unit(&self, parent: &Fitment, flying: f64) -> Option<LimitCheck> {
        let ((key, interval), fleet) = (self.records.any_limit()?, self.records.fleet);
        let day = fleet
            .pace(parent.aircraft_id, key.clock)
            .day_at(interval.nominal() / flying);
        Some(LimitCheck {
            standing: LimitLeft {
                clock: key.clock,
                limit: Some((interval, key.age_from)),
                part: None,
                in_force_from: None,
                left: interval.nominal(),
                reached_on: date_after(fleet.as_of(), day),
                missing: Some(MissingFigure::Contents),
                of_inner: Some(self.records.related(None)),
            },
            day,
            share_used: None,
            is_only_a_bound: true,
            is_steady: false,
        })
    }
}

impl AgedRecords<'_> {
    pub(super) fn related(&self, serial: Option<String>) -> RelatedUnit {
        RelatedUnit {
            component_id: self.raw.component.id,
            component: self.details().name.clone(),
            serial,
        }
    }

    /// The unit that a fitment's is inside.
    pub fn parent_of(&self, fitment: &Fitment) -> Option<RelatedUnit> {
        let parent = &fitment.inside.as_ref()?.parent;
        Some(RelatedUnit {
            component_id: parent.component,
            component: self.raw.parent_names.get(&parent.component)?.clone(),
            serial: Some(parent.serial.clone()),
        })
    }

    /// Of all that is inside a fitted unit, the first limit to be reached, and the first that cannot be checked.
    pub(super) fn inner_checks(&self, at: usize, flying: f64) -> impl Iterator<Item = LimitCheck> {
        let parent = &self.raw.fitments[at];
        let all = self
            .contents
            .iter()
            .flat_map(|it| it.checks(parent, flying));
        let (known, unknown): (Vec<_>, Vec<_>) = all.partition(|it| it.standing.missing.is_none());
        [known, unknown]
            .into_iter()
            .filter_map(|it| it.into_iter().min_by(LimitCheck::order))
    }

    pub(super) fn has_inner_limits(&self) -> bool {
        self.contents.iter().any(|it| it.records.has_limits())
    }

    /// Whether something inside the unit was near a limit when the unit came off.
    pub(super) fn held_one_near_limit(&self, at: usize, date: Date) -> bool {
        let parent = &self.raw.fitments[at];
        self.contents.iter().any(|it| {
            it.inside(parent)
                .iter()
                .any(|&at| it.records.was_near_limit(at, date))
        })
    }

    /// One that is in force for all its units, or for something inside them.
    fn any_limit(&self) -> Option<(&LimitKey, Interval)> {
        let mut own = self.limits.iter().filter(|it| it.0.part.is_none());
        own.find_map(|(key, history)| Some((key, history.on(self.fleet.as_of())?)))
            .or_else(|| self.contents.iter().find_map(|it| it.records.any_limit()))
    }
}
