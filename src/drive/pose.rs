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
        let stuck = match attempt(&model.0, None, (assembly, reshaped), progress)? {
            Ok(moved) => return Ok(moved),
            Err(stuck) => stuck,
        };
        // A mate can take part in a conflict through a lever alone, and then to lose it would not help.
        let candidates = give_way::most_expendable_first(&model.0, &stuck);
        let mut enough = None;
        for &candidate in &candidates {
            if attempt(&model.0, Some(candidate), (assembly, reshaped), progress.paused_at(0.0))?.is_ok() {
                enough = Some(candidate);
                break;
            }
        }
        match enough.or(candidates.first().copied()) {
            Some(yielding) => changes.push(give_way::withdraw(model, yielding, &stuck, progress.paused_at(0.0))?),
            None => return Err(refusal::of_solver(&model.0, &stuck)),
        }
    }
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
