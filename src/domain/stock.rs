//! What changes stock: counts, movements that people book, and those that the log implies.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::age::AgedFitment;
use super::event::{Finding, ShopOutcome};
use super::fields::{Entry, Fields};
use super::lot::{Lot, StockCondition};
use super::words::words;
use super::{BookingId, ChangeId, Date};

const MOST: i32 = 1_000_000;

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
    pub due_on: Option<Date>,
    /// How many of that day's issues had been made by the count. All of them, if not given.
    pub issued_that_day: Option<i32>,
    /// Those on hand that have an expiry date: each date in order, and how many expire on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expiring: Vec<(Date, i32)>,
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

    pub fn stated_on_order(&self) -> Option<i32> {
        (!self.keeps_orders).then_some(self.on_order)
    }

    /// Two stocks of one part number as one. What is on order is due when the last of it is.
    pub fn plus(&self, other: &Self) -> Self {
        let mut expiring = BTreeMap::<_, i32>::new();
        for &(date, quantity) in self.expiring.iter().chain(&other.expiring) {
            let held = expiring.entry(date).or_default();
            *held = held.saturating_add(quantity);
        }
        Self {
            part: self.part.clone(),
            date: self.date.max(other.date),
            on_hand: self.on_hand.saturating_add(other.on_hand),
            in_repair: self.in_repair.saturating_add(other.in_repair),
            on_order: self.on_order.saturating_add(other.on_order),
            keeps_orders: self.keeps_orders && other.keeps_orders,
            due_on: self.due_on.max(other.due_on),
            issued_that_day: None,
            expiring: expiring.into_iter().collect(),
        }
    }

    /// Whether it says nothing that an earlier count or a balance does not.
    pub fn repeats(&self, known: &Self) -> bool {
        let shelf = |it: &Self| (it.part.clone(), it.date, it.on_hand, it.in_repair);
        let orders = |it: &Self| (it.stated_on_order(), it.due_on);
        shelf(self) == shelf(known)
            && (self.keeps_orders || orders(self) == orders(known))
            && (self.expiring.is_empty() || self.expiring == known.expiring)
    }
}

/// A row of the stock file.
#[derive(Debug, Clone)]
pub struct StockRow {
    pub component: String,
    pub count: StockCount,
    /// Otherwise only the shelf was counted, and what is in repair stays there.
    pub counts_repairs: bool,
    pub lot: Lot,
    /// How many units the row counts that are not on hand, for the lot's condition or age.
    pub set_aside: i32,
}

impl StockRow {
    /// Of the shelf and the shop.
    pub fn whole(component: String, count: StockCount) -> Self {
        Self {
            component,
            count,
            counts_repairs: true,
            lot: Lot::default(),
            set_aside: 0,
        }
    }

    /// The lines of a file that add up to this count: one for each expiry date, and one for the rest.
    pub fn lines(component: &str, mut count: StockCount) -> Vec<Self> {
        let lots = std::mem::take(&mut count.expiring);
        let dated = |&(expires_on, on_hand): &(Date, i32)| {
            let count = StockCount {
                part: count.part.clone(),
                date: count.date,
                on_hand,
                keeps_orders: true,
                ..StockCount::default()
            };
            let mut line = Self::whole(component.to_owned(), count);
            (line.counts_repairs, line.lot.expires_on) = (false, Some(expires_on));
            line
        };
        let mut lines = Vec::from_iter(lots.iter().map(dated));
        count.on_hand -= lots.iter().map(|it| it.1).sum::<i32>();
        lines.insert(0, Self::whole(component.to_owned(), count));
        lines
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
            counts_repairs: in_repair.is_some(),
            count: StockCount {
                part: fields.code("part"),
                date,
                on_hand,
                in_repair: in_repair.unwrap_or(0),
                on_order: on_order.unwrap_or(0),
                keeps_orders: on_order.is_none(),
                due_on: fields.date("due_on"),
                issued_that_day: fields.whole("issued_that_day", 0..=MOST),
                expiring: Vec::from_iter(expiring),
            },
            lot,
            set_aside,
        }
    }
}

words! {
    MovementKind {
        Order = "order" | "ordered",
        /// Fills the order with its reference, and then the earliest due.
        Receive = "receive" | "received" | "receipt",
        Issue = "issue" | "issued",
        /// From an aircraft to the shop.
        RemoveForRepair = "remove for repair",
        /// From the shelf to the shop.
        SendForRepair = "send for repair" | "repair",
        Return = "return" | "returned" | "return from repair",
        Scrap = "scrap" | "scrapped",
        ScrapInRepair = "scrap in repair",
    }
}

impl MovementKind {
    /// What one unit of it adds to the shelf, and to the shop.
    pub fn effect(self) -> (i32, i32) {
        match self {
            Self::Order => (0, 0),
            Self::Receive => (1, 0),
            Self::Issue | Self::Scrap => (-1, 0),
            Self::RemoveForRepair => (0, 1),
            Self::SendForRepair => (-1, 1),
            Self::Return => (1, -1),
            Self::ScrapInRepair => (0, -1),
        }
    }

    pub fn takes_from_shelf(self) -> bool {
        self.effect().0 < 0
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Movement {
    pub date: Date,
    pub kind: MovementKind,
    pub part: Option<String>,
    pub quantity: i32,
    /// When an order should arrive.
    pub due_on: Option<Date>,
    /// An order number, a work order or a remark.
    pub reference: Option<String>,
}

/// A movement as it is entered.
#[derive(Debug, Clone)]
pub struct MovementRow {
    pub component: String,
    pub movement: Movement,
    /// It has happened, though the books have come to show too few for it.
    pub overdraws: bool,
}

impl Entry for MovementRow {
    fn take(fields: &mut Fields) -> Self {
        let component = fields.required("component", Fields::name);
        let kind = fields.parsed("movement").unwrap_or_else(|| {
            fields.refuse("movement", "is required");
            MovementKind::Order
        });
        let movement = Movement {
            date: fields.past_date("date").unwrap_or(fields.today),
            kind,
            part: fields.code("part"),
            quantity: fields.required("quantity", |fields, name| fields.whole(name, 1..=MOST)),
            due_on: fields.date("due_on"),
            reference: fields.name("reference"),
        };
        match movement.due_on {
            Some(_) if kind != MovementKind::Order => {
                fields.refuse("due_on", "is only for an order")
            }
            Some(due) if due < movement.date => fields.refuse("due_on", "is before the order"),
            _ => {}
        }
        Self {
            component,
            movement,
            overdraws: fields.yes_or_no("overdraws").unwrap_or(false),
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

/// The movements that the log implies. Since they are derived, correcting or voiding an entry
/// corrects the stock.
pub fn movements(aged_fitments: &[AgedFitment], is_rotable: bool) -> Vec<Movement> {
    let mut movements = Vec::new();
    for aged in aged_fitments {
        let mut add = |date, kind| {
            movements.push(Movement {
                date,
                kind,
                part: aged.fitment.unit.part.clone(),
                quantity: 1,
                due_on: None,
                reference: None,
            });
        };
        let is_from_shelf = !aged.was_moved && !aged.came_with_aircraft;
        if let Some(date) = aged.fitment.on_date.filter(|_| is_from_shelf) {
            add(date, MovementKind::Issue);
        }
        let Some(removal) = aged.removal.filter(|it| is_rotable && it.takes_spare()) else {
            continue;
        };
        add(removal.date, MovementKind::RemoveForRepair);
        let left_shop = removal.shop.date.unwrap_or(removal.date);
        match (removal.shop.outcome, removal.shop.finding) {
            (Some(ShopOutcome::Scrapped), _) => add(left_shop, MovementKind::ScrapInRepair),
            (Some(_), _) | (_, Some(Finding::NoFaultFound)) => add(left_shop, MovementKind::Return),
            _ => {}
        }
    }
    movements.sort();
    movements
}
