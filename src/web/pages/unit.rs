//! One serialised unit's whole history.

use askama::Template;

use super::entry::url_of;
use super::planning::schedule;
use crate::actions::Error;
use crate::actions::planning::{Fleet, Study};
use crate::domain::age::Service;
use crate::domain::event::{EventId, Outcome};
use crate::domain::fleet::{AgeFrom, Component};
use crate::domain::flying::{Measure, Quality};
use crate::domain::plan::DueUnit;
use crate::domain::quantity::Clock;
use crate::store;
use crate::store::listing::Window;
use crate::web::Reply;
use crate::web::format::{capitalised, day};
use crate::web::frame::{Frame, html};
use crate::web::visit::Visit;
use crate::web::widgets::{Grid, Item};

#[derive(Template)]
#[template(path = "unit.html")]
struct UnitPage {
    frame: Frame,
    serial: String,
    component: Component,
    whereabouts: String,
    /// Empty unless it is on the schedule.
    outlook: Vec<(String, Item)>,
    ages: Grid,
    stays: Grid,
}

pub async fn show(visit: Visit) -> Reply {
    let db = &mut *visit.db().await?;
    let serial = visit.query.text("serial").trim().to_uppercase();
    let component = visit.query.parsed("component").ok_or(Error::NotFound)?;
    let stays = store::fitments::of_units(db, component, &[&serial]).await?;
    let fleet = Fleet::part(
        db,
        &Vec::from_iter(stays.iter().map(|it| it.aircraft_id)),
        visit.today,
    )
    .await?;
    let study = Study::load(db, &fleet, component).await?;
    let measured = study.measure(&fleet);
    let [hours, cycles, days] = [Clock::Hours, Clock::Cycles, Clock::Days].map(|clock| {
        let own = measured
            .on(clock)
            .iter()
            .filter(|it| it.fitment.unit.serial.as_ref() == Some(&serial));
        let mut own: Vec<_> = own.collect();
        own.sort_by_key(|it| std::cmp::Reverse((it.fitment.certain_days(), it.fitment.on_totals)));
        own
    });
    let latest = *hours.first().ok_or(Error::NotFound)?;
    let place = |service: &Service| {
        service
            .fitment
            .place(&fleet.aircraft(service.fitment.aircraft_id).registration)
    };

    let origins = [
        (AgeFrom::Installation, "Installation (TSI)"),
        (AgeFrom::Overhaul, "Overhaul (TSO)"),
        (AgeFrom::New, "New (TSN)"),
    ];
    let ages = origins.map(|(origin, label)| {
        let age = |service: &Service, clock| amount(service.now().since(origin), clock);
        vec![
            Item::text(label),
            age(hours[0], Clock::Hours),
            age(cycles[0], Clock::Cycles),
            age(days[0], Clock::Days),
        ]
    });
    let stays = hours.iter().zip(&cycles).map(|(service, in_cycles)| {
        let (stay, removal) = (service.fitment, service.removal);
        let off = match (stay.off_date, stay.is_lost) {
            (None, false) => Item::text("Still fitted"),
            (None, true) => Item::text("Not on record"),
            (date, _) => {
                Item::date(date).link(stay.removal_id.map(|id| url_of(EventId::Removal(id))))
            }
        };
        vec![
            Item::text(place(service))
                .link(format!("/aircraft/{}", stay.aircraft_id))
                .note(stay.unit.part.clone()),
            Item::date(stay.on_date).link(stay.start_event().map(url_of)),
            off,
            amount(service.flown, Clock::Hours),
            amount(in_cycles.flown, Clock::Cycles),
            Item::maybe(removal.map(|it| capitalised(it.kind)))
                .note(removal.and_then(|it| it.cause.clone())),
            Item::maybe(removal.and_then(|it| it.shop.finding).map(capitalised)).note(
                removal
                    .and_then(|it| it.shop.outcome)
                    .map(|it| it.to_string()),
            ),
        ]
    });
    let columns =
        ["Where", "On", "Off", ">Hours", ">Cycles", "Removal", "Shop"].map(|label| ("", label));
    let stays = Grid::new(&columns, stays).sorted(&visit);
    if visit.wants_file() {
        return visit.download("unit", &stays.sheet());
    }
    let whereabouts = match latest.removal {
        None if latest.fitment.is_lost => format!(
            "Last seen on {}; its removal is not on record.",
            place(latest)
        ),
        None => format!(
            "Fitted to {}. Ages are as of {}.",
            place(latest),
            day(fleet.as_of())
        ),
        Some(it) if it.shop.outcome == Some(Outcome::Scrapped) => {
            format!("Scrapped after coming off on {}.", day(it.date))
        }
        Some(it) => format!("Off the aircraft since {}.", day(it.date)),
    };
    let alike = store::schedule::Filter {
        aircraft: Some(latest.fitment.aircraft_id),
        component: Some(component),
        ..Default::default()
    };
    let alike = store::schedule::list(db, &alike, &Window::default()).await?;
    let is_it = |it: &&DueUnit| latest.fitment.is_fitted() && it.serial.as_ref() == Some(&serial);
    let due = alike.rows.iter().find(is_it);
    html(&UnitPage {
        frame: visit.frame(),
        component: study.component.clone(),
        whereabouts,
        outlook: due.map(outlook).unwrap_or_default(),
        ages: Grid::new(
            &["Since", ">Hours", ">Cycles", ">Days on wing"].map(|label| ("", label)),
            ages,
        )
        .unstacked(),
        stays,
        serial,
    })
}

fn outlook(unit: &DueUnit) -> Vec<(String, Item)> {
    let limit = match unit.to_limit.map(|left| unit.clock.show(unit.age + left)) {
        Some(limit) => (format!("Hard limit of {limit}"), schedule::limit(unit)),
        None => ("Hard limit".into(), Item::text("None applied")),
    };
    vec![
        ("Status".into(), schedule::status(unit)),
        ("Due".into(), schedule::due(unit)),
        limit,
        ("Life used".into(), schedule::life_used(unit)),
    ]
}

fn amount(measure: Measure, clock: Clock) -> Item {
    let number = Item::number(measure.amount, usize::from(clock == Clock::Hours));
    match measure.quality {
        Quality::Recorded => number,
        Quality::AtLeast if measure.amount == 0.0 => Item::text("Unknown"),
        Quality::AtLeast => number.note("at least".to_owned()),
        _ => number.note("estimated".to_owned()),
    }
}
