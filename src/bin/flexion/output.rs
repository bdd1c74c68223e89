//! Where results and progress go.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// Prints `text`, or puts it in a file that is never seen half written.
pub fn deliver(text: &str, file: Option<&Path>) -> io::Result<()> {
    let Some(path) = file.filter(|path| path.as_os_str() != "-") else {
        return match anstream::stdout().write_all(text.as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome,
        };
    };
    replace(path, text).map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", inert(path))))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return std::fs::write(path, text);
    }
    // Through a link, so that the link stays one.
    let path = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let folder = path.parent().unwrap_or(&path);
    let mut draft = builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    draft.write_all(text.as_bytes())?;
    existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|error| error.error)
}

pub fn inert(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "?")
}

/// A line for the person, beside the result. There is nobody to tell if it cannot be written.
pub fn note(text: impl std::fmt::Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// A percentage on the terminal, for work that takes long enough to wonder about.
pub struct Meter {
    label: String,
    next: Cell<Option<Instant>>,
    is_shown: Cell<bool>,
}

impl Meter {
    /// With `is_long`, it shows at once: the first half of a long read reports nothing.
    pub fn new(label: String, is_long: bool) -> Self {
        let delay = Duration::from_millis(if is_long { 0 } else { 300 });
        Self {
            label,
            next: Cell::new(io::stderr().is_terminal().then(|| Instant::now() + delay)),
            is_shown: Cell::new(false),
        }
    }

    pub fn show(&self, fraction: f64) -> bool {
        if self.next.get().is_some_and(|next| next <= Instant::now()) {
            let _ = write!(io::stderr(), "\r{} {:3.0}%", self.label, 100.0 * fraction);
            self.next.set(Some(Instant::now() + Duration::from_millis(100)));
            self.is_shown.set(true);
        }
        true
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if self.is_shown.get() {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
