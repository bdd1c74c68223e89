//! Opens a model file or a CAD file, whichever it is.

use super::cad::{self, Format, MAX_CAD_BYTES, archive};
use super::text::{MEGABYTE, decode_prose, decode_start, read_bytes, read_constraints};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::model::Model;
use std::path::Path;

const MAX_CONSTRAINT_BYTES: u64 = 64 * MEGABYTE;
const MAX_MODEL_BYTES: u64 = 256 * MEGABYTE;

/// How a file is read.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'a> {
    skips_pmi: bool,
    progress: Option<&'a dyn Fn(f64) -> bool>,
}

impl<'a> ReadOptions<'a> {
    /// Skips a STEP file's dimensions and tolerances, which saves time if they will not be added.
    #[must_use]
    pub fn without_pmi(self) -> Self {
        Self { skips_pmi: true, ..self }
    }

    /// Calls `proceed` with the fraction done; `false` cancels.
    #[must_use]
    pub fn with_progress(self, proceed: &'a dyn Fn(f64) -> bool) -> Self {
        Self { progress: Some(proceed), ..self }
    }
}

impl Model {
    /// Reads a model file, or the faces of a STEP, IGES or BREP file, which may be packed with gzip or zip.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file_with(path, ReadOptions::default())
    }

    /// As [`Model::from_file`], with options.
    pub fn from_file_with(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let bytes = read_bytes(path, if has_extension(path, "json") { MAX_MODEL_BYTES } else { MAX_CAD_BYTES })?;
        read(bytes, path, options).map_err(|error| error.in_file(path))
    }

    /// Adds a constraint file in UTF-8, UTF-16 or a code page such as Windows-1252, GBK or Shift-JIS.
    pub fn add_constraint_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = read_bytes(path, MAX_CONSTRAINT_BYTES)?;
        read_constraints(&bytes, |text| self.add_constraints(text)).map_err(|error| error.in_file(path))
    }

    /// Reads the faces of a shape in OpenCASCADE's BREP text.
    pub fn from_brep(text: &str) -> Result<Self> {
        cad::read(Format::Brep, text.as_bytes(), None, false, Progress::SILENT)
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The content decides, and the extension only where that says nothing.
fn read(bytes: Vec<u8>, path: &Path, options: ReadOptions) -> Result<Model> {
    let progress = Progress::new(options.progress);
    let bytes = archive::unpacked(bytes, progress.paused_at(0.0))?;
    let start = decode_start(&bytes);
    let is_json = start.trim_start().starts_with(['{', '[']);
    match Format::of_content(&start).or_else(|| Format::of_path(path)) {
        _ if start.trim().is_empty() && decode_prose(&bytes)?.trim().is_empty() => {
            Err(Error::invalid("the file is empty"))
        }
        Some(format) if !is_json => cad::read(format, &bytes, Some(path), !options.skips_pmi, progress),
        _ if is_json || has_extension(path, "json") => read_json(&bytes),
        _ if has_extension(path, "gcs") => {
            Err(Error::invalid("this is a constraint file").with_hint("name the CAD file, and pass this one with -c"))
        }
        _ => Err(Error::invalid("this is not a STEP, IGES, BREP or model file")),
    }
}

fn read_json(bytes: &[u8]) -> Result<Model> {
    if bytes.len() as u64 > MAX_MODEL_BYTES {
        let cause = format!("a model file may have at most {} MB", MAX_MODEL_BYTES / MEGABYTE);
        return Err(Error::new(ErrorKind::TooLarge, cause));
    }
    Model::from_json(&decode_prose(bytes)?)
}
