//! Compares one part with many at once, in single precision, by a rate that is zero if two move as one.
//!
//! The many are stored by coordinate in small batches, so that the compiler uses vector instructions. A pair then takes
//! a fraction of a nanosecond. Nearly all fail, and the few that pass are compared in full by the caller.

use crate::geometry::{Site, Symmetry, Twist, Vec3};
use multiversion::multiversion;

const BATCH: usize = 64;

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

/// A piece, and how it moves in one random free motion.
pub(super) struct Moving {
    pub piece: u32,
    pub site: Site,
    pub twist: Twist,
    /// A rate up to the larger limit of a pair may be rounding.
    pub limit: f64,
}

struct Batch {
    /// For each piece, a vector that moves with it, and that vector's velocity. What is unused is not a number, and so
    /// passes no test.
    columns: [[f32; BATCH]; 6],
    limit: f32,
}

/// What a screen holds of each piece.
#[derive(Clone, Copy)]
pub(super) enum Compared {
    Directions,
    Points,
}

pub(super) struct Screen {
    compared: Compared,
    pieces: Vec<u32>,
    batches: Vec<Batch>,
}

impl Screen {
    pub fn new(compared: Compared) -> Self {
        Self { compared, pieces: Vec::new(), batches: Vec::new() }
    }

    pub fn add(&mut self, moving @ Moving { site, twist, .. }: &Moving) {
        let (vector, velocity) = match self.compared {
            Compared::Directions => (site.direction, twist.turn.cross(&site.direction)),
            Compared::Points => (site.point, twist.shifted(&site.point).slide),
        };
        let (batch, lane) = (self.pieces.len() / BATCH, self.pieces.len() % BATCH);
        self.batches.resize_with(batch + 1, || Batch { columns: [[f32::NAN; BATCH]; 6], limit: 0.0 });
        let Batch { columns, limit } = &mut self.batches[batch];
        columns.iter_mut().zip(vector.iter().chain(&velocity)).for_each(|(column, &value)| column[lane] = value as f32);
        *limit = limit.max(moving.limit as f32);
        self.pieces.push(moving.piece);
    }

    /// Leaves in `found` the pieces that may move as one with this one.
    pub fn steady_against(&self, moving: &Moving, found: &mut Vec<u32>) {
        match self.compared {
            Compared::Directions => self.at_steady_angle(moving, found),
            Compared::Points => self.at_steady_distance(moving, found),
        }
    }

    /// Among directions: those whose angle to the site's does not change.
    fn at_steady_angle(&self, Moving { site, twist: motion, limit, .. }: &Moving, found: &mut Vec<u32>) {
        let (own, swing) = (single(&site.direction), single(&motion.turn.cross(&site.direction)));
        find(self, *limit, 1.0, found, |direction, velocity| dot(direction, swing) + dot(velocity, own));
    }

    /// Among points: those whose distance from the site does not change. For a site with a point that moves
    /// with it, the distance is from that.
    fn at_steady_distance(&self, Moving { site, twist: motion, limit, .. }: &Moving, found: &mut Vec<u32>) {
        let Site { point, direction, .. } = site;
        // Rounding grows with the distance of an axis that passes far from the centre.
        let (limit, reach) = (*limit, point.norm_squared().max(1.0));
        let (origin, carried) = (single(point), single(&motion.shifted(point).slide));
        let (axis, swing) = (single(direction), single(&motion.turn.cross(direction)));
        let from_origin = move |point: Single, velocity: Single| (minus(point, origin), minus(velocity, carried));
        match site.symmetry {
            Symmetry::Planar => find(self, limit, reach, found, |point, velocity| {
                let (offset, rate) = from_origin(point, velocity);
                dot(rate, axis) + dot(offset, swing)
            }),
            Symmetry::Cylindrical | Symmetry::Prismatic => find(self, limit, reach, found, |point, velocity| {
                let (offset, rate) = from_origin(point, velocity);
                dot(offset, rate) - dot(offset, axis) * (dot(rate, axis) + dot(offset, swing))
            }),
            Symmetry::Solid | Symmetry::Spherical | Symmetry::Revolved => {
                find(self, limit, reach, found, |point, velocity| {
                    let (offset, rate) = from_origin(point, velocity);
                    dot(offset, rate)
                })
            }
        }
    }
}

/// It is compiled for wider vectors too, and the processor's widest is used. All give the same numbers.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn find(screen: &Screen, limit: f64, factor: f64, found: &mut Vec<u32>, rate: impl Fn(Single, Single) -> f32) {
    found.clear();
    for (batch, pieces) in screen.batches.iter().zip(screen.pieces.chunks(BATCH)) {
        let ([x, y, z, u, v, w], limit) = (&batch.columns, batch.limit.max(limit as f32) * factor as f32);
        let passes = |lane: usize| rate([x[lane], y[lane], z[lane]], [u[lane], v[lane], w[lane]]).abs() <= limit;
        // A count, unlike a search that stops early, can be vectorised.
        let mut count = 0_u32;
        for lane in 0..BATCH {
            count += u32::from(passes(lane));
        }
        if count > 0 {
            found.extend(pieces.iter().enumerate().filter(|&(lane, _)| passes(lane)).map(|(_, &piece)| piece));
        }
    }
}
