//! Joins parts that are rigid together although no constraint ties them.
//!
//! Trying all pairs would be quadratic. But two parts that move as one agree in some number that each
//! can work out alone, given both their directions; and real models have few directions. So parts are
//! classed by direction, and each pair of classes is joined by sorting on that number.

use super::SampledMotions;
use crate::base::error::Result;
use crate::base::ids::Slot;
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::tolerance::constraint::NO_COMMON_NORMAL;
use crate::base::tolerance::motion::SAME_DIRECTION;
use crate::geometry::{Body, Fit, PROBE, SampledMotion, Site, Symmetry, Twist, Vec3, reject};

/// A part as if it were one entity.
struct Piece {
    site: Site,
    motion: SampledMotion,
    /// The part that it has been joined to, or its own number.
    owner: u32,
    /// False once it has been joined to another, or has changed class in this round.
    is_open: bool,
}

/// Pieces of one symmetry and direction.
struct Class {
    symmetry: Symmetry,
    direction: Vec3,
    pieces: std::ops::Range<usize>,
}

impl Class {
    /// The direction of the one spin that leaves its pieces unchanged.
    fn spin(&self) -> Option<Vec3> {
        matches!(self.symmetry, Symmetry::Planar | Symmetry::Cylindrical | Symmetry::Revolved).then_some(self.direction)
    }
}

/// How a lone piece's direction moves. Where every piece has a direction of its own, this rules out
/// nearly all pairs in a few operations each. The default rules out none.
#[derive(Default)]
struct Swing {
    direction: Vec3,
    velocity: Vec3,
}

impl Swing {
    fn new(class: &Class, piece: &Piece) -> Self {
        let swing = |direction: Vec3| Self { direction, velocity: piece.motion[0].turn.cross(&direction) };
        class.spin().map_or_else(Self::default, swing)
    }

    /// The rate at which the cosine between the two directions changes.
    #[inline]
    fn against(&self, other: &Self) -> f64 {
        (self.velocity.dot(&other.direction) + other.velocity.dot(&self.direction)).abs()
    }
}

struct Merger {
    pieces: Vec<Piece>,
    tolerance: f64,
    /// Keys further apart than this belong to pieces that are not rigid together.
    window: f64,
    has_reclassed: bool,
}

/// Appends the parts in `taken`, which come largest first, to `parts`, joined until no two are rigid together.
pub(super) fn join_rigid_parts(
    motions: &SampledMotions,
    taken: &Lists<Slot>,
    parts: &mut Lists<Slot>,
    progress: Progress,
) -> Result<()> {
    let piece = |(members, owner): (&[Slot], u32)| {
        let site = motions.system.sites[members[0]];
        if let &[only] = members {
            return Piece { site, motion: motions.of(only), owner, is_open: true };
        }
        let mut body = motions.body(members[0]);
        for &slot in &members[1..] {
            if body.slack.is_empty() {
                break;
            }
            motions.admit(&mut body, slot);
        }
        Piece { site: body.site(&site), motion: body.motion, owner, is_open: true }
    };
    let pieces: Vec<Piece> = taken.iter().zip(0..).map(piece).collect();
    let tolerance = motions.system.tolerance;
    let window =
        4.0 * pieces.iter().map(|piece| Body::allowance_squared(&piece.motion, tolerance)).fold(0.0, f64::max).sqrt();
    let mut merger = Merger { pieces, tolerance, window, has_reclassed: true };
    while std::mem::take(&mut merger.has_reclassed) {
        merger.round(progress)?;
    }
    // An owner comes before what it owns, so one pass finds the final owners.
    for index in 0..merger.pieces.len() {
        merger.pieces[index].owner = merger.pieces[merger.pieces[index].owner as usize].owner;
    }
    let owned =
        Lists::gather(taken.len(), merger.pieces.iter().zip(0_u32..).map(|(piece, index)| (piece.owner, index)));
    for joined in owned.iter().filter(|joined| !joined.is_empty()) {
        parts.push(joined.iter().flat_map(|&index| &taken[index as usize]).copied());
    }
    Ok(())
}

fn has_direction(symmetry: Symmetry) -> bool {
    !matches!(symmetry, Symmetry::Solid | Symmetry::Spherical)
}

impl Merger {
    fn round(&mut self, progress: Progress) -> Result<()> {
        let (order, classes) = self.classes();
        let (mut first_keys, mut second_keys) = (Vec::new(), Vec::new());
        let swing = |class: &Class| match order[class.pieces.clone()] {
            [only] => Swing::new(class, &self.pieces[only as usize]),
            _ => Swing::default(),
        };
        let (swings, window): (Vec<Swing>, _) = (classes.iter().map(swing).collect(), self.window);
        for (index, first) in classes.iter().enumerate() {
            let progress = progress.paused_at(index as f64 / classes.len() as f64);
            progress.report(0.0)?;
            let steady = swings[index..].iter().enumerate().filter(|(_, other)| swings[index].against(other) <= window);
            for (offset, _) in steady {
                let second = &classes[index + offset];
                let dual = shared_measure(first, second);
                let key = |piece: &Piece| dual.dot(&piece.motion[0]);
                if let (&[a], &[b]) = (&order[first.pieces.clone()], &order[second.pieces.clone()]) {
                    if a != b && (key(&self.pieces[a as usize]) - key(&self.pieces[b as usize])).abs() <= self.window {
                        self.try_joining(a, b);
                    }
                    continue;
                }
                for (keys, class) in [(&mut first_keys, first), (&mut second_keys, second)] {
                    keys.clear();
                    keys.extend(
                        order[class.pieces.clone()].iter().map(|&piece| (key(&self.pieces[piece as usize]), piece)),
                    );
                }
                self.join(&mut first_keys, &mut second_keys, offset == 0, progress)?;
            }
        }
        Ok(())
    }

    /// The pieces still unjoined, sorted into classes.
    fn classes(&mut self) -> (Vec<u32>, Vec<Class>) {
        let mut sorted = Vec::new();
        for (piece, index) in self.pieces.iter_mut().zip(0..).filter(|(piece, index)| piece.owner == *index) {
            piece.is_open = true;
            let along = if has_direction(piece.site.symmetry) { piece.site.direction.dot(&PROBE).abs() } else { 0.0 };
            sorted.push((piece.site.symmetry, (along / SAME_DIRECTION) as u64, index));
        }
        sorted.sort_unstable();
        let mut classes: Vec<Class> = Vec::new();
        for (place, &(symmetry, _, index)) in sorted.iter().enumerate() {
            let direction = self.pieces[index as usize].site.direction;
            let is_alike = |class: &&mut Class| {
                class.symmetry == symmetry
                    && (!has_direction(symmetry)
                        || class.direction.cross(&direction).norm_squared() < SAME_DIRECTION.powi(2))
            };
            match classes.last_mut().filter(is_alike) {
                Some(class) => class.pieces.end += 1,
                None => classes.push(Class { symmetry, direction, pieces: place..place + 1 }),
            }
        }
        (sorted.iter().map(|sorted| sorted.2).collect(), classes)
    }

    /// Tries each piece of one list with the pieces of the other whose keys are near its own.
    fn join(
        &mut self,
        first: &mut [(f64, u32)],
        second: &mut [(f64, u32)],
        is_one_list: bool,
        progress: Progress,
    ) -> Result<()> {
        let (few, many) = if first.len() < second.len() { (first, second) } else { (second, first) };
        few.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // Pieces that are used up gather at the front of a run of equal keys; this skips them.
        let mut first_open: Vec<u32> = (0..=few.len() as u32).collect();
        for place in 0..many.len() {
            progress.step(place, many.len())?;
            let (key, piece) = if is_one_list { few[place] } else { many[place] };
            let start = if is_one_list { place + 1 } else { few.partition_point(|other| other.0 < key - self.window) };
            let mut next = first_open[start] as usize;
            while few.get(next).is_some_and(|other| !self.pieces[other.1 as usize].is_open) {
                next += 1;
            }
            first_open[start] = next as u32;
            for &(other_key, other) in &few[next..] {
                if other_key > key + self.window || !self.pieces[piece as usize].is_open {
                    break;
                }
                self.try_joining(piece, other);
            }
        }
        Ok(())
    }

    #[inline]
    fn try_joining(&mut self, first: u32, second: u32) {
        let (owner, other) = (first.min(second) as usize, first.max(second) as usize);
        let (a, b) = (&self.pieces[owner], &self.pieces[other]);
        if !a.is_open || !b.is_open || drifts(a, b, self.window) {
            return;
        }
        let body = Body::new(&a.site, &a.motion);
        match body.fit(&b.site, &b.motion, self.tolerance) {
            Fit::Breaks => return,
            Fit::Holds => {}
            Fit::Tightens(body) => {
                self.pieces[owner] =
                    Piece { site: body.site(&a.site), motion: body.motion, owner: a.owner, is_open: false };
                self.has_reclassed = true;
            }
        }
        (self.pieces[other].owner, self.pieces[other].is_open) = (owner as u32, false);
    }
}

/// A linear measure of motion that no invariant motion of either class changes.
#[inline]
fn shared_measure(first: &Class, second: &Class) -> Twist {
    use Symmetry::*;
    let turn = match (first.spin(), second.spin()) {
        _ if first.symmetry == Spherical || second.symmetry == Spherical => return Twist::default(),
        (None, None) => PROBE,
        (Some(axis), None) | (None, Some(axis)) => axis.cross(&PROBE),
        (Some(a), Some(b)) => match a.cross(&b).try_normalize(SAME_DIRECTION) {
            Some(normal) => return Twist::turning(normal),
            None => a.cross(&PROBE),
        },
    };
    let is_aligned = first.direction.cross(&second.direction).norm_squared() < SAME_DIRECTION.powi(2);
    let slide = match (first.symmetry, second.symmetry) {
        (Solid, Solid) => PROBE.yzx(),
        (Solid, Planar | Revolved) => second.direction,
        (Planar | Revolved, Planar | Revolved) => second.direction,
        (Solid, Prismatic) => second.direction.cross(&PROBE),
        (Prismatic, Prismatic) if is_aligned => second.direction.cross(&PROBE),
        _ => Vec3::zeros(),
    };
    Twist { slide, turn }
}

/// A quick proof that two pieces are not rigid together, for the classes that sorting does not
/// separate: the distance from one to the other's point, or parallel axis, is changing.
#[inline]
fn drifts(a: &Piece, b: &Piece, window: f64) -> bool {
    let (from, to) = if a.site.symmetry == Symmetry::Spherical { (b, a) } else { (a, b) };
    let is_axis = |piece: &Piece| matches!(piece.site.symmetry, Symmetry::Cylindrical | Symmetry::Revolved);
    let is_beside = is_axis(from)
        && is_axis(to)
        && from.site.direction.cross(&to.site.direction).norm_squared() < NO_COMMON_NORMAL.powi(2);
    if to.site.symmetry != Symmetry::Spherical && !is_beside {
        return false;
    }
    let offset = to.site.point - from.site.point;
    let away = match from.site.symmetry {
        Symmetry::Planar => from.site.direction,
        Symmetry::Solid | Symmetry::Spherical => offset,
        _ => reject(&offset, &from.site.direction),
    };
    away.dot(&(to.motion[0] - from.motion[0]).shifted(&to.site.point).slide).abs() > 2.0 * window
}
