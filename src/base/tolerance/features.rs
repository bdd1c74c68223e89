//! For recognising features. These sort faces into kinds; whether a constraint holds is decided by the model's own
//! tolerance, so a wrong guess here costs a good name and never a wrong constraint.

/// Faces whose normals differ by less than this along an edge, in radians, run smoothly into each other.
pub const SMOOTH: f64 = 1e-2;
/// Directions that are worked out from the points of edges agree to this, in radians.
pub const SAME_HEADING: f64 = 1e-3;
/// Sizes and centres that come from the points of straight and circular edges agree to this part of a face's perimeter.
pub const SAME_OUTLINE: f64 = 2e-3;
/// The same where an edge is a spline. Two equal ones are not always cut into the same chords.
pub const SAME_SPLINE_OUTLINE: f64 = 1e-2;
/// In degrees. A cylinder that goes further round than this is a hole or boss, even if a slot cuts into it.
pub const CLOSED_SWEEP: f64 = 200.0;
/// In degrees. An arc within this of a half turn is a full round, whose radius follows from the faces beside it.
pub const HALF_TURN_SLACK: f64 = 2.0;
/// In degrees. A rounded corner that turns further than this about a hole is a lug, which is drawn from the hole.
pub const LUG_SWEEP: f64 = 100.0;
/// A cone at a hole's mouth that is wider than this part of the radius is a countersink. Screw heads take about 1.
pub const COUNTERSINK_WIDTH: f64 = 0.4;
/// A chamfer's leg is at most this part of what is left of the wider face beside it. An octagon's is 0.71.
pub const CHAMFER_WIDTH: f64 = 0.5;
/// In degrees. Moulds and dies need up to 7; a steeper face is a slope of the design.
pub const STEEPEST_DRAFT: f64 = 10.0;
/// The ball that rolls along a spline fillet keeps its radius to this part. Exported edges stray by a few microns.
pub const STEADY_BALL: f64 = 1e-2;
/// Its radius at one point is found to this part, far below that.
pub const BALL_ROUNDING: f64 = 1e-8;
/// A part is called symmetric, with exceptions, if this share of its faces have their images.
pub const MOSTLY_SYMMETRIC: f64 = 0.8;
/// In millimetres. A length this near to a round number was meant as it; by chance, 1 in 300 is.
pub const ROUND_LENGTH: f64 = 2e-5;
/// Two values within this part of the model's tolerance are one, so that a parameter's uses all stay well inside it.
pub const SAME_VALUE: f64 = 0.3;
/// How firmly each inferred equation must hold a freedom. A chain of weak ones can add up to a loose model, so if one
/// attempt does not verify, the next is stricter.
pub const FIRMNESS: [f64; 3] = [0.05, 0.3, 0.7];
/// A dimension that bears less than this on its freedom magnifies a change, and may have no solution a little further on.
pub const FIRM_DIMENSION: f64 = 0.25;
/// A `rigid` is the last resort, and is taken if it holds anything at all.
pub const FIRM_RIGID: f64 = 1e-6;
/// A face with less than this part of the area of the part's largest round face is no datum beside it.
pub const DATUM_AREA: f64 = 0.15;
/// A part that is thinner than this part of its width is a plate, and has a thickness rather than a height.
pub const PLATE: f64 = 0.25;
/// A fillet or a tangent to two faces is meant even where its lever is short beside the part, as in a small slot. It
/// needs only this part of the firmness.
pub const FIRM_BETWEEN: f64 = 0.05;
