//! `shortages`, `budget` and `surplus`.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::json;

use super::{AsOfFlag, preview};
use crate::actions::planning::Preview;
use crate::cli::database::Database;
use crate::cli::output::{Output, maybe, table};
use crate::planning::shortages::{FIRST_SCREEN, Shortage, ShortageBoard};
use crate::planning::spending::{self, Spend, YearBudget};
use crate::store;
use crate::views::{ShortageView, SpendView, SurplusView, budget_lines, each};
use crate::wording::{InWords, advice, left, money, month, right};

pub async fn shortages(flag: AsOfFlag, database: &Database, out: Output) -> Result<()> {
    let request = flag.request(database.today)?;
    let decisions =
        store::decisions::in_force(&mut *database.pool.acquire().await?, request.as_of.day())
            .await?;
    let Preview { as_of, lines, .. } = preview(database, request).await?;
    let board = ShortageBoard::new(&lines, &decisions);
    let put_off = board.put_off.iter().map(|(line, _, it)| json!({ "component": line.name(), "action": it.remedy, "until": it.until, "reason": it.reason }));
    let result = json!({
        "as_of": as_of,
        "currency": lines[0].rates.home,
        "shortages": Vec::from_iter(board.all().map(ShortageView::from)),
        "put_off": Vec::from_iter(put_off),
    });
    out.print(&result, || {
        let (first, others) = board.now.split_at(board.now.len().min(FIRST_SCREEN));
        let others = Vec::from_iter(others.iter().chain(&board.later).map(|it| {
            vec![
                it.line.name().into(),
                it.next().in_words(),
                advice::brief_sum(it.line),
            ]
        }));
        let others = (!others.is_empty()).then(|| {
            format!(
                "Others, within 30 days:\n\n{}",
                table(&[left("Component"), left("Action"), left("Stock")], others)
            )
        });
        let first = String::from_iter(first.iter().zip(1..).map(shortage_text));
        format!(
            "As of {as_of}. {}\n\n{first}{}",
            board.in_words(),
            maybe(others)
        )
    })
}

fn shortage_text((it, rank): (&Shortage, usize)) -> String {
    let then = String::from_iter(
        it.steps[1..]
            .iter()
            .map(|it| format!("    Then: {}.\n", it.in_words())),
    );
    let doubt = maybe(advice::doubt(it.line).map(|it| format!("    {it}\n")));
    format!(
        "{rank:>2}. {}{}: {}.\n    {}\n{then}{doubt}    {}\n    {}\n\n",
        it.line.name(),
        maybe(
            it.line
                .component
                .details
                .criticality
                .map(|it| format!(" ({})", it.label()))
        ),
        it.next().in_words(),
        advice::details(it.line, it.next()),
        advice::brief_sum(it.line),
        advice::stake(it),
    )
}

pub async fn budget(flag: AsOfFlag, database: &Database, out: Output) -> Result<()> {
    let Preview { as_of, lines, .. } = preview(database, flag.request(database.today)?).await?;
    let budget = YearBudget::new(&lines);
    let chapters = budget
        .chapters
        .iter()
        .map(|(chapter, it)| (chapter.as_deref().unwrap_or("none"), it.0));
    let result = json!({
        "as_of": as_of,
        "currency": budget.currency,
        "total": SpendView::from(&budget.total),
        "months": BTreeMap::from_iter(budget.months.iter().map(|(month, it)| (month, SpendView::from(it)))),
        "chapters": BTreeMap::from_iter(chapters.clone().map(|(chapter, it)| (chapter, SpendView::from(&it)))),
        "lines": budget_lines(&budget),
        "unpriced_purchases": budget.unpriced[0],
        "unpriced_repairs": budget.unpriced[1],
    });
    out.print(&result, || {
        let row = |name: String, it: Spend| {
            let amounts = [it.purchases.mean, it.repairs.mean, it.mean()]
                .map(|it| money::estimate(it, &None));
            [name]
                .into_iter()
                .chain(amounts)
                .chain([advice::range(it)])
                .collect()
        };
        let headings = |first| {
            [
                left(first),
                right("Purchases"),
                right("Repairs"),
                right("Total"),
                right("90% range"),
            ]
        };
        format!(
            "As of {as_of}. {}\n\n{}\n{}\n{}",
            budget.in_words(),
            table(
                &headings("Month"),
                budget
                    .months
                    .iter()
                    .map(|(&first, &it)| row(month(first), it))
            ),
            table(
                &headings("ATA"),
                chapters.map(|(chapter, it)| row(chapter.into(), it))
            ),
            advice::left_out_of_budget(&budget).join("\n"),
        )
    })
}

pub async fn surplus(flag: AsOfFlag, database: &Database, out: Output) -> Result<()> {
    let Preview { as_of, lines, .. } = preview(database, flag.request(database.today)?).await?;
    let surplus = spending::surplus(&lines);
    out.print(
        &json!({ "as_of": as_of, "surplus": each::<_, SurplusView>(&surplus) }),
        || {
            let rows = surplus.iter().map(|it| {
                vec![
                    it.line.name().into(),
                    maybe(it.part.map(|it| &it.number)),
                    it.quantity.to_string(),
                    it.to_keep.to_string(),
                    maybe(
                        it.value
                            .map(|value| money::amount(value, &it.line.rates.home)),
                    ),
                ]
            });
            let headings = [
                left("Component"),
                left("Part"),
                right("To sell"),
                right("To keep"),
                right("Value"),
            ];
            format!(
                "As of {as_of}. {}\n\n{}",
                advice::surplus(&surplus),
                maybe((!surplus.is_empty()).then(|| table(&headings, rows)))
            )
        },
    )
}
