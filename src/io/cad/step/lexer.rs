//! The words of a STEP file (ISO 10303-21).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Open,
    Close,
    Comma,
    Equals,
    Semicolon,
    Keyword(&'a str),
    /// `#12`.
    Label(u64),
    Number(&'a str),
    /// What is between the quotes, with its escapes.
    Text(&'a str),
    /// What is between the dots of `.MILLI.`.
    Enumeration(&'a str),
    /// `$`, `*` or a binary value.
    Unset,
}

/// How a quote inside a string is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quotes {
    /// Twice, as the standard says.
    Doubled,
    /// Once, as some exporters do: `'5''` is five feet.
    Single,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub position: usize,
    quotes: Quotes,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, position: usize, quotes: Quotes) -> Self {
        Self { text, position, quotes }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    fn skip(&mut self, belongs: impl Fn(u8) -> bool) -> usize {
        let start = self.position;
        while self.peek().is_some_and(&belongs) {
            self.position += 1;
        }
        self.position - start
    }

    fn accept(&mut self, bytes: &[u8]) -> bool {
        let is_next = self.peek().is_some_and(|next| bytes.contains(&next));
        self.position += usize::from(is_next);
        is_next
    }

    /// Passes spaces and comments, and gives the byte after them.
    pub fn skip_space(&mut self) -> Option<u8> {
        loop {
            self.skip(|byte| byte <= b' ');
            if !self.text.as_bytes()[self.position..].starts_with(b"/*") {
                return self.peek();
            }
            let inside = self.position + 2;
            self.position = self.text[inside..].find("*/").map_or(self.text.len(), |length| inside + length + 2);
        }
    }

    /// `None` at the end, or where no token starts.
    pub fn next(&mut self) -> Option<Token<'a>> {
        let (first, start) = (self.skip_space().filter(u8::is_ascii)?, self.position);
        let is_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        self.position += 1;
        Some(match first {
            b'(' => Token::Open,
            b')' => Token::Close,
            b',' => Token::Comma,
            b'=' => Token::Equals,
            b';' => Token::Semicolon,
            b'$' | b'*' => Token::Unset,
            b'\'' => Token::Text(self.string()?),
            b'"' => {
                self.skip(|byte| byte.is_ascii_hexdigit());
                self.accept(b"\"").then_some(Token::Unset)?
            }
            b'#' => {
                self.skip(|byte| byte.is_ascii_digit());
                Token::Label(self.text[start + 1..self.position].parse().ok()?)
            }
            b'.' if !self.peek()?.is_ascii_digit() => {
                let length = self.skip(is_name);
                self.accept(b".").then(|| Token::Enumeration(&self.text[start + 1..][..length]))?
            }
            b'0'..=b'9' | b'+' | b'-' | b'.' => {
                self.position = start;
                self.number().then(|| Token::Number(&self.text[start..self.position]))?
            }
            _ if is_name(first) || first == b'!' => {
                self.skip(is_name);
                Token::Keyword(&self.text[start..self.position])
            }
            _ => return None,
        })
    }

    fn number(&mut self) -> bool {
        let digits = |lexer: &mut Self| lexer.skip(|byte| byte.is_ascii_digit());
        self.accept(b"+-");
        let count = digits(self) + if self.accept(b".") { digits(self) } else { 0 };
        if self.accept(b"Ee") {
            self.accept(b"+-");
            return count > 0 && digits(self) > 0;
        }
        count > 0
    }

    /// A string ends at a quote before a comma or bracket. One that runs into the next record has lost its end.
    fn string(&mut self) -> Option<&'a str> {
        let start = self.position;
        loop {
            self.skip(|byte| byte != b'\'' && byte != b';');
            let (end, mark) = (self.position, self.peek()?);
            self.position += 1;
            if mark == b';' {
                let rest = self.text[self.position..].trim_start_matches([' ', '\r']);
                if rest.strip_prefix('\n').is_some_and(starts_record) {
                    return None;
                }
            } else if !(self.quotes == Quotes::Doubled && self.accept(b"'"))
                && matches!(self.clone().skip_space(), Some(b',' | b')'))
            {
                return Some(&self.text[start..end]);
            }
        }
    }
}

/// Whether the text starts as a record does: `#12 =`.
pub(super) fn starts_record(text: &str) -> bool {
    let after_digits =
        text.trim_start().strip_prefix('#').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    after_digits.is_some_and(|rest| rest.trim_start().starts_with('='))
}
