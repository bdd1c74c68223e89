//! Where the page, or a host, draws a dimension on the solid.

use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Carrier, Element, EntityType, Operand, Vec3, across, reject};
use crate::model::{Model, ModelData};
use serde::Serialize;
use serde_json::{Value, json};

impl Model {
    /// The drawing of each constraint that has a value, with the constraint's id.
    pub(crate) fn drawings(&self) -> Value {
        let drawn = self.0.constraints.iter().zip(&self.0.links).filter_map(|(constraint, link)| {
            let mut drawing = json!(draw(&self.0, link)?);
            drawing["constraint"] = json!(constraint.id);
            Some(drawing)
        });
        drawn.collect()
    }
}

#[derive(Serialize)]
pub(super) struct Drawing {
    /// The value with its unit.
    label: String,
    /// The ends of the dimension line, which gets arrowheads. They are one point where there is only a label.
    ends: [[f64; 3]; 2],
    /// Thin lines from there to the faces.
    extensions: Vec<[[f64; 3]; 2]>,
}

/// An operand, and a point on its plane or axis that is near its face.
struct LeaderEnd {
    element: Element,
    point: Vec3,
    centre: Vec3,
    area: f64,
}

impl LeaderEnd {
    fn new(model: &ModelData, operand: &Operand) -> Option<Self> {
        let (element, face) = (operand.element(&model.elements)?, operand.base().and_then(|base| model.face(base)));
        let (centre, area) = face.map_or((element.point, 0.0), |face| (face.centre, face.area));
        Some(Self { point: foot(&element, &centre), element, centre, area })
    }
}

/// The nearest point of an element's plane, axis or point.
fn foot(element: &Element, point: &Vec3) -> Vec3 {
    let offset = point - element.point;
    match element.carrier() {
        Some(Carrier::Plane) => element.point + reject(&offset, &element.direction),
        Some(Carrier::Axis) => point - reject(&offset, &element.direction),
        Some(Carrier::Point) => element.point,
        None => *point,
    }
}

/// `None` for a relation, which has no value to draw.
pub(super) fn draw(model: &ModelData, link: &Link) -> Option<Drawing> {
    let value = link.value.or_else(|| link.read(&model.elements, &model.tolerance).ok()?.measured)?;
    let anchors: Vec<LeaderEnd> =
        link.on.iter().map(|operand| LeaderEnd::new(model, operand)).collect::<Option<_>>()?;
    let (ends, extensions) = match (link.kind, &anchors[..]) {
        (ConstraintType::Distance, [a, b]) => {
            // It starts on the point or axis, or else on the smaller face, so that it ends on or near the other.
            let (from, to) =
                if (a.element.carrier(), -a.area) > (b.element.carrier(), -b.area) { (a, b) } else { (b, a) };
            let end = foot(&to.element, &from.point);
            ([from.point, end], vec![[end, to.point]])
        }
        (ConstraintType::DistanceAlong, [a, b, reference]) => {
            let end = b.point - reject(&(b.point - a.point), &reference.element.direction);
            ([a.point, end], vec![[end, b.point]])
        }
        (ConstraintType::Diameter | ConstraintType::Radius | ConstraintType::Fillet, [own, ..])
            if own.element.kind == EntityType::Cylinder =>
        {
            let outward = (own.centre - own.point).try_normalize(model.tolerance.length);
            let reach = outward.unwrap_or_else(|| across(&own.element.direction)[0]) * own.element.radius();
            let start = if link.kind == ConstraintType::Diameter { own.point - reach } else { own.point };
            ([start, own.point + reach], Vec::new())
        }
        (ConstraintType::Length, _) => {
            let ends = link.on[0].derived()?.ends();
            let [start, end] = [ends.first()?, ends.last()?].map(|vertex| vertex.element(&model.elements));
            ([start?.point, end?.point], Vec::new())
        }
        (ConstraintType::Angle, [a, b]) => {
            let middle = (a.centre + b.centre) / 2.0;
            ([middle; 2], vec![[middle, a.centre], [middle, b.centre]])
        }
        _ => ([on_face(model, &link.on[0]).unwrap_or(anchors[0].centre); 2], Vec::new()),
    };
    let prefix = match link.kind {
        ConstraintType::Diameter => "Ø",
        ConstraintType::Radius | ConstraintType::MinorRadius | ConstraintType::Fillet => "R",
        _ => "",
    };
    Some(Drawing {
        label: format!("{prefix}{}", model.show(value, link.kind.quantity()?)),
        ends: ends.map(Into::into),
        extensions: extensions.into_iter().map(|line| line.map(Into::into)).collect(),
    })
}

/// The centre of a ring-shaped face is in the air, so a label goes on one of its edges.
fn on_face(model: &ModelData, operand: &Operand) -> Option<Vec3> {
    let polyline = &model.brep.as_ref()?.polylines[*model.edges(operand.base()?).first()?];
    polyline.get(polyline.len() / 2).copied()
}
