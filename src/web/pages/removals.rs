//! The removal log.

use askama::Template;

use super::FleetChoices;
use crate::actions::Result;
use crate::actions::export::removal_cells;
use crate::domain::days_between;
use crate::domain::event::RemovalType;
use crate::domain::position::{self, Notation};
use crate::domain::quantity::{Clock, percent};
use crate::files::{Kind, Sheet};
use crate::store::listing::Listing;
use crate::store::removal_log::{self, LogRow, Queue, RemovalFilter};
use crate::store::{self, Connection};
use crate::web::format::unit_url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{capitalised, left, right};

#[derive(Template)]
#[template(path = "removals.html")]
struct RemovalsPage<'a> {
    shell: PageShell,
    filters: &'a Form,
    choices: FleetChoices,
    types: &'static [RemovalType],
    categories: Vec<(String, String)>,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let mut filters = request.filters();
    let filter = filter(db, &filters).await;
    let listing = match filters.unless_refused(filter)? {
        Some(filter) => removal_log::list(db, &filter, &window(&request)).await?,
        None => Listing {
            rows: Vec::new(),
            total: 0,
        },
    };
    if request.wants_file() && filters.problems.is_empty() {
        let rows = listing
            .rows
            .iter()
            .map(|it| removal_cells(&it.aircraft, &it.component, &it.removal));
        return request.download("removals", &Sheet::new(Kind::Removals.columns(), rows));
    }
    let categories = store::causes::categories(db)
        .await?
        .into_iter()
        .map(|it| (it.id.to_string(), it.name));
    let page = RemovalsPage {
        shell: request.shell(),
        filters: &filters,
        choices: FleetChoices::load(db).await?,
        types: RemovalType::ALL,
        categories: [("none".into(), "None yet".into())]
            .into_iter()
            .chain(categories)
            .collect(),
        grid: grid(&listing.rows)
            .paged(&request, listing.total)
            .when_empty("No removal matches. Clear the filters, or log one."),
    };
    html_with(&filters, &page)
}

/// The filters that the log and the cause reports share.
pub async fn filter(db: &mut Connection, filters: &Form) -> Result<RemovalFilter> {
    let values = &filters.values;
    let mut filter = filters.read(|fields| RemovalFilter {
        id: None,
        aircraft: values.parsed("aircraft"),
        component: values.parsed("component"),
        position: fields.code("position"),
        kind: fields.parsed("type"),
        from: fields.date("from"),
        to: fields.date("to"),
        text: fields.text("q"),
        category: values.parsed("category"),
        queue: (values.get("category") == Some("none")).then_some(Queue::Uncategorised),
        voided: values.get("voided").is_some(),
        components: None,
        fleet: None,
    })?;
    // P3A is position 3 of the component types with symbol P, on the aircraft lettered A.
    if let Some(notation) = filter.position.as_deref().and_then(Notation::parse) {
        let components = store::fleet::components(db).await?.into_iter();
        let with_symbol =
            components.filter(|it| it.details.symbol.as_ref() == Some(&notation.symbol));
        let with_symbol: Vec<_> = with_symbol.map(|it| it.id).collect();
        if !with_symbol.is_empty() {
            (filter.position, filter.components) =
                (Some(notation.number.to_string()), Some(with_symbol));
            if notation.letter.is_some() {
                let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
                filter.fleet = Some(
                    aircraft
                        .filter(|it| it.details.letter == notation.letter)
                        .map(|it| it.id)
                        .collect(),
                );
            }
        }
    }
    Ok(filter)
}

pub fn grid(rows: &[LogRow]) -> Grid {
    let columns = [
        left("Date").key("date"),
        left("Aircraft").key("aircraft"),
        left("Component").key("component"),
        left("Unit off"),
        left("Type").key("type"),
        right("On wing").key("life"),
        left("Cause").key("category"),
    ];
    let row = |it: &LogRow| {
        let removal = &it.removal;
        let unit = it
            .serial
            .as_ref()
            .map(|serial| unit_url(removal.component_id, serial));
        let shop = [
            removal.shop.finding.map(|it| it.as_str()),
            removal.shop.outcome.map(|it| it.as_str()),
        ];
        let shop: Vec<_> = shop.into_iter().flatten().collect();
        let kind = if it.voided {
            Item::text("Voided").tone(Tone::Bad)
        } else {
            Item::text(capitalised(removal.kind))
        };
        vec![
            Item::date(removal.date).link(format!("/removals/{}", removal.id)),
            Item::text(&it.aircraft).link(format!("/aircraft/{}", removal.aircraft_id)),
            Item::text(&it.component)
                .link(format!("/components/{}", removal.component_id))
                .note(place(it)),
            Item::maybe(it.serial.as_ref()).link(unit),
            kind.note(shop.join(", ")),
            on_wing(it),
            Item::maybe(removal.cause.as_ref()).note(category(it)),
        ]
    };
    Grid::new(&columns, rows.iter().map(row))
}

/// `P3A`, or "position 3".
pub fn place(row: &LogRow) -> Option<String> {
    let code = row.place.as_ref()?;
    let label = position::label(code, row.symbol.as_deref(), row.letter.as_deref());
    Some(if label == *code {
        format!("position {code}")
    } else {
        label
    })
}

/// A person's category, or a suggestion marked as one.
pub fn category(row: &LogRow) -> Option<String> {
    let suggestion = || {
        let kind = if row.is_confident? {
            "suggested"
        } else {
            "doubtful"
        };
        Some(format!(
            "{} ({kind}, {})",
            row.suggested.as_ref()?,
            percent(row.confidence?.min(0.999))
        ))
    };
    row.removal.category.clone().or_else(suggestion)
}

fn on_wing(row: &LogRow) -> Item {
    let hours = row.hours_fitted.map(|hours| Clock::Hours.show(hours));
    let cycles = row
        .cycles_fitted
        .map(|cycles| Clock::Cycles.show(cycles.into()));
    let days = row
        .on_date
        .map(|on| Clock::Days.show(days_between(on, row.removal.date)));
    let mut known = [hours, cycles, days].into_iter().flatten();
    Item::maybe(known.next()).note(known.next())
}
