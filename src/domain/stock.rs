//! Counts of stock.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::fields::{Entry, Fields};
use super::lot::{Holding, Lot, StockCondition};
use super::station::Stations;
use super::{BookingId, ChangeId, Date};

pub(super) const MOST: i32 = 1_000_000;

/// What was on the shelf, in the shop and on order on one day.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StockCount {
    pub part: Option<String>,
    pub date: Date,
    /// Below zero where more units were fitted than the last count had.
    pub on_hand: i32,
    pub in_repair: i32,
    pub on_order: i32,
    /// The count said nothing of orders, so those that are open stand.
    #[serde(skip)]
    pub keeps_orders: bool,
    /// Only the shelf was counted, so what is in repair stands.
    #[serde(skip)]
    pub keeps_repairs: bool,
    pub due_on: Option<Date>,
    /// How many of that day's issues had been made by the count. All of them, if not given.
    pub issued_that_day: Option<i32>,
    /// The same for returns from repair. As many as of the issues, if not given.
    #[serde(skip)]
    pub returned_that_day: Option<i32>,
    /// Those on hand that have an expiry date: each date in order, and how many expire on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expiring: Vec<(Date, i32)>,
    /// All that is in the stores, in any condition. Empty where `on_hand` says it all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lots: Vec<Holding>,
    /// The stations that were counted, unless all were. [`placed`](Self::placed) finds them.
    #[serde(skip)]
    pub only_at: BTreeSet<Option<String>>,
}

impl StockCount {
    /// Takes units that leave the shelf on `date` from those that expire first. Only what is
    /// scrapped or sent away can have expired already.
    pub fn use_up(&mut self, mut quantity: i32, date: Date, takes_expired: bool) {
        for (_, held) in self
            .expiring
            .iter_mut()
            .filter(|it| takes_expired || it.0 >= date)
        {
            let taken = quantity.min(*held);
            (*held, quantity) = (*held - taken, quantity - taken);
        }
        self.expiring.retain(|it| it.1 > 0);
    }

    /// Leaves no more units with an expiry date than there are on hand.
    pub fn trim_expiring(&mut self) {
        let dated: i32 = self.expiring.iter().map(|it| it.1).sum();
        self.use_up((dated - self.on_hand).max(0), self.date, true);
    }

    /// Of the same part number and day, and stating nothing.
    fn bare(&self) -> Self {
        Self {
            part: self.part.clone(),
            date: self.date,
            keeps_orders: true,
            keeps_repairs: true,
            ..Self::default()
        }
    }

    /// A balance as a count would state it: with every station named, even those that have none.
    pub fn at_every_station(mut self, stations: &Stations) -> Self {
        if !stations.is_empty() {
            let mut lots = Vec::from_iter(self.holdings().into_iter().map(|it| it.named(stations)));
            let is_empty =
                |name: &&String| lots.iter().all(|it| it.lot.station.as_ref() != Some(name));
            let empty = Vec::from_iter(
                stations
                    .all()
                    .iter()
                    .map(|it| &it.name)
                    .filter(is_empty)
                    .cloned(),
            );
            lots.extend(empty.into_iter().map(Holding::none_at));
            self.lots = lots;
        }
        self
    }

    pub fn stated_on_order(&self) -> Option<i32> {
        (!self.keeps_orders).then_some(self.on_order)
    }

    pub fn stated_in_repair(&self) -> Option<i32> {
        (!self.keeps_repairs).then_some(self.in_repair)
    }

    pub fn holdings(&self) -> Vec<Holding> {
        match self.lots.is_empty() {
            true => vec![Holding::plain(self.on_hand)],
            false => self.lots.clone(),
        }
    }

    /// As the ledger takes it. A count that names listed stations is of those alone.
    pub fn placed(&self, stations: &Stations) -> Self {
        let mut count = self.clone();
        let is_listed = |it: &Holding| it.lot.station.as_ref().is_some_and(|it| stations.has(it));
        count.lots.iter_mut().for_each(|it| it.lot.place(stations));
        if self.lots.iter().any(is_listed) {
            count.only_at = count.lots.iter().map(|it| it.lot.station.clone()).collect();
        }
        count
    }

    pub fn covers(&self, station: &Option<String>) -> bool {
        self.only_at.is_empty() || self.only_at.contains(station)
    }

    /// As one count with an `earlier` one of the same day, which stands wherever this is silent.
    pub fn after(&self, earlier: &Self, stations: &Stations) -> Self {
        let (own, mut whole) = (self.placed(stations), self.clone());
        let mut rest = match earlier.placed(stations).only_at.is_empty() && !own.only_at.is_empty()
        {
            true => earlier.clone().at_every_station(stations).lots,
            false => earlier.lots.clone(),
        };
        rest.retain(|it| !own.covers(&stations.outstation(it.lot.station.as_deref())));
        let usable = rest.iter().filter(|it| it.lot.is_usable(self.date));
        whole.on_hand += usable.map(|it| it.quantity).sum::<i32>();
        whole.lots.extend(rest);
        if self.keeps_repairs {
            (whole.in_repair, whole.keeps_repairs) = (earlier.in_repair, earlier.keeps_repairs);
        }
        if self.keeps_orders {
            (whole.on_order, whole.due_on, whole.keeps_orders) =
                (earlier.on_order, earlier.due_on, earlier.keeps_orders);
        }
        whole
    }

    /// Two stocks of one part number as one. What is on order is due when the last of it is.
    pub fn plus(&self, other: &Self) -> Self {
        let mut expiring = BTreeMap::<_, i32>::new();
        for &(date, quantity) in self.expiring.iter().chain(&other.expiring) {
            let held = expiring.entry(date).or_default();
            *held = held.saturating_add(quantity);
        }
        let mut lots = [self.holdings(), other.holdings()].concat();
        lots.retain(|_| !self.lots.is_empty() || !other.lots.is_empty());
        Self {
            part: self.part.clone(),
            date: self.date.max(other.date),
            on_hand: self.on_hand.saturating_add(other.on_hand),
            in_repair: self.in_repair.saturating_add(other.in_repair),
            on_order: self.on_order.saturating_add(other.on_order),
            keeps_orders: self.keeps_orders && other.keeps_orders,
            due_on: self.due_on.max(other.due_on),
            keeps_repairs: self.keeps_repairs && other.keeps_repairs,
            expiring: expiring.into_iter().collect(),
            lots,
            ..Self::default()
        }
    }

    /// Whether it says nothing that an earlier count or a balance does not.
    pub fn repeats(&self, known: &Self) -> bool {
        let shelves = |it: &Self| {
            let mut held = it.holdings();
            held.retain(|it| self.covers(&it.lot.station));
            Holding::by_shelf(held)
        };
        let serials =
            |it: &Self| BTreeSet::from_iter(it.lots.iter().map(|it| it.lot.serial.clone()));
        let orders = |it: &Self| (it.stated_on_order(), it.due_on);
        (&self.part, self.date) == (&known.part, known.date)
            && (known.only_at.is_empty() || known.only_at == self.only_at)
            && shelves(self) == shelves(known)
            && serials(self)
                .difference(&serials(known))
                .all(Option::is_none)
            && (self.keeps_repairs || self.stated_in_repair() == known.stated_in_repair())
            && (self.keeps_orders || orders(self) == orders(known))
            && (self.expiring.is_empty() || self.expiring == known.expiring)
    }
}

/// A row of the stock file.
#[derive(Debug, Clone)]
pub struct StockRow {
    pub component: String,
    pub count: StockCount,
    pub lot: Lot,
    /// How many units the row counts that are not on hand, for the lot's condition or age.
    pub set_aside: i32,
}

impl StockRow {
    /// The lines of a file that add up to this count: one for each lot and expiry date. The first
    /// has the figures that are for the whole part number.
    pub fn lines(component: &str, count: &StockCount) -> Vec<Self> {
        let (mut holdings, mut undated) = (count.holdings(), count.clone());
        for it in holdings.iter().filter(|it| it.lot.is_usable(count.date)) {
            let same_day = undated.expiring.iter_mut();
            let mut same_day = same_day.filter(|own| Some(own.0) == it.lot.expires_on);
            same_day.by_ref().for_each(|own| own.1 -= it.quantity);
        }
        let mut dated = Vec::new();
        for (expires_on, mut left) in undated.expiring {
            let has_room = |it: &&mut Holding| it.lot.expires_on.is_none() && it.is_serviceable();
            for it in holdings.iter_mut().filter(has_room) {
                let quantity = left.min(it.quantity);
                if quantity > 0 {
                    (it.quantity, left) = (it.quantity - quantity, left - quantity);
                    let mut lot = it.lot.clone();
                    lot.expires_on = Some(expires_on);
                    dated.push(Holding { lot, quantity });
                }
            }
        }
        let figures = std::iter::once(count.clone()).chain(std::iter::repeat(count.bare()));
        let line = |(Holding { lot, quantity }, count)| Self {
            component: component.to_owned(),
            count: StockCount {
                on_hand: quantity,
                ..count
            },
            lot,
            set_aside: 0,
        };
        holdings
            .into_iter()
            .chain(dated)
            .zip(figures)
            .map(line)
            .collect()
    }

    /// Another line of the same count.
    pub fn beside(&self, holding: Holding) -> Self {
        let on_hand = if holding.is_serviceable() {
            holding.quantity
        } else {
            0
        };
        Self {
            component: self.component.clone(),
            count: StockCount {
                on_hand,
                ..self.count.bare()
            },
            set_aside: holding.quantity - on_hand,
            lot: holding.lot,
        }
    }

    /// The lines of one count as one.
    pub fn added_up<'a>(rows: impl IntoIterator<Item = &'a Self>) -> Option<StockCount> {
        let (mut sum, mut lots) = (None::<StockCount>, Vec::new());
        for Self {
            count,
            lot,
            set_aside,
            ..
        } in rows
        {
            // What is in repair is in no store, and has been added to that figure.
            let is_away = lot.condition == Some(StockCondition::InRepair);
            lots.push(Holding {
                lot: Lot {
                    condition: lot.condition.filter(|_| !is_away),
                    serial: lot.serial.clone().filter(|_| !is_away),
                    ..lot.clone()
                },
                quantity: count.on_hand + if is_away { 0 } else { *set_aside },
            });
            sum = Some(sum.map_or(count.clone(), |sum| StockCount {
                issued_that_day: sum.issued_that_day.or(count.issued_that_day),
                returned_that_day: sum.returned_that_day.or(count.returned_that_day),
                ..sum.plus(count)
            }));
        }
        if lots.iter().all(|it| it.lot.is_plain()) {
            lots.clear();
        }
        Some(StockCount { lots, ..sum? })
    }
}

impl Entry for StockRow {
    fn take(fields: &mut Fields) -> Self {
        let (lot, date) = (
            Lot::take(fields),
            fields.past_date("date").unwrap_or(fields.today),
        );
        // A list of serials has one unit in each row, even where the serial is a placeholder.
        let is_one_unit = fields.is_filled("serial");
        let counted = fields.required("on_hand", |fields, name| {
            fields.whole(name, 0..=MOST).or(is_one_unit.then_some(1))
        });
        let set_aside = lot.why_unusable(date).map_or(0, |_| counted);
        let overdrawn = fields.whole("overdrawn", 0..=MOST).unwrap_or(0);
        let mut in_repair = fields.whole("in_repair", 0..=MOST);
        if lot.condition == Some(StockCondition::InRepair) {
            *in_repair.get_or_insert(0) += counted;
        }
        let on_order = fields.whole("on_order", 0..=MOST);
        let on_hand = counted - set_aside - overdrawn;
        let expiring = lot
            .expires_on
            .filter(|_| on_hand > 0)
            .map(|it| (it, on_hand));
        Self {
            component: fields.required("component", Fields::name),
            count: StockCount {
                part: fields.code("part"),
                date,
                on_hand,
                in_repair: in_repair.unwrap_or(0),
                on_order: on_order.unwrap_or(0),
                keeps_orders: on_order.is_none(),
                due_on: fields.date("due_on"),
                issued_that_day: fields.whole("issued_that_day", 0..=MOST),
                returned_that_day: fields.whole("returned_that_day", 0..=MOST),
                keeps_repairs: in_repair.is_none(),
                expiring: Vec::from_iter(expiring),
                ..StockCount::default()
            },
            lot,
            set_aside,
        }
    }
}

/// A stored count or movement. Once reversed it is still listed, but moves nothing.
#[derive(Debug, Clone)]
pub struct Booked<T> {
    pub id: BookingId,
    /// Puts one day's counts and movements in the order of their entry.
    pub change_id: ChangeId,
    pub is_reversed: bool,
    pub facts: T,
}

impl<T> Booked<T> {
    /// Later than any entry that is stored.
    pub fn unsaved(facts: T) -> Self {
        Self {
            id: BookingId(i64::MAX),
            change_id: ChangeId(i64::MAX),
            is_reversed: false,
            facts,
        }
    }

    /// The same entry, told in another way.
    pub fn with(&self, facts: T) -> Self {
        Self { facts, ..*self }
    }
}
