//! Uploading files, the imports so far, and exports.

use askama::Template;

use crate::actions::import::{FileReport, Summary, upload};
use crate::actions::{Error, compute, export};
use crate::files::{Kind, Sheet};
use crate::store::imports::{self, ImportRow, Stage};
use crate::web::format::moment;
use crate::web::http::{Form, PageShell, Reply, RequestContext, attachment, html_with, see};
use crate::web::widgets::{Grid, Item, Tone, window};
use crate::wording::{capitalised, left, right};

#[derive(Template)]
#[template(path = "imports/history.html")]
struct ImportHistoryPage<'a> {
    shell: PageShell,
    form: &'a Form,
    history: Grid,
    kinds: &'static [Kind],
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn upload(request: RequestContext) -> Reply {
    let files = request.files.iter();
    let files: Vec<_> = files
        .map(|(name, content)| (name.as_str(), &content[..]))
        .collect();
    let mut form = request.form();
    match form.unless_refused(upload::begin(request.pool(), &request.actor(), &files).await)? {
        Some(id) => see(format!("/import/{id}")),
        None => page(&request, &form).await,
    }
}

/// One kind of record, or all of them.
pub async fn export(request: RequestContext) -> Reply {
    let (name, kinds) = match request.query.get("kind") {
        None => ("all-records", Kind::STORED),
        Some(name) => {
            let kind = Kind::STORED.iter().find(|kind| kind.as_str() == name);
            let kind = kind.ok_or(Error::NotFound)?;
            (kind.as_str(), std::slice::from_ref(kind))
        }
    };
    let sheets = export::sheets(request.pool(), kinds, request.today).await?;
    download(&request, name, sheets).await
}

/// Several tables that are wanted as CSV come in a zip archive.
pub async fn download(
    request: &RequestContext,
    name: impl AsRef<str> + Send + 'static,
    sheets: Vec<(String, Sheet)>,
) -> Reply {
    let (today, format) = (request.today, request.format()?.for_tables(sheets.len()));
    compute(move || {
        let sheets = sheets.iter().map(|(name, sheet)| (name.as_str(), sheet));
        attachment(today, name, format, sheets)
    })
    .await?
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let listing = imports::list(&mut *request.db().await?, &window(request)).await?;
    let columns = [
        left("Files"),
        left("When").key("when"),
        left("Who").key("who"),
        left("State").key("state"),
        right("New"),
        right("Updated"),
        right("Refused"),
    ];
    let history = Grid::new(&columns, listing.rows.iter().map(row))
        .when_empty("Nothing has been imported yet.")
        .paged(request, listing.total);
    if request.wants_file() {
        return request.download("imports", &history.sheet());
    }
    let page = ImportHistoryPage {
        shell: request.shell(),
        form,
        history,
        kinds: Kind::STORED,
    };
    html_with(form, &page)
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
