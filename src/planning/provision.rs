//! The first spares for a new type, from stated rates alone.

use std::collections::BTreeSet;

use crate::domain::criticality::Criticality;
use crate::domain::fields::Problem;
use crate::domain::provision::{ProvisionedPart, StationShare};
use crate::domain::quantity::{grouped, percent};
use crate::domain::station::Stations;
use crate::models::demand::Pmf;
use crate::models::spares::{
    Achieved, FittedUnits, Portfolio, SparesClaim, StationDemand, StockCurve, StockGoal,
};

/// More units than this away at once is surely a mistake.
const MOST_AWAY: f64 = 100_000.0;
/// Shares that were rounded may miss 100% by this much.
const SHARE_TOLERANCE: f64 = 0.015;

pub struct ProvisionQuestion {
    pub parts: Vec<ProvisionedPart>,
    /// Empty for one store.
    pub stations: Vec<StationShare>,
    pub aircraft: Option<u32>,
    /// Of each aircraft.
    pub hours_per_year: Option<f64>,
    pub goal: StockGoal,
}

pub struct Provision {
    pub lines: Vec<ProvisionLine>,
    /// The main store first.
    pub stations: Vec<String>,
    pub achieved: Achieved,
    pub curve: Vec<Achieved>,
    pub currency: Option<String>,
}

pub struct ProvisionLine {
    pub part: ProvisionedPart,
    pub demand_per_year: f64,
    pub spares: usize,
    /// One for each station.
    pub levels: Vec<usize>,
    pub expected_backorders: f64,
}

impl ProvisionLine {
    pub fn cost(&self) -> f64 {
        self.part.unit_cost * self.spares as f64
    }
}

impl ProvisionQuestion {
    pub fn answer(self) -> Result<Provision, Problem> {
        self.check()?;
        let network = self.network()?;
        let (mut claims, mut demands) = (Vec::new(), Vec::new());
        for part in &self.parts {
            let yearly = self.demand_per_year(part)?;
            let longest = network
                .iter()
                .map(|it| it.2)
                .fold(part.repair_days, f64::max);
            if yearly * longest / 365.0 > MOST_AWAY {
                let why = format!(
                    "{} would have over {} units in repair or in transit at the same time; check its figures",
                    part.component,
                    grouped(MOST_AWAY, 0)
                );
                return Err(Problem::invalid("components", why));
            }
            let over = |days: f64| Pmf::poisson(yearly * days / 365.0);
            let stations = network.iter().map(|it| StationDemand {
                share: it.1,
                in_transit: over(it.2),
            });
            let curve = StockCurve::new(&over(part.repair_days), &Vec::from_iter(stations), 0.0);
            claims.push(self.claim(part, &curve));
            demands.push((yearly, curve));
        }
        let portfolio = Portfolio(claims);
        let quantities = portfolio.best_for(self.goal).ok_or_else(|| {
            Problem::invalid("availability", "is too close to 100% to be reached")
        })?;
        let line = |((part, (demand_per_year, curve)), &spares): ((_, (_, StockCurve)), _)| {
            ProvisionLine {
                part,
                demand_per_year,
                spares,
                levels: curve.levels(spares),
                expected_backorders: curve.backorders(spares),
            }
        };
        Ok(Provision {
            currency: self.parts.iter().find_map(|it| it.currency.clone()),
            lines: self
                .parts
                .into_iter()
                .zip(demands)
                .zip(&quantities)
                .map(line)
                .collect(),
            stations: network.into_iter().map(|it| it.0).collect(),
            achieved: portfolio.achieved(&quantities),
            curve: portfolio.curve(),
        })
    }

    fn check(&self) -> Result<(), Problem> {
        let currencies =
            BTreeSet::from_iter(self.parts.iter().filter_map(|it| it.currency.as_deref()));
        let why = match repeated(self.parts.iter().map(|it| &it.component)) {
            Some(name) => format!("{name} is listed twice"),
            None if self.parts.is_empty() => "the file lists no components".into(),
            None if currencies.len() > 1 => format!(
                "the costs are in {}; give them all in one currency",
                Vec::from_iter(currencies).join(" and ")
            ),
            None if matches!(self.goal, StockGoal::Availability(_)) && self.aircraft.is_none() => {
                return Err(Problem::invalid(
                    "aircraft",
                    "is required when the goal is an availability",
                ));
            }
            None => return Ok(()),
        };
        Err(Problem::invalid("components", why))
    }

    /// Each station's name, share and days in transit, the main store first.
    fn network(&self) -> Result<Vec<(String, f64, f64)>, Problem> {
        let refuse = |why: String| Err(Problem::invalid("stations", why));
        let total: f64 = self.stations.iter().map(|it| it.share).sum();
        let mains = self
            .stations
            .iter()
            .filter(|it| it.station.is_main == Some(true))
            .count();
        if let Some(name) = repeated(self.stations.iter().map(|it| &it.station.name)) {
            return refuse(format!("{name} is listed twice"));
        } else if !self.stations.is_empty() && (total - 1.0).abs() > SHARE_TOLERANCE {
            return refuse(format!(
                "the shares of the stations add up to {}; they must add up to 100%",
                percent(total)
            ));
        } else if mains > 1 {
            return refuse(format!(
                "{mains} stations are marked as the main store; mark only one"
            ));
        }
        let stations = Stations::new(self.stations.iter().map(|it| it.station.clone()).collect());
        Ok(Vec::from_iter(stations.all().iter().filter_map(
            |station| {
                let share = self
                    .stations
                    .iter()
                    .find(|it| it.station == *station)?
                    .share
                    / total;
                let days = stations
                    .transit_days(None, stations.outstation(Some(&station.name)).as_deref());
                Some((station.name.clone(), share, days.into()))
            },
        )))
    }

    fn demand_per_year(&self, part: &ProvisionedPart) -> Result<f64, Problem> {
        let Some((mtbur, each)) = part
            .maker_mtbur
            .zip(part.per_aircraft)
            .filter(|_| part.demand_per_year.is_none())
        else {
            return Ok(part.demand_per_year.unwrap_or(0.0));
        };
        let needed = |field| {
            Problem::invalid(
                field,
                format!(
                    "is required, since {} has an MTBUR and no demand_per_year",
                    part.component
                ),
            )
        };
        let aircraft = self.aircraft.ok_or_else(|| needed("aircraft"))?;
        let hours = self
            .hours_per_year
            .ok_or_else(|| needed("hours_per_year"))?;
        Ok(f64::from(aircraft) * f64::from(each) * hours / mtbur)
    }

    fn claim(&self, part: &ProvisionedPart, curve: &StockCurve) -> SparesClaim {
        SparesClaim {
            unit_cost: part.unit_cost,
            backorders: (0..=curve.most()).map(|it| curve.backorders(it)).collect(),
            weight: part.criticality.map_or(1.0, Criticality::weight),
            fitted: self.aircraft.map(f64::from).map(|aircraft| FittedUnits {
                count: aircraft * f64::from(part.per_aircraft.unwrap_or(1)),
                aircraft,
                waiting_share: 1.0,
            }),
        }
    }
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = BTreeSet::new();
    names.find(|it| !seen.insert(it.to_lowercase()))
}
