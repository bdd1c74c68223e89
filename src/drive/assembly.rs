//! Drives an assembly: the parts change shape (`parts`), then the mates move the components (`pose`).
//!
//! Each changed part is rebuilt once. A component that only moves is placed anew, and keeps its solid.

use super::pose::MovedFrame;
use super::{Driven, movements, parts, pose, solid};
use crate::base::error::{Inert, Result};
use crate::base::ids::{EntityId, Id};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::words::ranges;
use crate::brep::{Assembly, Brep};
use crate::geometry::EntityType;
use crate::model::{Model, ModelData};
use crate::occt::rebuild::Pose;
use crate::synthesis::assembly::contacts::{self, Fitting, Touch, TouchingPair};
use std::collections::HashSet;

/// `assembly` is that of `brep`, which is the model's.
pub(super) fn drive(
    mut model: Model,
    (brep, assembly): (&Brep, &Assembly),
    is_preview: bool,
    progress: Progress,
) -> Result<Driven> {
    let mut solved = parts::reshape(&mut model, assembly, progress.stage(0.0, 0.15))?;
    let frames = pose::solve(&mut model, (assembly, &solved.elements), &mut solved.changes, progress.stage(0.15, 0.3))?;
    let pose_of = |frame: &MovedFrame| Pose {
        faces: assembly.occurrences[frame.component].faces.clone(),
        motion: frame.after.motion_from(&frame.before),
    };
    let poses: Vec<Pose> = frames.iter().map(pose_of).collect();
    let mut driven =
        solid::rebuilt(model.clone(), brep, (&solved.elements, &poses), is_preview, progress.stage(0.3, 0.9))?;
    driven.movements = movements::between(&model.0, &solved.elements);
    let moved = frames.iter().map(|frame| (&assembly.occurrences[frame.component], &frame.before, &frame.after));
    driven.movements.extend(movements::of_components(&model.0, moved));
    if !is_preview && !driven.movements.is_empty() {
        solved.warnings.extend(lost_contacts(&model.0, assembly, &driven, progress.stage(0.9, 1.0))?);
    }
    Ok(driven.after(solved))
}

/// The mates say only what it takes to hold the components, so a drive can meet them all and still pull a bolt out of
/// a second hole, or make it too thick for its own. Flat faces slide on and off each other as a mechanism moves, and
/// count only if the two components have parted altogether.
fn lost_contacts(old: &ModelData, assembly: &Assembly, driven: &Driven, progress: Progress) -> Result<Vec<String>> {
    let new = &*driven.model.0;
    let now = contacts::find(new, progress.stage(0.0, 0.5))?;
    let now: HashSet<[EntityId; 2]> = now.iter().flat_map(|pair| &pair.touches).map(|touch| touch.faces).collect();
    // A hole or a pin may be in halves, and as it turns, one half takes the place of the other.
    let images = |face: EntityId| {
        let is_half = move |other: &EntityId| {
            old.elements[*other].kind == old.elements[face].kind && old.elements[face].kind != EntityType::Plane
        };
        let pieces = old.neighbours(face).filter(is_half).chain([face]);
        pieces.flat_map(|piece| &driven.faces[piece.index() - 1].new).filter_map(|name| new.base_named(name).ok())
    };
    let is_kept = |&Touch { faces, .. }: &Touch| {
        let fits = |pair: [EntityId; 2]| now.contains(&pair) && (!interferes(new, pair) || interferes(old, faces));
        images(faces[0]).any(|a| images(faces[1]).any(|b| fits([a, b])))
    };
    let warning = |pair: &TouchingPair| {
        let [first, second] = pair.components.map(|own| Inert(&assembly.occurrences[own].name));
        let lost = pair
            .touches
            .iter()
            .filter(|touch| touch.fitting <= Fitting::Ball && !is_kept(touch))
            .flat_map(|touch| touch.faces);
        let lost: Vec<&str> = distinct(lost).into_iter().map(|face| old.id(face)).collect();
        match lost.is_empty() {
            true => (!pair.touches.iter().any(is_kept)).then(|| format!("{first} and {second} no longer touch")),
            false => Some(format!("{first} and {second} no longer fit at {}", ranges(&lost, solid::NAMED_RANGES))),
        }
    };
    Ok(contacts::find(old, progress.stage(0.5, 1.0))?.iter().filter_map(warning).collect())
}

/// Whether a pin or a ball is larger than its seat. A screw is often drawn so, and that still counts as a contact.
fn interferes(model: &ModelData, faces: [EntityId; 2]) -> bool {
    let [Some(a), Some(b)] = faces.map(|face| model.face(face)) else { return false };
    let (seat, pin) = if a.is_hollow { (a, b) } else { (b, a) };
    seat.surface.kind == pin.surface.kind && pin.surface.radius() > seat.surface.radius() + model.tolerance.length
}
