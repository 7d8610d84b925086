//! Next year's budget, and the stock that could be sold.

use askama::Template;

use super::shortages;
use crate::domain::Date;
use crate::files::{Sheet, cells};
use crate::planning::spending::{self, Spend, SurplusLine, YearBudget};
use crate::planning::supply::YEARS_KEPT;
use crate::web::charts::{Axis, Chart, STYLES, in_order, months};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::widgets::{Exports, FreshnessBanner, Grid, Item};
use crate::wording::{InWords, advice, left, money, month, right, supply};

#[derive(Template)]
#[template(path = "planning/budget.html")]
struct BudgetPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    chapters: Vec<(String, String)>,
    budget: YearBudget<'a>,
    exports: Exports,
    chart: Chart,
    by_month: Grid,
    by_chapter: Grid,
}

#[derive(Template)]
#[template(path = "planning/surplus.html")]
struct SurplusPage {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    summary: String,
    grid: Grid,
}

pub async fn budget(request: RequestContext) -> Reply {
    let mut lines = shortages::lines_named(&request, "q").await?;
    let chapters = YearBudget::new(&lines).chapters.into_keys().flatten();
    let chapters = chapters
        .map(|it| (it.clone(), format!("ATA {it}")))
        .collect();
    let wanted = request.query.get("chapter");
    lines.retain(|it| wanted.is_none() || it.component.details.chapter().as_deref() == wanted);
    let budget = YearBudget::new(&lines);
    let grid = |first: &str, rows: Vec<(Item, Spend)>| {
        let amount = |it: f64| Item::money(money::roughly(it), &budget.currency);
        let row = |(name, it): (Item, Spend)| {
            vec![
                name,
                amount(it.purchases.mean),
                amount(it.repairs.mean),
                amount(it.mean()).note(advice::range(it)),
            ]
        };
        Grid::new(
            &[
                left(first),
                right("Purchases"),
                right("Repairs"),
                right("Total"),
            ],
            rows.into_iter().map(row),
        )
    };
    let chapter = |code: &Option<String>| match code {
        Some(code) => Item::text(code).link(request.url_with(&[("chapter", code.clone())])),
        None => Item::text("Not given"),
    };
    let by_month = grid(
        "Month",
        budget
            .months
            .iter()
            .map(|(&first, &it)| (Item::shown(month(first), first), it))
            .collect(),
    );
    let by_chapter = grid(
        "ATA chapter",
        budget
            .chapters
            .iter()
            .map(|(code, it)| (chapter(code), it.0))
            .collect(),
    );
    if request.wants_file() {
        let tables = [
            ("lines", sheet(&budget)),
            ("months", by_month.sheet()),
            ("chapters", by_chapter.sheet()),
        ];
        return request.download_tables(wanted.unwrap_or_default(), "budget", &tables);
    }
    html(&BudgetPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(&mut *request.db().await?, request.today).await?,
        filters: request.filters(),
        exports: Exports::of_page(&request),
        chart: chart(&budget),
        by_month: by_month.exported(Exports::of_table(&request, "months")),
        by_chapter: by_chapter.exported(Exports::of_table(&request, "chapters")),
        chapters,
        budget,
    })
}

fn sheet(budget: &YearBudget) -> Sheet {
    let row = |(chapter, month, it): (&Option<String>, Date, Spend)| {
        let [low, high] = it.range().map(f64::round);
        cells![
            chapter,
            month,
            it.purchases.mean.round(),
            it.repairs.mean.round(),
            it.mean().round(),
            low,
            high,
            &budget.currency
        ]
    };
    Sheet::new(
        &[
            "ata",
            "month",
            "purchases",
            "repairs",
            "total",
            "low",
            "high",
            "currency",
        ],
        budget.lines().map(row),
    )
}

fn chart(budget: &YearBudget) -> Chart {
    let each = || in_order(budget.months.values());
    let ranges =
        Vec::from_iter(each().map(|(x, it)| (x, it.range()[0] / 1000.0, it.range()[1] / 1000.0)));
    let label = format!(
        "Thousands{}",
        budget
            .currency
            .as_ref()
            .map(|it| format!(" of {it}"))
            .unwrap_or_default()
    );
    let y = Axis::linear(
        label,
        ranges
            .iter()
            .map(|it| it.2)
            .chain(each().map(|it| it.1.mean() / 1000.0))
            .chain([0.0]),
    );
    Chart::new(
        "Spending in each month",
        months::axis(&Vec::from_iter(budget.months.keys().copied())),
        y,
    )
    .bars(
        "Repairs",
        STYLES[0],
        each().map(|(x, it)| (x, 0.0, it.repairs.mean / 1000.0)),
    )
    .bars(
        "Purchases",
        STYLES[1],
        each().map(|(x, it)| (x, it.repairs.mean / 1000.0, it.mean() / 1000.0)),
    )
    .whiskers("90% range", ranges)
}

pub async fn surplus(request: RequestContext) -> Reply {
    let lines = shortages::lines_named(&request, "q").await?;
    let surplus = spending::surplus(&lines);
    let row = |it: &SurplusLine| {
        vec![
            shortages::name(it.line),
            Item::maybe(it.part.map(|it| &it.number)),
            Item::count(it.quantity),
            Item::money(it.value, &it.line.rates.home),
            Item::count(it.to_keep),
            Item::text(supply::evidence(&it.line.forecast)),
        ]
    };
    let headings = [
        left("Component").key("component"),
        left("Part"),
        right("To sell").key("quantity"),
        right("Value").key("value"),
        right("To keep").key("keep"),
        left("Based on").exported_as("Learnt from"),
    ];
    let grid = Grid::new(&headings, surplus.iter().map(row)).sorted(&request);
    if request.wants_file() {
        return request.download("surplus", &grid.sheet());
    }
    html(&SurplusPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(&mut *request.db().await?, request.today).await?,
        filters: request.filters(),
        summary: advice::surplus(&surplus),
        grid,
    })
}
