//! Why a constraint has no meaning for its operands, and what would.

use super::{ConstraintType::*, Link};
use crate::base::error::Error;
use crate::base::words::listed;
use crate::geometry::{Element, EntityType, Operand};

impl Link {
    #[cold]
    pub(super) fn refusal(&self, elements: &[Element]) -> Error {
        let kinds: Vec<_> = self.on.iter().filter_map(|operand| Some(operand.element(elements)?.kind)).collect();
        let named: Vec<_> = kinds.iter().map(|kind| kind.with_article()).collect();
        let error = Error::invalid(format!("{} does not apply to {}", self.kind.title(), listed(&named)));
        error.with_hint(match self.kind {
            Symmetric => "it takes two entities of one type, then the plane that mirrors them",
            DistanceAlong | Aligned => {
                "it takes two points, axes or planes that each have one place along the third's normal or axis"
            }
            Centered => "it takes parallel planes, and points or axes that lie along them; one at least must be a plane",
            AngleAbout => {
                "it takes two points or parallel axes off the third's axis, planes along it, or axes square to it"
            }
            EdgeDistance => {
                "it takes two planes, or a cone and a plane or cylinder, then a plane or axis that their edge runs along"
            }
            Chamfer => "it takes a plane and the two planes whose corner it cuts, or a cone, its cylinder and its plane",
            Fillet => {
                "it takes a cylinder, torus or spline fillet, then its two supports; \
                 if those face each other they decide its radius, so use Tangent on all three"
            }
            Tangent if kinds.len() == 3 => {
                "it takes a cylinder or torus and the two faces that it joins, or a plane and two cylinders"
            }
            Length => "it takes a straight edge",
            MinorRadius => "it takes a torus",
            HalfAngle => "it takes a cone",
            kind if kind.is_size() => "it takes cylinders, spheres, circles or tori",
            _ if kinds.iter().any(|kind| matches!(kind, EntityType::Freeform | EntityType::Extrusion)) => {
                "a freeform or extruded face can be held by Rigid, Fixed or Symmetric, or left out with Ignore"
            }
            Coaxial => "it takes two entities that each have an axis",
            Concentric => "it takes two entities that each have a centre; for axes, use Coaxial",
            Tangent => "one of the two must be curved; for planes, use Coincident",
            _ => "it takes planes or entities that have an axis",
        })
    }
}

#[cold]
pub(super) fn undetermined(operand: &Operand) -> Error {
    let name = if let Operand::Derived(derived) = operand { derived.id.as_str() } else { "an entity" };
    Error::invalid(format!("{name} is not determined by its faces"))
}
