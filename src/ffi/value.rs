//! Results as a tree that C can walk.

use super::call::{Failure, Out, Status, Text, given, make};
use serde_json::Value;
use std::ffi::{CString, c_char};

pub(super) enum ValueTree {
    /// Null, a truth value or a number.
    Plain(Value),
    Text(CString),
    List(Vec<ValueTree>),
    Object(Vec<(String, ValueTree)>),
}

pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

impl From<Value> for ValueTree {
    fn from(value: Value) -> Self {
        match value {
            Value::String(text) => Self::Text(c_string(&text)),
            Value::Array(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Value::Object(fields) => {
                Self::Object(fields.into_iter().map(|(name, field)| (name, field.into())).collect())
            }
            plain => Self::Plain(plain),
        }
    }
}

impl serde::Serialize for ValueTree {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Plain(value) => value.serialize(out),
            Self::Text(text) => out.serialize_str(&text.to_string_lossy()),
            Self::List(items) => out.collect_seq(items),
            Self::Object(fields) => out.collect_map(fields.iter().map(|(name, field)| (name, field))),
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_size(list: Option<&ValueTree>) -> usize {
    if let Some(ValueTree::List(items)) = list { items.len() } else { 0 }
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_at(list: Option<&ValueTree>, index: usize) -> Option<&ValueTree> {
    if let Some(ValueTree::List(items)) = list { items.get(index) } else { None }
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_get<'a>(object: Option<&'a ValueTree>, field: Text) -> Option<&'a ValueTree> {
    let ValueTree::Object(fields) = object? else { return None };
    let wanted = field.bytes()?;
    let found = fields.iter().find(|(name, _)| name.as_bytes() == wanted).map(|(_, field)| field);
    found.filter(|field| !matches!(field, ValueTree::Plain(Value::Null)))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_number(number: Option<&ValueTree>) -> f64 {
    let Some(ValueTree::Plain(value)) = number else { return 0.0 };
    value.as_f64().or(value.as_bool().map(f64::from)).unwrap_or(0.0)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_text(text: Option<&ValueTree>) -> *const c_char {
    if let Some(ValueTree::Text(text)) = text { text.as_ptr() } else { c"".as_ptr() }
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_to_json(value: Option<&ValueTree>, text: Out<ValueTree>, error: Out<Failure>) -> Status {
    make(text, error, || Ok(Value::from(serde_json::to_string(given(value, "value")?).unwrap_or_default())))
}

#[unsafe(no_mangle)]
extern "C" fn flexion_value_free(_: Option<Box<ValueTree>>) {}
