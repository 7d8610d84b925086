//! Amounts with their currency, and the rates behind a total.

use rust_decimal::Decimal;

use super::InWords;
use crate::domain::money::{Money, Total};
use crate::domain::quantity::{grouped, with_commas};

/// "1,200 EUR", or with no currency known, "1,200".
pub fn amount(amount: Decimal, currency: &Option<String>) -> String {
    let figure = grouped(
        amount.try_into().unwrap_or(f64::MAX),
        if amount.is_integer() { 0 } else { 2 },
    );
    currency
        .iter()
        .fold(figure, |figure, code| format!("{figure} {code}"))
}

/// To three figures, since it is no more exact.
pub fn roughly(estimate: f64) -> Decimal {
    Decimal::try_from(estimate)
        .ok()
        .and_then(|it| it.round().round_sf(3))
        .unwrap_or_default()
        .normalize()
}

pub fn estimate(estimate: f64, currency: &Option<String>) -> String {
    amount(roughly(estimate), currency)
}

/// Of a sum of prices that was worked out in floating point.
pub fn to_the_cent(sum: f64) -> Decimal {
    Decimal::try_from(sum)
        .unwrap_or_default()
        .round_dp(2)
        .normalize()
}

impl InWords for Money {
    fn in_words(&self) -> String {
        amount(self.amount, &self.currency)
    }
}

impl InWords for Total {
    fn in_words(&self) -> String {
        amount(self.amount, &self.currency)
    }
}

/// "1 USD is taken as 0.92 EUR."
pub fn rates_used(total: &Total) -> Option<String> {
    let home = total.currency.as_deref().unwrap_or("of the home currency");
    let each = total.rates.iter().map(|(code, rate)| {
        format!(
            "1 {code} is taken as {} {home}.",
            with_commas(rate.normalize())
        )
    });
    Some(Vec::from_iter(each).join(" ")).filter(|it| !it.is_empty())
}

pub fn missing_rates<'a>(currencies: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let codes = Vec::from_iter(currencies.into_iter().map(String::as_str)).join(" or ");
    (!codes.is_empty()).then(|| {
        format!("There is no exchange rate for {codes}, so totals leave out those amounts")
    })
}
