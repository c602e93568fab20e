//! Every record that differs from a stored one by one small change.

use itertools::Itertools;
use serde_json::{Value, json};

/// Each altered record, after a description of the change.
pub fn alterations(stored: &Value) -> Vec<(String, Value)> {
    let mut all = Vec::new();
    for pointer in pointers(stored, "") {
        let old = stored.pointer(&pointer).unwrap();
        for new in replacements(&pointer, old).into_iter().filter(|new| new != old) {
            let mut copy = stored.clone();
            let change = format!("{pointer}: {old} -> {new}");
            *copy.pointer_mut(&pointer).unwrap() = new;
            all.push((if pointer.is_empty() { "a field dropped".into() } else { change }, copy));
        }
    }
    all
}

/// The pointers to a value and to all values in it.
fn pointers(value: &Value, pointer: &str) -> Vec<String> {
    let inner = match value {
        Value::Array(items) => items.iter().enumerate().map(|(i, item)| (i.to_string(), item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, item)| (key.clone(), item)).collect(),
        _ => Vec::new(),
    };
    let inner = inner.into_iter().flat_map(|(key, item)| pointers(item, &format!("{pointer}/{key}")));
    inner.chain([pointer.into()]).collect()
}

fn replacements(pointer: &str, old: &Value) -> Vec<Value> {
    let texts = |texts: &[&str]| texts.iter().map(|text| json!(text)).collect_vec();
    let same_type = match old {
        _ if pointer == "/status" => texts(&["solved", "none", "unknown", "error"]),
        _ if pointer == "/command" => {
            texts(&["conic", "quadric", "surface", "form", "weierstrass", "points", "integral", "search"])
        }
        _ if pointer == "/question" => {
            texts(&["diagonal", "represent", "nowhere_zero", "split", "equivalent"])
        }
        _ if pointer.ends_with("place") => {
            texts(&["2", "3", "5", "7", "9", "-3", "1009", "real", "infinity", "t", "t + 1"])
        }
        Value::String(text) if pointer == "/input" => off_by_one(text),
        Value::String(text) if text == "0" => texts(&["1", "-1", "1/2"]),
        Value::String(text) => {
            let others = [format!("{text} + 1"), format!("-({text})"), format!("3*({text})"), "0".into()];
            others.into_iter().map(Value::from).chain(off_by_one(text)).collect()
        }
        Value::Number(n) => {
            [1, -1, -2 * n.as_i64().unwrap(), 1 << 32].map(|step| json!(n.as_i64().unwrap() + step)).into()
        }
        Value::Array(items) => rearranged(items),
        Value::Object(fields) => {
            let without = |key| fields.clone().into_iter().filter(|(other, _)| other != key).collect();
            fields.keys().map(without).collect()
        }
        Value::Null | Value::Bool(_) => vec![json!(0), json!("t"), json!(["1", "1"])],
    };
    let retyped = match old {
        Value::String(text) => text.parse::<i64>().map_or(json!(true), Value::from),
        other => other.to_string().into(),
    };
    same_type.into_iter().chain([retyped, Value::Null, json!([old])]).collect()
}

/// The text with one of its first numbers raised by 1. In a decimal the eighth digit is raised.
fn off_by_one(text: &str) -> Vec<Value> {
    if let (true, Ok(x)) = (text.contains('.'), text.parse::<f64>()) {
        return vec![format!("{:.12}", x * (1.0 + 1e-7)).into()];
    }
    let runs = text.chars().chunk_by(char::is_ascii_digit);
    let runs: Vec<String> = runs.into_iter().map(|(_, run)| run.collect()).collect();
    let raised = runs.iter().enumerate().filter_map(|(i, run)| {
        let next = (run.parse::<u128>().ok()? + 1).to_string();
        Some([&runs[..i], &[next], &runs[i + 1..]].concat().concat().into())
    });
    raised.take(8).collect()
}

/// The list with an item dropped, repeated, or exchanged with the next.
fn rearranged(items: &[Value]) -> Vec<Value> {
    let changed = |change: &dyn Fn(&mut Vec<Value>)| {
        let mut items = items.to_vec();
        change(&mut items);
        Value::from(items)
    };
    let dropped = (0..items.len()).map(|i| changed(&|items| drop(items.remove(i))));
    let repeated = (0..items.len()).map(|i| changed(&|items| items.push(items[i].clone())));
    let exchanged = (1..items.len()).map(|i| changed(&|items| items.swap(i - 1, i)));
    dropped.chain(repeated).chain(exchanged).collect()
}
