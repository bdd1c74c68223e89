//! The bridge to the readers and writers in `cpp/files/`.

use crate::base::progress::Progress;
use std::cell::Cell;

/// Lets C++ report progress, and remembers a request to stop.
pub struct Ticker<'a> {
    pub(super) progress: Progress<'a>,
    pub(super) is_cancelled: Cell<bool>,
}

impl Ticker<'_> {
    fn proceed(&self, fraction: f64) -> bool {
        self.is_cancelled.set(self.is_cancelled.get() || self.progress.report(fraction).is_err());
        !self.is_cancelled.get()
    }
}

#[cxx::bridge(namespace = "flexion::bridge")]
pub(super) mod ffi {
    /// What OpenCASCADE finds wrong with one geometric record of a STEP file.
    struct Fault {
        label: u64,
        message: String,
    }

    #[derive(Default)]
    struct IgesFacts {
        unit_in_millimetres: f64,
        has_damage: bool,
    }

    /// Faces, and edges outside those faces, by their indices.
    struct Members {
        faces: Vec<u32>,
        edges: Vec<u32>,
    }

    /// A record that was written for the node or face with this index.
    struct Written {
        index: u32,
        label: u64,
    }

    struct WrittenStep {
        text: String,
        nodes: Vec<Written>,
        faces: Vec<Written>,
    }

    extern "Rust" {
        type Ticker<'a>;

        fn proceed(self: &Ticker, fraction: f64) -> bool;
    }

    unsafe extern "C++" {
        include!("flexion/cpp/files/files.h");

        type Shape = crate::occt::bridge::ffi::Shape;
        type StepReader;
        type ShapeTree;

        fn parse_step(text: &str) -> Result<UniquePtr<StepReader>>;
        fn faults(self: &StepReader) -> Result<Vec<Fault>>;
        fn transfer(self: Pin<&mut StepReader>, ticker: &Ticker) -> Result<()>;
        fn shape(self: &StepReader) -> Result<UniquePtr<Shape>>;
        fn has_shape_for(self: &StepReader, label: u64) -> bool;
        fn is_empty_product(self: &StepReader, label: u64) -> bool;
        fn lost_face_count(self: &StepReader) -> u32;
        fn fill_product(self: Pin<&mut StepReader>, label: u64, content: &Shape) -> Result<()>;

        fn shape_tree(shape: &Shape) -> Result<UniquePtr<ShapeTree>>;
        fn node_parents(self: &ShapeTree) -> Vec<u32>;
        fn face_nodes(self: &ShapeTree) -> Vec<u32>;
        fn nodes_of(self: &ShapeTree, reader: &StepReader, label: u64) -> Vec<u32>;
        fn placed_nodes_of(self: &ShapeTree, reader: &StepReader, label: u64) -> Vec<u32>;
        fn members_of(self: &ShapeTree, reader: &StepReader, label: u64) -> Members;

        fn read_iges(path: &str, ticker: &Ticker, facts: &mut IgesFacts) -> Result<UniquePtr<Shape>>;
        fn read_brep(bytes: &[u8], is_binary: bool) -> Result<UniquePtr<Shape>>;

        fn exact_copy(shape: &Shape) -> Result<UniquePtr<Shape>>;
        fn write_step(tree: &ShapeTree, is_assembly: &[bool], unit: &str, ticker: &Ticker) -> Result<WrittenStep>;
        fn write_iges(shape: &Shape, unit: &str, ticker: &Ticker) -> Result<String>;
        fn write_brep(shape: &Shape, ticker: &Ticker) -> Result<String>;
    }
}
