//! OpenCASCADE's readers and writers. What is asked of a file before and after them is in `io::cad`.

mod bridge;

use super::bridge::ffi::Shape;
use super::{brep_of, shape_of};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{EdgeId, FaceId, Id};
use crate::base::progress::Progress;
use crate::base::units::Unit;
use crate::brep::{Appearance, Brep, FaceAppearance, ShapeNode, Target, unit_of_size};
use bridge::{Ticker, ffi};
use cxx::UniquePtr;
use std::cell::Cell;
use std::path::Path;

/// Runs a call that reports progress. OpenCASCADE's outcome means nothing once it was told to stop.
fn ticking<T>(progress: Progress, call: impl FnOnce(&Ticker) -> std::result::Result<T, cxx::Exception>) -> Result<T> {
    progress.report(0.0)?;
    let ticker = Ticker { progress, is_cancelled: Cell::new(false) };
    let outcome = call(&ticker);
    if ticker.is_cancelled.get() { Err(Error::new(ErrorKind::Cancelled, "cancelled")) } else { Ok(outcome?) }
}

/// The name of a unit among OpenCASCADE's settings.
fn setting(unit: Unit) -> &'static str {
    match unit {
        Unit::Micrometre => "UM",
        Unit::Millimetre => "MM",
        Unit::Centimetre => "CM",
        Unit::Metre => "M",
        Unit::Inch => "INCH",
        Unit::Foot => "FT",
    }
}

fn source(brep: &Brep) -> Result<&Shape> {
    shape_of(brep).ok_or_else(|| Error::invalid("the model has no shape"))
}

/// The bytes must be a sound BREP file: the reader trusts them.
pub(crate) fn read_brep(bytes: &[u8], is_binary: bool) -> Result<Brep> {
    brep_of(ffi::read_brep(bytes, is_binary)?)
}

pub(crate) fn write_brep(brep: &Brep, progress: Progress) -> Result<String> {
    let shape = source(brep)?;
    ticking(progress, |ticker| ffi::write_brep(shape, ticker))
}

pub(crate) fn read_iges(path: &Path, progress: Progress) -> Result<Brep> {
    let mut facts = ffi::IgesFacts::default();
    let mut brep = brep_of(ticking(progress, |ticker| ffi::read_iges(&path.to_string_lossy(), ticker, &mut facts))?)?;
    brep.file_unit = unit_of_size(facts.unit_in_millimetres).unwrap_or_default();
    if facts.has_damage {
        brep.warnings.push("the IGES file has damaged entities, so faces may be missing".to_owned());
    }
    Ok(brep)
}

pub(crate) fn write_iges(brep: &Brep, progress: Progress) -> Result<String> {
    let copy = ffi::exact_copy(source(brep)?)?;
    ticking(progress, |ticker| ffi::write_iges(&copy, setting(brep.file_unit), ticker))
}

/// The shapes that a STEP file's records become, by their labels.
pub(crate) struct StepShapes(UniquePtr<ffi::StepReader>);

impl StepShapes {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self(ffi::parse_step(text)?))
    }

    /// What is wrong with its geometric records. Such faults can crash [`Self::transfer`], so this comes first.
    pub fn faults(&self) -> Result<Vec<(u64, String)>> {
        Ok(self.0.faults()?.into_iter().map(|fault| (fault.label, fault.message)).collect())
    }

    /// Makes the shapes. It is called once.
    pub fn transfer(&mut self, progress: Progress) -> Result<()> {
        ticking(progress, |ticker| self.0.pin_mut().transfer(ticker))
    }

    pub fn whole(&self) -> Result<Option<UniquePtr<Shape>>> {
        Ok(Some(self.0.shape()?).filter(|shape| !shape.is_null()))
    }

    pub fn has(&self, label: u64) -> bool {
        self.0.has_shape_for(label)
    }

    pub fn lost_face_count(&self) -> usize {
        self.0.lost_face_count() as usize
    }

    /// Whether a product is placed in the shape, but has neither geometry nor components.
    pub fn is_empty_product(&self, label: u64) -> bool {
        self.0.is_empty_product(label)
    }

    /// Gives an empty product its content, wherever it is placed.
    pub fn fill_product(&mut self, label: u64, content: &Shape) -> Result<()> {
        Ok(self.0.pin_mut().fill_product(label, content)?)
    }
}

/// STEP text without names or colours, and the labels of the records that stand for each node and face.
pub(crate) struct WrittenStep {
    pub text: String,
    pub nodes: Vec<(usize, u64)>,
    pub faces: Vec<(FaceId, u64)>,
}

/// A shape as a tree of compounds, with the nodes of an [`Appearance`].
pub(crate) struct ShapeTree(UniquePtr<ffi::ShapeTree>);

impl ShapeTree {
    pub fn of_brep(brep: &Brep) -> Result<Self> {
        Ok(Self(ffi::shape_tree(source(brep)?)?))
    }

    /// For [`Self::write_step`], which alters the shape.
    pub fn of_copy(brep: &Brep) -> Result<Self> {
        let copy = ffi::exact_copy(source(brep)?)?;
        Ok(Self(ffi::shape_tree(&copy)?))
    }

    /// Its nodes and faces, with no names or colours.
    pub fn blank_appearance(&self) -> Appearance {
        let node = |(place, parent): (usize, u32)| ShapeNode {
            parent: (place > 0).then_some(parent.index()),
            ..ShapeNode::default()
        };
        let face = |node: u32| FaceAppearance { node: Some(node.index()), colour: None };
        Appearance {
            nodes: self.0.node_parents().into_iter().enumerate().map(node).collect(),
            faces: self.0.face_nodes().into_iter().map(face).collect(),
        }
    }

    /// The nodes that a record's shape is, in any placement.
    pub fn nodes_of(&self, shapes: &StepShapes, label: u64) -> impl Iterator<Item = usize> + use<> {
        self.0.nodes_of(&shapes.0, label).into_iter().map(Id::index)
    }

    /// Only those that their parent places as the record does.
    pub fn placed_nodes_of(&self, shapes: &StepShapes, label: u64) -> impl Iterator<Item = usize> + use<> {
        self.0.placed_nodes_of(&shapes.0, label).into_iter().map(Id::index)
    }

    /// The faces of a record's shape, and its edges outside those, in every placement.
    pub fn members_of(&self, shapes: &StepShapes, label: u64) -> Target {
        let members = self.0.members_of(&shapes.0, label);
        Target {
            faces: members.faces.into_iter().map(|face| FaceId::new(face.index())).collect(),
            edges: members.edges.into_iter().map(|edge| EdgeId::new(edge.index())).collect(),
            ..Target::default()
        }
    }

    /// `is_assembly` says, for each node, whether its children are to be products of their own.
    pub fn write_step(&self, is_assembly: &[bool], unit: Unit, progress: Progress) -> Result<WrittenStep> {
        let written = ticking(progress, |ticker| ffi::write_step(&self.0, is_assembly, setting(unit), ticker))?;
        Ok(WrittenStep {
            nodes: written.nodes.iter().map(|own| (own.index.index(), own.label)).collect(),
            faces: written.faces.iter().map(|own| (FaceId::new(own.index.index()), own.label)).collect(),
            text: written.text,
        })
    }
}
