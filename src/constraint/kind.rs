//! The types of constraint and their names.

use crate::base::error::{Error, Result};
use crate::base::units::Quantity;
use crate::geometry::EntityType;
use std::ops::RangeInclusive;

/// The type of a constraint. `docs/constraints.md` says what each can be on, and what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ConstraintType {
    Parallel,
    Perpendicular,
    Angle,
    Distance,
    Coincident,
    Coaxial,
    Concentric,
    Tangent,
    Length,
    Radius,
    Diameter,
    EqualRadius,
    Rigid,
    Symmetric,
    Fixed,
    MinorRadius,
    HalfAngle,
    DistanceAlong,
    Aligned,
    Centered,
    AngleAbout,
    EdgeDistance,
    Chamfer,
    Fillet,
}

use ConstraintType::*;

/// Each type with its name in a model file, its name in the paper's notation, and its short form.
const NAMES: [(ConstraintType, &str, &str, &str); 24] = [
    (Parallel, "parallel", "Parallel", "par"),
    (Perpendicular, "perpendicular", "Perpendicular", "per"),
    (Angle, "angle", "Angle", "ang"),
    (Distance, "distance", "Distance", "dis"),
    (Coincident, "coincident", "Coincident", ""),
    (Coaxial, "coaxial", "Coaxial", ""),
    (Concentric, "concentric", "Concentric", ""),
    (Tangent, "tangent", "Tangent", "tan"),
    (Length, "length", "Length", ""),
    (Radius, "radius", "Radius", ""),
    (Diameter, "diameter", "Diameter", ""),
    (EqualRadius, "equal_radius", "EqualRadius", ""),
    (Rigid, "rigid", "Rigid", ""),
    (Symmetric, "symmetric", "Symmetric", ""),
    (Fixed, "fixed", "Fixed", ""),
    (MinorRadius, "minor_radius", "MinorRadius", ""),
    (HalfAngle, "half_angle", "HalfAngle", ""),
    (DistanceAlong, "distance_along", "DistanceAlong", ""),
    (Aligned, "aligned", "Aligned", ""),
    (Centered, "centered", "Centered", "centred"),
    (AngleAbout, "angle_about", "AngleAbout", ""),
    (EdgeDistance, "edge_distance", "EdgeDistance", ""),
    (Chamfer, "chamfer", "Chamfer", ""),
    (Fillet, "fillet", "Fillet", ""),
];

impl ConstraintType {
    /// Every type.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|names| names.0)
    }

    /// The name in a model file, such as `equal_radius`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// The name in a constraint file, such as `EqualRadius`.
    pub(crate) fn title(self) -> &'static str {
        NAMES[self as usize].2
    }

    /// What the type's value measures; `None` for a relation, which has no value.
    pub(crate) fn quantity(self) -> Option<Quantity> {
        match self {
            Angle | HalfAngle | AngleAbout => Some(Quantity::Angle),
            Distance | DistanceAlong | EdgeDistance | Length | Radius | Diameter | MinorRadius | Chamfer | Fillet => {
                Some(Quantity::Length)
            }
            _ => None,
        }
    }

    /// The types that together state all of an entity's sizes.
    pub(crate) fn for_sizes_of(entity: EntityType) -> &'static [Self] {
        match entity {
            EntityType::Cone => &[HalfAngle],
            EntityType::Torus => &[MinorRadius, Radius],
            kind if kind.has_radius() => &[Radius],
            _ => &[],
        }
    }

    /// Whether the type speaks of sizes alone.
    pub(crate) fn is_size(self) -> bool {
        matches!(self, Radius | Diameter | MinorRadius | HalfAngle | EqualRadius)
    }

    pub(crate) fn operand_count(self) -> RangeInclusive<usize> {
        match self {
            Length | Radius | Diameter | MinorRadius | HalfAngle | Fixed => 1..=1,
            Symmetric | DistanceAlong | Aligned | AngleAbout | EdgeDistance | Chamfer | Fillet => 3..=3,
            Tangent => 2..=3,
            Centered => 3..=4,
            Rigid => 2..=1000,
            _ => 2..=2,
        }
    }
}

impl std::str::FromStr for ConstraintType {
    type Err = Error;

    /// Reads any spelling of a type, in any letter case.
    fn from_str(name: &str) -> Result<Self> {
        let bare = name.replace(['_', '-', ' '], "");
        let is_meant = |spelling: &str| !spelling.is_empty() && spelling.eq_ignore_ascii_case(&bare);
        NAMES.iter().find(|names| is_meant(names.2) || is_meant(names.3)).map(|names| names.0).ok_or_else(|| {
            let error = Error::invalid(format!("unknown constraint type `{name}`"));
            let titles = || Self::all().map(Self::title);
            match titles().find(|title| bare.len() > 2 && title.to_lowercase().starts_with(&bare.to_lowercase())) {
                Some(title) => error.with_hint(format!("did you mean `{title}`?")),
                None => error
                    .with_hint(format!("the types are {}", titles().collect::<Vec<_>>().join(", ")))
                    .suggesting(&bare, titles()),
            }
        })
    }
}
