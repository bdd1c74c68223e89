//! Spline faces that are fillets of one radius.
//!
//! Such a face is swept by a ball that rolls on two supports. At each point of its edge on one support, the ball's
//! centre is on that support's normal, so the radius at which it touches the other support is one unknown. The face is
//! a fillet if that radius is the same all along the edge, and the ball touches the other support on the face's edge.

use crate::base::ids::{EdgeId, FaceId};
use crate::base::tolerance::features::{BALL_ROUNDING, SAME_OUTLINE, SMOOTH, STEADY_BALL};
use crate::base::units::tidy;
use crate::brep::Brep;
use crate::geometry::{Element, Vec3};

/// A fillet has four sides, each in a few pieces at most.
const MOST_EDGES: usize = 12;
const NEWTON_STEPS: usize = 12;
/// In millimetres: what radii are multiples of, the likeliest first, with an inch's 64th and 200th.
const RADIUS_STEPS: [f64; 7] = [0.5, 0.396_875, 0.1, 0.127, 0.01, 1e-3, 1e-5];

pub(super) struct Ball {
    #[cfg_attr(not(feature = "occt"), allow(dead_code))]
    pub radius: f64,
    pub supports: [FaceId; 2],
}

/// Puts the radius of each spline fillet in the second of its surface's sizes.
#[cfg(feature = "occt")]
pub(crate) fn measure_blends(brep: &mut Brep) {
    for face in <FaceId as crate::base::ids::Id>::below(brep.faces.len()) {
        let radius = rolling_ball(brep, face).map(|ball| ball.radius);
        brep.faces[face].surface.set_spline_fillet_radius(radius);
    }
}

pub(super) fn rolling_ball(brep: &Brep, face: FaceId) -> Option<Ball> {
    let edges = &brep.face_edges[face];
    if brep.faces[face].surface.kind != crate::geometry::EntityType::Freeform || edges.len() > MOST_EDGES {
        return None;
    }
    let across = |&edge: &EdgeId| {
        let other = brep.edge_faces[edge].iter().copied().find(|&other| other != face)?;
        brep.faces[other].surface.has_known_shape().then_some((edge, other))
    };
    let mut sides: Vec<(EdgeId, FaceId)> = edges.iter().filter_map(across).collect();
    let length = |edge: EdgeId| brep.polylines[edge].windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum::<f64>();
    sides.sort_by(|a, b| length(b.0).total_cmp(&length(a.0)));
    let mut pairs = sides.iter().enumerate().flat_map(|(place, a)| sides[place + 1..].iter().map(move |b| (a, b)));
    pairs.find_map(|(&(rail, first), &(_, second))| {
        let on_second = sides.iter().filter(|side| brep.faces[side.1].surface.kind == brep.faces[second].surface.kind);
        let far_rail: Vec<&[Vec3]> = on_second.flat_map(|side| brep.polylines[side.0].windows(2)).collect();
        let radius = [1.0, -1.0].into_iter().find_map(|side| {
            steady_radius(&brep.polylines[rail], [first, second].map(|face| outward(brep, face, side)), &far_rail)
        })?;
        Some(Ball { radius, supports: [first, second] })
    })
}

/// A surface, and the sign of its offsets on the ball's side: outside the material if `side` is positive.
fn outward(brep: &Brep, face: FaceId, side: f64) -> (&Element, f64) {
    let face = &brep.faces[face];
    let is_inverted = face.is_hollow && face.surface.kind != crate::geometry::EntityType::Plane;
    (&face.surface, if is_inverted { -side } else { side })
}

fn steady_radius(rail: &[Vec3], supports: [(&Element, f64); 2], far_rail: &[&[Vec3]]) -> Option<f64> {
    let balls: Vec<(f64, Vec3)> = rail.iter().map(|point| ball_at(point, supports)).collect::<Option<_>>()?;
    let radius = balls.iter().map(|ball| ball.0).sum::<f64>() / balls.len() as f64;
    let spread = balls.iter().map(|ball| (ball.0 - radius).abs()).fold(0.0, f64::max);
    // The far edge is known by its chords, each of which cuts its curve by a part of its length.
    let is_near = |ends: &&[Vec3]| {
        let (contact, chord) = (balls[balls.len() / 2].1, ends[1] - ends[0]);
        let along = (chord.dot(&(contact - ends[0])) / chord.norm_squared()).clamp(0.0, 1.0);
        (ends[0] + chord * along - contact).norm() <= SAME_OUTLINE * radius + chord.norm() / 8.0
    };
    // The spline only approximates the fillet, so digits within the spread would be its error.
    let rounded = |step: f64| Some(tidy((radius / step).round() * step)).filter(|near| (near - radius).abs() <= spread);
    (balls.len() > 2 && spread <= STEADY_BALL * radius && far_rail.iter().any(is_near))
        .then(|| RADIUS_STEPS.into_iter().find_map(rounded).unwrap_or(radius))
}

/// The radius of the ball that touches the first support at `point`, and where it touches the second.
fn ball_at(point: &Vec3, [(first, first_sign), (second, second_sign)]: [(&Element, f64); 2]) -> Option<(f64, Vec3)> {
    let seat = first.surface_offset(point)?;
    let (point, normal, mut radius) = (point - seat.normal * seat.distance, seat.normal * first_sign, 0.0);
    for _ in 0..NEWTON_STEPS {
        let centre = point + normal * radius;
        let offset = second.surface_offset(&centre)?;
        let (gap, slope) = (offset.distance * second_sign - radius, 1.0 - offset.normal.dot(&normal) * second_sign);
        if slope < SMOOTH {
            return None;
        } else if radius > 0.0 && gap.abs() <= BALL_ROUNDING * radius {
            return Some((radius, centre - offset.normal * offset.distance));
        }
        radius += gap / slope;
    }
    None
}
