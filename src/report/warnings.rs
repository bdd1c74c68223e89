//! What a reader should know before trusting a report.

use super::Report;
use crate::analysis::Doubt;
use crate::base::ids::ConstraintId;
use crate::base::words::ranges;
use crate::geometry::{Derived, EntityType, Operand};
use std::collections::HashSet;

pub(super) fn collect(report: &Report) -> Vec<String> {
    let (model, diagnosis) = (&*report.model.0, &report.diagnosis);
    let mut warnings = model.origin.warnings.clone();
    if report.lacks_all_dimensions() {
        warnings.push("the part has no dimensions; `flexion infer` writes a set to start from".to_owned());
    }

    let used = model.links.iter().flat_map(|link| &link.on).filter_map(Operand::derived);
    let vertices = model.derived.iter().chain(used).flat_map(|derived| [derived].into_iter().chain(derived.ends()));
    let is_crowded = |derived: &Derived| derived.kind() == EntityType::Vertex && derived.faces.len() > 3;
    let mut named = HashSet::new();
    for vertex in vertices.filter(|vertex| is_crowded(vertex) && named.insert(&vertex.id)) {
        warnings.push(format!(
            "{} lies on {} faces, which need not go on meeting in one point; it follows their best fit",
            vertex.id,
            vertex.faces.len()
        ));
    }
    let (id, mut unsolved) = (|constraint: ConstraintId| model.constraints[constraint].id.as_str(), Vec::new());
    for &doubt in &diagnosis.verdict.doubts {
        match doubt {
            Doubt::AddsNothing(own) => {
                warnings.push(format!("{} holds however the faces move, so it adds no equation", id(own)))
            }
            Doubt::CloseCall(own) if model.is_implied(own) => {
                let component = model.assembly().zip(model.occurrence_of(&model.links[own]));
                warnings.extend(component.map(|(assembly, own)| {
                    let name = &assembly.occurrences[own].name;
                    format!("whether the mates of {name} repeat each other was a close call: the geometry is very near a special position")
                }));
            }
            Doubt::CloseCall(own) => warnings.push(format!(
                "whether {} follows from other constraints was a close call: the geometry is very near a special position",
                id(own)
            )),
            Doubt::Unsolved(own) => unsolved.extend((!model.is_implied(own)).then(|| id(own))),
        }
    }
    if !unsolved.is_empty() {
        warnings.push(format!(
            "the solver did not converge on {}: it found no geometry that meets them, and no contradiction either",
            ranges(&unsolved, 10)
        ));
    }
    if diagnosis.unexplained > 0 {
        let count = diagnosis.unexplained;
        warnings.push(format!("{count} of the dependencies are too near the tolerance to be traced to a group"));
    }
    warnings
}
