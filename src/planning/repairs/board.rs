//! What waits to be sent for repair, what is out, and what is late.

use std::collections::BTreeMap;

use super::turnaround::RepairTimes;
use crate::domain::fleet::Component;
use crate::domain::horizon::date_after;
use crate::domain::repair::RepairCase;
use crate::domain::whereabouts::{UnitState, UnitStatus};
use crate::domain::{Date, days_between};
use crate::models::spares::{Turnaround, Visit};

/// A unit that has had no repair order for this long is not counted on to get one.
pub const LONGEST_WAIT_DAYS: f64 = 90.0;

pub fn has_waited_too_long(unit: &UnitState, as_of: Date) -> bool {
    unit.since
        .is_none_or(|it| days_between(it, as_of) > LONGEST_WAIT_DAYS)
}

/// One rotable's repair orders, and the units that have had or may need one.
pub struct RepairRecords {
    pub component: Component,
    pub cases: Vec<RepairCase>,
    pub units: BTreeMap<String, UnitState>,
}

pub struct OpenRepair<'a> {
    pub component: &'a Component,
    pub case: &'a RepairCase,
    pub days_late: Option<f64>,
    /// By the vendor's record. None where that cannot tell, and plans leave the unit out.
    pub expected_on: Option<Date>,
}

pub struct WaitingUnit<'a> {
    pub component: &'a Component,
    pub serial: &'a str,
    pub state: &'a UnitState,
}

#[derive(Default)]
pub struct RepairBoard<'a> {
    /// The latest first, and then the rest by their promise.
    pub open: Vec<OpenRepair<'a>>,
    /// The longest waiting first.
    pub waiting: Vec<WaitingUnit<'a>>,
    /// Those that have [waited too long](has_waited_too_long), the most recent first.
    pub forgotten: Vec<WaitingUnit<'a>>,
}

impl<'a> RepairBoard<'a> {
    pub fn new(
        types: &'a [RepairRecords],
        vendors: &BTreeMap<String, Turnaround>,
        as_of: Date,
    ) -> Self {
        let mut board = Self::default();
        for RepairRecords {
            component,
            cases,
            units,
        } in types
        {
            let times = RepairTimes::learn(&component.details, cases, vendors, 0.0, as_of);
            board.open.extend(
                cases
                    .iter()
                    .filter(|it| it.is_open())
                    .map(|case| OpenRepair {
                        component,
                        case,
                        days_late: case.days_late(as_of),
                        expected_on: times.as_ref().and_then(|it| expected_on(it, case, as_of)),
                    }),
            );
            for (serial, state) in units
                .iter()
                .filter(|it| it.1.status == UnitStatus::Unserviceable)
            {
                let list = match has_waited_too_long(state, as_of) {
                    false if times.is_some() || component.details.repair_days.is_some() => {
                        &mut board.waiting
                    }
                    true if times.is_some() => &mut board.forgotten,
                    _ => continue,
                };
                list.push(WaitingUnit {
                    component,
                    serial,
                    state,
                });
            }
        }
        board
            .open
            .sort_by_key(|it| it.case.promised_on.unwrap_or(Date::MAX));
        board.waiting.sort_by_key(|it| it.state.since);
        board
            .forgotten
            .sort_by_key(|it| std::cmp::Reverse(it.state.since));
        board
    }

    pub fn late(&self) -> &[OpenRepair<'a>] {
        &self.open[..self.open.partition_point(|it| it.days_late.is_some())]
    }

    pub fn not_late(&self) -> &[OpenRepair<'a>] {
        &self.open[self.late().len()..]
    }
}

fn expected_on(times: &RepairTimes, case: &RepairCase, as_of: Date) -> Option<Date> {
    let route = Some(times.route(case)).filter(|_| times.can_foresee(case))?;
    let visit = Visit {
        days: case.days_away(as_of)?,
        promised_days: route.promised_days,
        is_over: false,
    };
    date_after(
        case.sent_on,
        times.repairs.vendors[route.vendor?]
            .expected_days(&visit)
            .ceil(),
    )
}
