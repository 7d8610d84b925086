//! Judging new movements and counts against the books, any number of them in one pass.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{EntryId, Journal, Ledger, days};
use crate::domain::fields::Problem;
use crate::domain::lot::StockCondition::{InRepair, Serviceable};
use crate::domain::movement::{Movement, MovementKind, MovementRow};
use crate::domain::station::Stations;
use crate::domain::stock::{Booked, StockCount};
use crate::domain::{BookingId, Date};

/// Why a movement cannot be booked, or else what to ask before it is.
pub type Admission = Result<Option<Problem>, Problem>;

/// Says of each new movement, in the order given, whether there was enough for it. Unless it is
/// known to overdraw, the rest are judged without one for which there was not. The log may always
/// overdraw the shelf, since its removals have happened.
pub fn admit_movements(
    journal: &Journal,
    stations: &Stations,
    new: &[MovementRow],
) -> Vec<Admission> {
    let dates = Vec::from_iter(new.iter().map(|it| it.movement.date));
    let (mut answers, mut new_by_day) = (vec![Ok(None); new.len()], by_day(&dates));
    let mut ledger = Ledger::opening(journal);
    for (date, day) in days(journal, &dates) {
        let rest = ledger.post_entries(date, day);
        // The day's logged issues are posted last, but may have been made already.
        let mut to_come = HashMap::<_, i32>::new();
        for movement in &rest {
            let (from, to) = movement.route();
            *to_come
                .entry((&movement.part, &movement.station))
                .or_default() +=
                i32::from(to == Some(Serviceable)) - i32::from(from == Some(Serviceable));
        }
        let own = new_by_day.remove(&date).unwrap_or_default();
        for at in own.into_iter().filter(|&at| !new[at].precedes_count) {
            let movement = &new[at].movement;
            let has_enough = ledger.has_enough(movement, &to_come, stations);
            answers[at] = has_enough.and_then(|()| ledger.has_paperwork(movement));
            if answers[at].is_ok() || new[at].overdraws {
                if movement.kind == MovementKind::Order {
                    ledger.order_numbers.extend(movement.order_number());
                }
                let id = EntryId::Movement(BookingId::default());
                ledger.post_movement(Some(id), movement.clone());
            }
        }
        ledger.close_day(date, rest);
    }
    answers
}

/// Each count as it is to be stored, or none where it says nothing new.
pub fn admit_counts(
    journal: &Journal,
    stations: &Stations,
    counts: &[StockCount],
    today: Date,
) -> Vec<Option<StockCount>> {
    let closing = Ledger::new(journal).balances();
    let mut history = HashMap::<_, Vec<_>>::new();
    for Booked { facts, .. } in journal.books.counts.iter().filter(|it| !it.is_reversed) {
        history
            .entry((&facts.part, facts.date))
            .or_default()
            .push(facts);
    }
    let dates = Vec::from_iter(counts.iter().map(|it| it.date));
    let (mut answers, mut recounted) = (vec![None; counts.len()], BTreeSet::new());
    let (mut new_by_day, mut ledger) = (by_day(&dates), Ledger::opening(journal));
    for (date, day) in days(journal, &dates) {
        let mut new = Vec::<(usize, Booked<StockCount>)>::new();
        for at in new_by_day.remove(&date).unwrap_or_default() {
            let (count, part) = (counts[at].placed(stations), &counts[at].part);
            let stands = closing
                .iter()
                .find(|it| it.part == *part && !recounted.contains(part));
            let earlier = history.get(&(part, date)).map_or(&[][..], Vec::as_slice);
            // Today's shelf may have changed since, so only its last count can tell, if that.
            let is_unmoved = day.booked.is_empty() && day.logged.is_empty();
            let from = if date < today {
                0
            } else {
                earlier.len().saturating_sub(is_unmoved.into())
            };
            let just_entered = new
                .iter()
                .map(|it| &it.1.facts)
                .rfind(|it| it.part == *part);
            let mut known = earlier[from..]
                .iter()
                .copied()
                .chain(stands)
                .chain(just_entered);
            if !known.any(|known| count.repeats(known)) {
                recounted.insert(part);
                new.push((at, Booked::unsaved(count)));
            }
        }
        let standing = day.counts.iter().copied().filter(|it| !it.is_reversed);
        let all = standing.chain(new.iter().map(|it| &it.1));
        let all = Vec::from_iter(all.map(|it| &it.facts));
        let taken_in = Vec::from_iter(
            day.logged
                .iter()
                .map(|it| (it.kind, ledger.count_of(it, &all))),
        );
        let first_new = all.len() - new.len();
        for (index, (at, Booked { facts, .. })) in new.iter_mut().enumerate() {
            // A count made today comes after what is logged so far, and before what is still to come.
            let so_far = |kind| {
                let own = taken_in
                    .iter()
                    .filter(|&&it| it == (kind, Some(first_new + index)));
                (date >= today).then(|| own.count() as i32)
            };
            facts.issued_that_day = facts.issued_that_day.or(so_far(MovementKind::Issue));
            facts.returned_that_day = facts.returned_that_day.or(so_far(MovementKind::Return));
            answers[*at] = Some(StockCount {
                lots: counts[*at].lots.clone(),
                ..facts.clone()
            });
        }
        let mut day = day;
        day.counts.extend(new.iter().map(|it| &it.1));
        ledger.post_day(date, day);
    }
    answers
}

impl Ledger {
    /// `to_come` is what the rest of the day's log will add to the shelf, by part and station.
    fn has_enough(
        &self,
        movement: &Movement,
        to_come: &HashMap<(&Option<String>, &Option<String>), i32>,
        stations: &Stations,
    ) -> Result<(), Problem> {
        let (Some(condition), _) = movement.route() else {
            return Ok(());
        };
        let line = self.line_of(&movement.part);
        let balance = line.as_ref().and_then(|part| self.lines.get(part));
        let mut held = balance.map_or(0, |it| it.held(&movement.station, condition));
        if condition == Serviceable && line.is_some() {
            let own = to_come.iter().filter(|((part, station), _)| {
                self.line_of(part) == line && **station == movement.station
            });
            held += own.map(|it| it.1).sum::<i32>().min(0);
        }
        // A unit that is named is known to be off the aircraft, though no count may have it.
        if movement.quantity <= held || (movement.serial.is_some() && condition != Serviceable) {
            return Ok(());
        }
        let state = match condition {
            Serviceable => "on hand",
            other => other.as_str(),
        };
        let station = stations.name_of(movement.station.as_deref());
        let place = station
            .filter(|_| condition != InRepair)
            .map(|it| format!(" at {it}"));
        let why = format!(
            "is more than the {} {state}{} on {}; if that is wrong, count the stock first",
            held.max(0),
            place.unwrap_or_default(),
            movement.date
        );
        Err(Problem::conflict("quantity", why))
    }

    fn doubt_about_return(&self, movement: &Movement) -> Option<Problem> {
        let line = self.line_of(&movement.part)?;
        let others = self.lines.get(&line)?.balance.in_repair - self.away().get(&line)?;
        let why = "includes a unit that has a repair order. Enter the unit's return on that order, \
            or the unit will be counted twice";
        (movement.quantity > others).then(|| Problem::conflict("quantity", why))
    }

    /// Whether there is an order or a loan for it, where it needs one.
    fn has_paperwork(&self, movement: &Movement) -> Admission {
        let (kind, date) = (movement.kind, movement.date);
        let too_many = |what: String| {
            Problem::conflict("quantity", format!("is more than the {what} on {date}"))
        };
        if kind == MovementKind::Return && movement.serial.is_none() {
            return Ok(self.doubt_about_return(movement));
        }
        if kind.ends().is_some() {
            return match self.loans.open_for(movement) {
                open if open < movement.quantity => Err(too_many(format!("{open} still due back"))),
                _ => Ok(None),
            };
        }
        if !matches!(kind, MovementKind::Receive | MovementKind::Cancel) || movement.fills_any_order
        {
            return Ok(None);
        }
        let open = self.on_order_for(movement);
        let has_orders = self.lines.values().any(|it| it.balance.on_order > 0);
        let problem = match (&movement.reference, self.knows_order(movement)) {
            _ if open >= movement.quantity => return Ok(None),
            (Some(number), true) => too_many(format!("{open} still to come on order {number}")),
            (Some(number), false) if has_orders && open == 0 => Problem::conflict(
                "reference",
                format!("no order has the number {number}, so the open orders will not change"),
            ),
            _ if open == 0 && kind == MovementKind::Receive => return Ok(None),
            _ => too_many(format!("{open} on order")),
        };
        match kind {
            MovementKind::Receive => Ok(Some(problem)),
            _ => Err(problem),
        }
    }
}

/// The indexes of each day's dates.
fn by_day(dates: &[Date]) -> BTreeMap<Date, Vec<usize>> {
    let mut indexes = BTreeMap::<_, Vec<_>>::new();
    for (at, &date) in dates.iter().enumerate() {
        indexes.entry(date).or_default().push(at);
    }
    indexes
}
