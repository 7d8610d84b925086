use serde_json::{Value, json};

use crate::support::{Client, Page, Server, Site};

struct Api {
    client: Client,
    bearer: String,
    _server: Server,
}

impl Api {
    fn of(site: &Site) -> Self {
        Self::with_role(site, "viewer")
    }

    fn with_role(site: &Site, role: &str) -> Self {
        let token = site.ok(&["token", "create", role, "--role", role]);
        let server = site.serve_with(&["--no-worker"]);
        Self {
            client: server.stranger(),
            bearer: format!("Bearer {}", token.trim()),
            _server: server,
        }
    }

    fn send(&self, method: &str, path: &str) -> Page {
        self.client
            .send(method, path, &[("authorization", &self.bearer)], b"")
    }

    #[track_caller]
    fn get(&self, path: &str) -> Value {
        let page = self.send("GET", path);
        assert_eq!(page.status, 200, "{path}: {}", page.body);
        page.json()
    }
}

/// Whether `value` has the types and just the keys that `schema` describes.
fn fits(value: &Value, schema: &Value, document: &Value) -> bool {
    let fits = |value: &Value, schema: &Value| fits(value, schema, document);
    if let Some(name) = schema["$ref"].as_str() {
        return fits(value, document.pointer(&name[1..]).unwrap());
    }
    if let Some(choices) = schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        return choices.iter().any(|choice| fits(value, choice));
    }
    let is = |name| schema["type"].to_string().contains(name);
    match value {
        Value::Null => is("null"),
        Value::Bool(_) => is("boolean"),
        Value::String(_) => is("string"),
        Value::Number(number) => is("number") || (is("integer") && number.is_i64()),
        Value::Array(items) => {
            let schema_at = |at| schema["prefixItems"].get(at).unwrap_or(&schema["items"]);
            is("array") && (0..items.len()).all(|at| fits(&items[at], schema_at(at)))
        }
        Value::Object(_) if let Some(parts) = schema["allOf"].as_array() => {
            let mut described = serde_json::Map::new();
            for part in parts {
                let named = part["$ref"]
                    .as_str()
                    .and_then(|it| document.pointer(&it[1..]));
                described.extend(
                    named.unwrap_or(part)["properties"]
                        .as_object()
                        .unwrap()
                        .clone(),
                );
            }
            fits(value, &json!({ "properties": described }))
        }
        Value::Object(named) if schema["additionalProperties"].is_object() => named
            .values()
            .all(|it| fits(it, &schema["additionalProperties"])),
        Value::Object(keys) => schema["properties"].as_object().is_some_and(|described| {
            keys.len() == described.len()
                && keys
                    .iter()
                    .all(|(key, it)| described.get(key).is_some_and(|schema| fits(it, schema)))
        }),
    }
}

#[test]
fn lists_page_through_every_record_and_give_the_stored_results() {
    let site = Site::with_fleet();
    site.import(&["component,on_hand\nbrake,7", "station,main\nHUB,yes"])
        .succeeded();
    let api = Api::of(&site);
    let (mut next, mut ids) = (
        json!("/api/v1/removals?limit=200"),
        std::collections::HashSet::new(),
    );
    while let Some(path) = next.as_str() {
        let page = api.get(path);
        ids.extend(
            page["items"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["id"].as_i64().unwrap()),
        );
        next = page["next"].clone();
    }
    assert_eq!(ids.len(), 548);
    let first = &api.get("/api/v1/removals?aircraft=n704tx&to=2021-01-02")["items"][0];
    assert_eq!(
        json!([
            first["hours"],
            first["cause"],
            first["left_empty"],
            first["finding"]
        ]),
        json!([3, "deep cut", false, null])
    );

    let brake = |list| api.get(&format!("/api/v1/{list}?component=brake"))["items"][0].clone();
    assert_eq!(brake("fits")["result"], Value::Null);
    site.ok(&["refit"]);
    assert_eq!(brake("fits")["is_outdated"], false);
    assert_eq!(brake("stock")["result"]["lines"][0]["on_hand"], 7);
    assert_eq!(
        brake("forecasts")["result"],
        brake("plans")["result"]["forecast"]
    );
    assert_eq!(api.get("/api/v1/schedule?limit=1")["total"], 60);

    let document = api.client.page("/api/v1/openapi.json").json();
    for (path, operations) in document["paths"].as_object().unwrap() {
        let page = &operations["get"]["responses"]["200"]["content"]["application/json"]["schema"];
        if operations["get"].is_null() {
            continue;
        }
        if path == "/api/v1/imports/{id}" {
            let report = Api::with_role(&site, "planner").get("/api/v1/imports/1");
            assert!(fits(&report, page, &document), "{report}");
            continue;
        }
        if let Some(list) = path.strip_suffix("/{id}") {
            let listed = &api.get(list)["items"][0];
            assert_eq!(api.get(&format!("{list}/{}", listed["id"])), *listed);
            assert!(fits(listed, page, &document), "{path}: {listed}");
            continue;
        }
        if path == "/api/v1/interval" {
            let review = api.get(&format!("{path}?component=brake&clock=hours&limit=2000"));
            assert!(fits(&review, page, &document), "{review}");
            continue;
        }
        if path == "/api/v1/reliability" {
            let report = api.get(path);
            assert!(report["types"][0]["components"][0].is_object());
            assert!(fits(&report, page, &document), "{report}");
            continue;
        }
        for item in api.get(path)["items"].as_array().unwrap() {
            let schema = &page["properties"]["items"]["items"];
            assert!(fits(item, schema, &document), "{path}: {item}");
        }
    }
    let request = &document["paths"]["/api/v1/removals"]["post"]["requestBody"]["content"];
    let keys = &request["application/json"]["schema"]["properties"];
    assert!(fits(&json!(2), &keys["position"], &document));
    assert!(fits(&json!("1234:30"), &keys["hours"], &document));
    let served = onwing::route_list()
        .into_iter()
        .filter(|(_, path)| path.starts_with("/api/") && !path.ends_with(".json"));
    for (method, path) in served {
        assert!(
            document["paths"][path][method.to_lowercase()].is_object(),
            "{path}"
        );
    }
}

#[test]
fn every_error_has_one_shape() {
    let site = Site::new();
    let api = Api::of(&site);
    let errors = [
        (api.client.get("/api/v1/aircraft"), 401, Value::Null),
        (api.send("POST", "/api/v1/removals"), 403, Value::Null),
        (api.send("GET", "/api/v1/nothing"), 404, Value::Null),
        (api.send("DELETE", "/api/v1/removals"), 405, Value::Null),
        (
            api.send("GET", "/api/v1/usage?limit=1001"),
            422,
            json!("limit"),
        ),
        (
            api.send("GET", "/api/v1/removals?tail=N1"),
            422,
            json!("query"),
        ),
        (api.send("GET", "/api/v1/usage?limit=%00"), 400, Value::Null),
        (
            api.send("GET", "/api/v1/removals?to=2020-01-01&to=2021-01-01"),
            422,
            json!("query"),
        ),
        (
            api.send("GET", "/api/v1/fits?component=pump"),
            422,
            json!("component"),
        ),
    ];
    for (page, status, field) in errors {
        let error = page.json();
        assert_eq!((page.status, &error["field"]), (status, &field));
        assert!(error["cause"].is_string() && error["problems"].is_array());
    }
}
