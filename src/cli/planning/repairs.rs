//! `repairs`.

use std::collections::BTreeMap;

use anyhow::Result;
use clap::Args;
use rust_decimal::prelude::ToPrimitive;
use serde_json::{Value, json};

use super::AsOfFlag;
use crate::actions::planning::repairs_on;
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::domain::quantity::{grouped, percent};
use crate::planning::repairs::{
    OpenRepair, RepairBoard, RepairFigures, VendorRecord, WaitingUnit, vendor_turnarounds,
};
use crate::store;
use crate::wording::{InWords, left, money, repairs, right};

const TERMS: &str = "\
Terms:
  TAT  Turnaround time: the days from sending a unit for repair to getting it back";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct RepairsCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
}

impl RepairsCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let as_of = self.as_of.request(database.today)?.as_of;
        let (types, lives) = repairs_on(&database.pool, as_of).await?;
        let as_of = as_of.day();
        let rates = store::money::rates(&mut *database.pool.acquire().await?, as_of).await?;
        let board = RepairBoard::new(&types, &vendor_turnarounds(&types, as_of), as_of);
        let vendors = VendorRecord::of_each(&types, &lives, &rates, as_of);
        let findings = Vec::from_iter(vendors.iter().flat_map(repairs::findings));
        let result = json!({
            "as_of": as_of,
            "currency": rates.home,
            "open": Vec::from_iter(board.open.iter().map(order_json)),
            "late": Vec::from_iter(board.late().iter().map(order_json)),
            "waiting": Vec::from_iter(board.waiting.iter().map(unit_json)),
            "vendors": BTreeMap::from_iter(vendors.iter().map(|it| (it.name, vendor_json(it)))),
            "findings": findings,
        });
        out.print(&result, || {
            let missing = vendors.iter().flat_map(|it| &it.figures.cost.missing);
            let missing = money::missing_rates(std::collections::BTreeSet::from_iter(missing));
            let sections = [
                Some(format!("Repairs as of {as_of}: {}\n", board.in_words())),
                (!findings.is_empty()).then(|| findings.join("\n") + "\n"),
                (!board.late().is_empty()).then(|| late_table(board.late())),
                (!vendors.is_empty()).then(|| vendor_table(&vendors)),
                missing.map(|it| it + "."),
            ];
            Vec::from_iter(sections.into_iter().flatten()).join("\n")
        })
    }
}

fn order_json(it: &OpenRepair) -> Value {
    let case = it.case;
    json!({
        "component": it.component.details.name,
        "serial": case.serial,
        "order": case.number,
        "part": case.part,
        "vendor": case.vendor,
        "sent_on": case.sent_on,
        "promised_on": case.promised_on,
        "days_late": it.days_late,
        "expected_on": it.expected_on,
    })
}

fn unit_json(it: &WaitingUnit) -> Value {
    json!({ "component": it.component.details.name, "serial": it.serial, "part": it.state.part, "since": it.state.since })
}

fn figures_json(it: &RepairFigures) -> Value {
    json!({
        "orders": it.orders,
        "open": it.open,
        "late": it.late,
        "turnaround_days": it.turnaround_days,
        "promised_days": it.promised_days,
        "on_time": it.on_time,
        "no_fault_found": it.no_fault_found,
        "cost": it.cost.amount.to_f64(),
        "mean_cost": it.mean_cost.and_then(|it| it.to_f64()),
        "missing_rates": it.cost.missing,
    })
}

fn vendor_json(vendor: &VendorRecord) -> Value {
    let mut all = figures_json(&vendor.figures);
    all["is_slow"] = vendor.is_slow().into();
    all["components"] = json!({});
    for work in &vendor.work {
        let mut own = figures_json(&work.figures);
        own["comes_off_early"] = work.comes_off_early.into();
        own["p_value"] = json!(work.life.and_then(|it| it.p_value));
        own["clock"] = json!(work.life.map(|it| it.clock));
        own["median_life"] = json!(work.life.and_then(|it| it.median));
        own["others_median_life"] = json!(work.life.and_then(|it| it.others_median));
        all["components"][&work.component.details.name] = own;
    }
    all
}

fn late_table(late: &[OpenRepair]) -> String {
    let headings = [
        left("Order"),
        left("Component"),
        left("Serial"),
        left("Vendor"),
        left("Promised"),
        right("Days late"),
        left("Expected"),
    ];
    let row = |it: &OpenRepair| {
        vec![
            maybe(it.case.number.as_ref()),
            it.component.details.name.clone(),
            it.case.serial.clone(),
            maybe(it.case.vendor.as_ref()),
            maybe(it.case.promised_on),
            maybe(it.days_late),
            it.expected_on
                .map_or("not relied on".into(), |it| it.to_string()),
        ]
    };
    table(&headings, late.iter().map(row))
}

fn vendor_table(vendors: &[VendorRecord]) -> String {
    let headings = [
        left("Vendor"),
        right("Orders"),
        right("Open"),
        right("Late"),
        right("TAT, days"),
        right("Promised"),
        right("On time"),
        right("No fault found"),
        right("Mean cost"),
    ];
    let row = |VendorRecord {
                   name, figures: it, ..
               }: &VendorRecord| {
        let mut row = vec![name.to_string()];
        row.extend([it.orders, it.open, it.late].map(|it| it.to_string()));
        row.extend(
            [it.turnaround_days, it.promised_days].map(|it| maybe(it.map(|it| grouped(it, 0)))),
        );
        row.extend([it.on_time, it.no_fault_found].map(|it| maybe(it.map(percent))));
        row.push(maybe(
            it.mean_cost
                .map(|cost| money::amount(cost.round(), &it.cost.currency)),
        ));
        row
    };
    table(&headings, vendors.iter().map(row))
}
