//! `reliability`.

use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::Args;

use crate::actions;
use crate::actions::reliability::{self, IssueChoice, ReportEdition, ReportRequest, Tallies};
use crate::cli::database::Database;
use crate::cli::output::{Output, table};
use crate::cli::records::Target;
use crate::domain::Date;
use crate::domain::account::Channel;
use crate::domain::horizon::parse_month;
use crate::planning::reliability::ReportCorrection;
use crate::wording::reliability::long_month;
use crate::wording::{InWords, day};
use crate::{store, web};

const TERMS: &str = "\
Terms:
  Alert level         The rate above which a month raises an alert
  Standard deviation  A measure of how much the rate usually varies
  MTBUR               Mean time between unscheduled removals
  Rogue unit          A unit that keeps coming off unscheduled";

#[derive(Args)]
#[command(after_help = TERMS)]
pub struct ReliabilityCommand {
    /// The month to report on, such as 2026-11 [default: the last whole month on record]
    #[arg(long, value_name = "YYYY-MM", value_parser = parse_month)]
    month: Option<Date>,
    /// The revision of an issued report (the first is 0), or `draft` for a report from the current records
    /// [default: the month's last issued revision, or else the draft]
    #[arg(long, value_name = "N")]
    revision: Option<IssueChoice>,
    /// Try alert levels set at the mean rate plus this many standard deviations
    #[arg(long, value_name = "K", value_parser = sigmas, conflicts_with = "revision")]
    sigmas: Option<f64>,
    /// Issue the month's report, and open an investigation for each alert that has none
    #[arg(long, requires = "month", conflicts_with_all = ["revision", "sigmas"])]
    issue: bool,
    /// Why the report is being issued again
    #[arg(long, value_name = "TEXT", requires = "issue")]
    reason: Option<String>,
    /// Write the whole report to this .xlsx or .zip file, or its components to this .csv file
    #[arg(long, short, value_name = "FILE", value_parser = Target::parse)]
    output: Option<Target>,
}

impl ReliabilityCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        if let Some(month) = self.month {
            ensure!(
                month <= database.today,
                "--month: {} has not begun",
                long_month(month)
            );
        }
        if let Some(month) = self.month.filter(|_| self.issue) {
            let reason = self
                .reason
                .as_deref()
                .map(str::trim)
                .filter(|it| !it.is_empty());
            reliability::issue(
                &database.pool,
                &database.operator(Channel::Command),
                month,
                None,
                reason,
            )
            .await?;
        }
        let request = ReportRequest {
            tallies: Tallies::Afresh,
            sigmas: self.sigmas,
            ..ReportRequest::new(self.month, database.today)
        };
        let db = &mut store::snapshot(&database.pool).await?;
        ensure!(
            !store::fleet::components(db).await?.is_empty(),
            "there are no records yet; run `onwing import` first"
        );
        let draft = Arc::new(reliability::draft(db, &request).await?);
        let wanted = self.sigmas.map(|_| IssueChoice::Draft).or(self.revision);
        let edition =
            match ReportEdition::load(db, draft, wanted.unwrap_or(IssueChoice::Latest)).await {
                Err(actions::Error::NotFound) => {
                    anyhow::bail!("--revision: the month's report has no such revision")
                }
                edition => edition?,
            };
        if let Some(target) = self.output {
            let sheets =
                web::reliability::workbook(&edition).map(|(name, sheet)| (name.to_owned(), sheet));
            target.write(&sheets[..target.most_sheets().min(sheets.len())])?;
        }
        out.print(&edition.view(), || in_words(&edition))
    }
}

fn sigmas(text: &str) -> Result<f64, &'static str> {
    let sigmas = text.parse().ok().filter(|it| (1.0..=4.0).contains(it));
    sigmas.ok_or("give a number from 1 to 4")
}

fn in_words(edition: &ReportEdition) -> String {
    let report = &edition.report;
    let standing = edition.issue.as_ref().map_or("draft".into(), |it| {
        format!(
            "revision {}, issued by {} on {}",
            it.revision,
            it.issued_by,
            day(it.issued_at.date_naive())
        )
    });
    let mut text = format!(
        "Reliability report for {} ({standing})\n\n",
        long_month(report.month)
    );
    if report.types.is_empty() {
        return text + "Nothing is on record for this month.";
    }
    text += &report.in_words();
    text += &listed("Changed in this revision", &edition.revised);
    text += &listed("Changed since it was issued", &edition.since_issued);
    for (title, headings, rows) in web::reliability::as_text(report) {
        text += &format!("\n{title}\n{}", table(&headings, rows));
    }
    text
}

fn listed(title: &str, corrections: &[ReportCorrection]) -> String {
    match String::from_iter(
        corrections
            .iter()
            .map(|it| format!("- {}\n", it.in_words())),
    ) {
        lines if lines.is_empty() => lines,
        lines => format!("\n{title}\n{lines}"),
    }
}
