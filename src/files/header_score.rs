//! How like a kind of file a header is.

use super::heading::{self, FileHeading, Ours};
use super::{Kind, synonyms};

/// Greater is more alike. `named` is the kind that the page is named after.
pub fn header_score(
    kind: Kind,
    named: Option<Kind>,
    ours: &Ours,
    headings: &[FileHeading],
) -> impl Ord + use<> {
    let columns = || ours.iter().zip(headings);
    // Any kind of file may have remarks, so they are no sign of one.
    let telling = columns()
        .filter(|(ours, it)| ours.is_some() && it.key != "remarks")
        .count();
    let has = |column: &str| heading::has(ours, column);
    let says = |word: &str| {
        headings
            .iter()
            .any(|it| it.name.contains(word) || it.key.contains(word))
    };
    let any_key = |is_it: fn(&str) -> bool| headings.iter().any(|it| is_it(&it.key));
    let counts_anything = columns()
        .any(|(ours, it)| ours.as_deref() == Some("on_hand") && synonyms::is_quantity(&it.key));
    // A log may say how many spares were left.
    let is_log = any_key(synonyms::is_aircraft) && (says("remov") || says("off") || says("reason"));
    // A log of removals may say how worn each unit was.
    let tells_of_change = |it: &FileHeading| {
        let is_read = |column: &&str| {
            it.name == *column || synonyms::is_sure(Kind::Removals, column, &it.key)
        };
        synonyms::says_any(&it.name, synonyms::OF_A_CHANGE)
            || synonyms::OF_REMOVALS_ALONE.iter().any(is_read)
    };
    let is_measured =
        kind == Kind::Measurements && has("value") && !headings.iter().any(tells_of_change);
    let is_marked = (is_measured && has("date") && has("aircraft"))
        || has("installed_on")
        || has("movement")
        || (has("on_hand") && !counts_anything && !is_log);
    // Under a bare "quantity", only the rows can tell issues from a count.
    let is_demand = kind == Kind::Demand
        && (named == Some(kind)
            || columns().any(|(ours, it)| {
                ours.as_deref().is_some_and(|ours| {
                    kind.month_headed(ours).is_some()
                        || (ours == "quantity" && !synonyms::is_quantity(&it.key))
                })
            }) && !says("remov")
                && !says("serial")
                && !says("movement")
                && !says("hand"));
    let is_ruled_out = match kind {
        // Airframe totals beside a misnamed date column must not pass for lives.
        Kind::Lives => {
            let is_dated = says("date")
                || says("_on")
                || columns().any(|(ours, it)| ours.is_none() && it.holds_dates());
            // Any log has a type of removal.
            let marks_lives = |(ours, it): (&Option<String>, &FileHeading)| {
                ours.as_deref() == Some("event")
                    && (it.name == "event"
                        || it.is_mapped()
                        || synonyms::is_sure(kind, "event", &it.key))
            };
            is_dated && !has("time") && !columns().any(marks_lives) && !any_key(synonyms::is_life)
        }
        Kind::Aircraft | Kind::Components => {
            says("aircraft") && !says("peraircraft") && says("component")
        }
        Kind::Installations => !is_marked && !says("inst") && !says("fit") && says("remov"),
        // Nor may a history whose installation date is misnamed pass for a log of removals.
        Kind::Removals => says("fitted") && !says("off"),
        // Nor a count of what was used for a count of what is left.
        Kind::Stock => {
            let is_shelved = has("serial") && (has("condition") || has("station") || has("bin"));
            let is_of_aircraft = any_key(synonyms::is_aircraft) || says("remov") || says("inst");
            !is_marked && (is_of_aircraft || !(counts_anything || is_shelved))
        }
        Kind::Demand => !is_demand || (any_key(synonyms::is_aircraft) && !has("quantity")),
        Kind::Measurements => !is_measured,
        Kind::Decisions => !has("action") || !has("reason") || !has("until"),
        Kind::Levels => {
            !has("reason")
                || !["level", "level_3_months", "sigmas"]
                    .iter()
                    .any(|it| has(it))
        }
        Kind::Investigations => !has("month") || !has("owner"),
        Kind::Movements => !has("movement") && !has("quantity"),
        Kind::Repairs => !has("sent_on") || any_key(synonyms::is_aircraft),
        Kind::Stations => says("component") || any_key(synonyms::is_aircraft) || says("part"),
        Kind::Currencies => !has("rate") || says("component"),
        // A catalogue of component types has prices too.
        Kind::Parts => !has("part"),
        Kind::Limits => !(has("clock") && has("limit")) && named != Some(kind),
        Kind::Units => !["made_on", "overhauled_on", "expires_on", "scrapped_on"]
            .iter()
            .any(|it| has(it)),
        // FH and FC are as often totals, and totals say more than amounts beside them.
        Kind::Flights => {
            let is_amount = |(ours, it): (&Option<String>, &FileHeading)| {
                ours.as_deref().is_some_and(|ours| {
                    let is_own = it.is_mapped() || it.key == ours.replace('_', "");
                    matches!(ours, "hours_flown" | "cycles_flown")
                        && (is_own || synonyms::is_sure(kind, ours, &it.key))
                })
            };
            let is_total = |(ours, it): (&Option<String>, &FileHeading)| {
                let is_read =
                    |column| it.key == column || synonyms::is_sure(Kind::Usage, column, &it.key);
                ours.is_none() && (is_read("hours") || is_read("cycles"))
            };
            !columns().any(is_amount)
                || columns().any(is_total)
                || says("component")
                || says("serial")
        }
        _ => false,
    };
    let known: Vec<_> = ours.iter().flatten().cloned().collect();
    let is_complete = kind.missing(&known).is_empty();
    let is_named = named == Some(kind) && is_complete && known.len() == headings.len();
    // A log whose date is misnamed is as like installations, but removals are far more common.
    let is_usual = kind == Kind::Removals && has("aircraft") && has("component");
    (
        !known.is_empty(),
        is_named,
        is_marked,
        !is_ruled_out,
        telling,
        is_complete,
        is_usual,
    )
}
