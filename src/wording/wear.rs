//! Readings of wear, and what they add to a forecast.

use super::{InWords, day};
use crate::domain::due::UnitWear;
use crate::domain::quantity::{grouped, percent, with_commas};
use crate::domain::words::counted;
use crate::planning::backtest::ReadingsScore;
use crate::planning::wear::WearSummary;

/// A value as it was written: "12.5 mm".
pub fn reading(value: f64, unit: &Option<String>) -> String {
    let sign = if value < 0.0 { "-" } else { "" };
    with_unit(format!("{sign}{}", with_commas(value.abs())), unit)
}

/// A value that was worked out, to about a hundredth of `span`.
pub fn estimate(value: f64, span: f64, unit: &Option<String>) -> String {
    let decimals = (2.0 - span.abs().log10().floor()).clamp(0.0, 6.0);
    with_unit(grouped(value, decimals as usize), unit)
}

fn with_unit(number: String, unit: &Option<String>) -> String {
    unit.iter()
        .fold(number, |number, unit| format!("{number} {unit}"))
}

/// "12.5 mm on 3 May 2025".
pub fn last_reading(wear: &UnitWear) -> Option<String> {
    let (date, value) = wear.last?;
    Some(format!("{} on {}", reading(value, &wear.unit), day(date)))
}

/// What needs attention, if anything does.
pub fn finding(wear: &UnitWear) -> Option<&'static str> {
    let each = [
        (wear.is_at_limit, "Worn to its limit"),
        (wear.is_in_doubt, "Check the last reading"),
        (wear.is_fast, "Wears fast"),
    ];
    each.into_iter().find(|it| it.0).map(|it| it.1)
}

pub fn use_in_forecast(it: &WearSummary, fitted: usize) -> String {
    let measured = match it.measured_units {
        count if count >= fitted => "Every fitted unit has wear readings.".to_owned(),
        count => format!(
            "Wear readings are on record for {count} of {}. A unit with no reading is forecast from its age.",
            counted(fitted, "fitted unit")
        ),
    };
    it.model
        .map_or_else(|| weight(it), |_| format!("{measured} {}", weight(it)))
}

pub fn weight(it: &WearSummary) -> String {
    match (it.model, it.weight) {
        (None, _) => "The wear readings do not show steady wear toward the wear limit, so due dates are based on each unit's age. Check the wear limit, the value when new, and the readings.".into(),
        (_, None) => "Due dates are based on the wear readings. There is not enough history yet to test whether unit ages would predict removals better.".into(),
        (_, Some(0.995..)) => "Due dates are based on the wear readings, because unit ages did not predict past removals any better.".into(),
        (_, Some(..0.005)) => "The wear readings are not used, because unit ages predicted past removals better.".into(),
        (_, Some(weight)) => format!("Each due date is based {} on the wear readings, and the rest on the unit's age. That mix predicted past removals best.", percent(weight)),
    }
}

/// How the fleet's units wear.
pub fn fleet(it: &WearSummary, unit: &Option<String>) -> Option<String> {
    let (model, scale) = (it.model?, it.scale);
    let amount = |share: f64| estimate(share * scale.span(), share * scale.span() * 10.0, unit);
    let habit = (it.removal_level < 0.97).then(|| {
        let level = estimate(scale.value(it.removal_level), scale.span(), unit);
        format!(" Units usually come off at {level}, so a unit is due when it reaches that value.")
    });
    Some(format!(
        "A typical unit wears from {} to the limit of {} in {}. The rate of wear differs between units by about {}. A reading is usually accurate to within {}.{}",
        estimate(scale.value(model.start), scale.span(), unit),
        reading(scale.limit, unit),
        it.clock.show(model.life()),
        percent(model.rate_spread),
        amount(model.reading_error),
        habit.unwrap_or_default()
    ))
}

impl InWords for ReadingsScore {
    fn in_words(&self) -> String {
        format!(
            "{}: the average error in the removal date was {} days with wear readings, and {} days with unit ages alone. This is based on {} and {}. Plans give the wear readings a weight of {}.",
            self.component,
            grouped(self.miss_by_readings, 1),
            grouped(self.miss_by_age, 1),
            counted(self.forecasts, "forecast"),
            counted(self.removals, "removal"),
            super::chosen_percent((100.0 * self.weight).round() / 100.0)
        )
    }
}
