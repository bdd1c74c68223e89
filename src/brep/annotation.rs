//! A file's own dimensions and tolerances (AP242 PMI), as read.

use crate::base::ids::{EdgeId, FaceId};
/// The faces and edges at one end of an annotation.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Target {
    pub faces: Vec<FaceId>,
    pub edges: Vec<EdgeId>,
    /// Where a datum's targets touch the part.
    pub points: Vec<crate::geometry::Vec3>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "occt"), allow(dead_code))]
pub(crate) enum Meaning {
    Distance,
    Angle,
    Diameter,
    Radius,
    /// A width, thickness or length of one feature.
    Size,
    /// Position, profile and symmetry: the feature is located from its datums.
    Location,
    /// Parallelism, perpendicularity and angularity.
    Orientation,
    /// Coaxiality, concentricity and run-out.
    Coaxiality,
    /// Flatness and the like, which say nothing of where a face is.
    Form,
    /// A note or leader with no meaning for a program.
    Presentation,
    Other,
}

#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub meaning: Meaning,
    /// Its type in words, such as `position`.
    pub title: String,
    /// The nominal, or the limits of a range. OpenCASCADE does not always convert their unit.
    pub values: Vec<f64>,
    pub first: Target,
    pub second: Target,
    /// Each datum's letter and feature, in order of precedence.
    pub datums: Vec<(String, Target)>,
}
