//! Amounts with their currency, and the rates that turn them into the home currency.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::Date;
use super::fields::{Entry, Fields};

#[derive(Debug, Clone, PartialEq)]
pub struct Money {
    pub amount: Decimal,
    /// With none, it is in the home currency.
    pub currency: Option<String>,
}

impl Money {
    pub fn of(amount: Option<Decimal>, currency: Option<&String>) -> Option<Self> {
        Some(Self {
            amount: amount?,
            currency: currency.cloned(),
        })
    }

    /// One for each currency.
    pub fn sums<'a>(amounts: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let mut sums = BTreeMap::<_, Decimal>::new();
        for it in amounts {
            *sums.entry(it.currency.clone()).or_default() += it.amount;
        }
        Vec::from_iter(
            sums.into_iter()
                .map(|(currency, amount)| Self { amount, currency }),
        )
    }

    pub fn times(&self, quantity: impl Into<Decimal>) -> Self {
        Self {
            amount: self.amount * quantity.into(),
            currency: self.currency.clone(),
        }
    }
}

/// Many countries use this sign, so the rates on record say which it is.
const DOLLAR: &str = "$";
const DOLLARS: [&str; 6] = ["USD", "CAD", "AUD", "NZD", "SGD", "HKD"];
const SIGNS: [(&str, &str); 7] = [
    ("USD", "USD"),
    ("US$", "USD"),
    ("EUR", "EUR"),
    ("€", "EUR"),
    ("GBP", "GBP"),
    ("£", "GBP"),
    (DOLLAR, DOLLAR),
];

/// The currency whose sign or code stands in an amount or a heading.
pub fn named_in(text: &str) -> Option<&'static str> {
    let text = text.to_uppercase();
    SIGNS.iter().find(|it| text.contains(it.0)).map(|it| it.1)
}

/// A code such as EUR.
pub fn currency(fields: &mut Fields, field: &'static str) -> Option<String> {
    fields.with(field, |text| match text.to_uppercase().as_str() {
        sign @ ("€" | "EURO" | "£" | "US$" | DOLLAR) => {
            Ok(named_in(sign).unwrap_or(sign).into())
        }
        code if code.len() == 3 && code.bytes().all(|it| it.is_ascii_uppercase()) => {
            Ok(code.into())
        }
        _ => Err(format!(
            "\"{text}\" is not a currency code of three letters, such as EUR or USD"
        )),
    })
}

#[derive(Debug, Clone, PartialEq)]
pub struct ExchangeRate {
    pub currency: String,
    /// What one of it is worth in the home currency.
    pub rate: Decimal,
    /// It holds from this day on. With none, it holds until the first that has a date.
    pub date: Option<Date>,
}

impl Entry for ExchangeRate {
    fn take(fields: &mut Fields) -> Self {
        let rate = fields.required("rate", |fields, name| fields.number(name, 1e-9..=1e9));
        Self {
            currency: fields.required("currency", currency),
            rate: rate.to_string().parse().unwrap_or_default(),
            date: fields.date("date"),
        }
    }
}

/// The rates that hold on one day.
#[derive(Debug, Clone, Default)]
pub struct Rates {
    /// Unknown until a rate of 1 is given, unless every amount on record is in one currency.
    pub home: Option<String>,
    by_currency: BTreeMap<String, ExchangeRate>,
}

impl Rates {
    /// `rates` are in order of entry. `in_use` has the currency, or none, of every amount on record.
    pub fn on(date: Date, rates: &[ExchangeRate], in_use: &[Option<String>]) -> Self {
        let mut by_currency = BTreeMap::<_, ExchangeRate>::new();
        for rate in rates.iter().filter(|it| it.date <= Some(date)) {
            let latest = by_currency.get(&rate.currency);
            if latest.is_none_or(|it| it.date < rate.date) {
                by_currency.insert(rate.currency.clone(), rate.clone());
            }
        }
        let dollars = Vec::from_iter(
            DOLLARS
                .iter()
                .filter_map(|&it| by_currency.get(it).cloned()),
        );
        if let [only] = &dollars[..] {
            by_currency.entry(DOLLAR.into()).or_insert(only.clone());
        }
        let is_always_one = |currency: &&String| {
            let mut own = rates.iter().filter(|it| it.currency == **currency);
            own.all(|it| it.rate == Decimal::ONE)
        };
        let stated = rates.iter().map(|it| &it.currency).find(is_always_one);
        let only = match in_use {
            [only] if rates.is_empty() => only.as_ref(),
            [None, Some(sign)] if rates.is_empty() && sign == DOLLAR => Some(sign),
            _ => None,
        };
        Self {
            home: stated.or(only).cloned(),
            by_currency,
        }
    }

    pub fn has(&self, currency: &str) -> bool {
        self.home.as_deref() == Some(currency) || self.by_currency.contains_key(currency)
    }

    /// None where the rate is missing.
    pub fn at_home(&self, money: &Money) -> Option<Decimal> {
        match self.foreign(money) {
            Some(currency) => {
                Some((money.amount * self.by_currency.get(currency)?.rate).round_dp(2))
            }
            None => Some(money.amount),
        }
    }

    pub fn total<'a>(&self, amounts: impl IntoIterator<Item = &'a Money>) -> Total {
        let mut total = Total {
            currency: self.home.clone(),
            ..Total::default()
        };
        for money in amounts {
            total.amount += self.at_home(money).unwrap_or_default();
            if let Some(currency) = self.foreign(money) {
                match self.by_currency.get(currency) {
                    Some(it) => drop(total.rates.insert(currency.clone(), it.rate)),
                    None => drop(total.missing.insert(currency.clone())),
                }
            }
        }
        total
    }

    fn foreign<'a>(&self, money: &'a Money) -> Option<&'a String> {
        let currency = money.currency.as_ref();
        currency.filter(|&it| Some(it) != self.home.as_ref())
    }
}

/// A sum in the home currency.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Total {
    pub amount: Decimal,
    pub currency: Option<String>,
    /// Those that it took.
    pub rates: BTreeMap<String, Decimal>,
    /// Amounts in these currencies are left out, for want of a rate.
    pub missing: BTreeSet<String>,
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day(day: u32) -> Date {
        Date::from_ymd_opt(2025, 5, day).unwrap()
    }

    fn rate(currency: &str, rate: &str, date: Option<Date>) -> ExchangeRate {
        ExchangeRate {
            currency: currency.into(),
            rate: rate.parse().unwrap(),
            date,
        }
    }

    fn hundred(currency: &str) -> Money {
        Money::of(Some(100.into()), Some(&currency.into())).unwrap()
    }

    #[test]
    fn a_total_takes_the_latest_rate_and_leaves_out_what_has_none() {
        let stated = [
            rate("USD", "0.8", Some(day(20))),
            rate("USD", "0.9", Some(day(5))),
            rate("USD", "1", None),
            rate("EUR", "1", None),
        ];
        let rates = Rates::on(day(10), &stated, &[]);
        let total = rates.total(&["EUR", "USD", "GBP"].map(hundred));
        assert_eq!(total.amount, 190.into());
        assert_eq!(total.currency.as_deref(), Some("EUR"));
        assert_eq!(Vec::from_iter(total.missing), ["GBP"]);
    }

    #[test]
    fn with_no_rates_a_currency_is_the_home_one_only_if_there_is_no_other() {
        let worth = |in_use: &[_]| Rates::on(day(1), &[], in_use).at_home(&hundred("USD"));
        let dollars = Some("USD".to_owned());
        assert_eq!(worth(std::slice::from_ref(&dollars)), Some(100.into()));
        assert_eq!(worth(&[dollars, None]), None);
    }

    #[test]
    fn a_dollar_sign_means_the_only_dollar_that_has_a_rate() {
        let stated = [
            rate("EUR", "1", None),
            rate("USD", "0.9", None),
            rate("CAD", "0.6", None),
        ];
        let worth = |count| Rates::on(day(1), &stated[..count], &[]).at_home(&hundred("$"));
        assert_eq!([1, 2, 3].map(worth), [None, Some(90.into()), None]);
    }
}
