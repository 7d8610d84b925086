//! One row that a program sends, taken by the rules of a file. It holds up no other entry.

use std::collections::BTreeMap;

use super::{Import, ImportOptions};
use crate::actions::change::Change;
use crate::actions::{Entered, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::{Problem, WHOLE_FORM};
use crate::files::{Cell, Kind, ReadOptions, Sheet, Table};
use crate::store::{self, Pool};

/// Of a unit that goes on the aircraft itself.
pub async fn one_installation(
    pool: &Pool,
    actor: &Actor,
    values: &BTreeMap<String, String>,
) -> Result<Entered> {
    let (tables, options) = (
        [table_of(Kind::Installations, values)?],
        ImportOptions::default(),
    );
    let mut import = Import::new(Change::begin(pool, actor, None).await?, &tables, &options);
    import.report.notes.clear();
    let (on_aircraft, _) = import.installation_rows().await?;
    let registrations = store::fleet::registrations(import.change.db()).await?;
    let mut summary = String::new();
    for (component, rows) in on_aircraft {
        let name = import.change.alter_one(component).await?;
        for it in rows.iter().filter_map(|it| it.1.installation()) {
            import.change.note_reading(it.aircraft_id);
            summary = format!(
                "the installation of {name} on {}, {}",
                registrations[&it.aircraft_id], it.date
            );
        }
        import
            .events_of(component, rows, Vec::new(), &registrations)
            .await?;
    }
    let Import {
        mut change,
        mut report,
        sources,
        ..
    } = import;
    if let Some(bad_row) = report.bad_rows.pop() {
        return Err(bad_row.problems.into());
    }
    let (fate, verb) = match (report.files[0].added, report.files[0].updated) {
        (0, 0) => (Fate::AlreadyThere, "Confirmed"),
        (0, _) => (Fate::Updated, "Updated"),
        _ => (Fate::Added, "Entered"),
    };
    if fate != Fate::AlreadyThere || sources.has_news {
        change.alter_causes();
        change.commit(&format!("{verb} {summary}")).await?;
    }
    Ok((
        fate,
        report
            .notes
            .into_iter()
            .map(|it| Problem::invalid(WHOLE_FORM, it))
            .collect(),
    ))
}

fn table_of(kind: Kind, values: &BTreeMap<String, String>) -> Result<Table> {
    let known = values.iter().filter(|it| kind.knows(it.0));
    let (columns, cells): (Vec<_>, Vec<_>) = known
        .map(|(column, text)| (column.as_str(), Cell::from(text)))
        .unzip();
    let mut bytes = Vec::new();
    Sheet::new(&columns, [cells])
        .write_csv(&mut bytes)
        .map_err(anyhow::Error::from)?;
    let options = ReadOptions {
        kind: Some(kind),
        ..ReadOptions::default()
    };
    let table = Table::read("the request", &bytes, &[kind], &options);
    Ok(table.map_err(|error| Problem::invalid("body", error.cause))?)
}
