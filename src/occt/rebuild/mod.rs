//! From a shape and new surfaces for its faces to a new solid, or to the reason why there is none.
//!
//! The work is done in `cpp/rebuild/`, whose `rebuild.h` states the method and what it guarantees.

mod bridge;
mod patch;

use crate::base::error::{Error, Result};
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::lists::Lists;
use crate::base::memo::kept_or;
use crate::base::progress::Progress;
use crate::base::tolerance::Tolerance;
use crate::brep::Brep;
use crate::geometry::{Element, EntityType};
use bridge::{Onlooker, ffi};
use cxx::UniquePtr;
use nalgebra::Isometry3;
use std::ffi::c_void;
use std::ops::Range;
use std::sync::OnceLock;

/// A face's new surface. A spline fillet follows its faces even without an edit.
pub(crate) struct FaceEdit {
    pub face: FaceId,
    pub before: Element,
    /// Of the same type, but that a cylinder may become a cone on its axis.
    pub after: Element,
}

/// Whole solids that move as one, once their faces have been edited.
pub(crate) struct Pose {
    pub faces: Range<usize>,
    pub motion: Isometry3<f64>,
}

/// Why the new surfaces give no valid solid.
#[derive(Debug)]
pub(crate) struct Refusal {
    /// A sentence that names the faces.
    pub cause: String,
    pub faces: Vec<FaceId>,
}

/// The new solid, and how it came from the old.
pub(crate) struct Rebuilt {
    pub brep: Brep,
    /// Whether every face has kept its number and its neighbours. Edges and vertices may be renumbered even so.
    pub is_topology_kept: bool,
    /// `None` if every face, edge and vertex has kept its number.
    pub renumbering: Option<Renumbering>,
    pub history: History,
}

/// What each old face, edge and vertex has become: nothing, one, or several.
pub(crate) struct Renumbering {
    pub faces: Lists<FaceId>,
    pub edges: Lists<EdgeId>,
    pub vertices: Lists<VertexId>,
}

/// Keeps OpenCASCADE's record of a rebuild alive.
pub(crate) struct History(UniquePtr<ffi::HistoryHandle>);

impl History {
    /// Where the `Handle(BRepTools_History)` is.
    pub fn address(&self) -> *const c_void {
        self.0.as_ptr().cast()
    }
}

/// A preview skips the checks of faces and between faces, so its solid may cross itself.
pub(crate) fn rebuild(
    brep: &Brep,
    edits: &[FaceEdit],
    poses: &[Pose],
    is_preview: bool,
    progress: Progress,
) -> Result<std::result::Result<Rebuilt, Refusal>> {
    let shape = super::shape_of(brep).ok_or_else(|| Error::invalid("the model has no shape to rebuild"))?;
    let index = kept_or(brep.rebuild_memo.get::<OnceLock<_>>(), || ffi::index_shape(shape))?;
    let mut surfaces: Vec<_> = brep.faces.iter().map(|face| known_surface(&face.surface)).collect();
    for edit in edits {
        surfaces[edit.face.index()] = known_surface(&edit.before);
    }
    let edits: Vec<_> = edits.iter().map(surface_edit).collect();
    let poses: Vec<_> = poses.iter().map(solid_pose).collect();
    let onlooker = Onlooker { progress, cancellation: None.into() };
    let outcome = ffi::rebuild_shape(index, &surfaces, &edits, &poses, is_preview, &onlooker)?;
    if let Some(cancellation) = onlooker.cancellation.take() {
        return Err(cancellation);
    }
    if outcome.shape.is_null() {
        let faces = outcome.faces_at_fault.iter().map(|face| FaceId::new(face.index())).collect();
        return Ok(Err(Refusal { cause: outcome.cause, faces }));
    }
    let renumbering = outcome.patch.shape.is_null().then(|| Renumbering {
        faces: successors(brep.faces.len(), &outcome.faces),
        edges: successors(brep.edges.len(), &outcome.edges),
        vertices: successors(brep.vertices.len(), &outcome.vertices),
    });
    let mut new = match renumbering {
        None if brep.assembly().is_none() => patch::patched(brep, &outcome.patch, outcome.shape)?,
        _ => super::brep_of(outcome.shape)?,
    };
    let old_faces = FaceId::below(brep.faces.len());
    match &renumbering {
        Some(numbers) => {
            new.inherit(brep, old_faces.flat_map(|old| numbers.faces[old].iter().map(move |&piece| (old, piece))))
        }
        None => new.inherit(brep, old_faces.map(|face| (face, face))),
    }
    let history = History(outcome.history);
    Ok(Ok(Rebuilt { brep: new, is_topology_kept: outcome.is_topology_kept, renumbering, history }))
}

fn rigid_motion(motion: &Isometry3<f64>) -> ffi::RigidMotion {
    ffi::RigidMotion { rotation: motion.rotation.coords.into(), translation: motion.translation.vector.into() }
}

fn solid_pose(Pose { faces, motion }: &Pose) -> ffi::SolidPose {
    ffi::SolidPose { first_face: u32::new(faces.start), end_face: u32::new(faces.end), motion: rigid_motion(motion) }
}

fn known_surface(surface: &Element) -> ffi::KnownSurface {
    let (kind, sizes) = match surface.kind {
        EntityType::Plane => (ffi::PlainKind::Plane, [0.0; 2]),
        EntityType::Cylinder => (ffi::PlainKind::Cylinder, surface.sizes),
        EntityType::Cone => (ffi::PlainKind::Cone, surface.sizes),
        EntityType::Sphere => (ffi::PlainKind::Sphere, surface.sizes),
        EntityType::Torus => (ffi::PlainKind::Torus, surface.sizes),
        _ => (ffi::PlainKind::Other, [0.0; 2]),
    };
    ffi::KnownSurface { kind, point: surface.point.into(), direction: surface.direction.into(), sizes }
}

fn surface_edit(edit: &FaceEdit) -> ffi::SurfaceEdit {
    let becomes_cone = edit.before.kind != edit.after.kind;
    let [was, now] = [edit.before, edit.after].map(|surface| surface.spline_fillet_radius().unwrap_or(0.0));
    ffi::SurfaceEdit {
        face: u32::new(edit.face.index()),
        motion: rigid_motion(&if becomes_cone { Isometry3::identity() } else { edit.after.motion_from(&edit.before) }),
        after: known_surface(&edit.after),
        becomes_cone,
        fillet_radius: if (now - was).abs() > Tolerance::MILLIMETRES.length { now } else { 0.0 },
    }
}

fn successors<T: Id + Default>(count: usize, pairs: &[ffi::Succession]) -> Lists<T> {
    Lists::gather(count, pairs.iter().map(|pair| (pair.from, T::new(pair.to.index()))))
}
