//! The lines of a constraint file that speak of an assembly's components.

use super::syntax::Parsed;
use crate::base::error::Result;
use crate::base::ids::OccurrenceId;
use crate::brep::Assembly;
use crate::constraint::ConstraintType;
use crate::model::{Assembled, ModelData, Statement};

pub(crate) const INSTANCES_FOLLOW: &str = "instances follow";
const COMPONENTS_RIGID: &str = "components rigid";

/// The line's statement, if it is one about components. `Rigid` on one name is; on several it is a constraint.
pub(super) fn statement(model: &ModelData, parsed: &Parsed) -> Result<Option<Statement>> {
    Ok(Some(match parsed {
        Parsed::InstancesFollow => Statement::InstancesFollow,
        Parsed::ComponentsRigid => Statement::Rigid(model.assembly().into_iter().flat_map(Assembly::ids).collect()),
        Parsed::Constraint(written, _) if written.constraint.kind == ConstraintType::Rigid => {
            let ([name], Some(assembly)) = (&written.constraint.on[..], model.assembly()) else { return Ok(None) };
            Statement::Rigid(assembly.named(name)?)
        }
        _ => return Ok(None),
    }))
}

impl Assembled {
    pub(super) fn take_in(&mut self, statement: &Statement) {
        match statement {
            Statement::InstancesFollow => self.instances_follow = true,
            Statement::Rigid(components) => components.iter().for_each(|&own| self.is_rigid[own] = true),
            _ => {}
        }
    }
}

/// The fewest lines that make these components rigid, which are sorted.
pub(super) fn rigid_lines(assembly: &Assembly, components: &[OccurrenceId]) -> Option<String> {
    let lines: Vec<String> = match components.len() == assembly.occurrences.len() {
        true => vec![COMPONENTS_RIGID.to_owned()],
        false => components.iter().map(|&own| format!("Rigid({})", assembly.spelling(own))).collect(),
    };
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The model's settings that no line of its text gives.
pub(super) fn unwritten_lines(model: &ModelData) -> Vec<String> {
    let Some((settings, assembly)) = model.assembled.as_ref().zip(model.assembly()) else { return Vec::new() };
    let mut written =
        Assembled { is_rigid: vec![false; settings.is_rigid.len()], instances_follow: false, ..*settings };
    model.origin.script.iter().for_each(|line| written.take_in(&line.statement));
    let rigid: Vec<OccurrenceId> =
        assembly.ids().filter(|&own| settings.is_rigid[own] && !written.is_rigid[own]).collect();
    let follow = (settings.instances_follow && !written.instances_follow).then(|| INSTANCES_FOLLOW.to_owned());
    follow.into_iter().chain(rigid_lines(assembly, &rigid)).collect()
}
