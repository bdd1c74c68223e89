//! CAD files packed with gzip or zip, as `.stpZ` files are.

use super::MAX_CAD_BYTES;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::io::text::MEGABYTE;
use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;
use zip::ZipArchive;

/// How much is unpacked between two looks at the limit and at the caller's wish to stop.
const CHUNK: u64 = 16 * MEGABYTE;

/// What an archive holds; any other bytes as they are.
pub(in crate::io) fn unpacked(bytes: Vec<u8>, progress: Progress) -> Result<Vec<u8>> {
    if bytes.starts_with(b"\x1f\x8b") {
        let size = measured(MultiGzDecoder::new(&bytes[..]), progress)?;
        read(MultiGzDecoder::new(&bytes[..]), size, progress)
    } else if bytes.starts_with(b"PK\x03\x04") {
        let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).map_err(damaged)?;
        let name = cad_entry(&archive)?;
        let size = measured(archive.by_name(&name).map_err(damaged)?, progress)?;
        read(archive.by_name(&name).map_err(damaged)?, size, progress)
    } else {
        Ok(bytes)
    }
}

pub(super) fn gzipped(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).and_then(|()| packer.finish()).map_err(|error| Error::new(ErrorKind::Io, error.to_string()))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the compressed file cannot be unpacked: {cause}"))
}

/// The name of a zip archive's only file, or of its only CAD file.
fn cad_entry(archive: &ZipArchive<Cursor<&[u8]>>) -> Result<String> {
    let is_file = |name: &String| !name.ends_with('/') && !name.starts_with("__MACOSX/");
    let mut names: Vec<String> = archive.file_names().flatten().map(String::from).filter(is_file).collect();
    if names.len() > 1 {
        names.retain(|name| super::Format::of_path(Path::new(name)).is_some());
    }
    match &names[..] {
        [name] => Ok(name.clone()),
        [] => Err(Error::invalid("the archive holds no STEP, IGES or BREP file")),
        [first, second, ..] => Err(Error::invalid(format!(
            "the archive holds {} CAD files, such as `{first}` and `{second}`",
            names.len()
        ))
        .with_hint("unpack it, and name the one to read")),
    }
}

/// The size that an archive states may be false. So it is first unpacked without keeping anything, and a file
/// beyond the limit never takes its size in memory.
fn measured(mut content: impl Read, progress: Progress) -> Result<u64> {
    let mut size = 0;
    while size <= MAX_CAD_BYTES {
        progress.report(0.0)?;
        match io::copy(&mut content.by_ref().take(CHUNK), &mut io::sink()).map_err(damaged)? {
            0 => return Ok(size),
            length => size += length,
        }
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("the file unpacks beyond the limit of {} MB", MAX_CAD_BYTES / MEGABYTE),
    ))
}

fn read(mut content: impl Read, size: u64, progress: Progress) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size as usize);
    while content.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(damaged)? > 0 {
        progress.report(bytes.len() as f64 / size as f64)?;
    }
    Ok(bytes)
}
