//! Files as people's editors save them, turned into text.

use crate::base::error::{Error, ErrorKind, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

pub(crate) const MEGABYTE: u64 = 1 << 20;

/// A file's bytes, unless there are more than `limit`.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large =
        || Error::new(ErrorKind::TooLarge, format!("the file is beyond the limit of {} MB", limit / MEGABYTE));
    let failed = |error: std::io::Error| Error::io(path, &error);
    let file = std::fs::File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    let mut bytes = Vec::new();
    if size <= limit {
        bytes.reserve(size as usize);
        file.take(limit + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if size.max(bytes.len() as u64) > limit { Err(too_large().in_file(path)) } else { Ok(bytes) }
}

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let wide = |encoding: &'static Encoding, bytes: &[u8]| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(Into::into).ok_or_else(|| Error::invalid("the file is UTF-16, but cut short or damaged"))
    };
    let widest = |read: fn([u8; 4]) -> u32| {
        let characters = bytes.as_chunks().0.iter().map(|&unit| char::from_u32(read(unit)));
        characters.collect::<Option<String>>().ok_or_else(|| Error::invalid("the file is not text"))
    };
    let text: String = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => widest(u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => widest(u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => wide(UTF_16LE, bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => wide(UTF_16BE, bytes)?,
        _ => std::str::from_utf8(bytes).map_or_else(|_| mixed(bytes), Into::into),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') { Err(Error::invalid("the file is not text")) } else { Ok(text.to_owned()) }
}

/// Line by line, since a file that two editors have touched can be in both encodings.
fn mixed(bytes: &[u8]) -> String {
    let lines = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| {
            std::str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
        })
        .collect()
}
