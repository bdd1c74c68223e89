//! Rigid motions that may have taken the old faces to the new ones.
//!
//! A large face is laid on each of its counterparts, and a second face settles the spin about the first. Counterparts
//! have the same colour or, where the topology has changed, the same area. Each motion is then scored by how many of
//! the larger faces it lays on a new one.

use super::colours::refine;
use super::graph::{FaceGraph, GraphFace, placed};
use super::surfaces::SurfaceIndex;
use crate::base::error::Result;
use crate::base::ids::FaceId;
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{LEAST_LEVER, SAME_AREA, SAME_TURN};
use crate::geometry::{Vec3, across, reject};
use nalgebra::{Isometry3, Matrix3, Rotation3, Translation3};

/// One of so many large faces is likely to have come through an edit unchanged.
const PROPOSERS: usize = 4;
/// These two bound the work on a large part. Of more counterparts, those nearest in area and direction are tried.
const JUDGES: usize = 300;
const MOST_COUNTERPARTS: usize = 12;

pub(super) struct Placement {
    pub motion: Isometry3<f64>,
    /// From 0 to 1: a third each for the faces that keep their direction, their surface and their outline.
    pub score: f64,
}

pub(super) fn is_turned(motion: &Isometry3<f64>) -> bool {
    motion.rotation.angle() > SAME_TURN
}

pub(super) struct Placements<'a> {
    old: &'a FaceGraph,
    surfaces: &'a SurfaceIndex<'a>,
    /// The largest old faces, each with its counterparts.
    judges: Vec<(FaceId, Vec<FaceId>)>,
}

impl<'a> Placements<'a> {
    pub fn new(old: &'a FaceGraph, surfaces: &'a SurfaceIndex<'a>, progress: Progress) -> Result<Self> {
        let new = surfaces.graph;
        let none = [old, new].map(|graph| vec![None; graph.faces.len()]);
        let colours = refine([(old, &none[0][..]), (new, &none[1][..])], progress)?;
        let mut largest: Vec<FaceId> = old.ids().filter(|&face| old[face].surface.has_known_shape()).collect();
        largest.sort_by(|&a, &b| old[b].area.total_cmp(&old[a].area));
        let counterparts = |own: FaceId| {
            let (face, mut found) = (&old[own], Vec::new());
            let misfit = |other: FaceId| ((new[other].area / face.area - 1.0).abs() / SAME_AREA).floor();
            found.extend(new.ids().filter(|&other| colours[1][other] == colours[0][own]));
            if found.is_empty() {
                found.extend(new.ids().filter(|&other| new[other].label() == face.label() && misfit(other) == 0.0));
            }
            let turn = |other: FaceId| -face.alignment(&new[other]);
            found.sort_by(|&a, &b| misfit(a).total_cmp(&misfit(b)).then(turn(a).total_cmp(&turn(b))));
            (own, found)
        };
        Ok(Self { old, surfaces, judges: largest.into_iter().take(JUDGES).map(counterparts).collect() })
    }

    pub fn score(&self, motion: &Isometry3<f64>) -> f64 {
        let new = self.surfaces.graph;
        let points = |(own, counterparts): &(FaceId, Vec<FaceId>)| {
            let face = self.old[*own].moved_without_boundary(motion);
            let reach = self.old[*own].bounds.diagonal();
            let under = self.surfaces.under(&face).filter(|&other| (new[other].centre - face.centre).norm() <= reach);
            let is_parallel = |&other: &FaceId| face.alignment(&new[other]) > SAME_TURN.cos();
            let on_surface =
                under.map(|other| 2 + usize::from(self.surfaces.has_same_outline(&face, &new[other]))).max();
            on_surface.unwrap_or_else(|| counterparts.iter().take(JUDGES).any(is_parallel).into())
        };
        self.judges.iter().map(points).sum::<usize>() as f64 / (3 * self.judges.len()).max(1) as f64
    }

    /// The best first, and of equals the least turned.
    pub fn ranked(&self, progress: Progress) -> Result<Vec<Placement>> {
        let (mut ranked, extent) = (Vec::<Placement>::new(), self.surfaces.graph.bounds().diagonal());
        let has_counterparts = |judge: &&(FaceId, Vec<FaceId>)| !judge.1.is_empty();
        let mut proposers: Vec<_> = self.judges.iter().filter(has_counterparts).collect();
        proposers.sort_by_key(|(own, _)| !self.old[*own].is_plane());
        for (own, images) in proposers.into_iter().take(PROPOSERS) {
            for motion in self.motions(&self.old[*own], images) {
                progress.report(0.0)?;
                let centre = self.old[*own].centre;
                let is_same = |other: &Isometry3<f64>| {
                    other.rotation.angle_to(&motion.rotation) <= SAME_TURN
                        && (placed(other, &centre) - placed(&motion, &centre)).norm()
                            <= self.surfaces.gap() + SAME_TURN * extent
                };
                if !is_same(&Isometry3::identity()) && !ranked.iter().any(|other| is_same(&other.motion)) {
                    ranked.push(Placement { score: self.score(&motion), motion });
                }
            }
        }
        let turn = |own: &Placement| own.motion.rotation.angle();
        ranked.sort_by(|a, b| b.score.total_cmp(&a.score).then(turn(a).total_cmp(&turn(b))));
        Ok(ranked)
    }

    /// The motions that lay `first` on one of `images`.
    fn motions(&self, first: &GraphFace, images: &[FaceId]) -> Vec<Isometry3<f64>> {
        let new = self.surfaces.graph;
        // A direction settles the spin exactly, and a centre only as far as no outline has changed.
        let seconds =
            self.judges.iter().filter(|(own, others)| !others.is_empty() && side(first, &self.old[*own]).is_some());
        let rarest = seconds.clone().min_by_key(|(_, others)| others.len());
        let square = seconds.clone().find(|(own, _)| lean(first, &self.old[*own]).is_some());
        let mut motions = Vec::new();
        for image in images.iter().take(MOST_COUNTERPARTS).map(|&image| &new[image]) {
            let senses = if first.is_plane() { &[1.0][..] } else { &[1.0, -1.0] };
            for direction in senses.iter().map(|&sense| image.surface.direction * sense) {
                let own = first.surface.direction;
                let half_turn = || frame(&direction, &across(&own)[0]) * frame(&own, &across(&own)[0]).inverse();
                let least =
                    if own.dot(&direction) < -SAME_TURN.cos() { None } else { Some(least_turn(&own, &direction)) };
                let mut turns = vec![least.unwrap_or_else(half_turn)];
                for (second, others) in rarest.into_iter().chain(square) {
                    let from = side(first, &self.old[*second]).map(|side| frame(&own, &side).inverse());
                    let sides = others.iter().take(MOST_COUNTERPARTS).filter_map(|&other| side(image, &new[other]));
                    turns.extend(sides.filter_map(|side| Some(frame(&direction, &side) * from?)));
                }
                let motion = |turn: Rotation3<f64>| {
                    Isometry3::from_parts(Translation3::from(image.centre - turn * first.centre), turn.into())
                };
                motions.extend(turns.into_iter().map(motion));
            }
        }
        motions
    }
}

fn least_turn(from: &Vec3, to: &Vec3) -> Rotation3<f64> {
    Rotation3::new(crate::geometry::rotation_between(from, to))
}

/// The unit vector across `first`'s direction towards which a plane looks.
fn lean(first: &GraphFace, second: &GraphFace) -> Option<Vec3> {
    second.is_plane().then(|| reject(&second.surface.direction, &first.surface.direction).try_normalize(LEAST_LEVER))?
}

/// A unit vector across `first`'s direction that turns with `second`.
fn side(first: &GraphFace, second: &GraphFace) -> Option<Vec3> {
    let towards = || reject(&(second.centre - first.centre), &first.surface.direction);
    lean(first, second).or_else(|| towards().try_normalize(LEAST_LEVER * first.bounds.diagonal()))
}

fn frame(direction: &Vec3, side: &Vec3) -> Rotation3<f64> {
    let side = reject(side, direction).normalize();
    Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[*direction, side, direction.cross(&side)]))
}
