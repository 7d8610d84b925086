//! Which part of a list a request wants, and the page that answers it.

use std::collections::HashSet;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::actions::Result;
use crate::domain::alert::AlertKind;
use crate::domain::due::Status;
use crate::domain::fields::{Fields, Problem};
use crate::domain::{AircraftId, ComponentId, Date};
use crate::store::listing::{Listing, Window};
use crate::store::{Connection, fleet};
use crate::web::http::RequestContext;

pub const USUAL_LIMIT: i32 = 100;
pub const LARGEST_LIMIT: i32 = 1000;

#[derive(Serialize, ToSchema)]
pub struct PageView {
    items: Vec<Value>,
    /// How many items the whole list has.
    total: i64,
    /// The path of the next page, or null on the last.
    next: Option<String>,
}

pub struct Query {
    pub window: Window,
    pub aircraft: Option<AircraftId>,
    pub component: Option<ComponentId>,
    pub from: Option<Date>,
    pub to: Option<Date>,
    pub status: Option<Status>,
    pub due_by: Option<Date>,
    pub kind: Option<AlertKind>,
}

impl Query {
    pub async fn read(
        db: &mut Connection,
        request: &RequestContext,
        filters: &[&str],
    ) -> Result<Self> {
        Self::check(request, &[&["limit", "offset"], filters].concat())?;
        let typed = &request.query;
        let mut query = Fields::read(typed, request.today, |fields| {
            let offset = fields.whole("offset", 0..=i32::MAX).unwrap_or(0).into();
            let limit = fields.whole("limit", 1..=LARGEST_LIMIT);
            let first = Window::first(limit.unwrap_or(USUAL_LIMIT).into());
            Self {
                window: Window { offset, ..first },
                aircraft: None,
                component: None,
                from: fields.date("from"),
                to: fields.date("to"),
                due_by: fields.date("due_by"),
                status: fields.parsed("status"),
                kind: fields.parsed("kind"),
            }
        })?;
        if let Some(name) = typed.get("aircraft") {
            let aircraft = fleet::aircraft_named(db, name).await?;
            query.aircraft = Some(aircraft.ok_or_else(|| unknown("aircraft"))?.id);
        }
        query.component = Self::component(db, request).await?;
        Ok(query)
    }

    /// A parameter that is not `known` is refused, or a misspelt filter would match all.
    pub fn check(request: &RequestContext, known: &[&str]) -> Result<()> {
        if let Some(unknown) = request
            .query
            .0
            .keys()
            .find(|name| !known.contains(&name.as_str()))
        {
            let why = format!("\"{unknown}\" is not one of: {}", known.join(", "));
            return Err(Problem::invalid("query", why).into());
        }
        if let Some(name) = repeated(request.uri.query().unwrap_or_default()) {
            let why = format!("\"{name}\" is given twice; ask for one value at a time");
            return Err(Problem::invalid("query", why).into());
        }
        Ok(())
    }

    pub async fn component(
        db: &mut Connection,
        request: &RequestContext,
    ) -> Result<Option<ComponentId>> {
        let Some(name) = request.query.get("component") else {
            return Ok(None);
        };
        let component = fleet::component_named(db, name).await?;
        Ok(Some(component.ok_or_else(|| unknown("component"))?.id))
    }

    /// The wanted part of a list that is held whole.
    pub fn cut<T>(&self, all: Vec<T>) -> Listing<T> {
        let total = all.len() as i64;
        let rest = all.into_iter().skip(self.window.offset as usize);
        let most = self.window.limit.unwrap_or(total) as usize;
        let rows = rest.take(most).collect();
        Listing { rows, total }
    }

    pub fn page(&self, request: &RequestContext, listing: Listing<Value>) -> PageView {
        let end = self.window.offset + listing.rows.len() as i64;
        let mut next = request.query.clone();
        next.set("offset", end);
        PageView {
            next: (end < listing.total).then(|| next.url(request.uri.path())),
            items: listing.rows,
            total: listing.total,
        }
    }
}

fn repeated(query: &str) -> Option<String> {
    let pairs: Vec<(String, String)> = serde_urlencoded::from_str(query).ok()?;
    let mut seen = HashSet::new();
    let mut names = pairs.into_iter().map(|(name, _)| name);
    names.find(|name| !seen.insert(name.clone()))
}

fn unknown(field: &'static str) -> Problem {
    Problem::invalid(field, "is not on record")
}
