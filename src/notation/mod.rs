//! The constraint file: what a person types beside a CAD file.

mod components;
mod read;
mod set;
mod syntax;
mod tail;
mod value;
mod write;

pub(crate) use components::INSTANCES_FOLLOW;
pub(crate) use tail::ValueWriter;
pub(crate) use write::check_writable;

use crate::base::error::Result;
use crate::model::Model;

impl Model {
    /// Adds the lines of a constraint file, all or none. `docs/formats.md` has the notation.
    pub fn add_constraints(&mut self, text: &str) -> Result<()> {
        self.transact(|model| read::add_text(model, text))
    }

    /// The parameters and constraints as a constraint file. Text that was added keeps its order, labels and comments.
    pub fn constraint_text(&self) -> Result<String> {
        write::to_text(&self.0)
    }
}
