//! Where the page, or a host, draws a dimension on the solid.
//!
//! As on a drawing, a distance stands clear of its faces, on the side where they are nearest to the outside of the
//! solid, and longer ones stand farther out. A diameter lies across the outer rim, and an angle is an arc. Ties
//! are settled for the usual view, so nothing moves as the view turns.

use super::outline::{Outline, foot};
use crate::base::ids::EntityId;
use crate::base::units::{Quantity, decimal};
use crate::brep::Bounds;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Carrier, Element, EntityType, Operand, Vec3, across, reject};
use crate::model::{Model, ModelData};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::rc::Rc;

/// The gap between a distance and its faces is these shares of the solid's diagonal and of the distance.
const CLEARANCE: [f64; 2] = [0.03, 0.08];
/// The usual view is from the right, the front and above. It is short, so that added to a direction it only settles ties.
const TOWARDS_VIEWER: Vec3 = Vec3::new(5e-4, -7e-4, 6e-4);
/// A label's decimals.
const LENGTH_PLACES: usize = 4;
const ANGLE_PLACES: usize = 2;
const ARC_SEGMENTS: u8 = 8;

type Segment = [Vec3; 2];

#[derive(Serialize)]
pub(super) struct Drawing {
    /// The value with its unit.
    label: String,
    /// The ends of the dimension line, which gets arrowheads. They are one point where there is only a label.
    ends: [[f64; 3]; 2],
    /// Thin lines from there to the faces.
    extensions: Vec<[[f64; 3]; 2]>,
}

impl Model {
    /// The drawing of each constraint that has a value, with the constraint's id.
    pub(crate) fn drawings(&self) -> Value {
        let mut drafter = Drafter::new(&self.0);
        let drawn = self.0.shown_constraints().filter_map(|own| {
            let mut drawing = json!(drafter.draw(&self.0.links[own])?);
            drawing["constraint"] = json!(self.0.constraints[own].id);
            Some(drawing)
        });
        drawn.collect()
    }
}

/// Keeps what many dimensions share.
pub(super) struct Drafter<'a> {
    model: &'a ModelData,
    whole: Bounds,
    solids: HashMap<u32, Bounds>,
    outlines: HashMap<EntityId, Rc<Outline>>,
}

impl<'a> Drafter<'a> {
    pub fn new(model: &'a ModelData) -> Self {
        let mut solids = HashMap::new();
        for face in model.brep.iter().flat_map(|brep| &brep.faces) {
            let bounds = solids.entry(face.body).or_insert(face.bounds);
            *bounds = Bounds { low: bounds.low.inf(&face.bounds.low), high: bounds.high.sup(&face.bounds.high) };
        }
        Self { model, whole: model.bounds(), solids, outlines: HashMap::new() }
    }

    /// `None` for a relation, which has no value to draw.
    pub fn draw(&mut self, link: &Link) -> Option<Drawing> {
        let (model, quantity) = (self.model, link.kind.quantity()?);
        let value = link.value.or_else(|| link.read(&model.elements, &model.tolerance).ok()?.measured)?;
        let outlines: Vec<Rc<Outline>> = link.on.iter().map(|operand| self.outline(operand)).collect::<Option<_>>()?;
        let face = link.on[0].base().and_then(|base| model.face(base));
        let solid = face.map_or(self.whole, |face| self.solids[&face.body]);
        let placed = match (link.kind, &outlines[..]) {
            (ConstraintType::Distance, [a, b]) => self.distance(a, b, None, &solid),
            (ConstraintType::DistanceAlong, [a, b, along]) => {
                self.distance(a, b, Some(along.element.direction), &solid)
            }
            (ConstraintType::EdgeDistance, [_, _, from]) => self.edge_distance(link, 1, from, &solid),
            // Its leg along the one neighbour is measured from the other, which must be flat.
            (ConstraintType::Chamfer, [_, _, b]) if b.element.kind == EntityType::Plane => {
                self.edge_distance(link, 1, b, &solid)
            }
            (ConstraintType::Chamfer, [_, a, _]) => self.edge_distance(link, 2, a, &solid),
            (ConstraintType::Diameter, [own]) if own.element.kind == EntityType::Cylinder => {
                let ends = [own.element.direction, -own.element.direction];
                let rim = own.farthest(&outermost(&ends, &[own], &solid, &TOWARDS_VIEWER)?);
                let reach = across(&own.element.direction)[0] * own.element.radius();
                Some(([rim - reach, rim + reach], Vec::new()))
            }
            (ConstraintType::Radius | ConstraintType::Fillet, [own, ..])
                if own.element.kind == EntityType::Cylinder =>
            {
                let outward = (own.centre - own.middle).try_normalize(model.tolerance.length);
                let reach = outward.unwrap_or_else(|| across(&own.element.direction)[0]) * own.element.radius();
                Some(([own.middle, own.middle + reach], Vec::new()))
            }
            (ConstraintType::Length, _) => {
                let ends = link.on[0].derived()?.ends();
                let [start, end] = [ends.first()?, ends.last()?].map(|vertex| vertex.element(&model.elements));
                Some(([start?.point, end?.point], Vec::new()))
            }
            (ConstraintType::Angle, [a, b]) => self.angle(a, b, &solid),
            (ConstraintType::AngleAbout, [a, b, axis]) => {
                let top = a.farthest(&(axis.element.direction * axis.element.direction.dot(&TOWARDS_VIEWER).signum()));
                let centre = foot(&axis.element, &top);
                self.arc(centre, [a, b].map(|own| reject(&(own.middle - centre), &axis.element.direction)))
            }
            _ => None,
        };
        let (ends, extensions) =
            placed.unwrap_or_else(|| ([self.on_face(&link.on[0]).unwrap_or(outlines[0].centre); 2], Vec::new()));
        let prefix = match link.kind {
            ConstraintType::Diameter => "Ø",
            ConstraintType::Radius | ConstraintType::MinorRadius | ConstraintType::Fillet => "R",
            _ => "",
        };
        let shown = match quantity {
            Quantity::Angle => format!("{}°", decimal(value, ANGLE_PLACES)),
            _ => format!(
                "{} {}",
                decimal(model.unit.convert(value, model.shown_unit), LENGTH_PLACES),
                model.shown_unit.symbol()
            ),
        };
        Some(Drawing {
            label: format!("{prefix}{shown}"),
            ends: ends.map(Into::into),
            extensions: extensions.into_iter().map(|line| line.map(Into::into)).collect(),
        })
    }

    fn outline(&mut self, operand: &Operand) -> Option<Rc<Outline>> {
        let model = self.model;
        Some(match operand.base() {
            Some(base) => self.outlines.entry(base).or_insert_with(|| Outline::of_entity(model, base).into()).clone(),
            None => Outline::bare(operand.element(&model.elements)?).into(),
        })
    }

    /// Measured `along` a direction, or else by the shortest way.
    fn distance(
        &self,
        a: &Outline,
        b: &Outline,
        along: Option<Vec3>,
        solid: &Bounds,
    ) -> Option<(Segment, Vec<Segment>)> {
        // It is laid out from the point or axis, or else from the smaller face.
        let (from, to) = if (a.element.carrier(), -a.area) > (b.element.carrier(), -b.area) { (a, b) } else { (b, a) };
        let is_axis = |own: &Outline| own.element.carrier() == Some(Carrier::Axis);
        let skew = from.element.direction.cross(&to.element.direction).try_normalize(self.model.tolerance.angle);
        let shortest = || (foot(&to.element, &from.middle) - from.middle).try_normalize(self.model.tolerance.length);
        let along = along.or(skew.filter(|_| is_axis(from) && is_axis(to))).or_else(shortest)?;
        let span = along * along.dot(&(to.middle - from.middle));

        let lengthwise = if is_axis(from) { Some(from.element.direction) } else { from.edge_direction };
        let first = lengthwise.and_then(|own| reject(&own, &along).try_normalize(self.model.tolerance.angle));
        let first = first.unwrap_or_else(|| across(&along)[0]);
        let sides = [first, -first, along.cross(&first), first.cross(&along)];
        // In the usual view this leads away from the solid, up or to the right, rather than across it.
        let clear = along.cross(&TOWARDS_VIEWER);
        let clear = clear * clear.sum().signum();
        let side = outermost(&sides[..if is_axis(from) { 2 } else { 4 }], &[from, to], solid, &clear)?;

        let root = from.middle + reject(&(from.farthest(&(side + clear)) - from.middle), &along);
        let overhang = (to.farthest(&side) - root).dot(&side).max(0.0);
        let start = root + side * (overhang + CLEARANCE[0] * solid.diagonal() + CLEARANCE[1] * span.norm());
        Some(([start, start + span], vec![[start, root], [start + span, to.nearest(&(start + span))]]))
    }

    /// To the edge in which the first operand meets the one at `other`.
    fn edge_distance(
        &self,
        link: &Link,
        other: usize,
        from: &Outline,
        solid: &Bounds,
    ) -> Option<(Segment, Vec<Segment>)> {
        let (model, [face, other]) = (self.model, [link.on[0].base()?, link.on[other].base()?]);
        let [first, second] = [face, other].map(|entity| &model.elements[entity]);
        let corner = match self.hinge(first, second, &model.face(face)?.centre) {
            Some(hinge) => Outline::of_edges(model, hinge, model.edges(face)),
            None => {
                let edge = model.edges(face).iter().find(|edge| model.edges(other).contains(edge))?;
                let point = model.brep.as_ref()?.edge_middle(*edge);
                Outline::bare(Element::new(EntityType::Point, point, Vec3::z()))
            }
        };
        self.distance(&corner, from, None, solid)
    }

    /// The line in which two planes meet, by its point nearest to `near`.
    fn hinge(&self, a: &Element, b: &Element, near: &Vec3) -> Option<Element> {
        let are_planes = [a, b].iter().all(|own| own.carrier() == Some(Carrier::Plane));
        let direction =
            a.direction.cross(&b.direction).try_normalize(self.model.tolerance.angle).filter(|_| are_planes)?;
        let (start, slope) = (foot(a, near), direction.cross(&a.direction));
        let point = start + slope * (b.direction.dot(&(b.point - start)) / b.direction.dot(&slope));
        Some(Element::new(EntityType::Line, point, direction))
    }

    fn angle(&self, a: &Outline, b: &Outline, solid: &Bounds) -> Option<(Segment, Vec<Segment>)> {
        let (small, large) = if a.area < b.area { (a, b) } else { (b, a) };
        // Planes that meet far from the solid, as a draft's do, get their angle at the smaller face.
        let hinge = self.hinge(&small.element, &large.element, &small.centre)?;
        let is_near = (hinge.point - small.middle).norm() < solid.diagonal() / 2.0;
        let centre = if is_near { hinge.point } else { small.middle };
        // Each leg is its plane's normal after a quarter turn, so the arc spans the angle between the normals.
        let legs = [small, large].map(|own| hinge.direction.cross(&own.element.direction));
        let reach = (small.middle - hinge.point).dot(&legs[0]).signum() * 3.0 * CLEARANCE[0] * solid.diagonal();
        self.arc(centre, legs.map(|leg| leg * reach))
    }

    /// Two legs and the arc between them, with the label at its middle.
    fn arc(&self, centre: Vec3, legs: [Vec3; 2]) -> Option<(Segment, Vec<Segment>)> {
        let (radius, angle) = (legs[0].norm(), legs[0].angle(&legs[1]));
        let first = legs[0].try_normalize(self.model.tolerance.length)?;
        let second = reject(&legs[1], &first).try_normalize(self.model.tolerance.length)?;
        let at = |step: u8| {
            let turned = angle * f64::from(step) / f64::from(ARC_SEGMENTS);
            centre + (first * turned.cos() + second * turned.sin()) * radius
        };
        let lines =
            (0..ARC_SEGMENTS).map(|step| [at(step), at(step + 1)]).chain(legs.map(|leg| [centre, centre + leg]));
        Some(([at(ARC_SEGMENTS / 2); 2], lines.collect()))
    }

    /// The centre of a ring-shaped face is in the air, so a label goes on one of its edges.
    fn on_face(&self, operand: &Operand) -> Option<Vec3> {
        let brep = self.model.brep.as_ref()?;
        let middles = self.model.edges(operand.base()?).iter().map(|&edge| brep.edge_middle(edge));
        middles.max_by(|a, b| a.dot(&TOWARDS_VIEWER).total_cmp(&b.dot(&TOWARDS_VIEWER)))
    }
}

/// The side on which these outlines come nearest to the outside of the solid's box.
fn outermost(sides: &[Vec3], outlines: &[&Outline], solid: &Bounds, preferred: &Vec3) -> Option<Vec3> {
    let depth = |side: &Vec3| {
        let outside = solid.centre().dot(side) + (solid.high - solid.low).dot(&side.abs()) / 2.0;
        let gaps = outlines.iter().map(|own| outside - own.farthest(side).dot(side));
        gaps.sum::<f64>() - side.dot(preferred) * solid.diagonal()
    };
    sides.iter().copied().min_by(|a, b| depth(a).total_cmp(&depth(b)))
}
