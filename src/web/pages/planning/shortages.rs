//! The shortage board: what to do first, with a button to do it or to put it off.

use askama::Template;

use crate::actions::planning::stored;
use crate::actions::{self, Result};
use crate::domain::Date;
use crate::domain::decision::{PUT_OFF_DAYS, PlannerDecision, Remedy};
use crate::domain::fields::Fields;
use crate::domain::quantity::with_commas;
use crate::files::{Sheet, cells};
use crate::planning::purchases::StockLine;
use crate::planning::shortages::{FIRST_SCREEN, Shortage, ShortageBoard};
use crate::planning::supply::{GROUNDED_DAY_COST, PRESSING_DAYS, RemedyStep};
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with, see};
use crate::web::widgets::{Exports, FreshnessBanner, Item, next_step};
use crate::wording::{InWords, advice, day, money};

/// Of each list below the first screen. The export has them all.
const MOST_ROWS: usize = 50;

#[derive(Template)]
#[template(path = "planning/shortages.html")]
struct ShortagesPage<'a> {
    shell: PageShell,
    today: Date,
    freshness: FreshnessBanner,
    filters: Form,
    form: &'a Form,
    exports: Exports,
    board: ShortageBoard<'a>,
    is_counted: bool,
}

impl<'a> ShortagesPage<'a> {
    /// Each with the heading under which it is folded away, but for the first screen.
    fn lists(&self) -> Vec<(Option<String>, &[Shortage<'a>])> {
        let (first, others) = self
            .board
            .now
            .split_at(self.board.now.len().min(FIRST_SCREEN));
        let lists = [
            (None, first),
            (
                Some(format!("{} more for this week", with_commas(others.len()))),
                others,
            ),
            (
                Some(format!(
                    "{} within {PRESSING_DAYS} days",
                    with_commas(self.board.later.len())
                )),
                &self.board.later[..],
            ),
        ];
        lists.into_iter().filter(|it| !it.1.is_empty()).collect()
    }

    fn back_on(&self) -> Date {
        self.today + chrono::Days::new(PUT_OFF_DAYS)
    }
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn decide(request: RequestContext) -> Reply {
    let (mut form, pool, actor) = (request.form(), request.pool(), &request.actor());
    let saved = if form.holds("decision", "do") {
        let step = form.read(|it| {
            let remedy = it.required("action", |it, name| it.parsed(name).map(Some));
            (
                it.required("component", Fields::name),
                remedy.unwrap_or(Remedy::Buy),
                it.required("quantity", |it, name| it.whole(name, 0..=i32::MAX)),
            )
        });
        let follow = async |(name, remedy, quantity): (String, _, i32)| {
            actions::advice::follow(pool, actor, &name, remedy, quantity.into()).await
        };
        form.submit_as(step, follow).await?
    } else {
        form.submit(async |it: PlannerDecision| {
            actions::advice::put_off(pool, actor, &it).await.map(drop)
        })
        .await?
    };
    let is_order = form.holds("decision", "do") && form.holds("action", Remedy::Buy.as_str());
    let done = if is_order { "ordered" } else { "saved" };
    match saved {
        Some(()) => see(request.url_with(&[("done", done.into())])),
        None => page(&request, &form).await,
    }
}

/// Those whose name has the words of the URL's filter `field`.
pub async fn lines_named(request: &RequestContext, field: &str) -> Result<Vec<StockLine>> {
    let mut lines = stored::stock_lines(&mut *request.db().await?, request.today).await?;
    let wanted = request.query.text(field).trim().to_lowercase();
    let described =
        |it: &StockLine| description(it).is_some_and(|it| it.to_lowercase().contains(&wanted));
    lines.retain(|it| it.name().to_lowercase().contains(&wanted) || described(it));
    Ok(lines)
}

/// A consumable often has only a number for its name.
pub fn description(line: &StockLine) -> Option<&str> {
    line.component
        .details
        .note
        .as_deref()
        .filter(|_| line.forecast.is_of_consumable())
}

pub fn name(line: &StockLine) -> Item {
    Item::text(line.name())
        .link(format!("/components/{}/spares", line.component.id))
        .note(description(line).map(String::from))
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let lines = lines_named(request, "q").await?;
    let db = &mut *request.db().await?;
    let decisions = store::decisions::in_force(db, request.today).await?;
    let board = ShortageBoard::new(&lines, &decisions);
    if request.wants_file() {
        return request.download("shortages", &sheet(&board));
    }
    let page = ShortagesPage {
        shell: request.shell(),
        today: request.today,
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        exports: Exports::of_page(request),
        is_counted: request.uses.stock,
        form,
        board,
    };
    html_with(form, &page)
}

/// What the button does.
fn button(step: &RemedyStep) -> &'static str {
    match step.remedy() {
        Remedy::Count => "The count is right",
        Remedy::Send => "Open the repair orders",
        Remedy::Chase => "Mark as chased",
        Remedy::Transfer => "Book the transfer",
        Remedy::Borrow => "Book the loan",
        Remedy::Buy => "Mark as ordered",
    }
}

#[rustfmt::skip]
fn sheet(board: &ShortageBoard) -> Sheet {
    let columns = ["component", "criticality", "action", "quantity", "by", "advice", "then", "needed", "on_hand", "uncounted", "coming", "no_cover", "short", "days_short", "chance_grounded", "until", "cost", "cost_is_assumed"];
    Sheet::new(&columns, board.all().map(|it| {
        let (need, risk, next) = (it.advice.need, it.advice.risk, it.next());
        cells![
            it.line.name(), it.line.component.details.criticality.map(|it| it.as_str()), next.remedy().as_str(), next.quantity(), it.by(),
            format!("{}. {}", next.in_words(), advice::details(it.line, next)), then(it),
            need.needed, need.on_hand, need.uncounted, need.coming, need.no_cover, need.short,
            (risk.days_short * 10.0).round() / 10.0, (risk.chance_grounded * 1e3).round() / 1e3, risk.until, money::roughly(it.cost), it.cost_is_assumed,
        ]
    }))
}

fn then(it: &Shortage) -> String {
    Vec::from_iter(it.steps[1..].iter().map(|it| it.in_words() + ".")).join(" ")
}
