//! What a forecast of demand rests on.

use super::{InWords, day, month, only_if, sentences};
use crate::domain::AircraftId;
use crate::domain::policy::Policy;
use crate::domain::quantity::{grouped, with_commas};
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
                    with_commas(self.more_flying.abs()),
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
            Self::Chapter(count, code) => {
                format!("the records of {count} other component types in ATA {code}")
            }
            Self::SeldomRemoved(count) => {
                format!("the records of {count} other component types that are rarely removed")
            }
        }
    }
}

impl InWords for DemandNote {
    fn in_words(&self) -> String {
        match self {
            Self::Unequipped(aircraft) => format!(
                "The forecasts leave out {}, because no record shows which parts are fitted. Enter an aircraft type that other aircraft in the fleet have, or list the positions of the new type.",
                aircraft.in_words()
            ),
            Self::Unrated(aircraft) => format!(
                "The forecast leaves out the units that come with {}, because no record shows how often they are removed. Enter the maker's MTBUR.",
                aircraft.in_words()
            ),
            Self::DrivenByLimits(exposure, clock) => format!(
                "In {}, no unit has been removed before its limit. So the forecast uses the dates on which units reach their limits, with a small allowance for failures.",
                clock.show(*exposure)
            ),
            Self::Issues(first, last) => format!(
                "The forecast is based on the units issued from {} to {}, and on the issues of similar parts in the store.",
                month(*first),
                month(*last)
            ),
            Self::Wear(summary, fitted) => super::wear::use_in_forecast(summary, *fitted),
            Self::LifeFromWear(removals) => format!(
                "With {} on record, the life of a unit that has no wear reading is estimated from the fleet's rate of wear.",
                counted(*removals, "removal")
            ),
            Self::NoWholeMonth => "The issue history of this part does not cover a whole month yet, so no demand is forecast.".into(),
            Self::IssuesStopped(last) => format!("The issue history of this part stops in {}. The forecast assumes that the rate of use has not changed since then.", month(*last)),
            Self::IssuesUnused => "The forecast uses the removal log of this part, and not its issue history.".into(),
            Self::NotCarried => {
                "No aircraft in service is known to carry this component, so no removal is forecast.".into()
            }
            Self::NoneFitted => "No unit is on record as fitted now. The forecast assumes that the \
                aircraft still carry this component, and uses the recent rate of removals."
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
                "There is no life model, because {}. The forecast ignores wear, and uses a constant \
                 rate of {} in {}.",
                why.in_words(),
                match removals {
                    0 => "half a removal (assumed)".into(),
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
                "This component has had {} in {}, so the forecast also uses {}.{}",
                counted(removals, "removal"),
                clock.show(*exposure),
                source.in_words(),
                only_if(*basis != Basis::Life, " The forecast ignores wear."),
            ),
            Self::Blend { age_weight, basis } => {
                let recent = (100.0 * (1.0 - age_weight)).round();
                let other = match basis {
                    Basis::ConstantRate | Basis::Issues => "the long-term rate",
                    Basis::Life | Basis::Wear => "the ages of the fitted units",
                };
                format!(
                    "The forecast is based {recent}% on the recent rate of removals, and {}% on {other}.",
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
                format!("Too few {named} are on record, so ages are measured in {used}{limit}.")
            }
            Self::LimitOnAssumedClock(limit, clock) => format!(
                "This component does not say whether its age is in hours, cycles or days, so its hard limit is assumed to be {}.",
                clock.show(*limit)
            ),
            Self::CalendarDays => {
                "No hours or cycles are on record, so ages are measured in calendar days.".into()
            }
            Self::PolicyFollowed(it) => {
                format!("The forecast follows the current replacement policy: {}.", it.in_words())
            }
            Self::PolicyAfterLimit(it) => format!(
                "The replacement policy ({}) has no effect, because units reach the hard limit first.",
                it.in_words()
            ),
            Self::PolicyOnOtherClock(it, clock) => format!(
                "The forecast ignores the replacement policy ({}), because ages are measured in {clock}.",
                it.in_words()
            ),
            Self::FleetMedianFlying(it) => format!(
                "The records do not show the usual amount of flying for {}, so the forecast uses the fleet's median.",
                it.in_words()
            ),
            Self::NoFlying(it) => format!(
                "There is no recent or planned flying for {}, so the forecast assumes that the units fitted there do not wear.",
                it.in_words()
            ),
            Self::ReadingsPassedOver(it, clock) => format!(
                "Some {clock} recorded for {} are far out of sequence, so they are ignored. The Data \
                 quality page lists them.",
                it.in_words()
            ),
            Self::RecordsStopped(it) => format!(
                "The records of {} have stopped. The forecast assumes that the units fitted there \
                 have been replaced as usual since then, except for units that would be overdue.",
                it.in_words()
            ),
            Self::Departed(it) => format!(
                "The forecast leaves out {}, whose records stopped over a year ago while the rest of \
                 the fleet kept flying. On the Today page, retire each aircraft or confirm that it still flies.",
                it.in_words()
            ),
            Self::MeterChanged(it, clock) => format!(
                "The {clock} of {} restart from a lower figure, as if a meter was replaced. The {clock} \
                 between the last old reading and the first new reading are estimated from the usual flying.",
                it.in_words()
            ),
            Self::LogGap(from, to) => format!(
                "No removal of any component is logged between {} and {}. The forecast treats that \
                 period as a gap in the records, and leaves it out.",
                day(*from),
                day(*to)
            ),
            Self::UnknownAges { units, has_limit } => format!(
                "The age of {} is unknown, so the forecast allows for any age.{}",
                counted(units, "fitted unit"),
                only_if(*has_limit, " A hard limit may be reached sooner than shown.")
            ),
            Self::UnseenPositions(count) => format!(
                "The forecast includes {} that similar aircraft have, but that the removal log has not shown yet.",
                counted(count, "position")
            ),
            Self::NoneOnRecord(it) => format!(
                "No unit is on record for {}, although other aircraft of the same type have this component. So no removals are forecast there.",
                it.in_words()
            ),
            Self::EmptyPositions(count) => format!(
                "The forecast leaves out {}. Filling a position will use a spare, and that unit will then start to wear.",
                counted(count, "empty position")
            ),
            Self::UncheckedLimits(count) => format!(
                "A limit cannot be checked on {}, and could be reached at any time. The Today page \
                 shows which figure is missing.",
                counted(count, "fitted unit")
            ),
            Self::LimitChanged => "A limit has changed in the last year, or is going to change. \
                Removals at the old limit do not count as failures. The forecast uses only the ages \
                of the fitted units."
                .into(),
            Self::LimitOverrun(it) => super::limit::overrun(it),
            Self::FlightsInDoubt(it) => format!(
                "The flight log of {} does not match the recorded totals, or has a long gap. The Data \
                 quality page shows where.",
                it.in_words()
            ),
            Self::ArrivingUnits(count) => format!(
                "The forecast includes {} on aircraft that will join the fleet. Each unit is assumed to be new on arrival.",
                counted(count, "unit")
            ),
        }
    }
}
