//! A solid's symmetry about a mid-plane or an axis, neither of which need be a face.

use super::{FeatureGroup, FeatureKind, Features};
use crate::base::ids::{EntityId, Id};
use crate::base::tolerance::features::{CLOSED_SWEEP, MOSTLY_SYMMETRIC, SAME_HEADING};
use crate::base::words::{counted, triple};
use crate::brep::Topology;
use crate::geometry::{EntityType::*, PROBE, Vec3, reject};
use std::collections::HashMap;

impl Features {
    pub(super) fn name(&self, patch: EntityId) -> String {
        patch.face().map_or(String::new(), |face| Topology::Face.name(face.index() + self.faces_before).to_string())
    }

    /// `body` has its largest patches first.
    pub(super) fn find_symmetries(&mut self, body: &[EntityId], chief: &[EntityId]) {
        let patches = &self.patches;
        let mut normals: Vec<Vec3> = chief.iter().map(|&plane| patches[plane].surface.direction).collect();
        let axis = body.iter().copied().find(|&id| patches[id].is(Cylinder) && !self.is_edge_finish(id));
        let mut found = Vec::new();
        if let Some(axis) = axis {
            let line = patches[axis].surface;
            let off_axis = |id: EntityId| reject(&(patches[id].centre - line.point), &line.direction);
            let is_turned = |&id: &EntityId| {
                let is_end = patches[id].is(Plane) && patches.are_collinear(axis, id);
                let is_round = || self.adjoining(id).iter().any(|&side| patches.are_coaxial(axis, side));
                patches.are_coaxial(axis, id) || is_end && is_round()
            };
            let turned: Vec<EntityId> = body.iter().copied().filter(is_turned).collect();
            let area = |set: &[EntityId]| set.iter().map(|&id| patches[id].area).sum::<f64>();
            if area(&turned) >= MOSTLY_SYMMETRIC * area(body) && patches[axis].sweep > CLOSED_SWEEP {
                // Any plane through the axis mirrors these, so only those through its other features are worth telling.
                let other = body
                    .iter()
                    .find(|id| !turned.contains(id))
                    .and_then(|&id| off_axis(id).try_normalize(patches[id].slack()));
                normals.retain(|normal| other.is_some() || normal.cross(&line.direction).norm() <= SAME_HEADING);
                if let Some(towards) = other.filter(|_| normals.len() < 2) {
                    normals.extend([towards, towards.cross(&line.direction)]);
                }
                found.push((format!("turned about the axis of {}", self.name(axis)), turned));
            }
        }
        found.extend(normals.iter().filter_map(|normal| self.mirrored(body, normal)));
        for (mut description, set) in found {
            if set.len() < body.len() {
                let left = self.faces_of(body.iter().copied()).len() - self.faces_of(set.iter().copied()).len();
                description += &format!(", but for {}", counted(left, "face"));
            }
            self.groups.push(FeatureGroup::overlay(FeatureKind::Symmetry, vec![self.faces_of(set)], description));
        }
    }

    /// The patches that have an image in the plane halfway through the body, if most do.
    fn mirrored(&self, body: &[EntityId], normal: &Vec3) -> Option<(String, Vec<EntityId>)> {
        let patches = &self.patches;
        let mut classes: HashMap<EntityId, Vec<EntityId>> = HashMap::new();
        body.iter().for_each(|&id| classes.entry(self.congruent(id)).or_default().push(id));
        let key = |id: EntityId| PROBE.dot(&patches[id].centre);
        classes.values_mut().for_each(|class| class.sort_by(|&a, &b| key(a).total_cmp(&key(b))));
        // The largest faces say where the middle is; the outline's sampled points would say it less exactly.
        let largest = &classes[&self.congruent(body[0])];
        let middle = largest.iter().map(|&id| normal.dot(&patches[id].centre)).sum::<f64>() / largest.len() as f64;
        let ends = [-1.0, 1.0].map(|side| {
            let faces_out = |&&id: &&EntityId| {
                patches[id].is(Plane) && (patches[id].surface.direction - normal * side).norm() <= SAME_HEADING
            };
            let level = |id: &EntityId| side * normal.dot(&patches[*id].centre);
            body.iter().rev().filter(faces_out).copied().max_by(|a, b| level(a).total_cmp(&level(b)))
        });
        let between = ends[0].zip(ends[1]).map(|(a, b)| {
            (
                normal.dot(&(patches[a].centre + patches[b].centre)) / 2.0,
                format!("midway between {} and {}", self.name(a), self.name(b)),
            )
        });
        let through = patches[body[0]].centre + normal * (middle - normal.dot(&patches[body[0]].centre));
        let lies_in_it = |&id: &EntityId| {
            let own = &patches[id].surface;
            let (lean, offset) = (normal.dot(&own.direction), normal.dot(&own.point) - middle);
            patches[id].is(Cylinder) && lean.abs() <= SAME_HEADING && offset.abs() <= patches[id].slack()
        };
        let mut axes = body.iter().copied().filter(lies_in_it);
        let pair = axes.next().and_then(|first| Some((first, axes.find(|&other| !patches.are_coaxial(first, other))?)));
        let unmarked = match pair {
            Some((a, b)) => (middle, format!("through the axes of {} and {}", self.name(a), self.name(b))),
            None => (middle, format!("through {} with normal {}", triple(&through), triple(normal))),
        };
        between.into_iter().chain([unmarked]).find_map(|(level, place)| {
            let has_image = |&id: &EntityId| {
                let image = patches[id].centre - normal * (2.0 * (normal.dot(&patches[id].centre) - level));
                let (class, at, slack) = (&classes[&self.congruent(id)], PROBE.dot(&image), patches[id].slack());
                let near = class[class.partition_point(|&other| key(other) < at - slack)..].iter();
                near.take_while(|&&other| key(other) <= at + slack)
                    .any(|&other| (patches[other].centre - image).norm() <= slack)
            };
            let set: Vec<EntityId> = body.iter().copied().filter(has_image).collect();
            (set.len() as f64 >= MOSTLY_SYMMETRIC * body.len() as f64)
                .then(|| (format!("mirrored in the plane {place}"), set))
        })
    }
}
