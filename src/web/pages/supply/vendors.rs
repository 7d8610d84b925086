//! The repair vendors side by side, and one vendor by component type.

use askama::Template;

use crate::actions::{Error, repairs, whereabouts};
use crate::domain::quantity::grouped;
use crate::planning::repairs::{RepairFigures, VendorRecord, VendorWork};
use crate::store;
use crate::store::whereabouts::UnitChoice;
use crate::web::format::url;
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{self, Heading, InWords, left, money, right};

#[derive(Template)]
#[template(path = "supply/vendors.html")]
struct VendorsPage<'a> {
    shell: PageShell,
    chosen: Option<&'a VendorRecord<'a>>,
    findings: Vec<String>,
    missing_rates: Option<String>,
    rates: Option<String>,
    grid: Grid,
}

pub fn url_of(vendor: &str) -> String {
    url("/repairs/vendors", [("vendor", vendor.to_owned())])
}

pub fn link(vendor: Option<&str>) -> Item {
    Item::maybe(vendor).link(vendor.map(url_of))
}

pub async fn show(request: RequestContext) -> Reply {
    let (db, today) = (&mut store::snapshot(request.pool()).await?, request.today);
    let types = whereabouts::of_some(db, UnitChoice::Repaired, today).await?;
    let (lives, rates) = (
        repairs::stored_lives(db, &types).await?,
        store::money::rates(db, today).await?,
    );
    let (mut vendors, name) = (
        VendorRecord::of_each(&types, &lives, &rates, today),
        request.query.get("vendor"),
    );
    vendors.retain(|it| name.is_none_or(|name| name == it.name));
    let chosen = name
        .map(|_| vendors.first().ok_or(Error::NotFound))
        .transpose()?;
    let grid = match chosen {
        Some(vendor) => {
            let headings = [
                vec![left("Component").key("name")],
                headings(),
                vec![left("Life after repair").exported_as("Its units last")],
            ]
            .concat();
            Grid::new(&headings, vendor.work.iter().map(|it| work_row(vendor, it)))
        }
        None => {
            let row =
                |it: &VendorRecord| [vec![link(Some(it.name))], cells(it, &it.figures)].concat();
            Grid::new(
                &[vec![left("Vendor").key("name")], headings()].concat(),
                vendors.iter().map(row),
            )
        }
    };
    let grid = grid.sorted(&request);
    if request.wants_file() {
        return request.download_about(&[name.unwrap_or_default()], "vendors", &grid.sheet());
    }
    let prices = types
        .iter()
        .flat_map(|it| &it.cases)
        .filter(|it| name.is_none() || it.vendor.as_deref() == name);
    let total = rates.total(&Vec::from_iter(prices.filter_map(|it| it.price())));
    html(&VendorsPage {
        shell: request.shell(),
        chosen,
        findings: vendors
            .iter()
            .flat_map(wording::repairs::findings)
            .collect(),
        missing_rates: money::missing_rates(&total.missing),
        rates: money::rates_used(&total),
        grid: grid.when_empty("No repair order names a vendor."),
    })
}

fn headings() -> Vec<Heading> {
    vec![
        right("Orders").key("orders"),
        right("Open").key("open"),
        right("TAT, days").key("days"),
        right("On time").key("on_time"),
        right("No fault found").key("no_fault"),
        right("Cost of a repair").key("cost"),
    ]
}

fn cells(vendor: &VendorRecord, it: &RepairFigures) -> Vec<Item> {
    let share = |share: Option<f64>| share.map_or_else(Item::none, Item::chance);
    let board = (it.open > 0).then(|| url("/repairs", [("q", vendor.name.to_owned())]));
    vec![
        Item::count(it.orders as i64),
        Item::count(it.open as i64)
            .link(board)
            .note((it.late > 0).then(|| format!("{} late", it.late))),
        Item::number(it.turnaround_days, 0)
            .tone(vendor.is_slow().then_some(Tone::Warn))
            .note(
                it.promised_days
                    .map(|days| format!("{} promised", grouped(days, 0))),
            ),
        share(it.on_time),
        share(it.no_fault_found),
        Item::money(it.mean_cost.map(|it| it.round()), &it.cost.currency),
    ]
}

fn work_row(vendor: &VendorRecord, work: &VendorWork) -> Vec<Item> {
    let life = work.life.map_or_else(Item::none, |it| {
        let shown = |life: f64| it.clock.show(life.round());
        let removed = format!("{} of {} came off", it.removed, it.fitted);
        let others = it
            .median
            .and(it.others_median)
            .map(|life| format!("others: {}; ", shown(life)));
        let median = it.median.map_or(Item::text("Too early to tell"), |life| {
            Item::shown(shown(life), life.round())
        });
        median
            .tone(work.comes_off_early.then_some(Tone::Warn))
            .note(others.unwrap_or_default() + &removed)
    });
    let name = Item::component(&work.component.details.name, work.component.id);
    [vec![name], cells(vendor, &work.figures), vec![life]].concat()
}
