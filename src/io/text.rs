//! Files as people's editors save them, turned into text.
//!
//! UTF-8, UTF-16 and UTF-32 show themselves. A code page does not, so it is guessed, for those lines alone that are
//! not UTF-8: a file that two editors have touched can be in both.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text::plain;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

pub(crate) const MEGABYTE: u64 = 1 << 20;

/// A code page is guessed from this many lines that are not UTF-8.
const SAMPLED_LINES: usize = 1000;
/// What a constraint may hold beyond ASCII, apart from names and the characters that have a plain form.
const NOTATION_SYMBOLS: &str = "°º˚Øø⌀∅φΦ±µμ×÷″′“”‘’";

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

/// Gives constraint text to `read`. If that fails on a line whose code page was guessed, the error says which.
pub(crate) fn read_constraints<T>(bytes: &[u8], read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let mut guess = None;
    let text = decode_with(bytes, |lines| *guess.insert(fitting_notation(lines)))?;
    read(&text).map_err(|error| {
        let line = error.line().and_then(|number| crate::base::text::lines(&text).nth(number - 1));
        match guess.filter(|_| line.is_none_or(|line| !before_comment(line).is_ascii())) {
            Some(guess) => {
                error.with_hint(format!("the file is not UTF-8, and was read as {}; save it as UTF-8", guess.name()))
            }
            None => error,
        }
    })
}

/// For constraint text.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    decode_with(bytes, fitting_notation)
}

/// For text whose other characters are words in some language.
pub(crate) fn decode_prose(bytes: &[u8]) -> Result<String> {
    decode_with(bytes, detected)
}

/// For text in fixed columns, where each byte of a code page must stay one character.
#[cfg(feature = "occt")]
pub(crate) fn decode_columns(bytes: &[u8]) -> Result<String> {
    decode_with(bytes, |_| WINDOWS_1252)
}

/// The start of any file, text or not, to tell its format by.
pub(super) fn decode_start(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.len().min(1 << 16) & !3];
    let text = match wide_encoding(start) {
        Some(Wide::Utf32(read)) => start.as_chunks().0.iter().filter_map(|&unit| char::from_u32(read(unit))).collect(),
        Some(Wide::Utf16(encoding)) => encoding.decode_without_bom_handling(start).0.into_owned(),
        None => String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 16)]).into_owned(),
    };
    text.trim_start_matches('\u{feff}').to_owned()
}

enum Wide {
    Utf16(&'static Encoding),
    Utf32(fn([u8; 4]) -> u32),
}

/// By the byte-order mark, or by the zeros of the first character.
fn wide_encoding(bytes: &[u8]) -> Option<Wide> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(Wide::Utf32(u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Some(Wide::Utf32(u32::from_be_bytes)),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(Wide::Utf16(UTF_16LE)),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(Wide::Utf16(UTF_16BE)),
        _ => None,
    }
}

/// `choose` is shown lines that are not UTF-8, if there are any, and names their code page.
fn decode_with(bytes: &[u8], choose: impl FnOnce(&[&[u8]]) -> &'static Encoding) -> Result<String> {
    let not_text = || Error::invalid("the file is not text");
    let text: String = match wide_encoding(bytes) {
        Some(Wide::Utf32(read)) => {
            let characters = bytes.as_chunks().0.iter().map(|&unit| char::from_u32(read(unit)));
            characters.collect::<Option<_>>().ok_or_else(not_text)?
        }
        Some(Wide::Utf16(encoding)) => {
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            text.ok_or_else(|| Error::invalid("the file is UTF-16, but cut short or damaged"))?.into()
        }
        None => std::str::from_utf8(bytes).map_or_else(|_| decode_lines(bytes, choose), Into::into),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') { Err(not_text()) } else { Ok(text.to_owned()) }
}

fn decode_lines(bytes: &[u8], choose: impl FnOnce(&[&[u8]]) -> &'static Encoding) -> String {
    let lines = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).split_inclusive(|byte| b"\n\r".contains(byte));
    let sample: Vec<&[u8]> =
        lines.clone().filter(|line| std::str::from_utf8(line).is_err()).take(SAMPLED_LINES).collect();
    let encoding = choose(&sample);
    let decoded =
        |line| std::str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Into::into);
    lines.map(decoded).collect()
}

/// The code page in which the lines look most like a language.
fn detected(lines: &[&[u8]]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    lines.iter().for_each(|line| _ = detector.feed(line, false));
    detector.feed(b"\n", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// A few symbols are too little to tell a language by. So the detected code page gives way to one in which the
/// constraints have no strange characters, or at least none beside a digit.
fn fitting_notation(lines: &[&[u8]]) -> &'static Encoding {
    let is_strange =
        |character: char| plain(character).is_some_and(|own| !own.is_ascii() && !NOTATION_SYMBOLS.contains(own));
    let misfit = |encoding: &&'static Encoding| {
        let of_line = |line: &&[u8]| {
            let (text, has_errors) = encoding.decode_without_bom_handling(line);
            let characters: Vec<char> = before_comment(&text).chars().collect();
            let is_in_number =
                |pair: &[char]| pair.iter().any(|&c| is_strange(c)) && pair.iter().any(char::is_ascii_digit);
            (has_errors, characters.windows(2).any(is_in_number), characters.into_iter().any(is_strange))
        };
        lines.iter().map(of_line).max()
    };
    let candidates = [detected(lines), WINDOWS_1252, GBK, SHIFT_JIS, EUC_KR, BIG5, EUC_JP];
    candidates.into_iter().min_by_key(misfit).unwrap_or(WINDOWS_1252)
}

fn before_comment(line: &str) -> &str {
    line.split(['#', '＃']).next().and_then(|start| start.split("//").next()).unwrap_or_default()
}
