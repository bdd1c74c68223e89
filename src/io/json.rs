//! JSON laid out for people and for `diff`.

use serde::Serialize;
use serde_json::{Value, json};
use std::fmt::Write;

/// A field of an object. A list is made an item at a time, for as a tree it takes ten times its text.
pub(crate) enum Field<'a> {
    Plain(Value),
    List(Box<dyn Iterator<Item = Value> + 'a>),
}

impl<'a> Field<'a> {
    pub fn plain(value: impl Serialize) -> Self {
        Self::Plain(json!(value))
    }

    pub fn list(items: impl IntoIterator<Item: Serialize, IntoIter: 'a>) -> Self {
        Self::List(Box::new(items.into_iter().map(|item| json!(item))))
    }

    pub fn into_value(self) -> Value {
        match self {
            Self::Plain(value) => value,
            Self::List(items) => items.collect(),
        }
    }
}

/// An object with a field to a line, and in its lists an item to a line.
pub(crate) fn to_lines<'a>(fields: impl IntoIterator<Item = (&'a str, Field<'a>)>) -> String {
    let mut text = String::from("{");
    for (index, (name, field)) in fields.into_iter().enumerate() {
        let _ = write!(text, "{}\n  \"{name}\": ", if index == 0 { "" } else { "," });
        match field {
            Field::Plain(value) => _ = write!(text, "{value}"),
            Field::List(items) => {
                let mut separator = '[';
                for item in items {
                    let _ = write!(text, "{}\n    {item}", std::mem::replace(&mut separator, ','));
                }
                text += if separator == '[' { "[]" } else { "\n  ]" };
            }
        }
    }
    // JSON leaves these as they are, and a terminal would obey them.
    let is_steering = |c: char| matches!(c, '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(is_steering) {
        text = text.chars().map(|c| if is_steering(c) { format!("\\u{:04x}", c as u32) } else { c.into() }).collect();
    }
    text + "\n}\n"
}
