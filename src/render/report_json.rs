//! The report as JSON.

use crate::io::json::{Field, to_lines};
use crate::report::{Completeness, Report};

const VERSION: u32 = 1;

const FIELDS: [&str; 25] = [
    "version",
    "complete",
    "summary",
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
    "converged",
    "units",
    "components",
    "joints",
    "dimensioning",
    "features",
    "motions",
    "suggestions",
    "annotations",
    "warnings",
];
const SUGGESTIONS: usize = 20;

impl Report {
    /// The report as JSON. The same model gives the same bytes.
    pub fn to_json(&self) -> String {
        to_lines(FIELDS.iter().filter_map(|&name| Some((name, self.field(name)?))))
    }

    pub(crate) fn field(&self, name: &str) -> Option<Field<'_>> {
        Some(match name {
            "version" => Field::plain(VERSION),
            "complete" => Field::plain(self.is_complete()),
            "summary" => Field::plain(self.summary()),
            "state" => Field::plain(self.state().to_string()),
            "dof" => Field::plain(self.dof()),
            "nominal_dof" => Field::plain(self.nominal_dof()),
            "flexion" => Field::plain(self.flexion()),
            "redundancy" => Field::plain(self.redundancy()),
            "groups" => Field::list(self.groups()),
            "removable" => Field::plain(self.removable()),
            "parts" => Field::list(self.parts()),
            "bridging" => Field::list(self.bridging()),
            "violated" => Field::list(self.violated()),
            "consistent" => Field::plain(self.is_consistent()),
            "singular" => Field::plain(self.is_singular()),
            "converged" => Field::plain(self.has_converged()),
            "units" => Field::plain(self.model.units()),
            "components" => Field::list(self.components()),
            "joints" => Field::list(self.joints()),
            "dimensioning" => Field::list(self.dimensioning().iter().map(|own| {
                serde_json::json!({
                    "part": own.part,
                    "components": own.components,
                    "complete": own.report.is_complete(),
                    "summary": own.report.summary(),
                    "state": own.report.state().to_string(),
                    "flexion": own.report.flexion(),
                    "redundancy": own.report.redundancy(),
                    "groups": own.report.groups().filter(|group| !group.harmless).collect::<Vec<_>>(),
                })
            })),
            "features" => Field::list(self.features()),
            // For hosts that colour faces; it is not in the JSON report.
            "faces_by_status" => Field::plain(serde_json::json!({
                "dimensioned": self.faces_with(Completeness::Dimensioned),
                "incomplete": self.faces_with(Completeness::Incomplete),
                "conflict": self.faces_with(Completeness::Conflict),
            })),
            "motions" => Field::list(self.motions()),
            "suggestions" => Field::list(self.suggestions(SUGGESTIONS)),
            "annotations" => Field::list(self.model.annotations()),
            "warnings" => Field::plain(self.warnings()),
            _ => return None,
        })
    }
}
