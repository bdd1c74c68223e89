//! For telling which face became which.

/// How far a parameter's `value` in a model file may be from its expression: what rounding to four decimals leaves.
pub(crate) const WRITTEN_PARAMETER: f64 = 1e-4;

/// The step of a finite difference, as a share of the number: the root of the rounding error, near enough.
pub(crate) const DIFFERENCE_STEP: f64 = 1e-7;

/// A mix of parameters that changes their uses by less than this share of the strongest is not determined by them.
/// It is well above the error of a finite difference.
pub(crate) const LEAST_SENSITIVITY: f64 = 1e-5;

/// The share of the tolerance that may be spent on giving a parameter a shorter number.
pub(crate) const ROUNDING_SHARE: f64 = 0.1;

/// Of two edges or vertices on the same faces, the further must be this many times as far for the nearer to be taken.
/// At less, a face that had moved by a fifth of the gap between them would decide it.
pub(crate) const CLEARLY_NEARER: f64 = 1.5;

/// Two exports of one part differ by more than either does from its own constraints, so faces are compared at this
/// many times the model's tolerance.
pub(crate) const EXPORT_SLACK: f64 = 10.0;

/// The sine of the angle, about 3°, below which a corner is neither inside nor outside. Tangent faces in real files
/// miss by up to a degree, and a change of label there would hide that the topology is the same.
pub(crate) const SMOOTH_CORNER: f64 = 0.05;

/// Areas come from chords, which each export may place differently; they then differ by up to this share.
pub(crate) const SAME_AREA: f64 = 0.01;

/// The share by which the sizes of two copies of one feature or component may differ, for the same reason.
pub(crate) const SAME_SHAPE: f64 = 1e-3;

/// Mean normals closer than this, about 17°, look the same way. Trimming a face anew changes its mean normal a little.
pub(crate) const SAME_FACING: f64 = 0.3;

/// In radians: placements that differ by less are one. They are found from directions that are good to about 1e-5.
pub(crate) const SAME_TURN: f64 = 1e-4;

/// A second face settles the spin about the first only if it leans or stands aside by this share; less would
/// magnify the noise twentyfold.
pub(crate) const LEAST_LEVER: f64 = 0.05;

/// Faces of which less than this share is common merely touch. It is what nine scan lines can resolve.
pub(crate) const LEAST_COVERAGE: f64 = 0.1;

/// A face that lies on another by more than this share came from it, rather than grew over its edge.
pub(crate) const LEAST_PIECE: f64 = 0.3;

/// A share that counts as the whole, when it is measured on chords.
pub(crate) const NEARLY_ALL: f64 = 0.95;

/// Pads a curved face's box, as a share of its size, so that a flat box has a volume.
pub(crate) const BOX_PADDING: f64 = 0.005;

/// The cosine of the furthest, 73°, that a face may tilt while its neighbours change. It keeps a wall from being
/// taken for the floor beside it.
pub(crate) const LEAST_ALIGNMENT: f64 = 0.3;

/// The lead, in a score out of three, that a pairing needs over its rivals: one more shared neighbour in five.
pub(crate) const CLEAR_LEAD: f64 = 0.2;

/// What each part of an explanation costs, where one changed dimension costs 1.
pub(crate) mod price {
    /// For each face that moves, splits, merges or parts from a neighbour. It decides between equally many changes.
    pub(crate) const CHANGED_FACE: f64 = 0.1;
    /// Dimensions shift faces far more often than they turn them.
    pub(crate) const TURNED_FACE: f64 = 0.5;
    /// Changes beyond the first few mostly follow from those, as when a part is scaled.
    pub(crate) const INDEPENDENT_CHANGES: usize = 3;
    pub(crate) const FURTHER_CHANGE: f64 = 0.3;
    /// To lose a face and gain another costs more than any move of it, so a match never gains by giving up.
    pub(crate) const UNMATCHED_FACE: f64 = 0.6;
    pub(crate) const UNMATCHED_REGION: f64 = 0.5;
    /// Two unequal things have sooner swapped places than both changed size.
    pub(crate) const RESIZED_ITEM: f64 = 1.5;
    /// A solid that has only been shifted is no edit, and beats every edit.
    pub(crate) const SHIFT: f64 = 0.5;
    /// So is a component that has been turned; but if a shift fits too, there is no doubt.
    pub(crate) const TURN_OF_COMPONENT: f64 = SHIFT + DOUBT;
    /// A lone part has sooner had one dimension changed than been turned, but sooner been turned than had two.
    pub(crate) const TURN: f64 = 1.5;
    /// Turned and edited at once is rarer than three changes.
    pub(crate) const TURN_AND_EDIT: f64 = 3.5;
    /// For each face of a lone part that lies just where one did though the part is said to have moved, up to four.
    pub(crate) const COINCIDENCE: f64 = 0.5;
    pub(crate) const MOST_COINCIDENCE: f64 = 4.0 * COINCIDENCE;
    /// A match that costs less than half a change more than the best is worth a warning.
    pub(crate) const DOUBT: f64 = 0.5;
}
