//! A rate for components with few removals of their own, from the maker or from like components.

use std::collections::HashMap;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::domain::ComponentId;
use crate::domain::quantity::Clock;
use crate::domain::words::words;
use crate::models::demand::Prior;
use crate::planning::THIN_DATA;
use crate::planning::life_model::{Basis, LifeModel};
use crate::planning::lives::demand_rule;
use crate::planning::records::{AgedRecords, exposure};

const FEWEST_IN_CHAPTER: usize = 3;
const FEWEST_IN_FLEET: usize = 5;
/// Among so many like components, it makes no difference that a component is one of its own peers.
const MANY_PEERS: usize = 100;
/// With a limit, and no other removal in this many days of the present fleet's flying, a part is planned by date.
const QUIET_DAYS: f64 = 730.0;

/// A component type's removals, other than for a limit, and the use that led to them.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Experience {
    component: ComponentId,
    chapter: Option<String>,
    clock: Clock,
    pub removals: f64,
    pub exposure: f64,
}

impl Experience {
    pub fn of(records: &AgedRecords) -> Self {
        let (raw, clock) = (records.raw, records.clock);
        let rule = demand_rule(records);
        let events = records.on(clock).iter().filter(|it| rule.is_event(it));
        let mut experience = Self {
            component: raw.component.id,
            chapter: raw.component.details.chapter(),
            clock,
            removals: events.count() as f64,
            exposure: exposure::unit_flying(records),
        };
        for life in &raw.undated {
            if let Some(age) = life.age_on(clock, records.own_clock()) {
                let count = f64::from(life.count);
                experience.removals += count * f64::from(life.failed);
                experience.exposure += count * (age - life.entry.unwrap_or(0.0));
            }
        }
        experience
    }

    fn is_thin(&self) -> bool {
        self.removals < THIN_DATA as f64
    }
}

words! {
    /// Where a component with few removals takes its rate from.
    PooledFrom {
        Maker = "maker's mtbur",
        LikeComponents = "like components",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PooledSource {
    MakersMtbur(f64, Clock),
    /// This many other component types in an ATA chapter.
    Chapter(usize, String),
    /// This many other component types that are seldom removed.
    SeldomRemoved(usize),
}

impl PooledSource {
    pub fn kind(&self) -> PooledFrom {
        match self {
            Self::MakersMtbur(..) => PooledFrom::Maker,
            Self::Chapter(..) | Self::SeldomRemoved(_) => PooledFrom::LikeComponents,
        }
    }
}

/// A belief taken from elsewhere, and the component's own experience to add to it.
pub struct PooledPrior {
    pub source: PooledSource,
    pub prior: Prior,
    pub own: Experience,
}

impl PooledPrior {
    /// None for a component with enough removals, or with nothing to pool with.
    pub fn find(records: &AgedRecords, peers: &Peers) -> Option<Self> {
        let own = Some(Experience::of(records)).filter(Experience::is_thin)?;
        let (source, prior) = from_maker(records).or_else(|| peers.prior_for(&own))?;
        let prior = prior.doubted_by(own.removals, own.exposure);
        Some(Self { source, prior, own })
    }

    pub fn posterior(&self) -> Prior {
        self.prior.after(self.own.removals, self.own.exposure)
    }

    /// How much of the posterior's removals are the component's own.
    pub fn own_share(&self) -> f64 {
        self.own.removals / self.posterior().removals
    }
}

/// The rate of a part that for years has come off only at its limits. Such a part is built not to fail
/// before them, so the rates of others say nothing of it.
pub fn never_failed(records: &AgedRecords, model: &LifeModel) -> Option<Prior> {
    let is_quiet =
        model.basis == Basis::ConstantRate && model.removals == 0 && records.has_limits();
    let least = || unit_flying_to_come(records, records.clock, QUIET_DAYS);
    (is_quiet && (1.0..=model.exposure).contains(&least()))
        .then(|| Prior::never_seen(model.exposure))
}

fn unit_flying_to_come(records: &AgedRecords, clock: Clock, days: f64) -> f64 {
    let fitted = records.raw.fitments.iter().filter(|it| it.is_fitted());
    fitted
        .map(|it| records.fleet.pace(it.aircraft_id, clock).flown_by(days))
        .sum()
}

/// An MTBUR on another clock is converted by the flying planned for the next year.
fn from_maker(records: &AgedRecords) -> Option<(PooledSource, Prior)> {
    let details = records.details();
    let (mtbur, stated_on) = (details.maker_mtbur?, details.clock.unwrap_or(Clock::Hours));
    let yearly = |clock| unit_flying_to_come(records, clock, 365.0);
    let converted = match stated_on == records.clock {
        true => mtbur,
        false => mtbur * yearly(records.clock) / yearly(stated_on),
    };
    let source = PooledSource::MakersMtbur(mtbur, stated_on);
    converted
        .is_normal()
        .then(|| (source, Prior::from_mtbur(converted)))
}

/// The experience of the whole fleet's component types.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Peers {
    each: Vec<Experience>,
    #[serde(skip)]
    groups: OnceLock<HashMap<(Clock, Likeness), PeerGroup>>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Likeness {
    Chapter(String),
    SeldomRemoved,
}

#[derive(Debug, Clone, Default)]
struct PeerGroup {
    /// Each with its removals and its exposure.
    members: Vec<(ComponentId, (f64, f64))>,
    of_all: OnceLock<Prior>,
}

impl Peers {
    pub fn new(each: Vec<Experience>) -> Self {
        Self {
            each,
            groups: OnceLock::new(),
        }
    }

    fn prior_for(&self, own: &Experience) -> Option<(PooledSource, Prior)> {
        let groups = self.groups.get_or_init(|| self.grouped());
        let among = |likeness, fewest| {
            groups
                .get(&(own.clock, likeness))?
                .prior_without(own.component, fewest)
        };
        let in_chapter = own.chapter.clone().and_then(|chapter| {
            let (count, prior) = among(Likeness::Chapter(chapter.clone()), FEWEST_IN_CHAPTER)?;
            Some((PooledSource::Chapter(count, chapter), prior))
        });
        in_chapter.or_else(|| {
            let (count, prior) = among(Likeness::SeldomRemoved, FEWEST_IN_FLEET)?;
            Some((PooledSource::SeldomRemoved(count), prior))
        })
    }

    fn grouped(&self) -> HashMap<(Clock, Likeness), PeerGroup> {
        let mut groups = HashMap::<_, PeerGroup>::new();
        for it in self.each.iter().filter(|it| it.exposure > 0.0) {
            let chapter = it.chapter.clone().map(Likeness::Chapter);
            for likeness in chapter
                .into_iter()
                .chain(it.is_thin().then_some(Likeness::SeldomRemoved))
            {
                let group = groups.entry((it.clock, likeness)).or_default();
                group
                    .members
                    .push((it.component, (it.removals, it.exposure)));
            }
        }
        groups
    }
}

impl PeerGroup {
    /// With how many others there are, unless that is under `fewest`.
    fn prior_without(&self, own: ComponentId, fewest: usize) -> Option<(usize, Prior)> {
        let others = self.members.iter().filter(|it| it.0 != own);
        let count = Some(others.clone().count()).filter(|&it| it >= fewest)?;
        let of_all = || Prior::from_peers(&Vec::from_iter(self.members.iter().map(|it| it.1)));
        Some(match count {
            MANY_PEERS.. => (count, *self.of_all.get_or_init(of_all)),
            _ => (
                count,
                Prior::from_peers(&Vec::from_iter(others.map(|it| it.1))),
            ),
        })
    }
}
