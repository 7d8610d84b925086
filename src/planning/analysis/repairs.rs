//! Units that are repaired and fitted again.

use std::collections::BTreeMap;

use super::records::Selection;
use crate::models::life::{End, Life, Lives, Recurrence};
use crate::planning::lives::CHECKED;

/// One unit's successive lives, on a single clock that reads `start` as the first begins.
pub fn end_to_end(start: f64, lives: impl IntoIterator<Item = Life>) -> Vec<Life> {
    let mut reached = start;
    let shifted = |life: Life| {
        reached += life.failed_by().unwrap_or(life.age()) - life.entry;
        let end = match life.end {
            End::Suspended(_) => Life::suspended(reached),
            End::Failed(_) | End::Between(..) => Life::failed(reached),
        };
        end.entered_at(start).times(life.count)
    };
    lives.into_iter().map(shifted).collect()
}

/// From each unit's records in its total age. None unless some unit ran on after a failure.
pub fn recurrence(units: Vec<Vec<Life>>, confidence: f64) -> Option<Recurrence> {
    let ran_on = |unit: &Vec<Life>| {
        let first = unit.iter().filter_map(Life::failed_by).reduce(f64::min);
        first.is_some_and(|first| unit.iter().any(|life| life.age() > first))
    };
    units.iter().any(ran_on).then(|| {
        let units = units.into_iter().map(|it| Lives::new(it).expect(CHECKED));
        Recurrence::of(&Vec::from_iter(units), confidence)
    })
}

impl Selection {
    /// Each serial's lives, end to end. A lives file gives no order to a unit's rows, so has none.
    pub fn unit_histories(&self) -> Vec<Vec<Life>> {
        let mut units = BTreeMap::<_, Vec<_>>::new();
        for it in &self.records {
            if let (Some(serial), Some(fitment), Some(observed)) =
                (&it.serial, &it.fitment, &it.observed)
            {
                let own = units.entry(serial).or_default();
                own.push((fitment.certain_days(), it.since_new, observed.life));
            }
        }
        let history = |mut own: Vec<(_, Option<f64>, _)>| {
            own.sort_by_key(|&(days, ..)| days);
            end_to_end(own[0].1.unwrap_or(0.0), own.iter().map(|it| it.2))
        };
        units.into_values().map(history).collect()
    }
}
