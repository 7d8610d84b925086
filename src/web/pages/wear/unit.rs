//! One unit's readings, with the limit and the wear to come.

use askama::Template;
use askama::filters::HtmlSafe;

use crate::actions::planning::{load_records, load_usage_of};
use crate::actions::{Error, Result};
use crate::domain::due::{DueUnit, UnitWear};
use crate::domain::fitment::Fitment;
use crate::domain::fleet::Component;
use crate::domain::{AircraftId, Date};
use crate::models::wear::OddReading;
use crate::planning::records::AgedRecords;
use crate::planning::wear::{WearSummary, WearTrace, histories};
use crate::store::listing::Window;
use crate::store::{self, Connection, schedule::ScheduleFilter};
use crate::web::charts::{self, Chart};
use crate::web::format::{unit_url, url};
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::pages::planning::schedule;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{day, left, right, wear};

#[derive(Template)]
#[template(path = "wear/section.html")]
pub struct WearSection {
    chart: Chart,
    /// The latest first.
    readings: Grid,
    readings_url: String,
}

impl HtmlSafe for WearSection {}

impl WearSection {
    /// Of the latest measured unit whose fitment `is_it`. None if there is no such unit.
    pub async fn load(
        db: &mut Connection,
        records: &AgedRecords<'_>,
        is_it: impl Fn(&Fitment) -> bool,
    ) -> Result<Option<Self>> {
        let (id, terms) = (records.raw.component.id, &records.details().wear);
        let Some(scale) = terms.scale(&records.raw.measurements) else {
            return Ok(None);
        };
        let stored = store::plans::wear::<WearSummary>(db, &[id])
            .await?
            .pop()
            .map(|it| it.1.0);
        let is_current = |it: &WearSummary| {
            it.clock == records.clock
                && it.scale.limit == scale.limit
                && terms.new.is_none_or(|new| new == it.scale.new)
        };
        let stored = stored.filter(is_current);
        let (scale, model) = stored.map_or((scale, None), |it| (it.scale, it.model));
        let all = histories(records, scale);
        let Some(history) = all
            .iter()
            .rfind(|it| is_it(&records.raw.fitments[it.at]))
            .filter(|it| it.is_measured())
        else {
            return Ok(None);
        };
        let trace = WearTrace::new(scale, model, history);
        let rows = trace.readings.iter().rev().map(|&(it, age, oddity)| {
            vec![
                Item::date(it.facts.date),
                Item::text(records.clock.show(age)),
                Item::text(wear::reading(it.facts.value, &terms.unit)),
                Item::maybe(oddity.map(remark)),
            ]
        });
        let aircraft = records.raw.fitments[history.at].aircraft_id;
        Ok(Some(Self {
            chart: charts::wear::of_unit(&trace, history, scale, records.clock, &terms.unit),
            readings: Grid::new(
                &[left("Date"), right("Age"), right("Reading"), left("Remark")],
                rows,
            )
            .unstacked(),
            readings_url: format!("/aircraft/{aircraft}/wear?component={id}"),
        }))
    }
}

fn remark(oddity: OddReading) -> &'static str {
    match oddity {
        OddReading::Stray => "Not used, because it does not agree with the other readings",
        OddReading::Renewed => "This looks like a new unit. Is a removal missing?",
        OddReading::Jump => "The wear changed suddenly here",
        OddReading::NewRate => "The rate of wear changed here",
    }
}

#[derive(Template)]
#[template(path = "wear/unit.html")]
struct PositionWearPage {
    shell: PageShell,
    component: Component,
    place: String,
    facts: Vec<(String, Item)>,
    section: Option<WearSection>,
}

/// For a unit with no serial, which has no page of its own.
pub async fn show(request: RequestContext) -> Reply {
    let (db, query) = (&mut *request.db().await?, &request.query);
    let aircraft: AircraftId = query.parsed("aircraft").ok_or(Error::NotFound)?;
    let component = query.parsed("component").ok_or(Error::NotFound)?;
    let fleet = load_usage_of(db, &[aircraft], request.today).await?;
    let records = load_records(db, &fleet, component).await?;
    let is_it = |it: &Fitment| it.is_fitted() && it.position.as_deref() == query.get("position");
    let fitment = records
        .fitments
        .iter()
        .find(|it| is_it(it))
        .ok_or(Error::NotFound)?;
    let filter = ScheduleFilter {
        aircraft: Some(aircraft),
        component: Some(component),
        ..Default::default()
    };
    let units = store::schedule::list(db, &filter, &Window::default())
        .await?
        .rows;
    let due = units.iter().find(|it| it.position == fitment.position);
    let with_date = |it: &DueUnit| {
        [
            vec![("Due".into(), schedule::due(it))],
            facts(it, request.today),
        ]
        .concat()
    };
    html(&PositionWearPage {
        shell: request.shell(),
        place: fitment.place(&fleet.aircraft(aircraft).registration),
        facts: due.map(with_date).unwrap_or_default(),
        section: WearSection::load(db, &records.measure(&fleet), is_it).await?,
        component: records.component.clone(),
    })
}

/// The page that has its chart.
pub fn url_of(unit: &DueUnit) -> String {
    let by_place = [
        ("aircraft", unit.aircraft_id.to_string()),
        ("component", unit.component_id.to_string()),
        ("position", unit.position.clone().unwrap_or_default()),
    ];
    match &unit.serial {
        Some(serial) => unit_url(unit.component_id, serial),
        None => url("/wear/unit", by_place),
    }
}

/// Each with its label. Empty unless its type's wear is measured.
pub fn facts(unit: &DueUnit, today: Date) -> Vec<(String, Item)> {
    let each = unit.wear.iter().flat_map(|it| {
        [
            ("Wear", finding(it)),
            ("Last reading", last_reading(it)),
            ("Rate of wear, compared with a typical unit", rate(it)),
            ("Measure next", next_reading(it, today)),
        ]
    });
    each.map(|(label, item)| (label.to_owned(), item)).collect()
}

pub(super) fn finding(it: &UnitWear) -> Item {
    Item::maybe(wear::finding(it)).tone(if it.is_at_limit {
        Tone::Bad
    } else {
        Tone::Warn
    })
}

pub(super) fn last_reading(it: &UnitWear) -> Item {
    it.last
        .map_or(Item::shown("None yet", None::<f64>), |(date, value)| {
            Item::shown(wear::reading(value, &it.unit), value).note(day(date))
        })
}

pub(super) fn rate(it: &UnitWear) -> Item {
    Item::number(it.rate, 1)
}

pub(super) fn next_reading(it: &UnitWear, today: Date) -> Item {
    match it.measure_on {
        Some(date) if date <= today => Item::shown("Now", today).tone(Tone::Warn),
        date => Item::date(date),
    }
}
