//! What was written against the first release, commit f86cdcf, keeps working.
//!
//! Every program in this folder passes with that release, which also wrote the reports, model files and
//! document in `files/`; `include/` is a copy of its headers. So a test that fails here is mended in the
//! product, unless the release's answer was wrong. `tests/python/test_release.py` runs the programs in
//! other languages.

#[cfg(all(feature = "occt", feature = "cli"))]
mod command;
mod plain_entities;
#[cfg(feature = "occt")]
mod shapes;

use serde_json::Value;

fn stored(name: &str) -> String {
    format!("{}/tests/release/files/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(stored(name)).unwrap()).unwrap()
}

/// Checks that `now` has all that `released` had. It may have more fields, and other words and advice.
fn assert_keeps(released: &Value, now: &Value, path: &str) {
    match (released, now) {
        (Value::Object(fields), Value::Object(_)) => {
            for (name, field) in fields {
                let path = format!("{path}.{name}");
                let kept = now.get(name).unwrap_or_else(|| panic!("{path} is gone"));
                match name.as_str() {
                    "description" | "reason" => assert!(kept.is_string(), "{path}"),
                    "warnings" => assert!(kept.is_array(), "{path}"),
                    "suggestions" => assert_same_fields(field, kept, &path),
                    _ => assert_keeps(field, kept, &path),
                }
            }
        }
        (Value::Array(items), Value::Array(kept)) => {
            assert_eq!(items.len(), kept.len(), "{path} is {now}");
            for (index, (item, kept)) in items.iter().zip(kept).enumerate() {
                assert_keeps(item, kept, &format!("{path}[{index}]"));
            }
        }
        (Value::Number(number), Value::Number(kept)) => {
            assert_eq!(number.is_f64(), kept.is_f64(), "{path} was {number}, and is {kept}");
            assert!((number.as_f64().unwrap() - kept.as_f64().unwrap()).abs() < 1e-6, "{path} is {kept}");
        }
        _ => assert_eq!(released, now, "{path}"),
    }
}

/// For two lists of records whose choice and order may differ.
fn assert_same_fields(released: &Value, now: &Value, path: &str) {
    let Some(first) = released[0].as_object() else { return assert!(now.is_array(), "{path}") };
    let records = now.as_array().unwrap();
    assert!(!records.is_empty(), "{path} is empty");
    for (record, name) in records.iter().flat_map(|record| first.keys().map(move |name| (record, name))) {
        assert!(record.get(name).is_some(), "{path} has lost {name}");
    }
}
