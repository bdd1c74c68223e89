//! Candidates: constraints that hold on the present geometry, each with how readily an engineer would write it.
//!
//! [`propose`] says what holds between two operands, the [`Survey`] which operands are worth trying, and the
//! [`Planner`] which of the candidates it takes to hold a body still.

mod contact;
mod leaders;
mod offers;
mod plan;
mod points;
mod survey;

pub(crate) use contact::{patches, same_surface, tangent_neighbours};
pub(super) use leaders::LeaderSet;
pub(super) use plan::{Planner, Repeats, gain_in, parallel_of};
pub(super) use points::{Landmarks, centre_of};
pub(crate) use survey::Survey;

use crate::base::ids::EntityId;
use crate::base::tolerance::synthesis::{CLEARLY_SKEW, ROUNDING_OF_DIGIT, ROUNDING_OF_TOLERANCE};
use crate::base::units::{Unit, rounded};
use crate::constraint::{ConstraintType, Form, Link};
use crate::geometry::{Carrier, Element, EntityType, Operand};
use crate::model::ModelData;
use ConstraintType::*;

/// The order in which an engineer reaches for constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Preference {
    Incidence,
    Tangency,
    Size,
    /// A distance from a plane, which holds the pair parallel too.
    FromPlane,
    BetweenAxes,
    Alignment,
    Angle,
    /// A distance that is one equation: from a point, or between skew axes.
    Single,
    Rigid,
}

/// An operand, and where it is.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub operand: Operand,
    pub element: Element,
}

impl Reference {
    pub fn base(model: &ModelData, entity: EntityId) -> Self {
        Self { operand: Operand::Base(entity), element: model.elements[entity] }
    }

    pub fn new(model: &ModelData, operand: Operand) -> Option<Self> {
        Some(Self { element: operand.element(&model.elements)?, operand })
    }

    pub fn all_bases(&self, test: impl Fn(EntityId) -> bool) -> bool {
        let mut holds = true;
        self.operand.for_each_base(|base| holds &= test(base));
        holds
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub preference: Preference,
    pub link: Link,
}

impl Candidate {
    pub fn pair(preference: Preference, kind: ConstraintType, first: EntityId, second: EntityId) -> Self {
        Self { preference, link: Link::new(kind, [first, second].map(Operand::Base)) }
    }

    /// `entity` moves with the `holders`.
    pub fn rigid(entity: EntityId, holders: &[EntityId]) -> Self {
        Self {
            preference: Preference::Rigid,
            link: Link::new(Rigid, [entity].iter().chain(holders).copied().map(Operand::Base)),
        }
    }

    pub fn fixed(entity: EntityId) -> Self {
        Self::pair(Preference::Rigid, Fixed, entity, EntityId::GROUND)
    }

    /// The link with its value measured, and its equations; `None` unless the geometry meets it.
    pub fn measured(&self, model: &ModelData) -> Option<(Link, Form)> {
        let reading =
            self.link.read(&model.elements, &model.tolerance).ok().filter(|reading| reading.miss.is_none())?;
        let value = reading.measured.map(|value| round_value(value, model));
        Some((Link { value, ..self.link.clone() }, reading.form))
    }
}

/// The shortest number that is the measured one but for export noise.
pub(super) fn round_value(value: f64, model: &ModelData) -> f64 {
    let noise = model.tolerance.length.min(model.tolerance.angle.to_degrees()) * ROUNDING_OF_TOLERANCE;
    let inch = Unit::Inch.millimetres() / model.unit.millimetres();
    let near = |step: f64| {
        Some((value / step).round() * step).filter(|near| (near - value).abs() <= noise.min(ROUNDING_OF_DIGIT * step))
    };
    rounded([0.01, inch / 64.0, inch / 1000.0, 1e-3, 1e-4].into_iter().find_map(near).unwrap_or(value))
}

/// The constraints that state an entity's sizes. A hole or boss has a diameter, and a fillet a radius.
pub(super) fn sizes_of(
    model: &ModelData,
    entity: EntityId,
    is_fillet: bool,
) -> impl Iterator<Item = Candidate> + use<> {
    let kinds: &[ConstraintType] = match model.elements[entity].kind {
        _ if !model.sizes_are_free => &[],
        EntityType::Cylinder if !is_fillet => &[Diameter],
        kind => ConstraintType::for_sizes_of(kind),
    };
    kinds
        .iter()
        .map(move |&kind| Candidate { preference: Preference::Size, link: Link::new(kind, [Operand::Base(entity)]) })
}

/// Appends what could be said of how `moving` lies to `held`.
pub(super) fn propose(model: &ModelData, held: &Reference, moving: &Reference, out: &mut Vec<Candidate>) {
    let (a, b, tolerance) = (&held.element, &moving.element, &model.tolerance);
    let (Some(first), Some(second)) = (a.carrier(), b.carrier()) else { return };
    let mut add = |preference: Preference, kind: ConstraintType| {
        out.push(Candidate { preference, link: Link::new(kind, [held.operand.clone(), moving.operand.clone()]) });
    };
    let offset = b.point - a.point;
    let is_derived = a.kind.is_derived() || b.kind.is_derived();
    let apart = |plane: &Element| plane.direction.dot(&offset).abs() > tolerance.length;
    let off_axis = |axis: &Element| axis.direction.cross(&offset).norm() > tolerance.length;
    let (is_collinear, is_square) = (
        a.direction.cross(&b.direction).norm() <= tolerance.angle,
        a.direction.dot(&b.direction).abs() <= tolerance.angle,
    );
    let (lower, lower_carrier, upper_carrier) = if first <= second { (a, first, second) } else { (b, second, first) };
    let spaced = |is_apart: bool| if is_apart { Distance } else { Coincident };
    match (lower_carrier, upper_carrier) {
        (Carrier::Point, _) if offset.norm() <= tolerance.length && !is_derived => {
            add(Preference::Incidence, Concentric)
        }
        (Carrier::Point, _) => add(Preference::Single, spaced(offset.norm() > tolerance.length)),
        (Carrier::Plane, Carrier::Point) => add(Preference::Single, spaced(apart(lower))),
        (_, Carrier::Point) if off_axis(lower) => add(Preference::Single, Distance),
        (_, Carrier::Point) => add(if is_derived { Preference::Single } else { Preference::Incidence }, Coincident),
        (Carrier::Plane, Carrier::Plane) if is_collinear => {
            add(if apart(a) { Preference::FromPlane } else { Preference::Incidence }, spaced(apart(a)));
            add(Preference::Alignment, Parallel);
        }
        (Carrier::Plane, Carrier::Axis) if is_square => {
            add(Preference::FromPlane, spaced(apart(lower)));
            add(Preference::Alignment, Parallel);
        }
        (Carrier::Plane, Carrier::Axis) if is_collinear => add(Preference::Alignment, Perpendicular),
        (Carrier::Axis, _) if is_collinear => {
            if off_axis(a) {
                add(Preference::BetweenAxes, Distance)
            } else {
                add(Preference::Incidence, Coaxial)
            }
            add(Preference::Alignment, Parallel);
        }
        _ => {
            if is_square {
                add(Preference::Alignment, Perpendicular)
            } else {
                add(Preference::Angle, Angle)
            }
            if lower_carrier == Carrier::Axis && a.direction.cross(&b.direction).norm() > CLEARLY_SKEW {
                add(Preference::Single, Distance);
            }
        }
    }
}
