//! For moving geometry onto its constraints. Lengths are in units of the component's extent.

/// In radians. A longer step would leave the neighbourhood in which the gradients mean anything.
pub const LONGEST_TURN: f64 = 0.4;
/// The cosine of the furthest that a dimension's line may swing in one step. To flip, it would have to swing further.
pub const LEAST_ALIGNMENT: f64 = 0.9;
/// Each Newton step must be at most this share of the one before, which is Kantorovich's condition for the root
/// being the only one near.
pub const CONTRACTION: f64 = 0.5;
/// The same for steps that all use the first one's matrix. At this rate twenty reach rounding, and at a slower one
/// Newton's method is quicker.
pub const CHORD_CONTRACTION: f64 = 0.25;
/// Newton's method stalls within this many times the rounding of the coordinates.
pub const STALL: f64 = 100.0;
/// The shortest stretch of the way from the old values to the new that is tried. A limit is found this closely.
pub const LEAST_STRIDE: f64 = 1e-6;
/// A way that ends this near to its start or its goal began or ends at a flat position, and has met no limit between.
pub const NEAR_END: f64 = 0.01;
/// Off the relations, a dependent row keeps a remainder of up to this many times their residual.
pub const REMAINDER_GROWTH: f64 = 30.0;
/// The loosest rank tolerance on the way: about a degree.
pub const LOOSEST_RANK: f64 = 0.02;
/// The rank tolerance for rows that are known to be independent. Below it they have come to a flat position.
pub const SINGULAR: f64 = 1e-9;
/// A freedom is held still only if the free motions move it at least this much. Otherwise holding it would make
/// others move over ten times as far.
pub const LEAST_HOLD: f64 = 0.1;
/// How much a rigid motion of the whole must move an entity for that entity to be a datum. Each is tried in turn.
pub const DATUM_STRENGTHS: [f64; 2] = [0.2, 0.01];
/// A step off a flat position. Its square, which is what shows there, is far above noise.
pub const NUDGE: f64 = 0.02;
/// In a set of constraints that fight, a row takes part if it has this share of the largest weight or miss.
pub const TAKES_PART: f64 = 1e-3;
/// The damping that Levenberg and Marquardt's method starts with, and the most before it gives up. Rows have size one.
pub const DAMPING: (f64, f64) = (1e-2, 1e8);
/// A descent has come to a minimum once a step gains less than this share.
pub const LEAST_GAIN: f64 = 1e-7;
/// The share of the gradient that a step's linear solve may leave. Newton's method makes up for the rest.
pub const INNER_ACCURACY: f64 = 1e-6;
/// Two descents have come to the same minimum if their misses differ by less than this share.
pub const SAME_MINIMUM: f64 = 0.01;
/// A face that would move by less than this share of the tolerance has not moved. By default that is 1e-7 mm, below
/// which OpenCASCADE tells no points apart.
pub const UNMOVED: f64 = 1e-3;
/// In radians. Nor has it turned by less than this, which is what solving to rounding leaves.
pub const UNTURNED: f64 = 1e-9;
