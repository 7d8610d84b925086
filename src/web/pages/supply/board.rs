//! The repair board: what is late, what waits to be sent, and what is out.

use askama::Template;

use super::repair::{new_url, number};
use super::vendors;
use crate::actions::{repairs, whereabouts};
use crate::domain::days_between;
use crate::planning::repairs::{
    LONGEST_WAIT_DAYS, OpenRepair, RepairBoard, VendorRecord, WaitingUnit, vendor_turnarounds,
};
use crate::store;
use crate::store::whereabouts::UnitChoice;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Exports, Grid, Item, Tone};
use crate::wording::{self, InWords, left, right};

/// Of each table. Its export has them all.
const ROWS: usize = 100;

#[derive(Template)]
#[template(path = "supply/board.html")]
struct BoardPage {
    shell: PageShell,
    filters: Form,
    summary: String,
    /// Each with the page of its vendor.
    findings: Vec<(String, String)>,
    /// The name, the heading, the number of rows and the table.
    sections: Vec<(&'static str, String, usize, Grid)>,
}

pub async fn show(request: RequestContext) -> Reply {
    let (db, today) = (&mut store::snapshot(request.pool()).await?, request.today);
    let types = whereabouts::of_some(db, UnitChoice::Repairable, today).await?;
    let mut board = RepairBoard::new(&types, &vendor_turnarounds(&types, today), today);
    let wanted = request.query.text("q").trim().to_lowercase();
    let matches = |names: &[Option<&str>]| {
        names
            .iter()
            .flatten()
            .any(|it| it.to_lowercase().contains(&wanted))
    };
    board.open.retain(
        |OpenRepair {
             component, case, ..
         }| {
            matches(&[
                Some(&component.details.name),
                Some(&case.serial),
                case.vendor.as_deref(),
                case.number.as_deref(),
            ])
        },
    );
    for list in [&mut board.waiting, &mut board.forgotten] {
        list.retain(|it| matches(&[Some(&it.component.details.name), Some(it.serial)]));
    }
    let (most, stations) = (
        if request.wants_file() {
            usize::MAX
        } else {
            ROWS
        },
        store::stations::all(db).await?,
    );
    let unit = |it: &WaitingUnit| {
        let (id, place) = (
            it.component.id,
            stations.name_of(it.state.station.as_deref()),
        );
        let send = request
            .shell()
            .may_plan()
            .then(|| new_url(it.component, it.serial));
        vec![
            Item::component(&it.component.details.name, id),
            Item::text(it.serial)
                .link_to_unit(id, Some(it.serial))
                .note(it.state.part.clone()),
            Item::date(it.state.since).note(place.map(|it| format!("at {it}"))),
            Item::number(it.state.since.map(|it| days_between(it, today)), 0),
            Item::text("Send for repair").link(send),
        ]
    };
    let headings = [
        left("Component"),
        left("Serial"),
        left("Unserviceable since"),
        right("Days"),
        left("Next step"),
    ];
    let units = |list: &[WaitingUnit]| {
        (
            list.len(),
            Grid::new(&headings, list.iter().take(most).map(unit)),
        )
    };
    let orders = |list: &[OpenRepair]| (list.len(), orders(&list[..list.len().min(most)]));
    let sections = [
        ("late", "Late".to_owned(), orders(board.late())),
        (
            "waiting",
            "Waiting to be sent".into(),
            units(&board.waiting),
        ),
        (
            "out",
            "At the vendor, and not late".into(),
            orders(board.not_late()),
        ),
        (
            "forgotten",
            format!("No repair order after {LONGEST_WAIT_DAYS} days"),
            units(&board.forgotten),
        ),
    ];
    if request.wants_file() {
        return request.download_tables(
            "",
            "repairs",
            &sections.map(|(name, _, (_, grid))| (name, grid.sheet())),
        );
    }
    let lives = repairs::stored_lives(db, &types).await?;
    let records = VendorRecord::of_each(
        &types,
        &lives,
        &store::money::rates(db, today).await?,
        today,
    );
    let findings = records.iter().flat_map(|it| {
        let findings = wording::repairs::findings(it).into_iter();
        findings.map(|finding| (finding, vendors::url_of(it.name)))
    });
    let section = |(name, heading, (count, grid)): (_, _, (usize, Grid))| {
        (count > 0).then(|| {
            (
                name,
                heading,
                count,
                grid.exported(Exports::of_table(&request, name)),
            )
        })
    };
    html(&BoardPage {
        shell: request.shell(),
        filters: request.filters(),
        summary: board.in_words(),
        findings: findings.collect(),
        sections: sections.into_iter().filter_map(section).collect(),
    })
}

fn orders(open: &[OpenRepair]) -> Grid {
    let row = |&OpenRepair {
                   component,
                   case,
                   days_late,
                   expected_on,
               }: &OpenRepair| {
        let late =
            days_late.map(|days| format!("{} late", crate::domain::words::counted(days, "day")));
        vec![
            number(case),
            Item::component(&component.details.name, component.id),
            Item::text(&case.serial)
                .link_to_unit(component.id, Some(&case.serial))
                .note(case.part.clone()),
            vendors::link(case.vendor.as_deref()),
            Item::date(case.sent_on),
            Item::date(case.promised_on)
                .tone(days_late.map(|_| Tone::Bad))
                .note(late),
            expected_on.map_or_else(
                || Item::text("Not counted on").note("ask for a new date".to_owned()),
                Item::date,
            ),
        ]
    };
    let headings = [
        "Order",
        "Component",
        "Serial",
        "Vendor",
        "Sent",
        "Promised",
        "Expected",
    ]
    .map(left);
    Grid::new(&headings, open.iter().map(row))
}
