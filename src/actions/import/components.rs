//! Importing component types.

use super::{Import, Origin};
use crate::actions::component_limits::{self, Restated};
use crate::actions::{Result, parents};
use crate::domain::ComponentId;
use crate::domain::catalogue::ListedKind;
use crate::domain::fields::Problem;
use crate::domain::fleet::{Component, ComponentDetails};
use crate::domain::limit::{ComponentRow, Interval};
use crate::files::Kind;
use crate::store::{fleet, names};

impl Import<'_> {
    pub(super) async fn components(&mut self) -> Result<()> {
        let entries = self.entries::<ComponentRow>(Kind::Components);
        let entries = self
            .respelt(entries, ListedKind::Component, |it| &mut it.details.name)
            .await?;
        let key = |it: &ComponentRow| it.details.name.to_lowercase();
        // An earlier release may have exported twins that differ only in what is now dropped.
        let is_full_export = self.is_full_export();
        let agree = |one: &ComponentRow, other: &ComponentRow| {
            let (a, b) = (&one.details, &other.details);
            let mut limits = one
                .limits
                .into_iter()
                .zip(other.limits)
                .filter_map(|(a, b)| a.zip(b));
            is_full_export
                || (b.clone().or(a) == a.clone().or(b).or(a) && limits.all(|(a, b)| a == b))
        };
        for (origin, row) in self.consistent(entries, "component", key, agree) {
            let db = self.change.db();
            let known = match names::spelt(db, ListedKind::Component, &row.details.name).await? {
                Some(id) => Some(fleet::component(db, ComponentId(id)).await?),
                None => None,
            };
            let mut row = match on_its_clock(origin, row, known.as_ref().map(|it| &it.details)) {
                Ok(row) => row,
                Err(problem) => {
                    self.refuse(origin, vec![problem]);
                    continue;
                }
            };
            if let Some(known) = &known {
                row = self.beside(known, row).await?;
            }
            let is_known = parents::check_part_of(self.change.db(), &mut row.details).await;
            if self.unless_refused(origin, is_known)?.is_none() {
                continue;
            }
            let saved =
                component_limits::save(&mut self.change, known.as_ref(), row, Restated::InFile)
                    .await?;
            self.report.notes.extend(saved.outdated);
            self.count(origin, saved.fate);
        }
        self.add_parent_types().await
    }

    /// A `part_of` may name a type whose own row comes later, or that has none.
    async fn add_parent_types(&mut self) -> Result<()> {
        for mut it in fleet::components(self.change.db()).await? {
            if let Some(name) = it.details.part_of.clone() {
                self.component_named(&name).await?;
                parents::check_part_of(self.change.db(), &mut it.details).await?;
                if it.details.part_of != Some(name) {
                    fleet::save_component(self.change.db(), Some(it.id), &it.details).await?;
                }
            }
        }
        Ok(())
    }

    /// With its gaps filled from what is on record, but for its limits. Under a name that has been
    /// merged away, it can only lower those.
    async fn beside(&mut self, known: &Component, mut row: ComponentRow) -> Result<ComponentRow> {
        let (listed, mut hard_limit) = (
            ListedKind::Component.with_id(known.id.0),
            row.details.hard_limit,
        );
        let details = if self
            .is_merged_name(&row.details.name, &known.details.name, listed)
            .await?
        {
            let in_force = component_limits::as_row(self.change.db(), known, self.today).await?;
            let is_higher = |own: f64, other: Option<f64>| other.is_some_and(|it| own >= it);
            hard_limit.take_if(|it| is_higher(*it, in_force.details.hard_limit));
            for (own, other) in row.limits.iter_mut().zip(in_force.limits) {
                own.take_if(|it| is_higher(it.nominal(), other.map(Interval::nominal)));
            }
            hard_limit.take_if(|_| {
                known
                    .details
                    .clock
                    .zip(row.details.clock)
                    .is_some_and(|(a, b)| a != b)
            });
            known.details.clone().absorbing(&row.details)
        } else {
            row.details.or(&known.details)
        };
        row.details = ComponentDetails {
            hard_limit,
            ..details
        };
        Ok(row)
    }
}

/// Refuses a row that would move a figure on record to another clock.
fn on_its_clock(
    origin: Origin,
    row: ComponentRow,
    known: Option<&ComponentDetails>,
) -> std::result::Result<ComponentRow, Problem> {
    let clocks = origin
        .row
        .implied_clock()
        .zip(known.and_then(|it| it.clock));
    if let Some((headed, own)) = clocks.filter(|(headed, own)| headed != own) {
        let why = format!(
            "is {own} on record, but a heading here is in {headed}; give the figure in {own}, or change the clock in a column named clock"
        );
        return Err(Problem::conflict("clock", why));
    }
    let row = row.on_own_clock(known)?;
    known
        .and_then(|it| left_on_old_clock(it, &row.details))
        .map_or(Ok(row), Err)
}

/// A figure on record that the row does not give again, though it changes the clock.
fn left_on_old_clock(known: &ComponentDetails, row: &ComponentDetails) -> Option<Problem> {
    let (was, now) = known.clock.zip(row.clock).filter(|(was, now)| was != now)?;
    let mut figures = known.figures().into_iter().zip(row.figures());
    figures.find_map(|((field, figure), (_, given))| {
        let figure = was.show(figure.filter(|_| given.is_none())?);
        let why =
            format!("is {figure} on record, and this row changes the clock; give it in {now} too");
        Some(Problem::conflict(field, why))
    })
}
