//! Writes a file so that it is never seen half written.

use crate::base::error::{Error, Result};
use std::io::{self, Write};
use std::path::Path;

/// Public only for the `flexion` command.
#[doc(hidden)]
pub fn save(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    replace(path.as_ref(), bytes.as_ref()).map_err(|error| Error::io(path.as_ref(), &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return std::fs::write(path, bytes);
    }
    // Through a link, so that the link stays one.
    let path = std::fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let folder = path.parent().unwrap_or(&path);
    let mut draft = builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?;
    draft.write_all(bytes)?;
    existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|error| error.error)
}
