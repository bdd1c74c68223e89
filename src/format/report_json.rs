//! The report as JSON.

use super::json::to_lines;
use crate::report::Report;
use serde_json::{Value, json};

const VERSION: u32 = 1;

const FIELDS: [&str; 18] = [
    "version",
    "state",
    "dof",
    "nominal_dof",
    "flexion",
    "redundancy",
    "groups",
    "removable",
    "parts",
    "bridging",
    "violated",
    "consistent",
    "singular",
    "units",
    "motions",
    "suggestions",
    "annotations",
    "warnings",
];
const SUGGESTIONS: usize = 20;

impl Report {
    /// The report as JSON. The same model gives the same bytes.
    pub fn to_json(&self) -> String {
        let fields = FIELDS.iter().filter_map(|&name| Some((name.to_owned(), self.field(name)?)));
        to_lines(&Value::Object(fields.collect()))
    }

    pub(crate) fn field(&self, name: &str) -> Option<Value> {
        Some(match name {
            "version" => json!(VERSION),
            "state" => json!(self.state().to_string()),
            "dof" => json!(self.dof()),
            "nominal_dof" => json!(self.nominal_dof()),
            "flexion" => json!(self.flexion()),
            "redundancy" => json!(self.redundancy()),
            "groups" => self.groups().map(|group| json!(group)).collect(),
            "removable" => json!(self.removable()),
            "parts" => self.parts().map(|part| json!(part)).collect(),
            "bridging" => self.bridging().map(|bridge| json!(bridge)).collect(),
            "violated" => json!(self.violated()),
            "consistent" => json!(self.is_consistent()),
            "singular" => json!(self.is_singular()),
            "units" => json!(self.model.units()),
            "motions" => self.motions().map(|motion| json!(motion)).collect(),
            "suggestions" => json!(self.suggestions(SUGGESTIONS)),
            "annotations" => json!(self.model.annotations()),
            "warnings" => json!(self.warnings()),
            _ => return None,
        })
    }
}
