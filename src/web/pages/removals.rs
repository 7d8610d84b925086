//! The removal log.

use askama::Template;

use super::{FleetChoices, chosen_names};
use crate::actions::Result;
use crate::actions::export::removal_cells;
use crate::domain::days_between;
use crate::domain::event::RemovalType;
use crate::domain::fleet::chapter_of;
use crate::domain::position::{self, Notation, PositionIndex};
use crate::domain::quantity::{Clock, percent};
use crate::files::{Kind, Sheet};
use crate::store::listing::Listing;
use crate::store::removal_log::{self, LogRow, Queue, RemovalFilter};
use crate::store::{self, Connection};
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
    aircraft_types: Vec<(String, String)>,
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
        let rows = listing.rows.iter();
        let rows = rows.map(|it| removal_cells(&it.aircraft, &it.component, &it.removal));
        let about = chosen_names(db, &request).await?;
        return request.download_about(
            &about,
            "removals",
            &Sheet::new(Kind::Removals.columns(), rows),
        );
    }
    let mut categories = vec![("none".into(), "None yet".into())];
    let stored = store::causes::categories(db).await?.into_iter();
    categories.extend(stored.map(|it| (it.id.to_string(), it.name)));
    let page = RemovalsPage {
        shell: request.shell(),
        filters: &filters,
        choices: FleetChoices::load(db).await?,
        types: RemovalType::ALL,
        categories,
        aircraft_types: store::fleet::types(db)
            .await?
            .into_iter()
            .map(|it| (it.id.to_string(), it.name))
            .collect(),
        grid: grid(&listing.rows)
            .paged(&request, listing.total)
            .when_empty("No removal matches. Clear the filters, or log a removal."),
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
        delayed: values.get("delayed").is_some(),
        components: None,
        fleet: None,
    })?;
    if let Some(code) = &mut filter.position {
        let known = store::fleet::positions(db, None, filter.component).await?;
        if let Some(spelling) = PositionIndex::new(&known).with_code(code) {
            spelling.clone_into(code);
        }
    }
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
                let lettered = aircraft.filter(|it| it.details.letter == notation.letter);
                filter.fleet = Some(lettered.map(|it| it.id).collect());
            }
        }
    }
    if let Some(type_id) = values.parsed("aircraft_type") {
        let aircraft = store::fleet::all_aircraft(db).await?.into_iter();
        narrow(
            &mut filter.fleet,
            aircraft.filter(|it| it.type_id == type_id).map(|it| it.id),
        );
    }
    if let Some(chapter) = values.get("chapter").map(chapter_of) {
        let components = store::fleet::components(db).await?.into_iter();
        narrow(
            &mut filter.components,
            components
                .filter(|it| it.details.chapter() == chapter)
                .map(|it| it.id),
        );
    }
    Ok(filter)
}

fn narrow<T: PartialEq>(ids: &mut Option<Vec<T>>, to: impl Iterator<Item = T>) {
    let is_left = |id: &T| ids.as_ref().is_none_or(|it| it.contains(id));
    *ids = Some(to.filter(is_left).collect());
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
        let shop = [
            removal.shop.finding.map(|it| it.as_str()),
            removal.shop.outcome.map(|it| it.as_str()),
        ];
        let delay = removal
            .delay_minutes
            .filter(|&it| it > 0)
            .map(|it| format!("{it} min delay"));
        let shop: Vec<_> = shop
            .into_iter()
            .chain([delay.as_deref()])
            .flatten()
            .collect();
        let kind = if it.voided {
            Item::text("Voided").tone(Tone::Bad)
        } else {
            Item::text(capitalised(removal.kind))
        };
        vec![
            Item::date(removal.date).link(format!("/removals/{}", removal.id)),
            Item::aircraft(&it.aircraft, removal.aircraft_id),
            Item::component(&it.component, removal.component_id).note(place(it)),
            Item::maybe(it.serial.as_ref())
                .link_to_unit(removal.component_id, it.serial.as_deref()),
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
        let (category, is_confident) = (row.suggested.as_ref()?, row.is_confident?);
        let kind = if is_confident {
            "suggested"
        } else {
            "doubtful"
        };
        let confidence = percent(row.confidence?.min(0.999));
        Some(format!("{category} ({kind}, {confidence})"))
    };
    row.removal.category.clone().or_else(suggestion)
}

fn on_wing(row: &LogRow) -> Item {
    let hours = row.hours_fitted.map(|hours| Clock::Hours.show(hours));
    let cycles = row.cycles_fitted.map(|it| Clock::Cycles.show(it.into()));
    let days = row.on_date.map(|on| days_between(on, row.removal.date));
    let days = days.map(|days| Clock::Days.show(days));
    let mut known = [hours, cycles, days].into_iter().flatten();
    Item::maybe(known.next()).note(known.next())
}
