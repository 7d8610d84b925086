//! Records and their rules. Nothing here knows SQL, HTTP, async or the clock.
//!
//! Events ([`event`]) are the facts. [`pairing`] turns them into fitments, [`flying`] into each
//! aircraft's hours and cycles over time, [`age`] into ages, and [`life`] into lives to fit.
//! [`limit`] says how old a unit may get, [`whereabouts`] where it is, and [`ledger`] what is in stock.

pub mod account;
pub mod age;
pub mod alert;
pub mod assembly;
pub mod catalogue;
pub mod cause_table;
pub mod condition;
pub mod criticality;
pub mod decision;
pub mod due;
pub mod event;
pub mod feed;
pub mod fields;
pub mod fitment;
pub mod fleet;
pub mod flight;
pub mod flying;
pub mod flying_plan;
pub mod horizon;
mod id;
pub mod identity;
pub mod issue;
pub mod ledger;
pub mod life;
pub mod limit;
pub mod log_row;
pub mod lot;
pub mod measurement;
pub mod money;
pub mod movement;
pub mod pairing;
pub mod part;
pub mod placeholder;
pub mod policy;
pub mod position;
pub mod provision;
pub mod purchase_order;
pub mod quantity;
pub mod reading;
pub mod reliability;
pub mod repair;
pub mod sent_form;
pub mod source;
pub mod station;
pub mod stock;
pub mod stored_records;
pub mod subscription;
pub mod typed_number;
pub mod undated_life;
pub mod unit_dates;
pub mod whereabouts;
pub mod words;

use chrono::Datelike;
pub use id::*;

pub type Date = chrono::NaiveDate;

pub fn days_between(earlier: Date, later: Date) -> f64 {
    // Quicker than subtracting the dates, which goes by way of seconds.
    f64::from(later.num_days_from_ce() - earlier.num_days_from_ce())
}

#[cfg(test)]
mod tests;
