//! Patterns whose count has changed.
//!
//! When six bolts become eight, the nearest hole is not the one that a designer means: the k-th stays the k-th, counted
//! from the one that locates the pattern, so that every step is still the same parameter. Where the step has not
//! changed, the members that stayed are matched already.

use super::Fate;
use super::faces::placed;
use crate::base::ids::{EntityId, FaceId, Id};
use crate::base::lists::distinct;
use crate::base::tolerance::matching::SAME_AREA;
use crate::constraint::Link;
use crate::features::{FeatureKind, Features};
use crate::geometry::{EntityType, Vec3};
use crate::model::ModelData;
use nalgebra::Isometry3;
use std::collections::{BTreeMap, HashMap};

pub(super) struct PatternMember {
    /// The faces of each of its patches, under a key that the like patches of the other members share.
    pub patches: BTreeMap<EntityId, Vec<EntityId>>,
    /// The member that it is a step from.
    pub previous: Option<usize>,
    at: Vec3,
}

pub(super) struct Pattern {
    is_circular: bool,
    /// Round a circle in order, or row by row.
    pub members: Vec<PatternMember>,
    /// For each of its faces, the member and the patch's key.
    pub places: HashMap<EntityId, (usize, EntityId)>,
}

impl Pattern {
    pub fn all(model: &ModelData) -> Vec<Self> {
        let features = Features::recognise(&model.elements, model.brep.as_deref(), model.tolerance);
        let previous = |patch: EntityId| Some(features.repetitions.get(&patch)?.previous).filter(|&own| own != patch);
        let mut patterns = Vec::new();
        for group in &features.groups {
            if !matches!(group.kind, FeatureKind::CircularPattern | FeatureKind::LinearPattern) {
                continue;
            }
            let is_circular = group.kind == FeatureKind::CircularPattern;
            let mut pattern = Self { is_circular, members: Vec::new(), places: HashMap::new() };
            for faces in &group.instances {
                let mut member = PatternMember { patches: BTreeMap::new(), previous: None, at: Vec3::zeros() };
                for &face in faces {
                    let patch = features.patches.leader(face);
                    let source = previous(patch).and_then(|own| pattern.places.get(&own).copied());
                    let key = source.map_or(patch, |(_, key)| key);
                    member.previous = member.previous.or(source.map(|(member, _)| member));
                    member.patches.entry(key).or_default().push(face);
                    pattern.places.insert(face, (pattern.members.len(), key));
                    let own = &features.patches[face];
                    member.at +=
                        if own.is(EntityType::Cylinder) { own.surface.point } else { own.centre } / faces.len() as f64;
                }
                pattern.members.push(member);
            }
            patterns.push(pattern);
        }
        patterns
    }

    /// The members that a constraint is on, in the order of its operands.
    pub fn members_in(&self, link: &Link) -> Vec<usize> {
        let mut members = Vec::new();
        link.on
            .iter()
            .for_each(|on| on.for_each_base(|base| members.extend(self.places.get(&base).map(|place| place.0))));
        members.dedup();
        members
    }

    /// The member that locates the pattern: the one with most constraints that are on no other.
    pub fn first(&self, model: &ModelData) -> usize {
        let mut counts = vec![0; self.members.len()];
        for link in &model.links {
            if let [only] = self.members_in(link)[..] {
                counts[only] += 1;
            }
        }
        (0..counts.len()).rev().max_by_key(|&member| counts[member]).unwrap_or_default()
    }

    /// The step along a row and, for a grid, the one between rows.
    fn steps(&self) -> Vec<Vec3> {
        let from_start = self.members.iter().filter(|member| member.previous == Some(0));
        from_start.map(|member| member.at - self.members[0].at).collect()
    }

    /// For each member, how many others there are before it along a direction.
    fn ranks(&self, along: &Vec3, gap: f64) -> Vec<usize> {
        let mut levels: Vec<f64> = self.members.iter().map(|member| along.dot(&member.at)).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|later, earlier| *later - *earlier <= gap);
        self.members.iter().map(|member| levels.partition_point(|&level| level < along.dot(&member.at) - gap)).collect()
    }

    /// The way that a circle's members go round.
    fn sense(&self) -> Vec3 {
        let [a, b, c] = [0, 1, 2].map(|member| self.members[member].at);
        (b - a).cross(&(c - b))
    }
}

/// Matches the members of each old pattern in order with those of the new one that it has become.
pub(super) fn recount(old: &ModelData, after: &[Pattern], fates: &mut [Fate], motions: &[Isometry3<f64>]) {
    for mut before in Pattern::all(old) {
        // Each match and candidate so far is a vote for the new pattern, and for which of its patches is which.
        let mut votes: BTreeMap<(usize, EntityId, EntityId), usize> = BTreeMap::new();
        for (face, &(_, key)) in before.places.iter().filter_map(|(own, place)| Some((own.face()?, place))) {
            for image in fates[face].images().iter().chain(fates[face].candidates()) {
                let places =
                    after.iter().enumerate().filter_map(|(index, own)| Some((index, own.places.get(&image.entity())?)));
                places.for_each(|(index, place)| *votes.entry((index, key, place.1)).or_default() += 1);
            }
        }
        let Some((&(index, ..), _)) = votes.iter().max_by_key(|vote| vote.1) else { continue };
        let now = &after[index];
        let is_own = |face: &FaceId| before.places.contains_key(&face.entity());
        let is_taken = |face: FaceId| fates[face].images().iter().any(|image| now.places.contains_key(&image.entity()));
        let is_shared = FaceId::below(fates.len()).filter(|face| !is_own(face)).any(is_taken);
        if now.members.len() == before.members.len() || now.is_circular != before.is_circular || is_shared {
            continue;
        }
        let Some(motion) = before.places.keys().min().and_then(|own| own.face()).map(|face| motions[face]) else {
            continue;
        };
        before.members.iter_mut().for_each(|member| member.at = placed(&motion, &member.at));
        let images = if before.is_circular { round_circle(old, &before, now) } else { along_rows(old, &before, now) };
        for (member, image) in before.members.iter().zip(images.into_iter().flatten()) {
            for (&key, faces) in &member.patches {
                let keys = votes.iter().filter(|(vote, _)| (vote.0, vote.1) == (index, key)).max_by_key(|vote| vote.1);
                let theirs = image.zip(keys).and_then(|(image, (vote, _))| now.members[image].patches.get(&vote.2));
                for (place, face) in faces.iter().filter_map(|own| own.face()).enumerate() {
                    let heir = theirs.and_then(|theirs| theirs.get(place).or(theirs.first())?.face());
                    fates[face] = heir.map_or(Fate::Gone, |heir| Fate::Becomes(vec![heir]));
                }
            }
        }
    }
}

fn is_same_length(a: &Vec3, b: &Vec3) -> bool {
    (a.norm() - b.norm()).abs() <= SAME_AREA * a.norm()
}

/// For each old member, the new one; `None` if the step is the same.
fn round_circle(old: &ModelData, before: &Pattern, now: &Pattern) -> Option<Vec<Option<usize>>> {
    (!is_same_length(before.steps().first()?, now.steps().first()?)).then_some(())?;
    let (first, count, new_count) = (before.first(old), before.members.len(), now.members.len());
    let distance = |member: usize| (now.members[member].at - before.members[first].at).norm();
    let start = (0..new_count).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))?;
    // The count runs the way that the dimensions do.
    let is_linked = |other: usize| {
        old.links.iter().any(|link| {
            link.value.is_some()
                && distinct(before.members_in(link).into_iter()) == distinct([first, other].into_iter())
        })
    };
    let is_forwards = is_linked((first + 1) % count) || !is_linked((first + count - 1) % count);
    let goes_forwards = is_forwards == (before.sense().dot(&now.sense()) > 0.0);
    let image = |member: usize| {
        let steps = if is_forwards { member + count - first } else { first + count - member } % count;
        (steps < new_count).then(|| if goes_forwards { start + steps } else { start + new_count - steps } % new_count)
    };
    Some((0..count).map(image).collect())
}

/// As [`round_circle`], for a row or a grid.
fn along_rows(old: &ModelData, before: &Pattern, now: &Pattern) -> Option<Vec<Option<usize>>> {
    let (steps, new_steps) = (before.steps(), now.steps());
    let is_parallel = |a: &Vec3, b: &Vec3| a.cross(b).norm() <= SAME_AREA * a.norm() * b.norm();
    let has_changed = |step: &Vec3| new_steps.iter().any(|new| is_parallel(step, new) && !is_same_length(step, new));
    steps.iter().any(has_changed).then_some(())?;
    let gap = SAME_AREA * steps.iter().chain(&new_steps).map(Vec3::norm).fold(f64::MAX, f64::min);
    let first = before.first(old);
    let mut ranks = [before, now].map(|pattern| vec![Vec::new(); pattern.members.len()]);
    for mut along in steps.iter().map(Vec3::normalize) {
        let own = before.ranks(&along, gap);
        if 2 * own[first] > own.iter().copied().max()? {
            along = -along;
        }
        for (ranks, pattern) in ranks.iter_mut().zip([before, now]) {
            ranks.iter_mut().zip(pattern.ranks(&along, gap)).for_each(|(ranks, rank)| ranks.push(rank));
        }
    }
    let by_ranks = |member: usize| {
        let distance = |other: usize| (now.members[other].at - before.members[member].at).norm();
        (0..now.members.len())
            .filter(|&other| ranks[1][other] == ranks[0][member])
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    };
    Some((0..before.members.len()).map(by_ranks).collect())
}
