//! The cxx bridge: plain data that the C++ in `cpp/` reads out of OpenCASCADE.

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

    /// A solid, or a shell or face that is in none.
    struct Leaf {
        faces_end: u32,
        /// Equal for the placements of one `TShape`.
        identity: u64,
        is_solid: bool,
        /// Where its own origin and axes are placed.
        origin: Xyz,
        axes: [Xyz; 3],
    }

    struct Topology {
        leaves: Vec<Leaf>,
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
        Profile,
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
        /// The nominal, or two limits. OpenCASCADE does not always convert their unit.
        values: Vec<f64>,
        /// The lower and the upper one, if it has them.
        deviations: Vec<f64>,
        is_toleranced: bool,
        is_reference: bool,
        /// Zero unless it is an oriented dimension.
        direction: Xyz,
        first: Target,
        second: Target,
        datums: Vec<Target>,
    }

    struct Mesh {
        points: Vec<f32>,
        corners: Vec<u32>,
        face_ends: Vec<u32>,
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
        fn topology(shape: &Shape) -> Result<Topology>;
        fn annotations(document: &Document, shape: &Shape) -> Result<Vec<Annotation>>;
        fn mesh(shape: &Shape, deflection: f64) -> Result<Mesh>;
    }
}

// A shape is a counted handle to data that the bridge only reads; meshing works on a copy.
unsafe impl Send for ffi::Shape {}
unsafe impl Sync for ffi::Shape {}
