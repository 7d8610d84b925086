//! Telling an entry that is sent again from another entry under the same idempotency key.

use std::cell::Cell;
use std::collections::BTreeMap;

use sha2::{Digest, Sha256};

use super::{Remarks, Submission};
use crate::actions::Result;
use crate::domain::EventId;
use crate::domain::account::Actor;
use crate::domain::event::{Named, PriorUse, Removal, ShopReport, Unit};
use crate::domain::fields::Problem;
use crate::domain::quantity::Totals;
use crate::store::Connection;
use crate::store::receipts::{self, StoredReceipt};

/// What an entry says, by name. Stored hashes rest on these names and spellings, so none may change.
type CanonicalEntry = BTreeMap<&'static str, String>;

pub struct Receipt<'a> {
    sender: String,
    key: Option<&'a str>,
    entry: CanonicalEntry,
}

impl<'a> Receipt<'a> {
    pub fn of(actor: &Actor, submission: &'a Submission) -> Self {
        Self {
            sender: format!("{} {}", actor.channel, actor.name),
            key: submission.key.as_deref(),
            entry: canonical(&submission.entry, submission.is_fitting_only),
        }
    }

    pub async fn already_recorded(
        &self,
        db: &mut Connection,
    ) -> Result<Option<(EventId, Remarks)>> {
        let Some(key) = self.key else { return Ok(None) };
        let Some(earlier) = receipts::get(db, &self.sender, key).await? else {
            return Ok(None);
        };
        // Earlier releases ignored a source_id.
        let mut without_source = self.entry.clone();
        without_source.remove("source_id");
        if ![&self.entry, &without_source]
            .iter()
            .any(|it| is_hash_of(it, &earlier.request_hash))
        {
            let why = "was already used for another entry";
            return Err(Problem::conflict("Idempotency-Key", why).into());
        }
        let remarks = earlier
            .remarks
            .and_then(|it| serde_json::from_value(it).ok());
        Ok(Some((earlier.event_id, remarks.unwrap_or_default())))
    }

    /// What another key of the same sender recorded.
    pub async fn event_of(&self, db: &mut Connection, key: &str) -> Result<Option<EventId>> {
        Ok(receipts::get(db, &self.sender, key)
            .await?
            .map(|it| it.event_id))
    }

    pub async fn save(
        &self,
        db: &mut Connection,
        event_id: EventId,
        remarks: &Remarks,
    ) -> Result<()> {
        let Some(key) = self.key else { return Ok(()) };
        let receipt = StoredReceipt {
            request_hash: hash(&self.entry),
            event_id,
            remarks: Some(serde_json::json!(remarks)),
        };
        Ok(receipts::save(db, &self.sender, key, receipt).await?)
    }
}

/// Absent values and unset flags are left out, so that a new field changes no stored hash. No
/// pattern here has `..`, so that a new field cannot be forgotten.
#[rustfmt::skip]
fn canonical(entry: &Named<Removal>, is_fitting_only: bool) -> CanonicalEntry {
    fn text(value: Option<impl ToString>) -> Option<String> {
        value.map(|it| it.to_string())
    }
    let Named { aircraft, component, facts } = entry.clone();
    let Removal { date, totals, position, off, on, prior_use, left_empty, kind, cause, category, shop, station, delay_minutes, ends, source_id } = facts;
    let PriorUse { since_new, since_overhaul } = prior_use;
    let ShopReport { finding, outcome, date: finding_date } = shop;
    let flown = |Totals { hours, cycles }, [a, b]: [_; 2]| [(a, text(hours.map(|it| it.seconds))), (b, text(cycles))];
    let unit = |Unit { serial, part }, [a, b]: [_; 2]| [(a, serial), (b, part)];
    let pairs = [
        [("aircraft", Some(aircraft)), ("component", Some(component))],
        [("date", text(Some(date))), ("position", position)],
        [("type", text(Some(kind))), ("ends", text(ends))],
        [("station", station), ("delay_minutes", text(delay_minutes))],
        [("cause", cause), ("category", category)],
        [("finding", text(finding)), ("outcome", text(outcome))],
        [("left_empty", text(left_empty.then_some("yes"))), ("fitting_only", text(is_fitting_only.then_some("yes")))],
        unit(off, ["serial_off", "part_off"]),
        unit(on, ["serial_on", "part_on"]),
        flown(totals, ["seconds", "cycles"]),
        flown(since_new, ["seconds_since_new", "cycles_since_new"]),
        flown(since_overhaul, ["seconds_since_overhaul", "cycles_since_overhaul"]),
    ];
    let values = pairs.into_iter().flatten().chain([("finding_date", text(finding_date)), ("source_id", source_id)]);
    values.filter_map(|(name, value)| Some((name, value?))).collect()
}

/// Each value follows its length, so that no text can pass for the next name.
fn hash(entry: &CanonicalEntry) -> Vec<u8> {
    let line = |(name, value): (_, &String)| format!("{name} {} {value}\n", value.len());
    Sha256::digest(String::from_iter(entry.iter().map(line))).to_vec()
}

fn is_hash_of(entry: &CanonicalEntry, stored: &[u8]) -> bool {
    hash(entry) == stored
        || text_of_472f8bd(entry).is_some_and(|it| Sha256::digest(it)[..] == *stored)
}

/// What release 472f8bd hashed, unless the entry holds a value that it had no field for.
#[rustfmt::skip]
fn text_of_472f8bd(entry: &CanonicalEntry) -> Option<String> {
    let used = Cell::new(0);
    let get = |name: &str| entry.get(name).cloned().inspect(|_| used.set(used.get() + 1));
    let some = |value: Option<String>| value.map_or("None".into(), |it| format!("Some({it})"));
    let text = |name: &str| some(get(name).map(|it| format!("{it:?}")));
    let word = |name| get(name).map(|it| it.split(' ').map(|it| it[..1].to_uppercase() + &it[1..]).collect::<String>());
    let unit = |end| format!("Unit {{ serial: {}, part: {} }}", text(&format!("serial_{end}")), text(&format!("part_{end}")));
    let totals = |since| {
        let hours = get(&format!("seconds{since}")).map(|it| format!("Hours {{ seconds: {it} }}"));
        format!("Totals {{ hours: {}, cycles: {} }}", some(hours), some(get(&format!("cycles{since}"))))
    };
    let whole = format!(
        "Named {{ aircraft: {:?}, component: {:?}, facts: Removal {{ date: {}, totals: {}, position: {}, \
         off: {}, on: {}, prior_use: PriorUse {{ since_new: {}, since_overhaul: {} }}, \
         left_empty: {}, kind: {}, cause: {}, category: {}, \
         shop: ShopReport {{ finding: {}, outcome: {}, date: {} }}, ends: None }} }} {}",
        get("aircraft")?, get("component")?, get("date")?, totals(""), text("position"),
        unit("off"), unit("on"), totals("_since_new"), totals("_since_overhaul"),
        get("left_empty").is_some(), word("type")?, text("cause"), text("category"),
        some(word("finding")), some(word("outcome")), some(get("finding_date")), get("fitting_only").is_some(),
    );
    (used.get() == entry.len()).then_some(whole)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::fields::{Entry, Fields};

    const BRAKE: &str = "aircraft=SIM-1&component=Brake&position=1&date=2026-12-19&hours=7360:20\
        &cycles=3680&type=scheduled&cause=wear pin flush&category=Brake worn&finding=confirmed\
        &outcome=overhauled&finding_date=2026-12-22&part_off=BK-1&serial_off=BR6&part_on=BK-2\
        &serial_on=BR-900&hours_since_new_on=5200.5&cycles_since_new_on=2600\
        &hours_since_overhaul_on=12.25&cycles_since_overhaul_on=6";
    const LIGHT: &str = "aircraft=SIM-3&component=Cabin light&date=2026-12-18";

    fn entry(form: &str, is_fitting_only: bool) -> CanonicalEntry {
        let values: BTreeMap<String, String> = serde_urlencoded::from_str(form).unwrap();
        let entry = Fields::read(&values, "2026-12-24".parse().unwrap(), Named::take);
        canonical(&entry.unwrap(), is_fitting_only)
    }

    #[test]
    fn hashes_never_change() {
        let text =
            "aircraft 5 SIM-3\ncomponent 11 Cabin light\ndate 10 2026-12-18\ntype 11 unscheduled\n";
        assert_eq!(hash(&entry(LIGHT, false)), Sha256::digest(text)[..]);
        let flags = entry(&format!("{LIGHT}&left_empty=1"), true);
        assert_eq!([&flags["left_empty"], &flags["fitting_only"]], ["yes"; 2]);
        assert_eq!(
            hex::encode(hash(&entry(BRAKE, false))),
            "81e6180a964a0035da9bcd3fcf7e472689a80a33f62b21dbdb296d615bf85c55"
        );
    }

    #[test]
    fn a_text_cannot_pass_for_two_values() {
        let two = entry(&format!("{LIGHT}&category=a&cause=b"), false);
        for joined in ["a\ncause b", "a\ncause 1 b"] {
            let mut one = entry(LIGHT, false);
            one.insert("category", joined.into());
            assert_ne!(hash(&one), hash(&two));
        }
    }

    /// The upgrade test sends every entry of that release's backup again.
    #[test]
    fn a_hash_that_472f8bd_stored_fits_its_own_entry_alone() {
        let stored = "2f2df5693baa732cb45067f613a589ceea2aaf03781d63cc1392a0288b75cf42";
        let (stored, same) = (hex::decode(stored).unwrap(), entry(BRAKE, false));
        assert!(is_hash_of(&same, &stored));
        for name in same
            .keys()
            .chain(&["left_empty", "fitting_only", "a later field"])
        {
            let mut other = same.clone();
            other.insert(name, "9".into());
            assert!(!is_hash_of(&other, &stored), "{name}");
        }
    }
}
