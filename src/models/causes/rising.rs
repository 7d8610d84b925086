//! Telling a cause that is really rising from one that had a bad month.

use serde::{Deserialize, Serialize};
use statrs::distribution::{DiscreteCDF, Hypergeometric};

/// The chance of flagging any cause at all when none is rising.
const FALSE_ALARM_CHANCE: f64 = 0.05;

/// A cause's removals among all the removals of one period.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Share {
    pub count: u64,
    pub total: u64,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct CauseCounts {
    pub category: String,
    pub recent: Share,
    pub earlier: Share,
}

/// A cause whose share of removals has grown by more than chance explains.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rise {
    pub counts: CauseCounts,
    /// Adjusted for the number of causes tried.
    pub p_value: f64,
}

/// The causes that are rising, surest first, by Fisher's one-sided exact test with Holm's
/// correction. Pass every cause, not just those that look high: the correction counts them.
///
/// A cause is not tried if it was never seen, a period is empty, or a count exceeds its total.
pub fn rising_causes(causes: &[CauseCounts]) -> Vec<Rise> {
    let mut tried: Vec<(f64, &CauseCounts)> = causes
        .iter()
        .filter_map(|cause| Some((chance_of_so_many(cause)?, cause)))
        .collect();
    tried.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut rises = Vec::new();
    let mut p_value = 0.0_f64;
    for (rank, &(chance, cause)) in tried.iter().enumerate() {
        p_value = p_value.max(chance * (tried.len() - rank) as f64);
        if p_value > FALSE_ALARM_CHANCE {
            break;
        }
        rises.push(Rise {
            counts: cause.clone(),
            p_value,
        });
    }
    rises
}

/// The chance that at least this many of the cause's removals fall in the recent period, if its
/// share is the same in both.
fn chance_of_so_many(cause: &CauseCounts) -> Option<f64> {
    let (recent, earlier) = (cause.recent, cause.earlier);
    let sound = |share: Share| share.total > 0 && share.count <= share.total;
    let count = recent.count + earlier.count;
    if count == 0 || !sound(recent) || !sound(earlier) {
        return None;
    }
    let split = Hypergeometric::new(recent.total + earlier.total, count, recent.total).ok()?;
    Some(
        recent
            .count
            .checked_sub(1)
            .map_or(1.0, |fewer| split.sf(fewer)),
    )
}
