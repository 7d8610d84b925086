//! `wear`.

use anyhow::{Result, bail};
use clap::Args;
use serde_json::json;

use super::{AsOfFlag, preview};
use crate::actions::planning::PlanRequest;
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::domain::due::{DueUnit, sort_by_wear};
use crate::domain::quantity::grouped;
use crate::planning::demand::DemandNote;
use crate::planning::purchases::StockLine;
use crate::views::{DueUnitView, each};
use crate::wording::{left, right, wear};

#[derive(Args)]
pub struct WearCommand {
    #[command(flatten)]
    as_of: AsOfFlag,
}

impl WearCommand {
    pub async fn run(self, database: &Database, out: Output) -> Result<()> {
        let request = PlanRequest {
            with_units: true,
            ..self.as_of.request(database.today)?
        };
        let mut preview = preview(database, request).await?;
        let (as_of, units) = (preview.as_of, &mut preview.units);
        units.retain(|it| it.wear.is_some());
        if units.is_empty() {
            bail!(
                "no fitted unit is of a type that has a wear_limit and wear readings; import both first"
            );
        }
        sort_by_wear(units);
        let result = json!({ "as_of": as_of, "units": each::<_, DueUnitView>(units) });
        out.print(&result, || {
            let headings = [
                left("Aircraft"),
                left("Component"),
                left("Position"),
                left("Serial"),
                left("Last reading"),
                right("Rate"),
                left("Due"),
                left("Measure next"),
                left("Finding"),
            ];
            let rows = table(&headings, units.iter().filter_map(row));
            let notes = String::from_iter(preview.lines.iter().filter_map(about_type));
            format!(
                "Measured wear as of {as_of}. A rate of 1 means that the unit wears as fast as a \
                typical unit.\n\n{rows}\n{notes}"
            )
        })
    }
}

fn row(unit: &DueUnit) -> Option<Vec<String>> {
    let it = unit.wear.as_ref()?;
    Some(vec![
        unit.aircraft.clone(),
        unit.component.clone(),
        maybe(unit.position.as_ref()),
        maybe(unit.serial.as_ref()),
        maybe(wear::last_reading(it)),
        maybe(it.rate.map(|rate| grouped(rate, 1))),
        maybe(unit.due_on),
        maybe(it.measure_on),
        maybe(wear::finding(it)),
    ])
}

fn about_type(line: &StockLine) -> Option<String> {
    let summary = line.forecast.demand_notes().find_map(|note| match note {
        DemandNote::Wear(summary, _) => Some(summary),
        _ => None,
    })?;
    let fleet = maybe(wear::fleet(summary, &line.component.details.wear.unit).map(|it| it + " "));
    Some(format!(
        "{}: {fleet}{}\n",
        line.name(),
        wear::weight(summary)
    ))
}
