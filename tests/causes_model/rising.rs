use onwing::models::causes::{CauseCounts, Share, rising_causes};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn cause(recent: (u64, u64), earlier: (u64, u64)) -> CauseCounts {
    let share = |(count, total)| Share { count, total };
    CauseCounts {
        category: format!("{recent:?} after {earlier:?}"),
        recent: share(recent),
        earlier: share(earlier),
    }
}

#[test]
fn the_p_value_is_fishers() {
    // Of the C(8, 4) = 70 ways to place four removals, one has them all in the recent period.
    let rises = rising_causes(&[cause((4, 4), (0, 4))]);
    assert!((rises[0].p_value - 1.0 / 70.0).abs() < 1e-12);
}

#[test]
fn a_marginal_rise_is_not_flagged_among_many_causes() {
    let mut causes = vec![cause((5, 50), (0, 50))];
    assert_eq!(rising_causes(&causes).len(), 1);
    causes.extend(vec![cause((5, 50), (5, 50)); 8]);
    assert_eq!(rising_causes(&causes), []);

    let steep = cause((3000, 50_000), (2000, 50_000));
    causes.push(steep.clone());
    let flagged: Vec<_> = rising_causes(&causes)
        .into_iter()
        .map(|rise| rise.counts)
        .collect();
    assert_eq!(flagged, [steep]);
}

#[test]
fn falls_busier_periods_and_impossible_counts_are_not_flagged() {
    for counts in [
        cause((0, 100), (30, 100)),
        cause((100, 1000), (10, 100)),
        cause((9, 10), (0, 0)),
        cause((20, 10), (0, 100)),
    ] {
        assert_eq!(rising_causes(&[counts]), []);
    }
}

#[test]
fn steady_causes_raise_a_false_alarm_at_most_one_time_in_twenty() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut period = |total| {
        let mut counts = [(0, total); 12];
        for _ in 0..total {
            counts[rng.gen_range(0..12)].0 += 1;
        }
        counts
    };
    let alarms = (0..600)
        .filter(|_| {
            let periods = period(100).into_iter().zip(period(300));
            let causes: Vec<_> = periods.map(|(now, then)| cause(now, then)).collect();
            !rising_causes(&causes).is_empty()
        })
        .count();
    assert!(alarms <= 30, "{alarms} false alarms in 600");
}
