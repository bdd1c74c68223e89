//! Lays the old shape over the new one where the part has been moved as a whole, as exports often are.

use super::unmoved::Matcher;
use crate::base::ids::FaceId;
use crate::brep::{Brep, Face};
use crate::geometry::{EntityType, Vec3, reject};
use nalgebra::{Isometry3, Matrix3, Rotation3, Translation3};

/// How many of the largest faces propose placements, and how many judge them.
const PROPOSERS: usize = 4;
const JUDGES: usize = 120;
const MOST_COUNTERPARTS: usize = 12;

/// The old shape in the new one's place, and a warning that says so; `None` if it is there already.
pub(super) fn align(old: &Brep, new: &Brep, matcher: &Matcher) -> Option<(Brep, String)> {
    let mut faces: Vec<&Face> = old.faces.iter().filter(|face| face.surface.has_known_shape()).collect();
    faces.sort_by(|a, b| b.area.total_cmp(&a.area));
    faces.truncate(JUDGES);
    let index = matcher.index(new);
    let score = |placement: &Isometry3<f64>| {
        let is_found = |face: Face| {
            let is_near = |other: FaceId| (new.faces[other].centre - face.centre).norm() <= face.bounds.diagonal();
            matcher.on_surface_of(&face, new, &index).any(is_near)
        };
        faces.iter().filter(|face| is_found(face.moved(placement))).count()
    };
    let unmoved = score(&Isometry3::identity());
    if 2 * unmoved >= faces.len() {
        return None;
    }
    let scored: Vec<_> = placements(&faces, new).into_iter().map(|placement| (score(&placement), placement)).collect();
    let most = scored.iter().map(|pair| pair.0).max().filter(|&most| 2 * most > faces.len() && most > unmoved + 1)?;
    let best = || scored.iter().filter(|pair| pair.0 == most).map(|pair| pair.1);
    let least_turned = best().min_by(|a, b| a.rotation.angle().total_cmp(&b.rotation.angle()))?;
    let is_turned = least_turned.rotation.angle() > 1e-4;
    let is_symmetric = is_turned && best().any(|other| other.rotation.angle_to(&least_turned.rotation) > 1e-3);
    let doubt =
        if is_symmetric { "; it is symmetric, so this is ambiguous, and the smallest turn was taken" } else { "" };
    let how = if is_turned { "turned" } else { "moved" };
    Some((
        old.moved(&least_turned),
        format!("the part has been {how} as a whole, and its faces were matched accordingly{doubt}"),
    ))
}

/// Shifts that lay one large plane on a congruent one, and turns that do so for a second face too.
fn placements(faces: &[&Face], new: &Brep) -> Vec<Isometry3<f64>> {
    let counterparts = |face: &Face| -> Vec<&Face> {
        let is_congruent =
            |other: &&Face| other.surface.kind == face.surface.kind && (other.area / face.area - 1.0).abs() < 0.02;
        new.faces.iter().filter(is_congruent).take(MOST_COUNTERPARTS).collect()
    };
    let frame = |plane: &Face, second: &Face| {
        let normal = plane.surface.direction;
        let towards = if second.surface.kind == EntityType::Plane {
            second.surface.direction
        } else {
            second.centre - plane.centre
        };
        let side = reject(&towards, &normal).try_normalize(0.05 * towards.norm() + 1e-6)?;
        Some(Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[normal, side, normal.cross(&side)])))
    };
    let mut found = Vec::new();
    for plane in faces.iter().filter(|face| face.surface.kind == EntityType::Plane).take(PROPOSERS) {
        let planes_first = faces.iter().filter(|face| face.surface.kind == EntityType::Plane).chain(faces);
        let second = planes_first
            .filter_map(|second| Some((frame(plane, second)?, counterparts(second))))
            .find(|pair| !pair.1.is_empty());
        for image in counterparts(plane) {
            let level = Rotation3::rotation_between(&plane.surface.direction, &image.surface.direction);
            let framed = second
                .iter()
                .flat_map(|(own, others)| others.iter().filter_map(|other| Some(frame(image, other)? * own.inverse())));
            for rotation in level.into_iter().chain(framed) {
                let shift: Vec3 = image.centre - rotation * plane.centre;
                found.push(Isometry3::from_parts(Translation3::from(shift), rotation.into()));
            }
        }
    }
    found
}
