//! Walls of one thickness, and drafts of one angle.

use super::describe::{degrees, roundness};
use super::{FeatureGroup, FeatureKind, Features};
use crate::base::ids::EntityId;
use crate::base::lists::distinct;
use crate::base::tolerance::features::STEEPEST_DRAFT;
use crate::geometry::{EntityType::*, Vec3};

/// A body's smaller faces than these are not tried as the sides of walls, since all pairs are.
const MOST_SIDES: usize = 400;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Draft {
    /// The plane whose normal the part is pulled along.
    pub pull: EntityId,
    /// Its place in [`Features::groups`].
    pub group: usize,
}

/// The items in sets whose numbers agree to within `gap`, the least first.
fn by_number<T: Copy>(mut items: Vec<(f64, T)>, gap: f64) -> Vec<(f64, Vec<T>)> {
    items.sort_by(|a, b| a.0.total_cmp(&b.0));
    items.chunk_by(|a, b| b.0 - a.0 <= gap).map(|set| (set[0].0, set.iter().map(|item| item.1).collect())).collect()
}

impl Features {
    pub(super) fn find_walls(&mut self, body: &[EntityId]) {
        let is_side = |&id: &EntityId| {
            (self.patches[id].is(Plane) && self.kind_of(id) != FeatureKind::Hole || self.patches[id].is(Cylinder))
                && !self.is_edge_finish(id)
        };
        let sides: Vec<EntityId> = body.iter().copied().filter(is_side).take(MOST_SIDES).collect();
        // Each side is paired with the nearest larger one behind it.
        let behind = |(place, &side): (usize, &EntityId)| {
            let pairs = sides[..place]
                .iter()
                .filter_map(|&other| Some((self.thickness(other, side)?, [other.min(side), other.max(side)])));
            pairs.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let pairs = sides.iter().enumerate().filter_map(behind).collect();
        for (thickness, pairs) in by_number(pairs, self.patches.comparer.tolerance.length) {
            if roundness(thickness, self.unit.unwrap_or_default()).is_some()
                && pairs.iter().any(|pair| self.differ(pair, &pairs[0]))
            {
                let instances = pairs.iter().map(|&pair| self.faces_of(pair)).collect();
                let description = format!("{} walls, {} thick", pairs.len(), self.length(thickness));
                self.groups.push(FeatureGroup::overlay(FeatureKind::Wall, instances, description));
                self.walls.extend(pairs);
            }
        }
    }

    /// Mirrored or repeated walls are equally thick anyway. It takes two of different lie or size to show a rule.
    fn differ(&self, a: &[EntityId; 2], b: &[EntityId; 2]) -> bool {
        let radii = |pair: &[EntityId; 2]| pair.iter().map(|&side| self.patches[side].surface.radius()).sum::<f64>();
        let is_plane = self.patches[a[0]].is(Plane);
        (radii(a) - radii(b)).abs() > self.patches.comparer.tolerance.length
            || is_plane && !self.patches.are_collinear(a[0], b[0])
    }

    /// Of the material between two patches that are back to back, if it is thin beside the second.
    fn thickness(&self, large: EntityId, small: EntityId) -> Option<f64> {
        let (patches, a, b) = (&self.patches, &self.patches[large], &self.patches[small]);
        let (direction, is_plane) = (a.surface.direction, a.is(Plane));
        if !b.is(a.surface.kind) || !patches.are_collinear(large, small) {
            return None;
        }
        let thickness = match is_plane {
            true if direction.dot(&b.surface.direction) < 0.0 => direction.dot(&(a.centre - b.centre)),
            false if a.is_hollow != b.is_hollow && patches.are_coaxial(large, small) => {
                (a.surface.radius() - b.surface.radius()) * if a.is_hollow { -1.0 } else { 1.0 }
            }
            _ => return None,
        };
        let overlaps = |along: &Vec3| {
            let ([low, high], [from, to]) = (a.range(along), b.range(along));
            2.0 * (high.min(to) - low.max(from)) > to - from
        };
        let most = if is_plane { b.area.sqrt() } else { a.surface.radius().min(b.surface.radius()) };
        let is_behind = || match is_plane {
            true => b
                .points
                .windows(2)
                .map(|ends| ends[1] - ends[0])
                .max_by(|x, y| x.norm().total_cmp(&y.norm()))
                .is_some_and(|along| overlaps(&along) && overlaps(&along.cross(&direction))),
            false => overlaps(&direction),
        };
        (thickness > patches.comparer.tolerance.length && thickness < most && is_behind()).then_some(thickness)
    }

    pub(super) fn find_drafts(&mut self, body: &[EntityId], chief: &[EntityId]) {
        let tolerance = self.patches.comparer.tolerance.angle;
        let lean = |id: EntityId, pull: EntityId| {
            let (own, direction) = (&self.patches[id].surface, &self.patches[pull].surface.direction);
            let angle = match own.kind {
                Plane => own.direction.dot(direction).abs().asin(),
                Cone if self.patches.are_collinear(id, pull) => own.sizes[0],
                _ => return None,
            };
            (angle > tolerance && angle <= STEEPEST_DRAFT.to_radians() + tolerance).then_some((angle, id))
        };
        let leaning =
            chief.iter().map(|&pull| (pull, body.iter().filter_map(|&id| lean(id, pull)).collect::<Vec<_>>()));
        let Some((pull, leaning)) = leaning.rev().max_by_key(|(_, leaning)| leaning.len()) else { return };
        for (angle, patches) in by_number(leaning, tolerance).into_iter().filter(|(_, patches)| patches.len() > 1) {
            let (draft, from) = (Draft { pull, group: self.groups.len() }, pull.face().map(|_| self.name(pull)));
            let description =
                format!("{} draft{}", degrees(angle), from.map_or(String::new(), |name| format!(" from {name}")));
            let instances = vec![distinct(self.faces_of(patches.iter().copied()).into_iter())];
            self.groups.push(FeatureGroup::overlay(FeatureKind::Draft, instances, description));
            self.drafts.extend(patches.into_iter().map(|patch| (patch, draft)));
        }
    }
}
