//! Dimension-driven editing and constraint diagnosis for B-rep models.
//!
//! Build a [`Model`] from a CAD file, a model file or plain [`Entity`]s, add [`Constraint`]s, and
//! [analyse](Model::analyze) it. The [`Report`] says whether the model is well-, under- or
//! over-constrained, which constraints clash and which faces hold together.
//!
//! [`Model::infer`] gives a bare part its parameters and constraints, and [`Model::drive_with`] makes the solid
//! that meets new values.
//!
//! The diagnosis is Zou and Feng's, from "Variational B-rep Model Analysis for Direct Modeling using
//! Geometric Perturbation"; `docs/method.md` lists the departures from it.

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod analysis;
mod base;
mod brep;
mod constraint;
mod drive;
mod features;
#[allow(unsafe_code)]
mod ffi;
mod geometry;
mod io;
mod linalg;
mod matching;
mod model;
mod notation;
#[cfg(feature = "occt")]
#[allow(unsafe_code)]
mod occt;
mod render;
mod report;
mod solve;
mod synthesis;
mod system;

pub use analysis::{GroupKind, Method};
pub use base::error::{Error, ErrorKind, Result};
pub use constraint::{Constraint, ConstraintType};
pub use drive::{DriveOptions, Driven, Movement};
pub use features::{Feature, FeatureKind};
pub use geometry::{Entity, EntityType};
pub use io::{ReadOptions, save_all};
pub use matching::{FaceMatch, ParameterChange, Update};
pub use model::{Annotation, Model, Parameter};
pub use render::TextOptions;
pub use report::{
    Bridge, CheckedFeature, Completeness, Component, Dimensioning, Group, Joint, JointKind, Motion, Move, MoveKind,
    Options, Part, Probe, Report, State, Timings, Violation,
};
pub use synthesis::{Change, ChangeKind, Repair, Suggestion};

/// Turns a crash inside OpenCASCADE, as a damaged file can cause, into an [`Error`].
///
/// This installs process-wide signal handlers, so it is for programs to call, not libraries.
pub fn catch_occt_crashes() {
    #[cfg(feature = "occt")]
    occt::catch_crashes();
}
