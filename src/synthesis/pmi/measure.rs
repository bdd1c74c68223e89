//! All that a dimension's faces and edges could measure.
//!
//! A file says which features a dimension is on, but seldom between which of their faces, from the centre or the side
//! of a hole, or in which direction. So each reading is listed with a rank, and the value then chooses among them.

use super::features::AnnotatedShape;
use crate::base::ids::{EdgeId, EntityId};
use crate::base::units::Quantity;
use crate::brep::{Curve, FileAnnotation, Meaning, Target, Topology};
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Carrier, Element, EntityType, Operand, Vec3};
use crate::model::ModelData;
use crate::synthesis::propose::{Reference, centre_of, round_value};
use ConstraintType::*;

/// At most this many faces and edges at each end are paired up.
pub(super) const MOST_ENDS: usize = 256;

/// How direct a reading is; the lowest is the most direct. A pair's rank is the sum of its ends' and its way's.
pub(super) mod rank {
    pub const NAMED_FACE: u8 = 0;
    /// An edge is where a drawing attaches to a face seen side on.
    pub const FACE_AT_EDGE: u8 = 1;
    pub const CENTRE: u8 = 2;
    pub const EDGE: u8 = 3;
    /// One number can give both widths of a square, with a pair of faces at each of its ends.
    pub const WITHIN_ONE_END: u8 = 8;
    /// Along another direction than the dimension states, or along one where it states none.
    pub const OTHER_WAY: u8 = 16;
}

/// A number that a drawing could show for a constraint: `scale` times its value, plus `offset`.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    scale: f64,
    offset: f64,
}

impl Shown {
    const AS_IS: Self = Self::times(1.0);

    const fn times(scale: f64) -> Self {
        Self { scale, offset: 0.0 }
    }

    pub fn of(self, value: f64) -> f64 {
        self.scale * value + self.offset
    }

    /// The constraint's value when the drawing shows `number`.
    pub fn value_for(self, number: f64) -> f64 {
        (number - self.offset) / self.scale
    }
}

pub(super) struct Measure {
    /// It has the measured value.
    pub link: Link,
    pub value: f64,
    /// The plainest first.
    pub shown: Vec<Shown>,
    pub rank: u8,
}

impl Measure {
    fn new(model: &ModelData, link: Link, rank: u8, shown: Vec<Shown>) -> Option<Self> {
        let is_repeated = |place: usize| link.on[..place].contains(&link.on[place]);
        (!(1..link.on.len()).any(is_repeated)).then_some(())?;
        link.on.iter().try_for_each(|operand| model.check_operand(operand, link.kind)).ok()?;
        let reading = link.read(&model.elements, &model.tolerance).ok().filter(|reading| reading.miss.is_none())?;
        let value = round_value(reading.measured?, model);
        let positive =
            |own: Shown| if own.of(value) < 0.0 { Shown { scale: -own.scale, offset: -own.offset } } else { own };
        Some(Self {
            link: Link { value: Some(value), ..link },
            value,
            shown: shown.into_iter().map(positive).collect(),
            rank,
        })
    }
}

pub(super) fn measures(features: &AnnotatedShape, annotation: &FileAnnotation) -> Vec<Measure> {
    let first = &annotation.first;
    let sizes = || {
        let entities = features.entities(first).into_iter();
        entities.flat_map(|entity| sizes(features, entity, annotation)).collect::<Vec<_>>()
    };
    let lengths = first.edges.iter().filter_map(|&edge| {
        let (operand, _) = features.model.resolve(&Topology::Edge.name(edge).to_string(), None).ok()?;
        Measure::new(features.model, Link::new(Length, [operand]), rank::NAMED_FACE, vec![Shown::AS_IS])
    });
    let pairs = |kind: ConstraintType| pairs(features, annotation, kind).into_iter();
    match annotation.meaning {
        Meaning::Diameter | Meaning::Radius => sizes(),
        Meaning::Angle => pairs(Angle).chain(sizes()).collect(),
        Meaning::Distance => pairs(Distance).collect(),
        Meaning::Size => pairs(Distance).chain(sizes()).chain(lengths).collect(),
        _ => Vec::new(),
    }
}

fn sizes(features: &AnnotatedShape, entity: EntityId, annotation: &FileAnnotation) -> Vec<Measure> {
    let (model, is_radius) = (features.model, annotation.meaning == Meaning::Radius);
    let element = &model.elements[entity];
    let size = |kind: ConstraintType, rank: u8, shown: Vec<Shown>| {
        Measure::new(model, Link::new(kind, [Operand::Base(entity)]), rank, shown)
    };
    let (plain, radii) = if is_radius { (Radius, 1.0) } else { (Diameter, 2.0) };
    let sizes = match (annotation.meaning, element.kind) {
        // The whole angle of a cone, half of it, or its slope from a face.
        (Meaning::Angle, _) => {
            let shown = vec![Shown::times(2.0), Shown::AS_IS, Shown { scale: -1.0, offset: 90.0 }];
            vec![size(HalfAngle, rank::FACE_AT_EDGE, shown)]
        }
        (_, EntityType::Torus) => {
            let tube = radii * element.sizes[1];
            let ring = [0.0, tube, -tube].map(|offset| Shown { scale: 1.0, offset }).to_vec();
            vec![size(MinorRadius, rank::NAMED_FACE, vec![Shown::times(radii)]), size(plain, rank::NAMED_FACE, ring)]
        }
        (_, EntityType::Cone) => return rims(features, entity, &annotation.first, plain),
        _ => vec![size(plain, rank::NAMED_FACE, vec![Shown::AS_IS])],
    };
    sizes.into_iter().flatten().collect()
}

/// A cone has a radius only at a rim. Where it meets a cylinder, that is the cylinder's. Where it meets a plane, as a
/// countersink does, it follows from the apex's depth below the plane.
fn rims(features: &AnnotatedShape, cone: EntityId, target: &Target, kind: ConstraintType) -> Vec<Measure> {
    let (model, brep) = (features.model, features.brep);
    let faces_at = |edge: EdgeId| features.of_faces(brep.edge_faces[edge].iter().copied());
    let edges = if target.faces.is_empty() {
        target.edges.clone()
    } else {
        target.faces.iter().flat_map(|&face| &brep.face_edges[face]).copied().collect()
    };
    let is_rim = |&edge: &EdgeId| matches!(brep.edges[edge].curve, Curve::Circle(_)) && faces_at(edge).contains(&cone);
    let beside = crate::base::lists::distinct(edges.into_iter().filter(is_rim).flat_map(faces_at));
    let slope = model.elements[cone].sizes[0].tan() * if kind == Radius { 1.0 } else { 2.0 };
    let measure = |face: EntityId| match model.elements[face].kind {
        EntityType::Plane => {
            let link = Link::new(Distance, [Operand::Base(face), centre_of(model, cone)?.operand]);
            Measure::new(model, link, rank::FACE_AT_EDGE, vec![Shown::times(slope)])
        }
        EntityType::Cylinder => {
            Measure::new(model, Link::new(kind, [Operand::Base(face)]), rank::CENTRE, vec![Shown::AS_IS])
        }
        _ => None,
    };
    beside.into_iter().filter_map(measure).collect()
}

/// Something that one end of a dimension can stand for.
pub(super) struct End {
    reference: Reference,
    rank: u8,
    /// A hole's depth runs to the rim of its drill point, which the cone's apex places.
    rim: Option<Vec3>,
}

pub(super) fn ends(features: &AnnotatedShape, target: &Target) -> Vec<End> {
    let (model, brep, entities) = (features.model, features.brep, features.entities(target));
    let end = |reference: Reference, rank: u8| End { reference, rank, rim: None };
    let own_rank = if target.faces.is_empty() { rank::FACE_AT_EDGE } else { rank::NAMED_FACE };
    let mut found: Vec<End> = entities.iter().map(|&entity| end(Reference::base(model, entity), own_rank)).collect();
    for &entity in &entities {
        let is_on_it = |edge: &&EdgeId| features.of_faces(brep.edge_faces[**edge].iter().copied()).contains(&entity);
        let rim = || brep.polylines[*target.edges.iter().find(is_on_it)?].first().copied();
        found.extend(centre_of(model, entity).map(|centre| End { rim: rim(), ..end(centre, rank::CENTRE) }));
    }
    for &edge in target.edges.iter().filter(|&&edge| !brep.edge_faces[edge].is_empty()) {
        let name = Topology::Edge.name(edge);
        let name =
            if matches!(brep.edges[edge].curve, Curve::Line) { name.to_string() } else { format!("Center({name})") };
        let reference = model.resolve(&name, None).ok().and_then(|(operand, _)| Reference::new(model, operand));
        found.extend(reference.map(|reference| end(reference, rank::EDGE)));
    }
    found
}

fn pairs(features: &AnnotatedShape, annotation: &FileAnnotation, kind: ConstraintType) -> Vec<Measure> {
    let [own, others] = [&annotation.first, &annotation.second].map(|target| ends(features, target));
    if own.len().max(others.len()) > MOST_ENDS {
        return Vec::new();
    }
    let across = own.iter().flat_map(|a| others.iter().map(move |b| ([a, b], 0)));
    let penalty = if others.is_empty() { 0 } else { rank::WITHIN_ONE_END };
    let within = [&own, &others].into_iter().flat_map(|ends| {
        ends.iter().enumerate().flat_map(move |(place, a)| ends[place + 1..].iter().map(move |b| ([a, b], penalty)))
    });
    let (model, mut found) = (features.model, Vec::new());
    let guides = if kind == Distance { guides(features, annotation.direction) } else { Vec::new() };
    for (pair, penalty) in across.chain(within) {
        let (operands, base_rank) =
            (pair.map(|end| end.reference.operand.clone()), pair[0].rank + pair[1].rank + penalty);
        let ranked = |is_as_stated: bool| base_rank + if is_as_stated { 0 } else { rank::OTHER_WAY };
        // A distance from a plane is along its normal already.
        let normal = pair.iter().map(|end| &end.reference.element).find(|end| end.carrier() == Some(Carrier::Plane));
        let is_along = |direction: Vec3| normal.is_some_and(|plane| is_collinear(model, &plane.direction, &direction));
        let rank = ranked(annotation.direction.is_none_or(is_along) || kind == Angle);
        found.extend(Measure::new(model, Link::new(kind, operands.clone()), rank, shown_between(pair, kind)));
        for &guide in guides.iter().filter(|_| normal.is_none()) {
            let link = Link::new(DistanceAlong, operands.iter().cloned().chain([Operand::Base(guide)]));
            found.extend(Measure::new(model, link, ranked(annotation.direction.is_some()), shown_between(pair, kind)));
        }
    }
    found
}

fn is_collinear(model: &ModelData, a: &Vec3, b: &Vec3) -> bool {
    a.cross(b).norm() <= model.tolerance.angle
}

/// The faces along whose normal or axis a distance may run: the best one of its direction, or else the part's datums.
fn guides(features: &AnnotatedShape, direction: Option<Vec3>) -> Vec<EntityId> {
    let (model, order) = (features.model, &features.survey.order);
    let Some(direction) = direction else { return features.main_datums.clone() };
    let is_guide = |entity: &EntityId| {
        let element = &model.elements[*entity];
        matches!(element.carrier(), Some(Carrier::Plane | Carrier::Axis))
            && is_collinear(model, &element.direction, &direction)
    };
    order.iter().copied().find(is_guide).into_iter().collect()
}

/// An angle may be its supplement. A distance may run to the near or far side of a round face, or to a cone's rim.
fn shown_between([a, b]: [&End; 2], kind: ConstraintType) -> Vec<Shown> {
    if kind.quantity() == Some(Quantity::Angle) {
        return vec![Shown::AS_IS, Shown { scale: -1.0, offset: 180.0 }];
    }
    let radius =
        |element: &Element| if element.kind == EntityType::Torus { element.sizes[1] } else { element.radius() };
    let [first, second] = [a, b].map(|end| radius(&end.reference.element));
    let to_sides = [0.0, first, -first].into_iter().flat_map(|own| [0.0, second, -second].map(|other| own + other));
    let to_rim = [(a, b), (b, a)].into_iter().filter_map(|(plane, end)| {
        let plane = Some(&plane.reference.element).filter(|element| element.kind == EntityType::Plane)?;
        let [apex, rim] =
            [end.reference.element.point, end.rim?].map(|point| plane.direction.dot(&(point - plane.point)));
        Some((rim - apex) * apex.signum())
    });
    to_sides.chain(to_rim).map(|offset| Shown { scale: 1.0, offset }).collect()
}
