//! What a dimension's extension lines can start from: a plane's outline, the length of an axis, or a point.

use crate::base::ids::{EdgeId, EntityId};
use crate::brep::Curve;
use crate::geometry::{Carrier, Element, Vec3, across, reject};
use crate::model::ModelData;
use std::f64::consts::TAU;

/// A plane's outline is its farthest point in so many directions, however many edges it has.
const DIRECTIONS: u8 = 48;

pub(super) struct Outline {
    pub element: Element,
    /// A convex polygon, the two ends of an axis, or one point. They lie on the element's plane, axis or point.
    pub corners: Vec<Vec3>,
    /// The direction of its longest straight edge.
    pub edge_direction: Option<Vec3>,
    /// The centre of its face, and the point of the plane or axis that is nearest to that.
    pub centre: Vec3,
    pub middle: Vec3,
    pub area: f64,
}

impl Outline {
    /// Of an element that is no face.
    pub fn bare(element: Element) -> Self {
        let point = element.point;
        Self { element, corners: vec![point], edge_direction: None, centre: point, middle: point, area: 0.0 }
    }

    pub fn of_entity(model: &ModelData, entity: EntityId) -> Self {
        let element = model.elements[entity];
        let mut outline = Self::of_edges(model, element, model.edges(entity));
        if let Some(face) = model.face(entity) {
            (outline.centre, outline.middle, outline.area) = (face.centre, foot(&element, &face.centre), face.area);
        }
        outline
    }

    /// The part of `element` that these edges span.
    pub fn of_edges(model: &ModelData, element: Element, edges: &[EdgeId]) -> Self {
        let Some(brep) = &model.brep else { return Self::bare(element) };
        let points: Vec<Vec3> =
            edges.iter().flat_map(|&edge| &brep.polylines[edge]).map(|at| foot(&element, at)).collect();
        let directions = match element.carrier() {
            Some(Carrier::Plane) => {
                let [x, y] = across(&element.direction);
                let angles = (0..DIRECTIONS).map(|step| TAU * f64::from(step) / f64::from(DIRECTIONS));
                angles.map(|angle| x * angle.cos() + y * angle.sin()).collect()
            }
            _ => vec![element.direction, -element.direction],
        };
        let mut corners: Vec<Vec3> = directions.iter().filter_map(|direction| farthest(&points, direction)).collect();
        corners.dedup();
        let Some(&first) = corners.first() else { return Self::bare(element) };
        let straight = edges.iter().filter(|&&edge| matches!(brep.edges[edge].curve, Curve::Line));
        let chords = straight.filter_map(|&edge| Some(brep.polylines[edge].last()? - brep.polylines[edge].first()?));
        let longest = chords.max_by(|a, b| a.norm().total_cmp(&b.norm()));
        let edge_direction = longest.and_then(|chord| chord.try_normalize(model.tolerance.length));
        Self { element, corners, edge_direction, centre: first, middle: first, area: 0.0 }
    }

    pub fn farthest(&self, direction: &Vec3) -> Vec3 {
        farthest(&self.corners, direction).unwrap_or(self.middle)
    }

    pub fn nearest(&self, point: &Vec3) -> Vec3 {
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let feet = sides.map(|(start, end)| {
            let share = (point - start).dot(&(end - start)) / (end - start).norm_squared();
            if share > 0.0 { start.lerp(end, share.min(1.0)) } else { *start }
        });
        feet.min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm())).unwrap_or(self.middle)
    }
}

fn farthest(points: &[Vec3], direction: &Vec3) -> Option<Vec3> {
    let reaches = points.iter().map(|point| (point.dot(direction), point));
    reaches.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| *point)
}

/// The nearest point of an element's plane, axis or point.
pub(super) fn foot(element: &Element, point: &Vec3) -> Vec3 {
    let offset = point - element.point;
    match element.carrier() {
        Some(Carrier::Plane) => element.point + reject(&offset, &element.direction),
        Some(Carrier::Axis) => point - reject(&offset, &element.direction),
        Some(Carrier::Point) => element.point,
        None => *point,
    }
}
