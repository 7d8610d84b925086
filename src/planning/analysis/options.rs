//! The words for the engine's options, which flags and addresses share.

use crate::domain::fields::Fields;
use crate::models::life::{BoundsMethod, Method, Model, Options, Ranks};

/// Each value, with its word and its name for people.
pub struct Vocabulary<T: 'static>(pub &'static [(T, &'static str, &'static str)]);

pub const MODELS: Vocabulary<Model> = Vocabulary(&[
    (Model::Weibull, "weibull", "Weibull"),
    (Model::Weibull3, "weibull3", "Weibull with t0 searched"),
    (Model::Lognormal, "lognormal", "Lognormal"),
    (Model::Exponential, "exponential", "Exponential"),
    (Model::Mixture, "mixture", "Two Weibull populations"),
    (Model::Competing, "competing", "Competing causes"),
    (Model::Auto, "auto", "Best fit, chosen automatically"),
]);

pub const METHODS: Vocabulary<Method> = Vocabulary(&[
    (Method::MaximumLikelihood, "mle", "maximum likelihood"),
    (Method::RegressionOnY, "rry", "rank regression of y on x"),
    (Method::RegressionOnX, "rrx", "rank regression of x on y"),
]);

pub const RANKS: Vocabulary<Ranks> = Vocabulary(&[
    (Ranks::Benard, "benard", "Benard's ranks"),
    (Ranks::Mean, "mean", "mean ranks"),
    (Ranks::Exact, "exact", "exact median ranks"),
]);

pub const BOUNDS: Vocabulary<BoundsMethod> = Vocabulary(&[
    (BoundsMethod::Likelihood, "likelihood", "likelihood-ratio"),
    (BoundsMethod::Fisher, "fisher", "Fisher"),
    (BoundsMethod::Bootstrap, "bootstrap", "bootstrap"),
]);

impl<T: Copy + PartialEq> Vocabulary<T> {
    pub fn parse(&self, text: &str) -> Result<T, String> {
        let found = self.0.iter().find(|it| it.1.eq_ignore_ascii_case(text));
        found.map(|it| it.0).ok_or_else(|| {
            let words: Vec<_> = self.0.iter().map(|it| it.1).collect();
            format!("\"{text}\" is not one of: {}", words.join(", "))
        })
    }

    pub fn name(&self, value: T) -> &'static str {
        self.0.iter().find(|it| it.0 == value).map_or("", |it| it.2)
    }
}

/// The papers' way: the straightest line through mean ranks.
pub fn papers() -> Options {
    Options {
        model: Model::Weibull3,
        method: Method::RegressionOnY,
        ranks: Ranks::Mean,
        ..Options::default()
    }
}

/// The options in `fields`. Those not given are as in `usual`, where that suits the others.
pub fn take(fields: &mut Fields, usual: Options) -> Options {
    let shape = fields.number("shape", 0.01..=1000.0);
    let model = fields.with("dist", |it| MODELS.parse(it));
    let model = model
        .or(shape.map(|_| Model::Weibull))
        .unwrap_or(usual.model);
    let is_one_line = !matches!(model, Model::Mixture | Model::Competing | Model::Auto);
    let method = fields.with("method", |it| METHODS.parse(it));
    let options = Options {
        model,
        shape,
        method: method
            .or(is_one_line.then_some(usual.method))
            .unwrap_or_default(),
        ranks: fields
            .with("ranks", |it| RANKS.parse(it))
            .unwrap_or(usual.ranks),
        bounds: fields
            .with("bounds", |it| BOUNDS.parse(it))
            .unwrap_or(usual.bounds),
        t0_factor: fields.number("t0_factor", 0.0..=0.9999),
        confidence: fields
            .number("confidence", 0.5..=0.9999)
            .unwrap_or(usual.confidence),
        ..usual
    };
    if let Err(why) = options.check() {
        fields.refuse("dist", why.to_string());
    }
    options
}
