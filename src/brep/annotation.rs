//! A file's own dimensions and tolerances (AP242 PMI), as read.

use crate::base::ids::{EdgeId, FaceId};
use crate::geometry::Vec3;

/// The faces and edges at one end of an annotation.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Target {
    pub faces: Vec<FaceId>,
    pub edges: Vec<EdgeId>,
    /// Where a datum's targets touch the part.
    pub points: Vec<Vec3>,
    /// Whether it names geometry that the file keeps beside the shape, such as a drawn thread.
    pub is_supplemental: bool,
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
    /// Position and symmetry: the feature is located from its datums.
    Location,
    /// The feature is located from its datums, and has its sizes too.
    Profile,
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

impl Meaning {
    pub fn is_dimension(self) -> bool {
        matches!(self, Self::Distance | Self::Angle | Self::Diameter | Self::Radius | Self::Size)
    }
}

/// Values are in millimetres and degrees, though a host's XCAF document may have left them in its file's unit.
#[derive(Clone, Debug)]
pub(crate) struct FileAnnotation {
    pub meaning: Meaning,
    /// Its type in words, such as `position`.
    pub title: String,
    pub nominal: Option<f64>,
    /// The least and the greatest value that it allows.
    pub limits: Option<[f64; 2]>,
    /// Also true of a fit such as H7, whose limits the file does not give.
    pub is_toleranced: bool,
    /// Shown in brackets, for information only.
    pub is_reference: bool,
    /// What an oriented dimension is measured along.
    pub direction: Option<Vec3>,
    pub first: Target,
    pub second: Target,
    /// Each datum's letter and feature, in order of precedence.
    pub datums: Vec<(String, Target)>,
    /// For a drawn label, the place of the annotation that it shows.
    pub depicts: Option<usize>,
}

impl FileAnnotation {
    #[cfg(feature = "occt")]
    pub fn new(meaning: Meaning, title: &str) -> Self {
        Self {
            meaning,
            title: title.to_owned(),
            nominal: None,
            limits: None,
            is_toleranced: false,
            is_reference: false,
            direction: None,
            first: Target::default(),
            second: Target::default(),
            datums: Vec::new(),
            depicts: None,
        }
    }
}
