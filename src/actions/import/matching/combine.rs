//! What two accounts of one event say together.

use super::Stated;
use crate::domain::event::{Installation, PriorUse, Removal, RemovalType, ShopReport};

/// The later account of the time on wing holds.
pub fn installations(
    known: &Installation,
    known_has_ended: bool,
    new: &Installation,
    new_has_ended: bool,
) -> Installation {
    let has_flown_more = new.on_wing > known.on_wing;
    let is_later = match (known_has_ended, new_has_ended) {
        (true, _) => new_has_ended && known.on_wing.is_empty(),
        (false, true) => true,
        (false, false) => has_flown_more,
    };
    let on_wing = if is_later && !new.on_wing.is_empty() {
        new
    } else {
        known
    };
    Installation {
        date: known.date,
        totals: known.totals.or(new.totals),
        position: known.position.clone().or(new.position.clone()),
        unit: known.unit.clone().or(&new.unit),
        prior_use: prior_use(known.prior_use, new.prior_use),
        on_wing: on_wing.on_wing,
        on_wing_date: on_wing.on_wing_date,
        source_id: known.source_id.clone().or(new.source_id.clone()),
    }
}

pub fn removals(known: &Removal, new: &Removal, stated: Stated) -> Removal {
    let (fuller, other) = if is_bare(known) {
        (new, known)
    } else {
        (known, new)
    };
    let fuller = fuller.clone();
    Removal {
        totals: fuller.totals.or(other.totals),
        position: fuller.position.or(other.position.clone()),
        off: fuller.off.or(&other.off),
        on: fuller.on.or(&other.on),
        prior_use: prior_use(fuller.prior_use, other.prior_use),
        cause: fuller.cause.or(other.cause.clone()),
        category: fuller.category.or(other.category.clone()),
        shop: ShopReport {
            // Any finding outranks "pending", and that outranks none.
            finding: fuller.shop.finding.max(other.shop.finding),
            outcome: fuller.shop.outcome.or(other.shop.outcome),
            date: fuller.shop.date.or(other.shop.date),
        },
        station: fuller.station.or(other.station.clone()),
        delay_minutes: fuller.delay_minutes.or(other.delay_minutes),
        ends: fuller.ends.or(other.ends),
        source_id: known.source_id.clone().or(new.source_id.clone()),
        kind: if stated.kind { fuller.kind } else { known.kind },
        left_empty: if is_implied(known) {
            new.left_empty
        } else {
            known.left_empty
        },
        ..fuller
    }
}

/// Whether it is left empty only because an installation's `removed_on` fits nothing.
pub fn is_implied(removal: &Removal) -> bool {
    removal.ends.is_some() && removal.left_empty
}

/// Whether nothing is known of a removal but an installation's `removed_on`.
pub fn is_bare(removal: &Removal) -> bool {
    is_implied(removal) && removal.kind == RemovalType::Unscheduled && removal.cause.is_none()
}

fn prior_use(one: PriorUse, other: PriorUse) -> PriorUse {
    PriorUse {
        since_new: one.since_new.or(other.since_new),
        since_overhaul: one.since_overhaul.or(other.since_overhaul),
    }
}
