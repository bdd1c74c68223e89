//! The one error type.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The input is malformed, or asks for something that has no meaning.
    Invalid,
    /// The input is beyond a stated limit.
    TooLarge,
    /// The progress callback asked to stop.
    Cancelled,
    /// The input is sound, but its values cannot be met or give no valid solid.
    Refused,
}

/// A failure with its cause and, where they are known, the file, the line and a remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    file: Option<PathBuf>,
    line: Option<usize>,
    excerpt: Option<String>,
    hint: Option<String>,
    faces: Vec<String>,
    constraints: Vec<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        let (cause, (faces, constraints)) = (cause.into(), Default::default());
        Self(Box::new(Details { kind, cause, file: None, line: None, excerpt: None, hint: None, faces, constraints }))
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string()).in_file(path)
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.file.get_or_insert_with(|| path.to_owned());
        self
    }

    pub(crate) fn at_line(mut self, line: usize, text: &str) -> Self {
        self.0.line = Some(line);
        self.0.excerpt = Some(shortened(text.trim(), 120)).filter(|text| !text.is_empty());
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Suggests the candidate that `typed` is most likely a slip for, if any is close.
    pub(crate) fn suggesting<'a>(self, typed: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let typed = shortened(typed, 60).to_lowercase();
        let distance = |name: &str| strsim::osa_distance(&typed, &shortened(name, 60).to_lowercase());
        match known.map(|name| (distance(name), name)).min_by_key(|pair| pair.0) {
            Some((slips, name)) if slips <= 1 + typed.len() / 4 => self.with_hint(format!("did you mean `{name}`?")),
            _ => self,
        }
    }

    /// Puts what the error is about, such as a constraint, before the cause.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.cause = format!("{subject}: {}", self.0.cause);
        self
    }

    /// Makes a fault in what a drive gave into that drive's refusal.
    pub(crate) fn refusing(mut self) -> Self {
        if self.0.kind == ErrorKind::Invalid {
            self.0.kind = ErrorKind::Refused;
        }
        self
    }

    pub(crate) fn blaming(mut self, faces: Vec<String>, constraints: Vec<String>) -> Self {
        (self.0.faces, self.0.constraints) = (faces, constraints);
        self
    }

    /// For a refusal, the faces or other entities at fault.
    pub fn faces(&self) -> &[String] {
        &self.0.faces
    }

    /// For a refusal, the ids of the constraints at fault.
    pub fn constraints(&self) -> &[String] {
        &self.0.constraints
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without file, line or hint.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }
}

impl fmt::Display for Details {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(out, "{}:{line}: ", Inert(&file.to_string_lossy()))?,
            (Some(file), None) => write!(out, "{}: ", Inert(&file.to_string_lossy()))?,
            (None, Some(line)) => write!(out, "line {line}: ")?,
            (None, None) => {}
        }
        write!(out, "{}", Inert(&shortened(&self.cause, 1000)))?;
        if let (Some(line), Some(excerpt)) = (self.line, &self.excerpt) {
            write!(out, "\n  {line} | {}", Inert(excerpt))?;
        }
        match &self.hint {
            Some(hint) => write!(out, "\n  hint: {}", Inert(hint)),
            None => Ok(()),
        }
    }
}

fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Shows users' text with its control characters escaped, so that it cannot steer a terminal.
pub(crate) struct Inert<'a>(pub &'a str);

impl fmt::Display for Inert<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '\t' => out.write_char(' '),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => write!(out, "{}", c.escape_unicode()),
            _ if c.is_control() => write!(out, "{}", c.escape_default()),
            _ => out.write_char(c),
        })
    }
}
