//! What to believe of a removal rate before a component's own records are seen.

use statrs::function::beta::beta_reg;
use statrs::function::gamma::ln_gamma;

/// However sure its source, a prior counts as no more removals than this. Its 90% range then runs
/// from a sixth of the rate to 2.4 times it.
const MOST_REMOVALS: f64 = 2.0;

/// However little it is believed, a prior counts as this many.
const FEWEST_REMOVALS: f64 = 0.1;
/// A record that a prior gives less chance than this casts doubt on it.
const SURPRISING: f64 = 0.1;

/// A gamma distribution of the rate, as if `removals` had been seen in `exposure`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Prior {
    pub removals: f64,
    pub exposure: f64,
}

impl Prior {
    pub fn from_mtbur(mtbur: f64) -> Self {
        Self {
            removals: MOST_REMOVALS,
            exposure: MOST_REMOVALS * mtbur,
        }
    }

    /// The spread of rates that best explains the peers' removals and positive exposures, by the
    /// negative binomial likelihood. The more they differ, the less it counts.
    pub fn from_peers(peers: &[(f64, f64)]) -> Self {
        let shapes = [0.25, 0.35, 0.5, 0.7, 1.0, 1.4, MOST_REMOVALS];
        let scored = shapes.map(|shape| {
            let prior = Self::with_shape(shape, peers);
            (prior, prior.log_likelihood(peers))
        });
        let best = scored.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        best.expect("there are shapes").0
    }

    pub(crate) fn never_seen(exposure: f64) -> Self {
        Self {
            removals: FEWEST_REMOVALS,
            exposure,
        }
    }

    /// The same rate, but worth less the more surprising it makes so few `removals` in this `exposure`.
    pub(crate) fn doubted_by(self, removals: f64, exposure: f64) -> Self {
        let chance = beta_reg(
            self.removals,
            removals + 1.0,
            self.exposure / (self.exposure + exposure),
        );
        let worth = (self.removals * chance / SURPRISING)
            .max(FEWEST_REMOVALS)
            .min(self.removals);
        Self {
            removals: worth,
            exposure: worth / self.rate(),
        }
    }

    pub fn after(self, removals: f64, exposure: f64) -> Self {
        Self {
            removals: self.removals + removals,
            exposure: self.exposure + exposure,
        }
    }

    pub fn rate(self) -> f64 {
        self.removals / self.exposure
    }

    /// The likeliest mean rate is the mean of the peers' posterior rates, found by iteration.
    fn with_shape(shape: f64, peers: &[(f64, f64)]) -> Self {
        let at_rate = |rate: f64| Self {
            removals: shape,
            exposure: shape / rate,
        };
        let exposure: f64 = peers.iter().map(|peer| peer.1).sum();
        let pooled = (peers.iter().map(|peer| peer.0).sum::<f64>() + 0.5) / exposure;
        (0..30).fold(at_rate(pooled), |prior, _| {
            let rates = peers.iter().map(|peer| prior.after(peer.0, peer.1).rate());
            // The floor keeps peers that have had no removal from ruling one out.
            at_rate((rates.sum::<f64>() / peers.len() as f64).max(0.5 / exposure))
        })
    }

    fn log_likelihood(self, peers: &[(f64, f64)]) -> f64 {
        let normaliser = |it: Self| ln_gamma(it.removals) - it.removals * it.exposure.ln();
        let term = |peer: &(f64, f64)| normaliser(self.after(peer.0, peer.1)) - normaliser(self);
        peers.iter().map(term).sum()
    }
}
