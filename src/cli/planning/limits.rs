//! The due list, and what another interval would do.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use clap::Args;
use serde_json::json;

use super::{AsOfFlag, preview};
use crate::actions::Error;
use crate::actions::limits::EnteredLimits;
use crate::actions::planning::{self, PlanRequest};
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::domain::due::{DueUnit, DueWindow, sort_due_list};
use crate::domain::fields::{Entry, Fields};
use crate::planning::interval::IntervalReview;
use crate::store;
use crate::views::{DueUnitView, IntervalReviewView, each};
use crate::wording::interval::{self, ComparedFigure};
use crate::wording::{left, limit, right, schedule};

#[derive(Args)]
pub struct DueCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
    /// How many days ahead to look, such as 30, 90 or 365
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..=1827))]
    days: u32,
    /// Only this aircraft
    #[arg(long, value_name = "REGISTRATION")]
    aircraft: Option<String>,
    /// List only units that reach a limit, and leave out removals that are only forecast
    #[arg(long)]
    limits_only: bool,
}

impl DueCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let mut aircraft = None;
        if let Some(name) = &self.aircraft {
            let known =
                store::fleet::aircraft_named(&mut *database.pool.acquire().await?, name).await?;
            aircraft = Some(
                known
                    .with_context(|| format!("--aircraft {name} is not on record"))?
                    .id,
            );
        }
        let request = PlanRequest {
            with_units: true,
            ..self.as_of.request(database.today)?
        };
        let preview = preview(database, request).await?;
        let (as_of, mut units) = (preview.as_of, preview.units);
        let window = DueWindow::new(as_of, self.days, self.limits_only);
        units.retain(|it| window.holds(it) && aircraft.is_none_or(|id| id == it.aircraft_id));
        sort_due_list(&mut units);
        let result = json!({ "as_of": as_of, "until": window.until, "units": each::<_, DueUnitView>(&units) });
        out.print(&result, || {
            let headings = [
                "Aircraft",
                "Component",
                "Position",
                "Serial",
                "Status",
                "Limit reached",
                "Expected off",
                "Left on each limit",
            ];
            let rows = table(&headings.map(left), units.iter().map(due_row));
            format!(
                "Due after {as_of} and up to {}, or overdue\n\n{rows}",
                window.until
            )
        })
    }
}

fn due_row(unit: &DueUnit) -> Vec<String> {
    vec![
        unit.aircraft.clone(),
        unit.component.clone(),
        maybe(unit.position.as_ref()),
        maybe(unit.serial.as_ref()),
        schedule::status(unit),
        maybe(unit.limit_on),
        maybe(unit.due_on),
        limit::in_one_line(&unit.limits),
    ]
}

#[derive(Args)]
pub struct IntervalCommand {
    /// The component type
    component: String,
    /// The interval to try, such as 2400 or "36 months"; or none
    #[arg(long)]
    limit: String,
    /// What the interval is measured in: hours, cycles or days [default: the component type's own]
    #[arg(long)]
    clock: Option<String>,
    /// When age starts to count: installation, overhaul or new [default: the component type's own]
    #[arg(long)]
    age_from: Option<String>,
    /// Try the interval on this part number only
    #[arg(long)]
    part: Option<String>,
    /// The cost of a planned change [default: the component type's own]
    #[arg(long)]
    planned_cost: Option<String>,
    /// The whole cost of a change after a failure [default: the component type's own]
    #[arg(long)]
    failure_cost: Option<String>,
    #[command(flatten)]
    as_of: AsOfFlag,
}

impl IntervalCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let mut db = database.pool.acquire().await?;
        let Some(component) = store::fleet::component_named(&mut db, &self.component).await? else {
            bail!("{} is not a component type", self.component);
        };
        let own_clock = EnteredLimits::load(&mut db, &component).await?.clock;
        drop(db);
        let limit = Some(self.limit).filter(|it| !it.eq_ignore_ascii_case("none"));
        let names_its_unit = limit
            .as_ref()
            .is_some_and(|it| it.contains(char::is_alphabetic));
        let values = [
            ("limit", limit),
            (
                "clock",
                self.clock
                    .or((!names_its_unit).then(|| own_clock.to_string())),
            ),
            ("age_from", self.age_from),
            ("part", self.part),
            ("planned_cost", self.planned_cost),
            ("failure_cost", self.failure_cost),
        ];
        let values = BTreeMap::from_iter(
            values
                .into_iter()
                .filter_map(|(name, it)| Some((name.to_owned(), it?))),
        );
        let question = Fields::read(&values, database.today, Entry::take).map_err(Error::from)?;
        let as_of = self.as_of.request(database.today)?.as_of;
        let review =
            planning::review_interval(&database.pool, component.id, question, as_of).await?;
        out.print(&IntervalReviewView::from(&review), || report(&review))
    }
}

fn report(review: &IntervalReview) -> String {
    let [today, tried] =
        [&review.today, &review.tried].map(|it| interval::name(it, review.key.clock));
    let headings = [
        left(""),
        right(format!("Today: {today}")),
        left("90% range"),
        right(format!("Tried: {tried}")),
        left("90% range"),
        right("Change"),
    ];
    let row = |it: &ComparedFigure| {
        let [(_, today), (_, tried)] = it.values.clone();
        vec![
            it.label.into(),
            it.shown(0),
            today,
            it.shown(1),
            tried,
            it.change(),
        ]
    };
    let tables = interval::periods(review)
        .map(|(title, it)| format!("{title}\n{}", table(&headings, it.iter().map(row))));
    format!(
        "{}\n\n{}\n{}\n",
        interval::headline(review),
        tables.join("\n"),
        interval::notes(review).join("\n")
    )
}
