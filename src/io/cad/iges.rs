//! IGES files.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::brep::Brep;
use std::io::Write;

const LINE_LENGTH: usize = 80;
/// Where a line has the letter of its section: `S` for the first, and `T` for the last.
const SECTION_COLUMN: usize = 72;

/// OpenCASCADE's reader takes only a path, and only lines of 80 plain characters.
pub(super) fn read(text: &str, progress: Progress) -> Result<Brep> {
    let last = text.trim_end().rsplit(['\n', '\r']).next().unwrap_or_default().as_bytes();
    if last.len() < LINE_LENGTH || last[last.len() - LINE_LENGTH + SECTION_COLUMN] != b'T' {
        return Err(Error::invalid("this is not a whole IGES file: it lacks the closing record"));
    }
    let narrow: String = text.chars().map(|c| if c.is_ascii() { c } else { '?' }).collect();
    let copy = tempfile::NamedTempFile::new().and_then(|mut file| file.write_all(narrow.as_bytes()).map(|()| file));
    let copy = copy.map_err(|error| Error::new(ErrorKind::Io, format!("no temporary copy could be made: {error}")))?;
    // Parsing, which reports nothing, takes about half of the time.
    crate::occt::files::read_iges(copy.path(), progress.stage(0.5, 0.95))
}
