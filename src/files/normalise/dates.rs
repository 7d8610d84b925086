//! Settling the order of day, month and year in each column of dates.

use chrono::Datelike;

use super::evidence::{NotationEvidence, agreed};
use super::{ColumnNotation, Normaliser};
use crate::domain::Date;
use crate::domain::fields::narrowed;
use crate::domain::placeholder::is_no_date;
use crate::files::dates::Written;
use crate::files::text_grid::GridLine;
use crate::files::unit::HeadingUnit;
use crate::files::{DateOrder, Holds};

/// What one column's cells show.
struct Survey<'a> {
    evidence: NotationEvidence<'a, DateOrder>,
    /// The order that the heading states, unless a cell belies it.
    headed: Option<DateOrder>,
    /// The orders in which every cell is the first of a month.
    as_firsts: Vec<DateOrder>,
    serial: Option<(&'a str, Date)>,
    /// The first cell that would also be a date with its year in front.
    short_year: Option<&'a str>,
    /// Of the cells that a workbook holds as dates: the first that changes if its day and month
    /// are swapped, and the latest day of any month.
    swappable: Option<(u64, Date)>,
    latest_typed_day: u32,
}

impl Normaliser<'_> {
    /// Returns the order of the columns in which it matters, if they agree.
    pub(super) fn settle_dates(
        &mut self,
        lines: &[GridLine],
        holds: &[Holds],
        notations: &mut [ColumnNotation],
    ) -> Result<Option<DateOrder>, String> {
        let survey = |at: usize| {
            let headed = self.layout.columns[at]
                .unit
                .and_then(HeadingUnit::date_order);
            (at, Survey::of(lines, at, headed, self.is_from_1904))
        };
        let columns =
            (0..holds.len()).filter(|&at| matches!(holds[at], Holds::Date | Holds::Month));
        let surveys: Vec<_> = columns.map(survey).collect();
        let shown = surveys
            .iter()
            .map(|(_, it)| it.headed.or(it.evidence.proven()));
        let (inherited, elsewhere) = (self.inherited().dates, agreed(shown.flatten()));
        let mut telling = Vec::new();
        for (at, survey) in surveys {
            let (heading, evidence) = (&self.layout.columns[at].heading, &survey.evidence);
            let usual = inherited.or(elsewhere).or(survey.usual(holds[at]));
            // Cells never prove a year in front of slashes, so that choice must outrank them.
            let year_first = inherited.filter(|&it| it == DateOrder::Year);
            let stated = self.options.dates.or(survey.headed).or(year_first);
            let order = evidence.settle(stated, usual, heading, "--dates")?;
            let fitting = evidence.fitting.iter().flatten().next().copied();
            let order = order.or(fitting).unwrap_or(DateOrder::Day);
            self.notes.extend(survey.notes(heading, order));
            telling.extend(survey.doubtful().map(|_| order));
            notations[at] = ColumnNotation::Date(order);
        }
        Ok(agreed(telling))
    }
}

impl<'a> Survey<'a> {
    fn of(
        lines: &[GridLine<'a>],
        column: usize,
        headed: Option<DateOrder>,
        is_from_1904: bool,
    ) -> Self {
        let mut survey = Self {
            evidence: NotationEvidence::new(),
            headed,
            as_firsts: vec![DateOrder::Day, DateOrder::Month],
            serial: None,
            short_year: None,
            swappable: None,
            latest_typed_day: 0,
        };
        for line in lines {
            let cell = line.get(column).unwrap_or_default();
            let narrow = narrowed(cell);
            match Written::parse(&narrow).map(|it| {
                if is_from_1904 {
                    it.counted_from_1904()
                } else {
                    it
                }
            }) {
                Some(Written::Serial(date)) => survey.serial = survey.serial.or(Some((cell, date))),
                Some(Written::Certain(date)) if line.written(column).is_none() => {
                    let swappable = (date.day() != date.month()).then_some((line.number(), date));
                    survey.swappable = survey.swappable.or(swappable);
                    survey.latest_typed_day = survey.latest_typed_day.max(date.day());
                }
                Some(written @ Written::Numbers(..)) => survey.weigh(line.number(), cell, written),
                _ => {}
            }
        }
        survey
    }

    fn weigh(&mut self, line: u64, cell: &'a str, written: Written) {
        let orders: Vec<_> = written.orders().collect();
        let is_placeholder = orders
            .iter()
            .all(|&it| written.read(it).is_some_and(is_no_date));
        if is_placeholder {
            return;
        }
        self.headed = self.headed.filter(|&it| written.read(it).is_some());
        self.as_firsts
            .retain(|&it| written.read(it).is_some_and(|date| date.day() == 1));
        let short_year = written.read(DateOrder::Year).map(|_| cell);
        self.short_year = self.short_year.or(short_year);
        let matters = orders
            .windows(2)
            .any(|it| written.read(it[0]) != written.read(it[1]));
        self.evidence.weigh((line, cell), orders, matters);
    }

    /// A month is written as its first day, and nobody puts the month first between dots.
    fn usual(&self, holds: Holds) -> Option<DateOrder> {
        let (_, cell) = self.evidence.doubtful?;
        match (&self.as_firsts[..], Written::parse(cell)) {
            (&[order], _) if holds == Holds::Month => Some(order),
            (_, Some(Written::Numbers(_, '.'))) => Some(DateOrder::Day),
            _ => None,
        }
    }

    /// The first cell that another order would make another date.
    fn doubtful(&self) -> Option<&'a str> {
        let doubtful = self.evidence.doubtful.map(|(_, cell)| cell);
        doubtful.or(self.short_year)
    }

    fn notes(&self, heading: &str, order: DateOrder) -> impl Iterator<Item = String> {
        let serial = self.serial.map(|(cell, date)| {
            format!("read numbers in {heading} as spreadsheet dates: {cell} is {date}")
        });
        let chosen = self.doubtful().and_then(|cell| {
            let date = Written::parse(&narrowed(cell))?.read(order)?;
            Some(format!(
                "read the dates in {heading} {order}, so {cell} is {date}; --dates sets the order"
            ))
        });
        // A spreadsheet that expects the other order converts what it can, and leaves the rest.
        let swapped = self.swappable.filter(|_| self.latest_typed_day <= 12);
        let swapped = swapped.zip(self.evidence.decisive).map(|((line, date), (_, text))| {
            format!(
                "{heading} mixes text such as {text} with dates that all fall on days 1 to 12, so \
                 a spreadsheet may have swapped their days and months; check {date} on line \
                 {line}, or import the file that the workbook was made from"
            )
        });
        [serial, chosen, swapped].into_iter().flatten()
    }
}
