//! The planner's commands.

mod backtest;
mod replacement;
mod spares;

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use serde_json::json;

use super::database::{Database, Location};
use super::output::{Output, table};
use crate::actions::planning::purchases::estimated_percent;
use crate::actions::planning::{
    FleetUsage, PlanRequest, Preview, STORED_HORIZON, Scenario, {self},
};
use crate::domain::Date;
use crate::domain::fields::parse_date;
use crate::domain::fit::{Bounded, Fit};
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::plan::{
    DueUnit, {self},
};
use crate::domain::quantity::{grouped, percent};
use crate::store;

#[derive(Subcommand)]
pub enum PlanningCommand {
    /// Refit and replan every component type now
    Refit,
    /// Forecast the removals that will need a spare
    Forecast(ForecastCommand),
    /// List every fitted unit, and when it is due
    Schedule(ScheduleCommand),
    /// Plan stock: the level to hold, when it runs out, and what to order
    Spares(spares::SparesCommand),
    /// Replay past quarters, and score the forecast against the usual methods
    Backtest(backtest::BacktestCommand),
    /// Find the cheapest age at which to replace a unit with a Weibull life
    Replacement(replacement::ReplacementCommand),
}

impl PlanningCommand {
    pub async fn run(self, location: &Location, today: Date, out: Output) -> Result<()> {
        let database = Database::open(location, today);
        match self {
            Self::Refit => refit(&database.await?, out).await,
            Self::Forecast(forecast) => forecast.run(&database.await?, out).await,
            Self::Schedule(schedule) => schedule.run(&database.await?, out).await,
            Self::Spares(spares) => spares.run(&database.await?, out).await,
            Self::Backtest(backtest) => backtest.run(&database.await?, out).await,
            Self::Replacement(replacement) => replacement.run(out),
        }
    }
}

async fn refit(database: &Database, out: Output) -> Result<()> {
    let mut db = database.pool.acquire().await?;
    let components = store::fleet::components(&mut db).await?;
    planning::refit_all(&database.pool, database.today).await?;
    crate::actions::causes::categorise(&database.pool).await?;

    let mut stored = store::plans::latest_fits(&mut db).await?;
    let mut fits = BTreeMap::new();
    for component in components {
        let own = stored.iter_mut().find(|it| it.component_id == component.id);
        fits.insert(
            component.details.name,
            own.map(|it| std::mem::take(&mut it.result))
                .unwrap_or_default(),
        );
    }
    let by_name: BTreeMap<_, _> = fits
        .iter()
        .map(|(name, fits)| (name, json!({ "fits": fits })))
        .collect();
    out.print(&json!({ "components": by_name }), || {
        let rows = fits
            .iter()
            .filter_map(|(name, fits)| Some(fit_row(name, fits.first()?)));
        table(
            &[
                "Component",
                "Clock",
                ">Failures",
                ">Suspensions",
                "β (95% bounds)",
                "η (95% bounds)",
            ],
            rows,
        )
    })
}

fn fit_row(name: &str, fit: &Fit) -> Vec<String> {
    let bounded =
        |it: Bounded, decimals| format!("{} ({})", grouped(it.value, decimals), it.range(decimals));
    let (beta, eta) = match &fit.weibull {
        Some(weibull) => (bounded(weibull.beta, 2), bounded(weibull.eta, 0)),
        None => ("no fit".into(), String::new()),
    };
    let counts = [fit.failures, fit.suspensions].map(|count| count.to_string());
    [name.to_owned(), fit.clock.to_string()]
        .into_iter()
        .chain(counts)
        .chain([beta, eta])
        .collect()
}

#[derive(Args)]
pub struct AsOfFlag {
    /// Use only events dated up to and including this day
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    as_of: Option<Date>,
}

impl AsOfFlag {
    fn request(&self, today: Date) -> PlanRequest {
        PlanRequest {
            as_of: AsOf::day_or_today(self.as_of, today),
            horizon: STORED_HORIZON,
            scenario: Scenario::default(),
            with_units: false,
        }
    }
}

async fn preview(database: &Database, request: PlanRequest) -> Result<(Date, Vec<Preview>)> {
    let (fleet, plans) = planning::preview(&database.pool, request).await?;
    ensure!(
        !plans.is_empty(),
        "there are no records yet; run `onwing import` first"
    );
    warn_if_history(&fleet);
    Ok((fleet.as_of(), plans))
}

fn warn_if_history(fleet: &FleetUsage) {
    if fleet.is_history {
        eprintln!(
            "note: the records stop on {}, so this is as of that day; --as-of sets another",
            fleet.as_of()
        );
    }
}

#[derive(Args)]
pub struct ForecastCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    /// Days, months or years (90d, 12m, 3y), or the whole fleet's flying hours or cycles (5000h, 3000c)
    #[arg(long, default_value = "12m")]
    horizon: Horizon,
}

impl ForecastCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (as_of, plans) = preview(
            database,
            PlanRequest {
                horizon: self.horizon,
                ..self.as_of.request(database.today)
            },
        )
        .await?;
        let until = plans[0].forecast.until;
        let forecasts: BTreeMap<_, _> = plans
            .iter()
            .map(|it| (&it.component.details.name, &it.forecast))
            .collect();
        out.print(
            &json!({ "as_of": as_of, "until": until, "components": forecasts }),
            || {
                let headings = [
                    "Component",
                    ">Fitted",
                    ">Expected",
                    ">90% range",
                    ">On hand",
                    "May run short",
                    "Rests on",
                ];
                let rows = forecasts
                    .iter()
                    .map(|(name, forecast)| forecast_row(name, forecast));
                let title =
                    format!("Removals that will need a spare, after {as_of} and up to {until}");
                format!("{title}\n\n{}\n{}", table(&headings, rows), notes(&plans))
            },
        )
    }
}

fn forecast_row(name: &str, forecast: &plan::Forecast) -> Vec<String> {
    let stock = forecast.stock.as_ref();
    vec![
        name.to_owned(),
        forecast.fitted_units.to_string(),
        grouped(forecast.total.mean, 1),
        forecast.total.range(),
        stock.map(|it| it.on_hand().to_string()).unwrap_or_default(),
        stock
            .and_then(|it| it.at_risk_from)
            .map(|date| date.to_string())
            .unwrap_or_default(),
        forecast.evidence(),
    ]
}

/// Each note once, under the component types that it is about.
fn notes(plans: &[Preview]) -> String {
    let mut subjects = BTreeMap::<_, Vec<_>>::new();
    for plan in plans {
        for note in &plan.forecast.notes {
            subjects
                .entry(note)
                .or_default()
                .push(plan.component.details.name.as_str());
        }
    }
    let line = |(note, names): (&String, Vec<&str>)| match names.len() {
        ..=3 => format!("{}: {note}\n", names.join(", ")),
        many => format!("{many} component types: {note}\n"),
    };
    let mut lines: Vec<_> = subjects.into_iter().map(line).collect();
    lines.sort();
    lines.concat()
}

#[derive(Args)]
pub struct ScheduleCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
}

impl ScheduleCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let (as_of, plans) = preview(
            database,
            PlanRequest {
                with_units: true,
                ..self.as_of.request(database.today)
            },
        )
        .await?;
        let mut units: Vec<_> = plans.iter().flat_map(|plan| &plan.units).collect();
        units.sort_by_key(|unit| unit.due_on.unwrap_or(Date::MAX));
        out.print(&json!({ "as_of": as_of, "units": units }), || {
            let headings = [
                "Aircraft",
                "Component",
                "Position",
                "Serial",
                ">Age",
                ">Life left",
                ">In 30 days",
                "Due",
                "Set by",
                "80% range",
                "Hard limit",
                ">Spare there",
                "Status",
            ];
            let rows = table(&headings, units.iter().copied().map(unit_row));
            format!("Fitted units as of {as_of}\n\n{rows}\n{}", notes(&plans))
        })
    }
}

fn unit_row(unit: &DueUnit) -> Vec<String> {
    let date = |date: Option<Date>, otherwise: &str| {
        date.map_or(otherwise.into(), |date| date.to_string())
    };
    vec![
        unit.aircraft.clone(),
        unit.component.clone(),
        unit.position.clone().unwrap_or_default(),
        unit.serial.clone().unwrap_or_default(),
        unit.age_in_words(),
        unit.remaining
            .map(|left| unit.clock.show(left))
            .unwrap_or_default(),
        percent(unit.chance_in_30_days),
        date(unit.due_on, "not foreseen"),
        unit.driver.to_string(),
        unit.earliest
            .map(|from| format!("{from} to {}", date(unit.latest, "far off")))
            .unwrap_or_default(),
        date(unit.limit_on, ""),
        unit.chance_of_spare
            .map(estimated_percent)
            .unwrap_or_default(),
        unit.status_in_words() + if unit.thin_data { " (thin data)" } else { "" },
    ]
}
