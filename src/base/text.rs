//! Text as people's editors and keyboards make it.

/// Lines that end in LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.trim_end_matches('\r').split(['\r', '\u{2028}', '\u{85}']))
}

/// A character that a word processor or an East Asian keyboard put for a plain one; `None` if it is invisible.
pub(crate) fn plain(character: char) -> Option<char> {
    match character {
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => None,
        '\t' => Some('\t'),
        '−' | '–' | '—' | '‐' | '‑' => Some('-'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(character as u32 - 0xFEE0),
        _ if character.is_whitespace() => Some(' '),
        _ => Some(character),
    }
}
