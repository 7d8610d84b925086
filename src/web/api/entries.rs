//! One row of a kind of file, sent as a JSON object. Sending it again changes nothing.

use axum::http::StatusCode;
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::idempotency::{self, ApiAnswer};
use crate::actions::planning::{flying_plan, policy};
use crate::actions::{
    Acceptance, Entered, Error, Fate, Gaps, Result, advice, assemblies, counts, currencies,
    entries, feeds, flights, installations, issues, limits, measurements, parts, reliability,
    repairs, stations, stock, unit_dates,
};
use crate::domain::account::Role;
use crate::domain::event::{InstallationRow, Named};
use crate::domain::fields::{Entry, Fields, Problem};
use crate::domain::source::SOURCE_ID;
use crate::files::{Kind, VOID};
use crate::web::http::json_error::ProblemView;
use crate::web::http::{FormValues, Reply, RequestContext};

pub const ACCEPT_WARNINGS: &str = "accept_warnings";

/// Every kind but removals, which have an answer of their own.
pub fn writable() -> impl Iterator<Item = Kind> {
    Kind::STORED
        .iter()
        .copied()
        .filter(|&it| it != Kind::Removals)
}

/// The least role that may use the kind's form.
pub fn role_for(kind: Kind) -> Role {
    match kind {
        Kind::Installations | Kind::Measurements | Kind::Units | Kind::Flights | Kind::Usage => {
            Role::Mechanic
        }
        _ => Role::Planner,
    }
}

/// The keys of a request that are not columns of its kind.
pub fn options(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Flights => &["day"],
        Kind::Components | Kind::Installations => &[ACCEPT_WARNINGS],
        _ => &[],
    }
}

#[derive(Serialize, ToSchema)]
pub struct EnteredView {
    /// "added", "updated" or "already there".
    result: String,
    /// What was odd about the row, though it was saved.
    #[schema(inline)]
    warnings: Vec<ProblemView>,
    /// The keys of the request that mean nothing.
    ignored: Vec<String>,
}

impl EnteredView {
    pub fn answer((fate, warnings): Entered, ignored: Vec<String>) -> ApiAnswer {
        let view = Self {
            result: result_of(fate).into(),
            warnings: warnings.iter().map(ProblemView::from).collect(),
            ignored,
        };
        ApiAnswer::new(status_of(fate), view)
    }

    pub fn already_there() -> ApiAnswer {
        Self::answer((Fate::AlreadyThere, Vec::new()), Vec::new())
    }
}

fn result_of(fate: Fate) -> &'static str {
    match fate {
        Fate::Added => "added",
        Fate::Updated => "updated",
        Fate::AlreadyThere => "already there",
    }
}

pub fn status_of(fate: Fate) -> StatusCode {
    if fate == Fate::Added {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    }
}

pub async fn enter(request: RequestContext) -> Reply {
    idempotency::once(request, answer, EnteredView::already_there).await
}

async fn answer(request: RequestContext) -> Result<ApiAnswer> {
    let name = request.uri.path().rsplit('/').next().unwrap_or_default();
    let kind = name.parse().or(Err(Error::NotFound))?;
    let values = fields(&request.body, kind)?;
    let entered = save(&request, kind, &values).await?;
    feeds::note_row(request.pool(), &request.actor()).await;
    Ok(EnteredView::answer(
        entered,
        ignored(&values, kind, options(kind)),
    ))
}

pub fn ignored(values: &FormValues, kind: Kind, options: &[&str]) -> Vec<String> {
    let is_unknown = |key: &&String| {
        (!kind.knows(key) || kind.month_headed(key).is_some()) && !options.contains(&key.as_str())
    };
    values.0.keys().filter(is_unknown).cloned().collect()
}

/// All warnings if the request says so, or else `usual`.
pub fn acceptance(fields: &mut Fields, usual: Acceptance) -> Acceptance {
    match fields.yes_or_no(ACCEPT_WARNINGS) {
        Some(true) => Acceptance::All,
        _ => usual,
    }
}

async fn save(request: &RequestContext, kind: Kind, values: &FormValues) -> Result<Entered> {
    let (pool, actor, gaps) = (request.pool(), &request.actor(), Gaps::AreKept);
    let fate = match kind {
        Kind::Parts => parts::enter(pool, actor, row(request, values)?, gaps).await?,
        Kind::Stations => stations::enter(pool, actor, row(request, values)?, gaps).await?,
        Kind::Currencies => currencies::enter(pool, actor, &row(request, values)?).await?,
        Kind::Demand => return issues::enter(pool, actor, &row(request, values)?).await,
        Kind::Decisions => advice::put_off(pool, actor, &row(request, values)?).await?,
        Kind::Levels => reliability::state_level(pool, actor, &row(request, values)?).await?,
        Kind::Investigations => {
            reliability::investigate(pool, actor, None, row(request, values)?, gaps)
                .await?
                .0
        }
        Kind::Units => unit_dates::enter(pool, actor, &row(request, values)?, gaps).await?,
        Kind::Aircraft => entries::aircraft(pool, actor, row(request, values)?).await?,
        Kind::Positions => entries::position(pool, actor, row(request, values)?).await?,
        Kind::Categories => entries::category(pool, actor, row(request, values)?).await?,
        Kind::Lives => entries::life(pool, actor, row(request, values)?).await?,
        Kind::Flying => flying_plan::save(pool, actor, &row(request, values)?).await?,
        Kind::Policies => policy::adopt(pool, actor, &row(request, values)?).await?,
        Kind::Usage => return entries::reading(pool, actor, row(request, values)?).await,
        Kind::Repairs => return repairs::send(pool, actor, row(request, values)?, &values.0).await,
        Kind::Components => {
            // Its only warnings are of figures that would come to mean something else.
            let none = Acceptance::Read(String::new());
            let (row, acceptance) = read(request, values, |it| {
                (Entry::take(it), acceptance(it, none))
            })?;
            entries::component(pool, actor, row, &acceptance).await?
        }
        Kind::Stock => {
            return counts::enter(pool, actor, row(request, values)?, &Acceptance::Advisory).await;
        }
        Kind::Installations => {
            let (row, acceptance) = read(request, values, |it| {
                (
                    Named::take_installation(it, InstallationRow::take),
                    acceptance(it, Acceptance::Advisory),
                )
            })?;
            return match row.facts.parent_serial {
                Some(_) => assemblies::put_in(pool, actor, row).await,
                None => installations::enter(pool, actor, row, &values.0, acceptance).await,
            };
        }
        Kind::Measurements => {
            let rows = vec![row(request, values)?];
            return measurements::enter(pool, actor, rows, &Acceptance::All).await;
        }
        Kind::Movements => return stock::book_once(pool, actor, &row(request, values)?).await,
        Kind::Limits => {
            let row = row(request, values)?;
            // An empty limit lifts it, so a misspelt key must not pass for one.
            if !values.0.contains_key("limit") {
                return Err(
                    Problem::invalid("limit", "is required; send null to lift the limit").into(),
                );
            }
            return limits::enter(pool, actor, &row, &Acceptance::All).await;
        }
        Kind::Flights => {
            let (row, day) = read(request, values, |it| (Entry::take(it), it.parsed("day")))?;
            return flights::enter(pool, actor, &row, day).await;
        }
        _ => return Err(Error::NotFound),
    };
    Ok((fate, Vec::new()))
}

fn row<T: Entry>(request: &RequestContext, values: &FormValues) -> Result<T> {
    read(request, values, T::take)
}

fn read<T>(
    request: &RequestContext,
    values: &FormValues,
    take: impl FnOnce(&mut Fields) -> T,
) -> Result<T> {
    Ok(Fields::read(&values.0, request.today, take)?)
}

/// A JSON object's values as text, for the parser that files and forms use.
pub fn fields(body: &[u8], kind: Kind) -> Result<FormValues> {
    let refuse = |why: String| Problem::invalid("body", why);
    let object: Map<String, Value> = serde_json::from_slice(body)
        .map_err(|why| refuse(format!("is not a JSON object: {why}")))?;
    if object.keys().any(|key| key.contains('\0')) {
        return Err(refuse("has a key that holds a NUL character".into()).into());
    }
    let mut fields = FormValues::default();
    for (key, value) in object {
        match (value, kind.column(&key).map(|it| it.name)) {
            (Value::Null, None) => {}
            (Value::Null, Some(_)) => fields.set(&key, ""),
            (Value::String(text), _) => fields.set(&key, text),
            (Value::Array(_) | Value::Object(_), Some(column)) => {
                let why = "must be text, a number, or true or false";
                return Err(Problem::invalid(column, why).into());
            }
            (other, _) => fields.set(&key, other),
        }
    }
    let is_void = Fields::read(&fields.0, Default::default(), |it| it.yes_or_no(VOID));
    if fields.get(SOURCE_ID).is_some() && is_void.is_ok_and(|it| it == Some(true)) {
        let why = "is read only in a file. A removal can also be voided at its own address";
        return Err(Problem::invalid(VOID, why).into());
    }
    Ok(fields)
}
