//! Turns one planar face, with no constraints from the user.
//!
//! The other planes stay where they are. The face is solved onto its new plane, with the ties that keep fillets tangent
//! (`blends`), so that those follow it. The solid is then rebuilt and checked as in any drive.

use super::surfaces::{Readings, Task};
use super::{Driven, blends, built, movements, surfaces};
use crate::base::error::{Error, Result};
use crate::base::ids::{EntityId, Id};
use crate::base::progress::Progress;
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::geometry::{Element, EntityType, Operand};
use crate::model::{Model, ModelData, Problem};
use nalgebra::Isometry3;

impl Model {
    /// The result has no constraints.
    pub(crate) fn turn_face(&self, name: &str, motion: &Isometry3<f64>, progress: Progress) -> Result<Driven> {
        let face = self.0.base_named(name)?;
        if !self.has_shape() || self.0.elements[face].kind != EntityType::Plane {
            return Err(Error::invalid(format!("{name} is not a planar face of a shape")));
        }
        let turned = self.0.elements[face].moved(motion);
        turned.check().map_err(|error| error.about("the turn"))?;

        let mut bare = ModelData::clone(&self.0);
        bare.clear_constraints();
        // If the fillets cannot follow, the rebuild says which faces have parted.
        let followed = with_followers(bare.clone(), face, turned, progress.stage(0.0, 0.3))?;
        let mut elements = followed.unwrap_or_else(|| bare.elements.clone());
        elements[face] = turned;
        let movements = movements::between(&bare, &elements);
        Ok(Driven { movements, ..built(bare.into(), &elements, false, progress.stage(0.3, 1.0))? })
    }
}

/// The elements once `face` has been brought onto `target`; `None` if that breaks a tangency.
fn with_followers(
    mut model: ModelData,
    face: EntityId,
    target: Element,
    progress: Progress,
) -> Result<Option<Vec<Element>>> {
    let stays = |&other: &EntityId| other != face && model.elements[other].kind == EntityType::Plane;
    for plane in model.entities().filter(stays).collect::<Vec<_>>() {
        model.add_constraint(Constraint::new(ConstraintType::Fixed, [model.id(plane)]))?;
    }
    let goal = EntityId::new(model.elements.len());
    let pair = |kind, a, b| Link::new(kind, [Operand::Base(a), Operand::Base(b)]);
    let mut links =
        vec![pair(ConstraintType::Coincident, face, goal), pair(ConstraintType::Fixed, goal, EntityId::GROUND)];
    links.extend(model.links.iter().cloned().chain(blends::ties(model.clone(), false, progress.paused_at(0.0))?));
    let (elements, is_ignored) =
        ([&model.elements[..], &[target]].concat(), [&model.is_ignored[..], &[false]].concat());
    let problem = Problem {
        elements: &elements,
        is_ignored: &is_ignored,
        links: &links,
        sizes_are_free: false,
        ..model.problem()
    };
    let solved = surfaces::solve(Task { problem, readings: &Readings::of(problem)?, steadiness: None }, progress)?;
    Ok(solved.ok().map(|surfaces| surfaces.elements[..goal.index()].to_vec()))
}
