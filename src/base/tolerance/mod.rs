//! Every tolerance and threshold on a measured quantity, each with its reason. There is a file for each area.
//!
//! Counts that bound a search stand beside that search.

pub mod constraint;
pub mod contact;
pub mod exchange;
pub mod features;
pub mod matching;
pub mod motion;
pub mod rank;
pub mod solve;
pub mod synthesis;

/// How far geometry may be from a constraint and still meet it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tolerance {
    /// In the model's unit.
    pub length: f64,
    /// In radians.
    pub angle: f64,
}

impl Tolerance {
    /// Exported files miss by up to 1.1e-5 mm, while real drafts are as small as 3e-4 rad.
    pub const MILLIMETRES: Self = Self { length: 1e-4, angle: 1e-5 };
}
