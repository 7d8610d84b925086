//! What happens to one component type if nothing is done for a month.

use serde::{Deserialize, Serialize};

use super::outlook::COVER_DAYS;
use super::stations::StationOutlook;
use super::terms::SupplyTerms;
use crate::domain::Date;
use crate::domain::horizon::date_after;
use crate::models::spares::Waits;

/// Advice is pressing if it must be followed within this many days.
pub const PRESSING_DAYS: f64 = 30.0;
/// No loan is worth arranging for less.
const SHORTEST_GAP_DAYS: usize = 3;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct ShortageRisk {
    /// When an order would arrive that is put off for [`PRESSING_DAYS`].
    pub until: Date,
    /// The days that aircraft are expected to be without the part, added up.
    pub days_short: f64,
    /// Those of them that outlast what its criticality allows.
    pub days_grounded: f64,
    pub chance_grounded: f64,
    pub gap: Option<LikelyGap>,
}

/// The first days on which an aircraft is more likely than not to be grounded, though an order is placed now.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct LikelyGap {
    pub from: Date,
    pub until: Date,
    pub units: usize,
}

impl ShortageRisk {
    pub fn new(
        waits: &Waits,
        terms: &SupplyTerms,
        stations: &[StationOutlook],
        will_buy: bool,
        as_of: Date,
    ) -> Self {
        let (allowed, days) = (
            terms.criticality.allowed_days(),
            terms.lead_days + PRESSING_DAYS,
        );
        let mut risk = Self {
            until: date_after(as_of, days).unwrap_or(as_of),
            days_short: waits.days_beyond(0.0, days),
            days_grounded: waits.days_beyond(allowed, days),
            chance_grounded: waits.chance_beyond(allowed, days),
            gap: LikelyGap::find(
                waits,
                allowed,
                if will_buy { terms.lead_days } else { days },
                as_of,
            ),
        };
        for station in stations.iter().filter(|it| it.days_saved > 0.0) {
            let transit = f64::from(station.transit_days);
            risk.days_short += station.days_saved;
            if transit > allowed {
                risk.days_grounded += station.days_saved * (1.0 - allowed / transit);
                risk.chance_grounded =
                    1.0 - (1.0 - risk.chance_grounded) * (-station.days_saved / transit).exp();
            }
        }
        risk
    }
}

impl LikelyGap {
    fn find(waits: &Waits, allowed: f64, before: f64, as_of: Date) -> Option<Self> {
        if waits.chance_beyond(allowed, before) <= 0.5 {
            return None;
        }
        let mut days = (0..before as u32)
            .map(|day| (f64::from(day), waits.likely_beyond(allowed, day.into())));
        let mut runs = std::iter::from_fn(|| {
            let run = days
                .by_ref()
                .skip_while(|it| it.1 == 0)
                .take_while(|it| it.1 > 0);
            Some(Vec::from_iter(run.take(COVER_DAYS as usize))).filter(|it| !it.is_empty())
        });
        let gap = runs.find(|it| it.len() >= SHORTEST_GAP_DAYS)?;
        // Later units can wait for later advice.
        let at_first = gap.iter().take(PRESSING_DAYS as usize);
        Some(Self {
            from: date_after(as_of, gap.first()?.0)?,
            until: date_after(as_of, gap.last()?.0 + 1.0)?,
            units: at_first.map(|it| it.1).max()?,
        })
    }
}
