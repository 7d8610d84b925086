//! What a store has issued of a consumable. This is history: it moves no stock.

use rust_decimal::Decimal;

use super::Date;
use super::fields::{Entry, Fields};
use super::horizon::parse_month;
use super::money::currency;
use super::station::station;

/// Each unit is simulated, so larger amounts are to be counted in boxes.
pub const MOST_ISSUED: i32 = 50_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Issue {
    pub date: Date,
    /// Below zero, more came back than was issued. A zero marks where a history begins or ends.
    pub quantity: i32,
    pub part: Option<String>,
    pub station: Option<String>,
    /// It is from the ledger, and not from a history.
    pub is_booked: bool,
}

/// A row of the demand file.
#[derive(Debug, Clone)]
pub struct IssueRow {
    pub component: String,
    pub issue: Issue,
    pub terms: BuyingTerms,
}

impl IssueRow {
    /// All but the date and the quantity, which a sheet by month has in other columns.
    pub fn undated(fields: &mut Fields) -> Self {
        Self {
            component: fields.required("component", Fields::name),
            terms: BuyingTerms::take(fields),
            issue: Issue {
                part: fields.code("part"),
                station: station(fields, "station"),
                ..Issue::default()
            },
        }
    }
}

impl Entry for IssueRow {
    fn take(fields: &mut Fields) -> Self {
        let mut row = Self::undated(fields);
        row.issue.date = fields.required("date", |fields, name| {
            let is_month = |text: &&str| super::fields::parse_date(text).is_err();
            let month = fields
                .raw(name)
                .filter(is_month)
                .and_then(|it| parse_month(it).ok());
            month
                .filter(|&it| it <= fields.today)
                .or_else(|| fields.past_date(name))
        });
        row.issue.quantity = fields.required("quantity", |fields, name| {
            fields.whole(name, -MOST_ISSUED..=MOST_ISSUED)
        });
        row
    }
}

/// What a demand file may say of a component type beside its issues.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct BuyingTerms {
    pub description: Option<String>,
    pub lead_days: Option<i32>,
    pub unit_cost: Option<Decimal>,
    pub currency: Option<String>,
}

impl Entry for BuyingTerms {
    fn take(fields: &mut Fields) -> Self {
        let months = fields
            .number("lead_months", 0.0..=119.0)
            .map(|it| (it * 365.25 / 12.0).round() as i32);
        // In a stores list, a price of zero is one that nobody has entered.
        let unit_cost = fields.money("unit_cost").filter(|it| !it.is_zero());
        Self {
            description: fields.text("description"),
            lead_days: fields.whole("lead_days", 0..=3650).or(months),
            currency: currency(fields, "currency").filter(|_| unit_cost.is_some()),
            unit_cost,
        }
    }
}
