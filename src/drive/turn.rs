//! Turns one planar face, with no constraints from the user.
//!
//! The other planes stay where they are. The face is solved onto its new plane, with the ties that keep fillets tangent
//! (`blends`), so that those follow it. The solid is then rebuilt and checked as in any drive.
//!
//! The round end of a slot cannot follow one wall and stay a cylinder. Then the whole slot is drafted, as for a mould.

use super::surfaces::{Readings, Task};
use super::{Driven, blends, built, movements, surfaces};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{EntityId, Id};
use crate::base::progress::Progress;
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::geometry::{Element, EntityType, Operand, reject};
use crate::model::{Model, ModelData, Problem};
use crate::synthesis::propose::Survey;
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
        let bare = Self::from(bare);
        let build = |elements: &[Element], progress: Progress| {
            let movements = movements::between(&bare.0, elements);
            let driven = Driven { movements, ..built(bare.clone(), elements, false, progress)? };
            // Turned about one end, a slot's wall leaves room for both its round ends only in one place.
            if driven.faces.iter().any(|own| own.old == bare.0.id(face) && own.new.is_empty()) {
                return Err(Error::new(ErrorKind::Refused, format!("nothing would be left of {name}")));
            }
            Ok(driven)
        };
        build(&elements, progress.stage(0.3, 0.7)).or_else(|error: Error| {
            match (error.kind() == ErrorKind::Refused).then(|| drafted(&bare.0, face, &turned)).flatten() {
                Some(elements) => build(&elements, progress.stage(0.7, 1.0)),
                None => Err(error),
            }
        })
    }
}

/// The elements once the whole smooth wall that `face` is in leans as it does when `turned`. The wall stays where it
/// crosses the neutral plane, which is square to `face` through the hinge, and its cylinders become cones. `None`
/// unless it has a cylinder, and all its faces are square to that plane.
fn drafted(model: &ModelData, face: EntityId, turned: &Element) -> Option<Vec<Element>> {
    let (old, survey) = (&model.elements[face], Survey::new(model));
    let pull = reject(&turned.direction, &old.direction).try_normalize(model.tolerance.angle)?;
    let (sin, cos) = (turned.direction.dot(&pull), turned.direction.dot(&old.direction));
    let neutral_height = old.point.dot(&pull) + (turned.point - old.point).dot(&turned.direction) / sin;

    let (mut wall, mut elements) = (vec![face], model.elements.clone());
    for place in 0.. {
        let Some(&own) = wall.get(place) else { break };
        let pieces = model.neighbours(own).filter(|&other| survey.patch(other) == survey.patch(own));
        for other in pieces.chain(survey.tangent_neighbours(own)) {
            wall.extend((!wall.contains(&other)).then_some(other));
        }
        let surface = model.elements[own];
        let foot = surface.point + pull * (neutral_height - surface.point.dot(&pull));
        elements[own] = match surface.kind {
            EntityType::Plane if surface.direction.dot(&pull).abs() <= model.tolerance.angle => {
                Element { point: foot, direction: (surface.direction * cos + pull * sin).normalize(), ..surface }
            }
            EntityType::Cylinder if surface.direction.cross(&pull).norm() <= model.tolerance.angle => {
                // Along the pull, a boss narrows and a hole widens.
                let direction = if model.face(own)?.is_hollow { pull } else { -pull };
                let apex = foot - direction * (surface.radius() * cos / sin);
                Element { sizes: [sin.atan2(cos), 0.0], ..Element::new(EntityType::Cone, apex, direction) }
            }
            _ => return None,
        };
    }
    wall.iter().any(|&own| elements[own].kind == EntityType::Cone).then_some(elements)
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
