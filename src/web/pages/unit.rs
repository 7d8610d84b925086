//! One serialised unit's whole history.

use askama::Template;

use super::assembly;
use super::entry::url_of;
use super::limits::dates_url;
use super::planning::schedule;
use super::supply;
use super::wear::{self, WearSection};
use crate::actions::Error;
use crate::actions::planning::{load_records, load_usage, load_usage_of};
use crate::domain::Date;
use crate::domain::age::{AgedFitment, Ages};
use crate::domain::due::{DueUnit, LimitLeft};
use crate::domain::event::EventRef;
use crate::domain::fleet::{AgeFrom, Component};
use crate::domain::horizon::AsOf;
use crate::domain::quantity::Clock;
use crate::domain::unit_dates::UnitDates;
use crate::domain::whereabouts::{UnitState, UnitStatus};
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
    /// Set if its type holds others.
    parts: Option<Grid>,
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
    let name = store::fleet::component(db, component)
        .await?
        .details
        .name
        .to_lowercase();
    let types = store::placements::tree_by_name(db).await?;
    let holds_others = types.links.iter().any(|it| it.1 == name);
    // The parts inside it may have flown on any aircraft.
    let fleet = match holds_others {
        true => load_usage(db, AsOf::Today(request.today)).await?,
        false => load_usage_of(db, &aircraft, request.today).await?.into(),
    };
    let records = load_records(db, &fleet, component).await?;
    let aged_records = records.measure(&fleet);
    let [hours, cycles, days] = [Clock::Hours, Clock::Cycles, Clock::Days].map(|clock| {
        let mut own = Vec::from_iter(aged_records.on(clock));
        own.retain(|it| it.fitment.unit.serial.as_ref() == Some(&serial));
        own.sort_by_key(|it| std::cmp::Reverse((it.fitment.certain_days(), it.fitment.on_totals)));
        own
    });
    let followed = aged_records.whereabouts();
    // A spare assembly may be known only as the parent of its parts.
    let is_parent = holds_others && store::fleet::has_unit(db, component, &serial).await?;
    let unplaced = is_parent.then(UnitState::default);
    let state = followed
        .units
        .get(&serial)
        .or(unplaced.as_ref())
        .ok_or(Error::NotFound)?;
    let now = match state.status {
        UnitStatus::Fitted => {
            "This unit is inside another unit, which is not on an aircraft.".to_owned()
        }
        _ => format!(
            "{}.",
            capitalised(wording::whereabouts::state(state, &records.stations))
        ),
    };
    let parts = holds_others.then(|| assembly::tree(&aged_records.status_sheet(&serial)));
    let repairs = supply::unit_orders(records.repairs.of_unit(&serial).rev());
    let may_be_sent = matches!(
        state.status,
        UnitStatus::Unserviceable | UnitStatus::Quarantined
    );
    let repair_url = may_be_sent.then(|| supply::new_repair_url(&records.component, &serial));
    let dates = records.unit_dates.get(&serial);
    let mut facts = dates.map(own_dates).unwrap_or_default();
    facts.extend(assembly::inside(&aged_records, &serial));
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
            parts,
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
        Some(at) if state.status == UnitStatus::Fitted => aged_records.calendars.get(at).cloned(),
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
        let age = |aged: &AgedFitment, clock| Item::age(aged.now().since(origin), clock);
        vec![
            Item::text(label),
            age(hours[0], Clock::Hours),
            age(cycles[0], Clock::Cycles),
            Item::age(in_days.since(origin), Clock::Days),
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
        let parent = fitment
            .inside
            .as_ref()
            .filter(|_| fitment.was_carried_off());
        let carried = parent.map(|it| format!("came off with {}", it.parent.serial));
        let outcome = removal.and_then(|it| it.shop.outcome);
        vec![
            Item::aircraft(&place(aged), fitment.aircraft_id).note(fitment.unit.part.clone()),
            Item::date(fitment.on_date).link(fitment.start_event().map(url_of)),
            off,
            Item::age(aged.flown, Clock::Hours),
            Item::age(in_cycles.flown, Clock::Cycles),
            Item::maybe(
                removal
                    .map(|it| capitalised(it.kind))
                    .or(fitment.was_carried_off().then(|| "None".into())),
            )
            .note(removal.map_or(carried, |it| it.cause.clone())),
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
        UnitStatus::Fitted if latest.fitment.is_fitted() => {
            format!("Fitted to {place}. Ages are as of {as_of}.")
        }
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
        parts,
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
        (
            "Chance of removal in 30 days".into(),
            Item::chance(unit.chance_in_30_days),
        ),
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
