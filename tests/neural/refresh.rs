//! The contest is held again only when the lives have changed enough to matter.

use onwing::models::contest::{Fingerprint, Refresh};
use onwing::models::life::Life;
use onwing::models::neural::Cohort;

use crate::support::*;

fn of(lives: &[Life]) -> Fingerprint {
    Fingerprint::of(&cohort(lives.iter().copied()))
}

#[test]
fn small_changes_refit_until_they_add_up() {
    let lives = simulate(&[WEAR_OUT], 112, Watch::ToFailure, &mut seeded(9));
    let [contested, later, latest] = [100, 106, 112].map(|count| of(&lives[..count]));
    assert_eq!(later.refresh_since(&contested, &contested), Refresh::Fit);
    assert_eq!(later.refresh_since(&contested, &later), Refresh::Nothing);
    assert_eq!(latest.refresh_since(&contested, &later), Refresh::Contest);
}

#[test]
fn corrected_ages_new_units_and_new_details_call_for_a_contest() {
    let lives = simulate(&[WEAR_OUT], 100, Watch::ToFailure, &mut seeded(10));
    let old = of(&lives);
    let corrected: Vec<Life> = lives
        .iter()
        .map(|it| Life::failed(1.15 * it.age()))
        .collect();
    let grown = [lives.as_slice(), &[Life::suspended(900.0).times(40)]].concat();
    let placed = Cohort::new(lives.iter().map(|&life| (life, at("left")))).unwrap();
    for new in [of(&corrected), of(&grown), Fingerprint::of(&placed)] {
        assert_eq!(new.refresh_since(&old, &old), Refresh::Contest);
    }
}
