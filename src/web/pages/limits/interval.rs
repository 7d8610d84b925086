//! What if the interval were another? The page for an interval review.

use askama::Template;

use crate::actions::limits::EnteredLimits;
use crate::actions::planning;
use crate::domain::fleet::AgeFrom;
use crate::domain::horizon::AsOf;
use crate::domain::quantity::Clock;
use crate::planning::interval::IntervalReview;
use crate::web::charts::{Chart, months};
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with};
use crate::web::pages::component::Header;
use crate::web::widgets::{Exports, Grid, Item};
use crate::wording::interval::{self as words, ComparedFigure};
use crate::wording::{chosen_percent, day, left, right};

#[derive(Template)]
#[template(path = "limits/interval.html")]
struct IntervalPage<'a> {
    shell: PageShell,
    header: Header,
    filters: &'a Form,
    clocks: &'static [Clock],
    origins: &'static [AgeFrom],
    answer: Option<IntervalSections>,
    exports: Exports,
}

struct IntervalSections {
    review: IntervalReview,
    periods: [(&'static str, Grid); 2],
    by_month: Chart,
}

pub async fn show(request: RequestContext) -> Reply {
    let (header, entered) = {
        let db = &mut *request.db().await?;
        let (header, _) = Header::load(&request, db).await?;
        let entered = EnteredLimits::load(db, &header.component).await?;
        (header, entered)
    };
    let mut filters = request.filters();
    let details = &entered.details;
    let usual = [
        ("clock", Some(entered.clock.to_string())),
        ("age_from", Some(details.age_from().to_string())),
        (
            "planned_cost",
            details.planned_cost.map(|it| it.to_string()),
        ),
        (
            "failure_cost",
            details.failure_cost.map(|it| it.to_string()),
        ),
    ];
    for (field, value) in usual {
        if let Some(value) = value.filter(|_| filters.values.get(field).is_none()) {
            filters.values.set(field, value);
        }
    }
    let mut review = None;
    if request.query.0.contains_key("limit") {
        let (id, as_of) = (header.component.id, AsOf::Today(request.today));
        let ask =
            async |question| planning::review_interval(request.pool(), id, question, as_of).await;
        review = filters.submit(ask).await?;
    }
    let answer = review.map(|review| IntervalSections {
        periods: words::periods(&review).map(|(title, figures)| (title, grid(&review, &figures))),
        by_month: months::under_intervals(&review),
        review,
    });
    if let Some(answer) = answer.as_ref().filter(|_| request.wants_file()) {
        let [next, later] = answer.periods.each_ref().map(|it| it.1.sheet());
        return request.download_tables(
            &details.name,
            "interval",
            &[("next year", next), ("later years", later)],
        );
    }
    let page = IntervalPage {
        shell: request.shell(),
        header,
        filters: &filters,
        clocks: Clock::ALL,
        origins: AgeFrom::ALL,
        answer,
        exports: Exports::of_page(&request),
    };
    html_with(&filters, &page)
}

fn grid(review: &IntervalReview, figures: &[ComparedFigure]) -> Grid {
    let [today, tried] = [&review.today, &review.tried].map(|it| words::name(it, review.key.clock));
    let row = |it: &ComparedFigure| {
        let [today, tried] = it
            .values
            .clone()
            .map(|(mean, range)| Item::number(mean, it.decimals).note(range));
        vec![Item::text(it.label), today, tried, Item::text(it.change())]
    };
    let columns = [
        left("Figure"),
        right(format!("Today: {today}")),
        right(format!("Tried: {tried}")),
        right("Change"),
    ];
    Grid::new(&columns, figures.iter().map(row))
}
