//! The main menu: seven jobs, the pages of each, and where the manual explains them.

use crate::domain::account::Role::{self, Admin, Engineer, Mechanic, Planner, Viewer};
use crate::store::in_use::FeaturesInUse;

pub struct MenuPage {
    pub path: &'static str,
    pub label: &'static str,
    pub least: Role,
    /// A page of the manual, and perhaps a heading in it.
    pub help: &'static str,
    /// What people may call it when they search, earlier names included.
    pub other_names: &'static str,
}

const fn page(
    path: &'static str,
    label: &'static str,
    least: Role,
    help: &'static str,
    other_names: &'static str,
) -> MenuPage {
    MenuPage {
        path,
        label,
        least,
        help,
        other_names,
    }
}

#[rustfmt::skip]
pub const MENU: &[(&str, &[MenuPage])] = &[
    ("Today", &[
        page("/", "Today", Viewer, "guide-planner#see-what-needs-action-today", "dashboard home"),
        page("/alerts", "Alerts", Viewer, "alerts", "warnings"),
    ]),
    ("Log", &[
        page("/log", "Log a removal", Mechanic, "guide-mechanic#log-a-removal", "install change"),
        page("/walk-round", "Walk-round", Mechanic, "guide-mechanic#measure-wear", "tread pin measure"),
        page("/readings", "Flight hours", Mechanic, "guide-mechanic#enter-flight-hours", "readings cycles totals"),
        page("/removals", "Removal log", Viewer, "guide-mechanic#correct-a-mistake", "history"),
        page("/findings", "Shop findings", Viewer, "guide-mechanic#record-a-shop-finding", "no fault found nff"),
    ]),
    ("Fleet", &[
        page("/aircraft", "Aircraft", Viewer, "guide-mechanic#check-an-aircraft", "tails registrations"),
        page("/components", "Components", Viewer, "guide-engineer#see-how-long-a-component-lasts", "parts analysis weibull"),
        page("/wear", "Wear", Viewer, "wear", "brakes tires"),
        page("/types", "Aircraft types", Viewer, "records", "positions sides"),
    ]),
    ("Stock", &[
        page("/shortages", "Shortages", Viewer, "guide-planner#deal-with-a-shortage", "board chase"),
        page("/spares", "Spares", Viewer, "guide-planner#see-how-many-spares-you-will-need", "forecast demand levels"),
        page("/purchases", "Purchases", Viewer, "guide-planner#buy-spares", "buy budget surplus provisioning"),
        page("/orders", "Orders", Viewer, "guide-planner#receive-an-order", "purchase receive"),
        page("/repairs", "Repairs", Viewer, "guide-planner#chase-a-late-repair", "vendors late chase"),
        page("/stations", "Stations", Viewer, "supply", "transfers"),
        page("/loans", "Loans", Viewer, "supply", "borrow lend exchange"),
    ]),
    ("Plan", &[
        page("/schedule/due", "Due list", Viewer, "guide-planner#see-what-is-due", "limits overdue"),
        page("/schedule", "Schedule", Viewer, "guide-planner#see-what-is-due", "replacement fitted units"),
        page("/schedule/packages", "Work packages", Viewer, "guide-planner#group-the-work-into-visits", "visits"),
        page("/schedule/flying", "Flying plan", Viewer, "guide-planner#make-the-advice-better", "checks season"),
        page("/schedule/calendar", "Calendar", Viewer, "alerts#the-calendar", "ical"),
        page("/backtest", "Forecast accuracy", Viewer, "guide-planner#check-the-forecast-against-your-own-past", "backtest"),
    ]),
    ("Reliability", &[
        page("/reliability/changes", "What changed", Viewer, "guide-engineer#see-what-changed", "trends"),
        page("/reliability", "Monthly report", Viewer, "guide-engineer#issue-the-monthly-report", "mtbur rogue delays"),
        page("/reliability/issued", "Issued reports", Viewer, "reliability", ""),
        page("/reliability/investigations", "Investigations", Viewer, "reliability", "actions"),
        page("/reliability/levels", "Alert levels", Viewer, "reliability", ""),
        page("/causes", "Causes", Viewer, "guide-engineer#find-why-units-come-off", "categories review pareto"),
    ]),
    ("Settings", &[
        page("/formats", "Formats", Viewer, "operations#formats-of-dates-and-numbers", "dates numbers"),
        page("/import", "Import and export", Planner, "files", "upload files template"),
        page("/quality", "Data quality", Viewer, "records", ""),
        page("/feeds", "Feeds", Planner, "feeds", "folder"),
        page("/currencies", "Exchange rates", Viewer, "supply", "currencies"),
        page("/audit", "Audit trail", Planner, "records", "changes"),
        page("/jobs", "Jobs", Planner, "operations", "refit update worker"),
        page("/accounts", "Accounts", Admin, "operations", "users roles tokens"),
        page("/connections", "Connections", Admin, "alerts", "webhooks"),
        page("/mail", "Your mail", Viewer, "alerts", "email digest"),
        page("/password", "Password", Viewer, "operations", ""),
    ]),
];

/// Addresses that are under no page of the menu, each with the page that it belongs to.
const STRAYS: [(&str, &str); 5] = [
    ("/unit", "/components"),
    ("/assembly", "/components"),
    ("/placements", "/removals"),
    ("/installations", "/removals"),
    ("/export", "/import"),
];

impl MenuPage {
    /// The one whose path is the longest start of the address.
    pub fn holding(url: &str) -> Option<&'static Self> {
        let path = url.split(['?', '#']).next().unwrap_or(url);
        let is_under = |path: &str, start: &str| {
            let rest = path.strip_prefix(start);
            rest.is_some_and(|it| it.is_empty() || it.starts_with('/'))
        };
        let stray = STRAYS.iter().find(|it| is_under(path, it.0));
        let path = stray.map_or(path, |it| it.1);
        let pages = MENU.iter().flat_map(|it| it.1);
        pages
            .filter(|it| is_under(path, it.path))
            .max_by_key(|it| it.path.len())
    }

    /// A concept stays out of the menu until it is used.
    pub fn is_in_use(&self, uses: FeaturesInUse) -> bool {
        match self.path {
            "/shortages" => uses.stock,
            "/wear" | "/walk-round" => uses.wear,
            "/feeds" => uses.feeds,
            "/orders" => uses.orders,
            "/repairs" => uses.repairs,
            "/stations" => uses.stations,
            "/loans" => uses.loans,
            "/currencies" => uses.currencies,
            _ => true,
        }
    }
}

/// Where someone of this role works.
pub fn home_of(role: Role) -> &'static str {
    match role {
        Mechanic => "/log",
        Engineer => "/reliability/changes",
        Viewer | Planner | Admin => "/",
    }
}
