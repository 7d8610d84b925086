//! The OpenAPI document, made from the same lists, columns and types that serve the API.

use axum::Json;
use axum::response::IntoResponse;
use serde_json::{Map, Value, json};
use utoipa::{OpenApi, PartialSchema};

use super::entries::{self, ACCEPT_WARNINGS, EnteredView};
use super::idempotency::LONGEST_KEY;
use super::imports::{self, ImportView};
use super::paging::{LARGEST_LIMIT, PageView, USUAL_LIMIT};
use super::removals::LoggedView;
use super::results::{AdviceList, PlanPart, ResultView};
use super::{
    CORRECT_REMOVAL, Items, LISTS, ONE_REMOVAL, REMOVALS, VOID_REMOVAL, interval, path_of, records,
    reliability,
};
use crate::actions::flights::DayChoice;
use crate::actions::removals::Donor;
use crate::domain::alert::AlertKind;
use crate::domain::due::Status;
use crate::files::Kind;
use crate::views::{
    AlertView, BudgetLineView, DueUnitView, IntervalReviewView, PlanView, ReportEditionView,
    ShortageView, SurplusView,
};
use crate::web::http::json_error::ErrorView;
use crate::web::http::{FileName, Reply, RequestContext};

/// With all the schemas that these refer to.
#[derive(OpenApi)]
#[openapi(components(schemas(
    PlanView,
    DueUnitView,
    IntervalReviewView,
    ShortageView,
    BudgetLineView,
    SurplusView,
    AlertView,
    ReportEditionView
)))]
struct ResultSchemas;

pub async fn serve(request: RequestContext) -> Reply {
    let paths = LISTS
        .iter()
        .map(|(path, items)| (path.clone(), json!({ "get": list(path, *items) })));
    let mut paths = Map::from_iter(paths);
    paths[REMOVALS]["post"] = log_removal();
    for kind in entries::writable() {
        paths[path_of(kind)]["post"] = enter(kind);
    }
    let correction = change_removal(
        "correct",
        "Changes the values that are sent",
        records::accepted(Kind::Removals),
    );
    let voiding = change_removal("void", "Voids a removal", Map::new());
    paths.insert(CORRECT_REMOVAL.into(), json!({ "post": correction }));
    paths.insert(VOID_REMOVAL.into(), json!({ "post": voiding }));
    paths.insert(imports::PATH.into(), json!({ "post": import_file() }));
    paths.insert(imports::PATH_OF_ONE.into(), json!({ "get": one_import() }));
    paths.insert(interval::PATH.into(), json!({ "get": review_interval() }));
    paths.insert(
        reliability::PATH.into(),
        json!({ "get": reliability_report() }),
    );
    paths.insert(ONE_REMOVAL.into(), json!({ "get": one_removal() }));
    let mut schemas = json!(ResultSchemas::openapi())["components"]["schemas"].take();
    // utoipa spells out the members of a pair, where it would refer to any other schema by name.
    schemas["Plot"]["properties"]["line"]["items"]["prefixItems"][1] = named("Bounded");
    schemas["Error"] = json!(ErrorView::schema());
    schemas["Logged"] = json!(LoggedView::schema());
    schemas["Entered"] = json!(EnteredView::schema());
    schemas["Import"] = json!(ImportView::schema());
    let document = json!({
        "openapi": "3.1.0",
        "info": { "title": "onwing", "version": env!("CARGO_PKG_VERSION") },
        "paths": paths,
        "security": [{ "token": [] }],
        "components": {
            "securitySchemes": { "token": { "type": "http", "scheme": "bearer" } },
            "schemas": schemas,
        },
    });
    let name = FileName::new(["openapi"], request.today).shown_as("json");
    Ok(([name], Json(document)).into_response())
}

fn list(path: &str, items: Items) -> Value {
    let (summary, item) = match items {
        Items::Records(kind) => (format!("The {kind} on record"), records::schema(kind)),
        Items::Plans(part) => (part.description().into(), planned(part)),
        Items::Advice(AdviceList::Shortages) => (
            "What to do within 30 days, the costliest shortage first".into(),
            named("Shortage"),
        ),
        Items::Advice(AdviceList::Budget) => (
            "The next 12 months' spending, by ATA chapter and month".into(),
            named("BudgetLine"),
        ),
        Items::Advice(AdviceList::Surplus) => {
            ("The spares that could be sold".into(), named("Surplus"))
        }
        Items::Alerts => (
            "The open alerts, with urgent alerts first".into(),
            named("Alert"),
        ),
        Items::Schedule => (
            "Every fitted unit, the soonest due first".into(),
            named("DueUnit"),
        ),
    };
    let mut page = json!(PageView::schema());
    page["properties"]["items"]["items"] = item;
    let parameters = ["limit", "offset"]
        .iter()
        .chain(items.filters())
        .map(|&name| parameter(name));
    json!({
        "operationId": format!("list_{}", path.rsplit('/').next().unwrap_or_default()),
        "summary": summary,
        "parameters": Vec::from_iter(parameters),
        "responses": {
            "200": content("One page of the list", page),
            "default": content("An error", named("Error")),
        },
    })
}

fn planned(part: PlanPart) -> Value {
    let result = match part {
        PlanPart::Whole => named("Plan"),
        PlanPart::Fits => json!({ "type": "array", "items": named("Fit") }),
        PlanPart::Forecast => named("Forecast"),
        PlanPart::Stock => named("StockOutlook"),
    };
    let mut planned = json!(ResultView::schema());
    planned["properties"]["result"] = json!({ "anyOf": [result, { "type": "null" }] });
    planned
}

fn parameter(name: &str) -> Value {
    let schema = match name {
        "limit" => {
            json!({ "type": "integer", "minimum": 1, "maximum": LARGEST_LIMIT, "default": USUAL_LIMIT })
        }
        "offset" => json!({ "type": "integer", "minimum": 0, "default": 0 }),
        "from" | "to" | "due_by" => json!({ "type": "string", "format": "date" }),
        "status" => json!({ "type": "string", "enum": Status::ALL }),
        "kind" => json!({ "type": "string", "enum": AlertKind::ALL }),
        _ => json!({ "type": "string" }),
    };
    json!({ "name": name, "in": "query", "schema": schema })
}

fn idempotency_key() -> Value {
    json!({ "name": "Idempotency-Key", "in": "header", "schema": { "type": "string", "minLength": 1, "maxLength": LONGEST_KEY } })
}

fn id_in_path() -> Value {
    json!({ "name": "id", "in": "path", "required": true, "schema": { "type": "integer" } })
}

fn body(description: &str, schema: Value) -> Value {
    let mut body = content(description, schema);
    body["required"] = true.into();
    body
}

fn log_removal() -> Value {
    let mut removal = json!({ "type": "object", "properties": records::accepted(Kind::Removals), "required": Kind::Removals.missing(&[]) });
    removal["properties"][ACCEPT_WARNINGS] = json!({ "type": "boolean" });
    removal["properties"]["donor"] = json!({ "type": "string", "enum": Donor::ALL });
    json!({
        "operationId": "log_removal",
        "summary": "Logs a removal. Needs the role of mechanic",
        "parameters": [idempotency_key()],
        "requestBody": body("A row of the removals file", removal),
        "responses": {
            "201": content("Logged", named("Logged")),
            "200": content("A repeat, or a correction by its source_id", named("Logged")),
            "default": content("An error", named("Error")),
        },
    })
}

fn enter(kind: Kind) -> Value {
    let mut row = json!({ "type": "object", "properties": records::accepted(kind), "required": kind.missing(&[]) });
    for &option in entries::options(kind) {
        row["properties"][option] = match option {
            ACCEPT_WARNINGS => json!({ "type": "boolean" }),
            _ => json!({ "type": "string", "enum": DayChoice::ALL }),
        };
    }
    let role = entries::role_for(kind);
    json!({
        "operationId": format!("enter_{kind}"),
        "summary": format!("Enters one row of {kind}. Needs the role of {role}"),
        "parameters": [idempotency_key()],
        "requestBody": body(&format!("A row of the {kind} file"), row),
        "responses": {
            "201": content("Added", named("Entered")),
            "200": content("Updated, or already there", named("Entered")),
            "default": content("An error", named("Error")),
        },
    })
}

fn change_removal(verb: &str, summary: &str, mut properties: Map<String, Value>) -> Value {
    properties.insert("reason".into(), json!({ "type": "string" }));
    properties.insert(ACCEPT_WARNINGS.into(), json!({ "type": "boolean" }));
    let schema = json!({ "type": "object", "properties": properties, "required": ["reason"] });
    json!({
        "operationId": format!("{verb}_removal"),
        "summary": format!("{summary}. Needs the role of mechanic"),
        "parameters": [id_in_path(), idempotency_key()],
        "requestBody": body("With the reason, for the audit trail", schema),
        "responses": {
            "200": content("Updated, or no change was needed", named("Entered")),
            "default": content("An error", named("Error")),
        },
    })
}

fn import_file() -> Value {
    let flag = |name, schema: Value| json!({ "name": name, "in": "query", "schema": schema });
    let mut parameters = vec![idempotency_key()];
    parameters.extend(imports::SETTINGS.map(|it| flag(it, json!({ "type": "string" }))));
    parameters.extend(imports::SWITCHES.map(|it| flag(it, json!({ "type": "boolean" }))));
    parameters.extend(imports::REPEATABLE.map(|it| {
        flag(
            it,
            json!({ "type": "array", "items": { "type": "string" } }),
        )
    }));
    let file = json!({ "schema": { "type": "string", "format": "binary" } });
    json!({
        "operationId": "import_file",
        "summary": "Imports a whole file, with the flags of `onwing import`. Needs the role of planner",
        "parameters": parameters,
        "requestBody": { "required": true, "content": { "application/octet-stream": file } },
        "responses": {
            "200": content("Its report", named("Import")),
            "202": content("It is still running. Location says where to ask again", named("Import")),
            "default": content("An error. Where the file was refused, it also has the keys of the report", named("Error")),
        },
    })
}

fn one_import() -> Value {
    json!({
        "operationId": "get_import",
        "summary": "The report of an import. Needs the role of planner",
        "parameters": [id_in_path()],
        "responses": {
            "200": content("The import has ended, whether or not it wrote any records", named("Import")),
            "202": content("It is still running", named("Import")),
            "default": content("An error", named("Error")),
        },
    })
}

fn review_interval() -> Value {
    let parameter = |name| {
        let is_required = matches!(name, "component" | "limit");
        json!({ "name": name, "in": "query", "required": is_required, "schema": { "type": "string" } })
    };
    json!({
        "operationId": "review_interval",
        "summary": "Removals, failures, spares and cost under another interval, compared with the current interval",
        "parameters": interval::PARAMETERS.map(parameter),
        "responses": {
            "200": content("The review", named("IntervalReview")),
            "default": content("An error", named("Error")),
        },
    })
}

fn reliability_report() -> Value {
    json!({
        "operationId": "get_reliability_report",
        "summary": "A month's reliability report: its last issued revision, or else its draft",
        "parameters": reliability::PARAMETERS.map(parameter),
        "responses": {
            "200": content("The report", named("ReliabilityReport")),
            "default": content("An error", named("Error")),
        },
    })
}

fn one_removal() -> Value {
    json!({
        "operationId": "get_removal",
        "summary": "One removal, unless it has been voided",
        "parameters": [id_in_path()],
        "responses": {
            "200": content("The removal", records::schema(Kind::Removals)),
            "default": content("An error", named("Error")),
        },
    })
}

fn named(schema: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{schema}") })
}

fn content(description: &str, schema: Value) -> Value {
    json!({ "description": description, "content": { "application/json": { "schema": schema } } })
}
