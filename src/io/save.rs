//! Writes files so that none is ever seen half written.

use crate::base::error::{Error, Result};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Writes every file in full beside its place, and only then puts them all there. Public only for the `flexion` command.
#[doc(hidden)]
pub fn save_all(files: &[(&Path, &[u8])]) -> Result<()> {
    let draft = |&(path, bytes): &(&Path, &[u8])| write_beside(path, bytes).map_err(|error| Error::io(path, &error));
    let drafts: Vec<_> = files.iter().map(draft).collect::<Result<_>>()?;
    drafts.into_iter().zip(files).try_for_each(|(draft, &(path, bytes))| {
        let outcome = match draft {
            Some((draft, place)) => draft.persist(place).map(drop).map_err(|error| error.error),
            None => std::fs::write(path, bytes),
        };
        outcome.map_err(|error| Error::io(path, &error))
    })
}

pub(crate) fn save(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
    save_all(&[(path.as_ref(), bytes.as_ref())])
}

/// The draft, and the place that it will take; `None` for a device or a pipe, which is written to directly.
fn write_beside(path: &Path, bytes: &[u8]) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(std::fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    } else if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok(None);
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
    Ok(Some((draft, path)))
}
