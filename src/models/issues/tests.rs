use rand_distr::Poisson;

use super::*;

fn half_year(history: &[u32], store: &StoreHabits) -> crate::models::demand::Counts {
    simulate_issues(history, store, 1.0, 6.0 * MONTH_DAYS, 1).between(0.0, 6.0 * MONTH_DAYS)
}

#[test]
fn steady_use_is_forecast_as_it_is() {
    let total = half_year(&[10; 24], &StoreHabits::default());
    assert_eq!([0.05, 0.95].map(|it| total.quantile(it)), [60, 60]);
    let doubled = simulate_issues(&[10; 24], &StoreHabits::default(), 2.0, 30.0, 1);
    assert_eq!(doubled.between(0.0, MONTH_DAYS / 2.0).quantile(0.5), 10);
}

#[test]
fn slow_and_fast_movers_in_one_store_are_covered_as_often_as_stated() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let rates = [0.1, 0.3, 1.0, 40.0].repeat(100);
    let parts = Vec::from_iter(rates.iter().map(|&rate| {
        Vec::from_iter((0..54).map(|_| rng.sample(Poisson::<f64>::new(rate).unwrap()) as u32))
    }));
    let store = StoreHabits::learn(&Vec::from_iter(parts.iter().map(|it| &it[..48])));
    assert!(store.chances.is_some());
    let (mut held, mut ratios) = (0, 0.0);
    for (part, rate) in parts.iter().zip(&rates) {
        let total = half_year(&part[..48], &store);
        held += usize::from(i64::from(part[48..].iter().sum::<u32>()) <= total.quantile(0.95));
        ratios += total.mean() / (6.0 * rate) / 400.0;
    }
    assert!((372..=396).contains(&held), "{held} of 400");
    assert!((0.9..1.15).contains(&ratios), "{ratios}");
}

#[test]
fn sba_by_hand() {
    // Sizes 3 → 3.1 → 2.99, and intervals 2 → 2 → 2.
    let forecast = sba_forecast(&[0, 4, 0, 2], 6.0).unwrap();
    assert!((forecast.mean() - 6.0 * 0.95 * 2.99 / 2.0).abs() < 1e-3);
    assert!(sba_forecast(&[0, 0], 6.0).is_none());
}
