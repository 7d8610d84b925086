//! An aircraft from above, with its wheels and brakes in place and what is left of each.

use askama::Template;
use askama::filters::HtmlSafe;

use super::{PositionDiagram, Spot, Tone};
use crate::domain::due::{DueUnit, Status};
use crate::domain::fleet::{Aircraft, ComponentDetails};
use crate::domain::position::{Side, natural_order};
use crate::domain::quantity::{grouped, percent};
use crate::planning::causes::group_of;
use crate::web::format::{log_url, position_history_url};
use crate::wording::{schedule, wear};

/// What may follow "wheel" or "brake" in the name of one, as in "Wheel assy, main".
const QUALIFIERS: [&str; 8] = [
    "assembly", "assy", "unit", "main", "nose", "mlg", "nlg", "and",
];

#[derive(Template)]
#[template(path = "widgets/gear.html")]
pub struct GearDrawing {
    /// Each side that has any, with a row for each component type.
    sides: Vec<(&'static str, Vec<GearRow>)>,
    may_log: bool,
    /// Where the sides of positions are entered.
    type_url: Option<String>,
}

impl HtmlSafe for GearDrawing {}

struct GearRow {
    component: String,
    is_brake: bool,
    marks: Vec<GearMark>,
}

struct GearMark {
    label: String,
    url: String,
    /// In percent. Missing where nothing tells.
    left: Option<f64>,
    text: String,
    /// In words, since colour alone would not say it.
    warning: Option<String>,
    tone: Tone,
}

impl GearDrawing {
    /// None for an aircraft with no wheel or brake at a position.
    pub fn of(
        aircraft: &Aircraft,
        layouts: &[PositionDiagram],
        may_log: bool,
        may_plan: bool,
    ) -> Option<Self> {
        let mut gear =
            Vec::from_iter(layouts.iter().filter_map(|layout| {
                Some((layout, is_brake_or_wheel(&layout.component.details)?))
            }));
        gear.sort_by_key(|it| it.1);
        let side_of = |spot: &Spot| spot.side.or_else(|| side_of_main_gear(&gear, spot));
        let row = |&(layout, is_brake): &(&PositionDiagram, bool), side| {
            let mut spots = Vec::from_iter(layout.spots.iter().filter_map(|spot| {
                let code = spot.code.as_deref().filter(|_| side_of(spot) == side)?;
                Some((code, spot))
            }));
            spots.sort_by_key(|it| natural_order(it.0));
            let first = |side| layout.spots.iter().position(|it| side_of(it) == Some(side));
            if matches!(side, Some(Side::Left | Side::Right))
                && first(Side::Right) < first(Side::Left)
            {
                spots.reverse();
            }
            let mark = |(code, spot): (&str, &Spot)| {
                let (id, details) = (layout.component.id, &layout.component.details);
                let url = match may_log {
                    true => log_url(&aircraft.details.registration, Some((id, code))),
                    false => position_history_url(Some(aircraft.id), id, code),
                };
                GearMark::new(spot, details, url)
            };
            (!spots.is_empty()).then(|| GearRow {
                component: layout.component.details.name.clone(),
                is_brake,
                marks: spots.into_iter().map(mark).collect(),
            })
        };
        let sides = Side::ALL
            .iter()
            .copied()
            .map(Some)
            .chain([None])
            .map(|side| {
                let rows = Vec::from_iter(gear.iter().filter_map(|it| row(it, side)));
                (side.map_or("unplaced", Side::as_str), rows)
            });
        let sides = Vec::from_iter(sides.filter(|it| !it.1.is_empty()));
        (!sides.is_empty()).then(|| Self {
            sides,
            may_log,
            type_url: may_plan.then(|| format!("/types/{}", aircraft.type_id)),
        })
    }
}

impl GearMark {
    fn new(spot: &Spot, component: &ComponentDetails, url: String) -> Self {
        let unit = spot.due.as_ref();
        let (left, text) = match unit {
            Some(unit) => what_is_left(unit, component),
            None => (None, spot.content()),
        };
        let is_pressing = |it: &&DueUnit| it.status != Status::Later;
        let pressing = unit.filter(is_pressing).map(schedule::status);
        let finding = unit.and_then(|it| wear::finding(it.wear.as_ref()?));
        let tone = match (unit, finding) {
            (Some(unit), None) => Tone::of_unit(unit),
            (Some(unit), Some(_)) if unit.must_come_off() => Tone::Bad,
            (Some(_), Some(_)) => Tone::Warn,
            (None, _) => Tone::Quiet,
        };
        Self {
            label: spot.label.clone(),
            url,
            left: left.map(|it| (100.0 * it.clamp(0.0, 1.0)).round()),
            text,
            warning: match tone {
                Tone::Bad => pressing,
                _ => finding.map(String::from).or(pressing),
            },
            tone,
        }
    }
}

/// By its measured wear, or else by its age, or else only as a chance.
fn what_is_left(unit: &DueUnit, component: &ComponentDetails) -> (Option<f64>, String) {
    let measured = unit.wear.as_ref().and_then(|it| {
        let span = component.wear.new? - it.limit;
        let share = ((it.estimate? - it.limit) / span).max(0.0);
        let amount = wear::estimate(share * span.abs(), span, &it.unit);
        Some((Some(share), format!("about {amount} left")))
    });
    measured.unwrap_or_else(|| match unit.share_of_life_left().zip(unit.remaining) {
        Some((share, left)) => (
            Some(share),
            format!("{} {} left", grouped(left, 0), unit.clock.unit()),
        ),
        None if unit.status == Status::NoRecentRecord => (None, String::new()),
        None => (
            None,
            format!("{} chance in 30 days", percent(unit.chance_in_30_days)),
        ),
    })
}

/// True for a brake, false for a wheel or a tire, and none for anything else.
fn is_brake_or_wheel(component: &ComponentDetails) -> Option<bool> {
    let name = component.name.to_lowercase();
    let words = name.rsplit(|it: char| !it.is_alphabetic());
    let mut words = words.filter(|it| !it.is_empty() && !QUALIFIERS.contains(it));
    let noun = words.next().map(|it| it.trim_end_matches('s'));
    match (component.symbol.as_deref(), group_of(component), noun) {
        (Some("B"), "Brakes", _) | (_, "Brakes", Some("brake")) => Some(true),
        (Some("P"), "Tires", _) | (_, "Tires", Some("wheel" | "tire" | "tyre")) => Some(false),
        _ => None,
    }
}

/// A brake is inside the main wheel of the same number, so either tells the other's side.
fn side_of_main_gear(gear: &[(&PositionDiagram, bool)], spot: &Spot) -> Option<Side> {
    let alike = gear.iter().flat_map(|it| &it.0.spots);
    let mut sides = alike
        .filter(|it| it.code == spot.code)
        .filter_map(|it| it.side.filter(|&side| side != Side::Nose));
    let first = sides.next()?;
    sides.all(|it| it == first).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_wheels_tires_and_brakes_are_drawn() {
        for (name, is_brake) in [
            ("Q400 main wheel", Some(false)),
            ("Wheel assy, nose", Some(false)),
            ("Wheel assy", Some(false)),
            ("Main wheel brake", Some(true)),
            ("Brake unit", Some(true)),
            ("Brake control valve", None),
            ("Wheel speed sensor", None),
            ("Wheel bearing seal", None),
        ] {
            let name = name.to_owned();
            let details = ComponentDetails {
                name,
                ..Default::default()
            };
            assert_eq!(is_brake_or_wheel(&details), is_brake, "{}", details.name);
        }
    }
}
