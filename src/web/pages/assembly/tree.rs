//! The parts of an assembly as rows, each under the one that holds it.

use crate::domain::age::Ages;
use crate::domain::due::LimitLeft;
use crate::domain::event::EventRef;
use crate::domain::pairing::InnerFitment;
use crate::domain::quantity::Clock;
use crate::planning::records::{AgedRecords, PartStatus};
use crate::web::pages::entry;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{capitalised, day, left, limit, right};

pub fn grid(sheet: &[PartStatus]) -> Grid {
    let columns = [
        left("Part"),
        left("Serial"),
        left("Put in"),
        right("Hours since new"),
        right("Cycles since new"),
        left("Life left"),
        left("First limit"),
    ];
    let dates = sheet.iter().filter_map(|it| first_limit(it)?.reached_on);
    let soonest = dates.min();
    let row = |it: &PartStatus| {
        let (unit, inner) = (&it.unit, it.inner.filter(|_| it.depth > 0));
        let position = inner.and_then(|it| it.fitment.position.as_ref());
        let name = Item::text(&unit.component)
            .note(position.map(|it| format!("position {it}")))
            .indented(it.depth);
        if it.depth > 0 && inner.is_none() {
            return [
                vec![name, Item::text("None on record").tone(Tone::Warn)],
                vec![Item::none(); 5],
            ]
            .concat();
        }
        let age = |ages: Ages, clock: Clock| {
            let overhaul = Some(ages.overhaul).filter(|it| it.is_known() && *it != ages.new);
            let item = Item::age(ages.new, clock);
            overhaul.map_or(item.clone(), |it| {
                item.further_note(format!("{} since overhaul", clock.show(it.amount)))
            })
        };
        let reached_on = first_limit(it).and_then(|it| it.reached_on);
        vec![
            name,
            Item::text(unit.serial.as_deref().unwrap_or("Not named"))
                .link_to_unit(unit.component_id, unit.serial.as_deref())
                .note(it.part.clone()),
            Item::date(inner.map(InnerFitment::since)).link(inner.map(entry_url)),
            age(it.hours, Clock::Hours),
            age(it.cycles, Clock::Cycles),
            life_left(&it.limits),
            Item::date(reached_on).flag(
                reached_on.is_some() && reached_on == soonest,
                Tone::Warn,
                "the earliest limit in the assembly",
            ),
        ]
    };
    Grid::new(&columns, sheet.iter().map(row))
}

/// One that rests on an unknown age has no date to rely on.
fn first_limit<'a>(it: &'a PartStatus) -> Option<&'a LimitLeft> {
    let dated = it
        .limits
        .iter()
        .filter(|it| it.missing.is_none() && it.reached_on.is_some());
    dated.min_by_key(|it| it.reached_on)
}

fn life_left(limits: &[LimitLeft]) -> Item {
    let Some(first) = limits.iter().find(|it| it.is_passed()).or(limits.first()) else {
        return Item::shown("None of its own", "No limit");
    };
    let others = limits.iter().filter(|it| *it != first).map(limit::standing);
    let tone = first
        .is_passed()
        .then_some(Tone::Bad)
        .or(first.missing.map(|_| Tone::Warn));
    let note = Vec::from_iter(
        [format!("of {}", limit::name(first))]
            .into_iter()
            .chain(others),
    );
    Item::text(capitalised(limit::left(first)))
        .tone(tone)
        .note(note.join("\n"))
}

fn entry_url(it: &InnerFitment) -> String {
    match it.placement() {
        Some(id) => format!("/placements/{id}"),
        None => entry::url_of(EventRef::Removal(it.inside.put_in_by)),
    }
}

/// Each unit that this one has been inside, the latest first, with the label of its time there.
pub fn inside(records: &AgedRecords, serial: &str) -> Vec<(String, Item)> {
    let own = records
        .raw
        .inner
        .iter()
        .rev()
        .filter(|it| it.unit().serial.as_deref() == Some(serial));
    let fact = |it: &InnerFitment| {
        let (parent, since) = (&it.inside.parent, day(it.since()));
        let name = records
            .raw
            .parent_names
            .get(&parent.component)
            .map_or("", String::as_str);
        let label = match it.fitment.off_date {
            Some(until) => format!("Inside, {since} to {}", day(until)),
            None => format!("Inside, since {since}"),
        };
        let item = Item::text(format!("{name} {}", parent.serial));
        (
            label,
            item.link(super::sheet_url(parent.component, &parent.serial)),
        )
    };
    own.map(fact).collect()
}
