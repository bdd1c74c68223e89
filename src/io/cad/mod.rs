//! STEP, IGES and BREP files, read and written.

pub(super) mod archive;
#[cfg(feature = "occt")]
mod brep;
#[cfg(feature = "occt")]
mod iges;
#[cfg(feature = "occt")]
mod step;
#[cfg(all(test, feature = "occt"))]
mod tests;

use super::save::save;
use super::text::MEGABYTE;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::model::Model;
use std::path::Path;

pub(super) const MAX_CAD_BYTES: u64 = 1024 * MEGABYTE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Step,
    PackedStep,
    Iges,
    Brep,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_string_lossy().to_lowercase().as_str() {
            "step" | "stp" | "p21" => Self::Step,
            "stpz" => Self::PackedStep,
            "iges" | "igs" => Self::Iges,
            "brep" | "brp" => Self::Brep,
            _ => return None,
        })
    }

    /// What the start of a file shows it to be.
    pub fn of_content(start: &str) -> Option<Self> {
        let first_line = start.lines().next().unwrap_or_default();
        match start.trim_start().chars().take(400).collect::<String>() {
            start if start.contains("ISO-10303-21") => Some(Self::Step),
            start if start.contains("CASCADE Topology") => Some(Self::Brep),
            _ if first_line.as_bytes().get(72) == Some(&b'S') => Some(Self::Iges),
            _ => None,
        }
    }

    fn to_write(path: &Path) -> Result<Self> {
        Self::of_path(path).ok_or_else(|| {
            let error = Error::invalid("its extension names no CAD format that can be written");
            error.with_hint("use .step, .stp, .stpZ, .brep, .iges or .igs").in_file(path)
        })
    }
}

impl Model {
    /// Fails unless [`Model::to_cad_bytes`] knows the extension. Public only for the `flexion` command.
    #[doc(hidden)]
    pub fn check_cad_path(path: &Path) -> Result<()> {
        Format::to_write(path).map(drop)
    }

    /// The model's shape as a STEP, BREP or IGES file, whichever the extension of `path` names. Nothing is written
    /// to `path`.
    ///
    /// STEP keeps the unit, product names, colours and assembly structure of the file that the shape came from.
    /// The same shape gives the same bytes.
    pub fn to_cad_bytes(&self, path: impl AsRef<Path>) -> Result<Vec<u8>> {
        self.to_cad_bytes_with_progress(path, &|_| true)
    }

    /// As [`Model::to_cad_bytes`], calling `proceed` with the fraction done; `false` cancels.
    pub fn to_cad_bytes_with_progress(&self, path: impl AsRef<Path>, proceed: &dyn Fn(f64) -> bool) -> Result<Vec<u8>> {
        let (path, progress) = (path.as_ref(), Progress::new(Some(proceed)));
        let format = Format::to_write(path)?;
        let text = write(self, format, progress.stage(0.0, 0.9)).map_err(|error| error.in_file(path))?;
        let bytes = if format == Format::PackedStep { archive::gzipped(text.as_bytes())? } else { text.into_bytes() };
        progress.report(1.0).map(|()| bytes)
    }

    /// Writes what [`Model::to_cad_bytes`] gives to `path`. The file is never seen half written.
    pub fn save_cad(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_cad_with_progress(path, &|_| true)
    }

    /// As [`Model::save_cad`], calling `proceed` with the fraction done; `false` cancels, and nothing is written.
    pub fn save_cad_with_progress(&self, path: impl AsRef<Path>, proceed: &dyn Fn(f64) -> bool) -> Result<()> {
        save(&path, self.to_cad_bytes_with_progress(&path, proceed)?)
    }
}

/// `path` is where the bytes came from, beside which an assembly's parts are looked for.
#[cfg(feature = "occt")]
pub(super) fn read(
    format: Format,
    bytes: &[u8],
    path: Option<&Path>,
    with_pmi: bool,
    progress: Progress,
) -> Result<Model> {
    use super::text::{decode_columns, decode_prose};
    use crate::occt::files::read_brep;
    progress.report(0.0)?;
    let brep = match format {
        Format::Step | Format::PackedStep => step::read(&decode_prose(bytes)?, path, with_pmi, progress)?,
        Format::Iges => iges::read(&decode_columns(bytes)?, progress)?,
        Format::Brep if brep::is_binary(bytes) => read_brep(brep::checked(bytes, true)?, true)?,
        Format::Brep => read_brep(brep::checked(decode_columns(bytes)?.as_bytes(), false)?, false)?,
    };
    let model = crate::occt::model_of(brep)?;
    progress.report(1.0).map(|()| model)
}

#[cfg(feature = "occt")]
fn write(model: &Model, format: Format, progress: Progress) -> Result<String> {
    let brep = model.0.brep.as_ref().ok_or_else(|| Error::invalid("the model has no shape to write as a CAD file"))?;
    match format {
        Format::Step | Format::PackedStep => step::write(brep, progress),
        Format::Iges => crate::occt::files::write_iges(brep, progress),
        Format::Brep => crate::occt::files::write_brep(brep, progress),
    }
}

#[cfg(not(feature = "occt"))]
pub(super) fn read(_: Format, _: &[u8], _: Option<&Path>, _: bool, _: Progress) -> Result<Model> {
    Err(no_occt())
}

#[cfg(not(feature = "occt"))]
fn write(_: &Model, _: Format, _: Progress) -> Result<String> {
    Err(no_occt())
}

#[cfg(not(feature = "occt"))]
fn no_occt() -> Error {
    Error::invalid("this build has no OpenCASCADE, which CAD files need").with_hint("build with the `occt` feature")
}
