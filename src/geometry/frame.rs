//! An origin and a unit of length, in which slides and turns are numbers of like size.

use super::{Element, Site, Vec3};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    pub centre: Vec3,
    pub scale: f64,
}

impl Frame {
    /// The middle and half the diagonal of the points' box. `least` keeps points that all but coincide from
    /// magnifying their noise.
    pub fn around(points: impl Iterator<Item = Vec3>, least: f64) -> Self {
        let (mut low, mut high) = (Vec3::repeat(f64::MAX), Vec3::repeat(f64::MIN));
        for point in points {
            for axis in 0..3 {
                low[axis] = if point[axis] < low[axis] { point[axis] } else { low[axis] };
                high[axis] = if point[axis] > high[axis] { point[axis] } else { high[axis] };
            }
        }
        Self { centre: (low + high) / 2.0, scale: ((high - low).norm() / 2.0).max(least) }
    }

    #[inline]
    pub fn site(&self, element: &Element) -> Site {
        Site::new(element, &self.centre, self.scale)
    }
}
