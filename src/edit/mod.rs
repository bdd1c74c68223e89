//! Changes to a model's constraints: carrying them across an edit, inferring and repairing them.

mod alike;
mod change;
mod infer;
mod pmi;
mod propose;
mod refit;
mod relations;
mod repair;
mod update;

pub use change::{Change, ChangeKind};
pub use repair::{Repair, Suggestion};
pub use update::{FaceMatch, Update};
