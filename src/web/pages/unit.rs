//! One serialised unit's whole history.

use askama::Template;

use super::entry::url_of;
use super::limits::dates_url;
use super::planning::schedule;
use super::supply;
use super::wear::{self, WearSection};
use crate::actions::Error;
use crate::actions::planning::{load_records, load_usage_of};
use crate::domain::Date;
use crate::domain::age::{AgedFitment, Ages};
use crate::domain::due::{DueUnit, LimitLeft};
use crate::domain::event::EventRef;
use crate::domain::fleet::{AgeFrom, Component};
use crate::domain::flying::{Measure, Quality};
use crate::domain::quantity::Clock;
use crate::domain::unit_dates::UnitDates;
use crate::domain::whereabouts::UnitStatus;
use crate::store;
use crate::store::listing::Window;
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::schedule::has_plain_limit;
use crate::wording::{self, capitalised, day, left, limit, right};

#[derive(Template)]
#[template(path = "unit.html")]
struct UnitPage {
    shell: PageShell,
    serial: String,
    component: Component,
    whereabouts: String,
    repairs: Grid,
    /// Set if it waits for a repair order.
    repair_url: Option<String>,
    facts: Vec<(String, Item)>,
    wear: Option<WearSection>,
    /// Empty unless it is fitted, and has more than a plain hard limit.
    limits: Grid,
    ages: Grid,
    fitments: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let serial = request.query.text("serial").trim().to_uppercase();
    let component = request.query.parsed("component").ok_or(Error::NotFound)?;
    let fitments = store::fitments::of_units(db, component, &[&serial]).await?;
    let aircraft: Vec<_> = fitments.iter().map(|it| it.aircraft_id).collect();
    let fleet = load_usage_of(db, &aircraft, request.today).await?;
    let records = load_records(db, &fleet, component).await?;
    let aged_records = records.measure(&fleet);
    let [hours, cycles, days] = [Clock::Hours, Clock::Cycles, Clock::Days].map(|clock| {
        let mut own = Vec::from_iter(aged_records.on(clock));
        own.retain(|it| it.fitment.unit.serial.as_ref() == Some(&serial));
        own.sort_by_key(|it| std::cmp::Reverse((it.fitment.certain_days(), it.fitment.on_totals)));
        own
    });
    let followed = aged_records.whereabouts();
    let state = followed.units.get(&serial).ok_or(Error::NotFound)?;
    let now = format!(
        "{}.",
        capitalised(wording::whereabouts::state(state, &records.stations))
    );
    let repairs = supply::unit_orders(records.repairs.of_unit(&serial).rev());
    let may_be_sent = matches!(
        state.status,
        UnitStatus::Unserviceable | UnitStatus::Quarantined
    );
    let repair_url = may_be_sent.then(|| supply::new_repair_url(&records.component, &serial));
    let dates = records.unit_dates.get(&serial);
    let mut facts = dates.map(own_dates).unwrap_or_default();
    let spare = aged_records
        .dated_spares(&followed)
        .into_iter()
        .find(|it| it.serial == serial);
    facts.extend(spare.map(|it| {
        let usable =
            Item::date(it.expires_on).flag(it.expires_on < fleet.as_of(), Tone::Bad, "expired");
        ("Usable until".to_owned(), usable)
    }));
    let Some(&latest) = hours.first() else {
        return html(&UnitPage {
            shell: request.shell(),
            component: records.component.clone(),
            whereabouts: format!("{now} It has never been on record as fitted."),
            repairs,
            repair_url,
            facts,
            wear: None,
            limits: limits(None),
            ages: Grid::new(&[], []),
            fitments: Grid::new(&[], []),
            serial,
        });
    };
    let at = records
        .fitments
        .iter()
        .position(|it| std::ptr::eq(it, latest.fitment));
    let calendar = match at {
        Some(at) if latest.fitment.is_fitted() => aged_records.calendars.get(at).cloned(),
        _ => aged_records.on_shelf(&serial, at),
    };
    let days_heading = match calendar {
        Some(_) => "Days in all",
        None => "Days on wing",
    };
    let in_days = calendar.map_or(days[0].now(), |it| Ages {
        installation: days[0].now().installation,
        ..it.ages_on(fleet.as_of(), Ages::UNKNOWN)
    });
    let place = |aged: &AgedFitment| {
        aged.fitment
            .place(&fleet.aircraft(aged.fitment.aircraft_id).registration)
    };

    let origins = [
        (AgeFrom::Installation, "Installation (TSI)"),
        (AgeFrom::Overhaul, "Overhaul (TSO)"),
        (AgeFrom::New, "New (TSN)"),
    ];
    let ages = origins.map(|(origin, label)| {
        let age = |aged: &AgedFitment, clock| amount(aged.now().since(origin), clock);
        vec![
            Item::text(label),
            age(hours[0], Clock::Hours),
            age(cycles[0], Clock::Cycles),
            amount(in_days.since(origin), Clock::Days),
        ]
    });
    let fitments = hours.iter().zip(&cycles).map(|(aged, in_cycles)| {
        let (fitment, removal) = (aged.fitment, aged.removal);
        let off = match (fitment.off_date, fitment.is_lost) {
            (None, false) => Item::text("Still fitted"),
            (None, true) => Item::text("Not on record"),
            (date, _) => {
                Item::date(date).link(fitment.removal_id.map(|id| url_of(EventRef::Removal(id))))
            }
        };
        let outcome = removal.and_then(|it| it.shop.outcome);
        vec![
            Item::aircraft(&place(aged), fitment.aircraft_id).note(fitment.unit.part.clone()),
            Item::date(fitment.on_date).link(fitment.start_event().map(url_of)),
            off,
            amount(aged.flown, Clock::Hours),
            amount(in_cycles.flown, Clock::Cycles),
            Item::maybe(removal.map(|it| capitalised(it.kind)))
                .note(removal.and_then(|it| it.cause.clone())),
            Item::maybe(removal.and_then(|it| it.shop.finding).map(capitalised))
                .note(outcome.map(|it| it.to_string())),
        ]
    });
    let columns = [
        left("Where"),
        left("On"),
        left("Off"),
        right("Hours"),
        right("Cycles"),
        left("Removal"),
        left("Shop"),
    ];
    let fitments = Grid::new(&columns, fitments).sorted(&request);
    if request.wants_file() {
        return request.download_about(
            &[&records.component.details.name],
            "unit",
            &fitments.sheet(),
        );
    }
    let (place, as_of) = (place(latest), day(fleet.as_of()));
    let whereabouts = match state.status {
        UnitStatus::Unknown => format!("Last seen on {place}; its removal is not on record."),
        UnitStatus::Fitted => format!("Fitted to {place}. Ages are as of {as_of}."),
        _ => now,
    };
    let alike = store::schedule::ScheduleFilter {
        aircraft: Some(latest.fitment.aircraft_id),
        component: Some(component),
        ..Default::default()
    };
    let alike = store::schedule::list(db, &alike, &Window::default()).await?;
    let is_it = |it: &&DueUnit| latest.fitment.is_fitted() && it.serial.as_ref() == Some(&serial);
    let due = alike.rows.iter().find(is_it);
    let headings = [
        left("Since"),
        right("Hours"),
        right("Cycles"),
        right(days_heading),
    ];
    html(&UnitPage {
        shell: request.shell(),
        component: records.component.clone(),
        whereabouts,
        repairs,
        repair_url,
        facts: [
            due.map(|it| outlook(it, request.today)).unwrap_or_default(),
            facts,
        ]
        .concat(),
        wear: WearSection::load(db, &aged_records, |it| {
            it.unit.serial.as_ref() == Some(&serial)
        })
        .await?,
        limits: limits(due),
        ages: Grid::new(&headings, ages).unstacked(),
        fitments,
        serial,
    })
}

fn outlook(unit: &DueUnit, today: Date) -> Vec<(String, Item)> {
    let none = || Item::text("None applied");
    let mut facts = vec![
        ("Status".into(), schedule::status(unit)),
        ("Due".into(), schedule::due(unit)),
        match unit.to_limit.filter(|_| has_plain_limit(unit)) {
            Some(left) => (
                format!("Hard limit of {}", unit.clock.show(unit.age + left)),
                schedule::limit(unit),
            ),
            None if unit.limits.is_empty() => ("Hard limit".into(), none()),
            None => ("First limit".into(), schedule::limit_date(unit)),
        },
        ("Life used".into(), schedule::life_used(unit)),
    ];
    facts.extend(wear::facts(unit, today));
    facts
}

fn limits(unit: Option<&DueUnit>) -> Grid {
    let row = |it: &LimitLeft| {
        let missing = limit::missing(it).map(|what| format!("missing: {what}"));
        let reached = Item::date(it.reached_on.filter(|_| it.is_sure_to_apply()));
        vec![
            Item::text(capitalised(limit::name(it))),
            Item::text(capitalised(limit::left(it)))
                .tone(it.is_passed().then_some(Tone::Bad))
                .note(missing),
            reached.note(
                it.missing
                    .and(it.reached_on)
                    .filter(|_| it.is_sure_to_apply())
                    .map(|_| "at the latest".into()),
            ),
        ]
    };
    let own = unit
        .filter(|it| !has_plain_limit(it))
        .into_iter()
        .flat_map(|it| &it.limits);
    Grid::new(
        &[left("Limit"), left("Left"), left("Reached")],
        own.map(row),
    )
}

fn own_dates(dates: &UnitDates) -> Vec<(String, Item)> {
    let each = [
        ("Made", dates.made_on),
        ("Last overhauled", dates.overhauled_on),
        ("Expires", dates.expires_on),
        ("Scrapped", dates.scrapped_on),
    ];
    each.into_iter()
        .filter_map(|(label, date)| Some((label.into(), Item::date(date?))))
        .collect()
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
