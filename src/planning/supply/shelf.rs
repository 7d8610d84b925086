//! The spares on hand that are in date, and when they expire.

use crate::domain::Date;
use crate::domain::stock::StockCount;
use crate::planning::records::DatedSpare;

pub struct Shelf {
    /// Each part number's balance, less what has expired.
    pub lines: Vec<StockCount>,
    pub expired: i32,
    /// The date and the line of each spare in `lines` that has one, in order.
    pub expiries: Vec<(Date, usize)>,
}

impl Shelf {
    pub fn on_hand(&self) -> i64 {
        self.lines.iter().map(|it| i64::from(it.on_hand)).sum()
    }

    /// A count that gave expiry dates speaks for itself. Any other is taken to hold the `spares`
    /// that are known by serial, or as many of the freshest as it has room for.
    pub fn new(mut lines: Vec<StockCount>, spares: &[DatedSpare], as_of: Date) -> Self {
        let (mut expired, mut expiries) = (0, Vec::new());
        let parts = Vec::from_iter(lines.iter().map(|it| it.part.clone()));
        let line_of = |it: &DatedSpare| parts.iter().position(|part| *part == it.part).unwrap_or(0);
        for (at, line) in lines.iter_mut().enumerate() {
            let counted = line.expiring.iter();
            let mut dates =
                Vec::from_iter(counted.flat_map(|&(date, count)| (0..count).map(move |_| date)));
            if dates.is_empty() {
                dates.extend(
                    spares
                        .iter()
                        .filter(|it| line_of(it) == at)
                        .map(|it| it.expires_on),
                );
                dates.drain(..dates.len().saturating_sub(line.on_hand.max(0) as usize));
            }
            let (past, to_come) = dates.split_at(dates.partition_point(|&it| it < as_of));
            line.on_hand -= past.len() as i32;
            line.expiring.retain(|it| it.0 >= as_of);
            expired += past.len() as i32;
            expiries.extend(to_come.iter().map(|&date| (date, at)));
            let mut left = past.len() as i32;
            for it in line.lots.iter_mut().filter(|it| it.is_serviceable()) {
                let taken = left.min(it.quantity).max(0);
                (it.quantity, left) = (it.quantity - taken, left - taken);
            }
        }
        expiries.sort_unstable();
        Self {
            lines,
            expired,
            expiries,
        }
    }
}
