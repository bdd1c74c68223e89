//! Opens a model file or a CAD file, whichever it is.

use super::text::{MEGABYTE, decode, read_bytes};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::brep::CadFormat;
use crate::model::Model;
use std::path::Path;

const MAX_CAD_BYTES: u64 = 1024 * MEGABYTE;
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
    /// Reads a model file, or the faces of a STEP, IGES or BREP file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file_with(path, ReadOptions::default())
    }

    /// As [`Model::from_file`], with options.
    pub fn from_file_with(path: impl AsRef<Path>, options: ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let bytes = read_bytes(path, if extension == "json" { MAX_MODEL_BYTES } else { MAX_CAD_BYTES })?;
        read(&bytes, &extension, options).map_err(|error| error.in_file(path))
    }

    /// Adds a constraint file in UTF-8, UTF-16 or Windows-1252.
    pub fn add_constraint_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let text = decode(&read_bytes(path, MAX_CONSTRAINT_BYTES)?);
        text.and_then(|text| self.add_constraints(&text)).map_err(|error| error.in_file(path))
    }

    /// Reads the faces of a shape in OpenCASCADE's BREP text.
    pub fn from_brep(text: &str) -> Result<Self> {
        read_cad(CadFormat::Brep, text, ReadOptions::default())
    }
}

/// The content decides, and the extension only where that says nothing.
fn read(bytes: &[u8], extension: &str, options: ReadOptions) -> Result<Model> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x1f\x8b") {
        return Err(
            Error::invalid("the file is a compressed archive").with_hint("unpack it, or export the part as STEP")
        );
    }
    let text = decode(bytes)?;
    let start: String = text.trim_start().chars().take(400).collect();
    let first_line = text.lines().next().unwrap_or_default();
    let format = match extension {
        _ if start.is_empty() => return Err(Error::invalid("the file is empty")),
        _ if start.starts_with(['{', '[']) => None,
        _ if start.contains("ISO-10303-21") => Some(CadFormat::Step),
        _ if start.contains("CASCADE Topology") => Some(CadFormat::Brep),
        _ if first_line.as_bytes().get(72) == Some(&b'S') => Some(CadFormat::Iges),
        "json" => None,
        "step" | "stp" | "p21" => Some(CadFormat::Step),
        "iges" | "igs" => Some(CadFormat::Iges),
        "brep" | "brp" => Some(CadFormat::Brep),
        "gcs" => {
            return Err(
                Error::invalid("this is a constraint file").with_hint("name the CAD file, and pass this one with -c")
            );
        }
        _ => return Err(Error::invalid("this is not a STEP, IGES, BREP or model file")),
    };
    match format {
        Some(format) => read_cad(format, &text, options),
        None if bytes.len() as u64 > MAX_MODEL_BYTES => {
            Err(Error::new(ErrorKind::TooLarge, "a model file may have at most 256 MB"))
        }
        None => Model::from_json(&text),
    }
}

#[cfg(feature = "occt")]
fn read_cad(format: CadFormat, text: &str, options: ReadOptions) -> Result<Model> {
    crate::occt::read(format, text, !options.skips_pmi, Progress::new(options.progress))
}

#[cfg(not(feature = "occt"))]
fn read_cad(_: CadFormat, _: &str, options: ReadOptions) -> Result<Model> {
    Progress::new(options.progress).report(0.0)?;
    let what = if options.skips_pmi { "CAD files" } else { "CAD files and their PMI" };
    Err(Error::invalid(format!("this build has no OpenCASCADE, which {what} need"))
        .with_hint("build with the `occt` feature"))
}
