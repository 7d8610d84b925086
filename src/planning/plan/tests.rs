use super::*;
use crate::planning::OrSentence;
use crate::planning::example::{Example, day};

/// Pairs come off on days 110, 220, 330 and 440.
#[test]
fn a_plan_sets_each_months_removals_against_the_shelf() {
    let forecast = Example::limit_only().planned(|it| it.forecast());
    assert_eq!(
        (forecast.until, forecast.total.low, forecast.total.high),
        (day(465), 8, 8)
    );
    let figures = |it: &Month| (it.removals.high, it.stock.unwrap().low);
    let months = Vec::from_iter(forecast.months.iter().take(5).map(figures));
    assert_eq!(months, [(2, -1), (0, -1), (0, -1), (0, -1), (2, -3)]);
    assert_eq!(forecast.stock_level.spares, 2);
    assert_eq!(forecast.stock.unwrap().at_risk_from, Some(day(110)));
}

#[test]
fn a_stored_plan_reads_back_whether_its_notes_are_values_or_sentences() {
    let (mut plan, _) = Example::three_failures().planned(|it| it.into_plan());
    (plan.units, plan.past) = Default::default();
    let mut stored = serde_json::to_value(&plan).unwrap();
    assert_eq!(Plan::deserialize(&stored).unwrap(), plan);
    stored["forecast"]["notes"] = serde_json::json!(["As it was worded."]);
    let notes = Plan::deserialize(&stored).unwrap().forecast.notes;
    assert_eq!(notes, [OrSentence::Sentence("As it was worded.".into())]);
}
