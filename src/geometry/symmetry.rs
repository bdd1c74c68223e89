//! The paper's geometry-invariant motions (Fig. 2).

use super::{Twist, Vec3, across, reject};
use arrayvec::ArrayVec;

/// Which motions leave a shape unchanged, given its point and direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symmetry {
    /// No motion.
    Solid,
    /// Any spin about the point.
    Spherical,
    /// Slides across the direction and a spin about it.
    Planar,
    /// A slide along the axis and a spin about it.
    Cylindrical,
    /// A spin about the axis.
    Revolved,
    /// A slide along the direction.
    Prismatic,
}

impl Symmetry {
    /// How many slides and how many turns do change the shape.
    pub fn freedoms(self) -> [u8; 2] {
        match self {
            Self::Solid => [3, 3],
            Self::Spherical => [3, 0],
            Self::Planar => [1, 2],
            Self::Cylindrical => [2, 2],
            Self::Revolved => [3, 2],
            Self::Prismatic => [2, 3],
        }
    }

    pub fn invariant_count(self) -> usize {
        6 - usize::from(self.freedoms().iter().sum::<u8>())
    }

    /// An orthonormal basis of the invariant motions, told from the shape's own point.
    pub fn invariant_motions(self, direction: &Vec3) -> ArrayVec<Twist, 3> {
        let (slide, spin) = (Twist::sliding(*direction), Twist::turning(*direction));
        match self {
            Self::Solid => ArrayVec::new(),
            Self::Spherical => [Vec3::x(), Vec3::y(), Vec3::z()].map(Twist::turning).into(),
            Self::Planar => {
                let [first, second] = across(direction);
                [Twist::sliding(first), Twist::sliding(second), spin].into()
            }
            Self::Cylindrical => [slide, spin].into_iter().collect(),
            Self::Revolved => [spin].into_iter().collect(),
            Self::Prismatic => [slide].into_iter().collect(),
        }
    }

    /// Orthonormal directions of the slides, and of the turns, that do change the shape.
    pub fn visible_axes(self, direction: &Vec3) -> [ArrayVec<Vec3, 3>; 2] {
        let [first, second] = across(direction);
        let axes = |count: u8| match count {
            1 => [*direction].into_iter().collect(),
            _ => [first, second, *direction].into_iter().take(count.into()).collect(),
        };
        self.freedoms().map(axes)
    }

    /// `twist`, told from the shape's own point, less its invariant part.
    #[inline(always)]
    pub fn visible(self, direction: &Vec3, twist: &Twist) -> Twist {
        let slide = match self {
            Self::Planar => direction * direction.dot(&twist.slide),
            Self::Cylindrical | Self::Prismatic => reject(&twist.slide, direction),
            Self::Solid | Self::Spherical | Self::Revolved => twist.slide,
        };
        let turn = match self {
            Self::Spherical => Vec3::zeros(),
            Self::Planar | Self::Cylindrical | Self::Revolved => reject(&twist.turn, direction),
            Self::Solid | Self::Prismatic => twist.turn,
        };
        Twist { slide, turn }
    }
}
