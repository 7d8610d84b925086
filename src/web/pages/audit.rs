//! Who changed what.

use askama::Template;
use askama::filters::HtmlSafe;
use serde_json::Value;

use crate::actions::Result;
use crate::domain::event::EventRef;
use crate::domain::quantity::Hours;
use crate::store::Connection;
use crate::store::audit::{self, ChangeRow, Revision};
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Grid, Item, window};
use crate::wording::left;

#[derive(Template)]
#[template(path = "audit.html")]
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
    pub async fn of(db: &mut Connection, event: EventRef) -> Result<Self> {
        let changes = audit::history(db, event).await?;
        Ok(Self(grid(db, &changes, Some(event)).await?))
    }
}

async fn grid(db: &mut Connection, changes: &[ChangeRow], event: Option<EventRef>) -> Result<Grid> {
    let ids: Vec<_> = changes.iter().map(|it| it.id).collect();
    let revisions = audit::revisions(db, &ids, event).await?;
    let entries = audit::entries(db, &ids).await?;
    let row = |change: &ChangeRow| {
        let own = Vec::from_iter(revisions.iter().filter(|it| it.change_id == change.id));
        let is_event = |it: &&&Revision| matches!(&*it.table_name, "removals" | "installations");
        let revised = own.first().filter(is_event);
        let revised = revised.map(|it| format!("/{}/{}", it.table_name, it.row_id));
        let made = entries.iter().find(|(id, _)| *id == change.id);
        let made = made.map(|(_, removal)| format!("/removals/{removal}"));
        let page = made.or(revised).filter(|_| event.is_none());
        vec![
            Item::text(&change.summary)
                .link(page)
                .note(Vec::from_iter(own.into_iter().map(differences)).join(". ")),
            Item::shown(moment(change.made_at), change.made_at.to_rfc3339()),
            Item::text(&change.actor),
            Item::text(change.channel),
            Item::maybe(change.reason.as_ref()),
        ]
    };
    let columns = [
        left("What"),
        left("When").key("when"),
        left("Who").key("who"),
        left("By").key("how"),
        left("Why"),
    ];
    Ok(Grid::new(&columns, changes.iter().map(row)))
}

/// "hours: 1204.5 → 1240.5".
fn differences(revision: &Revision) -> String {
    let new = revision.new_row.as_ref().and_then(Value::as_object);
    let (Some(old), Some(new)) = (revision.old_row.as_object(), new) else {
        return "deleted".into();
    };
    let columns: std::collections::BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let changed = columns
        .into_iter()
        .filter(|&column| old.get(column) != new.get(column))
        .map(|column| {
            let shown = |value: Option<&Value>| match value {
                None | Some(Value::Null) => "(none)".to_owned(),
                Some(Value::String(text)) => text.clone(),
                Some(Value::Bool(is_so)) => String::from(if *is_so { "yes" } else { "no" }),
                Some(other) => match other.as_i64().filter(|_| column.starts_with("seconds")) {
                    Some(seconds) => Hours { seconds }.to_string(),
                    None => other.to_string(),
                },
            };
            let name = column.replace("seconds", "hours").replace("kind", "type");
            let [old, new] = [old, new].map(|row| shown(row.get(column)));
            format!("{}: {old} → {new}", name.replace('_', " "))
        });
    Vec::from_iter(changed).join("; ")
}
