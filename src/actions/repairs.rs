//! Entering repair orders, and reading what they say of the vendors.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::change::Change;
use super::{Acceptance, Entered, Fate, Result, sources};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::pairing::agree;
use crate::domain::repair::{Repair, RepairRow};
use crate::domain::source::{ResentRow, SOURCE_ID, SourcedKind};
use crate::domain::{ComponentId, Date, RepairId};
use crate::files::Kind;
use crate::planning::repairs::{RepairRecords, VendorLife};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};
use crate::wording;

/// With an `id`, the row replaces that order. Otherwise it is a new one, or fills in one on record.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    id: Option<RepairId>,
    mut row: RepairRow,
    acceptance: &Acceptance,
) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    if let Some(id) = id {
        change.rests_on(FormBasis::Repair(id)).await?;
    }
    let mut book = RepairBook::open(change.db(), component.id).await?;
    book.respell_vendor(&mut row.repair);
    row.component.clone_from(&component.details.name);
    let sent = sources::text_of(&row);
    let fate = book.admit(id, row.repair.clone())?;
    if fate == Fate::AlreadyThere {
        return Ok((fate, Vec::new()));
    }
    let warnings = match fate {
        Fate::Added => doubts(change.db(), component.id, &row.repair).await?,
        _ => Vec::new(),
    };
    acceptance.check(&warnings)?;
    book.save(change.db()).await?;
    if id.is_none() {
        sources::remember(change.db(), SourcedKind::Repairs, &sent).await?;
    }
    let verb = if fate == Fate::Added {
        "Opened"
    } else {
        "Updated"
    };
    let summary = format!(
        "{verb} the repair order of {} {}",
        component.details.name, row.repair.serial
    );
    change.commit(&summary).await?;
    Ok((fate, warnings))
}

/// A program's row, which was read from `values`. If its source id is on record, it corrects that order.
pub async fn send(
    pool: &Pool,
    actor: &Actor,
    mut row: RepairRow,
    values: &BTreeMap<String, String>,
) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, Some(sources::REASON)).await?;
    let component = change.alter_named(&row.component).await?;
    let source_id = row.repair.source_id.as_deref();
    let Some(record) = sources::find_one(change.db(), SourcedKind::Repairs, source_id).await?
    else {
        drop(change);
        return enter(pool, actor, None, row, &Acceptance::All).await;
    };
    let mut book = RepairBook::open(change.db(), component.id).await?;
    book.respell_vendor(&mut row.repair);
    row.component = component.details.name;
    // For a repair order, null has always left a value as it is.
    let stated = BTreeMap::from_iter(values.clone().into_iter().filter(|it| !it.1.is_empty()));
    let resent = sources::resent(&record, sources::text_of(&row), &stated);
    if !resent.is_changed() {
        return Ok((Fate::AlreadyThere, Vec::new()));
    } else if record.voided {
        return Err(sources::was_voided().into());
    }
    let id = RepairId(record.id);
    let left = store::repairs::one(change.db(), id).await?.component_id;
    change.alter(&[left]).await?;
    let fate = book
        .follow_source(change.db(), id, &resent, actor.today)
        .await?;
    book.save(change.db()).await?;
    sources::remember(change.db(), SourcedKind::Repairs, &resent.now).await?;
    let summary = format!(
        "Updated the repair order of {} {}",
        row.component, row.repair.serial
    );
    change.commit(&summary).await?;
    Ok((fate, Vec::new()))
}

pub async fn void(pool: &Pool, actor: &Actor, id: RepairId, reason: &str) -> Result<()> {
    let mut change = Change::begin(pool, actor, Some(reason)).await?;
    let stored = store::repairs::one(change.db(), id).await?;
    let name = change.alter_one(stored.component_id).await?;
    change.rests_on(FormBasis::Repair(id)).await?;
    store::repairs::void(change.db(), id).await?;
    change
        .commit(&format!(
            "Voided the repair order of {name} {}",
            stored.repair.serial
        ))
        .await
}

/// What the latest plan of each of these types found.
pub async fn stored_lives(
    db: &mut Connection,
    types: &[RepairRecords],
) -> Result<Vec<Vec<VendorLife>>> {
    let ids = Vec::from_iter(types.iter().map(|it| it.component.id));
    let mut stored = HashMap::<_, _>::from_iter(store::plans::vendor_lives(db, &ids).await?);
    Ok(ids
        .iter()
        .map(|id| stored.remove(id).map(|it| it.0).unwrap_or_default())
        .collect())
}

async fn doubts(
    db: &mut Connection,
    component: ComponentId,
    repair: &Repair,
) -> Result<Vec<Problem>> {
    let Repair {
        serial, sent_on, ..
    } = repair;
    let fitments = store::fitments::of_units(db, component, &[serial]).await?;
    let is_flying = fitments
        .iter()
        .map(|it| it.certain_days())
        .any(|(on, off)| on < *sent_on && *sent_on < off);
    let why = match is_flying {
        true => format!(
            "{serial} is on record as fitted on {}. Check the serial, or log its removal",
            wording::day(*sent_on)
        ),
        false if !store::fleet::has_unit(db, component, serial).await? => {
            format!("{serial} is not on record for this component type. Check the serial")
        }
        false => return Ok(Vec::new()),
    };
    Ok(vec![Problem::invalid("serial", why)])
}

/// One component type's repair orders, while more are entered.
pub(super) struct RepairBook {
    component: ComponentId,
    /// With no id until it is stored.
    orders: Vec<(Option<RepairId>, Repair)>,
    by_serial: HashMap<String, Vec<usize>>,
    changed: BTreeSet<usize>,
    /// Those that a row has spoken of.
    named: BTreeSet<usize>,
    /// Each vendor's name, by its lower case, so that it is spelt in one way.
    vendors: HashMap<String, String>,
}

impl RepairBook {
    pub async fn open(db: &mut Connection, component: ComponentId) -> Result<Self> {
        let vendors = store::repairs::vendors(db).await?.into_iter();
        let mut book = Self {
            component,
            orders: Vec::new(),
            by_serial: HashMap::new(),
            changed: BTreeSet::new(),
            named: BTreeSet::new(),
            vendors: vendors.map(|it| (it.to_lowercase(), it)).collect(),
        };
        for it in store::repairs::all(db, component).await? {
            book.put(book.orders.len(), Some(it.id), it.repair);
        }
        Ok(book)
    }

    /// An order is known by its unit and the day on which it was sent, or by its unit and its number.
    pub fn admit(&mut self, id: Option<RepairId>, mut repair: Repair) -> Result<Fate> {
        let own = self
            .by_serial
            .get(&repair.serial)
            .cloned()
            .unwrap_or_default();
        let find = |is_it: &dyn Fn(&Repair) -> bool| {
            own.iter().copied().find(|&at| is_it(&self.orders[at].1))
        };
        // Some operators use one number for many visits, so only an open order takes a new date.
        let has_number = |it: &Repair| {
            it.number.is_some()
                && it.number == repair.number
                && it.returned_on.is_none()
                && agree(&it.source_id, &repair.source_id)
        };
        let at = match id {
            Some(_) => Some(
                self.orders
                    .iter()
                    .position(|it| it.0 == id)
                    .ok_or(super::Error::NotFound)?,
            ),
            None => find(&|it| it.sent_on == repair.sent_on)
                .or_else(|| find(&has_number).filter(|at| !self.named.contains(at))),
        };
        self.respell_vendor(&mut repair);
        let known = at.map(|at| &self.orders[at]);
        match known {
            Some((_, known)) if id.is_none() && !agree(&known.source_id, &repair.source_id) => {
                repair = Repair {
                    source_id: known.source_id.clone(),
                    ..repair.or(known)
                };
                if repair != *known {
                    let why =
                        "is new, but this unit has another order from that day, under another id";
                    return Err(Problem::conflict(SOURCE_ID, why).into());
                }
            }
            Some((_, known)) if id.is_none() => repair = repair.or(known),
            Some((_, known)) => repair.source_id.clone_from(&known.source_id),
            None => {}
        }
        repair.check()?;
        let others = own
            .iter()
            .filter(|&&other| Some(other) != at)
            .map(|&other| &self.orders[other].1);
        for other in others.filter(|it| it.serial == repair.serial) {
            repair.check_against(other)?;
        }
        self.named.insert(at.unwrap_or(self.orders.len()));
        let fate = Fate::of(known.map(|it| &it.1), &repair);
        if fate != Fate::AlreadyThere {
            let (at, id) = (at.unwrap_or(self.orders.len()), known.and_then(|it| it.0));
            self.changed.insert(at);
            self.put(at, id, repair);
        }
        Ok(fate)
    }

    /// Makes the sender's changes to an order. That may bring it here from another component type.
    pub async fn follow_source(
        &mut self,
        db: &mut Connection,
        id: RepairId,
        row: &ResentRow,
        today: Date,
    ) -> Result<Fate> {
        let stored = store::repairs::one(db, id).await?;
        let component = store::fleet::component(db, stored.component_id)
            .await?
            .details
            .name;
        let old = RepairRow {
            component,
            repair: stored.repair,
        };
        let Some(new) =
            sources::changed::<RepairRow>(Kind::Repairs, row, &sources::text_of(&old), today)?
        else {
            return Ok(Fate::AlreadyThere);
        };
        if stored.component_id == self.component {
            return self.admit(Some(id), new.repair);
        }
        new.repair.check()?;
        if new.component == old.component {
            let why = format!(
                "has been corrected to {} in onwing. Correct it in the sending system too",
                old.component
            );
            return Err(Problem::conflict("component", why).into());
        }
        for (_, other) in self
            .orders
            .iter()
            .filter(|it| it.1.serial == new.repair.serial)
        {
            new.repair.check_against(other)?;
        }
        self.changed.insert(self.orders.len());
        self.put(self.orders.len(), Some(id), new.repair);
        Ok(Fate::Updated)
    }

    pub fn respell_vendor(&mut self, repair: &mut Repair) {
        if let Some(name) = &mut repair.vendor {
            *name = self
                .vendors
                .entry(name.to_lowercase())
                .or_insert(name.clone())
                .clone();
        }
    }

    pub async fn save(self, db: &mut Connection) -> Result<()> {
        let mut new = Vec::new();
        for (id, repair) in self.changed.iter().map(|&at| &self.orders[at]) {
            match *id {
                Some(id) => store::repairs::update(db, self.component, id, repair).await?,
                None => new.push(repair),
            }
        }
        Ok(store::repairs::add(db, self.component, &new).await?)
    }

    fn put(&mut self, at: usize, id: Option<RepairId>, repair: Repair) {
        self.by_serial
            .entry(repair.serial.clone())
            .or_default()
            .push(at);
        match self.orders.get_mut(at) {
            Some(order) => *order = (id, repair),
            None => self.orders.push((id, repair)),
        }
    }
}
