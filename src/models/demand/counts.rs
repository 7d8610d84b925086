//! A count, across the futures.

use super::Pmf;

/// One whole number for each future.
#[derive(Debug, Clone)]
pub struct Counts(Vec<SameCount>);

/// So many futures that have one count.
#[derive(Debug, Clone, Copy)]
struct SameCount {
    count: i64,
    futures: usize,
}

impl Counts {
    pub fn new(counts: Vec<i64>) -> Self {
        Self::of(&counts)
    }

    pub(crate) fn of(counts: &[i64]) -> Self {
        let ends = |(least, most): (i64, i64), &it: &i64| (least.min(it), most.max(it));
        let (least, most) = counts.iter().fold((i64::MAX, i64::MIN), ends);
        if most.abs_diff(least) >= counts.len() as u64 {
            let mut counts = counts.to_vec();
            counts.sort_unstable();
            let alike = counts.chunk_by(i64::eq);
            return Self(
                alike
                    .map(|it| SameCount {
                        count: it[0],
                        futures: it.len(),
                    })
                    .collect(),
            );
        }
        // Neighbours are mostly equal, and would wait for each other if they shared a tally.
        let mut tallies = vec![[0_u32; 4]; (most - least) as usize + 1];
        for (at, count) in counts.iter().enumerate() {
            tallies[(count - least) as usize][at % 4] += 1;
        }
        let each = (least..=most).zip(tallies);
        let each = each.map(|(count, it)| SameCount {
            count,
            futures: it.iter().sum::<u32>() as usize,
        });
        Self(each.filter(|it| it.futures > 0).collect())
    }

    pub fn mean(&self) -> f64 {
        let sum: i64 = self.0.iter().map(|it| it.count * it.futures as i64).sum();
        sum as f64 / self.futures() as f64
    }

    /// The least count that is not exceeded in at least `share` of the futures.
    pub fn quantile(&self, share: f64) -> i64 {
        let (needed, mut reached) = ((share * self.futures() as f64 - 1e-9).ceil() as usize, 0);
        let enough = self.0.iter().position(|it| {
            reached += it.futures;
            reached >= needed
        });
        self.0[enough.unwrap_or(self.0.len() - 1)].count
    }

    pub fn pmf(&self) -> Pmf {
        let (mut chances, all) = (
            vec![0.0; (self.quantile(1.0) + 1).max(0) as usize],
            self.futures(),
        );
        for it in self.0.iter().filter(|it| it.count >= 0) {
            chances[it.count as usize] = it.futures as f64 / all as f64;
        }
        Pmf(chances)
    }

    fn futures(&self) -> usize {
        self.0.iter().map(|it| it.futures).sum()
    }
}
