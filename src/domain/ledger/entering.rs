//! Judging new movements and counts against the books, any number of them in one pass.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Books, Day, EntryId, Ledger, days};
use crate::domain::fields::Problem;
use crate::domain::stock::{Booked, Movement, MovementKind, MovementRow, StockCount, StockRow};
use crate::domain::{BookingId, ChangeId, Date};

/// Says of each new movement, in the order given, whether there was enough for it. Unless it is
/// known to overdraw, the rest are judged without one for which there was not. The log may always
/// overdraw the shelf, since its removals have happened.
pub fn admit_movements(
    books: &Books,
    logged: Vec<Movement>,
    new: &[MovementRow],
) -> Vec<Result<(), Problem>> {
    let mut answers = vec![Ok(()); new.len()];
    let (mut new_by_day, mut ledger) = (
        by_day(new.iter().map(|it| it.movement.date)),
        Ledger::default(),
    );
    for (date, day) in days_with(books, logged, &new_by_day) {
        let rest = ledger.post_entries(day);
        // The day's logged issues are posted last, but may have been made already.
        let mut to_come = HashMap::<_, i32>::new();
        for movement in &rest {
            *to_come.entry(&movement.part).or_default() += movement.kind.effect().0;
        }
        for at in new_by_day.remove(&date).unwrap_or_default() {
            answers[at] = ledger.has_enough(&new[at].movement, &to_come);
            if answers[at].is_ok() || new[at].overdraws {
                ledger.post_movement(
                    Some(EntryId::Movement(BookingId::default())),
                    new[at].movement.clone(),
                );
            }
        }
        rest.into_iter()
            .for_each(|it| ledger.post_movement(None, it));
    }
    answers
}

/// Each row's count as it is to be stored, or none where it says nothing new.
pub fn admit_counts(
    books: &Books,
    logged: Vec<Movement>,
    rows: &[StockRow],
    today: Date,
) -> Vec<Option<StockCount>> {
    let closing = Ledger::new(books, logged.clone()).lines;
    let mut history = HashMap::<_, Vec<_>>::new();
    for Booked { facts, .. } in books
        .counts
        .iter()
        .filter(|it| !it.is_reversed && it.facts.date < today)
    {
        history
            .entry((&facts.part, facts.date))
            .or_default()
            .push(facts);
    }
    let (mut answers, mut recounted) = (vec![None; rows.len()], BTreeSet::new());
    let (mut new_by_day, mut ledger) = (
        by_day(rows.iter().map(|it| it.count.date)),
        Ledger::default(),
    );
    for (date, day) in days_with(books, logged, &new_by_day) {
        let own = new_by_day.remove(&date).unwrap_or_default();
        let uncounted = own
            .iter()
            .any(|&at| !rows[at].counts_repairs)
            .then(|| ledger.after(day.clone()));
        let mut new = Vec::<(usize, Booked<StockCount>)>::new();
        let mut latest = HashMap::<_, usize>::new();
        for at in own {
            let (mut count, part) = (rows[at].count.clone(), &rows[at].count.part);
            if let Some(lines) = uncounted.as_ref().filter(|_| !rows[at].counts_repairs) {
                count.in_repair = lines.get(part).map_or(0, |it| it.in_repair);
            }
            let stands = closing
                .get(part)
                .filter(|_| !recounted.contains(part))
                .map(|it| &it.balance);
            let known = history
                .get(&(part, date))
                .into_iter()
                .flatten()
                .copied()
                .chain(stands);
            let just_entered = latest.get(part).map(|&index| &new[index].1.facts);
            if !known.chain(just_entered).any(|known| count.repeats(known)) {
                recounted.insert(part);
                latest.insert(part, new.len());
                new.push((at, unsaved(count)));
            }
        }
        // A count made today comes after the issues logged so far, and before those still to come.
        if date >= today {
            let before_issues = new.iter().map(|(_, it)| {
                unsaved(StockCount {
                    issued_that_day: Some(0),
                    ..it.facts.clone()
                })
            });
            let before_issues = Vec::from_iter(before_issues);
            let lines = ledger.after(day.clone().with(&before_issues));
            for (_, Booked { facts, .. }) in &mut new {
                facts.issued_that_day =
                    facts.issued_that_day.or(lines[&facts.part].issued_that_day);
            }
        }
        ledger.post_day(day.with(new.iter().map(|(_, it)| it)));
        new.into_iter()
            .for_each(|(at, it)| answers[at] = Some(it.facts));
    }
    answers
}

impl Ledger {
    /// `to_come` is what the rest of the day's log will add to the shelf, by part number.
    fn has_enough(
        &self,
        movement: &Movement,
        to_come: &HashMap<&Option<String>, i32>,
    ) -> Result<(), Problem> {
        let line = self.drawn_on(&movement.part);
        let balance = line.map(|part| &self.lines[part].balance);
        let (held, place) = match movement.kind {
            MovementKind::Return | MovementKind::ScrapInRepair => {
                (balance.map_or(0, |it| it.in_repair), "in repair")
            }
            kind if kind.takes_from_shelf() => {
                let own = to_come
                    .iter()
                    .filter(|(part, _)| line.is_some() && self.drawn_on(part) == line);
                let later: i32 = own.map(|(_, quantity)| quantity).sum();
                (balance.map_or(0, |it| it.on_hand) + later.min(0), "on hand")
            }
            _ => return Ok(()),
        };
        if movement.quantity <= held {
            return Ok(());
        }
        let (held, date) = (held.max(0), movement.date);
        let why = format!(
            "is more than the {held} {place} on {date}; if that is wrong, count the stock first"
        );
        Err(Problem::conflict("quantity", why))
    }

    /// The balances that this day would leave, but for what is on order.
    fn after(&self, day: Day) -> BTreeMap<Option<String>, StockCount> {
        let bare = |(part, line): (&Option<String>, &super::PartBalance)| {
            (
                part.clone(),
                super::PartBalance {
                    balance: line.balance.clone(),
                    ..Default::default()
                },
            )
        };
        let mut trial = Self {
            postings: Vec::new(),
            lines: self.lines.iter().map(bare).collect(),
        };
        trial.post_day(day);
        trial
            .lines
            .into_iter()
            .map(|(part, line)| (part, line.balance))
            .collect()
    }
}

impl<'a> Day<'a> {
    fn with(mut self, counts: impl IntoIterator<Item = &'a Booked<StockCount>>) -> Self {
        self.counts.extend(counts);
        self
    }
}

/// The indexes of each day's dates.
fn by_day(dates: impl Iterator<Item = Date>) -> BTreeMap<Date, Vec<usize>> {
    let mut indexes = BTreeMap::<_, Vec<_>>::new();
    for (at, date) in dates.enumerate() {
        indexes.entry(date).or_default().push(at);
    }
    indexes
}

fn days_with<'a>(
    books: &'a Books,
    logged: Vec<Movement>,
    new: &BTreeMap<Date, Vec<usize>>,
) -> BTreeMap<Date, Day<'a>> {
    let mut days = days(books, logged, new.keys().next().copied());
    for &date in new.keys() {
        days.entry(date).or_default();
    }
    days
}

/// Later than any entry that is stored.
fn unsaved(facts: StockCount) -> Booked<StockCount> {
    Booked {
        id: BookingId(i64::MAX),
        change_id: ChangeId(i64::MAX),
        is_reversed: false,
        facts,
    }
}
