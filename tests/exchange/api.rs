use serde_json::{Value, json};

use crate::support::{Client, Page, Server, Site};

struct Api {
    client: Client,
    bearer: String,
    _server: Server,
}

impl Api {
    fn of(site: &Site) -> Self {
        let token = site.ok(&["token", "create", "reader", "--role", "viewer"]);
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

#[test]
fn lists_page_through_every_record_and_give_the_stored_results() {
    let site = Site::with_fleet();
    site.import(&["component,on_hand\nbrake,7"]).succeeded();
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
        let described = page["properties"]["items"]["items"]["properties"].as_object();
        if let (Some(item), Some(described)) = (api.get(path)["items"][0].as_object(), described) {
            assert!(item.keys().eq(described.keys()), "{path}");
        }
    }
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
