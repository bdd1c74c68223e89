//! Models from OpenCASCADE's shapes and from the files that it reads.

mod bridge;
mod convert;
pub(crate) mod files;
pub(crate) mod products;
pub(crate) mod rebuild;

pub(crate) use bridge::ffi::{Shape, catch_crashes, occt_version};

use crate::base::error::{Error, Result};
use crate::base::tolerance::exchange::MESH_DEFLECTION;
use crate::brep::{Brep, Mesh, Source};
use crate::model::{Model, ModelData};
use bridge::ffi;
use cxx::UniquePtr;
use std::any::Any;
use std::ffi::c_void;

struct Held {
    shape: UniquePtr<Shape>,
    size: f64,
}

impl Source for Held {
    fn address(&self) -> *const c_void {
        self.shape.as_ptr().cast()
    }

    fn mesh(&self) -> Result<Mesh> {
        let mesh = ffi::mesh(&self.shape, MESH_DEFLECTION * self.size)?;
        Ok(Mesh {
            points: mesh.points.as_chunks().0.to_vec(),
            triangles: mesh.corners.as_chunks().0.to_vec(),
            face_ends: mesh.face_ends,
        })
    }
}

impl From<cxx::Exception> for Error {
    fn from(exception: cxx::Exception) -> Self {
        Self::invalid(exception.what())
    }
}

/// # Safety
/// `shape` points to a `TopoDS_Shape`, and `document` to a `TDocStd_Document` or nowhere, both of the
/// OpenCASCADE that this library was built with.
pub(crate) unsafe fn model_of_pointer(shape: *const c_void, document: *const c_void) -> Result<Model> {
    let (shape, document) = unsafe { (&*shape.cast::<Shape>(), document.cast::<ffi::Document>().as_ref()) };
    let shape = ffi::share(shape)?;
    let annotations = document.map_or(Ok(Vec::new()), |document| ffi::annotations(document, &shape))?;
    let mut brep = Brep { annotations: annotations.into_iter().map(convert::annotation).collect(), ..brep_of(shape)? };
    if let Some(document) = document {
        brep.appearance = products::from_document(&brep, document)?;
    }
    model_of(brep)
}

/// Reads a shape's faces, edges and vertices, and keeps the shape.
pub(crate) fn brep_of(shape: UniquePtr<Shape>) -> Result<Brep> {
    let mut brep = convert::brep(ffi::topology(&shape)?);
    brep.source = Some(Box::new(Held { shape, size: brep.bounds().diagonal() }));
    Ok(brep)
}

/// The shape that [`brep_of`] kept.
pub(crate) fn shape_of(brep: &Brep) -> Option<&Shape> {
    let source: &dyn Any = brep.source.as_deref()?;
    source.downcast_ref::<Held>()?.shape.as_ref()
}

pub(crate) fn model_of(brep: Brep) -> Result<Model> {
    if brep.faces.is_empty() {
        return Err(Error::invalid("the shape has no faces"));
    }
    ModelData::from_brep(brep).map(Model::from)
}
