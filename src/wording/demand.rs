//! What a forecast of demand rests on.

use super::{InWords, month, only_if, sentences};
use crate::domain::AircraftId;
use crate::domain::policy::Policy;
use crate::domain::quantity::grouped;
use crate::domain::words::counted;
use crate::planning::demand::{DemandNote, PooledSource, Scenario, SomeAircraft, Spread};
use crate::planning::life_model::Basis;
use crate::planning::plan::ForecastNote;

impl InWords for Spread {
    /// Its range: "3 to 9".
    fn in_words(&self) -> String {
        let [low, high] = [self.low, self.high].map(|count| grouped(count as f64, 0));
        if low == high {
            low
        } else {
            format!("{low} to {high}")
        }
    }
}

impl InWords for Policy {
    fn in_words(&self) -> String {
        let replace = |age| format!("replace at {}", self.clock.show(age));
        self.age.map_or("run to failure".into(), replace)
    }
}

impl InWords for ForecastNote {
    fn in_words(&self) -> String {
        match self {
            Self::Demand(note) => note.in_words(),
            Self::Supply(note) => note.in_words(),
        }
    }
}

impl InWords for SomeAircraft {
    fn in_words(&self) -> String {
        match self {
            Self::Few(registrations) => registrations.join(", "),
            Self::Many(count) => format!("{count} aircraft"),
        }
    }
}

impl InWords for Scenario {
    /// "20% more flying, 2 more aircraft".
    fn in_words(&self) -> String {
        let of_type = self
            .aircraft_type
            .as_ref()
            .map(|it| format!(" of type {it}"));
        let each = [
            (self.more_flying != 0.0).then(|| {
                format!(
                    "{}% {} flying",
                    self.more_flying.abs(),
                    if self.more_flying > 0.0 {
                        "more"
                    } else {
                        "less"
                    }
                )
            }),
            (self.more_aircraft > 0).then(|| {
                format!(
                    "{} more aircraft{}",
                    self.more_aircraft,
                    of_type.unwrap_or_default()
                )
            }),
            (self.slower_repair > 0).then(|| {
                format!(
                    "repairs that take {} longer",
                    counted(self.slower_repair, "day")
                )
            }),
        ];
        Vec::from_iter(each.into_iter().flatten()).join(", ")
    }
}

pub fn unequipped(aircraft: Vec<(AircraftId, String)>) -> Option<String> {
    Some(
        DemandNote::Unequipped(SomeAircraft::named(aircraft.into_iter().map(|it| it.1))?)
            .in_words(),
    )
}

impl InWords for PooledSource {
    fn in_words(&self) -> String {
        match self {
            Self::MakersMtbur(mtbur, on) => format!("the maker's MTBUR of {}", on.show(*mtbur)),
            Self::Chapter(count, code) => format!("{count} other component types in ATA {code}"),
            Self::SeldomRemoved(count) => {
                format!("{count} other component types that are seldom removed")
            }
        }
    }
}

impl InWords for DemandNote {
    fn in_words(&self) -> String {
        match self {
            Self::Unequipped(aircraft) => format!(
                "No forecast allows for {}, since nothing says which parts are fitted. Give the type of other aircraft in the fleet, or list the positions of the new type.",
                aircraft.in_words()
            ),
            Self::Unrated(aircraft) => format!(
                "The units that come with {} are left out, since nothing tells how often they come off. Give the maker's MTBUR.",
                aircraft.in_words()
            ),
            Self::DrivenByLimits(exposure, clock) => format!(
                "None has come off before a limit in {}, so it is planned by the dates of its limits, with a small allowance for a failure.",
                clock.show(*exposure)
            ),
            Self::Issues(first, last) => format!(
                "It follows the issues from {} to {}, and those of like parts in the store.",
                month(*first),
                month(*last)
            ),
            Self::Wear(summary, fitted) => super::wear::use_in_forecast(summary, *fitted),
            Self::LifeFromWear(removals) => format!(
                "With {} on record, the life of a unit that has no reading comes from the fleet's rate of wear.",
                counted(*removals, "removal")
            ),
            Self::NoWholeMonth => "No whole month of its issues is on record yet, so none is forecast.".into(),
            Self::IssuesStopped(last) => format!("Its issue history stops in {}. Its use is taken to be as it was then.", month(*last)),
            Self::IssuesUnused => "Its issue history is not used, since its removals are on record.".into(),
            Self::NotCarried => {
                "No aircraft in service is known to carry one, so no removal is forecast.".into()
            }
            Self::NoneFitted => "No unit is on record as fitted now. The aircraft are taken to \
                carry some still, and the forecast follows the recent rate of removals."
                .into(),
            Self::LifeModel(split, choices) => {
                [sentences(split), sentences(choices)].concat().join(" ")
            }
            Self::ConstantRate {
                why,
                removals,
                exposure,
                clock,
            } => format!(
                "No life model: {}. The forecast takes no account of wear, and uses a constant \
                 rate of {} in {}.",
                why.in_words(),
                match removals {
                    0 => "an allowance of half a removal".into(),
                    _ => counted(removals, "removal"),
                },
                clock.show(*exposure)
            ),
            Self::Pooled {
                source,
                removals,
                exposure,
                clock,
                basis,
            } => format!(
                "With {} in {} of its own, it borrows from {}{}.",
                counted(removals, "removal"),
                clock.show(*exposure),
                source.in_words(),
                only_if(*basis != Basis::Life, ", and takes no account of wear"),
            ),
            Self::Blend { age_weight, basis } => {
                let recent = (100.0 * (1.0 - age_weight)).round();
                let other = match basis {
                    Basis::ConstantRate | Basis::Issues => "the long-run rate",
                    Basis::Life | Basis::Wear => "the units' ages",
                };
                format!(
                    "The forecast rests {recent}% on the recent rate of removals, and {}% on {other}.",
                    100.0 - recent
                )
            }
            Self::OtherClock {
                named,
                used,
                unchecked_limit,
            } => {
                let warn =
                    |it| format!(", and THE HARD LIMIT OF {} IS NOT CHECKED", named.show(it));
                let limit = unchecked_limit.map(warn).unwrap_or_default();
                format!("Too few {named} are on record, so ages are in {used}{limit}.")
            }
            Self::LimitOnAssumedClock(limit, clock) => format!(
                "The component names no clock, so its hard limit is taken to be {}.",
                clock.show(*limit)
            ),
            Self::CalendarDays => {
                "No hours or cycles are on record, so ages are in calendar days.".into()
            }
            Self::PolicyFollowed(it) => {
                format!("It follows the policy in force: {}.", it.in_words())
            }
            Self::PolicyAfterLimit(it) => format!(
                "The policy ({}) has no effect, since the hard limit comes first.",
                it.in_words()
            ),
            Self::PolicyOnOtherClock(it, clock) => format!(
                "The policy ({}) is not followed, since ages are in {clock}.",
                it.in_words()
            ),
            Self::FleetMedianFlying(it) => format!(
                "No usual flying is on record for {}, so the fleet's median is used.",
                it.in_words()
            ),
            Self::NoFlying(it) => format!(
                "No flying is planned or recent for {}, so units there do not wear.",
                it.in_words()
            ),
            Self::ReadingsPassedOver(it, clock) => format!(
                "Some {clock} of {} are far out of order, and are passed over. The data quality \
                 page lists them.",
                it.in_words()
            ),
            Self::RecordsStopped(it) => format!(
                "The records of {} have stopped. Units there are taken to have been replaced as \
                 usual since, unless they would be overdue.",
                it.in_words()
            ),
            Self::Departed(it) => format!(
                "It leaves out {}, whose records stopped over a year ago while the rest of the \
                 fleet went on. On the dashboard, retire each one or say that it still flies.",
                it.in_words()
            ),
            Self::MeterChanged(it, clock) => format!(
                "The {clock} of {} start afresh, as with a changed meter. Those between the last \
                 old reading and the first new one are estimated from the usual flying.",
                it.in_words()
            ),
            Self::LogGap(from, to) => format!(
                "No removal at all is logged between {from} and {to}, so that time is left out as \
                 unrecorded."
            ),
            Self::UnknownAges { units, has_limit } => format!(
                "The age of {} is unknown, and is taken to be anywhere in a life.{}",
                counted(units, "fitted unit"),
                only_if(*has_limit, " A hard limit may come sooner than shown.")
            ),
            Self::UnseenPositions(count) => format!(
                "It allows for {} that like aircraft have, but the log has not yet shown.",
                counted(count, "position")
            ),
            Self::NoneOnRecord(it) => format!(
                "None is on record for {}, unlike others of the type, so none is forecast there.",
                it.in_words()
            ),
            Self::EmptyPositions(count) => format!(
                "It leaves out {}, which will each take a spare when filled, and then wear.",
                counted(count, "empty position")
            ),
            Self::UncheckedLimits(count) => format!(
                "A limit cannot be checked on {}, and may come at any time. The dashboard says \
                 which figure is missing.",
                counted(count, "fitted unit")
            ),
            Self::LimitChanged => "A limit has changed in the last year, or is to. Removals for \
                the old one do not count as failures, and the forecast goes by the units' ages alone."
                .into(),
            Self::LimitOverrun(it) => super::limit::overrun(it),
            Self::FlightsInDoubt(it) => format!(
                "The flight log of {} disagrees with the totals, or has a long pause. The data \
                 quality page says where.",
                it.in_words()
            ),
            Self::ArrivingUnits(count) => format!(
                "It allows for {} on arriving aircraft, taken to be new on arrival.",
                counted(count, "unit")
            ),
        }
    }
}
