//! The alerts, and a planner's answers to them.

use askama::Template;
use chrono::Days;

use crate::actions::alerts::{self, AlertAnswer};
use crate::domain::alert::{Alert, AlertKind};
use crate::domain::fields::Fields;
use crate::domain::words::words;
use crate::domain::{AlertId, Date};
use crate::files::{Cell, Sheet};
use crate::store;
use crate::web::http::{Form, PageShell, Reply, RequestContext, html_with_both, see};
use crate::web::widgets::{Exports, FreshnessBanner};
use crate::wording::{capitalised, day};

const MOST_ROWS: usize = 200;
const CLOSED_DAYS: u64 = 90;

words! {
    AlertTab {
        ToAnswer = "to answer",
        Answered = "answered",
        Closed = "closed",
    }
}

impl AlertTab {
    fn of(alert: &Alert, today: Date) -> Self {
        match alert.closed_on {
            Some(_) => Self::Closed,
            None if alert.needs_attention(today) => Self::ToAnswer,
            None => Self::Answered,
        }
    }
}

#[derive(Template)]
#[template(path = "alerts/list.html")]
struct AlertsPage<'a> {
    shell: PageShell,
    form: &'a Form,
    filters: &'a Form,
    freshness: FreshnessBanner,
    exports: Exports,
    tab: AlertTab,
    /// Each with its address, and its number of alerts.
    tabs: Vec<(AlertTab, String, usize)>,
    kinds: Vec<AlertKind>,
    stations: Vec<(String, String)>,
    alerts: Vec<Alert>,
}

impl AlertsPage<'_> {
    fn may_answer(&self) -> bool {
        self.shell.may_plan() && self.tab != AlertTab::Closed
    }

    fn facts(&self, it: &Alert) -> String {
        let since = match it.closed_on {
            Some(closed) => format!("Raised on {}, and closed on {}", day(it.since), day(closed)),
            None => format!("Raised on {}", day(it.since)),
        };
        let answer = match (&it.acknowledged_by, it.put_off_until) {
            (Some(name), _) => format!(" Acknowledged by {name}."),
            (_, Some(until)) => format!(" Postponed until {}.", day(until)),
            _ => String::new(),
        };
        let note = it
            .note
            .as_ref()
            .map(|it| format!(" Note: {it}"))
            .unwrap_or_default();
        format!("{}. {since}.{answer}{note}", capitalised(it.said.kind))
    }
}

pub async fn show(request: RequestContext) -> Reply {
    page(&request, &request.form()).await
}

pub async fn answer(request: RequestContext) -> Reply {
    let mut form = request.form();
    let action = request.posted.text("action");
    // Each alert on the page is listed, so that "all" never means one that its reader has not seen.
    let listed = request.posted.text("listed").split_whitespace();
    let chosen = listed.filter(|id| {
        action == "acknowledge all" || request.posted.get(&format!("alert-{id}")).is_some()
    });
    let ids = Vec::<AlertId>::from_iter(chosen.filter_map(|id| id.parse().ok()));
    let entry = form.read(|fields| {
        if ids.is_empty() {
            fields.refuse("alerts", "tick at least one");
        }
        let answer = match action {
            "put off" => AlertAnswer::PutOffUntil(fields.required("until", Fields::date)),
            "bring back" => AlertAnswer::BringBack,
            // The Enter key in the date presses the first button.
            _ if fields.is_filled("until") => {
                fields.refuse(
                    "until",
                    "is only for postponing; press Postpone ticked alerts, or clear the date",
                );
                AlertAnswer::Acknowledge
            }
            _ => AlertAnswer::Acknowledge,
        };
        (answer, fields.text("note"))
    });
    let save = async |(answer, note): (_, Option<String>)| {
        alerts::answer(
            request.pool(),
            &request.actor(),
            &ids,
            answer,
            note.as_deref(),
        )
        .await
    };
    match form.submit_as(entry, save).await? {
        Some(()) => see(request.url_with(&[("done", "changed".into())])),
        None => page(&request, &form).await,
    }
}

async fn page(request: &RequestContext, form: &Form) -> Reply {
    let (db, today, mut filters) = (&mut *request.db().await?, request.today, request.filters());
    let asked = filters.accepted(|it| {
        (
            it.parsed("show"),
            it.parsed::<AlertKind>("kind"),
            it.code("station"),
        )
    })?;
    let (tab, kind, station) = asked.unwrap_or_default();
    let tab = tab.unwrap_or(AlertTab::ToAnswer);
    let mut alerts = store::alerts::open(db).await?;
    alerts.extend(store::alerts::closed_since(db, today - Days::new(CLOSED_DAYS)).await?);
    let mut kinds = AlertKind::ALL.to_vec();
    kinds.retain(|&it| Some(it) == kind || alerts.iter().any(|alert| alert.said.kind == it));
    alerts.retain(|it| {
        kind.is_none_or(|kind| kind == it.said.kind) && it.said.concerns(station.as_slice())
    });
    let link = |&tab: &AlertTab| {
        let count = alerts
            .iter()
            .filter(|it| AlertTab::of(it, today) == tab)
            .count();
        (tab, request.url_with(&[("show", tab.to_string())]), count)
    };
    let tabs = AlertTab::ALL.iter().map(link).collect();
    alerts.retain(|it| AlertTab::of(it, today) == tab);
    if request.wants_file() && filters.problems.is_empty() {
        let about = [
            kind.map(|it| it.to_string()),
            station,
            (tab != AlertTab::ToAnswer).then(|| tab.to_string()),
        ];
        return request.download_about(
            &Vec::from_iter(about.into_iter().flatten()),
            "alerts",
            &sheet(&alerts),
        );
    }
    let page = AlertsPage {
        shell: request.shell(),
        form,
        filters: &filters,
        freshness: FreshnessBanner::of_fleet(db, today).await?,
        exports: Exports::of_page(request),
        tab,
        tabs,
        kinds,
        stations: crate::web::pages::own_labels(store::subscriptions::stations(db).await?),
        alerts,
    };
    html_with_both(form, &filters, &page)
}

fn sheet(alerts: &[Alert]) -> Sheet {
    let columns = [
        "key",
        "kind",
        "component",
        "stations",
        "text",
        "urgent",
        "since",
        "closed_on",
        "acknowledged_by",
        "put_off_until",
        "note",
    ];
    let row = |it: &Alert| {
        let text = |text: &str| Cell::from(text.to_owned());
        let said = &it.said;
        vec![
            text(&said.key),
            text(said.kind.as_str()),
            Cell::from(&said.component),
            text(&said.stations.join(", ")),
            text(&said.text),
            text(if said.is_urgent { "yes" } else { "no" }),
            Cell::Date(it.since),
            it.closed_on.map_or(Cell::Empty, Cell::Date),
            Cell::from(&it.acknowledged_by),
            it.put_off_until.map_or(Cell::Empty, Cell::Date),
            Cell::from(&it.note),
        ]
    };
    Sheet {
        columns: columns.map(String::from).to_vec(),
        rows: alerts.iter().map(row).collect(),
    }
}
