//! The fitted units whose limits cannot be checked, each with a form for what is missing.

use std::collections::BTreeSet;

use askama::Template;

use crate::actions::removals::completion;
use crate::domain::due::{DueUnit, LimitLeft, MissingFigure};
use crate::domain::fleet::AgeFrom;
use crate::domain::quantity::with_commas;
use crate::store::listing::Window;
use crate::store::schedule::{self as stored, ScheduleFilter};
use crate::web::format::url;
use crate::web::http::{Form, FormValues, PageShell, Reply, RequestContext, html_with, see};
use crate::web::pages::FleetChoices;
use crate::web::pages::assembly::sheet_url;
use crate::web::pages::planning::schedule;
use crate::web::widgets::FreshnessBanner;
use crate::wording::{capitalised, day, limit, schedule as words};

const MOST_UNITS: i64 = 50;

#[derive(Template)]
#[template(path = "limits/unchecked.html")]
struct UncheckedPage<'a> {
    shell: PageShell,
    freshness: FreshnessBanner,
    filters: Form,
    choices: FleetChoices,
    form: &'a Form,
    units: Vec<UncheckedUnit>,
    total: i64,
}

struct UncheckedUnit {
    unit: DueUnit,
    /// With what was typed, if it is the one that was posted.
    form: Form,
    fields: BTreeSet<WantedField>,
    /// Where else something must be entered, and the words of the link.
    remedies: BTreeSet<(String, &'static str)>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum WantedField {
    Code(&'static str, &'static str),
    Amount(String, String),
    Date(&'static str, &'static str),
}

pub async fn list(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn complete(request: RequestContext) -> Reply {
    let (mut form, actor) = (request.form(), request.actor());
    let complete = async |figures| completion::complete(request.pool(), &actor, figures).await;
    match form.submit(complete).await? {
        Some(()) => see(request.url_with(&[("done", "saved".into())])),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let db = &mut *request.db().await?;
    let filter = ScheduleFilter {
        aircraft: request.query.parsed("aircraft"),
        component: request.query.parsed("component"),
        are_unchecked: true,
        ..Default::default()
    };
    let window = Window {
        sort: "component".into(),
        ..Window::first(MOST_UNITS)
    };
    let listing = stored::list(db, &filter, &window).await?;
    let page = UncheckedPage {
        shell: request.shell(),
        freshness: FreshnessBanner::of_fleet(db, request.today).await?,
        filters: request.filters(),
        choices: FleetChoices::load(db).await?,
        form,
        units: listing
            .rows
            .into_iter()
            .map(|it| UncheckedUnit::new(it, form))
            .collect(),
        total: listing.total,
    };
    html_with(form, &page)
}

impl UncheckedUnit {
    fn new(unit: DueUnit, posted: &Form) -> Self {
        let form = match unit.to_complete {
            Some(event) if posted.holds("event", &event.to_string()) => posted.clone(),
            _ => Form::new(FormValues::default(), posted.tokens.clone(), posted.today),
        };
        let mut it = Self {
            unit,
            form,
            fields: BTreeSet::new(),
            remedies: BTreeSet::new(),
        };
        for limit in it.unit.limits.clone() {
            it.ask_for(&limit);
        }
        it
    }

    fn ask_for(&mut self, limit: &LimitLeft) {
        let (Some(missing), Some((_, origin)), unit) = (limit.missing, limit.limit, &self.unit)
        else {
            return;
        };
        // What went inside a unit is corrected on that unit's status sheet.
        let own = unit
            .serial
            .as_ref()
            .filter(|_| limit.of_inner.is_some())
            .map(|it| (unit.component_id, it));
        let parent = unit
            .parent
            .as_ref()
            .filter(|_| unit.to_complete.is_none() && missing != MissingFigure::Flying);
        if let Some((component, serial)) =
            own.or_else(|| Some((parent?.component_id, parent?.serial.as_ref()?)))
        {
            self.remedies
                .insert((sheet_url(component, serial), "Open the status sheet"));
            return;
        }
        match missing {
            MissingFigure::PriorUse => {
                let (clock, capital) = (limit.clock, capitalised(limit.clock));
                let label = format!("{capital} since {origin}, on {}", day(unit.installed_on));
                self.fields.insert(WantedField::Amount(
                    format!("{clock}_since_{origin}"),
                    label,
                ));
            }
            MissingFigure::StartDate => {
                self.fields.insert(match origin {
                    AgeFrom::New => WantedField::Date("made_on", "Made on"),
                    _ => WantedField::Date("overhauled_on", "Last overhauled on"),
                });
                self.fields.extend(
                    unit.serial
                        .is_none()
                        .then_some(WantedField::Code("serial", "Serial")),
                );
            }
            MissingFigure::PartNumber => {
                self.fields.insert(WantedField::Code("part", "Part number"));
            }
            MissingFigure::Flying => {
                self.remedies
                    .insert(("/readings".into(), "Enter the aircraft's totals"));
            }
            MissingFigure::Identity | MissingFigure::Contents => {
                let own = [
                    ("aircraft", unit.aircraft_id.to_string()),
                    ("component", unit.component_id.to_string()),
                ];
                self.remedies
                    .insert((url("/removals", own), "Correct the unit's removals"));
            }
        }
    }

    fn limits(&self) -> String {
        let unchecked = self.unit.limits.iter().filter(|it| it.missing.is_some());
        Vec::from_iter(unchecked.map(limit::name)).join("; ")
    }

    fn url(&self) -> String {
        schedule::page_of(&self.unit)
    }
}
