//! Units that sit inside others, and the order of the component types that they belong to.

use std::collections::BTreeSet;

use super::event::{Installation, PriorUse};
use super::{AircraftId, ComponentId, Date, EventId};

/// The unit that another sits inside.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParentUnit {
    pub component: ComponentId,
    pub serial: String,
}

/// The installation of a unit inside another, which may be in the shop. A removal takes it out again.
#[derive(Debug, Clone, PartialEq)]
pub struct Placement {
    pub id: EventId,
    pub component_id: ComponentId,
    pub parent: ParentUnit,
    /// Where the entry says that the parent was. The installation's totals are this aircraft's.
    pub aircraft_id: Option<AircraftId>,
    /// Its position is one within the parent.
    pub installation: Installation,
    /// Set only where no aircraft can be named for a removal.
    pub removed_on: Option<Date>,
}

/// What a fitment has of the parent that carries its unit.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Inside {
    pub parent: ParentUnit,
    /// The placement or the removal that put the unit in.
    pub put_in_by: EventId,
    /// What the unit had flown by then. Only its first fitment in this parent has it.
    pub stated: PriorUse,
}

impl Placement {
    /// Two entries with one key are accounts of the same event.
    pub fn key(&self) -> (ComponentId, Option<&String>, Date) {
        (
            self.component_id,
            self.installation.unit.serial.as_ref(),
            self.installation.date,
        )
    }

    /// What both accounts say together, or the field in which they differ.
    pub fn with(&self, other: &Self) -> Result<Self, &'static str> {
        let [one, two] = [self.or(other), other.or(self)];
        let (a, b) = (&one.installation, &two.installation);
        let differences = [
            ("parent_serial", one.parent != two.parent),
            ("position", a.position != b.position),
            ("part", a.unit != b.unit),
            ("hours_since_new", a.prior_use != b.prior_use),
            ("cycles", a.totals != b.totals),
            ("removed_on", one.removed_on != two.removed_on),
        ];
        let first = differences.iter().find(|it| it.1).map(|it| it.0);
        first.map_or(Ok(one), Err)
    }

    fn or(&self, other: &Self) -> Self {
        let (own, theirs) = (self.installation.clone(), &other.installation);
        Self {
            aircraft_id: self.aircraft_id.or(other.aircraft_id),
            installation: Installation {
                totals: own.totals.or(theirs.totals),
                position: own.position.or(theirs.position.clone()),
                unit: own.unit.or(&theirs.unit),
                prior_use: own.prior_use.or(theirs.prior_use),
                ..own
            },
            removed_on: self.removed_on.or(other.removed_on),
            ..self.clone()
        }
    }
}

/// Which component types sit inside which.
#[derive(Debug, Clone)]
pub struct TypeTree<T> {
    /// Each a type, and one that it sits inside.
    pub links: BTreeSet<(T, T)>,
}

impl<T: Ord + Clone> TypeTree<T> {
    /// The way by which `child` would come to be inside itself, if it were inside `parent`.
    pub fn loop_through(&self, child: &T, parent: &T) -> Option<Vec<T>> {
        let (mut ways, mut seen) = (vec![vec![child.clone(), parent.clone()]], BTreeSet::new());
        while let Some(way) = ways.pop() {
            let last = way[way.len() - 1].clone();
            if last == *child {
                return Some(way);
            }
            let outward = self
                .links
                .iter()
                .filter(|it| it.0 == last && seen.insert(*it));
            ways.extend(outward.map(|it| [&way[..], std::slice::from_ref(&it.1)].concat()));
        }
        None
    }

    /// These types and all that sit inside them, each after its parents. There must be no loop.
    pub fn outer_first(&self, types: &[T]) -> Vec<T> {
        let (mut order, mut level) = (Vec::new(), BTreeSet::from_iter(types.iter().cloned()));
        for _ in 0..=self.links.len() {
            order.retain(|it| !level.contains(it));
            order.extend(level.iter().cloned());
            let inner = self.links.iter().filter(|it| level.contains(&it.1));
            level = inner.map(|it| it.0.clone()).collect();
        }
        order
    }

    pub fn is_inner(&self, it: &T) -> bool {
        self.links.iter().any(|link| link.0 == *it)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parents_come_first_and_a_loop_is_found_at_any_depth() {
        let links = [
            ("disk", "module"),
            ("disk", "engine"),
            ("module", "engine"),
            ("tire", "wheel"),
        ];
        let tree = TypeTree {
            links: links.into(),
        };
        assert_eq!(
            tree.outer_first(&["disk", "engine"]),
            ["engine", "module", "disk"]
        );
        assert_eq!(
            tree.loop_through(&"module", &"disk").unwrap(),
            ["module", "disk", "module"]
        );
        assert!(
            tree.loop_through(&"engine", &"disk").is_some()
                && tree.loop_through(&"tire", &"tire").is_some()
        );
        assert_eq!(tree.loop_through(&"wheel", &"disk"), None);
    }
}
