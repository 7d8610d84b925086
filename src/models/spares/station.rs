//! One station's part of the demand, and how many of its spares are on their way to it.

use crate::models::demand::Pmf;

/// Of more units than this, a station is taken to get just its share.
const MOST_THINNED: usize = 1500;

/// Each unit of demand falls on the station with the chance `share`. So the generating function
/// G(z) becomes G(1 − share + share·z), which Horner's rule expands.
pub fn share_of(demand: &Pmf, share: f64) -> Pmf {
    if demand.0.len() > MOST_THINNED {
        let mut own = vec![0.0; (demand.0.len() as f64 * share) as usize + 2];
        for (count, chance) in demand.0.iter().enumerate() {
            own[(count as f64 * share).round() as usize] += chance;
        }
        return Pmf(own);
    }
    let mut own = Vec::<f64>::new();
    for &chance in demand.0.iter().rev() {
        own.push(0.0);
        for k in (1..own.len()).rev() {
            own[k] = own[k] * (1.0 - share) + own[k - 1] * share;
        }
        own[0] = own[0] * (1.0 - share) + chance;
    }
    Pmf(own)
}

/// Its share of what the main store is short of, max(pipeline − spares, 0), and of the demand over
/// the time in transit.
pub fn waiting_at_station(pipeline: &Pmf, main_spares: usize, in_transit: &Pmf, share: f64) -> Pmf {
    let beyond = pipeline.0.iter().skip(main_spares + 1).copied();
    let short = Vec::from_iter([pipeline.below(main_spares + 1)].into_iter().chain(beyond));
    let mut sum = vec![0.0; short.len() + in_transit.0.len()];
    for (i, one) in short.iter().enumerate() {
        for (j, other) in in_transit.0.iter().enumerate() {
            sum[i + j] += one * other;
        }
    }
    share_of(&Pmf(sum), share)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(one: &Pmf, other: &Pmf) {
        for count in 0..12 {
            assert!(
                (one.below(count) - other.below(count)).abs() < 1e-5,
                "{count}"
            );
        }
    }

    #[test]
    fn with_no_spares_in_the_main_store_a_station_waits_for_its_share_of_both_times() {
        let waiting = waiting_at_station(&Pmf::poisson(6.0), 0, &Pmf::poisson(2.0), 0.25);
        assert_close(&waiting, &Pmf::poisson(2.0));
    }

    #[test]
    fn with_plenty_there_it_waits_only_for_the_transit() {
        let waiting = waiting_at_station(&Pmf::poisson(6.0), 60, &Pmf::poisson(2.0), 0.25);
        assert_close(&waiting, &Pmf::poisson(0.5));
    }
}
