//! The planner's commands.

mod advice;
mod backtest;
mod limits;
mod provision;
mod reliability;
mod repairs;
mod replacement;
mod spares;
mod wear;

use crate::domain::days_between;
use crate::domain::horizon::LONGEST_DAYS;
use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use serde_json::json;

use super::database::{Database, Location};
use super::output::{Output, maybe, table};
use crate::actions::planning::{self, PlanRequest, Preview};
use crate::domain::Date;
use crate::domain::due::DueUnit;
use crate::domain::fields::parse_date;
use crate::domain::horizon::{AsOf, Horizon};
use crate::domain::quantity::{grouped, percent};
use crate::planning::life_model::{Bounded, Fit};
use crate::planning::next_file::NextFile;
use crate::planning::plan::Forecast;
use crate::planning::purchases::StockLine;
use crate::store;
use crate::store::in_use;
use crate::views::{DueUnitView, FitView, ForecastView, each};
use crate::wording::next_file;
use crate::wording::{self, InWords, estimated_percent, left, right, schedule, sentences, supply};

const REFIT_TERMS: &str = "\
Terms:
  Suspension               A unit that had not failed at its recorded age: it was still fitted, or
                           came off for another reason
  β (shape)                Above 1, units wear out. At 1, they fail at random. Below 1, they fail
                           early
  η (characteristic life)  The age by which 63% of units have failed
  95% bounds               The range that holds the true value, with 95% confidence";

const SCHEDULE_TERMS: &str = "\
Terms:
  In 30 days       The chance that the unit comes off within 30 days
  80% range        The removal should fall between these dates 8 times out of 10
  Spare available  The chance that a spare is on the shelf when the unit is due, if no more
                   are ordered";

#[derive(Subcommand)]
pub enum PlanningCommand {
    /// Update the life estimates and forecasts of every component type now
    #[command(after_help = REFIT_TERMS)]
    Refit,
    /// Forecast the removals that will need a spare
    Forecast(ForecastCommand),
    /// List every fitted unit, and when it is due
    Schedule(ScheduleCommand),
    /// List the units that have wear readings, and show which wear fast and which to measure next
    Wear(wear::WearCommand),
    /// List the units that must come off each aircraft soon, and the units that are expected to come off
    Due(limits::DueCommand),
    /// Show how another interval for a limit would change removals, failures, spares and cost
    Interval(limits::IntervalCommand),
    /// Plan stock: how many spares to hold, when they run out, and what to buy
    Spares(spares::SparesCommand),
    /// List what to do about shortages, the costliest first
    Shortages(AsOfFlag),
    /// Forecast the next 12 months' spending on purchases and repairs
    Budget(AsOfFlag),
    /// List the spares that could be sold
    Surplus(AsOfFlag),
    /// Work out the initial spares for a new aircraft type, from a file. No records are needed
    Provision(provision::ProvisionCommand),
    /// List open and late repairs, and each vendor's performance
    Repairs(repairs::RepairsCommand),
    /// Give a month's reliability report: alerts, rogue units, rates and delays
    Reliability(reliability::ReliabilityCommand),
    /// Test forecast accuracy on past quarters, and compare it with the usual methods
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
            Self::Wear(wear) => wear.run(&database.await?, out).await,
            Self::Due(due) => due.run(&database.await?, out).await,
            Self::Interval(interval) => interval.run(&database.await?, out).await,
            Self::Spares(spares) => spares.run(&database.await?, out).await,
            Self::Shortages(as_of) => advice::shortages(as_of, &database.await?, out).await,
            Self::Budget(as_of) => advice::budget(as_of, &database.await?, out).await,
            Self::Surplus(as_of) => advice::surplus(as_of, &database.await?, out).await,
            Self::Provision(provision) => provision.run(out),
            Self::Repairs(repairs) => repairs.run(&database.await?, out).await,
            Self::Reliability(report) => report.run(&database.await?, out).await,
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
    crate::actions::alerts::check(&database.pool, database.today).await?;

    let stored = store::plans::latest_fits::<Vec<Fit>>(&mut db).await?;
    let fits_of = |id| {
        let own = stored.iter().find(|it| it.component_id == id);
        own.map_or(&[][..], |it| &it.result)
    };
    let fits = components
        .iter()
        .map(|it| (&it.details.name, fits_of(it.id)));
    let fits = BTreeMap::from_iter(fits);
    let view = |(name, fits)| (name, json!({ "fits": each::<_, FitView>(fits) }));
    let by_name = BTreeMap::from_iter(fits.clone().into_iter().map(view));
    out.print(&json!({ "components": by_name }), || {
        let rows = fits
            .iter()
            .filter_map(|(name, fits)| Some(fit_row(name, fits.first()?)));
        let headings = [
            left("Component"),
            left("Clock"),
            right("Failures"),
            right("Suspensions"),
            left("β (95% bounds)"),
            left("η (95% bounds)"),
        ];
        table(&headings, rows)
    })
}

fn fit_row(name: &str, fit: &Fit) -> Vec<String> {
    let bounded = |it: Bounded, decimals| {
        let range = wording::fit::range(it, decimals);
        format!("{} ({range})", grouped(it.value, decimals))
    };
    let (beta, eta) = match &fit.weibull {
        Some(weibull) => (bounded(weibull.beta, 2), bounded(weibull.eta, 0)),
        None => ("no estimate".into(), String::new()),
    };
    let [failures, suspensions] = [fit.failures, fit.suspensions].map(|it| it.to_string());
    let (name, clock) = (name.to_owned(), fit.clock.to_string());
    vec![name, clock, failures, suspensions, beta, eta]
}

#[derive(Args)]
pub struct AsOfFlag {
    /// Use only events dated on or before this day
    #[arg(long, value_name = "DATE", value_parser = parse_date)]
    as_of: Option<Date>,
}

impl AsOfFlag {
    fn request(&self, today: Date) -> Result<PlanRequest> {
        let is_far = |&day: &Date| days_between(today, day) > LONGEST_DAYS;
        if let Some(day) = self.as_of.filter(is_far) {
            anyhow::bail!("--as-of {day} is more than 5 years after today, {today}");
        }
        Ok(PlanRequest::new(AsOf::day_or_today(self.as_of, today)))
    }
}

async fn preview(database: &Database, request: PlanRequest) -> Result<Preview> {
    let preview = planning::preview(&database.pool, request).await?;
    ensure!(
        !preview.lines.is_empty(),
        "there are no records yet; run `onwing import` first"
    );
    if preview.is_history {
        eprintln!(
            "note: the records stop on {}, so these results are as of that day; --as-of sets another day",
            preview.as_of
        );
    }
    Ok(preview)
}

const FORECAST_TERMS: &str = "\
Terms:
  Expected   The mean number of removals that is forecast
  90% range  The actual number should be in this range 9 times out of 10";

#[derive(Args)]
#[command(after_help = FORECAST_TERMS)]
pub struct ForecastCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    /// How far ahead to forecast: days, months or years (90d, 12m, 3y), or the whole fleet's flying
    /// hours or cycles (5000h, 3000c)
    #[arg(long, default_value = "12m")]
    horizon: Horizon,
}

impl ForecastCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let request = PlanRequest {
            horizon: self.horizon,
            ..self.as_of.request(database.today)?
        };
        let Preview { as_of, lines, .. } = preview(database, request).await?;
        let until = lines[0].forecast.until;
        let uses = in_use::features(&mut *database.pool.acquire().await?).await?;
        let next_file = NextFile::find(&lines, uses.repairs, uses.limits);
        let forecasts = BTreeMap::from_iter(lines.iter().map(|it| (it.name(), &*it.forecast)));
        let views = forecasts
            .iter()
            .map(|(name, &it)| (name, ForecastView::from(it)));
        let result =
            json!({ "as_of": as_of, "until": until, "components": BTreeMap::from_iter(views) });
        out.print(&result, || {
            let headings = [
                left("Component"),
                right("Fitted"),
                right("Expected"),
                right("90% range"),
                right("On hand"),
                left("May run short"),
                left("Based on"),
            ];
            let rows = forecasts.iter().map(|(name, it)| forecast_row(name, it));
            let title = format!("Removals that will need a spare, after {as_of} and up to {until}");
            let advice = next_file.as_ref().map(|it| {
                let (_, name, columns) = next_file::describe(it.file);
                format!(
                    "\nThe file that would improve the advice most: {name} ({columns}).\n{}\n",
                    it.in_words()
                )
            });
            let (table, advice) = (table(&headings, rows), advice.unwrap_or_default());
            format!("{title}\n\n{table}\n{}{advice}", notes(&lines))
        })
    }
}

fn forecast_row(name: &str, forecast: &Forecast) -> Vec<String> {
    let stock = forecast.stock.as_ref();
    vec![
        name.to_owned(),
        forecast.fitted_units.to_string(),
        grouped(forecast.total.mean, 1),
        forecast.total.in_words(),
        maybe(stock.map(|it| it.on_hand())),
        maybe(stock.and_then(|it| it.at_risk_from)),
        supply::evidence(forecast),
    ]
}

/// Each note once, under the component types that it is about.
fn notes(lines: &[StockLine]) -> String {
    let mut subjects = BTreeMap::<_, Vec<_>>::new();
    for line in lines {
        for note in sentences(&line.forecast.notes) {
            subjects.entry(note).or_default().push(line.name());
        }
    }
    let line = |(note, names): (String, Vec<&str>)| match names.len() {
        ..=3 => format!("{}: {note}\n", names.join(", ")),
        many => format!("{many} component types: {note}\n"),
    };
    let mut lines: Vec<_> = subjects.into_iter().map(line).collect();
    lines.sort();
    lines.concat()
}

#[derive(Args)]
#[command(after_help = SCHEDULE_TERMS)]
pub struct ScheduleCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
}

impl ScheduleCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let request = PlanRequest {
            with_units: true,
            ..self.as_of.request(database.today)?
        };
        let preview = preview(database, request).await?;
        let (as_of, units) = (preview.as_of, &preview.units);
        let result = json!({ "as_of": as_of, "units": each::<_, DueUnitView>(units) });
        out.print(&result, || {
            let headings = [
                left("Aircraft"),
                left("Component"),
                left("Position"),
                left("Serial"),
                right("Age"),
                right("Life left"),
                right("In 30 days"),
                left("Due"),
                left("Set by"),
                left("80% range"),
                left("Hard limit"),
                right("Spare available"),
                left("Status"),
            ];
            let mut headings = Vec::from(headings);
            let names_limits = !units.iter().all(schedule::has_plain_limit);
            headings.extend(names_limits.then(|| left("Left on each limit")));
            let row = |unit| {
                let each = names_limits.then(|| schedule::left_to_limits(unit).join("; "));
                unit_row(unit).into_iter().chain(each).collect()
            };
            let mut units = Vec::from_iter(units);
            units.sort_by_key(|it| it.due_on.unwrap_or(Date::MAX));
            let rows = table(&headings, units.into_iter().map(row));
            let notes = notes(&preview.lines);
            format!("Fitted units as of {as_of}\n\n{rows}\n{notes}")
        })
    }
}

/// A date that is known to the day is written as files have it.
fn due_cell(unit: &DueUnit) -> String {
    match unit.due_on.filter(|_| schedule::is_due_to_the_day(unit)) {
        Some(date) => date.to_string(),
        None => schedule::due(unit).to_lowercase(),
    }
}

fn unit_row(unit: &DueUnit) -> Vec<String> {
    let date = |date: Option<Date>, otherwise: &str| {
        date.map_or(otherwise.into(), |date| date.to_string())
    };
    let range = |from| format!("{from} to {}", date(unit.latest, "much later"));
    vec![
        unit.aircraft.clone(),
        unit.component.clone(),
        maybe(unit.position.as_ref()),
        maybe(unit.serial.as_ref()),
        schedule::age(unit),
        maybe(unit.remaining.map(|left| unit.clock.show(left))),
        percent(unit.chance_in_30_days),
        due_cell(unit),
        schedule::driver(unit),
        maybe(unit.earliest.map(range)),
        maybe(unit.limit_on),
        maybe(unit.chance_of_spare.map(estimated_percent)),
        schedule::status(unit)
            + if unit.thin_data {
                " (few removals so far)"
            } else {
                ""
            },
    ]
}
