//! Compares one part with many at once, in single precision, by a rate that is zero if two move as one.
//!
//! The many are stored by coordinate in small batches, so that the compiler uses vector instructions. A pair then takes
//! a fraction of a nanosecond. Nearly all fail, and the few that pass are compared in full by the caller.

use crate::geometry::{Site, Symmetry, Twist, Vec3};
use std::array::from_fn;

const BATCH: usize = 32;

type Single = [f32; 3];

fn single(vector: &Vec3) -> Single {
    [vector.x as f32, vector.y as f32, vector.z as f32]
}

#[inline(always)]
fn dot(a: Single, b: Single) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn minus(a: Single, b: Single) -> Single {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// For each piece, a vector that moves with it, and that vector's velocity.
#[derive(Default)]
pub(super) struct Screen {
    pieces: Vec<u32>,
    /// What is unused is not a number, and so passes no test.
    batches: Vec<[[f32; BATCH]; 6]>,
}

impl Screen {
    pub fn add_direction(&mut self, piece: u32, site: &Site, motion: &Twist) {
        self.add(piece, site.direction, motion.turn.cross(&site.direction));
    }

    pub fn add_point(&mut self, piece: u32, site: &Site, motion: &Twist) {
        self.add(piece, site.point, motion.shifted(&site.point).slide);
    }

    fn add(&mut self, piece: u32, vector: Vec3, velocity: Vec3) {
        let (batch, lane) = (self.pieces.len() / BATCH, self.pieces.len() % BATCH);
        self.batches.resize(batch + 1, [[f32::NAN; BATCH]; 6]);
        for (column, &value) in self.batches[batch].iter_mut().zip(vector.iter().chain(&velocity)) {
            column[lane] = value as f32;
        }
        self.pieces.push(piece);
    }

    /// Among directions: those whose angle to the site's changes by at most `limit`.
    pub fn at_steady_angle(&self, site: &Site, motion: &Twist, limit: f64, found: &mut Vec<u32>) {
        let (own, swing) = (single(&site.direction), single(&motion.turn.cross(&site.direction)));
        self.find(limit, found, |direction, velocity| dot(direction, swing) + dot(velocity, own));
    }

    /// Among points: those whose distance from the site changes by at most `limit`. For a site with a point that moves
    /// with it, the distance is from that.
    pub fn at_steady_distance(&self, site: &Site, motion: &Twist, limit: f64, found: &mut Vec<u32>) {
        let Site { point, direction, .. } = site;
        // Rounding grows with the distance of an axis that passes far from the centre.
        let limit = limit * point.norm_squared().max(1.0);
        let (origin, carried) = (single(point), single(&motion.shifted(point).slide));
        let (axis, swing) = (single(direction), single(&motion.turn.cross(direction)));
        let from_origin = move |point: Single, velocity: Single| (minus(point, origin), minus(velocity, carried));
        match site.symmetry {
            Symmetry::Planar => self.find(limit, found, |point, velocity| {
                let (offset, rate) = from_origin(point, velocity);
                dot(rate, axis) + dot(offset, swing)
            }),
            Symmetry::Cylindrical | Symmetry::Prismatic => self.find(limit, found, |point, velocity| {
                let (offset, rate) = from_origin(point, velocity);
                dot(offset, rate) - dot(offset, axis) * (dot(rate, axis) + dot(offset, swing))
            }),
            Symmetry::Solid | Symmetry::Spherical | Symmetry::Revolved => self.find(limit, found, |point, velocity| {
                let (offset, rate) = from_origin(point, velocity);
                dot(offset, rate)
            }),
        }
    }

    #[inline(always)]
    fn find(&self, limit: f64, found: &mut Vec<u32>, rate: impl Fn(Single, Single) -> f32) {
        let limit = limit as f32;
        found.clear();
        for (batch, pieces) in self.batches.iter().zip(self.pieces.chunks(BATCH)) {
            let passes = |lane: usize| {
                rate(from_fn(|axis| batch[axis][lane]), from_fn(|axis| batch[3 + axis][lane])).abs() <= limit
            };
            // A count, unlike a search that stops early, can be vectorised.
            if (0..BATCH).fold(0_u32, |count, lane| count + u32::from(passes(lane))) > 0 {
                found.extend(pieces.iter().enumerate().filter(|&(lane, _)| passes(lane)).map(|(_, &piece)| piece));
            }
        }
    }
}
