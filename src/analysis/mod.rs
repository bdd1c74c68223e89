//! From a model's geometry and equations to its diagnosis: the verdict, the groups and the parts.
//!
//! The method is Zou and Feng's, from "Variational B-rep Model Analysis for Direct Modeling using Geometric
//! Perturbation". Each connected component is analysed by itself, and after an edit only those that it touches are
//! analysed again.

mod connected;
mod dense;
mod diagnosis;
pub(crate) mod freedom;
mod groups;
mod joint;
mod mobility;
mod parts;
mod probe;
mod revise;
mod singular;
mod spare;
mod threads;
mod verdict;
mod whole;
mod witness;

pub(crate) use diagnosis::Diagnosis;
pub(crate) use freedom::Freedom;
pub(crate) use groups::FoundGroup;
pub use groups::GroupKind;
pub(crate) use joint::JointFreedom;
pub(crate) use mobility::Mobility;
pub(crate) use parts::largest_part;
pub(crate) use spare::spare_constraints;
pub use verdict::Method;
pub(crate) use verdict::{Doubt, Verdict};
