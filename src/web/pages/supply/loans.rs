//! Loans and exchanges that are open, and the form that begins or ends one.

use askama::Template;

use super::stations;
use crate::actions::{orders, stock};
use crate::domain::fleet::Component;
use crate::domain::ledger::Loan;
use crate::web::format::url;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::{InWords, capitalised, left, right};

/// Each movement, and what it means.
const CHOICES: [(&str, &str); 9] = [
    ("borrow", "Borrow a unit"),
    ("lend", "Lend a unit"),
    (
        "exchange in",
        "Exchange: receive a good unit, and owe a core",
    ),
    (
        "exchange out",
        "Exchange: send a good unit, and be owed a core",
    ),
    ("give back", "Give back a borrowed unit"),
    ("get back", "Get back a lent unit"),
    ("send core", "Send a core that is owed"),
    ("receive core", "Receive a core that is owed"),
    ("reschedule", "Agree a new date, by its reference"),
];

#[derive(Template)]
#[template(path = "supply/loans.html")]
struct LoansPage<'a> {
    shell: PageShell,
    form: &'a Form,
    loans: Grid,
    kinds: [(String, String); 9],
    components: Vec<(String, String)>,
    stations: Vec<(String, String)>,
}

pub async fn list(request: RequestContext) -> Reply {
    page(
        &request,
        &request.offered_form().with("date", request.today),
    )
    .await
}

pub async fn book(request: RequestContext) -> Reply {
    let mut form = request.form();
    let acceptance = form.acceptance();
    let book = async |row| stock::book(request.pool(), &request.actor(), &row, &acceptance).await;
    match form.submit(book).await? {
        Some(_) => see("/loans?done=saved"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let may_plan = request.shell().may_plan() && !request.wants_file();
    let row = |(component, it): &(Component, Loan)| {
        let ledger = format!("/components/{}/ledger", component.id);
        let unit = Vec::from_iter(
            [it.part.as_deref(), it.serial.as_deref()]
                .into_iter()
                .flatten(),
        );
        vec![
            Item::text(&component.details.name)
                .link(ledger)
                .note(unit.join(", ")),
            Item::text(it.in_words()).note(it.reference.clone()),
            Item::count(it.quantity),
            Item::date(it.since),
            Item::date(it.due_on).flag(it.is_overdue(request.today), Tone::Bad, "overdue"),
            Item::maybe(it.kind.ended_by().map(capitalised))
                .link(may_plan.then(|| ending_url(component, it))),
        ]
    };
    let headings = [
        left("Component").key("component"),
        left("What").key("what"),
        right("Quantity"),
        left("Since").key("since"),
        left("Due back").key("due"),
        left("Next step"),
    ];
    let loans = Grid::new(
        &headings,
        orders::loans(db, request.today).await?.iter().map(row),
    )
    .sorted(request);
    if request.wants_file() {
        return request.download("loans", &loans.sheet());
    }
    let page = LoansPage {
        shell: request.shell(),
        form,
        loans: loans.when_empty("No loan or exchange is open."),
        kinds: CHOICES.map(|(word, meaning)| (word.into(), meaning.into())),
        components: FleetChoices::by_name(&FleetChoices::load(db).await?.components),
        stations: stations::choices(db).await?,
    };
    html_with(form, &page)
}

/// The form, filled in to end this loan. A core is another unit than the one that was exchanged.
fn ending_url(component: &Component, loan: &Loan) -> String {
    let text = |it: &Option<String>| it.clone().unwrap_or_default();
    let fields = [
        ("component", component.details.name.clone()),
        (
            "movement",
            text(&loan.kind.ended_by().map(|it| it.to_string())),
        ),
        ("quantity", loan.quantity.to_string()),
        ("part", text(&loan.part)),
        (
            "serial",
            text(&loan.serial.clone().filter(|_| !loan.is_exchange())),
        ),
        ("supplier", text(&loan.party)),
        ("reference", text(&loan.reference)),
    ];
    url("/loans", fields) + "#book"
}
