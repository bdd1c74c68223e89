//! JSON laid out for people and for `diff`.

use serde_json::Value;
use std::fmt::Write;

/// An object with a field to a line, and in its lists of objects an item to a line.
pub(crate) fn to_lines(value: &Value) -> String {
    let Some(fields) = value.as_object() else { return format!("{value}\n") };
    let mut text = String::from("{");
    for (index, (name, field)) in fields.iter().enumerate() {
        let _ = write!(text, "{}\n  \"{name}\": ", if index == 0 { "" } else { "," });
        match field.as_array().filter(|items| items.first().is_some_and(Value::is_object)) {
            None => _ = write!(text, "{field}"),
            Some(items) => {
                for (index, item) in items.iter().enumerate() {
                    let _ = write!(text, "{}\n    {item}", if index == 0 { '[' } else { ',' });
                }
                text += "\n  ]";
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
