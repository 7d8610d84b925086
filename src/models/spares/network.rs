//! The best way to spread any number of one component type's spares over the stations.
//!
//! Every repair and purchase comes through the main store. A station waits for its share of what
//! the main store is short of, and for its own demand during the transit.

use super::station::waiting_at_station;
use crate::models::demand::Pmf;

/// With more units than this in the pipeline, they are spread in packs, since the work grows with the cube.
const MOST_PACKS: usize = 300;
/// A spare that lowers the expected backorders by less is never worth holding.
const LEAST_GAIN: f64 = 1e-7;

#[derive(Debug, Clone)]
pub struct StationDemand {
    pub share: f64,
    /// The whole fleet's demand during the transit to it.
    pub in_transit: Pmf,
}

#[derive(Debug, Clone)]
pub struct StockCurve {
    pack: usize,
    /// For each number of packs, the expected backorders and the packs at each station.
    splits: Vec<(f64, Vec<usize>)>,
}

impl StockCurve {
    /// `pipeline` is the units in repair or on order. The main store is the first station, if there are any.
    /// Spares are kept there rather than sent out, where that adds no more than the share `leeway` to the backorders.
    pub fn new(pipeline: &Pmf, stations: &[StationDemand], leeway: f64) -> Self {
        if stations.len() < 2 {
            let mut splits = vec![(pipeline.mean(), vec![0])];
            for (held, gain) in gains(pipeline).into_iter().enumerate() {
                splits.push(((splits[held].0 - gain).max(0.0), vec![held + 1]));
            }
            return Self { pack: 1, splits };
        }
        let longest = stations
            .iter()
            .map(|it| &it.in_transit)
            .chain([pipeline])
            .map(|it| gains(it).len());
        let pack = longest.max().unwrap_or(0).div_ceil(MOST_PACKS).max(1);
        let pipeline = in_packs(pipeline, pack);
        let stations = Vec::from_iter(
            stations
                .iter()
                .map(|it| (it.share, in_packs(&it.in_transit, pack))),
        );
        let mut curve = Self {
            pack,
            splits: Vec::new(),
        };
        let mut least = Vec::new();
        // The best number to keep in the middle rises and falls with the total, so each is tried.
        for central in 0..pipeline.0.len() {
            let waiting = stations
                .iter()
                .map(|(share, transit)| waiting_at_station(&pipeline, central, transit, *share));
            for (total, split) in (central..).zip(spread_beside(central, &Vec::from_iter(waiting)))
            {
                if total == least.len() {
                    least.push(split.0);
                    curve.splits.push(split);
                } else if split.0 <= least[total] * (1.0 + leeway) {
                    (least[total], curve.splits[total]) = (split.0.min(least[total]), split);
                }
            }
        }
        curve
    }

    /// No more than this many are of any use.
    pub fn most(&self) -> usize {
        (self.splits.len() - 1) * self.pack
    }

    pub fn backorders(&self, spares: usize) -> f64 {
        let of = |packs: usize| self.splits[packs.min(self.splits.len() - 1)].0;
        let (packs, loose) = (spares / self.pack, spares % self.pack);
        of(packs) * (self.pack - loose) as f64 + of(packs + 1) * loose as f64
    }

    /// The spares at each station. Those in repair and on order count as the main store's.
    pub fn levels(&self, spares: usize) -> Vec<usize> {
        let split = &self.splits[(spares / self.pack).min(self.splits.len() - 1)].1;
        let mut levels = Vec::from_iter(split.iter().map(|it| it * self.pack));
        levels[0] = spares - levels[1..].iter().sum::<usize>();
        levels
    }

    /// As many as each lower the expected backorders by over `least_gain`. In one store, that is the
    /// least s with P(X > s) ≤ `least_gain`.
    pub fn worth_holding(&self, least_gain: f64) -> usize {
        let cost = |spares: usize| self.backorders(spares) + (least_gain + 1e-9) * spares as f64;
        (0..=self.most())
            .min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
            .unwrap_or(0)
    }
}

/// The backorders and the split with no spare at the stations, and as each is added, the largest gain first.
fn spread_beside(central: usize, waiting: &[Pmf]) -> Vec<(f64, Vec<usize>)> {
    let mut steps = Vec::new();
    for (station, pmf) in waiting.iter().enumerate() {
        steps.extend(gains(pmf).into_iter().map(|gain| (station, gain)));
    }
    steps.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut backorders, mut split) = (
        waiting.iter().map(Pmf::mean).sum::<f64>(),
        vec![0; waiting.len()],
    );
    split[0] = central;
    let mut splits = vec![(backorders, split.clone())];
    for (station, gain) in steps {
        (backorders, split[station]) = ((backorders - gain).max(0.0), split[station] + 1);
        splits.push((backorders, split.clone()));
    }
    splits
}

/// P(X > k) for each k, which is how far one more than k spares lowers the expected backorders.
fn gains(demand: &Pmf) -> Vec<f64> {
    demand.above().take_while(|&it| it > LEAST_GAIN).collect()
}

/// A count between two whole packs is shared between them, so that the mean is kept.
fn in_packs(units: &Pmf, pack: usize) -> Pmf {
    let most = gains(units).len();
    let mut packs = vec![0.0; most / pack + 2];
    for (count, chance) in units.0.iter().enumerate().take(most + 1) {
        let loose = (count % pack) as f64 / pack as f64;
        packs[count / pack] += chance * (1.0 - loose);
        packs[count / pack + 1] += chance * loose;
    }
    Pmf(packs)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After Sherbrooke: 85 a year, 10 days in repair, and five bases that are 5 days away.
    fn five_bases(scale: f64) -> StockCurve {
        let over = |days: f64| Pmf::poisson(scale * 85.0 * days / 365.0);
        let station = |share, days| StationDemand {
            share,
            in_transit: over(days),
        };
        StockCurve::new(
            &over(10.0),
            &[vec![station(0.0, 0.0)], vec![station(0.2, 5.0); 5]].concat(),
            0.0,
        )
    }

    #[test]
    fn the_main_stores_part_falls_and_rises_as_the_total_grows() {
        let curve = five_bases(1.0);
        assert_eq!(
            [4, 5, 6, 7, 8].map(|it| curve.levels(it)[0]),
            [3, 0, 1, 2, 3]
        );
        // With none in the main store, each base waits for a Poisson count, and holds one.
        let mean = 17.0 * 15.0 / 365.0_f64;
        assert!((curve.backorders(5) - 5.0 * (mean - 1.0 + (-mean).exp())).abs() < 1e-4);
        assert_eq!(curve.levels(8), [3, 1, 1, 1, 1, 1]);
        assert!((curve.backorders(0) - 85.0 * 15.0 / 365.0).abs() < 1e-4);
    }

    #[test]
    fn one_store_holds_the_quantile_and_a_very_busy_part_keeps_its_mean() {
        let demand = Pmf::poisson(1.9726);
        assert_eq!(
            [0.06, 0.05].map(|it| StockCurve::new(&demand, &[], 0.0).worth_holding(it)),
            [4, 5]
        );
        let busy = five_bases(400.0);
        assert!(busy.pack > 1 && (busy.backorders(0) - 400.0 * 85.0 * 15.0 / 365.0).abs() < 0.1);
        assert_eq!(busy.levels(1501).iter().sum::<usize>(), 1501);
    }
}
