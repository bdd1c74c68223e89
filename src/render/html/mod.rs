//! The report as one page that works offline.

mod dimension;
mod outline;

use super::report_text::group_title;
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, FaceId, Id};
use crate::base::units::SHOWN_PLACES;
use crate::base::words::ranges;
use crate::brep::Mesh;
use crate::io::entities_json;
use crate::model::ModelData;
use crate::report::Report;
use base64::prelude::{BASE64_STANDARD, Engine};
use dimension::Drafter;
use serde_json::{Value, json};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 7] = [
    include_str!("mesh.js"),
    include_str!("raster.js"),
    include_str!("dimension.js"),
    include_str!("viewer.js"),
    include_str!("panel.js"),
    include_str!("components.js"),
    include_str!("page.js"),
];
const SUGGESTIONS: usize = 12;

impl Report {
    /// A self-contained page that shows the model in 3D beside the diagnosis.
    pub fn to_html(&self, title: &str) -> Result<String> {
        let model = &*self.model.0;
        let source = model.brep.as_ref().and_then(|brep| brep.source.as_ref());
        let mesh = source.map(|source| source.mesh()).transpose()?;
        // Users' text reaches the page only as JSON with no `<` in it, and from there only as text nodes.
        let data = self.page_data(title, mesh.as_ref()).to_string().replace('<', "\\u003c");
        let page = PAGE.replacen("/*style*/", STYLE, 1).replacen("/*scripts*/", &SCRIPTS.concat(), 1);
        Ok(page.replacen("/*data*/", &data, 1))
    }

    /// Entities, constraints and parts go by their indices. Entity `i` is face `i` of the mesh.
    fn page_data(&self, title: &str, mesh: Option<&Mesh>) -> Value {
        let (model, diagnosis) = (&*self.model.0, &self.diagnosis);
        // The constraints that hold a component rigid come first, and are left out.
        let implied_count = model.links.len() - model.shown_constraints().len();
        let places = |constraints: &[ConstraintId]| -> Vec<usize> {
            self.shown(constraints).iter().map(|own| own.index() - implied_count).collect()
        };
        let groups = diagnosis.groups.iter().filter(|group| !self.shown(&group.constraints).is_empty()).map(|group| {
            json!({"title": group_title(self, group), "kind": self.kind_of(group), "constraints": places(&group.constraints), "harmless": self.is_harmless(group)})
        });
        let parts = diagnosis.parts.iter().zip(self.parts()).map(|(members, part)| {
            json!({"names": ranges(&part.entities, 6), "entities": members.iter().map(|member| member.face()).collect::<Vec<_>>()})
        });
        let features = self.features().iter().map(|checked| {
            let faces: Vec<&str> = checked.feature.faces.iter().map(String::as_str).collect();
            json!({"names": ranges(&faces, 6), "ownsFaces": checked.feature.kind.owns_faces(), "checked": checked})
        });
        let violated = diagnosis.verdict.violated.iter().filter_map(|&(constraint, ref miss)| {
            Some(json!({"constraint": places(&[constraint]).first()?, "measured": model.show(miss.measured, miss.quantity)}))
        });
        let mut drafter = Drafter::new(model);
        let constraints = constraints(model, &mut drafter);
        let suggestions = self.suggestions(SUGGESTIONS).into_iter().map(|suggestion| {
            let change = suggestion.change;
            let link = change.after.or(change.before).and_then(|mut constraint| model.link(&mut constraint).ok());
            let (entities, drawing) = link.map(|(link, _)| (entities_of(&link), drafter.draw(&link))).unzip();
            json!({"text": change.description, "reason": change.reason, "entities": entities, "drawing": drawing})
        });
        let is_needed = diagnosis.needed_at_second_order(model.links.len());
        let removable: Vec<ConstraintId> = diagnosis.removable.iter().copied().filter(|&own| !is_needed[own]).collect();
        let elements = model
            .elements
            .iter()
            .zip(EntityId::all())
            .skip(1)
            .map(|(element, index)| (model.id(index), element.into()));
        json!({
            "title": title,
            "badge": self.headline().badge(),
            "complete": self.is_complete(),
            "fault": self.headline().is_fault(),
            "state": self.state().to_string(),
            "summary": self.summary(),
            "flexion": self.flexion(),
            "redundancy": self.redundancy(),
            "entities": entities_json(elements),
            "noun": if model.entities().all(|entity| model.face(entity).is_some()) { "faces" } else { "entities" },
            "constraints": constraints,
            "parameters": self.model.parameters(),
            "removable": places(&removable),
            "features": features.collect::<Vec<_>>(),
            "statuses": self.checklist().statuses.get(1..),
            "components": self.components(),
            "joints": self.joints(),
            "dimensioning": self.field("dimensioning").map(|field| field.into_value()),
            "groups": groups.collect::<Vec<_>>(),
            "parts": parts.collect::<Vec<_>>(),
            "motions": self.motions().collect::<Vec<_>>(),
            "violated": violated.collect::<Vec<_>>(),
            "suggestions": suggestions.collect::<Vec<_>>(),
            "unused": model.origin.annotations.iter().filter(|annotation| annotation.reason.is_some()).collect::<Vec<_>>(),
            "warnings": self.warnings(),
            "mesh": mesh.map(packed),
        })
    }
}

fn entities_of(link: &crate::constraint::Link) -> Vec<FaceId> {
    let mut bases = Vec::new();
    link.bases_into(&mut bases);
    bases.iter().filter_map(|base| base.face()).collect()
}

fn constraints(model: &ModelData, drafter: &mut Drafter) -> Value {
    let described = model.shown_constraints().map(|own| {
        let (constraint, link) = (&model.constraints[own], &model.links[own]);
        let notation = constraint.notation(model.unit, model.shown_unit, SHOWN_PLACES);
        let text = match &constraint.expression {
            Some(expression) => notation.replacen(") = ", &format!(") = {expression} = "), 1),
            None => notation,
        };
        json!({
            "id": constraint.id,
            "text": format!("{}. {text}", constraint.id),
            "expression": constraint.expression,
            "entities": entities_of(link),
            "drawing": drafter.draw(link),
        })
    });
    described.collect()
}

/// Little-endian arrays in base64, a third the size of JSON numbers.
fn packed(mesh: &Mesh) -> Value {
    let points: Vec<u8> = mesh.points.iter().flatten().flat_map(|number| number.to_le_bytes()).collect();
    let corners: Vec<u8> = mesh.triangles.iter().flatten().flat_map(|number| number.to_le_bytes()).collect();
    json!({"points": BASE64_STANDARD.encode(points), "corners": BASE64_STANDARD.encode(corners), "faceEnds": mesh.face_ends})
}
