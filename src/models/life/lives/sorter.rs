//! The canonical order of lives: by age, with failures first at a tie.
//!
//! Sorting is the largest cost of a fit. Floats that are not negative sort as their bits do, and
//! leave the sign bit free, so the commonest kind of life is sorted as a single integer.

use super::{End, Life};

#[derive(Default)]
pub struct Sorter {
    /// Single units watched from new: the bits of the age, then one that marks a suspension.
    plain: Vec<u64>,
    others: Vec<Life>,
}

impl Sorter {
    #[inline]
    pub fn push(&mut self, life: Life) {
        if life.entry > 0.0 || life.count > 1 || matches!(life.end, End::Between(..)) {
            self.others.push(life);
        } else {
            let suspended = matches!(life.end, End::Suspended(_));
            self.plain
                .push(life.age().to_bits() << 1 | u64::from(suspended));
        }
    }

    /// The lives in order, with equal ones merged into one count.
    pub fn finish(mut self) -> Vec<Life> {
        self.plain.sort_unstable();
        let tied = self.plain.array_windows().any(|[one, next]| one == next);
        let mut sorted: Vec<Life> = self.plain.into_iter().map(unpack).collect();
        if !tied && self.others.is_empty() {
            return sorted;
        }
        sorted.append(&mut self.others);
        sorted.sort_by_key(|life| {
            let failed_by = life.failed_by().unwrap_or(f64::INFINITY);
            [life.age(), failed_by, life.entry].map(f64::to_bits)
        });
        sorted.dedup_by(|next, kept| {
            let equal = (next.end, next.entry) == (kept.end, kept.entry);
            let total = kept.count.checked_add(next.count).filter(|_| equal);
            total.map(|total| kept.count = total).is_some()
        });
        sorted
    }
}

fn unpack(bits: u64) -> Life {
    let age = f64::from_bits(bits >> 1);
    if bits & 1 == 1 {
        Life::suspended(age)
    } else {
        Life::failed(age)
    }
}
