//! How long units last after a visit to one vendor, against those from the other vendors.

use serde::{Deserialize, Serialize};

use crate::domain::fleet::AgeFrom;
use crate::domain::life::{CensoringRule, Factor};
use crate::domain::quantity::Clock;
use crate::models::life::{Contrast, Curve, Lives, WeibullFit};
use crate::planning::lives::{
    FEWEST_FAILURES, ObservedLife, ObservedLives, demand_rule, observed_life,
};
use crate::planning::records::AgedRecords;

/// A difference that chance gives more often than this is not kept.
const SEARCH_RATE: f64 = 0.1;

/// For one component type.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct VendorLife {
    pub vendor: String,
    pub clock: Clock,
    pub fitted: u64,
    pub removed: u64,
    /// From fitting to removal. Missing with too few removals.
    pub median: Option<f64>,
    pub others_median: Option<f64>,
    /// Set if its units come off sooner than the others'. It allows for the number of vendors.
    pub p_value: Option<f64>,
}

impl VendorLife {
    pub fn of_each(records: &AgedRecords) -> Vec<Self> {
        let rule = CensoringRule {
            age_from: AgeFrom::Installation,
            ..demand_rule(records)
        };
        let lives = records.on(records.clock).iter().filter_map(|aged| {
            let vendor = records.raw.repairs.vendor_before(aged.fitment)?;
            // The time that a moved unit had run before is not in its age.
            let observation = rule.observe(aged).ok().filter(|_| !aged.was_moved)?;
            Some(ObservedLife {
                life: observed_life(observation),
                cause: None,
                labels: [(Factor::Vendor, vendor.clone())].into(),
            })
        });
        let lives = Vec::from_iter(lives);
        let all = ObservedLives::from_iter(&lives);
        let (by_vendor, search) = (
            all.by(Factor::Vendor),
            all.search(&[Factor::Vendor], SEARCH_RATE),
        );
        let of = |(vendor, own): (&String, &Lives)| {
            let others = lives
                .iter()
                .filter(|it| it.labels[&Factor::Vendor] != *vendor);
            // Of two vendors, the search names only the smaller.
            let sooner = search.differences.iter().find(|it| match it.contrast {
                Contrast::FailsSooner => it.level == *vendor,
                Contrast::LastsLonger => it.level != *vendor && by_vendor.len() == 2,
                Contrast::AgesDifferently => false,
            });
            Self {
                vendor: vendor.clone(),
                clock: records.clock,
                fitted: own.failures() + own.suspensions(),
                removed: own.failures(),
                median: median(own),
                others_median: median(&ObservedLives::from_iter(others).lives()),
                p_value: sooner.map(|it| it.p_value),
            }
        };
        by_vendor.iter().map(of).collect()
    }

    /// Its median over that of the others.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.median? / self.others_median?)
    }
}

fn median(lives: &Lives) -> Option<f64> {
    let fit = WeibullFit::maximum_likelihood(lives).ok()?;
    Some(fit.curve().quantile(0.5))
        .filter(|it| it.is_finite() && lives.failures() >= FEWEST_FAILURES)
}
