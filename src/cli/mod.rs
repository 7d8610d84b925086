//! The commands, and their printing.

mod accounts;
mod analysis;
mod causes;
mod database;
mod output;
mod planning;
mod records;
mod serve;

use std::io::IsTerminal;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use database::{Database, Location};
use output::Output;

/// Maintenance planning for aircraft fleets: from a removal log to a spares forecast.
#[derive(Parser)]
#[command(name = "onwing", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the result as JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(flatten)]
    location: Location,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the pages and the API, and run the jobs
    Serve(serve::Serve),
    /// Run the jobs alone
    Worker,
    #[command(flatten)]
    Records(records::Command),
    #[command(flatten)]
    Planning(planning::Command),
    #[command(flatten)]
    Analysis(analysis::Command),
    /// Sort and count the causes in a file
    #[command(subcommand)]
    Causes(causes::Causes),
    /// Manage people's accounts
    #[command(subcommand)]
    User(accounts::User),
    /// Manage API tokens
    #[command(subcommand)]
    Token(accounts::Token),
    /// Manage the database
    #[command(subcommand)]
    Db(database::Db),
}

/// Exits with 0 on success, 1 for refused input or no result, and 2 for wrong usage.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let filter =
        EnvFilter::try_from_env("ONWING_LOG").unwrap_or_else(|_| "error,onwing=info".into());
    let log = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr);
    log.with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .init();

    let runtime = tokio::runtime::Runtime::new().map_err(anyhow::Error::from);
    match runtime.and_then(|runtime| runtime.block_on(dispatch(arguments))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn dispatch(
    Arguments {
        command,
        json,
        location,
    }: Arguments,
) -> Result<()> {
    let out = Output { json };
    match command {
        Command::Serve(serve) => serve.run(&location).await,
        Command::Worker => serve::work(&location).await,
        Command::Records(command) => command.run(&location, out).await,
        Command::Planning(command) => command.run(&location, out).await,
        Command::Analysis(command) => command.run(out),
        Command::Causes(causes) => causes.run(out),
        Command::User(user) => user.run(&Database::open(&location).await?, out).await,
        Command::Token(token) => token.run(&Database::open(&location).await?, out).await,
        Command::Db(db) => db.run(&location),
    }
}
