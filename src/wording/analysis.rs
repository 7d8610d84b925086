//! An analysis in words and figures, the same on a page, in a report and in a terminal.

use crate::domain::life::{Factor, Population};
use crate::domain::quantity::{Clock, grouped, with_commas};
use crate::domain::words::counted;
use crate::models::life::{
    Analysis, Bounds, BoundsMethod, CrowAmsaa, Difference, Distribution, LifeEstimate, Method,
    Options, Recurrence, Trend, Verdict,
};
use crate::planning::analysis::options::{BOUNDS, METHODS, MODELS, RANKS};
use crate::planning::analysis::{CountedBecause, FactorVerdict, Findings, GroupTests, Selection};

/// One line of the table of results.
pub struct Figure {
    pub name: String,
    pub value: f64,
    pub bounds: Option<Bounds>,
}

pub fn pattern(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::WearOut => "Wears out",
        Verdict::InfantMortality => "Fails early in life",
        Verdict::Random => "Fails at random",
        Verdict::Bathtub => "Some fail early, and the rest wear out",
        Verdict::Irregular => "Follows no single pattern",
        Verdict::CannotTellYet => "Cannot tell yet whether it wears out",
    }
}

/// "10% of units fail by 730 h (640 to 800), and half fail by 1,020 h (950 to 1,100)."
pub fn summary(analysis: &Analysis, unit: &str) -> String {
    let age = |life: LifeEstimate| {
        let age = format!("{} {unit}", significant(life.age, 3));
        let bounds = life.bounds.map(|it| format!(" ({})", range(it, 3)));
        age.trim_end().to_owned() + &bounds.unwrap_or_default()
    };
    format!(
        "10% of units fail by {}, and half fail by {}.",
        age(analysis.b10),
        age(analysis.median)
    )
}

/// "Weibull, by rank regression of y on x with mean ranks".
pub fn method(options: &Options) -> String {
    let mut text = format!(
        "{}, by {}",
        MODELS.name(options.model),
        METHODS.name(options.method)
    );
    if options.method != Method::MaximumLikelihood {
        text += &format!(" with {}", RANKS.name(options.ranks));
    }
    if let Some(factor) = options.t0_factor {
        text = text.replace(" with t0 searched", "");
        let factor = with_commas(factor);
        text += &format!(", with t0 at {factor} times the age of the first failure");
    }
    text + &options.shape.map_or(String::new(), |shape| {
        format!(", with β fixed at {}", with_commas(shape))
    })
}

pub fn evidence(analysis: &Analysis, options: &Options) -> String {
    let bounds = analysis.bounds_method.map(|method| {
        format!(
            " Ranges are {} {} bounds.",
            confidence(analysis.confidence),
            bounds_name(method)
        )
    });
    format!(
        "{}, from {} and {}.{}",
        method(&Options {
            model: analysis.model,
            ..*options
        }),
        counted(analysis.failures, "failure"),
        counted(analysis.suspensions, "suspension"),
        bounds.unwrap_or_default()
    )
}

/// A warning, if the bounds are not of the kind asked for.
pub fn other_bounds(analysis: &Analysis, asked: BoundsMethod) -> Option<String> {
    let given = analysis.bounds_method.filter(|&given| given != asked)?;
    Some(format!(
        "this fit has no {} bounds, so the ranges are {} bounds",
        BOUNDS.name(asked),
        bounds_name(given)
    ))
}

fn bounds_name(method: BoundsMethod) -> &'static str {
    match method {
        BoundsMethod::Posterior => "Bayesian",
        _ => BOUNDS.name(method),
    }
}

/// The parameters, and then the lives that follow from them.
pub fn estimates(it: &Analysis) -> Vec<Figure> {
    let mut figures = Vec::new();
    let mut add = |name: &str, value, bounds| figures.extend(Figure::of(name, value, bounds));
    add("Shape β", it.beta, it.beta_bounds);
    add("Characteristic life η", it.eta, it.eta_bounds);
    add(
        "Failure-free life t0",
        it.t0.filter(|&t0| t0 > 0.0),
        it.t0_bounds,
    );
    add("Log mean μ", it.mu, it.mu_bounds);
    add("Log deviation σ", it.sigma, it.sigma_bounds);
    if let Distribution::Mixture(mixture) = it.distribution {
        add("Share that is short-lived", Some(mixture.weak_share), None);
        for (name, curve) in [
            ("Short-lived", mixture.weak),
            ("Long-lived", mixture.strong),
        ] {
            add(&format!("{name}: β"), Some(curve.beta), None);
            add(&format!("{name}: η"), Some(curve.eta), None);
        }
    }
    for (name, cause) in &it.causes {
        let failures = counted(cause.failures, "failure");
        add(
            &format!("{name} ({failures}, {}): β", cause.verdict),
            Some(cause.beta),
            cause.beta_bounds,
        );
        add(
            &format!("{name}: η"),
            Some(cause.eta),
            Some(cause.eta_bounds),
        );
    }
    for (name, life) in [
        ("B1 life", it.b1),
        ("B10 life", it.b10),
        ("Median life", it.median),
    ] {
        add(name, Some(life.age), life.bounds);
    }
    add("Mean life", Some(it.mean), None);
    add("Average age at failure", it.average_life, None);
    figures
}

/// How well the curve fits, and how the other models did if some were tried.
pub fn checks(it: &Analysis) -> Vec<Figure> {
    let own = [
        ("Log-likelihood", it.log_likelihood),
        ("R² on probability paper", it.r_squared),
        ("Kolmogorov-Smirnov distance", it.ks_distance),
        ("Anderson-Darling A²", it.anderson_darling),
        ("p-value of the fit", it.fit_p_value),
    ];
    let rivals = it.candidates.iter().filter_map(|rival| {
        Figure::of(
            &format!("BIC: {}", MODELS.name(rival.model)),
            Some(rival.bic),
            None,
        )
    });
    let own = own
        .into_iter()
        .filter_map(|(name, value)| Figure::of(name, value, None));
    own.chain(rivals).collect()
}

impl Figure {
    fn of(name: &str, value: Option<f64>, bounds: Option<Bounds>) -> Option<Self> {
        let (name, value) = (name.to_owned(), value.filter(|it| it.is_finite())?);
        Some(Self {
            name,
            value,
            bounds,
        })
    }
}

/// The row of the table that the headline rests on, where the fit's own β does not bear it out.
pub fn verdict_shape(findings: &Findings) -> Option<Figure> {
    let (beta, bounds) = findings.verdict_shape?;
    Figure::of(
        "Shape β of a plain Weibull, for the headline",
        Some(beta),
        Some(bounds),
    )
}

pub fn verdict_basis(findings: &Findings) -> Option<String> {
    let (beta, bounds) = findings.verdict_shape?;
    Some(format!(
        "Wear-out is always judged with a two-parameter Weibull, whichever method you choose. That Weibull has a β of {} ({}).",
        significant(beta, 3),
        range(bounds, 3)
    ))
}

pub fn alike_or_not(groups: &GroupTests) -> &'static str {
    match groups.oddest() {
        Some(_) => "Not all units are alike.",
        None if groups.search.groups_tried + groups.tests.len() > 0 => {
            "No group clearly differs from the others."
        }
        None => {
            "Nothing to compare. A comparison needs failures, and at least two positions, aircraft, bases, part numbers or makers."
        }
    }
}

/// What the verdict says of one factor, with its own test.
pub fn factor_finding(groups: &GroupTests, factor: Factor) -> String {
    let finding = match groups.verdict(factor) {
        FactorVerdict::StandsOut => {
            "The groups differ, and at least one group is clearly different from the rest"
                .to_owned()
        }
        FactorVerdict::DiffersAsAWhole => {
            "The groups differ, but no single group is clearly different from the rest".into()
        }
        FactorVerdict::MayEcho(other) => {
            format!("This difference may only reflect the difference by {other}")
        }
        FactorVerdict::MayBeChance => {
            "This difference may be due to chance, because many groups were compared".into()
        }
        FactorVerdict::Alike => "The records show no significant difference".into(),
    };
    let Some(test) = groups.tests.get(&factor) else {
        return finding + ".";
    };
    let thin = " Some groups have too few failures to estimate a shape (β), so only the length of life was compared.";
    format!(
        "{finding} (testing all groups together, {}).{}",
        p_value(test.p_value),
        super::only_if(test.common_shape, thin)
    )
}

/// A sentence for each difference, or one to say that there is none. Nothing if nothing was tried.
pub fn differences(groups: &GroupTests) -> Vec<String> {
    let search = &groups.search;
    if let Some(factor) = groups.oddest().filter(|_| search.differences.is_empty()) {
        return vec![format!(
            "Unit life differs by {factor}, but no single group is clearly different from the rest."
        )];
    }
    let tried = counted(search.groups_tried, "group");
    let sentence = |it: &Difference| {
        let curves = it.curve.zip(it.others).map(|(own, others)| {
            let [beta, other_beta, eta, other_eta] =
                [own.beta, others.beta, own.eta, others.eta].map(|it| significant(it, 3));
            format!(
                ": β is {beta} compared with {other_beta}, and η is {eta} compared with {other_eta}"
            )
        });
        format!(
            "{} {} the others{} ({}, adjusted for the {tried} compared).",
            units_with(
                it.factor.parse().expect("a factor reads its own word"),
                &it.level
            ),
            it.contrast,
            curves.unwrap_or_default(),
            p_value(it.p_value)
        )
    };
    match (search.groups_tried, &search.differences[..]) {
        (0, _) => Vec::new(),
        (_, []) => vec![format!(
            "No group differs significantly from the others ({tried} compared)."
        )],
        (_, found) => found.iter().map(sentence).collect(),
    }
}

pub(super) fn units_with(factor: Factor, level: &str) -> String {
    match factor {
        Factor::Position => format!("Units in position {level}"),
        Factor::Aircraft => format!("Units on aircraft {level}"),
        Factor::Base => format!("Units at base {level}"),
        Factor::Part => format!("Units of part number {level}"),
        Factor::Vendor => format!("Units repaired by {level}"),
        Factor::Maker => format!("Units made by {level}"),
    }
}

pub fn trend(recurrence: &Recurrence, clock: Option<Clock>) -> String {
    let by_law = recurrence.crow_amsaa.map(trend_of);
    let test = recurrence.trend.map(|test| {
        let p = p_value(test.p_value);
        if let Some(other) = by_law.filter(|&it| it != test.trend) {
            return format!(
                "It is not clear whether repaired units fail more or less often as they age. \
                 Laplace's test shows {} ({p}), but the power law shows {}.",
                direction(test.trend),
                direction(other)
            );
        }
        let finding = match test.trend {
            Trend::Worsening => "fail more often as they age",
            Trend::Improving => "fail less often as they age",
            Trend::NoneShown => "show no trend in how often they fail",
        };
        format!("Repaired units {finding} (Laplace's test, {p}).")
    });
    let model = recurrence.crow_amsaa.map(|model| {
        format!(
            " The Crow-AMSAA β is {} ({}), and one failure is expected by the age of {}{}.",
            significant(model.beta, 3),
            range(model.beta_bounds, 3),
            significant(model.eta, 3),
            clock.map_or(String::new(), |it| format!(" {}", it.unit()))
        )
    });
    test.unwrap_or("Repaired units have too few failures to show a trend.".into())
        + &model.unwrap_or_default()
}

fn trend_of(model: CrowAmsaa) -> Trend {
    match model.beta {
        _ if model.beta_bounds.contains(1.0) => Trend::NoneShown,
        1.0.. => Trend::Worsening,
        _ => Trend::Improving,
    }
}

fn direction(trend: Trend) -> &'static str {
    match trend {
        Trend::Worsening => "a rise",
        Trend::Improving => "a fall",
        Trend::NoneShown => "no clear change",
    }
}

/// At least this many digits, and every digit before the point.
pub fn significant(number: f64, digits: usize) -> String {
    // Rounding may add a digit before the point, as 99.9999 becomes 100.
    let rounded = format!("{:.*e}", digits - 1, number.abs());
    match rounded.parse::<f64>().unwrap_or(number) {
        0.0 => "0".into(),
        ..1e-4 => with_commas(format!("{number:.*e}", digits - 1)),
        size => grouped(
            number,
            (digits as f64 - 1.0 - size.log10().floor()).max(0.0) as usize,
        ),
    }
}

pub fn range(bounds: Bounds, digits: usize) -> String {
    let lower = significant(bounds.lower, digits);
    match bounds.upper {
        f64::INFINITY => format!("{lower} or more"),
        upper => format!("{lower} to {}", significant(upper, digits)),
    }
}

fn p_value(p: f64) -> String {
    match p {
        ..0.001 => format!("p < {}", grouped(0.001, 3)),
        _ => format!("p = {}", grouped(p, 3)),
    }
}

/// "95%".
pub fn confidence(share: f64) -> String {
    format!("{}%", with_commas((share * 1e4).round() / 100.0))
}

/// "hours since overhaul".
pub fn measure(selection: &Selection) -> String {
    format!("{} since {}", selection.clock, selection.age_from)
}

/// Doubts about the ages themselves, each as a clause.
pub fn doubts(selection: &Selection) -> Vec<String> {
    let [guessed, estimated] = selection.guessed_and_estimated();
    let doubt = |count, noun, what| (count > 0).then(|| format!("{} {what}", counted(count, noun)));
    let guess = "named no position or serial, so the age of the unit is a guess";
    let estimate =
        "had to be estimated from dates and a daily rate, because no hours or cycles were recorded";
    let doubts = [
        doubt(guessed, "removal", guess),
        doubt(estimated, "age", estimate),
    ];
    doubts.into_iter().flatten().collect()
}

/// A clause.
pub fn because(why: CountedBecause) -> &'static str {
    match why {
        CountedBecause::LeftOut(why) => super::fit::left_out(why),
        CountedBecause::NotFlownInDates => "it is not known to have flown within the dates",
        CountedBecause::Unwatched => "the records have a hole, in which it may have come off",
        CountedBecause::StillFitted => "it is still fitted",
        CountedBecause::Event(Population::Demand) => "its removal took a spare",
        CountedBecause::Event(Population::Overhaul) => "it failed and was overhauled",
        CountedBecause::Event(Population::Failure) => "its removal was unscheduled",
        CountedBecause::Moved => "it was robbed, swapped or modified",
        CountedBecause::Scheduled => "its removal was scheduled",
        CountedBecause::NotOverhauled => "it failed, but no overhaul is on record",
        CountedBecause::NoFaultFound => "the shop found no fault",
        CountedBecause::OtherCause => "it came off for another cause",
        CountedBecause::LivesFile => "its lives file says so",
        CountedBecause::NoDates => "it has no dates",
        CountedBecause::NoShopFinding => "it has no shop finding",
        CountedBecause::OtherMeasure => "its lives file does not measure age in this way",
    }
}
