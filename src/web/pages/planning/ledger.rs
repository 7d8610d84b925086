//! One component type's stock ledger: every count and movement, with the balance after it.

use askama::Template;

use super::stock::balances;
use crate::actions::{self, Error};
use crate::domain::ledger::{EntryId, LedgerEntry, Posting};
use crate::domain::stock::MovementKind;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{capitalised, day, left, right};

/// How many of the latest entries are offered for reversal.
const REVERSIBLE: usize = 200;

#[derive(Template)]
#[template(path = "planning/ledger.html")]
struct LedgerPage<'a> {
    shell: PageShell,
    header: Header,
    form: &'a Form,
    kinds: &'static [MovementKind],
    balances: Grid,
    postings: Grid,
    reversible: Vec<(String, String)>,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form().with("date", request.today)).await
}

pub async fn book(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let book = async |entry| actions::stock::book(request.pool(), &request.actor(), &entry).await;
    match form.submit(book).await? {
        Some(()) => see(format!("{}?done=saved", request.uri.path())),
        None => page(&request, &form).await,
    }
}

pub async fn reverse(request: RequestContext) -> Reply {
    let entry = match request.posted.text("entry").split_once('-') {
        Some(("count", id)) => id.parse().ok().map(EntryId::Count),
        Some(("movement", id)) => id.parse().ok().map(EntryId::Movement),
        _ => None,
    };
    let (component, entry) = (request.id()?, entry.ok_or(Error::NotFound)?);
    let mut form = request.form().with("date", request.today);
    let reversed =
        actions::stock::reverse(request.pool(), &request.actor(), component, entry).await;
    match form.unless_refused(reversed)? {
        Some(()) => see(format!("/components/{component}/ledger?done=saved")),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let (header, _) = Header::load(request, db).await?;
    let ledger = actions::stock::ledger(db, header.component.id, request.today).await?;
    let columns = [
        left("Date").key("date"),
        left("What").key("what"),
        left("Part").key("part"),
        right("Quantity").key("quantity"),
        right("On hand"),
        right("In repair"),
        right("On order"),
    ];
    let postings = Grid::new(&columns, ledger.postings.iter().rev().map(row)).sorted(request);
    if request.wants_file() {
        return request.download_about(
            &[&header.component.details.name],
            "ledger",
            &postings.sheet(),
        );
    }
    let reversible = ledger.postings.iter().rev().filter_map(choice);
    let page = LedgerPage {
        shell: request.shell(),
        header,
        form,
        kinds: MovementKind::ALL,
        balances: balances(&ledger.balances()),
        postings: postings.when_empty("The ledger opens with the first count or receipt."),
        reversible: reversible.take(REVERSIBLE).collect(),
    };
    html_with(form, &page)
}

fn row(posting: &Posting) -> Vec<Item> {
    let (date, what, part, quantity) = posting.change.summary();
    let what = Item::text(capitalised(what));
    let what = match (&posting.change, posting.id, &posting.balance) {
        (_, _, None) => what.tone(Tone::Quiet).note("reversed".to_owned()),
        (_, None, _) => what.note("from the log".to_owned()),
        (LedgerEntry::Movement(movement), ..) => what.note(movement.reference.clone()),
        (LedgerEntry::Count(_), ..) => what,
    };
    let balance = posting.balance.as_ref();
    let balance = balance.map(|it| [it.on_hand, it.in_repair, it.on_order].map(Item::count));
    let mut row = vec![
        Item::date(date),
        what,
        Item::maybe(part),
        Item::count(quantity),
    ];
    row.extend(balance.unwrap_or_else(|| std::array::from_fn(|_| Item::none())));
    row
}

/// The value and label with which a standing entry is offered for reversal.
fn choice(posting: &Posting) -> Option<(String, String)> {
    let value = match posting.id.filter(|_| posting.balance.is_some())? {
        EntryId::Count(id) => format!("count-{id}"),
        EntryId::Movement(id) => format!("movement-{id}"),
    };
    let (date, what, part, quantity) = posting.change.summary();
    let (date, part) = (day(date), part.unwrap_or_default());
    Some((value, format!("{date}: {what} {quantity} {part}")))
}
