//! Where a network wins, the forecast of removals is better for it.

use onwing::models::contest::{Entrant, FittedModel, Settings};
use onwing::models::life::Curve;
use onwing::models::neural::Covariates;

use super::support::*;

const HORIZON: f64 = 200.0;
const FLEET: usize = 20;

#[test]
fn on_three_humps_a_network_wins_and_forecasts_better() {
    let cohort = cohort(simulate(&HUMPS, 300, Watch::Censored, &mut seeded(4)));
    let chosen = contest(&cohort).chosen;
    assert!(chosen.is_network(), "{chosen}");

    let [network, weibull] = [chosen, Entrant::Weibull].map(|entrant| {
        let model = FittedModel::new(entrant, &cohort, Settings::default()).unwrap();
        let draws = model.draws(&Covariates::default());
        let ages = (0..16).map(|step| 100.0 * f64::from(step));
        ages.map(|age| expected_crps(&draws, age)).sum::<f64>() / 16.0
    });
    println!("CRPS: network {network:.2}, Weibull {weibull:.2}");
    assert!(network < 0.6 * weibull, "{network} against {weibull}");
}

/// The score of a forecast of how many of a fleet, all of this age, come off within the horizon,
/// averaged exactly over the true law.
fn expected_crps(draws: &[Box<dyn Curve>], age: f64) -> f64 {
    let chance = |surviving: &dyn Fn(f64) -> f64| 1.0 - surviving(age + HORIZON) / surviving(age);
    let truth = at_most(chance(&|age| {
        HUMPS.iter().map(|hump| hump.reliability(age)).sum()
    }));
    let forecasts: Vec<_> = (draws.iter())
        .map(|draw| at_most(chance(&|age| draw.reliability(age))))
        .collect();
    let error = |count: usize| {
        let said = forecasts.iter().map(|it| it[count]).sum::<f64>() / draws.len() as f64;
        truth[count] * (1.0 - said).powi(2) + (1.0 - truth[count]) * said.powi(2)
    };
    (0..FLEET).map(error).sum()
}

/// The binomial chance of at most each number of removals.
fn at_most(chance: f64) -> [f64; FLEET] {
    let mut at_most = [1.0; FLEET];
    for _unit in 0..FLEET {
        for count in (0..FLEET).rev() {
            let one_fewer = count.checked_sub(1).map_or(0.0, |fewer| at_most[fewer]);
            at_most[count] += chance * (one_fewer - at_most[count]);
        }
    }
    at_most
}
