//! Things that may be on record twice, under two spellings.

use std::collections::BTreeMap;

use crate::actions::Result;
use crate::domain::catalogue::ListedKind;
use crate::domain::identity::{likely_twins, told_apart};
use crate::domain::{AircraftId, ComponentId};
use crate::store::quality::TwinNames;
use crate::store::{Connection, fleet, names};

pub async fn find(db: &mut Connection) -> Result<Vec<TwinNames>> {
    let mut found = Vec::new();
    for kind in [
        ListedKind::Aircraft,
        ListedKind::AircraftType,
        ListedKind::Component,
    ] {
        found.extend(among(kind, &names::all(db, kind).await?));
    }
    for aircraft_type in fleet::types(db).await? {
        let mut by_component = BTreeMap::<_, Vec<_>>::new();
        for ((component, code), id) in fleet::position_ids(db, aircraft_type.id).await? {
            by_component.entry(component).or_default().push((id, code));
        }
        for (component, mut codes) in by_component {
            // A plain number is the better one to keep.
            codes.sort_by_key(|(id, code)| (code.parse::<u32>().is_err(), *id));
            let twins = among(ListedKind::Position, &codes).into_iter();
            found.extend(twins.map(|it| TwinNames {
                component: Some(component),
                detail: format!("Position {} on the {}", it.detail, aircraft_type.name),
                ..it
            }));
        }
    }
    Ok(found)
}

fn among(kind: ListedKind, listed: &[(i32, String)]) -> Vec<TwinNames> {
    let names = Vec::from_iter(listed.iter().map(|(_, name)| name.as_str()));
    let twin = |(one, kept): (usize, usize)| {
        let id = listed[one].0;
        let [name, other] = [one, kept].map(|at| told_apart(names[at]));
        let what = match kind {
            ListedKind::AircraftType => "The aircraft type ",
            _ => "",
        };
        TwinNames {
            twin: kind.with_id(id),
            heir: listed[kept].0,
            aircraft: (kind == ListedKind::Aircraft).then_some(AircraftId(id)),
            component: (kind == ListedKind::Component).then_some(ComponentId(id)),
            detail: format!("{what}{name} may be another spelling of {other}"),
        }
    };
    likely_twins(kind, &names).into_iter().map(twin).collect()
}
