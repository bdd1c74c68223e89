//! Twists (small motions) and wrenches (their duals: the gradients of equations).

use super::Vec3;
use crate::base::ids::EntityId;
use std::ops::{Add, Mul, Neg, Sub};

/// A small motion: the velocity of a reference point, and an angular velocity.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Twist {
    pub slide: Vec3,
    pub turn: Vec3,
}

impl Twist {
    pub fn sliding(slide: Vec3) -> Self {
        Self { slide, turn: Vec3::zeros() }
    }

    pub fn turning(turn: Vec3) -> Self {
        Self { slide: Vec3::zeros(), turn }
    }

    /// The three slides and three turns along the coordinate axes.
    pub fn basis() -> [Self; 6] {
        let [x, y, z] = [Vec3::x(), Vec3::y(), Vec3::z()];
        [Self::sliding(x), Self::sliding(y), Self::sliding(z), Self::turning(x), Self::turning(y), Self::turning(z)]
    }

    /// The same motion, told from a reference point that is `offset` further on.
    #[inline]
    pub fn shifted(&self, offset: &Vec3) -> Self {
        Self { slide: self.slide + self.turn.cross(offset), turn: self.turn }
    }

    #[inline]
    pub fn dot(&self, other: &Self) -> f64 {
        self.slide.dot(&other.slide) + self.turn.dot(&other.turn)
    }

    #[inline]
    pub fn norm_squared(&self) -> f64 {
        self.dot(self)
    }
}

impl Add for Twist {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { slide: self.slide + other.slide, turn: self.turn + other.turn }
    }
}

impl Sub for Twist {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { slide: self.slide - other.slide, turn: self.turn - other.turn }
    }
}

impl Mul<f64> for Twist {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { slide: self.slide * factor, turn: self.turn * factor }
    }
}

/// A force through the point `at`, and a couple. Its work on a twist is an equation's response.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wrench {
    pub force: Vec3,
    pub at: Vec3,
    pub couple: Vec3,
}

impl Wrench {
    pub fn force(force: Vec3, at: Vec3) -> Self {
        Self { force, at, couple: Vec3::zeros() }
    }

    pub fn couple(couple: Vec3) -> Self {
        Self { force: Vec3::zeros(), at: Vec3::zeros(), couple }
    }

    #[inline]
    pub fn moment_about(&self, point: &Vec3) -> Vec3 {
        self.couple + (self.at - point).cross(&self.force)
    }
}

impl Neg for Wrench {
    type Output = Self;

    fn neg(self) -> Self {
        Self { force: -self.force, at: self.at, couple: -self.couple }
    }
}

/// The gradient of one equation with respect to one entity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    pub entity: EntityId,
    /// With respect to a slide.
    pub force: Vec3,
    /// With respect to a turn about the entity's own point.
    pub moment: Vec3,
    /// With respect to its sizes.
    pub sizes: [f64; 2],
}
