//! The schemas of a refit's results. The domain's types know nothing of OpenAPI, so their keys are
//! listed here, and a test holds the lists to what is served.

use serde_json::{Map, Value, json};

/// Each object's keys as `key:type`. `[type]` is a list, `(a,b)` a pair, and `type?` may be null.
#[rustfmt::skip]
const OBJECTS: &[(&str, &str)] = &[
    ("Plan", "forecast:Forecast fits:[Fit] plots:[Plot]"),
    ("Forecast", "as_of:date until:date clock:string basis:string borrowed:string? \
        age_weight:number removals:integer fitted_units:integer hard_limit:number? \
        policy_age:number? notes:[string] mean:number low:integer high:integer pmf:[number] \
        months:[Month] stock_level:StockLevel stock:StockOutlook?"),
    ("Month", "month:date days:number mean:number low:integer high:integer cumulative:Spread \
        stock:Spread? chance_short:number?"),
    ("Spread", "mean:number low:integer high:integer"),
    ("StockLevel", "pipeline_days:number pipeline_mean:number spares:integer protection:number \
        fill_rate:number"),
    ("StockOutlook", "lines:[StockCount] orders:[Order] service_level:number at_risk_from:date? \
        likely_out_on:date? shortfall:integer purchase:Purchase? chances_of_need:[number]"),
    ("StockCount", "part:string? date:date on_hand:integer in_repair:integer on_order:integer \
        due_on:date? issued_that_day:integer?"),
    ("Order", "part:string? quantity:integer due_on:date? reference:string? placed_on:date?"),
    ("Purchase", "quantity:integer order_by:date is_late:boolean covers_until:date"),
    ("Fit", "population:string clock:string age_from:string failures:integer suspensions:integer \
        dead_on_fit:integer undated:integer estimated:integer left_out:[(string,integer)] \
        weibull:Estimate? refusal:string? warnings:[string] differences:[string] \
        planned_with:[string]"),
    ("Estimate", "beta:Bounded eta:Bounded b10:Bounded median:Bounded mean:number"),
    ("Bounded", "value:number low:number high:number?"),
    ("Plot", "population:string clock:string points:[(number,number)] line:[(number,Bounded)]"),
    ("DueUnit", "aircraft:string component:string position:string? part:string? serial:string? \
        installed_on:date clock:string age:number age_is_known:boolean life_used:number? \
        remaining:number? chance_in_30_days:number chance_of_spare:number? due_on:date? \
        earliest:date? latest:date? limit_on:date? to_limit:number? driver:string status:string \
        thin_data:boolean"),
];

/// Every object, by name.
pub fn schemas() -> Map<String, Value> {
    let object = |&(name, keys): &(&str, &str)| {
        let keys = keys.split(' ').filter_map(|it| it.split_once(':'));
        let properties: Map<_, _> = keys.map(|(key, it)| (key.to_owned(), schema(it))).collect();
        let required = Vec::from_iter(properties.keys());
        let object = json!({ "type": "object", "required": required, "properties": properties });
        (name.to_owned(), object)
    };
    OBJECTS.iter().map(object).collect()
}

/// Of a type written as in [`OBJECTS`].
pub fn schema(shape: &str) -> Value {
    let within = |open, close| shape.strip_prefix(open)?.strip_suffix(close);
    if let Some(shape) = shape.strip_suffix('?') {
        json!({ "anyOf": [schema(shape), { "type": "null" }] })
    } else if let Some(item) = within('[', ']') {
        json!({ "type": "array", "items": schema(item) })
    } else if let Some(items) = within('(', ')') {
        json!({ "type": "array", "prefixItems": Vec::from_iter(items.split(',').map(schema)) })
    } else if shape.starts_with(char::is_uppercase) {
        json!({ "$ref": format!("#/components/schemas/{shape}") })
    } else if shape == "date" {
        json!({ "type": "string", "format": "date" })
    } else {
        json!({ "type": shape })
    }
}
