//! How one unit's removals compare with those of its peers at the same ages.
//!
//! Ages are cut into bands that each hold a few removals. If all units are alike, each of a band's
//! removals falls on a unit with the share that it has of the band's flying. That assumes no shape of
//! life: early deaths and wear-out both show in the bands. With few removals it is a constant rate.

use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

const REMOVALS_IN_A_BAND: usize = 5;
const MOST_BANDS: usize = 50;

/// A unit's time in one place, from one age to a greater one.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    /// It is compared only with the runs of this group.
    pub group: usize,
    pub entry: f64,
    pub exit: f64,
    pub is_removal: bool,
}

/// The bands of each group.
pub struct PeerRuns(Vec<Vec<AgeBand>>);

struct AgeBand {
    from: f64,
    to: f64,
    removals: u64,
    exposure: f64,
}

impl PeerRuns {
    pub fn new(runs: &[Run]) -> Self {
        let groups = runs.iter().map(|it| it.group + 1).max().unwrap_or(0);
        let of_group = |group| bands(&Vec::from_iter(runs.iter().filter(|it| it.group == group)));
        Self((0..groups).map(of_group).collect())
    }

    /// The removals that a usual unit has in such a run.
    pub fn expected(&self, run: &Run) -> f64 {
        let bands = self.0[run.group].iter().take_while(|it| it.from < run.exit);
        bands.map(|it| it.removals as f64 * it.share(run)).sum()
    }

    /// The chance that these runs, which are among the peers', would hold as many removals as they do.
    pub fn chance_of(&self, runs: &[Run]) -> f64 {
        let removals = runs.iter().filter(|it| it.is_removal).count();
        // The chance of each smaller count, and of reaching it, as the bands are added one by one.
        let (mut fewer, mut reached) = (vec![0.0; removals], 0.0);
        match fewer.first_mut() {
            Some(none) => *none = 1.0,
            None => return 1.0,
        }
        for (group, bands) in self.0.iter().enumerate() {
            for band in bands {
                let own = runs.iter().filter(|it| it.group == group);
                let share: f64 = own.map(|it| band.share(it)).sum();
                if share == 0.0 {
                    continue;
                }
                let added = Binomial::new(share.min(1.0), band.removals).expect("it is a share");
                let each = Vec::from_iter((0..removals as u64).map(|it| added.pmf(it)));
                for count in (0..removals).rev() {
                    reached += fewer[count] * added.sf((removals - count - 1) as u64);
                    fewer[count] = (0..=count).map(|it| fewer[it] * each[count - it]).sum();
                }
            }
        }
        reached
    }
}

impl AgeBand {
    fn flown(&self, run: &Run) -> f64 {
        (run.exit.min(self.to) - run.entry.max(self.from)).max(0.0)
    }

    fn share(&self, run: &Run) -> f64 {
        self.flown(run) / self.exposure
    }
}

/// The last has no end, and takes the removals that are too few for another.
fn bands(runs: &[&Run]) -> Vec<AgeBand> {
    let mut ages = Vec::from_iter(runs.iter().filter(|it| it.is_removal).map(|it| it.exit));
    ages.sort_by(f64::total_cmp);
    let size = REMOVALS_IN_A_BAND.max(ages.len().div_ceil(MOST_BANDS));
    let (mut bands, mut from, mut rest) = (Vec::new(), 0.0, &ages[..]);
    while !rest.is_empty() {
        let end = rest[size.min(rest.len()) - 1];
        let (to, removals) = match rest.partition_point(|&it| it <= end) {
            taken if rest.len() - taken < size => (f64::INFINITY, rest.len()),
            taken => (end, taken),
        };
        let mut band = AgeBand {
            from,
            to,
            removals: removals as u64,
            exposure: 0.0,
        };
        band.exposure = runs.iter().map(|it| band.flown(it)).sum();
        bands.push(band);
        (from, rest) = (to, &rest[removals..]);
    }
    bands
}
