//! Constraint diagnosis for B-rep models.
//!
//! Build a [`Model`] from a CAD file, a model file or plain [`Entity`]s, add [`Constraint`]s, and
//! [analyse](Model::analyze) it. The [`Report`] says whether the model is well-, under- or
//! over-constrained, which constraints clash and which faces hold together.
//!
//! The method is Zou and Feng's, from "Variational B-rep Model Analysis for Direct Modeling using
//! Geometric Perturbation"; `docs/method.md` lists the departures from it.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod analysis;
mod brep;
mod constraint;
mod edit;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod format;
mod geometry;
mod linalg;
mod lists;
mod model;
#[cfg(feature = "occt")]
#[allow(unsafe_code)]
mod occt;
mod progress;
mod report;
mod units;
mod words;

pub use analysis::Method;
pub use constraint::{Constraint, ConstraintType};
pub use edit::{Change, ChangeKind, FaceMatch, Repair, Suggestion, Update};
pub use error::{Error, ErrorKind, Result};
pub use format::{ReadOptions, TextOptions};
pub use geometry::{Entity, EntityType};
pub use model::{Annotation, Model};
pub use report::{
    Bridge, Group, GroupKind, Motion, Move, MoveKind, Options, Part, Probe, Report, State, Timings, Violation,
};

/// Turns a crash inside OpenCASCADE, as a damaged file can cause, into an [`Error`].
///
/// This installs process-wide signal handlers, so it is for programs to call, not libraries.
pub fn catch_occt_crashes() {
    #[cfg(feature = "occt")]
    occt::catch_crashes();
}
