//! The cells that the report's page and its workbook share.

use chrono::Months;

use crate::domain::horizon::last_day_of;
use crate::domain::quantity::grouped;
use crate::domain::reliability::{RateSubject, Tally};
use crate::domain::{CategoryId, Date};
use crate::models::reliability::MeanTime;
use crate::planning::causes::UNCATEGORISED;
use crate::planning::reliability::{AgainstMaker, Mtbf, RateLine, RateWindow};
use crate::web::format::url;
use crate::web::widgets::{Item, Tone};
use crate::wording::{self, InWords, reliability as words};

pub fn name(line: &RateLine) -> Item {
    let name = words::subject(&line.subject, false);
    let Some(id) = line.component_id else {
        return Item::text(name);
    };
    let unit = match line.is_per_aircraft {
        true => format!(
            "aircraft {}, because the units on each aircraft are not on record",
            line.clock
        ),
        false => line.clock.to_string(),
    };
    let note = match &line.chapter {
        Some(code) => format!("ATA {code}, in {unit}"),
        None => format!("in {unit}"),
    };
    Item::component(&name, id).note(note)
}

/// The unscheduled removals of its last `months`, with a link to them.
pub fn removals(line: &RateLine, months: u32) -> Item {
    let count = line.sum(months).unscheduled;
    let subject = match (line.component_id, &line.chapter) {
        (Some(id), _) => ("component", id.to_string()),
        (_, chapter) => ("chapter", chapter.clone().unwrap_or("none".into())),
    };
    let filters = [
        subject,
        ("aircraft_type", line.type_id.to_string()),
        ("type", "unscheduled".into()),
    ];
    Item::count(count).link((count > 0).then(|| log_url(line.month, months, filters)))
}

/// The removal log of the `months` that end with `last`.
pub fn log_url<'a>(
    last: Date,
    months: u32,
    filters: impl IntoIterator<Item = (&'a str, String)>,
) -> String {
    let days = [
        ("from", last - Months::new(months - 1)),
        ("to", last_day_of(last)),
    ];
    url(
        "/removals",
        filters
            .into_iter()
            .chain(days.map(|(name, day)| (name, day.to_string()))),
    )
}

pub fn rate(rate: Option<f64>) -> Item {
    Item::number(rate, rate.map_or(2, words::rate_decimals))
}

pub fn judged_rate(line: &RateLine, window: RateWindow) -> Item {
    rate(line.rate(window.months())).flag(line.is_over_in(window), Tone::Bad, "alert")
}

pub fn mean_time(time: Option<MeanTime>) -> Item {
    let Some(it) = time else { return Item::none() };
    let low = grouped(it.low, 0);
    match it.value.zip(it.high) {
        Some((value, high)) => {
            Item::number(value, 0).note(format!("{low} to {}", grouped(high, 0)))
        }
        None => Item::text(format!("over {low}")),
    }
}

pub fn mtbf(line: &RateLine) -> Item {
    match line.tallies.mtbf(line.month) {
        Mtbf::Known(time) => mean_time(time),
        Mtbf::TooFewFindings => Item::none().note("too few findings".to_owned()),
        Mtbf::Waiting(MeanTime { value, low, high }, waiting) => {
            let range = wording::fit::between(low, high, 0);
            Item::number(value, 0).note(format!("{range}; {waiting} await findings"))
        }
    }
}

pub fn no_fault(year: Tally) -> Item {
    let counts = format!("{} of {}", year.no_fault_found, year.examined());
    let item = |share| Item::chance(share).note(counts);
    year.no_fault_share().map_or_else(Item::none, item)
}

/// The maker's MTBUR, the one achieved on the same clock, and how they compare.
pub fn against_maker(line: &RateLine) -> [Item; 3] {
    let makers = line
        .maker_mtbur
        .map(|(amount, clock)| Item::number(amount, 0).note(clock.to_string()));
    let (achieved, verdict) = line.against_maker().unzip();
    let tone = (verdict == Some(AgainstMaker::Below)).then_some(Tone::Warn);
    let verdict = match verdict {
        Some(it) => Item::text(wording::capitalised(it.in_words())).tone(tone),
        None => Item::maybe(
            line.maker_mtbur
                .map(|it| format!("Not all the units' {} are known", it.1)),
        ),
    };
    [
        makers.unwrap_or_else(Item::none),
        mean_time(achieved),
        verdict,
    ]
}

pub fn category(name: &Option<String>) -> Item {
    Item::text(name.as_deref().unwrap_or(UNCATEGORISED))
}

pub fn category_filter(id: Option<CategoryId>) -> (&'static str, String) {
    ("category", id.map_or("none".into(), |id| id.to_string()))
}

/// The fields of a form that name it.
pub fn subject_fields(it: &RateSubject) -> [(&'static str, String); 3] {
    [
        ("component", &it.component),
        ("chapter", &it.chapter),
        ("type", &it.aircraft_type),
    ]
    .map(|(field, value)| (field, value.clone().unwrap_or_default()))
}
