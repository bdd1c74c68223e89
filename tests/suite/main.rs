//! The Rust tests, as one program so that they link once.

#[path = "../support/mod.rs"]
mod support;

#[cfg(feature = "occt")]
mod cad_files;
mod cases;
mod command;
mod constraint_file;
mod constraint_types;
mod inexact;
mod large;
mod model_file;
mod properties;
#[cfg(feature = "occt")]
mod real_parts;
mod repair;
