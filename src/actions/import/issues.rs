//! Importing issue histories, as a list or as a sheet by month.

use super::{Import, Origin};
use crate::actions::{Fate, Result, issues};
use crate::domain::fields::{Entry, FieldSource, Problem};
use crate::domain::horizon::last_day_of;
use crate::domain::issue::{BuyingTerms, Issue, IssueRow};
use crate::files::Kind;

struct IssueLine {
    component: String,
    terms: BuyingTerms,
    /// Each with whether to keep it though it is zero.
    issues: Vec<(Issue, bool)>,
}

impl<'a> Import<'a> {
    pub(super) async fn issues(&mut self) -> Result<()> {
        let lines = Vec::from_iter(
            self.origins(Kind::Demand)
                .filter_map(|it| Some((it, self.issue_line(it)?))),
        );
        let lines = self.with_sound_signs(lines);
        for (component, lines) in self.by_component(lines, |it| &it.component).await? {
            // Two files that overlap say the same thing twice, so only the rows of one file add up.
            for lines in lines.chunk_by(|a, b| a.0.file == b.0.file) {
                let each = lines
                    .iter()
                    .flat_map(|it| &it.1.issues)
                    .map(|(issue, is_kept)| (issue, *is_kept));
                let fates =
                    issues::write(self.change.db(), component, Vec::from_iter(each)).await?;
                let stated = lines
                    .iter()
                    .map(|it| &it.1.terms)
                    .rfind(|&it| *it != BuyingTerms::default());
                let (of_terms, warnings) =
                    issues::restate_terms(self.change.db(), component, stated).await?;
                warnings.iter().for_each(|it| self.note(lines[0].0, it));
                for (origin, line) in lines {
                    self.count(
                        *origin,
                        line.issues
                            .iter()
                            .map(|it| fates[&issues::key(&it.0)])
                            .fold(of_terms, Fate::max),
                    );
                }
            }
        }
        Ok(())
    }

    /// A ledger often writes its issues with a minus, and its receipts without. Read as returns, they would hide the demand.
    fn with_sound_signs(
        &mut self,
        mut lines: Vec<(Origin<'a>, IssueLine)>,
    ) -> Vec<(Origin<'a>, IssueLine)> {
        let mut signs = vec![(0, 0); self.tables.len()];
        for (origin, line) in &lines {
            for (issue, _) in &line.issues {
                let (issues, returns) = &mut signs[origin.file];
                (*issues, *returns) = (
                    *issues + usize::from(issue.quantity > 0),
                    *returns + usize::from(issue.quantity < 0),
                );
            }
        }
        lines.retain(|(origin, _)| {
            let (issues, returns) = signs[origin.file];
            let is_sound = returns <= issues.max(2) || origin.row.is_exported();
            if !is_sound {
                let why = "is below zero in most of this file. Write issues as positive numbers, and \
                    leave out receipts";
                self.refuse(*origin, vec![Problem::invalid("quantity", why)]);
            }
            is_sound
        });
        lines
    }

    fn issue_line(&mut self, origin: Origin) -> Option<IssueLine> {
        let months = origin
            .row
            .issues_by_month(self.today)
            .map_err(|it| self.refuse(origin, it))
            .ok()?;
        let take = if months.is_some() {
            IssueRow::undated
        } else {
            IssueRow::take
        };
        let IssueRow {
            component,
            issue,
            terms,
        } = self.parse(origin, take)?;
        let Some(months) = months else {
            return Some(IssueLine {
                component,
                terms,
                issues: vec![(issue, true)],
            });
        };
        let on = |date, quantity| Issue {
            date,
            quantity,
            ..issue.clone()
        };
        let mut issues = Vec::from_iter(
            months
                .iter()
                .enumerate()
                .map(|(at, it)| (on(it.0, it.1), at == 0)),
        );
        issues.extend(
            months
                .last()
                .map(|it| (on(last_day_of(it.0).min(self.today), 0), true)),
        );
        Some(IssueLine {
            component,
            terms,
            issues,
        })
    }
}
