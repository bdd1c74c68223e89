//! The cxx bridge to the rebuild in `cpp/rebuild/`.

use crate::base::progress::Progress;
use std::cell::Cell;

/// Passes the rebuild's progress on, and remembers whether the caller cancelled it.
pub struct Onlooker<'a> {
    pub progress: Progress<'a>,
    pub cancellation: Cell<Option<crate::base::error::Error>>,
}

impl Onlooker<'_> {
    fn proceed(&self, fraction: f64) -> bool {
        self.progress.report(fraction).map_err(|error| self.cancellation.set(Some(error))).is_ok()
    }
}

#[cxx::bridge(namespace = "flexion::bridge")]
pub(super) mod ffi {
    enum PlainKind {
        Plane,
        Cylinder,
        Cone,
        Sphere,
        Torus,
        Other,
    }

    /// A face's surface as it is recognised, however it is stored.
    struct KnownSurface {
        kind: PlainKind,
        point: [f64; 3],
        direction: [f64; 3],
        sizes: [f64; 2],
    }

    struct RigidMotion {
        /// A unit quaternion: x, y, z, w.
        rotation: [f64; 4],
        translation: [f64; 3],
    }

    struct SolidPose {
        first_face: u32,
        end_face: u32,
        motion: RigidMotion,
    }

    struct SurfaceEdit {
        face: u32,
        motion: RigidMotion,
        after: KnownSurface,
        /// Whether it was a cylinder, and is a cone on the same axis.
        becomes_cone: bool,
        /// 0 unless a spline fillet gets a new radius.
        fillet_radius: f64,
    }

    /// An old face, edge or vertex, and one that it has become.
    struct Succession {
        from: u32,
        to: u32,
    }

    /// A compound of the new faces, and the numbers that its faces, edges and vertices have in the whole.
    struct ShapePatch {
        shape: UniquePtr<Shape>,
        faces: Vec<u32>,
        edges: Vec<u32>,
        vertices: Vec<u32>,
    }

    /// Without a shape, the rebuild was refused or cancelled.
    struct Outcome {
        shape: UniquePtr<Shape>,
        history: UniquePtr<HistoryHandle>,
        is_topology_kept: bool,
        /// If this has a shape, every number is kept and there are no successions.
        patch: ShapePatch,
        faces: Vec<Succession>,
        edges: Vec<Succession>,
        vertices: Vec<Succession>,
        cause: String,
        faces_at_fault: Vec<u32>,
    }

    extern "Rust" {
        type Onlooker<'a>;

        fn proceed(self: &Onlooker, fraction: f64) -> bool;
    }

    unsafe extern "C++" {
        include!("flexion/cpp/rebuild/bridge.h");

        type Shape = crate::occt::bridge::ffi::Shape;
        /// A `Handle(BRepTools_History)`.
        type HistoryHandle;
        /// What every rebuild of one shape needs to know of it.
        type ShapeIndex;

        fn index_shape(shape: &Shape) -> Result<UniquePtr<ShapeIndex>>;
        fn rebuild_shape(
            index: &ShapeIndex,
            surfaces: &[KnownSurface],
            edits: &[SurfaceEdit],
            poses: &[SolidPose],
            is_preview: bool,
            onlooker: &Onlooker,
        ) -> Result<Outcome>;
    }
}

// A history is a counted handle to data that is only read once it is made.
unsafe impl Send for ffi::HistoryHandle {}
unsafe impl Sync for ffi::HistoryHandle {}
// An index fills itself in under its own locks.
unsafe impl Send for ffi::ShapeIndex {}
unsafe impl Sync for ffi::ShapeIndex {}
