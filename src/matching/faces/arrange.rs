//! Pairs things that topology cannot tell apart, such as the holes of a plate or the bolts of an assembly.
//!
//! Four pairings are tried, and the one that the fewest changes explain is taken, or of equals the first. Things
//! that move by one vector make one change, and so do things that one affine map moves, as a new pitch or bolt circle
//! does.
//!
//! 1. The least sum of squared distances, which recovers any shift or stretch of the whole set and keeps its order.
//! 2. As 3, but a thing that would have jumped over others in a line pushes them along instead.
//! 3. What is in its old place stayed there, and the rest is paired as in 1.
//! 4. Each thing becomes one of its own size, if there is one for each.

use super::assignment::cheapest;
use super::cost::count_distinct;
use super::graph::GraphFace;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{CLEARLY_NEARER, SAME_FACING, SAME_SHAPE, price};
use crate::features::Buckets;
use crate::geometry::{EntityType, PROBE, Vec3, reject};
use nalgebra::Matrix3;

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub place: Vec3,
    pub facing: Vec3,
    /// A cylinder's, along which it has no place of its own. Otherwise zero.
    pub axis: Vec3,
    /// Lengths.
    pub sizes: [f64; 2],
}

impl From<&GraphFace> for Item {
    fn from(face: &GraphFace) -> Self {
        let (surface, none) = (&face.surface, Vec3::zeros());
        let (place, axis, sizes) = match surface.kind {
            EntityType::Cylinder => (surface.point, surface.direction, surface.sizes),
            EntityType::Torus | EntityType::Sphere => (face.centre, none, surface.sizes),
            _ => (face.centre, none, [face.area.sqrt(), 0.0]),
        };
        Self { place, facing: face.facing, axis, sizes }
    }
}

/// An old item and the new one that it became, by their places in the two lists.
pub(super) type MatchedPlaces = (usize, usize);

pub(super) struct ChosenPair {
    pub pair: MatchedPlaces,
    /// How unlike the two are.
    pub distance: f64,
    /// The other new items that the old one may as well have become.
    pub rivals: Vec<usize>,
    /// The old items left over that may as well have become the new one.
    pub claimants: Vec<usize>,
    /// Whether the new item is one of several exact copies that lie on each other.
    pub is_copy: bool,
    /// Whether only nearness speaks for it: no common move explains it, and another that moved is about as near.
    pub is_guess: bool,
    /// A new item of another size that the old one has become if it did not change places with it.
    pub if_resized: Option<usize>,
}

pub(super) struct Arrangement<'a> {
    pub old: &'a [Item],
    pub new: &'a [Item],
    /// The size of the whole, against which a shift is weighed with a turn.
    pub extent: f64,
    /// Lengths that differ by less are the same.
    pub gap: f64,
    pub progress: Progress<'a>,
}

impl Arrangement<'_> {
    /// As many pairs as the shorter list has items.
    pub fn choose(&self) -> Result<Vec<ChosenPair>> {
        let (stayed, is_copy) = self.stayed();
        let mut best = self.completed(stayed.clone(), false)?;
        if best.len() > stayed.len() {
            let mut others = vec![self.pushed_along(best.clone()), best];
            if !self.have_one_size() {
                let by_size = self.completed(stayed.clone(), true)?;
                let is_exact = by_size.iter().all(|&(old, new)| self.is_same_size(&self.old[old], &self.new[new]));
                others.extend(is_exact.then_some(by_size));
            }
            best = self.completed(Vec::new(), false)?;
            let mut least = self.changes(&best);
            for other in others {
                let changes = self.changes(&other);
                if changes < least {
                    (best, least) = (other, changes);
                }
            }
        }
        let [spare_old, spare_new] = self.unpaired(&best);
        let moved: Vec<MatchedPlaces> = best.iter().copied().filter(|&pair| !self.is_unchanged(pair)).collect();
        let is_scattered = self.shift_count(&best) > 1;
        let choice = |&pair: &MatchedPlaces| {
            let (mut rivals, mut claimants, mut is_guess, mut if_resized) = (Vec::new(), Vec::new(), false, None);
            if !self.is_unchanged(pair) {
                rivals.extend(moved.iter().filter(|&&other| self.is_tie(pair, other)).map(|other| other.1));
                let has_company = || moved.iter().any(|&other| other != pair && self.moves_with(pair, other));
                let is_close =
                    |other: MatchedPlaces| self.distance(other) < CLEARLY_NEARER.powi(2) * self.distance(pair);
                if spare_old.len() + spare_new.len() > 0 && !has_company() {
                    rivals.extend(spare_new.iter().filter(|&&new| is_close((pair.0, new))));
                    claimants.extend(spare_old.iter().filter(|&&old| is_close((old, pair.1))));
                }
                let is_alternative = |other: &MatchedPlaces| {
                    *other != pair
                        && (is_close((pair.0, other.1)) || is_close((other.0, pair.1)))
                        && self.is_same_size(&self.new[pair.1], &self.new[other.1])
                };
                is_guess = is_scattered && moved.iter().any(is_alternative) && !has_company();
                if_resized = moved.iter().find(|&&other| self.is_exchange(pair, other)).map(|other| other.1);
            }
            ChosenPair {
                pair,
                distance: self.distance(pair),
                rivals,
                claimants,
                is_copy: is_copy[pair.1],
                is_guess,
                if_resized,
            }
        };
        Ok(best.iter().map(choice).collect())
    }

    /// Whether two items of unequal sizes have changed places. They might as well have stayed and exchanged sizes.
    fn is_exchange(&self, a: MatchedPlaces, b: MatchedPlaces) -> bool {
        let takes_place = |own: MatchedPlaces, other: MatchedPlaces| {
            self.is_same_size(&self.old[own.0], &self.new[own.1])
                && CLEARLY_NEARER * self.shift((other.0, own.1)).norm() < self.shift(other).norm()
        };
        !self.is_same_size(&self.old[a.0], &self.old[b.0]) && takes_place(a, b) && takes_place(b, a)
    }

    /// The squared distance between two items in place, size and direction.
    fn distance(&self, (old, new): MatchedPlaces) -> f64 {
        let (a, b) = (&self.old[old], &self.new[new]);
        let resized = (a.sizes[0] - b.sizes[0]).powi(2) + (a.sizes[1] - b.sizes[1]).powi(2);
        ((a.place - b.place).norm_squared() + resized) / self.extent.powi(2) + self.turn((old, new))
    }

    fn turn(&self, (old, new): MatchedPlaces) -> f64 {
        let (a, b) = (&self.old[old], &self.new[new]);
        (a.facing - b.facing).norm_squared() + a.axis.cross(&b.axis).norm_squared()
    }

    fn shift(&self, (old, new): MatchedPlaces) -> Vec3 {
        reject(&(self.new[new].place - self.old[old].place), &self.old[old].axis)
    }

    fn is_same_size(&self, a: &Item, b: &Item) -> bool {
        a.sizes.iter().zip(b.sizes).all(|(own, other)| (own - other).abs() <= self.gap + SAME_SHAPE * own)
    }

    fn have_one_size(&self) -> bool {
        self.old.iter().chain(self.new).all(|item| self.is_same_size(item, &self.old[0]))
    }

    fn is_unchanged(&self, pair: MatchedPlaces) -> bool {
        self.shift(pair).norm() <= self.gap
            && self.turn(pair) <= SAME_FACING.powi(2)
            && self.is_same_size(&self.old[pair.0], &self.new[pair.1])
    }

    fn moves_with(&self, pair: MatchedPlaces, other: MatchedPlaces) -> bool {
        (self.shift(pair) - self.shift(other)).norm() <= self.gap
    }

    /// Whether two old items could swap their new ones at no cost.
    fn is_tie(&self, a: MatchedPlaces, b: MatchedPlaces) -> bool {
        let kept = self.distance(a) + self.distance(b);
        let extra = self.distance((a.0, b.1)) + self.distance((b.0, a.1)) - kept;
        let apart = (self.new[a.1].place - self.new[b.1].place).norm() / self.extent
            + (self.new[a.1].facing - self.new[b.1].facing).norm();
        apart > self.gap / self.extent && extra.abs() <= apart * self.gap / self.extent && !self.moves_with(a, b)
    }

    /// The items that are where they were, and for each new item whether another lies on it. Such copies pair in order.
    fn stayed(&self) -> (Vec<MatchedPlaces>, Vec<bool>) {
        let key = |item: &Item| reject(&item.place, &item.axis).dot(&PROBE);
        let mut buckets = Buckets::new(2.0 * self.gap);
        self.new.iter().enumerate().for_each(|(new, item)| buckets.insert(key(item), new));
        let (mut pairs, mut is_copy) = (Vec::new(), vec![false; self.new.len()]);
        let mut is_taken = vec![false; self.new.len()];
        for (old, item) in self.old.iter().enumerate() {
            // Of several cylinders on one axis, only one that is in the very place has stayed for certain.
            let mut alike: Vec<usize> = buckets.near(key(item)).filter(|&new| self.is_unchanged((old, new))).collect();
            if alike.len() > 1 {
                alike.retain(|&new| (self.new[new].place - item.place).norm() <= self.gap);
            }
            if let Some(new) = alike.iter().copied().filter(|&new| !is_taken[new]).min() {
                (is_taken[new], is_copy[new]) = (true, alike.len() > 1);
                pairs.push((old, new));
            }
        }
        (pairs, is_copy)
    }

    fn unpaired(&self, pairs: &[MatchedPlaces]) -> [Vec<usize>; 2] {
        let mut is_paired = [vec![false; self.old.len()], vec![false; self.new.len()]];
        pairs.iter().for_each(|&(old, new)| (is_paired[0][old], is_paired[1][new]) = (true, true));
        is_paired.map(|side| (0..side.len()).filter(|&item| !side[item]).collect())
    }

    /// `pairs`, and the other items paired by the least sum of squared distances.
    fn completed(&self, mut pairs: Vec<MatchedPlaces>, is_by_size: bool) -> Result<Vec<MatchedPlaces>> {
        let [old, new] = self.unpaired(&pairs);
        // A common shift changes no pairing of equal numbers, and without it most items get their nearest at once.
        let middle = |items: &[Item], some: &[usize]| {
            some.iter().map(|&item| items[item].place).sum::<Vec3>() / some.len() as f64
        };
        let common =
            if old.len() == new.len() { middle(self.new, &new) - middle(self.old, &old) } else { Vec3::zeros() };
        let shifted: Vec<Item> = self.old.iter().map(|item| Item { place: item.place + common, ..*item }).collect();
        let centred = Arrangement { old: &shifted, ..*self };
        let cost = |row: usize, column: usize| {
            let is_resized = is_by_size && !self.is_same_size(&self.old[old[row]], &self.new[new[column]]);
            centred.distance((old[row], new[column])) + f64::from(is_resized)
        };
        let rest = cheapest([old.len(), new.len()], &cost, self.progress)?;
        pairs.extend(rest.into_iter().map(|(row, column)| (old[row], new[column])));
        Ok(pairs)
    }

    /// Restores the order along each line on which an item has jumped over others of its size.
    fn pushed_along(&self, mut pairs: Vec<MatchedPlaces>) -> Vec<MatchedPlaces> {
        let mut is_sorted = vec![false; pairs.len()];
        for jump in 0..pairs.len() {
            let start = &self.old[pairs[jump].0];
            let Some(along) = self.shift(pairs[jump]).try_normalize(self.gap).filter(|_| !is_sorted[jump]) else {
                continue;
            };
            let is_in_line = |item: &Item, like: &Item| {
                reject(&(item.place - like.place), &along).norm() <= self.gap
                    && (item.facing - like.facing).norm() <= SAME_FACING
                    && self.is_same_size(item, like)
            };
            let end = &self.new[pairs[jump].1];
            let is_member = |&place: &usize| {
                is_in_line(&self.old[pairs[place].0], start) && is_in_line(&self.new[pairs[place].1], end)
            };
            let mut line: Vec<usize> = (0..pairs.len()).filter(is_member).collect();
            let mut images: Vec<usize> = line.iter().map(|&place| pairs[place].1).collect();
            line.sort_by(|&a, &b| {
                along.dot(&(self.old[pairs[a].0].place - self.old[pairs[b].0].place)).total_cmp(&0.0)
            });
            images.sort_by(|&a, &b| along.dot(&self.new[a].place).total_cmp(&along.dot(&self.new[b].place)));
            line.into_iter().zip(images).for_each(|(place, image)| (pairs[place].1, is_sorted[place]) = (image, true));
        }
        pairs
    }

    /// How many moves it takes to explain a pairing.
    fn shift_count(&self, pairs: &[MatchedPlaces]) -> usize {
        let moved: Vec<MatchedPlaces> =
            pairs.iter().copied().filter(|&pair| self.shift(pair).norm() > self.gap).collect();
        let shifts = count_distinct(moved.iter().map(|&pair| self.shift(pair).dot(&PROBE)), self.gap);
        if shifts > 1 && self.is_affine(&moved, pairs) { 1 } else { shifts }
    }

    /// What a pairing costs to explain.
    fn changes(&self, pairs: &[MatchedPlaces]) -> f64 {
        let resized =
            pairs.iter().map(|&(old, new)| (&self.old[old], &self.new[new])).filter(|(a, b)| !self.is_same_size(a, b));
        let sizes = count_distinct(resized.map(|(a, b)| b.sizes[0] - a.sizes[0]), self.gap);
        let turned = pairs.iter().filter(|&&pair| self.turn(pair) > SAME_FACING.powi(2)).count();
        self.shift_count(pairs) as f64 + price::RESIZED_ITEM * sizes as f64 + turned as f64
    }

    /// Whether one affine map gives all the moves, and more items bear it out than it took to find it.
    fn is_affine(&self, moved: &[MatchedPlaces], all: &[MatchedPlaces]) -> bool {
        let place = |pair: MatchedPlaces| reject(&self.old[pair.0].place, &self.old[pair.0].axis);
        let mean =
            |of: &dyn Fn(MatchedPlaces) -> Vec3| moved.iter().map(|&pair| of(pair)).sum::<Vec3>() / moved.len() as f64;
        let (middle, shift) = (mean(&place), mean(&|pair| self.shift(pair)));
        let moment = |of: &dyn Fn(MatchedPlaces) -> Vec3| -> Matrix3<f64> {
            moved.iter().map(|&pair| of(pair) * (place(pair) - middle).transpose()).sum()
        };
        let spread = moment(&|pair| place(pair) - middle);
        let Ok(inverse) = spread.pseudo_inverse(self.gap * self.extent) else { return false };
        let (slope, span) = (moment(&|pair| self.shift(pair) - shift) * inverse, spread * inverse);
        let fits = |pair: &&MatchedPlaces| {
            let offset = place(**pair) - middle;
            (span * offset - offset).norm() + (shift + slope * offset - self.shift(**pair)).norm() <= self.gap
        };
        moved.iter().all(|pair| fits(&pair)) && all.iter().filter(fits).count() > span.trace().round() as usize + 1
    }
}
