//! The demo: a simulated fleet dated up to today, and beside it the papers' real lives.

mod planner;

use anyhow::{Context, anyhow};
use chrono::Months;

use super::accounts::{Secret, add_user, password_link};
use super::import::{self, ImportOptions};
use super::{Result, alerts, causes, planning, reliability};
use crate::domain::Date;
use crate::domain::account::{Actor, Channel, Role};
use crate::domain::horizon::month_of;
use crate::files::{Kind, ReadOptions, Sheet, Table, cells};
use crate::simulate;
use crate::store::{Pool, server};

pub const USER: &str = "demo";
const MADE_ON: &str = "demo made on";

struct Published {
    component: &'static str,
    lives: &'static str,
    maker_interval: Option<f64>,
    source: &'static str,
}

const C130_THESIS: &str = "Qattan, Reliability analysis of C-130 turboprop engine components using \
    artificial neural network, MSc thesis, KFUPM, 2013";

const PUBLISHED: [Published; 5] = [
    Published {
        component: "Published: Dash-8 tire P5A",
        lives: include_str!("../../../data/published/dash8-tire-p5a.csv"),
        maker_interval: None,
        source: "Al-Garni, Jamal, Ahmad, Al-Garni and Tozan, Failure-rate prediction for De \
            Havilland Dash-8 tires employing neural-network technique, Journal of Aircraft 43(2), 2006",
    },
    Published {
        component: "Published: 737 brake B4",
        lives: include_str!("../../../data/published/b737-brake-b4.csv"),
        maker_interval: None,
        source: "Al-Garni, Jamal, Saeed and Kassem, Failure rate analysis of Boeing 737 brakes \
            employing neural network, 2007",
    },
    Published {
        component: "Published: C-130 turbine, total time",
        lives: include_str!("../../../data/published/c130-turbine-total-time.csv"),
        maker_interval: None,
        source: C130_THESIS,
    },
    Published {
        component: "Published: C-130 turbine, since overhaul",
        lives: include_str!("../../../data/published/c130-turbine-since-overhaul.csv"),
        maker_interval: Some(6000.0),
        source: C130_THESIS,
    },
    Published {
        component: "Published: turbocharger",
        lives: include_str!("../../../data/published/turbocharger.csv"),
        maker_interval: None,
        source: "Xu, Xie, Tang and Ho, Application of neural networks in forecasting engine \
            systems reliability, accepted 2002",
    },
];

/// The day that the demo in this database runs up to, if it holds one.
pub async fn made_on(pool: &Pool) -> Result<Option<Date>> {
    Ok(server::setting(&mut *pool.acquire().await?, MADE_ON).await?)
}

/// Fills an empty database through the ordinary import, and works out every result.
pub async fn create(pool: &Pool, today: Date) -> Result<()> {
    // Marked first, so that a half-made demo is known as one, and is made again.
    server::set(&mut *pool.acquire().await?, MADE_ON, Date::default()).await?;
    let mut tables = Vec::new();
    for (kind, text) in simulate::demo::files(today) {
        tables.push(read(&format!("simulated {kind}"), text.as_bytes(), None)?);
    }
    let components = PUBLISHED.iter().map(|it| {
        let note = format!("Real lives, not simulated, from {}.", it.source);
        cells![it.component, "hours", it.maker_interval, note]
    });
    let columns = ["component", "clock", "maker_interval", "note"];
    tables.push(table(
        "published components",
        &Sheet::new(&columns, components),
    )?);
    for it in PUBLISHED {
        tables.push(read(it.component, it.lives.as_bytes(), Some(it.component))?);
    }
    load(pool, &tables, today).await?;
    add_user(pool, &actor(today), USER, Role::Admin, None, None).await?;
    planner::enter(pool, &actor(today)).await?;

    planning::refit_all(pool, today).await?;
    causes::categorise(pool).await?;
    // The latest month is left as a draft, for the visitor to issue.
    let engineer = Actor::new(USER, Channel::Command, today);
    reliability::issue(
        pool,
        &engineer,
        month_of(today) - Months::new(2),
        None,
        None,
    )
    .await?;
    alerts::check(pool, today).await?;
    Ok(server::set(&mut *pool.acquire().await?, MADE_ON, today).await?)
}

/// A link that signs the demo's user in.
pub async fn link(pool: &Pool, today: Date) -> Result<Secret> {
    Ok(password_link(pool, &actor(today), USER).await?.secret)
}

async fn load(pool: &Pool, tables: &[Table], today: Date) -> Result<()> {
    let report = import::import(pool, &actor(today), tables, &ImportOptions::default()).await?;
    match report.bad_rows.first() {
        Some(bad_row) => Err(anyhow!("the demo's records were refused: {bad_row}").into()),
        None => Ok(()),
    }
}

fn table(name: &str, sheet: &Sheet) -> anyhow::Result<Table> {
    let mut bytes = Vec::new();
    sheet.write_csv(&mut bytes)?;
    read(name, &bytes, None)
}

fn read(name: &str, bytes: &[u8], component: Option<&str>) -> anyhow::Result<Table> {
    let options = ReadOptions {
        component: component.map(str::to_owned),
        ..ReadOptions::default()
    };
    Table::read(name, bytes, Kind::STORED, &options).context("cannot read the demo's records")
}

fn actor(today: Date) -> Actor {
    Actor::new("simulation", Channel::Import, today)
}
