//! Models from OpenCASCADE's shapes and from the files that it reads.

mod bridge;
mod convert;
pub(crate) mod rebuild;

pub(crate) use bridge::ffi::{catch_crashes, occt_version};

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::brep::{CadFormat, Mesh, Source};
use crate::model::{Model, ModelData};
use bridge::{Ticker, ffi};
use cxx::UniquePtr;
use std::ffi::c_void;
use std::io::Write;

/// A mesh strays from the shape by at most this share of its size.
const DEFLECTION: f64 = 1e-3;

struct Held {
    shape: UniquePtr<ffi::Shape>,
    size: f64,
}

impl Source for Held {
    fn address(&self) -> *const c_void {
        self.shape.as_ptr().cast()
    }

    fn mesh(&self) -> Result<Mesh> {
        let mesh = ffi::mesh(&self.shape, DEFLECTION * self.size)?;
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

pub(crate) fn read(format: CadFormat, text: &str, with_pmi: bool, progress: Progress) -> Result<Model> {
    progress.report(0.0)?;
    let is_cancelled = std::cell::Cell::new(false);
    let proceed = |fraction: f64| {
        is_cancelled.set(is_cancelled.get() || progress.report(0.95 * fraction).is_err());
        !is_cancelled.get()
    };
    let (ticker, mut extras) = (Ticker(Progress::new(Some(&proceed))), ffi::Extras::default());
    let shape = match format {
        CadFormat::Step => ffi::read_step(text.trim_start(), with_pmi, &ticker, &mut extras),
        CadFormat::Brep => ffi::read_brep(checked_brep(text)?),
        CadFormat::Iges => ffi::read_iges(&iges_copy(text)?.path().to_string_lossy(), &ticker, &mut extras),
    };
    if is_cancelled.get() {
        return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
    }
    let model = model_of(shape?, extras)?;
    progress.report(1.0).map(|()| model)
}

/// BREP text ends by naming its top shape, such as `+1 0`. OpenCASCADE can loop for ever on text that does not.
fn checked_brep(text: &str) -> Result<&str> {
    if !text.lines().take(20).any(|line| line.starts_with("CASCADE Topology V")) {
        return Err(Error::invalid("this is not BREP text: it lacks the `CASCADE Topology` header"));
    }
    if !text.contains("\nTShapes ") {
        return Err(Error::invalid("the BREP text is cut short"));
    }
    Ok(text)
}

/// The IGES reader takes only a path, and only plain 80-column lines.
fn iges_copy(text: &str) -> Result<tempfile::NamedTempFile> {
    let last = text.trim_end().rsplit(['\n', '\r']).next().unwrap_or_default().as_bytes();
    if last.len() < 80 || last[last.len() - 8] != b'T' {
        return Err(Error::invalid("this is not a whole IGES file: it lacks the closing record"));
    }
    let narrow: String = text.chars().map(|c| if c.is_ascii() { c } else { '?' }).collect();
    let copy = tempfile::NamedTempFile::new().and_then(|mut file| file.write_all(narrow.as_bytes()).map(|()| file));
    copy.map_err(|error| Error::new(ErrorKind::Io, format!("no temporary copy could be made: {error}")))
}

/// # Safety
/// `shape` points to a `TopoDS_Shape`, and `document` to a `TDocStd_Document` or nowhere, both of the
/// OpenCASCADE that this library was built with.
pub(crate) unsafe fn model_of_pointer(shape: *const c_void, document: *const c_void) -> Result<Model> {
    let (shape, document) = unsafe { (&*shape.cast::<ffi::Shape>(), document.cast::<ffi::Document>().as_ref()) };
    let shape = ffi::share(shape)?;
    let annotations = document.map_or(Ok(Vec::new()), |document| ffi::annotations(document, &shape))?;
    model_of(shape, ffi::Extras { annotations, ..Default::default() })
}

fn model_of(shape: UniquePtr<ffi::Shape>, extras: ffi::Extras) -> Result<Model> {
    let mut brep = convert::brep(ffi::topology(&shape)?, extras);
    if brep.faces.is_empty() {
        return Err(Error::invalid("the shape has no faces"));
    }
    brep.source = Some(Box::new(Held { shape, size: brep.bounds().diagonal() }));
    ModelData::from_brep(brep).map(Model::from)
}
