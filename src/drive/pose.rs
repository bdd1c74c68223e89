//! Moves an assembly's components, each as one body, until the mates are met.
//!
//! Each component gets a *frame*, an entity with no symmetry, and its mated faces are tied rigidly to that. The other
//! faces take no part, so the work depends on the number of mates alone. What is `Fixed` stays, then the largest
//! component, and each of the others moves as little as the larger ones allow.

use super::surfaces::{self, Readings, Stuck, Task};
use super::{give_way, refusal};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id, OccurrenceId};
use crate::base::progress::Progress;
use crate::brep::Assembly;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, EntityType, Operand, Vec3};
use crate::model::{Model, ModelData, Problem};
use crate::synthesis::Change;

/// A component's frame, which starts at its centre.
pub(super) struct MovedFrame {
    pub component: OccurrenceId,
    pub before: Element,
    pub after: Element,
}

/// The components that must move, once the parts have the `reshaped` surfaces. Leaves `model` without the mates that
/// gave way, and notes them in `changes`.
pub(super) fn solve(
    model: &mut Model,
    (assembly, reshaped): (&Assembly, &[Element]),
    changes: &mut Vec<Change>,
    progress: Progress,
) -> Result<Vec<MovedFrame>> {
    loop {
        let mut stuck = match attempt(&model.0, None, (assembly, reshaped), progress)? {
            Ok(moved) => return Ok(moved),
            Err(stuck) => stuck,
        };
        let Some(yielding) = yielding_mate(&model.0, &stuck, (assembly, reshaped), progress.paused_at(0.0))? else {
            return Err(refusal::of_solver(&model.0, &stuck));
        };
        // The solver may have stopped before it found which constraints take part.
        stuck.constraints.extend(&stuck.unmet);
        stuck.by_value.extend(model.0.links[yielding].value.map(|_| yielding));
        changes.push(give_way::withdraw(model, yielding, &stuck, progress.paused_at(0.0))?);
    }
}

/// The inferred mate without which a stated value can be followed. Each is tried, for the solver's account of a
/// mechanism does not tell: a large change ends far from any conflict, and a mate can take part in one through a lever
/// alone. The dimensions of the pose come before the mates that contact gave.
fn yielding_mate(
    model: &ModelData,
    stuck: &Stuck,
    geometry: (&Assembly, &[Element]),
    progress: Progress,
) -> Result<Option<ConstraintId>> {
    let stated = stuck.unmet.iter().find(|&&own| !model.constraints[own].inferred);
    let Some(&stated) = stated.filter(|_| stuck.limit.is_none()) else { return Ok(None) };
    let (fighting, asked) = (give_way::most_expendable_first(model, stuck), model.occurrences_of(&model.links[stated]));
    let is_pose = |own: &ConstraintId| {
        let (constraint, link) = (&model.constraints[*own], &model.links[*own]);
        constraint.inferred
            && !constraint.locked
            && link.value.is_some()
            && model.occurrence_of(link).is_none()
            && !stuck.unmet.contains(own)
    };
    // A contradiction names all that could help.
    let mut poses: Vec<ConstraintId> =
        model.shown_constraints().filter(|own| !stuck.is_contradiction() && is_pose(own)).collect();
    poses.sort_by_key(|&own| !model.occurrences_of(&model.links[own]).iter().any(|own| asked.contains(own)));
    for &candidate in fighting.iter().chain(&poses) {
        if attempt(model, Some(candidate), geometry, progress)?.err().is_none_or(|stuck| stuck.limit.is_some()) {
            return Ok(Some(candidate));
        }
    }
    Ok(fighting.first().copied())
}

fn attempt(
    model: &ModelData,
    without: Option<ConstraintId>,
    (assembly, reshaped): (&Assembly, &[Element]),
    progress: Progress,
) -> Result<std::result::Result<Vec<MovedFrame>, Stuck>> {
    let is_mate = |own: &ConstraintId| Some(*own) != without && model.occurrence_of(&model.links[*own]).is_none();
    let mates: Vec<ConstraintId> = model.shown_constraints().filter(is_mate).collect();
    let mut links: Vec<Link> = mates.iter().map(|&own| model.links[own].clone()).collect();
    // A mate means what it did before the parts changed: the same side, and the same value if it states none.
    let mut readings = Readings::of(Problem { links: &links, ..model.problem() })?;
    let revalued = readings.unmet.clone();

    let first_frame = reshaped.len();
    let frame_of = |own: OccurrenceId| EntityId::new(first_frame + own.index());
    let frames =
        assembly.occurrences.iter().map(|own| Element::new(EntityType::Freeform, own.bounds.centre(), Vec3::z()));
    let elements: Vec<Element> = reshaped.iter().copied().chain(frames).collect();
    let (mut is_ignored, mut ties, mut bases) = (vec![true; elements.len()], Vec::new(), Vec::new());
    for (link, mate) in links.iter().zip(ConstraintId::all()) {
        link.bases_into(&mut bases);
        readings.unmet.extend(bases.iter().any(|&base| reshaped[base] != model.elements[base]).then_some(mate));
        for &base in bases.iter().filter(|&&base| base != EntityId::GROUND) {
            if let (true, Some(own)) = (std::mem::take(&mut is_ignored[base]), assembly.occurrence_of(base)) {
                is_ignored[frame_of(own)] = false;
                ties.push(Link::new(ConstraintType::Rigid, [base, frame_of(own)].map(Operand::Base)));
            }
        }
    }
    readings.unmet.sort_unstable();
    readings.unmet.dedup();
    links.extend(ties);
    let problem = Problem {
        elements: &elements,
        is_ignored: &is_ignored,
        links: &links,
        sizes_are_free: false,
        assembly: None,
        ..model.problem()
    };
    readings.read_further(problem)?;
    let size = |entity: EntityId| {
        entity.index().checked_sub(first_frame).map_or(i64::MIN, |own| assembly.occurrences[own].size_rank)
    };
    let task = Task { problem, readings: &readings, steadiness: Some(&size) };
    Ok(match surfaces::solve(task, progress)? {
        Ok(solved) => {
            let frame = |component| {
                let [before, after] = [&elements, &solved.elements].map(|all| all[frame_of(component)]);
                (after != before).then_some(MovedFrame { component, before, after })
            };
            Ok(assembly.ids().filter_map(frame).collect())
        }
        Err(mut stuck) => {
            // A mate that a part's change has disturbed is not what the user asked for, and has no limit to tell.
            stuck.unmet.retain(|own| revalued.contains(own));
            for list in [&mut stuck.constraints, &mut stuck.by_value, &mut stuck.unmet] {
                *list = list.iter().filter_map(|own| mates.get(own.index()).copied()).collect();
            }
            Err(stuck)
        }
    })
}
