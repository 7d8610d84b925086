//! Entering repair orders, and reading what they say of the vendors.

use std::collections::{BTreeSet, HashMap};

use super::change::Change;
use super::{Acceptance, Entered, Fate, Result};
use crate::domain::account::Actor;
use crate::domain::fields::Problem;
use crate::domain::repair::{Repair, RepairRow};
use crate::domain::{ComponentId, RepairId};
use crate::planning::repairs::{RepairRecords, VendorLife};
use crate::store::sent_forms::FormBasis;
use crate::store::{self, Connection, Pool};

/// With an `id`, the row replaces that order. Otherwise it is a new one, or fills in one on record.
pub async fn enter(
    pool: &Pool,
    actor: &Actor,
    id: Option<RepairId>,
    row: RepairRow,
    acceptance: &Acceptance,
) -> Result<Entered> {
    let mut change = Change::begin(pool, actor, None).await?;
    let component = change.alter_named(&row.component).await?;
    if let Some(id) = id {
        change.rests_on(FormBasis::Repair(id)).await?;
    }
    let mut book = RepairBook::open(change.db(), component.id).await?;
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
            "{serial} is on record as fitted on {sent_on}. Check the serial, or log its removal"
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
            it.number.is_some() && it.number == repair.number && it.returned_on.is_none()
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
        repair.vendor = repair.vendor.map(|name| {
            self.vendors
                .entry(name.to_lowercase())
                .or_insert(name)
                .clone()
        });
        let known = at.map(|at| &self.orders[at]);
        if let Some((_, known)) = known.filter(|_| id.is_none()) {
            repair = repair.or(known);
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
