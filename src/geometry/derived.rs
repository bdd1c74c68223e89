//! Vertices, edges and centres: entities that follow their faces and add no freedom.

use super::element::Offset;
use super::{Element, EntityType, Load, Vec3, Wrench};
use crate::base::ids::EntityId;
use crate::base::tolerance::constraint::{LEAST_CROSSING, ROUNDING};
use nalgebra::Matrix3;
use smallvec::SmallVec;
use std::sync::Arc;

/// What a constraint is on.
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Base(EntityId),
    Derived(Arc<Derived>),
}

#[derive(Debug)]
pub(crate) struct Derived {
    pub id: String,
    pub faces: Vec<EntityId>,
    pub derivation: Derivation,
}

#[derive(Debug)]
pub(crate) enum Derivation {
    /// Where the faces meet; `near` picks among the places where curved ones do.
    Vertex {
        near: Vec3,
        apex_tolerance: f64,
    },
    Edge {
        ends: [Arc<Derived>; 2],
    },
    /// The first face's own point or, given a plane as well, where its axis meets that plane.
    Center,
}

/// The offsets from its faces that hold a derived point in place.
struct Supports(SmallVec<[(EntityId, Offset); 4]>);

impl Supports {
    fn gram(&self) -> Matrix3<f64> {
        self.0.iter().map(|(_, support)| support.normal * support.normal.transpose()).sum()
    }

    /// The least-squares inverse; `along` names a direction in which the point may be loose.
    fn inverse(&self, along: &Vec3) -> Option<Matrix3<f64>> {
        let inverse = (self.gram() + along * along.transpose()).cholesky()?.inverse();
        (inverse.trace() * LEAST_CROSSING.powi(2) < 1.0).then_some(inverse)
    }

    fn correction(&self, inverse: &Matrix3<f64>) -> Vec3 {
        inverse * self.0.iter().map(|(_, support)| support.normal * -support.distance).sum::<Vec3>()
    }
}

/// A derived point at the present geometry.
struct DerivedPoint {
    point: Vec3,
    supports: Supports,
    inverse: Matrix3<f64>,
}

impl DerivedPoint {
    /// Newton's method from `start`; `None` if the supports leave the point loose.
    fn find(start: Vec3, along: &Vec3, supports_at: impl Fn(&Vec3) -> Supports) -> Option<Self> {
        let mut point = start;
        for remaining in (0..12).rev() {
            let supports = supports_at(&point);
            let inverse = supports.inverse(along)?;
            let step = supports.correction(&inverse);
            point += step;
            if remaining == 0 || step.norm() <= ROUNDING * point.norm() {
                return Some(Self { point, supports, inverse });
            }
        }
        None
    }

    /// Shares a force on the point among its faces, as a joint shares it among its bars.
    fn spread(&self, force: &Vec3, elements: &[Element], emit: &mut dyn FnMut(Load)) {
        let dual = self.inverse * force;
        for (face, support) in &self.supports.0 {
            let share = support.normal.dot(&dual);
            let force = support.normal * share;
            let moment = (self.point - elements[*face].point).cross(&force);
            emit(Load { entity: *face, force, moment, sizes: support.by_size.map(|rate| -rate * share) });
        }
    }
}

impl Derived {
    pub fn kind(&self) -> EntityType {
        match self.derivation {
            Derivation::Vertex { .. } => EntityType::Vertex,
            Derivation::Edge { .. } => EntityType::Edge,
            Derivation::Center => EntityType::Center,
        }
    }

    /// Where a vertex was said to be.
    pub fn stated_point(&self) -> Option<Vec3> {
        match self.derivation {
            Derivation::Vertex { near, .. } => Some(near),
            _ => None,
        }
    }

    pub fn ends(&self) -> &[Arc<Derived>] {
        match &self.derivation {
            Derivation::Edge { ends } => ends,
            _ => &[],
        }
    }

    /// How far a vertex at `point` is from the furthest of `faces`.
    pub fn miss(&self, faces: &[EntityId], point: &Vec3, elements: &[Element]) -> f64 {
        self.supports(faces, point, elements).0.iter().map(|(_, support)| support.distance.abs()).fold(0.0, f64::max)
    }

    fn supports(&self, faces: &[EntityId], point: &Vec3, elements: &[Element]) -> Supports {
        let mut supports = SmallVec::new();
        for (position, &face) in faces.iter().enumerate() {
            let element = &elements[face];
            let mut add = |offsets: &[Offset]| supports.extend(offsets.iter().map(|&offset| (face, offset)));
            match self.derivation {
                Derivation::Vertex { apex_tolerance, .. } => add(&element.offsets(point, apex_tolerance)),
                _ if faces.len() == 1 => add(&element.point_offsets(point)),
                _ if position == 0 => add(&element.axis_offsets(point)),
                _ => add(&element.offsets(point, 0.0)),
            }
        }
        Supports(supports)
    }

    fn locate(&self, elements: &[Element]) -> Option<DerivedPoint> {
        let start = self.stated_point().or_else(|| Some(elements[*self.faces.first()?].point))?;
        DerivedPoint::find(start, &Vec3::zeros(), |point| self.supports(&self.faces, point, elements))
    }

    /// An end that its faces leave loose, as beside a fillet, is still on the edge's own faces,
    /// and that is enough to fix the edge's line.
    fn locate_ends(&self, elements: &[Element]) -> Option<[DerivedPoint; 2]> {
        let [first, second] = self.ends() else { return None };
        let along = (second.stated_point()? - first.stated_point()?).try_normalize(0.0)?;
        let locate = |end: &Derived| {
            let on_edge = |point: &Vec3| end.supports(&self.faces, point, elements);
            end.locate(elements).or_else(|| DerivedPoint::find(end.stated_point()?, &along, on_edge))
        };
        Some([locate(first)?, locate(second)?])
    }

    /// The point or line at the present geometry, with an edge's length as its size.
    /// `None` if the faces do not determine it.
    #[cold]
    pub fn element(&self, elements: &[Element]) -> Option<Element> {
        if self.ends().is_empty() {
            return Some(Element::new(self.kind(), self.locate(elements)?.point, Vec3::z()));
        }
        let [start, end] = self.locate_ends(elements)?.map(|end| end.point);
        let line = Element::new(EntityType::Edge, start, (end - start).try_normalize(0.0)?);
        Some(Element { sizes: [(end - start).norm(), 0.0], ..line })
    }

    /// `stretch` is the gradient with respect to an edge's length.
    #[cold]
    fn spread(&self, wrench: &Wrench, stretch: f64, elements: &[Element], emit: &mut dyn FnMut(Load)) {
        if let Some([start, end]) = self.locate_ends(elements) {
            let span = end.point - start.point;
            let far = wrench.moment_about(&start.point).cross(&span) / span.norm_squared() + span.normalize() * stretch;
            start.spread(&(wrench.force - far), elements, emit);
            end.spread(&far, elements, emit);
        } else if let Some(located) = self.locate(elements) {
            located.spread(&wrench.force, elements, emit);
        }
    }
}

impl Operand {
    #[inline(always)]
    pub fn element(&self, elements: &[Element]) -> Option<Element> {
        match self {
            Self::Base(entity) => Some(elements[*entity]),
            Self::Derived(derived) => derived.element(elements),
        }
    }

    /// Turns a gradient with respect to the operand into gradients with respect to base entities.
    #[inline(always)]
    pub fn spread(&self, wrench: &Wrench, sizes: [f64; 2], elements: &[Element], mut emit: impl FnMut(Load)) {
        match self {
            Self::Base(entity) => {
                let moment = wrench.moment_about(&elements[*entity].point);
                emit(Load { entity: *entity, force: wrench.force, moment, sizes });
            }
            Self::Derived(derived) => derived.spread(wrench, sizes[0], elements, &mut emit),
        }
    }

    /// Visits the base entities behind the operand, some more than once.
    #[inline]
    pub fn for_each_base(&self, mut visit: impl FnMut(EntityId)) {
        match self {
            Self::Base(entity) => visit(*entity),
            Self::Derived(derived) => {
                let of_ends = derived.ends().iter().flat_map(|end| &end.faces);
                derived.faces.iter().chain(of_ends).copied().for_each(visit);
            }
        }
    }

    pub fn derived(&self) -> Option<&Arc<Derived>> {
        match self {
            Self::Base(_) => None,
            Self::Derived(derived) => Some(derived),
        }
    }

    pub fn base(&self) -> Option<EntityId> {
        match self {
            Self::Base(entity) => Some(*entity),
            Self::Derived(_) => None,
        }
    }
}

impl PartialEq for Operand {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Derived(first), Self::Derived(second)) => first.id == second.id,
            _ => self.base() == other.base(),
        }
    }
}
