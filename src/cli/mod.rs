//! The commands, and their printing.

mod accounts;
mod alerts;
mod analysis;
mod causes;
mod connections;
mod database;
mod display;
mod output;
mod planning;
mod records;
mod serve;
mod settings;
mod simulate;

use std::io::{IsTerminal, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use database::{Database, Location};
use output::Output;
use tracing_subscriber::EnvFilter;

use crate::actions::calendar::Calendar;
use crate::domain::Date;
use crate::domain::fields::parse_date;

const EXAMPLES: &str = "\
Examples:
  onwing serve --demo                 Look around a simulated airline
  onwing import removals.xlsx         Load your own removal log
  onwing forecast --horizon 90d       See how many spares you will need
  onwing serve                        Serve the pages, and keep the forecasts up to date
  onwing fit lives.csv                Estimate a life from one file, with no database

Records are kept in the PostgreSQL database that DATABASE_URL names. If it is not set, onwing runs
a private database of its own. `onwing serve` also serves the manual, at /manual.";

/// Maintenance planning for aircraft fleets: from a removal log to a spares forecast.
#[derive(Parser)]
#[command(name = "onwing", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    location: Location,
    /// Take this day for today, as the tests do
    #[arg(long, global = true, hide = true, env = "ONWING_TODAY", value_parser = parse_date)]
    today: Option<Date>,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the pages and the API, and run the background jobs
    Serve(serve::ServeCommand),
    /// Run the background jobs, with no pages
    Worker(serve::WorkerCommand),
    #[command(flatten)]
    Records(records::RecordsCommand),
    #[command(flatten)]
    Planning(planning::PlanningCommand),
    #[command(flatten)]
    Analysis(analysis::AnalysisCommand),
    /// Sort the removal causes in a file into categories, and count them
    #[command(subcommand)]
    Causes(causes::CausesCommand),
    /// Check what needs attention, and list the open alerts
    Alerts(alerts::AlertsCommand),
    /// Manage the web addresses to which each new alert is sent
    #[command(subcommand)]
    Webhook(connections::WebhookCommand),
    /// Manage the links that show the schedule in your own calendar
    #[command(subcommand)]
    Calendar(connections::CalendarCommand),
    /// See what was imported from the watched folder and from other programs
    #[command(subcommand)]
    Feed(connections::FeedCommand),
    /// Manage people's accounts
    #[command(subcommand)]
    User(accounts::UserCommand),
    /// Manage API tokens
    #[command(subcommand)]
    Token(accounts::TokenCommand),
    /// Show or choose how dates and numbers are written on pages and in mail
    Formats(display::FormatsCommand),
    /// Manage the database
    #[command(subcommand)]
    Db(database::DbCommand),
    /// Write a simulated fleet of any size, as files to import
    Simulate(simulate::SimulateCommand),
    /// Print a script that lets your shell complete these commands with the Tab key
    #[command(
        after_help = "Example:\n  onwing completions bash > ~/.local/share/bash-completion/completions/onwing"
    )]
    Completions { shell: clap_complete::Shell },
}

/// Exits with 0 on success, 1 for refused input or no result, and 2 for wrong usage.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    start_logging();
    let runtime = tokio::runtime::Runtime::new().map_err(anyhow::Error::from);
    let outcome = runtime.and_then(|runtime| {
        let outcome = runtime.block_on(dispatch(arguments));
        // Dropping it would wait for any computation that a stopped job or request has left behind.
        runtime.shutdown_timeout(std::time::Duration::from_secs(2));
        outcome
    });
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {}", output::with_causes(&error));
            ExitCode::FAILURE
        }
    }
}

async fn dispatch(arguments: Arguments) -> Result<()> {
    let (out, location) = (
        Output {
            json: arguments.json,
        },
        &arguments.location,
    );
    let calendar = Calendar {
        fixed_day: arguments.today,
    };
    if let Some(day) = calendar.fixed_day {
        tracing::warn!("today is taken to be {day}, since ONWING_TODAY or --today says so");
    }
    let today = calendar.today();
    let database = Database::open(location, today);
    match arguments.command {
        Command::Serve(serve) => serve.run(location, calendar).await,
        Command::Worker(worker) => worker.run(location, calendar).await,
        Command::Records(command) => command.run(&database.await?, out).await,
        Command::Planning(command) => command.run(location, today, out).await,
        Command::Analysis(command) => command.run(out),
        Command::Causes(causes) => causes.run(out),
        Command::Alerts(alerts) => alerts.run(&database.await?, out).await,
        Command::Webhook(webhook) => webhook.run(&database.await?, out).await,
        Command::Calendar(calendar) => calendar.run(&database.await?, out).await,
        Command::Feed(feed) => feed.run(&database.await?, out).await,
        Command::User(user) => user.run(&database.await?, out).await,
        Command::Token(token) => token.run(&database.await?, out).await,
        Command::Formats(formats) => formats.run(&database.await?, out).await,
        Command::Db(db) => db.run(location, today, out).await,
        Command::Simulate(simulate) => simulate.run(today, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "onwing", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
    }
}

fn start_logging() {
    let filter =
        EnvFilter::try_from_env("ONWING_LOG").unwrap_or_else(|_| "error,onwing=info".into());
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr);
    if std::env::var("ONWING_LOG_FORMAT").is_ok_and(|format| format == "json") {
        log.json().flatten_event(true).init();
    } else {
        log.with_ansi(std::io::stderr().is_terminal())
            .with_target(false)
            .init();
    }
}
