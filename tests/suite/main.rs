//! The Rust tests, as one program so that they link once.

#[path = "../support/mod.rs"]
mod support;

#[cfg(all(feature = "occt", feature = "cli"))]
mod assembly;
#[cfg(all(feature = "occt", feature = "cli"))]
mod cad_files;
mod cases;
#[cfg(feature = "cli")]
mod command;
mod components;
mod constraint_file;
mod constraint_types;
mod drive;
mod edits;
#[cfg(all(feature = "occt", feature = "cli"))]
mod exchange;
#[cfg(all(feature = "occt", feature = "cli"))]
mod features;
mod inexact;
mod large;
mod layout;
#[cfg(all(feature = "occt", feature = "cli"))]
mod matching;
mod model_file;
mod parameters;
mod properties;
#[cfg(feature = "occt")]
mod real_parts;
mod repair;
mod solver;
#[cfg(all(feature = "occt", feature = "cli"))]
mod verdict;
