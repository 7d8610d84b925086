//! How the forecast would have done on the fleet's own past.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;

use crate::actions::planning::stored;
use crate::planning::THIN_DATA;
use crate::planning::backtest::{Backtest, Case, FILLS, ForecastMethod, QuarterTotals};
use crate::web::charts::{Axis, Chart, STYLES, in_order};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html};
use crate::web::pages::own_labels;
use crate::web::widgets::{Grid, Item, Tone};
use crate::wording::backtest::equal_fill;
use crate::wording::{InWords, left, money, right};

const COMPARED: [ForecastMethod; 3] = [
    ForecastMethod::Blend,
    ForecastMethod::MtburPoisson,
    ForecastMethod::LastYear,
];
/// With fewer cases, luck could well reverse the order of the methods.
const FEW_CASES: usize = 30;

#[derive(Template)]
#[template(path = "planning/backtest.html")]
struct BacktestPage {
    shell: PageShell,
    filters: Form,
    components: Vec<(String, String)>,
    /// False until the job has run once.
    is_run: bool,
    consumables: Option<String>,
    results: Option<Results>,
}

struct Results {
    backtest: Backtest,
    /// Missing for a single component type, since one service level is set for all.
    equal_fill: Option<(Option<String>, Grid)>,
    methods: Grid,
    chart: Chart,
    cases: Grid,
}

pub async fn show(request: RequestContext) -> Reply {
    let mut backtest = stored::backtest(&mut *request.db().await?).await?;
    let names = backtest.iter().flat_map(|it| &it.cases);
    let components = own_labels(BTreeSet::from_iter(names.map(|it| &it.component)));
    if let Some((backtest, name)) = backtest.as_mut().zip(request.query.get("component")) {
        backtest.cases.retain(|it| it.component == name);
        backtest.readings.retain(|it| it.component == name);
        (backtest.stock_for_fill, backtest.consumables) = Default::default();
    }
    let is_run = backtest.is_some();
    let consumables = backtest
        .as_ref()
        .and_then(|it| Some(it.consumables.as_ref()?.in_words()));
    let (prices, currency) = stored::prices(&mut *request.db().await?, request.today).await?;
    let results = backtest
        .filter(|it| !it.cases.is_empty())
        .map(|backtest| Results {
            equal_fill: (!backtest.stock_for_fill.is_empty()).then(|| {
                (
                    equal_fill(&backtest, &prices, &currency),
                    fills(&backtest, &prices, &currency),
                )
            }),
            methods: methods(&backtest),
            chart: chart(&backtest.quarters()),
            cases: cases(&backtest.quarters()).sorted(&request),
            backtest,
        });
    if let Some(results) = results.as_ref().filter(|_| request.wants_file()) {
        return request.download_about(
            &[request.query.text("component")],
            "backtest",
            &results.cases.sheet(),
        );
    }
    html(&BacktestPage {
        shell: request.shell(),
        filters: request.filters(),
        components,
        is_run,
        consumables,
        results,
    })
}

fn fills(backtest: &Backtest, prices: &BTreeMap<String, f64>, currency: &Option<String>) -> Grid {
    let stock = |method, fill| {
        let value = backtest
            .value_for_fill(method, fill, prices)
            .map(|it| money::estimate(it, currency));
        backtest
            .units_for_fill(method, fill)
            .map_or(Item::text("Not reached"), |it| {
                Item::number(it, 1).note(value)
            })
    };
    let row = |method: ForecastMethod| {
        [Item::text(method.in_words())]
            .into_iter()
            .chain(FILLS.map(|fill| stock(method, fill)))
            .collect()
    };
    let headings = [left("Method")]
        .into_iter()
        .chain(FILLS.map(|it| right(format!("To fill {it}%"))));
    Grid::new(&Vec::from_iter(headings), COMPARED.map(row))
}

fn methods(backtest: &Backtest) -> Grid {
    let row = |method: ForecastMethod| {
        let score = backtest.score(method);
        vec![
            Item::text(method.in_words()),
            Item::number(score.crps, 2),
            Item::number(score.mean_absolute_error, 2),
            Item::chance(score.stock_held),
        ]
    };
    let labels = [
        left("Method"),
        right("Score (lower is better)"),
        right("Average error"),
        right("Stock was enough"),
    ];
    Grid::new(&labels, ForecastMethod::ALL.map(row))
}

fn chart(quarters: &[QuarterTotals]) -> Chart {
    let actual = quarters.iter().map(|it| it.actual() as f64);
    let expected = |method| quarters.iter().map(move |it| it.expected(method));
    let names = quarters.iter().map(|quarter| {
        let [month, year] = ["%b", "%Y"].map(|it| quarter.until().format(it).to_string());
        (month, year)
    });
    let heights = COMPARED.into_iter().flat_map(expected);
    let x = Axis::categories(names);
    let y = Axis::counts("Removals in the quarter", heights.chain(actual.clone()));
    let mut chart =
        Chart::new("Forecast against actual removals", x, y).columns("Actual", STYLES[5], actual);
    for (method, style) in COMPARED.into_iter().zip(STYLES) {
        chart = chart.line_with_dots(&method.in_words(), style, in_order(expected(method)));
    }
    chart
}

fn cases(quarters: &[QuarterTotals]) -> Grid {
    let columns = [
        left("Component").key("component"),
        left("Quarter to").key("until"),
        right("Actual").key("actual"),
        right("onwing").key("onwing"),
        left("onwing's stock").exported_as("Its stock").key("stock"),
        right("onwing's score")
            .exported_as("Its score")
            .key("score"),
        right("MTBUR").key("mtbur"),
        right("Last year").key("last_year"),
    ];
    let row = |case: &Case| {
        let guesses = COMPARED.map(|method| case.forecasts[&method]);
        let [ours, mtbur, last_year] =
            guesses.map(|it| Item::number(it.removals.mean, 1).note(it.removals.in_words()));
        let stock = guesses[0].stock;
        let held = match case.actual.saturating_sub(stock) {
            0 => Item::text(format!("{stock}: enough")).tone(Tone::Good),
            short => Item::text(format!("{stock}: {short} short")).tone(Tone::Bad),
        };
        vec![
            Item::text(&case.component),
            Item::date(case.until),
            Item::count(case.actual as i64),
            ours,
            held,
            Item::number(guesses[0].crps, 2),
            mtbur,
            last_year,
        ]
    };
    let latest_first = quarters.iter().rev().flat_map(|it| it.0);
    Grid::new(&columns, latest_first.map(row))
}
