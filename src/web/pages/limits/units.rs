//! The dates of one component type's units, and the spares that expire.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;

use crate::actions::planning::{load_records, load_usage};
use crate::actions::{Gaps, unit_dates};
use crate::actions::{Result, compute};
use crate::domain::horizon::AsOf;
use crate::domain::limit::NEAR_EXPIRY_DAYS;
use crate::domain::unit_dates::UnitRow;
use crate::domain::{ComponentId, Date, days_between};
use crate::planning::records::AgedRecords;
use crate::store::{self, Connection};
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::left;

#[derive(Template)]
#[template(path = "limits/units.html")]
struct UnitDatesPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    /// The unit whose dates the form shows.
    edited: Option<String>,
    grid: Grid,
}

/// The form that edits one unit's dates.
pub fn dates_url(component: ComponentId, serial: &str) -> String {
    url(
        &format!("/components/{component}/limits/units"),
        [("serial", serial.to_owned())],
    )
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, request.form()).await
}

pub async fn enter(request: RequestContext) -> Reply {
    let (mut form, actor) = (own_form(&request).await?, request.actor());
    let gaps = form
        .values
        .get("shown")
        .map_or(Gaps::AreKept, |_| Gaps::AreCleared);
    let enter = async |row| unit_dates::enter(request.pool(), &actor, &row, gaps).await;
    match form.submit(enter).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, form).await,
    }
}

async fn page(request: &RequestContext, mut form: Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, _) = Header::load(request, db).await?;
    let (id, name) = (header.component.id, &header.component.details.name);
    let posted = form.values.get("shown").and(form.values.get("serial"));
    let edited = posted
        .or(request.query.get("serial"))
        .map(str::to_uppercase);
    if let Some(serial) = &edited {
        let known = store::unit_dates::of_unit(db, id, serial).await?;
        form.edit(&UnitRow {
            component: name.clone(),
            serial: serial.clone(),
            dates: known.map(|it| it.dates).unwrap_or_default(),
        });
    }
    let columns = [
        left("Serial").key("serial"),
        left("Where").key("where"),
        left("Made").key("made"),
        left("Overhauled").key("overhauled"),
        left("Expires").key("expires"),
        left("Spare usable until").key("usable"),
    ];
    let grid = Grid::new(&columns, load_rows(db, id, request.today).await?).sorted(request);
    if request.wants_file() {
        return request.download_about(&[name], "units", &grid.sheet());
    }
    let page = UnitDatesPage {
        shell: request.shell(),
        form: &form,
        edited,
        grid: grid
            .when_empty("No dates are on record for any unit. Enter a unit's dates here, or import a units file."),
        header,
    };
    html_with(&form, &page)
}

async fn load_rows(db: &mut Connection, id: ComponentId, today: Date) -> Result<Vec<Vec<Item>>> {
    let fleet = load_usage(db, AsOf::Today(today)).await?;
    let records = load_records(db, &fleet, id).await?;
    compute(move || rows(&records.measure(&fleet))).await
}

/// The spares come first, by the day on which they expire.
fn rows(records: &AgedRecords) -> Vec<Vec<Item>> {
    let (raw, as_of, spares) = (
        records.raw,
        records.fleet.as_of(),
        records.dated_spares(&records.whereabouts()),
    );
    let fitted = raw.fitments.iter().filter(|it| it.is_fitted());
    let fitted = BTreeMap::from_iter(fitted.filter_map(|it| Some((it.unit.serial.as_ref()?, it))));
    let on_shelf = BTreeSet::from_iter(spares.iter().map(|it| &it.serial));
    let others = raw.unit_dates.keys().filter(|it| !on_shelf.contains(it));
    let serials = spares
        .iter()
        .map(|it| (&it.serial, Some(it.expires_on)))
        .chain(others.map(|it| (it, None)));
    let row = |(serial, usable_until): (&String, Option<Date>)| {
        let dates = raw.unit_dates.get(serial).cloned().unwrap_or_default();
        let place = match fitted.get(serial) {
            Some(it) => Item::aircraft(
                &it.place(&records.fleet.aircraft(it.aircraft_id).registration),
                it.aircraft_id,
            ),
            None if dates.scrapped_on.is_some() => Item::text("Scrapped"),
            None => Item::text(usable_until.map_or("Not fitted", |_| "Spare")),
        };
        let usable = match usable_until.map(|it| days_between(as_of, it)) {
            Some(..0.0) => Item::date(usable_until).flag(true, Tone::Bad, "expired"),
            left => Item::date(usable_until).flag(
                left.is_some_and(|it| it <= NEAR_EXPIRY_DAYS),
                Tone::Warn,
                "soon",
            ),
        };
        vec![
            Item::text(serial)
                .link_to_unit(raw.component.id, Some(serial))
                .note(dates.part),
            place,
            Item::date(dates.made_on),
            Item::date(dates.overhauled_on),
            Item::date(dates.expires_on),
            usable,
        ]
    };
    serials.map(row).collect()
}
