//! How old a page's stored results are, and whether they can be relied on.

use askama::Template;
use askama::filters::HtmlSafe;
use chrono::TimeDelta;

use crate::actions::Result;
use crate::actions::calendar::days_since;
use crate::domain::Date;
use crate::store::plans::Freshness;
use crate::store::{self, Connection};
use crate::web::format::ago;
use crate::wording::day;

#[derive(Template)]
#[template(path = "widgets/freshness.html")]
pub struct FreshnessBanner {
    summary: Option<String>,
    pub is_updating: bool,
    warnings: Vec<String>,
    /// The latest day that a result is as of.
    pub as_of: Option<Date>,
}

impl HtmlSafe for FreshnessBanner {}

impl FreshnessBanner {
    pub async fn of_fleet(db: &mut Connection, today: Date) -> Result<Self> {
        let (results, missing) = store::plans::freshness(db).await?;
        Ok(Self::new(&results, missing > 0, today))
    }

    pub fn of_one(result: Option<&Freshness>, today: Date) -> Self {
        Self::new(result.cloned().as_slice(), result.is_none(), today)
    }

    fn new(results: &[Freshness], is_incomplete: bool, today: Date) -> Self {
        let mut warnings = Vec::new();
        if let Some(error) = results.iter().find_map(|it| it.error.as_ref()) {
            warnings.push(format!(
                "A forecast update failed, so some figures are out of date: {error}"
            ));
        }
        let oldest = results.iter().min_by_key(|it| it.read_at);
        let as_of = results.iter().map(|it| it.as_of).max();
        if let Some((oldest, as_of)) = oldest.zip(as_of) {
            let made_on = today - TimeDelta::days(days_since(oldest.read_at));
            if (made_on - as_of).num_days() > 1 {
                warnings.push(format!(
                    "The records stop on {}, so every figure here is as of that day, not today.",
                    day(as_of)
                ));
            }
            if (today - made_on).num_days() > 1 {
                warnings
                    .push("The nightly forecast update has not run. Ask an administrator to look at the Jobs page.".into());
            }
        }
        let summary = oldest.map(|it| {
            format!(
                "Figures as of {}. Updated {}.",
                day(it.as_of),
                ago(it.read_at)
            )
        });
        Self {
            summary,
            is_updating: is_incomplete
                || results
                    .iter()
                    .any(|it| it.is_outdated && it.error.is_none()),
            warnings,
            as_of,
        }
    }
}
