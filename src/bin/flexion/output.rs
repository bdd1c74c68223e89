//! Where results and progress go.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// Prints `text`, or puts it in a file that is never seen half written.
pub fn deliver(text: &str, file: Option<&Path>) -> crate::Result<()> {
    deliver_all(&[(file, text.as_bytes())])
}

/// The same for several results. If one of the files cannot be written, none is, and nothing is printed.
pub fn deliver_all(results: &[(Option<&Path>, &[u8])]) -> crate::Result<()> {
    let is_file = |path: &Path| path.as_os_str() != "-";
    let files = results.iter().filter_map(|&(path, bytes)| Some((path.filter(|path| is_file(path))?, bytes)));
    flexion::save_all(&files.collect::<Vec<_>>())?;
    for (_, bytes) in results.iter().filter(|result| !result.0.is_some_and(is_file)) {
        match anstream::stdout().write_all(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            outcome => outcome?,
        }
    }
    Ok(())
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
