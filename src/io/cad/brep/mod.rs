//! Checks a BREP file, text or binary, before OpenCASCADE reads it.
//!
//! OpenCASCADE's readers trust their input. Given a file that is cut short or altered they print, loop for ever,
//! or index past the end of a table, which crashes a build without range checks. So the file is first walked by
//! the grammar in OpenCASCADE's "BREP Format" specification: every table must be as long as it says, and every
//! index must point into its table.

mod geometry;
mod tokens;
mod topology;

use crate::base::error::{Error, Result};
use tokens::Tokens;

/// A header is looked for in this many bytes at the start.
const HEADER_REACH: usize = 2000;

const TEXT_HEADERS: [&str; 3] = [
    "CASCADE Topology V1, (c) Matra-Datavision",
    "CASCADE Topology V2, (c) Matra-Datavision",
    "CASCADE Topology V3, (c) Open Cascade",
];
const BINARY_HEADERS: [&str; 4] = [
    "Open CASCADE Topology V1 (c)",
    "Open CASCADE Topology V2 (c)",
    "Open CASCADE Topology V3 (c)",
    "Open CASCADE Topology V4, (c) Open Cascade",
];

/// Where the header line starts and ends, and the version of the format that it names.
fn find_header(bytes: &[u8], headers: &[&str]) -> Option<(usize, usize, usize)> {
    let mut start = 0;
    bytes[..bytes.len().min(HEADER_REACH)].split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        start += line.len();
        let words = line.strip_suffix(b"\n")?;
        let words = words.strip_suffix(b"\r").unwrap_or(words);
        let version = headers.iter().position(|header| header.as_bytes() == words)? + 1;
        Some((start - line.len(), start, version))
    })
}

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    find_header(bytes, &BINARY_HEADERS).is_some()
}

/// The bytes from the header on, if they are a whole and sound file.
pub(super) fn checked(bytes: &[u8], is_binary: bool) -> Result<&[u8]> {
    let (start, end, version) = find_header(bytes, if is_binary { &BINARY_HEADERS } else { &TEXT_HEADERS })
        .ok_or_else(|| Error::invalid("this is not BREP text: it lacks the `CASCADE Topology` header"))?;
    let mut tokens = Tokens::new(bytes, end, is_binary, version);
    let tables = geometry::check_tables(&mut tokens)?;
    topology::check_shapes(&mut tokens, &tables)?;
    Ok(&bytes[start..])
}
