//! Equal features at equal steps: round an axis, in a row, or in a grid.
//!
//! Each feature is taken as one point. Circles are tried first, about the axes of the solid's largest round faces and
//! about the middle of the group. Rows are then grown by the steps between near neighbours, the longest rows first.

use super::describe::{degrees, roundness};
use super::{FeatureGroup, FeatureKind, Features};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::SAME_HEADING;
use crate::geometry::{Carrier, Element, EntityType, PROBE, Vec3, across, reject};
use nalgebra::{Isometry3, UnitQuaternion};
use std::collections::HashSet;
use std::f64::consts::TAU;

/// How many axes are tried as the middle of a circle, and how many neighbours of a feature as the next in a row.
const MOST_AXES: usize = 24;
const MOST_STEPS: usize = 4;

/// From one copy to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Shift,
    /// About the axis of this patch, if one has it.
    Turn(Option<EntityId>),
}

/// How a patch follows from its like in the copy before. A circle's first has itself there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repetition {
    pub previous: EntityId,
    pub step: Step,
    /// Its place in [`Features::groups`].
    pub pattern: usize,
}

#[derive(Clone, Copy)]
struct Member {
    instance: usize,
    at: Vec3,
}

fn take_out(left: &mut Vec<Member>, taken: &[Member]) {
    let taken: HashSet<usize> = taken.iter().map(|member| member.instance).collect();
    left.retain(|member| !taken.contains(&member.instance));
}

impl Features {
    /// `places` are the instances of one group.
    pub(super) fn find_patterns(&mut self, places: &[usize]) {
        let first = &self.instances[places[0]];
        if !matches!(first.kind, FeatureKind::Hole | FeatureKind::Boss | FeatureKind::Slot | FeatureKind::Pocket) {
            return;
        }
        let member = |&instance: &usize| {
            let patches = self.instances[instance].patches.iter().map(|&patch| &self.patches[patch]);
            let at = patches.clone().map(|patch| self.place_of(patch.faces[0])).sum::<Vec3>() / patches.len() as f64;
            Member { instance, at }
        };
        let body = |member: &Member| self.patches[self.instances[member.instance].patches[0]].body;
        let mut members: Vec<Member> = places.iter().map(member).collect();
        members.sort_by_key(body);
        let bodies: Vec<Vec<Member>> = members.chunk_by(|a, b| body(a) == body(b)).map(<[Member]>::to_vec).collect();
        for mut left in bodies.into_iter().filter(|members| members.len() > 2) {
            let slack = self.patches[self.instances[left[0].instance].patches[0]].slack();
            for (axis, patch) in self.axes_for(&left) {
                self.take_circles(&mut left, &axis, patch, slack);
            }
            left.sort_by(|a, b| PROBE.dot(&a.at).total_cmp(&PROBE.dot(&b.at)));
            while self.take_grid(&mut left, slack) {}
        }
    }

    /// A patch's centre, on its axis if it goes all round it.
    fn place_of(&self, id: EntityId) -> Vec3 {
        let (patch, axis) = (&self.patches[id], &self.patches[id].surface);
        let is_round = patch.sweep > crate::base::tolerance::features::CLOSED_SWEEP;
        if is_round { patch.centre - reject(&(patch.centre - axis.point), &axis.direction) } else { patch.centre }
    }

    fn axes_for(&self, members: &[Member]) -> Vec<(Element, Option<EntityId>)> {
        let (patches, first) = (&self.patches, self.instances[members[0].instance].patches[0]);
        let is_round = |&id: &EntityId| {
            patches[id].body == patches[first].body
                && patches[id].is(EntityType::Cylinder)
                && self.group_of(id) != self.group_of(first)
                && !self.is_edge_finish(id)
        };
        let mut round: Vec<EntityId> = patches.ids().filter(is_round).collect();
        round.sort_by_key(|&id| (-patches.rank(id), id));
        let mut axes: Vec<EntityId> = Vec::new();
        for id in round {
            if axes.len() < MOST_AXES && axes.iter().all(|&known| !patches.are_coaxial(known, id)) {
                axes.push(id);
            }
        }
        let middle = members.iter().map(|member| member.at).sum::<Vec3>() / members.len() as f64;
        let normal = (members[0].at - middle).cross(&(members[1].at - members[2].at)).try_normalize(SAME_HEADING);
        let own =
            Some(patches[first].surface).filter(|own| own.carrier() == Some(Carrier::Axis)).map(|own| own.direction);
        let unmarked =
            own.into_iter().chain(normal).map(|direction| (Element::new(EntityType::Line, middle, direction), None));
        axes.into_iter().map(|id| (patches[id].surface, Some(id))).chain(unmarked).collect()
    }

    fn take_circles(&mut self, left: &mut Vec<Member>, axis: &Element, patch: Option<EntityId>, slack: f64) {
        let [first, second] = across(&axis.direction);
        let offset = |member: &Member| member.at - axis.point;
        let radius = |member: &Member| reject(&offset(member), &axis.direction).norm();
        let bearing = |member: &Member| second.dot(&offset(member)).atan2(first.dot(&offset(member)));
        let mut untried = left.clone();
        untried.sort_by(|a, b| radius(a).total_cmp(&radius(b)));
        while let Some(seed) = untried.pop() {
            let as_far = untried.partition_point(|other| radius(other) < radius(&seed) - slack);
            let is_level = |other: &mut Member| axis.direction.dot(&(other.at - seed.at)).abs() <= slack;
            let mut ring: Vec<Member> = untried.extract_if(as_far.., is_level).chain([seed]).collect();
            ring.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
            let count = ring.len();
            let gap = |ring: &[Member], place: usize| {
                (bearing(&ring[place]) - bearing(&ring[(place + count - 1) % count])).rem_euclid(TAU)
            };
            let widest = (0..count).max_by(|&a, &b| gap(&ring, a).total_cmp(&gap(&ring, b))).unwrap_or(0);
            ring.rotate_left(widest);
            let step = gap(&ring, 1 % count);
            let is_even =
                count > 2 && (2..count).all(|place| (gap(&ring, place) - step).abs() * radius(&seed) <= slack);
            if !is_even || radius(&seed) <= slack || count <= 4 && self.is_square(&ring, radius(&seed), step) {
                continue;
            }
            let (pattern, turn) = (self.groups.len(), UnitQuaternion::new(axis.direction * step));
            let motion = Isometry3::rotation_wrt_point(turn, axis.point.into());
            self.link_copies(ring[0], ring[0], &Isometry3::identity(), Step::Turn(patch), pattern);
            ring.windows(2).for_each(|pair| self.link_copies(pair[0], pair[1], &motion, Step::Turn(patch), pattern));
            let circle = self.length(2.0 * radius(&seed));
            self.push_pattern(
                FeatureKind::CircularPattern,
                &ring,
                format!("{} apart on a Ø{circle} circle", degrees(step)),
            );
            take_out(left, &ring);
        }
    }

    /// The corners of a square were drawn on a circle only if its diameter is the rounder number.
    fn is_square(&self, ring: &[Member], radius: f64, step: f64) -> bool {
        let oddness = |length: f64| roundness(length, self.unit.unwrap_or_default()).unwrap_or(usize::MAX);
        (step - TAU / 4.0).abs() <= SAME_HEADING && oddness((ring[0].at - ring[1].at).norm()) < oddness(2.0 * radius)
    }

    /// Takes out the largest grid that starts at the first member in some direction. False when none is left. `left`
    /// is sorted along [`PROBE`].
    fn take_grid(&mut self, left: &mut Vec<Member>, slack: f64) -> bool {
        let Some(&start) = left.first().filter(|_| left.len() > 2) else { return false };
        let find = |at: Vec3| {
            let from = left.partition_point(|member| PROBE.dot(&member.at) < PROBE.dot(&at) - slack);
            let mut near = left[from..].iter().take_while(|member| PROBE.dot(&member.at) <= PROBE.dot(&at) + slack);
            near.find(|member| (member.at - at).norm() <= slack).copied()
        };
        let mut steps: Vec<Vec3> =
            left[1..].iter().map(|member| member.at - start.at).filter(|step| step.norm() > 2.0 * slack).collect();
        let by_length = |a: &Vec3, b: &Vec3| a.norm_squared().total_cmp(&b.norm_squared());
        let nearest = steps.len().min(MOST_STEPS);
        if nearest < steps.len() {
            steps.select_nth_unstable_by(nearest, by_length);
        }
        steps[..nearest].sort_by(by_length);
        let row_along =
            |step: &Vec3| std::iter::successors(Some(start), |last| find(last.at + step)).collect::<Vec<_>>();
        let grids = steps.iter().take(MOST_STEPS).map(|along| {
            let heading = along.normalize();
            let is_square = |other: &&Vec3| other.dot(&heading).powi(2) <= SAME_HEADING.powi(2) * other.norm_squared();
            let square = steps.iter().filter(is_square).min_by(|a, b| by_length(a, b));
            let next_row = |row: &Vec<Member>| row.iter().map(|member| find(member.at + square?)).collect();
            std::iter::successors(Some(row_along(along)), next_row).collect::<Vec<Vec<Member>>>()
        });
        let grid = grids.min_by_key(|grid| (std::cmp::Reverse(grid.len() * grid[0].len()), grid.len()));
        let Some(grid) = grid.filter(|grid| grid.len() * grid[0].len() > 2) else {
            left.remove(0);
            return true;
        };
        let (pattern, members) = (self.groups.len(), grid.concat());
        let firsts: Vec<Member> = grid.iter().map(|row| row[0]).collect();
        // Two in a row have no pitch to keep: they may as well stand at equal margins.
        for pair in grid.iter().chain([&firsts]).filter(|row| row.len() > 2).flat_map(|row| row.windows(2)) {
            self.link_copies(pair[0], pair[1], &(pair[1].at - pair[0].at).into(), Step::Shift, pattern);
        }
        let pitch = |row: &[Member]| self.length((row[1].at - row[0].at).norm());
        let words = match grid.len() {
            1 => format!("in a row, {} apart", pitch(&grid[0])),
            rows => {
                format!("in a grid of {} × {rows}, {} and {} apart", grid[0].len(), pitch(&grid[0]), pitch(&firsts))
            }
        };
        self.push_pattern(FeatureKind::LinearPattern, &members, words);
        take_out(left, &members);
        true
    }

    fn link_copies(&mut self, from: Member, to: Member, motion: &Isometry3<f64>, step: Step, pattern: usize) {
        for &previous in &self.instances[from.instance].patches {
            let (image, own) =
                (motion.transform_point(&self.place_of(previous).into()).coords, &self.patches[previous]);
            let is_copy = |&&id: &&EntityId| {
                self.patches[id].is(own.surface.kind) && (self.place_of(id) - image).norm() <= own.slack()
            };
            if let Some(&copy) = self.instances[to.instance].patches.iter().find(is_copy) {
                self.repetitions.insert(copy, Repetition { previous, step, pattern });
            }
        }
    }

    fn push_pattern(&mut self, kind: FeatureKind, members: &[Member], words: String) {
        let faces = |member: &Member| self.faces_of(self.instances[member.instance].patches.iter().copied());
        let noun = self.instances[members[0].instance].kind.name();
        let description = format!("{} {noun}{}s {words}", members.len(), if noun.ends_with('s') { "e" } else { "" });
        self.groups.push(FeatureGroup::overlay(kind, members.iter().map(faces).collect(), description));
    }
}
