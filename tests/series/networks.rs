//! The perceptron and the radial basis network on their own.

use onwing::models::perceptron::{self, Activation, Samples, SamplesError};
use onwing::models::radial_basis;

use super::{noise, published_column};

/// Each sorted life with the three before it, against its Benard rank.
fn life_curve(file: &str) -> Samples {
    let mut times = published_column(file, 0);
    times.sort_by(f64::total_cmp);
    Samples::new((0..times.len()).map(|index| {
        let lagged = (0..4).map(|lag| times[index.saturating_sub(lag)]).collect();
        (lagged, (index as f64 + 0.7) / (times.len() as f64 + 0.4))
    }))
    .unwrap()
}

fn percentage_error(samples: &Samples, predict: impl Fn(&[f64]) -> f64) -> f64 {
    let rows = samples.inputs().iter().zip(samples.targets());
    let total: f64 = rows
        .map(|(inputs, target)| (predict(inputs) / target - 1.0).abs())
        .sum();
    100.0 * total / samples.targets().len() as f64
}

#[test]
fn both_networks_can_learn_a_life_curve_by_heart() {
    for (file, output) in [
        ("c130-turbine-total-time.csv", Activation::Linear),
        ("c130-turbine-since-overhaul.csv", Activation::Logistic),
    ] {
        let samples = life_curve(file);
        let training = perceptron::Training {
            hidden_units: 20,
            hidden: Activation::Logistic,
            output,
            weight_decay: 0.0,
            max_steps: 1000,
        };
        let network = training.fit(&samples, 1);
        let error = percentage_error(&samples, |inputs| network.predict(inputs));
        assert!(error < 0.1, "{file}: {error}%");

        let training = radial_basis::RadialTraining {
            centres: 100,
            width: 0.7,
            weight_decay: 0.0,
        };
        let network = training.fit(&samples, 1).unwrap();
        let error = percentage_error(&samples, |inputs| network.predict(inputs));
        assert!(error < 0.01, "{file}: {error}%");
    }
}

#[test]
fn both_networks_learn_a_smooth_surface_between_their_samples() {
    let surface = |seed| {
        let draws = noise(300, seed);
        Samples::new(draws.chunks(2).map(|point| {
            let (x, y) = (point[0].tanh(), point[1].tanh());
            (vec![5000.0 + 1000.0 * x, y, 7.0], 3.0 + (2.0 * x).sin() * y)
        }))
        .unwrap()
    };
    let (seen, unseen) = (surface(1), surface(2));
    for hidden in [Activation::Logistic, Activation::Gaussian] {
        let training = perceptron::Training {
            hidden_units: 8,
            hidden,
            output: Activation::Linear,
            weight_decay: 1e-4,
            max_steps: 100,
        };
        let network = training.fit(&seen, 1);
        assert_eq!(network, training.fit(&seen, 1));
        assert!(percentage_error(&unseen, |inputs| network.predict(inputs)) < 0.5);
    }
    let training = radial_basis::RadialTraining {
        centres: 20,
        width: 2.0,
        weight_decay: 1e-6,
    };
    let network = training.fit(&seen, 1).unwrap();
    assert_eq!(network, training.fit(&seen, 1).unwrap());
    assert_eq!(network.centres(), 20);
    assert!(percentage_error(&unseen, |inputs| network.predict(inputs)) < 0.5);
}

#[test]
fn identical_inputs_give_one_centre_and_the_mean() {
    let samples = Samples::new([(vec![4.0], 1.0), (vec![4.0], 3.0)]).unwrap();
    let training = radial_basis::RadialTraining {
        centres: 5,
        width: 1.0,
        weight_decay: 0.0,
    };
    let network = training.fit(&samples, 1).unwrap();
    assert_eq!((network.centres(), network.predict(&[9.0])), (1, 2.0));
}

#[test]
fn unusable_samples_are_refused() {
    assert_eq!(Samples::new([]), Err(SamplesError::Empty));
    assert_eq!(
        Samples::new([(vec![1.0], 1.0), (vec![], 1.0)]),
        Err(SamplesError::Ragged)
    );
    assert_eq!(
        Samples::new([(vec![1.0], f64::NAN)]),
        Err(SamplesError::NotFinite)
    );
}
