//! One change, with every record that it added, altered or deleted.

use askama::Template;

use super::values::{date, details, differences, name};
use super::{event_url, in_short};
use crate::domain::ImportId;
use crate::domain::quantity::with_commas;
use crate::store::audit::{self, ChangeRow};
use crate::store::changed_records::{self, ChangedRecord, RecordEffect, RecordGroup};
use crate::store::{self, imports};
use crate::web::format::{moment, url};
use crate::web::http::{PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Grid, Item, window};
use crate::wording::{capitalised, left, record_noun};

#[derive(Template)]
#[template(path = "audit/change.html")]
struct ChangePage {
    shell: PageShell,
    change: ChangeRow,
    when: String,
    import: Option<ImportId>,
    tiles: Vec<GroupTile>,
    is_narrowed: bool,
    grid: Grid,
}

struct GroupTile {
    count: String,
    label: String,
    url: String,
    is_current: bool,
}

pub async fn show(request: RequestContext) -> Reply {
    let db = &mut *store::snapshot(request.pool()).await?;
    let mut change = audit::get(db, request.id()?).await?;
    let import = audit::imports(db, &[change.id]).await?.pop();
    let mut stands = true;
    if let Some((_, id, is_made)) = import {
        let import = imports::get(db, id).await?;
        change.summary = in_short(&import, is_made).unwrap_or(change.summary);
        stands = !is_made || import.stage != imports::Stage::Undone;
    }
    let groups = changed_records::groups(db, change.id).await?;
    let wanted = request.query.get("only");
    let is_wanted = |it: &&RecordGroup| wanted.is_none_or(|wanted| wanted == key(it));
    let chosen = Vec::from_iter(groups.iter().filter(is_wanted));
    let records = changed_records::list(db, change.id, &chosen, &window(&request)).await?;
    let rows = records.iter().map(|(group, it)| row(group, it, stands));
    let grid = Grid::new(&["Record", "Date", "What", "Values"].map(left), rows)
        .when_empty("There is no record to show.")
        .paged(&request, chosen.iter().map(|it| it.count).sum());
    if request.wants_file() {
        let about = [&format!("change {}", change.id), wanted.unwrap_or_default()];
        return request.download_about(&about, "audit", &grid.sheet());
    }
    let tile = |it: &RecordGroup| GroupTile {
        count: with_commas(it.count),
        label: format!("{} {}", record_noun(&it.table, it.count), it.effect),
        url: url(request.uri.path(), [("only", key(it))]),
        is_current: wanted == Some(&key(it)),
    };
    html(&ChangePage {
        shell: request.shell(),
        when: moment(change.made_at),
        import: import.map(|(_, id, _)| id),
        tiles: groups.iter().map(tile).collect(),
        is_narrowed: wanted.is_some(),
        change,
        grid,
    })
}

fn key(group: &RecordGroup) -> String {
    format!("{}-{}", group.table, group.effect)
}

/// The events of an import that no longer `stands` have no pages.
fn row(group: &RecordGroup, record: &ChangedRecord, stands: bool) -> Vec<Item> {
    let (old, new) = (record.old_row.as_ref(), record.new_row.as_ref());
    let latest = new.or(old).cloned().unwrap_or_default();
    let values = match old.zip(new) {
        Some((old, new)) => differences(old, Some(new)),
        None => details(&latest),
    };
    let has_page = stands && group.effect != RecordEffect::Deleted;
    let page = event_url(&group.table, record.row_id).filter(|_| has_page);
    let noun = capitalised(record_noun(&group.table, 1));
    vec![
        Item::text(name(&latest)).link(page),
        Item::date(date(&latest)),
        Item::text(format!("{noun} {}", group.effect)),
        Item::text(values),
    ]
}
