//! An assembly's parts take their new shapes, each by its own constraints alone: a mate never reshapes a part.

use super::give_way::{self, Solution};
use super::surfaces::is_unmet;
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, OccurrenceId};
use crate::base::progress::Progress;
use crate::brep::{Assembly, Occurrence};
use crate::geometry::Element;
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::synthesis::Change;

/// Every component stays where it is. Leaves `model` without the constraints that gave way.
pub(super) fn reshape(model: &mut Model, assembly: &Assembly, progress: Progress) -> Result<Solution> {
    let given = model.clone();
    let (data, within) = (&*given.0, given.0.constraints_by_occurrence());
    let mut changed = Vec::new();
    for own in assembly.ids() {
        let misses = within[own].iter().map(|&constraint| is_unmet(data.problem(), &data.links[constraint]));
        changed.extend(misses.collect::<Result<Vec<_>>>()?.contains(&true).then_some(own));
    }
    let mut all = Solution { elements: data.elements.clone(), changes: Vec::new(), warnings: Vec::new() };
    for (done, &leader) in changed.iter().enumerate() {
        let solved = solve_part(data, leader, &within[leader], progress.share(done, changed.len()))?;
        for instance in assembly.ids().filter(|&own| data.leader_of(own) == leader) {
            let [from, to] = [leader, instance].map(|own| &assembly.occurrences[own]);
            copy_change(&solved.elements[1..], (from, to), &data.elements, &mut all.elements);
        }
        let is_models = |change: &Change| within[leader].iter().any(|&own| data.constraints[own].id == change.id());
        for change in solved.changes.into_iter().filter(is_models) {
            let own = model.0.constraint_named(change.id())?;
            match change.after.clone() {
                Some(after) => model.data_mut().replace_constraint(own, after)?,
                None => model.data_mut().remove_constraints(&[own]),
            }
            all.changes.push(change);
        }
        all.warnings.extend(solved.warnings);
    }
    Ok(all)
}

/// The solution's elements are the ground, and then the component's faces.
fn solve_part(model: &ModelData, own: OccurrenceId, within: &[ConstraintId], progress: Progress) -> Result<Solution> {
    let mut part = Model::from(model.part_model(own, within)?);
    // Nobody has said how a rigid component's faces hold together, so it keeps the relations that it shows.
    if model.is_rigid(own) {
        part.add_relations_with(Options::default().with_progress(&|_| progress.report(0.0).is_ok()))?;
    }
    give_way::solve(&mut part, None, progress)
}

/// Does to the faces of `instance` what has made `new_faces` of those of `leader`, which is itself or its original.
fn copy_change(
    new_faces: &[Element],
    (leader, instance): (&Occurrence, &Occurrence),
    given: &[Element],
    elements: &mut [Element],
) {
    let carry = instance.from_original * leader.from_original.inverse();
    for ((from, to), after) in leader.entities().zip(instance.entities()).zip(new_faces) {
        if from == to {
            elements[to] = *after;
        } else if *after != given[from] {
            elements[to] = given[to].moved(&(carry * after.motion_from(&given[from]) * carry.inverse()));
            let count = after.kind.size_names().len();
            elements[to].sizes[..count].copy_from_slice(&after.sizes[..count]);
            elements[to].set_spline_fillet_radius(after.spline_fillet_radius());
        }
    }
}
