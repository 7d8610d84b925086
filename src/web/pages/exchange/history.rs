//! Uploading files, the imports so far, and exports.

use askama::Template;

use crate::actions::import::{FileReport, Summary, upload};
use crate::actions::{Error, compute, export};
use crate::files::{Kind, Sheet};
use crate::store::imports::{
    ImportRow, Stage, {self},
};
use crate::web::Reply;
use crate::web::format::{capitalised, moment};
use crate::web::frame::{Frame, html_with, see};
use crate::web::visit::{Visit, attachment};
use crate::web::widgets::{Form, Grid, Item, Tone, window};

#[derive(Template)]
#[template(path = "exchange/history.html")]
struct HistoryPage<'a> {
    frame: Frame,
    form: &'a Form,
    history: Grid,
    kinds: &'static [Kind],
}

pub async fn show(visit: Visit) -> Reply {
    page(&visit, &visit.form()).await
}

pub async fn upload(visit: Visit) -> Reply {
    let files: Vec<_> = visit
        .files
        .iter()
        .map(|(name, content)| (name.as_str(), &content[..]))
        .collect();
    let mut form = visit.form();
    match form.unless_refused(upload::begin(visit.pool(), &visit.actor(), &files).await)? {
        Some(id) => see(format!("/import/{id}")),
        None => page(&visit, &form).await,
    }
}

/// One kind of record, or all of them.
pub async fn export(visit: Visit) -> Reply {
    let (name, kinds) = match visit.query.get("kind") {
        None => ("onwing", Kind::STORED),
        Some(name) => {
            let kind = Kind::STORED
                .iter()
                .find(|kind| kind.as_str() == name)
                .ok_or(Error::NotFound)?;
            (kind.as_str(), std::slice::from_ref(kind))
        }
    };
    download(
        &visit,
        name,
        export::sheets(visit.pool(), kinds, visit.today).await?,
    )
    .await
}

/// Several tables that are wanted as CSV come in a zip archive.
pub async fn download(visit: &Visit, name: &'static str, sheets: Vec<(String, Sheet)>) -> Reply {
    let (today, format) = (visit.today, visit.format()?.for_tables(sheets.len()));
    compute(move || {
        attachment(
            today,
            name,
            format,
            sheets.iter().map(|(name, sheet)| (name.as_str(), sheet)),
        )
    })
    .await?
}

async fn page(visit: &Visit, form: &Form) -> Reply {
    let listing = imports::list(&mut *visit.db().await?, &window(visit)).await?;
    let columns = [
        ("", "Files"),
        ("when", "When"),
        ("who", "Who"),
        ("state", "State"),
        ("", ">New"),
        ("", ">Updated"),
        ("", ">Refused"),
    ];
    let history = Grid::new(&columns, listing.rows.iter().map(row))
        .when_empty("Nothing has been imported yet.")
        .paged(visit, listing.total);
    if visit.wants_file() {
        return visit.download("imports", &history.sheet());
    }
    html_with(
        form,
        &HistoryPage {
            frame: visit.frame(),
            form,
            history,
            kinds: Kind::STORED,
        },
    )
}

fn row(import: &ImportRow) -> Vec<Item> {
    let summary = Summary::of(import);
    let count = |of: fn(&FileReport) -> usize| {
        summary
            .as_ref()
            .map_or_else(Item::none, |it| Item::count(it.total(of) as i64))
    };
    let (state, tone) = match import.stage {
        Stage::Checked => ("Not yet imported".into(), Tone::Warn),
        Stage::Imported => ("Imported".into(), Tone::Good),
        other => (capitalised(other), Tone::Quiet),
    };
    let more = (import.files.len() > 1).then(|| format!("and {} more", import.files.len() - 1));
    vec![
        Item::maybe(import.files.first())
            .link(format!("/import/{}", import.id))
            .note(more),
        Item::text(moment(import.started_at)),
        Item::text(&import.actor),
        Item::text(state).tone(tone),
        count(|it| it.added),
        count(|it| it.updated),
        count(|it| it.refused),
    ]
}
