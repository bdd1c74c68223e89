//! The values in a BREP file. The text and binary forms have the same grammar, and differ in how each is spelled.

use crate::base::error::{Error, Result};

/// OpenCASCADE reads a word into a buffer of about twice this size, with no check.
const LONGEST_WORD: usize = 120;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    bytes: &'a [u8],
    position: usize,
    pub is_binary: bool,
    pub version: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(bytes: &'a [u8], position: usize, is_binary: bool, version: usize) -> Self {
        Self { bytes, position, is_binary, version }
    }

    /// Whether not even a space follows the last value read.
    pub fn is_at_end(&self) -> bool {
        self.position >= self.bytes.len()
    }

    pub fn cut_short(&self) -> Error {
        Error::invalid(format!("the BREP {} is cut short", if self.is_binary { "file" } else { "text" }))
    }

    /// An error at the last value read, unless `holds`.
    pub fn require(&self, holds: bool, cause: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damaged(cause)) }
    }

    #[cold]
    pub fn damaged(&self, cause: &str) -> Error {
        if self.is_at_end() {
            return self.cut_short();
        } else if self.is_binary {
            return Error::invalid(format!("the BREP file is damaged at byte {}: {cause}", self.position));
        }
        let line = 1 + self.bytes[..self.position].iter().filter(|&&byte| byte == b'\n').count();
        Error::invalid(format!("the BREP text is damaged on line {line}: {cause}"))
    }

    fn raw<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = *self.bytes[self.position..].first_chunk().ok_or_else(|| self.cut_short())?;
        self.position += N;
        Ok(bytes)
    }

    fn run(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest.iter().position(|&byte| !belongs(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    pub fn word(&mut self) -> Result<&'a [u8]> {
        self.run(|byte| byte.is_ascii_whitespace());
        let word = self.run(|byte| !byte.is_ascii_whitespace());
        self.require(word.len() <= LONGEST_WORD, "a word is too long")?;
        if word.is_empty() { Err(self.cut_short()) } else { Ok(word) }
    }

    pub fn rest_of_line(&mut self) -> Result<&'a [u8]> {
        let line = self.run(|byte| byte != b'\n');
        self.raw::<1>()?;
        self.require(line.len() <= LONGEST_WORD, "a line is too long").map(|()| line)
    }

    /// The length of the table that starts here. Both forms write this line as text.
    pub fn table(&mut self, name: &str) -> Result<usize> {
        let word = self.word()?;
        self.require(word == name.as_bytes(), &format!("`{name}` is missing"))?;
        let length = self.written_integer()?;
        self.raw::<1>()?;
        self.as_count(length)
    }

    /// Digits need no space after them: `4CN` is a number and a word.
    fn written_integer(&mut self) -> Result<i32> {
        self.run(|byte| byte.is_ascii_whitespace());
        let digits = self.run(|byte| byte.is_ascii_digit() || byte == b'-');
        parsed(digits).ok_or_else(|| self.damaged("a whole number is missing"))
    }

    pub fn integer(&mut self) -> Result<i32> {
        if self.is_binary { self.raw().map(i32::from_le_bytes) } else { self.written_integer() }
    }

    /// A number that the binary form gives one byte.
    pub fn kind(&mut self) -> Result<i32> {
        if self.is_binary { self.raw().map(|[byte]| byte.into()) } else { self.written_integer() }
    }

    /// A number that the binary form gives two bytes.
    pub fn short(&mut self) -> Result<i32> {
        if self.is_binary { self.raw().map(|bytes| u16::from_le_bytes(bytes).into()) } else { self.written_integer() }
    }

    pub fn flag(&mut self) -> Result<bool> {
        let flag = self.kind()?;
        self.require(matches!(flag, 0 | 1), "a flag is neither 0 nor 1").map(|()| flag == 1)
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.integer()?;
        self.as_count(count)
    }

    fn as_count(&self, number: i32) -> Result<usize> {
        usize::try_from(number).map_err(|_| self.damaged("a count is negative"))
    }

    /// A place in a table of this length, counted from 1; 0 means none.
    pub fn index(&mut self, length: usize) -> Result<usize> {
        let index = self.count()?;
        self.require(index <= length, "an index is beyond the end of its table").map(|()| index)
    }

    pub fn nonzero_index(&mut self, length: usize) -> Result<usize> {
        let index = self.index(length)?;
        self.require(index > 0, "an index is 0").map(|()| index)
    }

    pub fn real(&mut self) -> Result<f64> {
        let real = if self.is_binary { Some(f64::from_le_bytes(self.raw()?)) } else { parsed(self.word()?) };
        real.filter(|real| !real.is_nan()).ok_or_else(|| self.damaged("a number is missing"))
    }

    pub fn skip_reals(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    /// Numbers that the binary form gives four bytes each.
    pub fn skip_floats(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| if self.is_binary { self.raw::<4>().map(drop) } else { self.word().map(drop) })
    }
}

pub(super) fn parsed<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    std::str::from_utf8(word).ok()?.parse().ok()
}
