//! Joins parts that are rigid together although no constraint ties them.
//!
//! Each part is taken as one entity, a *piece*. Two pieces that move as one agree in some number that each can work
//! out alone, given both their directions; and real models have few directions. So pieces are classed by direction,
//! and each pair of classes is joined by sorting on that number.
//!
//! No such number exists for a point, or for pieces that each have a direction of their own: to find a pair among
//! those is to find two lines that meet, and sorting cannot do that. They go through a [`Screen`] instead.

use super::SampledMotions;
use super::class::{Class, classes, shared_measure};
use super::screen::{Compared, Moving, Screen};
use crate::base::error::Result;
use crate::base::ids::Slot;
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::tolerance::constraint::NO_COMMON_NORMAL;
use crate::base::tolerance::motion::{KEY_WINDOW, SCREEN_WINDOW};
use crate::geometry::{Body, Fit, SampledMotion, Site, Symmetry, Twist, reject};

/// A class with fewer pieces than this is quicker to screen than to sort against every other.
const WORTH_SORTING: usize = 16;

/// So many pieces of a screen fit in a processor's second cache.
const SCREENED_AT_ONCE: usize = 8192;

/// Where a piece's site and motion are kept.
#[derive(Clone, Copy)]
enum Home {
    Entity(Slot),
    /// A place among the merger's bodies.
    Body(u32),
}

struct Piece {
    home: Home,
    /// The part that it has been joined to, or its own number.
    owner: u32,
    /// False once it has been joined to another, or has changed class in this round.
    is_open: bool,
}

struct Merger<'a> {
    motions: &'a SampledMotions<'a>,
    pieces: Vec<Piece>,
    bodies: Vec<(Site, SampledMotion)>,
    /// The largest mismatch that any two pieces may have and still move as one.
    allowance: f64,
    has_reclassed: bool,
}

/// Appends those of `taken` from `first` on, which come largest first, to `parts`, joined until no two are rigid
/// together.
pub(super) fn join_rigid_parts(
    motions: &SampledMotions,
    (taken, first): (&Lists<Slot>, usize),
    parts: &mut Lists<Slot>,
    progress: Progress,
) -> Result<()> {
    let pieces = Vec::with_capacity(taken.len());
    let mut merger = Merger { motions, pieces, bodies: Vec::new(), allowance: 0.0, has_reclassed: true };
    taken.iter().skip(first).for_each(|members| merger.add_piece(members));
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
        parts.push(joined.iter().flat_map(|&index| &taken[first + index as usize]).copied());
    }
    Ok(())
}

impl Merger<'_> {
    fn add_piece(&mut self, members: &[Slot]) {
        let (motions, owner, mut home) = (self.motions, self.pieces.len() as u32, Home::Entity(members[0]));
        if members.len() > 1 {
            let mut body = motions.body(members[0]);
            for &slot in &members[1..] {
                if body.slack.is_empty() {
                    break;
                }
                motions.admit(&mut body, slot);
            }
            home = self.keep(&body, motions.system.sites[members[0]]);
        }
        self.pieces.push(Piece { home, owner, is_open: true });
        let allowed = Body::allowance_squared(&self.motion(owner), motions.system.tolerance);
        if allowed > self.allowance * self.allowance {
            self.allowance = allowed.sqrt();
        }
    }

    fn keep(&mut self, body: &Body, member: Site) -> Home {
        self.bodies.push((body.site(&member), body.motion));
        Home::Body(self.bodies.len() as u32 - 1)
    }

    #[inline]
    fn site(&self, piece: u32) -> &Site {
        match self.pieces[piece as usize].home {
            Home::Entity(slot) => &self.motions.system.sites[slot],
            Home::Body(place) => &self.bodies[place as usize].0,
        }
    }

    #[inline(always)]
    fn motion(&self, piece: u32) -> SampledMotion {
        match self.pieces[piece as usize].home {
            Home::Entity(slot) => self.motions.of(slot),
            Home::Body(place) => self.bodies[place as usize].1,
        }
    }

    fn moving(&self, piece: u32) -> Moving {
        let motion = self.motion(piece);
        let allowance = Body::allowance_squared(&motion, self.motions.system.tolerance).sqrt();
        Moving { piece, site: *self.site(piece), twist: motion[0], limit: SCREEN_WINDOW * allowance }
    }

    fn is_open(&self, piece: u32) -> bool {
        self.pieces[piece as usize].is_open
    }

    fn round(&mut self, progress: Progress) -> Result<()> {
        self.pieces.iter_mut().zip(0..).for_each(|(piece, index)| piece.is_open = piece.owner == index);
        let open = (0..self.pieces.len() as u32).filter(|&piece| self.is_open(piece));
        let (order, classes) = classes(open, |piece| self.site(piece));
        let (mut common, mut rare, mut points) = (Vec::new(), Vec::<u32>::new(), &[][..]);
        for class in &classes {
            let pieces = &order[class.pieces.clone()];
            match class.symmetry {
                Symmetry::Spherical => points = pieces,
                symmetry if symmetry == Symmetry::Solid || pieces.len() >= WORTH_SORTING => {
                    common.push((class, pieces))
                }
                _ => rare.extend(pieces),
            }
        }
        self.join_classes(&common, progress.stage(0.0, 0.1))?;
        let mut directed: Vec<u32> = common.iter().flat_map(|(_, pieces)| pieces.iter().copied()).collect();
        let first_rare = directed.len();
        directed.extend(rare);
        self.join_screened(Compared::Directions, &directed, directed.len(), first_rare, progress.stage(0.1, 0.8))?;
        let points_first = [points, &directed].concat();
        self.join_screened(Compared::Points, &points_first, points.len(), 0, progress.stage(0.8, 1.0))
    }

    fn join_classes(&mut self, classes: &[(&Class, &[u32])], progress: Progress) -> Result<()> {
        let (mut first_keys, mut second_keys) = (Vec::new(), Vec::new());
        for (index, &(first, own)) in classes.iter().enumerate() {
            let progress = progress.paused_at(index as f64 / classes.len() as f64);
            progress.report(0.0)?;
            self.list_keys(own, &shared_measure(first, first), &mut first_keys);
            self.join_by_key(&mut first_keys, None, progress)?;
            for &(second, others) in &classes[index + 1..] {
                let measure = shared_measure(first, second);
                self.list_keys(own, &measure, &mut first_keys);
                self.list_keys(others, &measure, &mut second_keys);
                let (few, many) = if own.len() < others.len() {
                    (&mut first_keys, &second_keys)
                } else {
                    (&mut second_keys, &first_keys)
                };
                self.join_by_key(few, Some(many), progress)?;
            }
        }
        Ok(())
    }

    fn list_keys(&self, pieces: &[u32], measure: &Twist, keys: &mut Vec<(f64, u32)>) {
        keys.clear();
        keys.extend(pieces.iter().map(|&piece| (measure.dot(&self.motion(piece)[0]), piece)));
    }

    /// Tries each piece of `many` with the pieces of `few` whose keys are near its own; without `many`, those of `few`
    /// with each other.
    fn join_by_key(&mut self, few: &mut [(f64, u32)], many: Option<&[(f64, u32)]>, progress: Progress) -> Result<()> {
        few.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (window, asking) = (KEY_WINDOW * self.allowance, many.unwrap_or(few));
        // Pieces that are used up gather at the front of a run of equal keys; this skips them.
        let mut first_open: Vec<u32> = (0..=few.len() as u32).collect();
        for (place, &(key, piece)) in asking.iter().enumerate() {
            progress.step(place, asking.len())?;
            let start = many.map_or(place + 1, |_| few.partition_point(|other| other.0 < key - window));
            if few.get(start).is_none_or(|nearest| nearest.0 > key + window) {
                continue;
            }
            let mut next = first_open[start] as usize;
            while few.get(next).is_some_and(|other| !self.is_open(other.1)) {
                next += 1;
            }
            first_open[start] = next as u32;
            let near = few[next..].iter().take_while(|other| other.0 <= key + window);
            self.try_each(piece, near.map(|other| other.1));
        }
        Ok(())
    }

    /// Tries each of `pieces`, from the place `first_asking` on, with those before it among the first `listed`.
    fn join_screened(
        &mut self,
        compared: Compared,
        pieces: &[u32],
        listed: usize,
        first_asking: usize,
        progress: Progress,
    ) -> Result<()> {
        let mut found = Vec::new();
        for start in (0..listed).step_by(SCREENED_AT_ONCE).filter(|_| first_asking < pieces.len()) {
            let (mut screen, end) = (Screen::new(compared), listed.min(start + SCREENED_AT_ONCE));
            let progress = progress.paused_at(start as f64 / listed as f64);
            for place in (start..end).chain(end.max(first_asking)..pieces.len()) {
                progress.step(place, pieces.len())?;
                if !self.is_open(pieces[place]) {
                    continue;
                }
                let moving = self.moving(pieces[place]);
                if place >= first_asking {
                    screen.steady_against(&moving, &mut found);
                    self.try_each(moving.piece, found.iter().copied());
                }
                if place < end && self.is_open(moving.piece) {
                    screen.add(&moving);
                }
            }
        }
        Ok(())
    }

    fn try_each(&mut self, piece: u32, others: impl Iterator<Item = u32>) {
        for other in others {
            if !self.is_open(piece) {
                break;
            } else if self.is_open(other) {
                self.try_joining(piece.min(other), piece.max(other));
            }
        }
    }

    fn try_joining(&mut self, owner: u32, other: u32) {
        let [first, second] = [owner, other].map(|piece| (*self.site(piece), self.motion(piece)));
        if axes_drift(&first, &second, SCREEN_WINDOW * self.allowance) {
            return;
        }
        match Body::new(&first.0, &first.1).fit(&second.0, &second.1, self.motions.system.tolerance) {
            Fit::Breaks => return,
            Fit::Holds => {}
            Fit::Tightens(body) => {
                self.pieces[owner as usize] = Piece { home: self.keep(&body, first.0), owner, is_open: false };
                self.has_reclassed = true;
            }
        }
        let other = &mut self.pieces[other as usize];
        (other.owner, other.is_open) = (owner, false);
    }
}

/// A quick proof that two parallel axes are not rigid together, which no key gives: the distance between them changes.
fn axes_drift((from, own): &(Site, SampledMotion), (to, other): &(Site, SampledMotion), limit: f64) -> bool {
    let is_axis = |site: &Site| matches!(site.symmetry, Symmetry::Cylindrical | Symmetry::Revolved);
    let away = || reject(&(to.point - from.point), &from.direction);
    is_axis(from)
        && is_axis(to)
        && from.direction.cross(&to.direction).norm_squared() < NO_COMMON_NORMAL.powi(2)
        && away().dot(&(other[0] - own[0]).shifted(&to.point).slide).abs() > limit
}
