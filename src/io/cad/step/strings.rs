//! Strings as STEP escapes them.

use std::fmt::Write;

/// The text that stands between a string's quotes means.
pub(super) fn unescaped(written: &str) -> String {
    let joined = written.replace(['\r', '\n'], "").replace("''", "'");
    let (mut text, mut rest) = (String::new(), joined.as_str());
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = escape(after, &mut text).unwrap_or_else(|| {
            text.push('\\');
            after.strip_prefix('\\').unwrap_or(after)
        });
    }
    text + rest
}

/// Appends the characters of the escape that follows a backslash, and gives what comes after it.
fn escape<'a>(written: &'a str, text: &mut String) -> Option<&'a str> {
    let codes = |digits: &str, width: usize| -> Option<Vec<u32>> {
        let code = |start| u32::from_str_radix(digits.get(start..start + width)?, 16).ok();
        (0..digits.len()).step_by(width).map(code).collect()
    };
    let (kind, after) = written.split_once('\\')?;
    let (characters, rest): (Option<String>, _) = match kind {
        "X" => (codes(after.get(..2)?, 2)?.into_iter().map(char::from_u32).collect(), &after[2..]),
        "S" => (after.bytes().next().filter(u8::is_ascii).map(|byte| char::from(byte + 128).into()), after.get(1..)?),
        "X2" | "X4" => {
            let (digits, rest) = after.split_once('\\')?;
            let characters = if kind == "X2" {
                String::from_utf16(&codes(digits, 4)?.into_iter().map(|unit| unit as u16).collect::<Vec<_>>()).ok()
            } else {
                codes(digits, 8)?.into_iter().map(char::from_u32).collect()
            };
            (characters, rest.strip_prefix("X0\\")?)
        }
        _ => return None,
    };
    text.push_str(&characters?);
    Some(rest)
}

/// The string in its quotes, in ASCII.
pub(super) fn quoted(text: &str) -> String {
    let mut written = String::from("'");
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            // OpenCASCADE 7.6 would take this quote for the end of the string.
            '\'' if characters.peek().is_some_and(|next| [',', ')', ' '].contains(next)) => written.push_str("\\X\\27"),
            '\'' | '\\' => written.extend([character, character]),
            ' '..='~' => written.push(character),
            _ => {
                written.push_str("\\X2\\");
                character.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(written, "{unit:04X}"));
                written.push_str("\\X0\\");
            }
        }
    }
    written + "'"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_escape_is_read() {
        let written = "it''s \\X\\E4 \\S\\d \\X2\\652F67B6\\X0\\ \\X4\\0001F529\\X0\\ a\\\\b c:\\dir\r\n\\x";
        assert_eq!(unescaped(written), "it's ä ä 支架 🔩 a\\b c:\\dir\\x");
    }

    #[test]
    fn a_written_string_reads_back() {
        for text in ["", "a 'b') c", "支架 🔩\n", "\\X\\41"] {
            let written = quoted(text);
            assert!(written.is_ascii());
            assert_eq!(unescaped(&written[1..written.len() - 1]), text);
        }
    }
}
