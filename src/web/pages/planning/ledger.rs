//! One component type's stock ledger: every count and movement, with the balance after it.

use askama::Template;

use super::stock::balances;
use crate::actions::{self, Error};
use crate::domain::ledger::{EntryId, Ledger, LedgerEntry, Posting};
use crate::domain::lot::{Holding, StockCondition};
use crate::domain::movement::{Movement, MovementKind};
use crate::domain::station::Stations;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::component::{Header, own_form};
use crate::web::pages::supply::{order_url, stations::choices};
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
    kinds: Vec<MovementKind>,
    conditions: &'static [StockCondition],
    stations: Vec<(String, String)>,
    places: Grid,
    balances: Grid,
    postings: Grid,
    reversible: Vec<(String, String)>,
}

impl LedgerPage<'_> {
    /// Another form, opened for this component type.
    fn about(&self, path: &str) -> String {
        crate::web::format::url(
            path,
            [("component", self.header.component.details.name.clone())],
        )
    }
}

pub async fn show(request: RequestContext) -> Reply {
    page(
        &request,
        &request.offered_form().with("date", request.today),
    )
    .await
}

pub async fn book(request: RequestContext) -> Reply {
    let mut form = own_form(&request).await?;
    let (actor, acceptance) = (request.actor(), form.acceptance());
    let book =
        async |entry| actions::stock::book(request.pool(), &actor, &entry, &acceptance).await;
    match form.submit(book).await? {
        Some(_) => see(format!("{}?done=saved", request.uri.path())),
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
    let stations = store::stations::all(db).await?;
    let columns = [
        left("Date").key("date"),
        left("What").key("what"),
        left("Part").key("part"),
        right("Quantity").key("quantity"),
        right("On hand"),
        right("In repair"),
        right("On order"),
    ];
    let postings = Grid::new(
        &columns,
        ledger.postings.iter().rev().map(|it| row(it, &stations)),
    )
    .sorted(request);
    if request.wants_file() {
        return request.download_about(
            &[&header.component.details.name],
            "ledger",
            &postings.sheet(),
        );
    }
    let reversible = ledger.postings.iter().rev().filter_map(choice);
    let is_offered = |it: &MovementKind| {
        it.ends().or(it.ended_by()).is_none()
            && (*it != MovementKind::Transfer || !stations.is_empty())
    };
    let page = LedgerPage {
        shell: request.shell(),
        header,
        form,
        kinds: MovementKind::ALL
            .iter()
            .copied()
            .filter(is_offered)
            .collect(),
        conditions: StockCondition::ALL,
        stations: choices(db).await?,
        places: places(&ledger, &stations),
        balances: balances(&ledger.balances()),
        postings: postings
            .when_empty("There are no stock movements yet. Count the stock, or book a receipt."),
        reversible: reversible.take(REVERSIBLE).collect(),
    };
    html_with(form, &page)
}

/// Empty where the balances say it all.
fn places(ledger: &Ledger, stations: &Stations) -> Grid {
    let (balances, mut rows) = (ledger.balances(), Vec::new());
    let has_places = balances.iter().any(|it| !it.lots.is_empty());
    let part = |part: &Option<String>| Item::text(part.as_deref().unwrap_or("Any"));
    for line in balances.iter().filter(|_| has_places) {
        for Holding { lot, quantity } in line.holdings().into_iter().filter(|it| it.quantity != 0) {
            let names = [stations.name_of(lot.station.as_deref()), lot.bin.as_deref()];
            let place = Vec::from_iter(names.into_iter().flatten()).join(", ");
            let count = Item::count(quantity).flag(quantity < 0, Tone::Bad, "recount");
            rows.push(vec![
                part(&line.part),
                Item::text(place),
                Item::text(capitalised(lot.condition())),
                count,
            ]);
        }
    }
    rows.extend(ledger.in_transit.iter().map(|it| {
        let to = stations
            .name_of(it.to_station.as_deref())
            .unwrap_or_default();
        let place = Item::text(format!("In transit to {to}"))
            .note(it.due_on.map(|it| format!("due {}", day(it))));
        vec![
            part(&it.part),
            place,
            Item::maybe(it.route().1.map(capitalised)),
            Item::count(it.quantity),
        ]
    }));
    Grid::new(
        &[
            left("Part"),
            left("Where"),
            left("Condition"),
            right("Quantity"),
        ],
        rows,
    )
}

/// All that it says beyond its kind and its quantity.
fn particulars(it: &Movement, stations: &Stations) -> Vec<String> {
    let name = |station: &Option<String>| stations.name_of(station.as_deref()).map(str::to_owned);
    let is_on_a_shelf = [it.route().0, it.route().1]
        .iter()
        .flatten()
        .any(|&it| it != StockCondition::InRepair);
    let place = match it.kind {
        MovementKind::Transfer => name(&it.station)
            .zip(name(&it.to_station))
            .map(|(from, to)| format!("{from} to {to}")),
        _ => name(&it.station)
            .filter(|_| is_on_a_shelf)
            .map(|it| format!("at {it}")),
    };
    let impossible =
        (it.quantity == 0).then(|| "the unit was not there, so nothing moved".to_owned());
    let all = [
        it.reference.clone(),
        it.supplier.clone(),
        it.serial.clone(),
        place,
        impossible,
    ];
    all.into_iter().flatten().collect()
}

fn row(posting: &Posting, stations: &Stations) -> Vec<Item> {
    let (date, what, part, quantity) = posting.change.summary();
    let what = Item::text(capitalised(what));
    let what = match (&posting.change, posting.id, &posting.balance) {
        (_, _, None) => what.tone(Tone::Quiet).note("reversed".to_owned()),
        (LedgerEntry::Movement(movement), id, _) => {
            let source = id.is_none().then(|| "from the log".to_owned());
            let order = movement
                .reference
                .as_deref()
                .filter(|_| movement.kind == MovementKind::Order);
            let notes = source.into_iter().chain(particulars(movement, stations));
            what.note(Vec::from_iter(notes).join(", "))
                .link(order.map(order_url))
        }
        (LedgerEntry::Count(count), ..) if !count.only_at.is_empty() => {
            let names = count
                .only_at
                .iter()
                .filter_map(|it| stations.name_of(it.as_deref()));
            what.note(format!("at {}", Vec::from_iter(names).join(", ")))
        }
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
