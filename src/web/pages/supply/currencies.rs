//! Exchange rates.

use askama::Template;

use crate::actions::currencies;
use crate::domain::money::ExchangeRate;
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Grid, Item};
use crate::wording::{left, money, right};

#[derive(Template)]
#[template(path = "supply/currencies.html")]
struct CurrenciesPage<'a> {
    shell: PageShell,
    form: &'a Form,
    home: Option<String>,
    missing: Option<String>,
    rates: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn save(request: RequestContext) -> Reply {
    let mut form = request.form();
    let save = async |rate| currencies::enter(request.pool(), &request.actor(), &rate).await;
    match form.submit(save).await? {
        Some(_) => see("/currencies?done=changed"),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let mut stated = store::money::stated(db).await?;
    stated.sort_by_key(|it| (it.currency.clone(), std::cmp::Reverse(it.date)));
    let row = |it: &ExchangeRate| {
        let rate = it.rate.normalize();
        vec![
            Item::text(&it.currency),
            Item::shown(rate.to_string(), rate),
            Item::date(it.date),
        ]
    };
    let headings = [
        left("Currency").key("currency"),
        right("Rate"),
        left("From").key("date"),
    ];
    let rates = Grid::new(&headings, stated.iter().map(row)).sorted(request);
    if request.wants_file() {
        return request.download("currencies", &rates.sheet());
    }
    let page = CurrenciesPage {
        shell: request.shell(),
        form,
        home: store::money::rates(db, request.today).await?.home,
        missing: money::missing_rates(&currencies::without_rate(db, request.today).await?),
        rates: rates.when_empty("No exchange rate is on record. A planner can enter one here."),
    };
    html_with(form, &page)
}
