//! How often the report cries wolf, and how often it finds what was planted, on simulated months and units.

use std::collections::{BTreeMap, VecDeque};

use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::tests::{Valves, month, report_of, valve};
use super::*;
use crate::domain::event::{Installation, Removal};
use crate::domain::reliability::{Investigation, StoredInvestigation};
use crate::models::reliability::Effect;
use crate::planning::example::{Example, day, unit};

fn counts(spells: &[(usize, f64)], random: &mut Random) -> Vec<i32> {
    let means = spells
        .iter()
        .flat_map(|&(months, mean)| std::iter::repeat_n(mean, months));
    means
        .map(|mean| random.sample::<f64, _>(Poisson::new(mean).unwrap()) as i32)
        .collect()
}

fn share(runs: usize, is_so: impl FnMut(&usize) -> bool) -> f64 {
    (0..runs).filter(is_so).count() as f64 / runs as f64
}

#[test]
fn steady_rates_seldom_raise_an_alert_and_a_tripled_one_soon_does() {
    let (valves, usual, random) = (
        Valves::new(),
        Programme::default(),
        &mut Random::seed_from_u64(1),
    );
    for (mean, bunch) in [(0.2, 1), (2.0, 1), (20.0, 1), (2.0, 3)] {
        let lines = Vec::from_iter((0..3000).map(|_| {
            let counts = counts(&[(27, mean)], random)
                .into_iter()
                .map(|it| bunch * it);
            valves.line(&Vec::from_iter(counts), &usual)
        }));
        let alerts = share(lines.len(), |&at| lines[at].over().is_some());
        let worse = share(lines.len(), |&at| lines[at].is_worsening());
        println!("{mean} bunches of {bunch} a month: {alerts:.3} alerts, {worse:.3} getting worse");
        assert!(alerts <= if bunch == 1 { 0.03 } else { 0.05 } && worse <= 0.04);
    }
    for (earlier, least) in [(24, 0.9), (12, 0.85)] {
        let found = share(1000, |_| {
            let counts = counts(&[(earlier, 2.0), (3, 6.0)], random);
            (1..=3).any(|it| {
                valves
                    .line(&counts[..earlier + it], &usual)
                    .over()
                    .is_some()
            })
        });
        println!("tripled after {earlier} months: {found:.3} found");
        assert!(found >= least);
    }
}

/// The outcomes six months after an action that comes `wait` months after an alert, in percent.
fn outcomes(rates: [f64; 3], wait: usize, random: &mut Random) -> BTreeMap<Effect, f64> {
    let (valves, mut effects) = (Valves::new(), BTreeMap::new());
    let investigation = StoredInvestigation {
        id: Default::default(),
        off_again_on: None,
        facts: Investigation {
            subject: valve(),
            month: month(26),
            done_on: Some(month(27 + wait)),
            ..Investigation::default()
        },
    };
    let programme = Programme {
        investigations: vec![investigation],
        ..Programme::default()
    };
    for _ in 0..200 {
        let draw = || {
            counts(
                &[(24, rates[0]), (3 + wait, rates[1]), (6, rates[2])],
                random,
            )
        };
        let raised = |it: &Vec<i32>| {
            it[24..27].iter().sum::<i32>() > 7
                && valves
                    .line(&it[..27], &Programme::default())
                    .over()
                    .is_some()
        };
        let counts = std::iter::repeat_with(draw).find(raised).unwrap();
        let check = valves
            .report(&counts, &programme)
            .follow_ups
            .remove(0)
            .check
            .unwrap();
        *effects.entry(check.effect).or_default() += 0.5;
    }
    println!("{rates:?} a month, acting after {wait}: {effects:?}");
    effects
}

#[test]
fn an_action_is_seldom_credited_with_the_fall_that_follows_any_bad_spell() {
    let random = &mut Random::seed_from_u64(2);
    let mut percent = |rates, wait, wanted: &[Effect]| {
        let outcomes = outcomes(rates, wait, random);
        wanted.iter().filter_map(|it| outcomes.get(it)).sum::<f64>()
    };
    let credited = [Effect::Worked, Effect::Helped];
    assert!(percent([2.0, 2.0, 2.0], 0, &credited) <= 5.0);
    assert!(percent([2.0, 6.0, 2.0], 2, &credited) >= 75.0);
    assert!(percent([2.0, 6.0, 6.0], 2, &[Effect::NotWorked]) >= 90.0);
}

/// A life in days.
type Life = fn(&mut Random) -> f64;

const RANDOM: Life = |it| 300.0 * it.sample::<f64, _>(Exp1);
const WORN: Life = |it| 100.0 * it.sample::<f64, _>(Exp1).powf(1.0 / 4.5);
const SOME_DIE_YOUNG: Life = |it| {
    if it.gen_bool(0.15) {
        WORN(it) / 20.0
    } else {
        WORN(it)
    }
};
const FALLING_HAZARD: Life = |it| 150.0 * it.sample::<f64, _>(Exp1).powf(1.0 / 0.6);

/// Three years of 16 positions, whose 20 units take turns. S0 lasts `factor` times as long as others.
fn rogues_named(life: Life, factor: f64, random: &mut Random) -> Vec<String> {
    let mut example = Example::with_new_units();
    (example.as_of, example.events) = (1100, Default::default());
    let (mut shelf, mut fitted) = (VecDeque::from_iter(16..20), BTreeMap::new());
    let mut days = |serial| (life(random) * if serial == 0 { factor } else { 1.0 }).ceil() as u64;
    for position in 0..16 {
        let installation = example.recorded(Installation {
            date: day(0),
            position: Some(position.to_string()),
            unit: unit(&format!("S{position}")),
            ..Installation::default()
        });
        example.events.installations.push(installation);
        fitted.insert((days(position), position), position);
    }
    while let Some(((today, position), off)) = fitted.pop_first().filter(|it| it.0.0 <= 1100) {
        let on = shelf.pop_front().unwrap();
        shelf.push_back(off);
        let removal = example.recorded(Removal {
            position: Some(position.to_string()),
            on: unit(&format!("S{on}")),
            ..Removal::on(day(today))
        });
        example.events.removals.push(removal);
        fitted.insert((today + days(on), position), on);
    }
    let rogues = report_of(&example, month(35)).rogue_units;
    rogues.into_iter().map(|it| it.repeats.serial).collect()
}

#[test]
fn like_units_are_seldom_called_rogue_whatever_the_shape_of_their_life_and_planted_ones_are_found()
{
    let random = &mut Random::seed_from_u64(3);
    let lives = [
        ("random", RANDOM),
        ("worn", WORN),
        ("some die young", SOME_DIE_YOUNG),
        ("falling hazard", FALLING_HAZARD),
    ];
    for (name, life) in lives {
        let named = share(100, |_| !rogues_named(life, 1.0, random).is_empty());
        let found = share(40, |_| {
            rogues_named(life, 0.1, random).contains(&"S0".into())
        });
        println!(
            "{name}: {named:.2} of reports name a unit, and {found:.2} find one with a tenth of the life"
        );
        assert!(named <= 0.05 && found >= 0.8);
    }
}
