//! Vertices, edges and centres: entities that follow their faces and add no freedom.

use super::element::Offset;
use super::{Element, EntityType, Load, Vec3, Wrench};
use nalgebra::Matrix3;
use smallvec::SmallVec;
use std::sync::Arc;

/// Faces that meet at less than about this angle, in radians, count as tangent.
const LEAST_CROSSING: f64 = 5e-5;

/// What a constraint is on.
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    /// An index into the model's elements.
    Base(u32),
    Derived(Arc<Derived>),
}

#[derive(Debug)]
pub(crate) struct Derived {
    pub id: String,
    pub faces: Vec<u32>,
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
struct Pins(SmallVec<[(u32, Offset); 4]>);

impl Pins {
    fn gram(&self) -> Matrix3<f64> {
        self.0.iter().map(|(_, pin)| pin.normal * pin.normal.transpose()).sum()
    }

    /// The least-squares inverse; `along` names a direction in which the point may be loose.
    fn inverse(&self, along: &Vec3) -> Option<Matrix3<f64>> {
        let inverse = (self.gram() + along * along.transpose()).cholesky()?.inverse();
        (inverse.trace() * LEAST_CROSSING.powi(2) < 1.0).then_some(inverse)
    }

    fn correction(&self, inverse: &Matrix3<f64>) -> Vec3 {
        inverse * self.0.iter().map(|(_, pin)| pin.normal * -pin.distance).sum::<Vec3>()
    }
}

/// A derived point at the present geometry.
struct Located {
    point: Vec3,
    pins: Pins,
    inverse: Matrix3<f64>,
}

impl Located {
    /// Newton's method from `start`; `None` if the pins leave the point loose.
    fn find(start: Vec3, along: &Vec3, pins_at: impl Fn(&Vec3) -> Pins) -> Option<Self> {
        let mut point = start;
        for remaining in (0..12).rev() {
            let pins = pins_at(&point);
            let inverse = pins.inverse(along)?;
            let step = pins.correction(&inverse);
            point += step;
            if remaining == 0 || step.norm() <= 1e-14 * point.norm() {
                return Some(Self { point, pins, inverse });
            }
        }
        None
    }

    /// Shares a force on the point among its faces, as a joint shares it among its bars.
    fn spread(&self, force: &Vec3, elements: &[Element], emit: &mut dyn FnMut(Load)) {
        let dual = self.inverse * force;
        for (face, pin) in &self.pins.0 {
            let share = pin.normal.dot(&dual);
            let force = pin.normal * share;
            let moment = (self.point - elements[*face as usize].point).cross(&force);
            emit(Load { entity: *face, force, moment, sizes: pin.by_size.map(|rate| -rate * share) });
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
    pub fn miss(&self, faces: &[u32], point: &Vec3, elements: &[Element]) -> f64 {
        self.pins(faces, point, elements).0.iter().map(|(_, pin)| pin.distance.abs()).fold(0.0, f64::max)
    }

    fn pins(&self, faces: &[u32], point: &Vec3, elements: &[Element]) -> Pins {
        let mut pins = SmallVec::new();
        for (position, &face) in faces.iter().enumerate() {
            let element = &elements[face as usize];
            let mut add = |offsets: &[Offset]| pins.extend(offsets.iter().map(|&offset| (face, offset)));
            match self.derivation {
                Derivation::Vertex { apex_tolerance, .. } => add(&element.offsets(point, apex_tolerance)),
                _ if faces.len() == 1 => add(&element.point_offsets(point)),
                _ if position == 0 => add(&element.axis_offsets(point)),
                _ => add(&element.offsets(point, 0.0)),
            }
        }
        Pins(pins)
    }

    fn locate(&self, elements: &[Element]) -> Option<Located> {
        let start = self.stated_point().or_else(|| Some(elements[*self.faces.first()? as usize].point))?;
        Located::find(start, &Vec3::zeros(), |point| self.pins(&self.faces, point, elements))
    }

    /// An end that its faces leave loose, as beside a fillet, is still on the edge's own faces,
    /// and that is enough to fix the edge's line.
    fn locate_ends(&self, elements: &[Element]) -> Option<[Located; 2]> {
        let [first, second] = self.ends() else { return None };
        let along = (second.stated_point()? - first.stated_point()?).try_normalize(0.0)?;
        let locate = |end: &Derived| {
            let on_edge = |point: &Vec3| end.pins(&self.faces, point, elements);
            end.locate(elements).or_else(|| Located::find(end.stated_point()?, &along, on_edge))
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
            Self::Base(index) => Some(elements[*index as usize]),
            Self::Derived(derived) => derived.element(elements),
        }
    }

    /// Turns a gradient with respect to the operand into gradients with respect to base entities.
    #[inline(always)]
    pub fn spread(&self, wrench: &Wrench, sizes: [f64; 2], elements: &[Element], mut emit: impl FnMut(Load)) {
        match self {
            Self::Base(entity) => {
                let moment = wrench.moment_about(&elements[*entity as usize].point);
                emit(Load { entity: *entity, force: wrench.force, moment, sizes });
            }
            Self::Derived(derived) => derived.spread(wrench, sizes[0], elements, &mut emit),
        }
    }

    /// Visits the base entities behind the operand, some more than once.
    #[inline]
    pub fn for_each_base(&self, mut visit: impl FnMut(u32)) {
        match self {
            Self::Base(index) => visit(*index),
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

    pub fn base(&self) -> Option<u32> {
        match self {
            Self::Base(index) => Some(*index),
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
