//! The items that a report lists. Each serialises as in the JSON report.

use crate::analysis::GroupKind;
use serde::Serialize;
use std::fmt;
use std::time::Duration;

/// The verdict on a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Nothing can move, and nothing is said twice.
    WellConstrained,
    /// Something can move.
    UnderConstrained,
    /// Something is said twice.
    OverConstrained,
    /// Both.
    UnderAndOverConstrained,
}

impl State {
    pub(super) fn new(is_under: bool, is_over: bool) -> Self {
        match (is_under, is_over) {
            (false, false) => Self::WellConstrained,
            (true, false) => Self::UnderConstrained,
            (false, true) => Self::OverConstrained,
            (true, true) => Self::UnderAndOverConstrained,
        }
    }
}

impl fmt::Display for State {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(
            ["well-constrained", "under-constrained", "over-constrained", "under- and over-constrained"]
                [*self as usize],
        )
    }
}

/// Constraints that depend on each other, as no fewer of them do.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Group<'a> {
    /// Their ids.
    pub constraints: Vec<&'a str>,
    /// What they say twice.
    pub kind: GroupKind,
    /// It repeats no value, and the user has no constraint in it that could be deleted.
    pub harmless: bool,
    /// For a conflict, how far one value would have to change for all to agree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub miss: Option<f64>,
    /// The unit of `miss`: the model's, or `deg`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<&'static str>,
    /// They depend on each other only at this special position, and all are needed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub singular: bool,
}

/// Entities that move as one body.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Part<'a> {
    /// Their ids.
    pub entities: Vec<&'a str>,
}

/// A constraint that spans parts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bridge<'a> {
    /// Its id.
    pub constraint: &'a str,
    /// Indices into the report's parts.
    pub parts: Vec<usize>,
}

/// A constraint that the geometry does not meet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation<'a> {
    /// Its id.
    pub constraint: &'a str,
    /// The value; for a relation, the angle or gap that it implies.
    pub stated: f64,
    /// The same measure of the geometry.
    pub measured: f64,
    /// The model's unit, or `deg`.
    pub unit: &'static str,
}

/// How long an analysis took, from the model in memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Timings {
    /// To the state and the counts.
    pub verdict: Duration,
    /// To the groups, the removable constraints, the parts and the bridging constraints as well.
    pub total: Duration,
}
