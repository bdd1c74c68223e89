//! The report by feature: what a designer would tick off on a drawing.

use super::Dimensioning;
use crate::features::Feature;
use serde::Serialize;

/// How far a face or a feature is dimensioned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Completeness {
    /// It lacks nothing of its own. It may still move with a face that it is dimensioned from.
    Dimensioned,
    /// It lacks a dimension or a relation.
    Incomplete,
    /// A constraint on it is not met, or is given twice.
    Conflict,
}

/// A feature of a shape, and what is wrong with its dimensions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CheckedFeature {
    /// What it is, and its faces.
    #[serde(flatten)]
    pub feature: Feature,
    /// What is still undimensioned, such as `no location along X`. Faces are named where it is true of only some.
    pub missing: Vec<String>,
    /// The ids of its constraints that are not met, or are given twice.
    pub conflicts: Vec<String>,
    /// The worse of those two.
    pub status: Completeness,
    /// In an assembly, the name of the part that it is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
}

#[derive(Default)]
pub(crate) struct Checklist {
    pub features: Vec<CheckedFeature>,
    /// By entity; `None` for one that takes no part.
    pub statuses: Vec<Option<Completeness>>,
    pub parts: Vec<Dimensioning>,
}
