//! An aircraft's positions, laid out as they are on the aircraft.

use crate::domain::Date;
use std::collections::HashSet;

use crate::actions::Result;
use crate::domain::due::DueUnit;
use crate::domain::fitment::Fitment;
use crate::domain::fleet::{Aircraft, Component};
use crate::domain::position::{self, Side};
use crate::store::listing::Window;
use crate::store::{self, Connection};
use crate::wording::day;

/// One component type's positions.
pub struct PositionDiagram {
    pub component: Component,
    pub spots: Vec<Spot>,
}

/// A position, or a fitted unit whose position is not on record.
pub struct Spot {
    pub code: Option<String>,
    /// `P3A`, or as much of that as is known.
    pub label: String,
    pub name: Option<String>,
    pub side: Option<Side>,
    pub fitted: Option<Fitment>,
    /// Missing until the refit that follows a change.
    pub due: Option<DueUnit>,
    /// Its last unit came off and none went on. Otherwise no unit there was ever on record.
    pub is_empty: bool,
}

impl PositionDiagram {
    /// Those with a diagram come first.
    pub async fn of(db: &mut Connection, aircraft: &Aircraft) -> Result<Vec<Self>> {
        let positions = store::fleet::positions(db, Some(aircraft.type_id), None).await?;
        let used: HashSet<_> =
            HashSet::from_iter(store::fitments::places_filled_on(db, aircraft.id).await?);
        let mut fitted = store::fitments::fitted_to(db, aircraft.id).await?;
        let filter = store::schedule::ScheduleFilter {
            aircraft: Some(aircraft.id),
            ..Default::default()
        };
        let schedule = store::schedule::list(db, &filter, &Window::default()).await?;
        let mut due = schedule.rows;

        let mut layouts = Vec::new();
        for component in store::fleet::components(db).await? {
            let mut fitted: Vec<_> = fitted
                .extract_if(.., |it| it.component_id == component.id)
                .collect();
            let mut spots = Vec::new();
            for position in positions
                .iter()
                .filter(|it| it.component_id == component.id)
            {
                let code = Some(position.code.clone());
                let fitted = fitted.extract_if(.., |it| it.position == code).next();
                let is_empty = fitted.is_none() && used.contains(&(component.id, code.clone()));
                // Aircraft of no stated type share their positions, but may have little in common.
                if fitted.is_some() || is_empty || aircraft.details.type_name.is_some() {
                    let symbol = component.details.symbol.as_deref();
                    let letter = aircraft.details.letter.as_deref();
                    spots.push(Spot {
                        label: position::label(&position.code, symbol, letter),
                        name: position.name.clone(),
                        side: position.side,
                        due: take_due(&mut due, fitted.as_ref()),

                        code,
                        fitted,
                        is_empty,
                    });
                }
            }
            spots.extend(fitted.into_iter().map(|fitment| Spot {
                label: fitment.position.clone().unwrap_or_default(),
                code: fitment.position.clone(),
                name: None,
                side: None,
                due: take_due(&mut due, Some(&fitment)),

                fitted: Some(fitment),
                is_empty: false,
            }));
            if !spots.is_empty() {
                layouts.push(Self { component, spots });
            }
        }
        layouts.sort_by_key(|it| (!it.has_diagram(), it.component.details.symbol.is_none()));
        Ok(layouts)
    }

    pub fn has_diagram(&self) -> bool {
        self.spots.iter().any(|spot| spot.side.is_some())
    }

    /// Each side that has spots, by its name, with the spots as seen from above, nose up.
    pub fn sides(&self) -> Vec<(&'static str, Vec<&Spot>)> {
        let first = |side| self.spots.iter().position(|spot| spot.side == Some(side));
        let is_numbered_from_the_right = first(Side::Right) < first(Side::Left);
        let sides = Side::ALL.iter().copied().map(Some).chain([None]);
        let sides = sides.map(|side| {
            let mut spots: Vec<_> = self.spots.iter().filter(|spot| spot.side == side).collect();
            if is_numbered_from_the_right && matches!(side, Some(Side::Left | Side::Right)) {
                spots.reverse();
            }
            (side.map_or("unplaced", Side::as_str), spots)
        });
        sides.filter(|(_, spots)| !spots.is_empty()).collect()
    }
}

impl Spot {
    /// When its unit went on.
    pub fn since(&self) -> Option<Date> {
        self.fitted.as_ref()?.on_date
    }

    pub fn serial(&self) -> &str {
        self.fitted
            .as_ref()
            .and_then(|it| it.unit.serial.as_deref())
            .unwrap_or_default()
    }

    /// What is in it, in a word or two.
    pub fn content(&self) -> String {
        match &self.fitted {
            Some(_) if !self.serial().is_empty() => self.serial().to_owned(),
            Some(fitment) => format!("Fitted {}", day(fitment.certain_days().0)),
            None if self.is_empty => "Empty".into(),
            None => "No record".into(),
        }
    }
}

fn take_due(due: &mut Vec<DueUnit>, fitted: Option<&Fitment>) -> Option<DueUnit> {
    let fitted = fitted?;
    let is_it = |unit: &mut DueUnit| {
        (unit.component_id, Some(unit.installed_on)) == (fitted.component_id, fitted.on_date)
            && (&unit.position, &unit.serial) == (&fitted.position, &fitted.unit.serial)
    };
    due.extract_if(.., is_it).next()
}
