//! Who changed what.

mod change;
mod values;

use std::collections::HashMap;

use askama::Template;
use askama::filters::HtmlSafe;
pub use change::show;
use values::differences;

use crate::actions::Result;
use crate::actions::import::Summary;
use crate::domain::quantity::with_commas;
use crate::domain::words::counted;
use crate::store::Connection;
use crate::store::audit::{self, AuditedEvent, ChangeRow};
use crate::store::imports::{self, ImportRow};
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Grid, Item, window};
use crate::wording::left;

/// A change that replaced more records than this lists them on a page of its own.
const MOST_IN_LINE: usize = 4;
const MOST_OF_AN_EVENT: usize = 20;
const MOST_FILES_NAMED: usize = 2;

#[derive(Template)]
#[template(path = "audit/list.html")]
struct AuditPage {
    shell: PageShell,
    filters: Form,
    grid: Grid,
}

pub async fn list(request: RequestContext) -> Reply {
    let db = &mut *request.db().await?;
    let listing = audit::list(db, request.query.get("q"), &window(&request)).await?;
    let grid = grid(db, &listing.rows, None).await?;
    let grid = grid.paged(&request, listing.total);
    if request.wants_file() {
        return request.download("audit", &grid.sheet());
    }
    html(&AuditPage {
        shell: request.shell(),
        filters: request.filters(),
        grid: grid.when_empty("No change matches."),
    })
}

/// The changes that made and altered one event.
#[derive(Template)]
#[template(source = "{{ self.0 }}", ext = "html")]
pub struct Trail(Grid);

impl HtmlSafe for Trail {}

impl Trail {
    pub async fn of(db: &mut Connection, event: AuditedEvent) -> Result<Self> {
        let changes = audit::history(db, event).await?;
        Ok(Self(grid(db, &changes, Some(event)).await?))
    }
}

/// The whole trail, or with an `event`, its own.
async fn grid(
    db: &mut Connection,
    changes: &[ChangeRow],
    event: Option<AuditedEvent>,
) -> Result<Grid> {
    let ids: Vec<_> = changes.iter().map(|it| it.id).collect();
    let most = if event.is_some() {
        MOST_OF_AN_EVENT
    } else {
        MOST_IN_LINE + 1
    };
    let mut revisions = HashMap::<_, Vec<_>>::new();
    for revision in audit::revisions(db, &ids, event, most as i64).await? {
        revisions
            .entry(revision.change_id)
            .or_default()
            .push(revision);
    }
    let entries = HashMap::<_, _>::from_iter(audit::entries(db, &ids).await?);
    let mut imports = HashMap::new();
    for (change, id, is_made) in audit::imports(db, &ids).await? {
        imports.insert(
            change,
            (id, in_short(&imports::get(db, id).await?, is_made)),
        );
    }
    let row = |change: &ChangeRow| {
        let own = revisions.get(&change.id).map_or(&[][..], Vec::as_slice);
        let import = imports.get(&change.id);
        let is_large = event.is_none() && own.len() > MOST_IN_LINE;
        let what = match import {
            Some((id, short)) => {
                let summary = change.summary.as_str();
                Item::shown(short.as_deref().unwrap_or(summary), summary)
                    .link(event.is_none().then(|| format!("/import/{id}")))
            }
            None if is_large => Item::text(&change.summary),
            None => {
                let revised = own
                    .first()
                    .and_then(|it| event_url(&it.table_name, it.row_id));
                let made = entries.get(&change.id).map(|id| format!("/removals/{id}"));
                let page = made.or(revised).filter(|_| event.is_none());
                Item::text(&change.summary).link(page)
            }
        };
        let in_line = own.iter().filter(|_| !is_large);
        let in_line = in_line.map(|it| differences(&it.old_row, it.new_row.as_ref()));
        let mut row = vec![
            what.note(Vec::from_iter(in_line).join(". ")),
            Item::shown(moment(change.made_at), change.made_at.to_rfc3339()),
            Item::text(&change.actor),
            Item::text(change.channel),
            Item::maybe(change.reason.as_ref()),
        ];
        row.extend(event.is_none().then(|| match is_large || import.is_some() {
            true => {
                let url = format!("/audit/{}", change.id);
                Item::shown("Show\u{a0}records", url.as_str()).link(url)
            }
            false => Item::none(),
        }));
        row
    };
    let mut columns = vec![
        left("What"),
        left("When").key("when"),
        left("Who").key("who"),
        left("How").exported_as("By").key("how"),
        left("Why"),
    ];
    columns.extend(event.is_none().then(|| left("Records")));
    Ok(Grid::new(&columns, changes.iter().map(row)))
}

/// For an import or its undo, whose own summary names each of many files.
fn in_short(import: &ImportRow, is_made: bool) -> Option<String> {
    let summary = Summary::of(import).filter(|it| it.files.len() > MOST_FILES_NAMED)?;
    let [added, updated] =
        [summary.total(|it| it.added), summary.total(|it| it.updated)].map(with_commas);
    let first = &summary.files[0].file;
    let others = counted(summary.files.len() - 1, "more table");
    Some(match is_made {
        true => format!("Imported {first} and {others} ({added} added, {updated} updated)"),
        false => format!("Undid import {}, of {first} and {others}", import.id),
    })
}

fn event_url(table: &str, id: i64) -> Option<String> {
    matches!(table, "removals" | "installations" | "placements").then(|| format!("/{table}/{id}"))
}
