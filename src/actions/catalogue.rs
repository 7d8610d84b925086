//! Looks up what an entry names, creates what is new, and keeps a list of it for the report.

use crate::domain::catalogue::ListedKind;
use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use super::Result;
use crate::domain::event::{Named, Place, Recorded};
use crate::domain::fields::Problem;
use crate::domain::fleet::{
    Aircraft, AircraftDetails, Component, ComponentDetails, UNSPECIFIED_TYPE,
};
use crate::domain::position::{self, Position};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};
use crate::store::{self, Connection, fleet, merging, names};

/// Held while creating, so that two entries that name the same new thing create it once.
const CREATING: &str = "onwing catalogue";

#[derive(Default)]
pub struct Catalogue {
    aircraft: HashMap<AircraftId, Aircraft>,
    components: HashMap<ComponentId, Component>,
    registrations: HashMap<String, AircraftId>,
    component_names: HashMap<String, ComponentId>,
    positions: HashMap<(AircraftTypeId, ComponentId), Vec<Position>>,
    /// The present code of each position that has had another.
    former_codes: HashMap<(AircraftTypeId, ComponentId), HashMap<String, String>>,
    /// Each category's name, by its lower case and those of its former names.
    categories: Option<HashMap<String, String>>,
    /// What was created: its kind, and its name.
    pub created: Vec<(&'static str, String)>,
    /// Each former name that was met, with the present one.
    pub renamed: BTreeSet<(String, String)>,
}

impl Catalogue {
    /// Gives an entry its aircraft and component type. Its id is left for the caller to set.
    pub async fn place<T>(&mut self, db: &mut Connection, entry: Named<T>) -> Result<Recorded<T>> {
        Ok(Recorded {
            id: Default::default(),
            aircraft_id: self.aircraft_named(db, &entry.aircraft).await?,
            component_id: self.component_named(db, &entry.component).await?,
            facts: entry.facts,
        })
    }

    pub async fn aircraft_named(
        &mut self,
        db: &mut Connection,
        registration: &str,
    ) -> Result<AircraftId> {
        if let Some(&id) = self.registrations.get(registration) {
            return Ok(id);
        }
        let mut known = fleet::aircraft_named(db, registration).await?;
        if known.is_none() {
            store::server::lock(db, CREATING).await?;
            known = fleet::aircraft_named(db, registration).await?;
        }
        let id = match known {
            Some(aircraft) => {
                self.note_name(registration, &aircraft.details.registration);
                self.aircraft.entry(aircraft.id).or_insert(aircraft).id
            }
            None => {
                let details = AircraftDetails {
                    registration: registration.to_owned(),
                    ..AircraftDetails::default()
                };
                let type_id = self.type_named(db, None).await?;
                self.created.push(("aircraft", registration.to_owned()));
                fleet::save_aircraft(db, None, type_id, &details).await?
            }
        };
        self.registrations.insert(registration.to_owned(), id);
        Ok(id)
    }

    pub async fn component_named(
        &mut self,
        db: &mut Connection,
        name: &str,
    ) -> Result<ComponentId> {
        if let Some(&id) = self.component_names.get(name) {
            return Ok(id);
        }
        let mut known = fleet::component_named(db, name).await?;
        if known.is_none() {
            store::server::lock(db, CREATING).await?;
            known = fleet::component_named(db, name).await?;
        }
        let id = match known {
            Some(component) => {
                self.note_name(name, &component.details.name);
                self.components.entry(component.id).or_insert(component).id
            }
            None => {
                let details = ComponentDetails {
                    name: name.to_owned(),
                    ..ComponentDetails::default()
                };
                self.created.push(("component type", name.to_owned()));
                fleet::save_component(db, None, &details).await?
            }
        };
        self.component_names.insert(name.to_owned(), id);
        Ok(id)
    }

    pub async fn type_named(
        &mut self,
        db: &mut Connection,
        name: Option<&str>,
    ) -> Result<AircraftTypeId> {
        store::server::lock(db, CREATING).await?;
        if let Some(known) = fleet::type_named(db, name.unwrap_or(UNSPECIFIED_TYPE)).await? {
            return Ok(known.id);
        }
        self.created
            .extend(name.map(|name| ("aircraft type", name.to_owned())));
        Ok(fleet::save_type(db, None, name.unwrap_or(UNSPECIFIED_TYPE)).await?)
    }

    pub async fn aircraft(&mut self, db: &mut Connection, id: AircraftId) -> Result<&Aircraft> {
        if let Entry::Vacant(unknown) = self.aircraft.entry(id) {
            unknown.insert(fleet::aircraft(db, id).await?);
        }
        Ok(&self.aircraft[&id])
    }

    pub async fn registration(&mut self, db: &mut Connection, id: AircraftId) -> Result<String> {
        Ok(self.aircraft(db, id).await?.details.registration.clone())
    }

    pub async fn component(&mut self, db: &mut Connection, id: ComponentId) -> Result<&Component> {
        if let Entry::Vacant(unknown) = self.components.entry(id) {
            unknown.insert(fleet::component(db, id).await?);
        }
        Ok(&self.components[&id])
    }

    /// Turns a position as typed into its code.
    pub async fn resolve_position(
        &mut self,
        db: &mut Connection,
        place: Place,
        typed: &mut Option<String>,
    ) -> Result<()> {
        let Some(text) = typed else { return Ok(()) };
        let key = self
            .load_positions(db, place.aircraft, place.component)
            .await?;
        let aircraft = &self.aircraft[&place.aircraft].details;
        let component = &self.components[&place.component].details;
        let code = position::resolve(text, aircraft, component, &self.positions[&key]);
        *text = code.map_err(|why| Problem::invalid("position", why))?;
        self.use_present_code(db, place, typed).await
    }

    /// Replaces the code of a position that has been renamed or merged.
    pub async fn use_present_code(
        &mut self,
        db: &mut Connection,
        place: Place,
        code: &mut Option<String>,
    ) -> Result<()> {
        let Some(text) = code else { return Ok(()) };
        let key = self
            .load_positions(db, place.aircraft, place.component)
            .await?;
        if self.positions[&key].iter().all(|it| it.code != *text) {
            if let Entry::Vacant(unknown) = self.former_codes.entry(key) {
                unknown.insert(names::of_positions(db, key.0, key.1).await?);
            }
            if let Some(code) = self.former_codes[&key].get(text) {
                text.clone_from(code);
            }
        }
        Ok(())
    }

    /// Spells a category as the taxonomy does, adding it to the component's group if it is new.
    pub async fn resolve_category(
        &mut self,
        db: &mut Connection,
        component: ComponentId,
        typed: &mut Option<String>,
    ) -> Result<()> {
        let Some(name) = typed else { return Ok(()) };
        let component = self.component(db, component).await?;
        let group = component.details.cause_group().to_owned();
        let names = match &mut self.categories {
            Some(names) => names,
            empty => {
                let mut all = names::of_categories(db).await?;
                let current = store::causes::categories(db).await?.into_iter();
                all.extend(current.map(|it| (it.name.clone(), it.name)));
                empty.insert(
                    all.into_iter()
                        .map(|(name, now)| (name.to_lowercase(), now))
                        .collect(),
                )
            }
        };
        match names.get(&name.to_lowercase()) {
            Some(known) => name.clone_from(known),
            None => {
                store::causes::save_category(db, None, &group, name, &[]).await?;
                names.insert(name.to_lowercase(), name.clone());
                self.created.push(("category", name.clone()));
            }
        }
        Ok(())
    }

    /// The warning for a position that the aircraft's type does not list, though it lists others.
    pub async fn unlisted_position(
        &mut self,
        db: &mut Connection,
        place: Place,
        code: &str,
    ) -> Result<Option<Problem>> {
        let key = self
            .load_positions(db, place.aircraft, place.component)
            .await?;
        let known = Vec::from_iter(self.positions[&key].iter().map(|it| it.code.as_str()));
        let type_name = self.aircraft[&place.aircraft].details.type_name.as_ref();
        let type_name = type_name.filter(|_| !known.is_empty() && !known.contains(&code));
        let name = &self.components[&place.component].details.name;
        Ok(type_name.map(|type_name| {
            let known = known.join(", ");
            let message = format!("the {type_name} has no {name} position {code}, only {known}");
            Problem::invalid("position", message)
        }))
    }

    /// Adds each position that `user` has a record of to the type of the aircraft `to`.
    pub async fn add_positions_used(
        &mut self,
        db: &mut Connection,
        user: AircraftId,
        to: AircraftId,
    ) -> Result<()> {
        for (component, code) in store::fitments::places_on(db, user).await? {
            if let Some(code) = code {
                self.add_position(db, to, component, &code).await?;
            }
        }
        Ok(())
    }

    /// Adds a position to the aircraft's type, if it is not there.
    pub async fn add_position(
        &mut self,
        db: &mut Connection,
        aircraft: AircraftId,
        component: ComponentId,
        code: &str,
    ) -> Result<()> {
        let key = self.load_positions(db, aircraft, component).await?;
        let known = self.positions.entry(key).or_default();
        if known.iter().any(|position| position.code == code) {
            return Ok(());
        }
        let type_name = self.aircraft[&aircraft].details.type_name.as_deref();
        let details = &self.components[&component].details;
        let position = Position {
            type_id: key.0,
            component_id: component,
            code: code.to_owned(),
            name: None,
            side: position::usual_side(type_name.unwrap_or_default(), details, code),
        };
        fleet::save_position(db, &position).await?;
        known.push(position);
        let on_type = type_name.map_or(String::new(), |name| format!(" on the {name}"));
        let name = format!("{} {code}{on_type}", details.name);
        self.created.push(("position", name));
        Ok(())
    }

    /// Forgets what it has looked up, after the records behind it were edited.
    pub fn refresh(&mut self) {
        *self = Self {
            created: std::mem::take(&mut self.created),
            renamed: std::mem::take(&mut self.renamed),
            ..Self::default()
        };
    }

    pub fn note_name(&mut self, given: &str, present: &str) {
        if given.to_lowercase() != present.to_lowercase() {
            self.renamed.insert((given.to_owned(), present.to_owned()));
        }
    }

    /// Deletes what was created for entries that were then refused, and so has no record.
    pub async fn delete_unused(&mut self, db: &mut Connection) -> Result<()> {
        let implied = [
            ListedKind::Aircraft,
            ListedKind::Component,
            ListedKind::Category,
        ];
        for (word, name) in std::mem::take(&mut self.created) {
            if let Some(&kind) = implied.iter().find(|it| it.as_str() == word)
                && let Some(id) = names::current(db, kind, &name).await?
                && merging::holdings(db, kind.with_id(id), None)
                    .await?
                    .is_empty()
            {
                merging::delete_unused(db, kind.with_id(id)).await?;
            } else {
                self.created.push((word, name));
            }
        }
        self.refresh();
        Ok(())
    }

    async fn load_positions(
        &mut self,
        db: &mut Connection,
        aircraft: AircraftId,
        component: ComponentId,
    ) -> Result<(AircraftTypeId, ComponentId)> {
        self.component(db, component).await?;
        let key = (self.aircraft(db, aircraft).await?.type_id, component);
        if let Entry::Vacant(unknown) = self.positions.entry(key) {
            unknown.insert(fleet::positions(db, Some(key.0), Some(component)).await?);
        }
        Ok(key)
    }
}

/// The database's own check on names folds only ASCII if it has the C locale.
pub async fn refuse_if_taken(
    db: &mut Connection,
    kind: ListedKind,
    (field, name): (&'static str, &str),
    own: Option<i32>,
) -> Result<()> {
    store::server::lock(db, CREATING).await?;
    match names::current(db, kind, name).await? {
        Some(id) if Some(id) != own => Err(Problem::conflict(field, "already exists").into()),
        _ => Ok(()),
    }
}
