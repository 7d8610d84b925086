//! The first spares for a new type. Nothing is stored.

use askama::Template;

use super::basket;
use crate::actions::{Result, compute};
use crate::domain::fields::{Fields, Problem};
use crate::domain::provision::{ProvisionedPart, StationShare};
use crate::files::{FileRecord, Kind, ReadOptions, Sheet, Table};
use crate::models::spares::StockGoal;
use crate::planning::provision::{Provision, ProvisionLine, ProvisionQuestion};
use crate::web::charts::Chart;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::widgets::{Grid, Item};
use crate::wording::{InWords, left, money, right};

/// More would keep the page waiting too long.
const MOST_ROWS: usize = 5000;
const MOST_PROBLEMS: usize = 20;

#[derive(Template)]
#[template(path = "planning/provision.html")]
struct ProvisionPage<'a> {
    shell: PageShell,
    form: &'a Form,
    answer: Option<(String, Grid, Chart)>,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form(), None)
}

pub async fn answer(request: RequestContext) -> Reply {
    let (mut form, file) = (request.form(), request.files.first().cloned());
    let (mut form, provision) = compute(move || {
        let provision = question(&mut form, file.as_ref().map(|it| (&*it.0, &*it.1)))
            .and_then(|it| Ok(it.answer()?));
        (form, provision)
    })
    .await?;
    match form.unless_refused(provision)? {
        Some(provision) if request.wants_file() => {
            request.download("provisioning", &grid(&provision).sheet())
        }
        provision => page(&request, &form, provision),
    }
}

/// An uploaded file takes the place of what was typed, so that the next question needs no upload.
fn question(form: &mut Form, file: Option<(&str, &[u8])>) -> Result<ProvisionQuestion> {
    let typed = form.values.text("components").to_owned();
    let (name, bytes) = file.unwrap_or(("the list", typed.as_bytes()));
    let parts: Vec<ProvisionedPart> = rows("components", Kind::Provisioning, name, bytes)?;
    if file.is_some() {
        let mut text = Vec::new();
        Sheet::new(ProvisionedPart::NAMES, parts.iter().map(FileRecord::cells))
            .write_csv(&mut text)
            .map_err(anyhow::Error::from)?;
        form.values
            .set("components", String::from_utf8_lossy(&text));
    }
    let stations = form
        .values
        .get("stations")
        .map(|it| rows::<StationShare>("stations", Kind::StationShares, "the list", it.as_bytes()));
    let stations = stations.transpose()?.unwrap_or_default();
    form.read(|fields: &mut Fields| ProvisionQuestion {
        aircraft: fields.whole("aircraft", 1..=100_000).map(i32::unsigned_abs),
        hours_per_year: fields.number("hours_per_year", 1.0..=8784.0),
        goal: basket::goal(fields).unwrap_or_else(|| {
            if !fields.is_refused("availability") {
                fields.refuse("budget", "is required, unless you give an availability");
            }
            StockGoal::Budget(0.0)
        }),
        parts,
        stations,
    })
}

fn rows<T: FileRecord>(
    field: &'static str,
    kind: Kind,
    name: &str,
    bytes: &[u8],
) -> Result<Vec<T>> {
    let table = Table::read(name, bytes, &[kind], &ReadOptions::default())
        .map_err(|it| Problem::invalid(field, it.to_string()))?;
    if table.rows().len() > MOST_ROWS {
        return Err(Problem::invalid(
            field,
            format!("this page can take {MOST_ROWS} rows; for more, run onwing provision"),
        )
        .into());
    }
    let entries = table.undated_entries();
    Ok(entries.map_err(|rows| {
        Vec::from_iter(
            rows.iter()
                .take(MOST_PROBLEMS)
                .map(|it| Problem::invalid(field, it.to_string())),
        )
    })?)
}

fn page(request: &RequestContext, form: &Form, provision: Option<Provision>) -> Reply {
    let answer = provision.map(|it| {
        (
            it.in_words(),
            grid(&it),
            basket::curve(&it.curve, Some(it.achieved), &it.currency),
        )
    });
    html_with(
        form,
        &ProvisionPage {
            shell: request.shell(),
            form,
            answer,
        },
    )
}

fn grid(provision: &Provision) -> Grid {
    let mut headings = vec![
        left("Component"),
        right("Spares"),
        right("Cost"),
        right("Removals a year"),
        right("Backorders"),
    ];
    headings.extend(
        provision
            .stations
            .iter()
            .map(|it| right(format!("At {it}"))),
    );
    let row = |it: &ProvisionLine| {
        let mut row = vec![
            Item::text(&it.part.component),
            Item::count(it.spares as i64),
            Item::money(money::to_the_cent(it.cost()), &provision.currency),
            Item::number(it.demand_per_year, 1),
            Item::number(it.expected_backorders, 2),
        ];
        row.extend(
            it.levels
                .iter()
                .take(provision.stations.len())
                .map(|&it| Item::count(it as i64)),
        );
        row
    };
    Grid::new(&headings, provision.lines.iter().map(row))
}
