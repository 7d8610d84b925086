//! What weakens the forecasts, each with a link to its remedy.

use askama::Template;

use crate::actions;
use crate::domain::quantity::grouped;
use crate::store::quality::{self, Instance, Weakness};
use crate::web::format::url;
use crate::web::http::{PageShell, Reply, RequestContext, html, reloading_if};
use crate::web::pages::merging::merge_url;
use crate::web::widgets::{Grid, Item, window};
use crate::wording::left;

#[derive(Template)]
#[template(path = "imports/quality.html")]
struct QualityPage {
    shell: PageShell,
    is_current: bool,
    counts: Vec<(Weakness, i64)>,
    shown: Option<(Weakness, Grid)>,
}

pub async fn show(request: RequestContext) -> Reply {
    let is_current = actions::quality::refresh(request.pool(), request.today).await?;
    let mut db = request.db().await?;
    let counts = quality::counts(&mut db).await?;
    let gravest = counts.iter().find(|(_, count)| *count > 0).map(|it| it.0);
    let (shell, mut shown) = (request.shell(), None);
    if let Some(kind) = request.query.parsed("kind").or(gravest) {
        let listing = quality::list(&mut db, kind, &window(&request)).await?;
        let columns = [
            left("Aircraft").key("aircraft"),
            left("Component").key("component"),
            left("Date").key("date"),
            left("What was found"),
            left("What to do"),
        ];
        let grid = Grid::new(
            &columns,
            listing.rows.iter().map(|it| row(kind, it, &shell)),
        )
        .when_empty("No problem of this kind was found.")
        .paged(&request, listing.total);
        if request.wants_file() {
            return request.download_about(&[describe(&kind).0], "data-quality", &grid.sheet());
        }
        shown = Some((kind, grid));
    }
    let page = QualityPage {
        shell,
        is_current,
        counts,
        shown,
    };
    reloading_if(!is_current, html(&page))
}

fn row(kind: Weakness, it: &Instance, shell: &PageShell) -> Vec<Item> {
    let (remedy, link) = remedy(kind, it);
    let may_act = if it.twin_id.is_some() {
        shell.may_plan()
    } else {
        shell.may_log()
    };
    vec![
        Item::maybe(it.aircraft.as_ref()).link(it.aircraft_id.map(|id| format!("/aircraft/{id}"))),
        Item::maybe(it.component.as_ref())
            .link(it.component_id.map(|id| format!("/components/{id}")))
            .note(it.position.as_ref().map(|code| format!("Position {code}"))),
        Item::date(it.date),
        Item::text(&it.detail),
        Item::text(remedy).link(may_act.then_some(link)),
    ]
}

fn remedy(kind: Weakness, it: &Instance) -> (&'static str, String) {
    if let (Some(kind), Some(id), Some(heir)) = (it.twin_kind, it.twin_id, it.heir_id) {
        return ("Merge them", merge_url(kind.with_id(id), heir));
    }
    let log = |missing: &str| {
        let known = [
            ("aircraft", it.aircraft.clone()),
            ("component", it.component_id.map(|id| id.to_string())),
            ("position", it.position.clone()),
            ("missing", Some(missing.to_owned())),
            ("serial", it.serial.clone()),
            (
                "beside",
                it.date
                    .filter(|_| kind != Weakness::EmptyPosition)
                    .map(|it| it.to_string()),
            ),
        ];
        url(
            "/log",
            known.map(|(name, value)| (name, value.unwrap_or_default())),
        )
    };
    let is_unfitted = kind == Weakness::UnknownAge && it.detail.ends_with("not on record");
    match (kind, it.installation_id, it.removal_id, it.aircraft_id) {
        (Weakness::FlightsDisagree, .., Some(aircraft)) => {
            let until = ("to", it.date.map(|it| it.to_string()).unwrap_or_default());
            (
                "Check the flight log",
                url(&format!("/aircraft/{aircraft}/flights"), [until]),
            )
        }
        (Weakness::StaleReading, ..) => ("Enter a reading", "/readings".into()),
        _ if is_unfitted || kind == Weakness::EmptyPosition => ("Log the fitting", log("fitting")),
        (Weakness::MissingRemoval, ..) => ("Log the removal", log("removal")),
        (_, Some(id), ..) => ("Correct or void", format!("/installations/{id}/correct")),
        (_, _, Some(id), _) => ("Correct or void", format!("/removals/{id}/correct")),
        (.., aircraft) => (
            "Void the reading",
            format!("/aircraft/{}/readings", aircraft.unwrap_or_default()),
        ),
    }
}

fn shown_count(count: &i64) -> String {
    grouped(*count as f64, 0)
}

/// Its name, and the harm that it does.
fn describe(kind: &Weakness) -> (&'static str, &'static str) {
    match kind {
        Weakness::ReadingOutOfOrder => (
            "Readings out of order",
            "An airframe's totals cannot fall, or rise faster than it can fly. Ages near such a reading are estimated from the others. If a meter was changed, enter its first reading under Flight hours, and tick Meter changed.",
        ),
        Weakness::FlightsDisagree => (
            "Flights and totals that disagree",
            "A flight is missing or wrong, or a total is. Later flights are added to the total that was entered, unless that total is lower and was entered with a removal or an installation. If the totals were corrected with no change in what was flown, enter that reading again with Meter changed.",
        ),
        Weakness::SerialInTwoPlaces => (
            "Serials in two places",
            "Either a removal is missing, or a serial or component type is mistyped.",
        ),
        Weakness::FittedAfterScrapping => (
            "Scrapped units in use",
            "Either the shop finding or a serial is wrong, or a scrapped unit is still flying.",
        ),
        Weakness::UnreadWarning => (
            "Warnings given to programs",
            "These entries came through the API, and were saved with a warning. To clear a warning, correct the entry, void it, or save it again to confirm that it is right.",
        ),
        Weakness::UnlistedPosition => (
            "Positions that the type lacks",
            "A mistyped position counts as one more unit on the aircraft. If the position is real, add it to the aircraft type.",
        ),
        Weakness::LikelyDuplicate => (
            "Likely duplicates",
            "A removal entered twice counts as a very early failure. A name spelled in two ways splits one history into two, each with fewer removals.",
        ),
        Weakness::StaleReading => (
            "Stale readings",
            "After 45 days with no reading, ages and due dates are based on an assumed daily rate of flying. Retire an aircraft that has left the fleet.",
        ),
        Weakness::EmptyPosition => (
            "Positions that look empty",
            "No removal is forecast from a position with no unit on record, so demand may be too low.",
        ),
        Weakness::MissingRemoval => (
            "Missing removals",
            "These installations have no removal on record. They are left out of the life estimates until the removal is entered.",
        ),
        Weakness::UnknownAge => (
            "Unknown ages",
            "The starting age of these units is not known, so they are left out of the life estimates.",
        ),
        Weakness::ZeroLife => (
            "Zero-length lives",
            "These removals count as units that failed as soon as they were fitted. A swap for troubleshooting should have the removal type Other.",
        ),
    }
}
