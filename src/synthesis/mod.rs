//! Constraints that flexion writes itself: from PMI, from the relations that the geometry shows, by inference and in
//! repairs. All choose among the same candidates.

pub(crate) mod alike;
pub(crate) mod assembly;
pub(crate) mod change;
mod checklist;
mod infer;
mod pmi;
pub(crate) mod propose;
pub(crate) mod refit;
pub(crate) mod relations;
mod repair;

pub use change::{Change, ChangeKind};
pub use repair::{Repair, Suggestion};
