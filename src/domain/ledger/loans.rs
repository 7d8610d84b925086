//! Loans and exchanges that are not settled yet.

use serde::{Deserialize, Serialize};

use crate::domain::Date;
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::pairing::agree;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Loan {
    /// The movement that began it.
    pub kind: MovementKind,
    pub since: Date,
    pub due_on: Option<Date>,
    pub quantity: i32,
    pub part: Option<String>,
    pub serial: Option<String>,
    pub party: Option<String>,
    pub reference: Option<String>,
}

impl Loan {
    pub fn is_overdue(&self, today: Date) -> bool {
        self.due_on.is_some_and(|it| it < today)
    }

    pub fn is_exchange(&self) -> bool {
        matches!(
            self.kind,
            MovementKind::ExchangeIn | MovementKind::ExchangeOut
        )
    }

    /// The unit that ends it may be another, so serials and part numbers need not agree.
    fn agrees_with(&self, movement: &Movement) -> bool {
        let lower = |text: &Option<String>| text.as_ref().map(|it| it.to_lowercase());
        agree(&lower(&self.reference), &lower(&movement.reference))
            && agree(&lower(&self.party), &lower(&movement.supplier))
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct OpenLoans(pub Vec<Loan>);

impl OpenLoans {
    pub fn post(&mut self, movement: &Movement) {
        if movement.kind.ended_by().is_some() {
            self.0.push(Loan {
                kind: movement.kind,
                since: movement.date,
                due_on: movement.due_on,
                quantity: movement.quantity,
                part: movement.part.clone(),
                serial: movement.serial.clone(),
                party: movement.supplier.clone(),
                reference: movement.reference.clone(),
            });
        }
        let mut left = movement.quantity;
        for at in self.ended_by(movement) {
            let settled = left.min(self.0[at].quantity);
            (self.0[at].quantity, left) = (self.0[at].quantity - settled, left - settled);
        }
        if movement.kind == MovementKind::Reschedule && movement.reference.is_some() {
            let is_named = |it: &&mut Loan| it.reference.is_some() && it.agrees_with(movement);
            let named = self.0.iter_mut().filter(is_named);
            named.for_each(|it| it.due_on = movement.due_on);
        }
        self.0.retain(|it| it.quantity > 0);
    }

    /// How many units the movement could settle.
    pub fn open_for(&self, movement: &Movement) -> i32 {
        self.ended_by(movement)
            .into_iter()
            .map(|at| self.0[at].quantity)
            .sum()
    }

    /// Their indexes, the likeliest first.
    fn ended_by(&self, movement: &Movement) -> Vec<usize> {
        let is_ended =
            |it: &Loan| movement.kind.ends() == Some(it.kind) && it.agrees_with(movement);
        let mut ended = Vec::from_iter((0..self.0.len()).filter(|&at| is_ended(&self.0[at])));
        ended.sort_by_key(|&at| {
            let it = &self.0[at];
            let differences = [
                it.serial != movement.serial,
                it.reference != movement.reference,
                it.party != movement.supplier,
                it.part != movement.part,
            ];
            (differences, it.due_on.unwrap_or(Date::MAX))
        });
        ended
    }
}
