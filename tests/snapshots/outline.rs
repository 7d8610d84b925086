//! JSON as lines that are easy to compare.

use serde_json::{Value, json};

const WIDEST: usize = 600;

/// Numbers keep 7 digits, since the last few depend on the processor.
pub fn of_json(value: &Value) -> String {
    let mut value = value.clone();
    change_each(&mut value, &|it| {
        if let Some(number) = it.as_f64().filter(|_| it.is_f64()) {
            let number = if number.abs() < 1e-12 { 0.0 } else { number };
            *it = json!(format!("{number:.6e}").parse::<f64>().unwrap());
        }
    });
    lines("", &value)
}

/// What a client relies on: paths, parameters, keys, their types, and which may be null or missing.
/// A schema can say those in several ways, so it is put in one. Remarks and the width and sign of
/// numbers are left out.
pub fn of_openapi(mut document: Value) -> String {
    change_each(&mut document, &|it| {
        let Some(schema) = it.as_object_mut() else {
            return;
        };
        schema.retain(|key, value| match key.as_str() {
            "description" => !value.is_string(),
            "format" => value == "date",
            "minimum" => value != 0,
            "items" => value != false,
            _ => true,
        });
        if let Some(Value::Array(required)) = schema.get_mut("required") {
            required.sort_by_key(Value::to_string);
        }
        if let Some(Value::Array(choices)) = schema.remove("anyOf").or(schema.remove("oneOf")) {
            let (nulls, others): (Vec<_>, Vec<_>) =
                choices.into_iter().partition(|it| it["type"] == "null");
            assert_eq!([nulls.len(), others.len()], [1, 1], "{others:?}");
            schema.extend(others[0].as_object().unwrap().clone());
            schema.insert("nullable".into(), true.into());
        }
        if let Some(Value::Array(types)) = schema.get_mut("type") {
            let is_nullable = types.extract_if(.., |it| it == "null").count() > 0;
            if let [only] = &types[..] {
                schema["type"] = only.clone();
            }
            schema.extend(is_nullable.then(|| ("nullable".to_owned(), true.into())));
        }
    });
    lines("", &document)
}

/// The innermost values first.
fn change_each(value: &mut Value, change: &dyn Fn(&mut Value)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|it| change_each(it, change)),
        Value::Object(keys) => keys.values_mut().for_each(|it| change_each(it, change)),
        _ => {}
    }
    change(value);
}

fn lines(path: &str, value: &Value) -> String {
    let whole = value.to_string();
    let part = |key: &dyn ToString, value| lines(&format!("{path}/{}", key.to_string()), value);
    match value {
        Value::Object(keys) if whole.len() > WIDEST => {
            keys.iter().map(|(key, it)| part(key, it)).collect()
        }
        Value::Array(items) if whole.len() > WIDEST && !items[0].is_number() => {
            (0..).zip(items).map(|(at, it)| part(&at, it)).collect()
        }
        _ => format!("{path} {whole}\n"),
    }
}
