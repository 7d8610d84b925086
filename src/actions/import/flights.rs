//! Importing flight logs.

use std::collections::BTreeMap;

use super::{Import, Origin};
use crate::actions::flights::{self, DoubtedLog};
use crate::actions::{Fate, Result};
use crate::domain::fields::{FieldSource, is_blank};
use crate::domain::flight::{self, DayUpdate, Flight, FlightRow};
use crate::domain::words::counted;
use crate::domain::{AircraftId, Date};
use crate::files::Kind;
use crate::store;
use crate::wording::InWords;

/// A note names this many days or doubts, and counts the rest.
const MOST_NAMED: usize = 5;

type Days<'a> = BTreeMap<Date, Vec<(Origin<'a>, Flight)>>;

/// The days that a person may want to check, each in a few words.
#[derive(Default)]
struct NotableDays {
    corrected: Vec<String>,
    added_to: Vec<String>,
    repeated: Vec<String>,
    outdated: Vec<String>,
    /// How many new flights were taken to be of one cycle.
    sectors: usize,
}

impl<'a> Import<'a> {
    pub(super) async fn flights(&mut self) -> Result<()> {
        // Each file has its own account of a day.
        let mut logs = BTreeMap::<_, Days>::new();
        for (origin, row) in self.entries::<FlightRow>(Kind::Flights) {
            let log = logs.entry((origin.file, self.aircraft_named(&row.aircraft).await?));
            log.or_default()
                .entry(row.flight.date)
                .or_default()
                .push((origin, row.flight));
        }
        let mut notable = NotableDays::default();
        for ((_, aircraft), days) in logs {
            self.flights_of(aircraft, days, &mut notable).await?;
        }
        let notes = [
            (
                "these days were on record with different hours or cycles, and are corrected",
                notable.corrected,
            ),
            (
                "these days were on record, and the new rows are added to them as late sectors",
                notable.added_to,
            ),
            (
                "these days have identical rows of several cycles each, and every row is counted",
                notable.repeated,
            ),
            (
                "these days repeat flights that were later corrected or voided, and those changes \
                 are kept. To undo them, use the aircraft's flight log",
                notable.outdated,
            ),
        ];
        self.report.notes.extend((notable.sectors > 0).then(|| {
            let flights = counted(notable.sectors, "numbered flight");
            format!("counted {flights} with no cycles as one cycle each")
        }));
        self.report.notes.extend(
            notes
                .into_iter()
                .filter_map(|(what, days)| listed(what, days)),
        );
        Ok(())
    }

    async fn flights_of(
        &mut self,
        aircraft: AircraftId,
        days: Days<'a>,
        notable: &mut NotableDays,
    ) -> Result<()> {
        let (Some(&from), Some(&to)) = (days.keys().next(), days.keys().next_back()) else {
            return Ok(());
        };
        let name = self
            .catalogue
            .registration(self.change.db(), aircraft)
            .await?;
        let stored = store::flights::between(self.change.db(), aircraft, from, to).await?;
        let stored = stored.chunk_by(|a, b| a.flight.date == b.flight.date);
        let stored = BTreeMap::from_iter(stored.map(|day| (day[0].flight.date, day)));
        let (mut new, mut replaced) = (Vec::new(), Vec::new());
        for (date, rows) in &days {
            let known = stored.get(date).copied().unwrap_or_default();
            let (voided, standing): (Vec<_>, Vec<_>) = known.iter().partition(|it| it.voided);
            let [was, voided] =
                [&standing, &voided].map(|it| Vec::from_iter(it.iter().map(|it| &it.flight)));
            let given = Vec::from_iter(rows.iter().map(|it| &it.1));
            let update = DayUpdate::of(&given, &was, &voided);
            let kept = (0..was.len())
                .filter(|at| !update.replaced.contains(at))
                .map(|at| was[at]);
            let checked = update.flights(&given, &was).and_then(|added| {
                let now = Vec::from_iter(kept.cloned().chain(added.iter().cloned()));
                flights::check_day(&now).map(|()| (added, now))
            });
            let (added, now) = match checked {
                Ok(flights) => flights,
                Err(problem) => {
                    rows.iter()
                        .for_each(|it| self.refuse(it.0, vec![problem.clone()]));
                    continue;
                }
            };
            notable.sectors += update
                .new
                .iter()
                .filter(|&&at| lacks_cycles(&rows[at]))
                .count();
            if update.is_outdated {
                notable.outdated.push(format!("{name} on {date}"));
            }
            let fate = if update.replaced.is_empty() {
                Fate::Added
            } else {
                Fate::Updated
            };
            for (at, (origin, _)) in rows.iter().enumerate() {
                self.count(
                    *origin,
                    if update.new.contains(&at) {
                        fate
                    } else {
                        Fate::AlreadyThere
                    },
                );
            }
            if !update.new.is_empty() {
                notable.add(&name, &update, &given, &was, &Vec::from_iter(&now));
            }
            new.extend(added);
            replaced.extend(update.replaced.iter().map(|&at| standing[at].id));
        }
        store::flights::void(self.change.db(), aircraft, &replaced).await?;
        Ok(store::flights::insert(self.change.db(), aircraft, &Vec::from_iter(&new)).await?)
    }

    /// None where the import has neither flights nor totals.
    pub(super) async fn flight_doubts(&mut self) -> Result<Vec<DoubtedLog>> {
        let kinds = [
            Kind::Usage,
            Kind::Flights,
            Kind::Installations,
            Kind::Removals,
        ];
        match self.tables.iter().any(|it| kinds.contains(&it.kind)) {
            true => flights::all_doubts(self.change.db(), self.today).await,
            false => Ok(Vec::new()),
        }
    }

    pub(super) async fn note_flight_doubts(&mut self, before: &[DoubtedLog]) -> Result<()> {
        let raised = self
            .flight_doubts()
            .await?
            .into_iter()
            .filter(|it| !before.contains(it));
        let raised = raised.map(|it| format!("{}: {}", it.registration, it.doubt.in_words()));
        let mut notes = Vec::from_iter(raised);
        let more = notes.split_off(notes.len().min(MOST_NAMED)).len();
        notes.extend((more > 0).then(|| {
            format!("Data quality lists {more} more places where flights and totals disagree")
        }));
        self.report.notes.extend(notes);
        Ok(())
    }
}

impl NotableDays {
    fn add(
        &mut self,
        name: &str,
        update: &DayUpdate,
        given: &[&Flight],
        was: &[&Flight],
        now: &[&Flight],
    ) {
        let flown = |flights: &[&Flight]| flight::total(flights.iter().copied()).in_words();
        let day = || format!("{name} on {}", given[0].date);
        let change = || format!("{}, from {} to {}", day(), flown(was), flown(now));
        if !update.replaced.is_empty() {
            self.corrected.push(change());
        } else if !was.is_empty() && given.len() == update.new.len() && given[0].number.is_none() {
            self.added_to.push(change());
        }
        let is_repeat =
            |(at, it): (usize, &&Flight)| it.flown.cycles > Some(1) && given[..at].contains(it);
        self.repeated
            .extend(given.iter().enumerate().any(is_repeat).then(day));
    }
}

fn lacks_cycles((origin, flight): &(Origin, Flight)) -> bool {
    flight.flown.cycles.is_some() && origin.row.value("cycles_flown").is_none_or(is_blank)
}

fn listed(what: &str, mut days: Vec<String>) -> Option<String> {
    let more = days.split_off(days.len().min(MOST_NAMED)).len();
    days.extend((more > 0).then(|| format!("and {more} more")));
    (!days.is_empty()).then(|| format!("{what}: {}", days.join("; ")))
}
