//! Rows of a flight log, and what a new account of a day does to the one on record.

use super::Date;
use super::fields::{Entry, Fields, Problem};
use super::quantity::{Clock, Hours, Totals};

const MOST_HOURS: f64 = 24.0;
const MOST_CYCLES: i32 = 200;
/// Long flights are logged under the day on which they leave, so a day can hold over 24 hours.
pub const MOST_HOURS_IN_A_DAY: f64 = 40.0;

/// What an aircraft flew on a day, or in one sector of it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flight {
    pub date: Date,
    /// Tells it from the day's other sectors.
    pub number: Option<String>,
    pub flown: Totals,
}

#[derive(Debug, Clone)]
pub struct FlightRow {
    pub aircraft: String,
    pub flight: Flight,
}

impl Entry for FlightRow {
    fn take(fields: &mut Fields) -> Self {
        let aircraft = fields.required("aircraft", Fields::code);
        let mut flight = Flight {
            date: fields.required("date", Fields::past_date),
            number: fields.code("flight"),
            flown: fields.totals("hours_flown", "cycles_flown"),
        };
        let too_much = "is more than can be flown in a day. If this is the airframe's total, put it \
            in a usage file";
        if flight.flown.on(Clock::Hours) > Some(MOST_HOURS) {
            fields.refuse("hours_flown", too_much);
        }
        if flight.flown.cycles > Some(MOST_CYCLES) {
            fields.refuse("cycles_flown", too_much);
        }
        if flight.flown.is_empty() && !fields.is_refused("cycles_flown") {
            fields.refuse("hours_flown", "is required where there are no cycles");
        }
        let is_sector = flight.number.is_some() && flight.flown.on(Clock::Hours) > Some(0.0);
        flight.flown.cycles = flight.flown.cycles.or(is_sector.then_some(1));
        Self { aircraft, flight }
    }
}

impl Flight {
    /// Whether it says nothing that `known` does not.
    fn repeats(&self, known: &Self) -> bool {
        self.number == known.number && self.over(known.flown).flown == known.flown
    }

    /// With any clock that it leaves empty taken from `old`.
    fn over(&self, old: Totals) -> Self {
        let flown = Totals {
            hours: self.flown.hours.or(old.hours),
            cycles: self.flown.cycles.or(old.cycles),
        };
        Self {
            flown,
            ..self.clone()
        }
    }
}

/// What these flights come to. A clock that none of them gives stays empty.
pub fn total<'a>(flights: impl IntoIterator<Item = &'a Flight>) -> Totals {
    let add = |sum: Totals, it: &Flight| {
        let seconds = [sum.hours, it.flown.hours].into_iter().flatten();
        let seconds = seconds.map(|it| it.seconds).reduce(|a, b| a + b);
        Totals {
            hours: seconds.map(|seconds| Hours { seconds }),
            cycles: [sum.cycles, it.flown.cycles]
                .into_iter()
                .flatten()
                .reduce(|a, b| a + b),
        }
    };
    flights.into_iter().fold(Totals::default(), add)
}

/// What a file's rows for one day of one aircraft do to that day.
#[derive(Debug, Default, PartialEq)]
pub struct DayUpdate {
    /// The places, among the file's rows, of those that are not on record.
    pub new: Vec<usize>,
    /// The places, among the standing flights, of those that they correct.
    pub replaced: Vec<usize>,
    /// Some row repeats a flight that has been corrected or voided since.
    pub is_outdated: bool,
}

impl DayUpdate {
    /// A numbered flight corrects the one with its number. Other rows stand for the whole day,
    /// unless they are too few and too short to, and must be late sectors. A row that repeats a
    /// voided flight is on record, so that no correction is lost.
    pub fn of(rows: &[&Flight], standing: &[&Flight], voided: &[&Flight]) -> Self {
        let (mut unmatched, mut voided) = (Vec::from_iter(0..standing.len()), voided.to_vec());
        let (mut new, mut is_outdated) = (Vec::new(), false);
        for (at, row) in rows.iter().enumerate() {
            if let Some(same) = unmatched.iter().position(|&it| row.repeats(standing[it])) {
                unmatched.remove(same);
            } else if let Some(same) = voided.iter().position(|it| row.repeats(it)) {
                voided.swap_remove(same);
                is_outdated = true;
            } else {
                new.push(at);
            }
        }
        let amount = |flights: &[&Flight]| {
            let sum = total(flights.iter().copied());
            sum.on(Clock::Cycles).or(sum.on(Clock::Hours))
        };
        let are_late = rows.len() < standing.len() && amount(rows) < amount(standing);
        let is_corrected = |old: &Flight| {
            let mut new = new.iter().map(|&at| &rows[at].number);
            new.any(|number| match (number, &old.number) {
                (Some(number), Some(old)) => number == old,
                (Some(_), None) => amount(rows) >= amount(standing) && !is_outdated,
                (None, _) => !are_late && !is_outdated,
            })
        };
        unmatched.retain(|&at| is_corrected(standing[at]));
        Self {
            new,
            replaced: unmatched,
            is_outdated,
        }
    }

    /// The flights to store. A correction of one clock leaves the other as it was.
    pub fn flights(&self, rows: &[&Flight], standing: &[&Flight]) -> Result<Vec<Flight>, Problem> {
        let old = total(self.replaced.iter().map(|&at| standing[at]));
        let new = match self.new[..] {
            [only] => vec![rows[only].over(old)],
            _ => Vec::from_iter(self.new.iter().map(|&at| rows[at].clone())),
        };
        let is_lost = |clock| old.on(clock).is_some() && total(&new).on(clock).is_none();
        match [
            (Clock::Hours, "hours_flown"),
            (Clock::Cycles, "cycles_flown"),
        ]
        .into_iter()
        .find(|it| is_lost(it.0))
        {
            Some((clock, field)) => {
                let why =
                    format!("is required, since these rows replace flights that have {clock}");
                Err(Problem::invalid(field, why))
            }
            None => Ok(new),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each is its number, its hours and its cycles.
    type Described<'a> = &'a [(&'a str, f64, i32)];

    fn update(rows: Described, standing: Described, voided: Described) -> (Vec<usize>, Vec<usize>) {
        let flight = |&(number, hours, cycles): &(&str, f64, i32)| Flight {
            date: Date::default(),
            number: Some(number.to_owned()).filter(|it| !it.is_empty()),
            flown: Totals {
                hours: Some(Hours::nearest(hours)),
                cycles: Some(cycles),
            },
        };
        let flights = [rows, standing, voided].map(|it| Vec::from_iter(it.iter().map(flight)));
        let [rows, standing, voided] = flights.each_ref().map(Vec::from_iter);
        let update = DayUpdate::of(&rows, &standing, &voided);
        (update.new, update.replaced)
    }

    #[test]
    fn rows_with_no_number_stand_for_their_whole_day() {
        let sectors = [("", 1.0, 1), ("", 1.0, 1), ("", 2.0, 1)];
        assert_eq!(update(&sectors, &[], &[]), (vec![0, 1, 2], vec![]));
        assert_eq!(update(&sectors, &sectors, &[]), (vec![], vec![]));
        assert_eq!(update(&sectors, &sectors[..1], &[]), (vec![1, 2], vec![]));
        assert_eq!(
            update(&[("", 5.0, 4)], &[("", 6.0, 5)], &[]),
            (vec![0], vec![0])
        );
        assert_eq!(
            update(&[("", 4.0, 3)], &sectors, &[]),
            (vec![0], vec![0, 1, 2])
        );
        assert_eq!(update(&[("", 0.5, 1)], &sectors, &[]), (vec![0], vec![]));
    }

    #[test]
    fn a_numbered_flight_corrects_only_itself() {
        let day = [("A", 1.0, 1), ("B", 2.0, 1)];
        assert_eq!(update(&[("B", 2.5, 1)], &day, &[]), (vec![0], vec![1]));
        assert_eq!(update(&[("C", 2.0, 1)], &day, &[]), (vec![0], vec![]));
        // The sectors of a day that was on record as a whole must not count twice.
        assert_eq!(update(&day, &[("", 3.0, 2)], &[]), (vec![0, 1], vec![0]));
    }

    #[test]
    fn an_old_file_takes_back_no_correction() {
        let (wrong, right) = ([("", 9.0, 1)], [("", 1.0, 1)]);
        assert_eq!(update(&wrong, &right, &wrong), (vec![], vec![]));
        assert_eq!(
            update(&[wrong[0], ("", 2.0, 1)], &right, &wrong),
            (vec![1], vec![])
        );
    }
}
