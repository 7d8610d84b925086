//! A rate for components with few removals of their own, from the maker or from like components.

use serde::{Deserialize, Serialize};

use super::{AgedRecords, exposure, law};
use crate::domain::ComponentId;
use crate::domain::plan::{PooledFrom, THIN_DATA};
use crate::domain::quantity::Clock;
use crate::models::demand::Prior;

const FEWEST_IN_CHAPTER: usize = 3;
const FEWEST_IN_FLEET: usize = 5;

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
    pub fn of(measured: &AgedRecords) -> Self {
        let (study, clock) = (measured.study, measured.clock);
        let question = law::demand(&measured.under_policies());
        let events = measured.on(clock).iter().filter(|it| question.is_event(it));
        let mut experience = Self {
            component: study.component.id,
            chapter: study.component.details.chapter(),
            clock,
            removals: events.count() as f64,
            exposure: exposure::unit_flying(measured),
        };
        for life in &study.undated {
            if let Some(age) = life.age_on(clock, measured.own_clock()) {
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

/// A borrowed belief, and the component's own experience to add to it.
pub struct PooledPrior {
    pub from: PooledFrom,
    /// "the maker's MTBUR of 5,000 h".
    pub source: String,
    pub prior: Prior,
    pub own: Experience,
}

impl PooledPrior {
    /// None for a component with enough removals, or with nothing to borrow from.
    pub fn find(measured: &AgedRecords, peers: &[Experience]) -> Option<Self> {
        let own = Some(Experience::of(measured)).filter(Experience::is_thin)?;
        let (from, (source, prior)) = match from_maker(measured) {
            Some(loan) => (PooledFrom::Maker, loan),
            None => (PooledFrom::LikeComponents, from_peers(&own, peers)?),
        };
        Some(Self {
            from,
            source,
            prior,
            own,
        })
    }

    pub fn posterior(&self) -> Prior {
        self.prior.after(self.own.removals, self.own.exposure)
    }

    /// How much of the posterior's removals are the component's own.
    pub fn own_share(&self) -> f64 {
        self.own.removals / self.posterior().removals
    }
}

/// An MTBUR on another clock is converted by the flying planned for the next year.
fn from_maker(measured: &AgedRecords) -> Option<(String, Prior)> {
    let (details, fleet) = (&measured.study.component.details, measured.fleet);
    let (mtbur, stated_on) = (details.maker_mtbur?, details.clock.unwrap_or(Clock::Hours));
    let yearly = |clock| {
        let fitted = measured.study.fitments.iter().filter(|it| it.is_fitted());
        fitted
            .map(|it| fleet.pace(it.aircraft_id, clock).flown_by(365.0))
            .sum::<f64>()
    };
    let converted = match stated_on == measured.clock {
        true => mtbur,
        false => mtbur * yearly(measured.clock) / yearly(stated_on),
    };
    let source = format!("the maker's MTBUR of {}", stated_on.show(mtbur));
    converted
        .is_normal()
        .then(|| (source, Prior::from_mtbur(converted)))
}

fn from_peers(own: &Experience, peers: &[Experience]) -> Option<(String, Prior)> {
    let those = |is_like: &dyn Fn(&Experience) -> bool| {
        let others = peers.iter().filter(|it| it.component != own.component);
        let like = others.filter(|it| it.clock == own.clock && it.exposure > 0.0 && is_like(it));
        Vec::from_iter(like.map(|it| (it.removals, it.exposure)))
    };
    if let Some(chapter) = &own.chapter {
        let like = those(&|it| it.chapter == own.chapter);
        if like.len() >= FEWEST_IN_CHAPTER {
            let source = format!("{} other component types in ATA {chapter}", like.len());
            return Some((source, Prior::from_peers(&like)));
        }
    }
    let like = those(&Experience::is_thin);
    let source = format!(
        "{} other component types that are seldom removed",
        like.len()
    );
    (like.len() >= FEWEST_IN_FLEET).then(|| (source, Prior::from_peers(&like)))
}
