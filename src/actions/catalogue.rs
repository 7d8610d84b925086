//! Looks up what an entry names, creates what is new, and keeps a list of it for the report.

use crate::domain::catalogue::ListedKind;
use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap};

use super::Result;
use super::respelling::Respelling;
use crate::domain::event::{Named, Place, Recorded};
use crate::domain::fields::Problem;
use crate::domain::fleet::{
    Aircraft, AircraftDetails, Component, ComponentDetails, UNSPECIFIED_TYPE,
};
use crate::domain::identity::{position_key, told_apart};
use crate::domain::position::{self, Position, PositionEntry, PositionIndex};
use crate::domain::{AircraftId, AircraftTypeId, ComponentId};
use crate::planning::causes::group_of;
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
    spelt_positions: HashMap<(AircraftTypeId, ComponentId), SpeltPositions>,
    pub respelling: Respelling,
    /// Each category's name, by its lower case and those of its former names.
    categories: Option<HashMap<String, String>>,
    /// What was created: its kind, and its name.
    pub created: Vec<(&'static str, String)>,
    /// Each former name that was met, with the present one.
    pub renamed: BTreeSet<(String, String)>,
}

/// The positions of one component type on one aircraft type. An import lists new ones only once all
/// their rows are read, so those that were met are here too.
struct SpeltPositions {
    index: PositionIndex,
    /// The present code, by the key of each former one.
    former: HashMap<String, String>,
    /// What each unlisted code was read as.
    met: HashMap<String, String>,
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
        let id = match self.look_up(db, ListedKind::Aircraft, registration).await? {
            (spelling, Some(id)) => {
                let present = self.registration(db, AircraftId(id)).await?;
                self.note_name(&spelling, &present);
                AircraftId(id)
            }
            (spelling, None) => {
                let details = AircraftDetails {
                    registration: spelling.clone(),
                    ..AircraftDetails::default()
                };
                let type_id = self.type_named(db, None).await?;
                self.created.push(("aircraft", spelling));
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
        let id = match self.look_up(db, ListedKind::Component, name).await? {
            (spelling, Some(id)) => {
                let present = self
                    .component(db, ComponentId(id))
                    .await?
                    .details
                    .name
                    .clone();
                self.note_name(&spelling, &present);
                ComponentId(id)
            }
            (spelling, None) => {
                let details = ComponentDetails {
                    name: spelling.clone(),
                    ..ComponentDetails::default()
                };
                self.created.push(("component type", spelling));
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
        let given = name.unwrap_or(UNSPECIFIED_TYPE);
        let (spelling, known) = self.look_up(db, ListedKind::AircraftType, given).await?;
        if let Some(id) = known {
            return Ok(AircraftTypeId(id));
        }
        self.created
            .extend(name.map(|_| ("aircraft type", spelling.clone())));
        Ok(fleet::save_type(db, None, &spelling).await?)
    }

    /// The spelling that `name` stands for, and the id of what has or had it. With no id, it is new,
    /// and nobody else can add it before this change ends.
    pub async fn look_up(
        &mut self,
        db: &mut Connection,
        kind: ListedKind,
        name: &str,
    ) -> Result<(String, Option<i32>)> {
        let mut id = names::spelt(db, kind, name).await?;
        if id.is_none() {
            store::server::lock(db, CREATING).await?;
            id = names::spelt(db, kind, name).await?;
        }
        if id.is_some() {
            return Ok((name.to_owned(), id));
        }
        let spelling = self.respelling.name(db, kind, name).await?;
        if spelling != name {
            id = names::spelt(db, kind, &spelling).await?;
        }
        Ok((spelling, id))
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
        let code = position::read(text, aircraft, component, &self.positions[&key]);
        *text = code.map_err(|why| Problem::invalid("position", why))?;
        self.use_present_code(db, place, typed).await?;
        let is_listed = |code: &String| self.positions[&key].iter().any(|it| it.code == *code);
        if let Some(code) = typed.as_mut().filter(|it| !is_listed(it)) {
            *code = self.respell_position(db, place, key, code).await?;
        }
        Ok(())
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

    /// The code that an entry's unlisted one stands for.
    async fn respell_position(
        &mut self,
        db: &mut Connection,
        place: Place,
        key: (AircraftTypeId, ComponentId),
        given: &str,
    ) -> Result<String> {
        let spelt = spelt_positions(&mut self.spelt_positions, db, key).await?;
        if let Some(code) = spelt.met.get(given) {
            return Ok(code.clone());
        }
        let known = spelt.index.with_code(given).or(spelt.index.named(given));
        let known = known.or(spelt.former.get(&position_key(given)).map(String::as_str));
        let type_name = self.aircraft[&place.aircraft].details.type_name.as_deref();
        let component = &self.components[&place.component].details.name;
        let code = self.respelling.position(type_name, component, given, known);
        spelt.index.add(&code);
        spelt.met.insert(given.to_owned(), code.clone());
        Ok(code)
    }

    /// The position that a row of the positions file, or its form, describes. It gives a code, so
    /// names and former codes are not looked at.
    pub async fn described_position(
        &mut self,
        db: &mut Connection,
        entry: PositionEntry,
    ) -> Result<Position> {
        let type_id = self.type_named(db, Some(&entry.type_name)).await?;
        let component_id = self.component_named(db, &entry.component).await?;
        let spelt = spelt_positions(&mut self.spelt_positions, db, (type_id, component_id)).await?;
        let given = position::stored_code(entry.code);
        let known = spelt.index.with_code(&given);
        let code =
            self.respelling
                .position(Some(&entry.type_name), &entry.component, &given, known);
        spelt.index.add(&code);
        Ok(Position {
            type_id,
            component_id,
            code,
            name: entry.name,
            side: entry.side,
        })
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
        let group = group_of(&component.details).to_owned();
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

    /// Adds each position that `user` has a record of to the type of the aircraft `to`. Where that
    /// type spells it otherwise, the records take its spelling instead.
    pub async fn add_positions_used(
        &mut self,
        db: &mut Connection,
        user: AircraftId,
        to: AircraftId,
    ) -> Result<()> {
        let mut used = BTreeSet::from_iter(store::fitments::places_on(db, user).await?);
        for (component, code) in used.clone() {
            let Some(code) = code else { continue };
            let key = self.load_positions(db, to, component).await?;
            let spelt = spelt_positions(&mut self.spelt_positions, db, key).await?;
            let listed = spelt.index.with_code(&code).map(str::to_owned);
            // Records under both spellings may contradict each other, so a person merges those.
            match listed.filter(|it| used.insert((component, Some(it.clone())))) {
                Some(listed) => {
                    let place = Place {
                        component,
                        aircraft: user,
                    };
                    merging::respell_position_on(db, place, &code, &listed).await?;
                    let name = &self.components[&component].details.name;
                    self.respelling.note_position(name, &code, &listed);
                }
                None => self.add_position(db, to, component, &code).await?,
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
            respelling: std::mem::take(&mut self.respelling),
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

async fn spelt_positions<'a>(
    loaded: &'a mut HashMap<(AircraftTypeId, ComponentId), SpeltPositions>,
    db: &mut Connection,
    key: (AircraftTypeId, ComponentId),
) -> Result<&'a mut SpeltPositions> {
    Ok(match loaded.entry(key) {
        Entry::Occupied(known) => known.into_mut(),
        Entry::Vacant(unknown) => {
            let former = BTreeSet::from_iter(names::of_positions(db, key.0, key.1).await?);
            let former = former
                .into_iter()
                .map(|(was, now)| (position_key(&was), now));
            unknown.insert(SpeltPositions {
                index: PositionIndex::new(&fleet::positions(db, Some(key.0), Some(key.1)).await?),
                former: former.collect(),
                met: HashMap::new(),
            })
        }
    })
}

/// Refuses a name that another has, in any spelling. Twins that are on record already can each keep
/// theirs. The database's own check on names folds only ASCII if it has the C locale.
pub async fn refuse_if_taken(
    db: &mut Connection,
    kind: ListedKind,
    (field, name): (&'static str, &str),
    own: Option<i32>,
) -> Result<()> {
    store::server::lock(db, CREATING).await?;
    let taken = match kind {
        ListedKind::Aircraft => "is already in the fleet",
        _ => "already exists",
    };
    match names::current(db, kind, name).await? {
        Some(id) if Some(id) != own => return Err(Problem::conflict(field, taken).into()),
        // A category may share its name with a group.
        _ if kind == ListedKind::Category => return Ok(()),
        _ => {}
    }
    let (key, mut twins) = (kind.key(name), names::all(db, kind).await?);
    twins.retain(|(_, other)| kind.key(other) == key);
    match twins.first() {
        Some((_, twin)) if twins.iter().all(|(id, _)| Some(*id) != own) => {
            Err(Problem::conflict(field, format!("{taken}, as {}", told_apart(twin))).into())
        }
        _ => Ok(()),
    }
}
