//! Issuing a month's report, and reading it as it was issued.

use std::str::FromStr;
use std::sync::Arc;

use super::PROGRAMME;
use super::entries::write_investigation;
use super::report::{ReportRequest, ReportSources, Tallies};
use crate::actions::catalogue::Catalogue;
use crate::actions::change::Change;
use crate::actions::{Error, Gaps, Result};
use crate::domain::Date;
use crate::domain::account::Actor;
use crate::domain::fields::{Fields, Problem, WHOLE_FORM};
use crate::domain::horizon::{last_day_of, parse_month};
use crate::planning::reliability::{ReliabilityReport, ReportCorrection};
use crate::store::programme::{self, ReportIssue};
use crate::store::{self, Connection, Pool};
use crate::views::ReportEditionView;
use crate::wording::reliability::long_month;
use crate::wording::sentences;

/// Which of a month's reports is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum IssueChoice {
    /// Its last issue, or the draft if it has none.
    Latest,
    Draft,
    Revision(i32),
}

impl IssueChoice {
    /// From the fields `month`, `sigmas` and `revision`. Another method can be tried only on a draft.
    pub fn take(fields: &mut Fields) -> (ReportRequest, Self) {
        let request = ReportRequest {
            sigmas: fields.number("sigmas", 1.0..=4.0),
            ..ReportRequest::new(fields.with("month", parse_month), fields.today)
        };
        if request.month > Some(fields.today) {
            fields.refuse("month", "has not begun");
        }
        let named = fields.parsed("revision").unwrap_or(Self::Latest);
        (request, request.sigmas.map_or(named, |_| Self::Draft))
    }
}

impl FromStr for IssueChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(number) => Ok(Self::Revision(number)),
            _ if text == "draft" => Ok(Self::Draft),
            _ => Err(format!("\"{text}\" is not a number, or draft")),
        }
    }
}

pub struct ReportEdition {
    pub report: Arc<ReliabilityReport>,
    /// None for a draft.
    pub issue: Option<ReportIssue>,
    /// All the month's, the latest first.
    pub issues: Vec<ReportIssue>,
    /// What this revision changed in the one before it.
    pub revised: Vec<ReportCorrection>,
    /// How the records now differ from the month's last issue.
    pub since_issued: Vec<ReportCorrection>,
}

impl ReportEdition {
    pub async fn load(
        db: &mut Connection,
        draft: Arc<ReliabilityReport>,
        edition: IssueChoice,
    ) -> Result<Self> {
        let issues = programme::issues(db, Some(draft.month)).await?;
        let at = match edition {
            IssueChoice::Latest => issues.first().map(|_| 0),
            IssueChoice::Draft => None,
            IssueChoice::Revision(number) => Some(
                issues
                    .iter()
                    .position(|it| it.revision == number)
                    .ok_or(Error::NotFound)?,
            ),
        };
        let latest = issued(db, issues.first()).await?;
        let since_issued = latest
            .as_ref()
            .map(|it| draft.corrections_to(it))
            .unwrap_or_default();
        let (shown, before) = match at {
            None => (None, None),
            Some(0) => (latest, issued(db, issues.get(1)).await?),
            Some(at) => (
                issued(db, issues.get(at)).await?,
                issued(db, issues.get(at + 1)).await?,
            ),
        };
        let report = shown.map_or(draft, Arc::new);
        Ok(Self {
            issue: at.map(|at| issues[at].clone()),
            revised: before
                .map(|it| report.corrections_to(&it))
                .unwrap_or_default(),
            report,
            issues,
            since_issued,
        })
    }

    pub fn view(&self) -> ReportEditionView {
        let issue = self.issue.as_ref();
        ReportEditionView {
            report: self.report.as_ref().into(),
            revision: issue.map(|it| it.revision),
            issued_by: issue.map(|it| it.issued_by.clone()),
            issued_at: issue.map(|it| it.issued_at.to_rfc3339()),
            reason: issue.and_then(|it| it.reason.clone()),
            revised: sentences(&self.revised),
            changed_since_issued: sentences(&self.since_issued),
        }
    }
}

async fn issued(
    db: &mut Connection,
    issue: Option<&ReportIssue>,
) -> Result<Option<ReliabilityReport>> {
    match issue {
        Some(issue) => Ok(Some(programme::issued(db, issue).await?)),
        None => Ok(None),
    }
}

/// Freezes the month's report, and first opens an investigation for each alert and rogue unit that has
/// none, with the issuer as its owner. `revision` is the one that the issuer takes it to be.
pub async fn issue(
    pool: &Pool,
    actor: &Actor,
    month: Date,
    revision: Option<i32>,
    reason: Option<&str>,
) -> Result<()> {
    if last_day_of(month) >= actor.today {
        return Err(Problem::invalid("month", "has not ended yet").into());
    }
    let request = ReportRequest {
        tallies: Tallies::Afresh,
        ..ReportRequest::new(Some(month), actor.today)
    };
    let mut snapshot = store::snapshot(pool).await?;
    let (_, programme) = request.programme(&mut snapshot).await?;
    let sources = ReportSources::of_rates(&mut snapshot, &request, month, &programme).await?;
    let sources = sources.with_causes(&mut snapshot).await?;
    snapshot.commit().await?;

    let mut change = Change::begin(pool, actor, reason).await?;
    let db = change.db();
    store::server::lock(db, PROGRAMME).await?;
    let last = programme::issues(db, Some(month)).await?.into_iter().next();
    let next = last.as_ref().map_or(0, |it| it.revision + 1);
    if let Some(last) = last
        .as_ref()
        .filter(|_| revision.is_some_and(|it| it != next))
    {
        let why = format!(
            "this report has been issued meanwhile, by {}. Read the issued report first",
            last.issued_by
        );
        return Err(Problem::conflict(WHOLE_FORM, why).into());
    }
    if last.is_some() && reason.is_none() {
        return Err(Problem::invalid(
            "reason",
            "is required, since this month's report has been issued before",
        )
        .into());
    }
    let (draft, mut catalogue) = (sources.report(&programme), Catalogue::default());
    if draft.is_empty() {
        return Err(Problem::invalid("month", "has no flying and no removal on record").into());
    }
    for mut new in draft.investigations_to_open(&programme::investigations(db).await?) {
        new.owner = Some(actor.name.clone());
        write_investigation(db, &mut catalogue, None, new, Gaps::AreKept).await?;
    }
    let report = sources.report(&request.programme(db).await?.1);
    if issued(db, last.as_ref()).await?.as_ref() == Some(&report) {
        return Err(Problem::of_form("nothing has changed since this report was issued").into());
    }
    programme::issue(db, (month, next), &actor.name, reason, &report).await?;
    let which = match next {
        0 => String::new(),
        _ => format!("revision {next} of "),
    };
    change
        .commit(&format!(
            "Issued {which}the reliability report for {}",
            long_month(month)
        ))
        .await
}
