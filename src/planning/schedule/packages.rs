//! Work packages: removals on one aircraft that fall close enough to do in one visit.

use crate::domain::due::{Driver, DueUnit};
use crate::domain::{Date, days_between};

#[derive(Debug)]
pub struct Package<'a> {
    /// The first unit's due date, so that grouping puts nothing off, and nothing past a limit.
    pub date: Date,
    /// By due date. There is at least one.
    pub units: Vec<&'a DueUnit>,
}

impl Package<'_> {
    pub fn first(&self) -> &DueUnit {
        self.units[0]
    }

    pub fn meets_a_limit(&self) -> bool {
        self.units.iter().any(|it| it.driver == Driver::HardLimit)
    }
}

/// Each package takes all that is due within `window_days` of its date. What is due already is
/// dated `as_of`. They come by date, and then by aircraft.
pub fn packages(units: &[DueUnit], window_days: f64, as_of: Date) -> Vec<Package<'_>> {
    let dated = units
        .iter()
        .filter_map(|it| Some((it.due_on?.max(as_of), it)));
    let mut dated: Vec<_> = dated.collect();
    dated.sort_by_key(|&(date, unit)| (&unit.aircraft, date));
    let mut packages: Vec<Package> = Vec::new();
    for (date, unit) in dated {
        match packages.last_mut() {
            Some(open)
                if open.first().aircraft == unit.aircraft
                    && days_between(open.date, date) <= window_days =>
            {
                open.units.push(unit);
            }
            _ => packages.push(Package {
                date,
                units: vec![unit],
            }),
        }
    }
    packages.sort_by_key(|package| package.date);
    packages
}
