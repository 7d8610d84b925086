//! What moves stock between counts: the movements that people book, and those that the log implies.

use rust_decimal::Decimal;

use super::Date;
use super::fields::{Entry, Fields};
use super::lot::StockCondition::{self, InRepair, Quarantined, Serviceable, Unserviceable};
use super::money::{Money, currency};
use super::station::station;
use super::stock::MOST;
use super::words::words;

words! {
    MovementKind {
        Order = "order" | "ordered",
        /// Fills the order with its reference, or with none, the earliest due.
        Receive = "receive" | "received" | "receipt",
        Issue = "issue" | "issued",
        /// From an aircraft to the shop.
        RemoveForRepair = "remove for repair",
        /// From the shelf to the shop.
        SendForRepair = "send for repair" | "repair",
        Return = "return" | "returned" | "return from repair",
        Scrap = "scrap" | "scrapped",
        ScrapInRepair = "scrap in repair",
        Transfer = "transfer" | "transferred",
        Quarantine = "quarantine" | "quarantined",
        /// From quarantine.
        Release = "release" | "released",
        /// Found to be unserviceable on the shelf.
        Reject = "reject" | "rejected",
        /// What is still to come of an order will not come.
        Cancel = "cancel" | "cancelled" | "canceled" | "close" | "closed",
        /// An order or a loan has a new due date.
        Reschedule = "reschedule" | "rescheduled",
        Borrow = "borrow" | "borrowed" | "loan in",
        GiveBack = "give back" | "given back",
        Lend = "lend" | "lent" | "loan out",
        GetBack = "get back" | "got back",
        /// A serviceable unit arrives, and an unserviceable one, the core, is owed for it.
        ExchangeIn = "exchange in",
        SendCore = "send core" | "core sent",
        ExchangeOut = "exchange out",
        ReceiveCore = "receive core" | "core received",
    }
}

impl MovementKind {
    /// Each kind of loan or exchange, and the movement that ends it.
    pub const LOANS: [(Self, Self); 4] = [
        (Self::Borrow, Self::GiveBack),
        (Self::Lend, Self::GetBack),
        (Self::ExchangeIn, Self::SendCore),
        (Self::ExchangeOut, Self::ReceiveCore),
    ];

    /// Of a loan or an exchange.
    pub fn ended_by(self) -> Option<Self> {
        Self::LOANS.iter().find(|it| it.0 == self).map(|it| it.1)
    }

    pub fn ends(self) -> Option<Self> {
        Self::LOANS.iter().find(|it| it.1 == self).map(|it| it.0)
    }

    /// It changes an order or a date, and moves no unit.
    pub fn is_paperwork(self) -> bool {
        matches!(self, Self::Order | Self::Cancel | Self::Reschedule)
    }

    fn has_due_date(self) -> bool {
        matches!(self, Self::Order | Self::Transfer | Self::Reschedule) || self.ended_by().is_some()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Movement {
    pub date: Date,
    pub kind: MovementKind,
    pub part: Option<String>,
    pub quantity: i32,
    /// When an order or a transfer should arrive, or a loan or a core is due back.
    pub due_on: Option<Date>,
    /// An order number, a work order or a remark.
    pub reference: Option<String>,
    pub station: Option<String>,
    pub to_station: Option<String>,
    /// Where the units are put, or if they leave, where they are taken from.
    pub bin: Option<String>,
    pub serial: Option<String>,
    /// That of the units which are taken or, if they come from outside, which arrive.
    pub condition: Option<StockCondition>,
    /// Also the other party to a loan or an exchange.
    pub supplier: Option<String>,
    pub unit_cost: Option<Decimal>,
    pub currency: Option<String>,
    /// A receipt that fills orders with other numbers, once any with its own is filled.
    pub fills_any_order: bool,
}

impl Movement {
    pub fn of(date: Date, kind: MovementKind, part: Option<String>, quantity: i32) -> Self {
        Self {
            date,
            kind,
            part,
            quantity,
            due_on: None,
            reference: None,
            station: None,
            to_station: None,
            bin: None,
            serial: None,
            condition: None,
            supplier: None,
            unit_cost: None,
            currency: None,
            fills_any_order: false,
        }
    }

    /// The condition of its units before and after. None is outside the operator's stock.
    pub fn route(&self) -> (Option<StockCondition>, Option<StockCondition>) {
        use MovementKind as Kind;
        let stated_or = |usual| Some(self.condition.unwrap_or(usual));
        let stated = stated_or(Serviceable);
        match self.kind {
            Kind::Order | Kind::Cancel | Kind::Reschedule => (None, None),
            Kind::Receive | Kind::Borrow | Kind::GetBack | Kind::ExchangeIn => (None, stated),
            Kind::Issue | Kind::Scrap | Kind::Lend | Kind::GiveBack | Kind::ExchangeOut => {
                (stated, None)
            }
            Kind::RemoveForRepair | Kind::ReceiveCore => (None, Some(InRepair)),
            Kind::SendForRepair => (stated, Some(InRepair)),
            Kind::Return => (stated_or(InRepair), Some(Serviceable)),
            Kind::ScrapInRepair | Kind::SendCore => (stated_or(InRepair), None),
            Kind::Transfer => (stated, stated),
            Kind::Quarantine => (stated, Some(Quarantined)),
            Kind::Release => (stated_or(Quarantined), Some(Serviceable)),
            Kind::Reject => (stated, Some(Unserviceable)),
        }
    }

    /// Of one unit.
    pub fn price(&self) -> Option<Money> {
        Money::of(self.unit_cost, self.currency.as_ref())
    }

    /// Its reference as order numbers are compared.
    pub fn order_number(&self) -> Option<String> {
        self.reference.as_ref().map(|it| it.to_uppercase())
    }

    fn check(&self, fields: &mut Fields) {
        let kind = self.kind;
        match self.due_on {
            Some(_) if !kind.has_due_date() => {
                fields.refuse("due_on", "is only for an order, a transfer or a loan")
            }
            Some(due) if due < self.date && kind == MovementKind::Order => {
                fields.refuse("due_on", "is before the order")
            }
            Some(due) if due < self.date => fields.refuse("due_on", "is before the movement"),
            None if kind == MovementKind::Reschedule => fields.refuse("due_on", "is required"),
            _ => {}
        }
        match (&self.to_station, kind == MovementKind::Transfer) {
            (None, true) => fields.refuse("to_station", "is required for a transfer"),
            (Some(_), false) => fields.refuse("to_station", "is only for a transfer"),
            _ => {}
        }
        if self.serial.is_some() && self.quantity > 1 {
            fields.refuse("quantity", "must be 1 where a serial is given");
        }
    }
}

/// A movement as it is entered.
#[derive(Debug, Clone)]
pub struct MovementRow {
    pub component: String,
    pub movement: Movement,
    /// It has happened, though the books have come to show too few for it.
    pub overdraws: bool,
    /// A count of the same day has already taken it in.
    pub precedes_count: bool,
}

impl MovementRow {
    pub fn new(component: &str, movement: Movement) -> Self {
        Self {
            component: component.to_owned(),
            movement,
            overdraws: false,
            precedes_count: false,
        }
    }
}

impl Entry for MovementRow {
    fn take(fields: &mut Fields) -> Self {
        let component = fields.required("component", Fields::name);
        let kind = fields.parsed("movement").unwrap_or_else(|| {
            fields.refuse("movement", "is required");
            MovementKind::Order
        });
        let serial = fields.code("serial");
        let one_unit = serial.as_ref().map(|_| 1);
        let movement = Movement {
            date: fields.past_date("date").unwrap_or(fields.today),
            kind,
            part: fields.code("part"),
            quantity: fields.required("quantity", |fields, name| {
                fields.whole(name, 1..=MOST).or(one_unit)
            }),
            due_on: fields.date("due_on"),
            reference: fields.name("reference"),
            station: station(fields, "station"),
            to_station: station(fields, "to_station"),
            bin: fields.name("bin").map(|it| it.to_uppercase()),
            serial,
            condition: fields.parsed("condition"),
            supplier: fields.name("supplier"),
            unit_cost: fields.money("unit_cost"),
            currency: currency(fields, "currency"),
            fills_any_order: fields.yes_or_no("fills_any_order").unwrap_or(false)
                && kind == MovementKind::Receive,
        };
        movement.check(fields);
        Self {
            component,
            movement,
            overdraws: fields.yes_or_no("overdraws").unwrap_or(false),
            precedes_count: fields.yes_or_no("precedes_count").unwrap_or(false),
        }
    }
}
