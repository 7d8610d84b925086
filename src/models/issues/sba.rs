//! The usual method for such demand, to compare with: the Syntetos-Boylan approximation (SBA).

use statrs::distribution::{Discrete, NegativeBinomial};

use crate::models::demand::Pmf;

const SMOOTHING: f64 = 0.1;

/// The total of so many `months`: a negative binomial about (1 − α/2)·size/interval, with the history's
/// own variance. Both start from their means. None for a history with no issue.
pub fn sba_forecast(history: &[u32], months: f64) -> Option<Pmf> {
    let (length, used) = (
        history.len() as f64,
        history.iter().filter(|&&it| it > 0).count() as f64,
    );
    let total: f64 = history.iter().map(|&it| f64::from(it)).sum();
    let (mut size, mut interval, mut gap) = (total / used, length / used, 0.0);
    for &issued in history {
        gap += 1.0;
        if issued > 0 {
            size += SMOOTHING * (f64::from(issued) - size);
            (interval, gap) = (interval + SMOOTHING * (gap - interval), 0.0);
        }
    }
    let mean = months * (1.0 - SMOOTHING / 2.0) * size / interval;
    let squares: f64 = history
        .iter()
        .map(|&it| (f64::from(it) - total / length).powi(2))
        .sum();
    let variance = (months * squares / (length - 1.0)).max(1.05 * mean);
    let law = NegativeBinomial::new(mean * mean / (variance - mean), mean / variance).ok()?;
    let most = mean + 8.0 * (variance.sqrt() + variance / mean);
    Some(Pmf((0..=most as u64).map(|count| law.pmf(count)).collect()))
}
