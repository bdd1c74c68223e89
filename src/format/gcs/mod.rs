//! The constraint file: what a person types beside a CAD file.

mod read;
mod syntax;
mod value;
mod write;

pub(crate) use write::check_writable;

use super::text::{MEGABYTE, decode, read_bytes};
use crate::error::Result;
use crate::model::Model;
use std::path::Path;

const MAX_BYTES: u64 = 64 * MEGABYTE;

impl Model {
    /// Adds the lines of a constraint file, all or none. `docs/formats.md` has the notation.
    pub fn add_constraints(&mut self, text: &str) -> Result<()> {
        self.transact(|model| read::add_text(model, text))
    }

    /// Adds a constraint file in UTF-8, UTF-16 or Windows-1252.
    pub fn add_constraint_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let text = decode(&read_bytes(path, MAX_BYTES)?);
        text.and_then(|text| self.add_constraints(&text)).map_err(|error| error.in_file(path))
    }

    /// The constraints as a constraint file. Text that was added keeps its order, labels and comments.
    pub fn constraint_text(&self) -> Result<String> {
        write::to_text(&self.0)
    }
}
