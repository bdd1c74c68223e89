//! Features as callers see them.

/// The kind of a [`Feature`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FeatureKind {
    /// The faces of a solid that belong to no other feature.
    Body,
    /// Something that stands on a face.
    Boss,
    /// A cavity in a face, with or without a floor.
    Pocket,
    /// A cut between two parallel walls.
    Slot,
    /// A round hole, with its counterbores, countersinks and bottom.
    Hole,
    /// Bevelled edges of one size.
    Chamfer,
    /// Rounded edges of one radius.
    Fillet,
    /// Equal features in a row or a grid.
    LinearPattern,
    /// Equal features at equal angles about an axis.
    CircularPattern,
    /// Walls of one thickness.
    Wall,
    /// Faces that lean from one direction by one small angle.
    Draft,
    /// Faces that are each other's images in a plane, or are all turned about one axis.
    Symmetry,
}

impl FeatureKind {
    /// The name in JSON, such as `linear_pattern`.
    pub fn name(self) -> &'static str {
        [
            "body",
            "boss",
            "pocket",
            "slot",
            "hole",
            "chamfer",
            "fillet",
            "linear_pattern",
            "circular_pattern",
            "wall",
            "draft",
            "symmetry",
        ][self as usize]
    }

    /// Each face is in exactly one feature of such a kind. The other kinds lie over those.
    pub fn owns_faces(self) -> bool {
        self <= Self::Fillet
    }
}

/// Something that a designer would name in a part. Equal ones are listed as one.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// What it is.
    pub kind: FeatureKind,
    /// The names of its faces, in order.
    pub faces: Vec<String>,
    /// As a drawing would call it out, in the unit that the part was drawn in: `4 × Ø6.6 through hole`.
    pub description: String,
}
