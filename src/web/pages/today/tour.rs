//! The demo's story. Each stop is found in the results, so it follows what the visitor changes.

use chrono::Days;

use crate::actions::{Result, repairs, whereabouts};
use crate::domain::Date;
use crate::domain::decision::Remedy;
use crate::domain::due::{Driver, Status};
use crate::planning::repairs::VendorRecord;
use crate::planning::shortages::ShortageBoard;
use crate::store::listing::Window;
use crate::store::schedule::ScheduleFilter;
use crate::store::whereabouts::UnitChoice;
use crate::store::{self, Connection};
use crate::web::pages::planning::schedule;
use crate::web::pages::supply::vendor_url;
use crate::wording::day;

pub struct TourStop {
    pub title: &'static str,
    pub text: String,
    pub url: String,
}

pub async fn stops(
    db: &mut Connection,
    board: &ShortageBoard<'_>,
    today: Date,
) -> Result<Vec<TourStop>> {
    let types = whereabouts::of_some(db, UnitChoice::Repaired, today).await?;
    let lives = repairs::stored_lives(db, &types).await?;
    let rates = store::money::rates(db, today).await?;
    let vendors = VendorRecord::of_each(&types, &lives, &rates, today);
    let slow = vendors.iter().find(|it| it.is_slow()).map(|it| TourStop {
        title: "A slow vendor",
        text: format!("{} takes much longer than it promises.", it.name),
        url: vendor_url(it.name),
    });

    let to_buy = board.all().find(|it| it.next().remedy() == Remedy::Buy);
    let short = to_buy.map(|it| TourStop {
        title: "A part about to run out",
        text: format!("{}: there are too few spares.", it.line.name()),
        url: format!("/components/{}", it.line.component.id),
    });

    let fast = store::schedule::fastest_wearing(db)
        .await?
        .map(|it| TourStop {
            title: "A brake wearing fast",
            text: format!("One on {} wears faster than the rest.", it.aircraft),
            url: format!("/aircraft/{}", it.aircraft_id),
        });

    let limited = ScheduleFilter {
        at_a_limit_by: Some(today + Days::new(90)),
        statuses: vec![Status::DueSoon, Status::Later],
        ..Default::default()
    };
    let units = store::schedule::list(db, &limited, &Window::default())
        .await?
        .rows;
    // An engine that must come off for a part inside is the best example.
    let next = units
        .iter()
        .filter(|it| it.driver == Driver::HardLimit)
        .min_by_key(|it| (it.limited_by().is_none(), it.parent.is_some(), it.limit_on));
    let limit = next.and_then(|it| {
        Some(TourStop {
            title: "A limit coming",
            text: format!(
                "{} on {} must come off by {}.",
                it.component,
                it.aircraft,
                day(it.limit_on?)
            ),
            url: schedule::page_of(it),
        })
    });
    Ok([slow, short, fast, limit].into_iter().flatten().collect())
}
