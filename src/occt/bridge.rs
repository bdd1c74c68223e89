//! The cxx bridge: plain data that the C++ in `cpp/` reads out of OpenCASCADE.

use crate::base::progress::Progress;

/// Lets C++ report progress.
pub struct Ticker<'a>(pub Progress<'a>);

impl Ticker<'_> {
    fn proceed(&self, fraction: f64) -> bool {
        self.0.report(fraction).is_ok()
    }
}

#[cxx::bridge(namespace = "flexion::bridge")]
pub(super) mod ffi {
    #[derive(Clone, Copy, Default)]
    struct Xyz {
        x: f64,
        y: f64,
        z: f64,
    }

    enum SurfaceType {
        Plane,
        Cylinder,
        Cone,
        Sphere,
        Torus,
        Revolution,
        Extrusion,
        Freeform,
    }

    struct Face {
        surface: SurfaceType,
        point: Xyz,
        direction: Xyz,
        sizes: [f64; 2],
        is_hollow: bool,
        body: u32,
        /// Where its uses of edges, and its samples, end in the shape's lists.
        uses_end: u32,
        samples_end: u32,
        sample_columns: u32,
    }

    struct EdgeUse {
        edge: u32,
        is_reversed: bool,
    }

    struct Sample {
        point: Xyz,
        normal: Xyz,
    }

    enum CurveType {
        Line,
        Circle,
        Other,
    }

    struct Edge {
        curve: CurveType,
        centre: Xyz,
        axis: Xyz,
        radius: f64,
        /// Counted from 1; 0 where it has none.
        ends: [u32; 2],
        points_end: u32,
    }

    struct Topology {
        faces: Vec<Face>,
        uses: Vec<EdgeUse>,
        samples: Vec<Sample>,
        edges: Vec<Edge>,
        points: Vec<Xyz>,
        vertices: Vec<Xyz>,
    }

    enum Meaning {
        Distance,
        Angle,
        Diameter,
        Radius,
        Size,
        Location,
        Orientation,
        Coaxiality,
        Form,
        Presentation,
        Other,
    }

    struct Target {
        name: String,
        faces: Vec<u32>,
        edges: Vec<u32>,
        points: Vec<Xyz>,
    }

    struct Annotation {
        meaning: Meaning,
        title: String,
        values: Vec<f64>,
        first: Target,
        second: Target,
        datums: Vec<Target>,
    }

    /// What a file says beside its shape.
    #[derive(Default)]
    struct Extras {
        unit_in_millimetres: f64,
        annotations: Vec<Annotation>,
        warnings: Vec<String>,
    }

    struct Mesh {
        points: Vec<f32>,
        corners: Vec<u32>,
        face_ends: Vec<u32>,
    }

    extern "Rust" {
        type Ticker<'a>;

        fn proceed(self: &Ticker, fraction: f64) -> bool;
    }

    unsafe extern "C++" {
        include!("flexion/cpp/bridge.h");

        /// A `TopoDS_Shape`.
        type Shape;
        /// A `TDocStd_Document`.
        type Document;

        fn occt_version() -> u32;
        fn catch_crashes();
        fn share(shape: &Shape) -> Result<UniquePtr<Shape>>;
        fn read_step(text: &str, with_pmi: bool, ticker: &Ticker, extras: &mut Extras) -> Result<UniquePtr<Shape>>;
        fn read_iges(path: &str, ticker: &Ticker, extras: &mut Extras) -> Result<UniquePtr<Shape>>;
        fn read_brep(text: &str) -> Result<UniquePtr<Shape>>;
        fn topology(shape: &Shape) -> Result<Topology>;
        fn annotations(document: &Document, shape: &Shape) -> Result<Vec<Annotation>>;
        fn mesh(shape: &Shape, deflection: f64) -> Result<Mesh>;
    }
}

// A shape is a counted handle to data that the bridge only reads; meshing works on a copy.
unsafe impl Send for ffi::Shape {}
unsafe impl Sync for ffi::Shape {}
