//! How a month's report differs from an earlier issue of it.

use std::collections::{BTreeMap, BTreeSet};

use super::levels::RateWindow;
use super::lines::RateLine;
use super::report::ReliabilityReport;
use crate::domain::reliability::{Delays, RateSubject};

/// A rate or a level that has moved by less than this share has not changed.
const NEGLIGIBLE: f64 = 0.005;

/// Each pair is what was issued, and what holds now.
#[derive(Debug, Clone, PartialEq)]
pub enum ReportCorrection {
    /// Whether it is over its level now.
    Alert(RateSubject, bool),
    /// A component type and a serial, and whether it is named now.
    Rogue(String, String, bool),
    /// The unscheduled removals of so many months.
    Removals(RateSubject, u32, [i32; 2]),
    /// A type of aircraft, and its hours and cycles in the month.
    Flying(String, [[f64; 2]; 2]),
    /// Over 12 months.
    Delays([Delays; 2]),
    /// Of so many lines that nothing above names.
    RatesOrLevels(usize),
    Findings,
    Causes,
}

impl ReportCorrection {
    /// Findings and categories come in for weeks after a month, and alter no rate.
    pub fn is_routine(&self) -> bool {
        matches!(self, Self::Findings | Self::Causes)
    }
}

impl ReliabilityReport {
    /// The gravest first. Investigations move on, so they are no correction. Lines are matched by id,
    /// so a new name is none either.
    pub fn corrections_to(&self, issued: &Self) -> Vec<ReportCorrection> {
        let both = [issued, self];
        let mut lines = BTreeMap::<_, [Option<&RateLine>; 2]>::new();
        for (at, report) in both.iter().enumerate() {
            for line in report.lines() {
                lines
                    .entry((line.type_id, line.component_id, &line.subject.chapter))
                    .or_default()[at] = Some(line);
            }
        }
        let (mut alerts, mut counts, mut others, mut findings) = (Vec::new(), Vec::new(), 0, false);
        for pair in lines.into_values() {
            let Some(line) = pair[1].or(pair[0]) else {
                continue;
            };
            let [was_over, is_over] = pair.map(|it| it.is_some_and(|it| it.over().is_some()));
            let sums = |months| pair.map(|it| it.map(|it| it.sum(months)).unwrap_or_default());
            let miscounted = [1, 3, 12].into_iter().find_map(|months| {
                let [was, now] = sums(months).map(|it| it.unscheduled);
                (was != now)
                    .then(|| ReportCorrection::Removals(line.subject.clone(), months, [was, now]))
            });
            let [was, now] = sums(12).map(|it| (it.confirmed, it.no_fault_found));
            findings |= was != now && miscounted.is_none();
            if was_over != is_over {
                alerts.push(ReportCorrection::Alert(line.subject.clone(), is_over));
            } else if miscounted.is_none()
                && have_moved(pair.map(|it| it.map(figures).unwrap_or_default()))
            {
                others += 1;
            }
            counts.extend(miscounted.filter(|_| line.component_id.is_some()));
        }
        let [was, now] = both.map(|it| it.delays.iter().map(|it| it.year).sum::<Delays>());
        let delays = (was != now).then_some(ReportCorrection::Delays([was, now]));
        let has_resorted = (&issued.causes, &issued.delays) != (&self.causes, &self.delays);
        let rest = [
            (others > 0).then_some(ReportCorrection::RatesOrLevels(others)),
            findings.then_some(ReportCorrection::Findings),
            (has_resorted && counts.is_empty() && delays.is_none())
                .then_some(ReportCorrection::Causes),
        ];
        let grave = [alerts, rogues(both), counts, flying(both)].concat();
        grave
            .into_iter()
            .chain(delays)
            .chain(rest.into_iter().flatten())
            .collect()
    }
}

fn figures(line: &RateLine) -> [Option<f64>; 7] {
    let ([month, three_months], makers) = (
        RateWindow::ALL.map(|it| line.level.of(it)),
        line.maker_mtbur,
    );
    let scheduled = Some(line.sum(1).scheduled.into());
    [
        line.rate(1),
        line.rate(3),
        line.rate(12),
        month,
        three_months,
        makers.map(|it| it.0),
        scheduled,
    ]
}

fn have_moved<const N: usize>([was, now]: [[Option<f64>; N]; 2]) -> bool {
    was.into_iter().zip(now).any(|pair| match pair {
        (Some(was), Some(now)) => (now - was).abs() > NEGLIGIBLE * was,
        (was, now) => was.is_some() != now.is_some(),
    })
}

fn rogues(both: [&ReliabilityReport; 2]) -> Vec<ReportCorrection> {
    let named = both.map(|report| {
        BTreeSet::from_iter(
            report
                .rogue_units
                .iter()
                .map(|it| (it.component_id, &it.repeats.serial)),
        )
    });
    let each = [false, true].into_iter().flat_map(|is_named| {
        let (own, others) = (both[usize::from(is_named)], &named[usize::from(!is_named)]);
        let only_here = own
            .rogue_units
            .iter()
            .filter(|it| !others.contains(&(it.component_id, &it.repeats.serial)));
        only_here.map(move |it| {
            ReportCorrection::Rogue(it.component.clone(), it.repeats.serial.clone(), is_named)
        })
    });
    each.collect()
}

fn flying(both: [&ReliabilityReport; 2]) -> Vec<ReportCorrection> {
    let mut types = BTreeMap::<_, (_, [[f64; 2]; 2])>::new();
    for (at, report) in both.iter().enumerate() {
        for it in &report.types {
            types
                .entry(it.id)
                .or_insert((&it.name, Default::default()))
                .1[at] = [it.hours, it.cycles].map(f64::round);
        }
    }
    let changed = types.into_values().filter(|(_, [was, now])| was != now);
    changed
        .map(|(name, flown)| ReportCorrection::Flying(name.clone(), flown))
        .collect()
}
