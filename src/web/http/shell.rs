//! What every page has around it, and turning a page into a response.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};

use super::{App, Form, Reply, RequestContext};
use crate::domain::account::Role;
use crate::store::in_use::FeaturesInUse;

/// Each group of links, and each link's path, label and least role.
type Menu = [(&'static str, &'static [(&'static str, &'static str, Role)])];

#[rustfmt::skip]
const MENU: &Menu = &[
    ("Plan", &[
        ("/", "Dashboard", Role::Viewer),
        ("/alerts", "Alerts", Role::Viewer),
        ("/shortages", "Shortages", Role::Viewer),
        ("/schedule", "Schedule", Role::Viewer),
        ("/wear", "Wear", Role::Viewer),
        ("/spares", "Spares", Role::Viewer),
        ("/purchases", "Purchases", Role::Viewer),
        ("/orders", "Orders", Role::Viewer),
        ("/repairs", "Repairs", Role::Viewer),
        ("/stations", "Stations", Role::Viewer),
        ("/loans", "Loans", Role::Viewer),
        ("/backtest", "Backtest", Role::Viewer),
    ]),
    ("Fleet", &[
        ("/aircraft", "Aircraft", Role::Viewer),
        ("/components", "Components", Role::Viewer),
        ("/causes", "Causes", Role::Viewer),
        ("/reliability", "Reliability", Role::Viewer),
    ]),
    ("Records", &[
        ("/removals", "Removal log", Role::Viewer),
        ("/readings", "Readings", Role::Mechanic),
        ("/walk-round", "Walk-round", Role::Mechanic),
        ("/findings", "Shop findings", Role::Viewer),
        ("/currencies", "Exchange rates", Role::Viewer),
        ("/import", "Import and export", Role::Planner),
        ("/feeds", "Feeds", Role::Planner),
        ("/quality", "Data quality", Role::Viewer),
        ("/audit", "Audit", Role::Planner),
        ("/jobs", "Jobs", Role::Planner),
        ("/accounts", "Accounts", Role::Admin),
        ("/connections", "Connections", Role::Admin),
    ]),
];

pub struct PageShell {
    pub user: Option<(String, Role)>,
    pub csrf: String,
    pub is_demo: bool,
    /// In milliseconds. A phone compares it with others of the server's, and never with its own clock.
    pub made_at: i64,
    /// What the form before this page did.
    pub done: Option<&'static str>,
    pub uses: FeaturesInUse,
    path: String,
}

pub struct Link {
    pub path: &'static str,
    pub label: &'static str,
    pub is_current: bool,
}

impl RequestContext {
    pub fn shell(&self) -> PageShell {
        // Only fixed sentences, so that a link cannot put words in the product's mouth.
        let done = self.query.get("done").and_then(|key| match key {
            "saved" => Some("Saved. Forecasts follow in a few seconds."),
            "repeat" => Some("This was already saved, and has not been recorded twice."),
            "voided" => Some("Voided. The entry stays in the audit trail."),
            "queued" => Some("Asked for. It starts as soon as a worker is free."),
            "changed" => Some("Saved."),
            _ => None,
        });
        PageShell {
            user: self.principal.as_ref().map(|it| (it.name.clone(), it.role)),
            csrf: self.csrf_token(),
            done,
            uses: self.uses,
            path: self.uri.path().to_owned(),
            ..PageShell::for_stranger(&self.app)
        }
    }
}

impl PageShell {
    pub fn for_stranger(app: &App) -> Self {
        Self {
            user: None,
            csrf: String::new(),
            is_demo: app.is_demo,
            made_at: chrono::Utc::now().timestamp_millis(),
            done: None,
            uses: FeaturesInUse::default(),
            path: String::new(),
        }
    }

    pub fn may_log(&self) -> bool {
        self.may(Role::Mechanic)
    }

    pub fn may_plan(&self) -> bool {
        self.may(Role::Planner)
    }

    /// Goes by the section of the menu that the address is in.
    pub fn may_open(&self, url: &str) -> bool {
        let section = url.split(['/', '?']).nth(1);
        let mut links = MENU.iter().flat_map(|it| it.1);
        links.all(|(path, _, least)| section != Some(&path[1..]) || self.may(*least))
    }

    pub fn menu(&self) -> Vec<(&'static str, Vec<Link>)> {
        let section = self.path.split('/').nth(1);
        let link = |&(path, label, least): &(&'static str, _, _)| {
            (self.may(least) && self.is_in_use(path)).then_some(Link {
                path,
                label,
                is_current: section == Some(&path[1..]),
            })
        };
        MENU.iter()
            .map(|(group, links)| (*group, links.iter().filter_map(link).collect()))
            .collect()
    }

    pub fn asset(&self, file: &str) -> String {
        super::assets::url(file)
    }

    pub fn problem_page(self, status: StatusCode, message: &str) -> Response {
        self.notice_page(
            status,
            status.canonical_reason().unwrap_or("Error"),
            message,
        )
    }

    pub fn notice_page(self, status: StatusCode, title: &str, message: &str) -> Response {
        #[derive(Template)]
        #[template(path = "problem.html")]
        struct ProblemPage<'a> {
            shell: PageShell,
            title: &'a str,
            message: &'a str,
        }
        let page = ProblemPage {
            shell: self,
            title,
            message,
        };
        (status, Html(page.render().unwrap_or_default())).into_response()
    }

    fn is_in_use(&self, path: &str) -> bool {
        match path {
            "/shortages" => self.uses.stock,
            "/wear" | "/walk-round" => self.uses.wear,
            "/feeds" => self.uses.feeds,
            "/orders" => self.uses.orders,
            "/repairs" => self.uses.repairs,
            "/stations" => self.uses.stations,
            "/loans" => self.uses.loans,
            "/currencies" => self.uses.currencies,
            _ => true,
        }
    }

    fn may(&self, least: Role) -> bool {
        self.user.as_ref().is_some_and(|(_, role)| *role >= least)
    }
}

pub fn html(page: &impl Template) -> Reply {
    Ok(Html(page.render().map_err(anyhow::Error::from)?).into_response())
}

/// A page whose status says whether its form was refused.
pub fn html_with(form: &Form, page: &impl Template) -> Reply {
    Ok((form.status(), html(page)?).into_response())
}

/// As [`html_with`], for a page that has filters too. A refusal of the form comes first.
pub fn html_with_both(form: &Form, filters: &Form, page: &impl Template) -> Reply {
    let is_refused = !form.problems.is_empty();
    html_with(if is_refused { form } else { filters }, page)
}

pub fn see(path: impl AsRef<str>) -> Reply {
    Ok(Redirect::to(path.as_ref()).into_response())
}

/// Has the browser load the page again while a job works, with no script.
pub fn reloading_if(is_busy: bool, page: Reply) -> Reply {
    let mut response = page?;
    if is_busy {
        response
            .headers_mut()
            .insert("refresh", axum::http::HeaderValue::from_static("2"));
    }
    Ok(response)
}
