//! An independent check of a report: G by finite differences of what each pair of entities keeps
//! constant, and every rank by Gram-Schmidt. For small, exact models with given sizes.

use super::sketch::Vec3;
use flexion::{ConstraintType, EntityType, Model, MoveKind, Report};
use nalgebra::{DMatrix, DVector, Rotation3};
use std::collections::HashMap;

const STEP: f64 = 1e-5;
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Pose {
    kind: EntityType,
    point: Vec3,
    direction: Vec3,
}

impl Pose {
    /// 0 for a plane, 1 for an axis and 2 for a point.
    fn order(&self) -> u8 {
        match self.kind {
            EntityType::Plane => 0,
            EntityType::Point | EntityType::Sphere => 2,
            _ => 1,
        }
    }

    /// Columns 0 to 2 slide, and 3 to 5 turn about the origin.
    fn moved(&self, column: usize, step: f64) -> Self {
        let axis = Vec3::ith(column % 3, step);
        let rotation = Rotation3::new(if column < 3 { Vec3::zeros() } else { axis });
        Self {
            point: rotation * self.point + if column < 3 { axis } else { Vec3::zeros() },
            direction: rotation * self.direction,
            ..*self
        }
    }

    fn invariant_motions(&self) -> Vec<[f64; 6]> {
        let (spin, slide) =
            (|axis: Vec3| twist(self.point.cross(&axis), axis), |along: Vec3| twist(along, Vec3::zeros()));
        let (axes, own) = ([Vec3::x(), Vec3::y(), Vec3::z()], self.direction);
        match self.kind {
            EntityType::Plane => axes.iter().map(|axis| slide(own.cross(axis))).chain([spin(own)]).collect(),
            EntityType::Line | EntityType::Cylinder => vec![slide(own), spin(own)],
            EntityType::Point | EntityType::Sphere => axes.map(spin).to_vec(),
            EntityType::Extrusion => vec![slide(own)],
            EntityType::Freeform => Vec::new(),
            _ => vec![spin(own)],
        }
    }
}

fn twist(slide: Vec3, turn: Vec3) -> [f64; 6] {
    [slide.x, slide.y, slide.z, turn.x, turn.y, turn.z]
}

/// What a constraint keeps constant. `at` is the unmoved pair, which decides the special cases.
fn kept(kind: ConstraintType, at: [Pose; 2], [a, b]: [Pose; 2]) -> Vec<f64> {
    let parts = |[a, b]: [Pose; 2]| {
        (b.point - a.point, a.direction.cross(&b.direction), a.direction.cross(&(b.point - a.point)))
    };
    let ((offset, cross, lever), (was_offset, was_cross, was_lever)) = (parts([a, b]), parts(at));
    let length = |now: Vec3, was: Vec3| if was.norm() < 1e-9 { now.as_slice().to_vec() } else { vec![now.norm()] };
    let is_collinear = was_cross.norm() < 1e-9;
    let angle = if is_collinear { cross.as_slice().to_vec() } else { vec![a.direction.dot(&b.direction)] };
    match (kind, a.order(), b.order()) {
        (ConstraintType::Parallel | ConstraintType::Perpendicular | ConstraintType::Angle, ..) => angle,
        (ConstraintType::Concentric, ..) | (_, 2, _) => length(offset, was_offset),
        (_, 0, 2) => vec![a.direction.dot(&offset)],
        (_, 0, _) => [angle, vec![a.direction.dot(&offset)]].concat(),
        (_, _, 2) => length(lever, was_lever),
        _ if is_collinear => [angle, length(lever, was_lever)].concat(),
        _ => vec![cross.normalize().dot(&offset)],
    }
}

/// Orthonormal rows with the same span.
fn basis(rows: &DMatrix<f64>) -> DMatrix<f64> {
    let mut found: Vec<DVector<f64>> = Vec::new();
    let mut left: Vec<DVector<f64>> = rows.row_iter().map(|row| row.transpose()).collect();
    while let Some(longest) =
        left.iter().max_by(|a, b| a.norm().total_cmp(&b.norm())).filter(|row| row.norm() > TOLERANCE)
    {
        let unit = longest.normalize();
        left.iter_mut().for_each(|row| *row -= &unit * unit.dot(row));
        found.push(unit);
    }
    DMatrix::from_fn(found.len(), rows.ncols(), |row, column| found[row][column])
}

fn stack<'a>(width: usize, blocks: impl Iterator<Item = &'a DMatrix<f64>>) -> DMatrix<f64> {
    let rows: Vec<_> = blocks.flat_map(|block| block.row_iter()).collect();
    DMatrix::from_fn(rows.len(), width, |row, column| rows[row][column])
}

fn beyond(rows: &DMatrix<f64>, orthonormal: &DMatrix<f64>) -> DMatrix<f64> {
    rows - rows * orthonormal.transpose() * orthonormal
}

pub struct Reference {
    poses: Vec<Pose>,
    index_of: HashMap<String, usize>,
    blocks: Vec<(String, DMatrix<f64>)>,
}

impl Reference {
    pub fn new(model: &Model) -> Self {
        let pose = |entity: flexion::Entity| Pose {
            kind: entity.kind(),
            point: entity.position().into(),
            direction: entity.direction().unwrap_or_default().into(),
        };
        let poses = model.entities().map(|(_, entity)| pose(entity)).collect();
        let mut reference = Self {
            poses,
            index_of: model.entities().map(|(id, _)| id.to_owned()).zip(0..).collect(),
            blocks: Vec::new(),
        };
        for constraint in model.constraints() {
            let on: Vec<&str> = constraint.on().iter().map(String::as_str).collect();
            let rows = match constraint.kind() {
                ConstraintType::Rigid => beyond(&reference.flexes(&on), &reference.flexes(&on[1..])),
                ConstraintType::Radius | ConstraintType::Diameter | ConstraintType::EqualRadius => {
                    DMatrix::zeros(0, reference.width())
                }
                kind => reference.differences(kind, [0, 1].map(|place| reference.index_of[on[place]])),
            };
            reference.blocks.push((constraint.id().to_owned(), basis(&rows)));
        }
        reference
    }

    fn width(&self) -> usize {
        6 * self.poses.len()
    }

    fn differences(&self, kind: ConstraintType, mut pair: [usize; 2]) -> DMatrix<f64> {
        pair.sort_by_key(|&index| self.poses[index].order());
        let at = pair.map(|index| self.poses[index]);
        DMatrix::from_fn(kept(kind, at, at).len(), self.width(), |row, column| {
            let moved = |step: f64| {
                pair.map(|index| self.poses[index].moved(column % 6, if index == column / 6 { step } else { 0.0 }))
            };
            if pair.contains(&(column / 6)) {
                (kept(kind, at, moved(STEP))[row] - kept(kind, at, moved(-STEP))[row]) / (2.0 * STEP)
            } else {
                0.0
            }
        })
    }

    /// A row in which each of `entities` has the twist.
    fn spread(&self, entities: &[&str], twist: [f64; 6]) -> DMatrix<f64> {
        let moves = |column: usize| entities.iter().any(|&id| self.index_of[id] == column / 6);
        DMatrix::from_fn(1, self.width(), |_, column| if moves(column) { twist[column % 6] } else { 0.0 })
    }

    fn invariant(&self, entities: &[&str]) -> Vec<DMatrix<f64>> {
        entities
            .iter()
            .flat_map(|id| {
                self.poses[self.index_of[*id]].invariant_motions().into_iter().map(|twist| self.spread(&[id], twist))
            })
            .collect()
    }

    fn nominal(&self, entities: &[&str]) -> DMatrix<f64> {
        let rigid: Vec<_> =
            (0..6).map(|axis| self.spread(entities, std::array::from_fn(|own| f64::from(own == axis)))).collect();
        basis(&stack(self.width(), rigid.iter().chain(&self.invariant(entities))))
    }

    fn columns_of(&self, entities: &[&str]) -> DMatrix<f64> {
        DMatrix::from_diagonal(&self.spread(entities, [1.0; 6]).row(0).transpose())
    }

    /// The equations that would make these entities one body.
    fn flexes(&self, entities: &[&str]) -> DMatrix<f64> {
        basis(&beyond(&self.columns_of(entities), &self.nominal(entities)))
    }

    fn rows(&self, is_in: impl Fn(&str) -> bool) -> DMatrix<f64> {
        stack(self.width(), self.blocks.iter().filter(|block| is_in(&block.0)).map(|block| &block.1))
    }

    fn is_rigid(&self, entities: &[&str]) -> bool {
        beyond(&self.flexes(entities), &basis(&self.rows(|_| true))).amax() < 10.0 * TOLERANCE
    }

    /// The dependencies among these constraints, as rows over all equations.
    fn dependencies(&self, is_in: impl Fn(&str) -> bool) -> DMatrix<f64> {
        let marks: Vec<f64> =
            self.blocks.iter().flat_map(|(id, block)| vec![f64::from(is_in(id)); block.nrows()]).collect();
        let own = DMatrix::from_diagonal(&DVector::from_vec(marks));
        basis(&beyond(&own, &basis(&(&own * self.rows(|_| true)).transpose())))
    }

    /// The flexion and the redundancy.
    pub fn counts(&self) -> (usize, usize) {
        let (rows, all) = (self.rows(|_| true), self.index_of.keys().map(String::as_str).collect::<Vec<_>>());
        let rank = basis(&rows).nrows();
        (self.width() - rank - self.nominal(&all).nrows(), rows.nrows() - rank)
    }

    pub fn removable(&self) -> Vec<&str> {
        let rank = basis(&self.rows(|_| true)).nrows();
        let can_go = |(id, block): &&(String, DMatrix<f64>)| {
            block.nrows() > 0 && basis(&self.rows(|other| other != id)).nrows() == rank
        };
        self.blocks.iter().filter(can_go).map(|block| block.0.as_str()).collect()
    }

    pub fn check(&self, report: &Report) {
        assert_eq!((report.flexion(), report.redundancy()), self.counts());
        assert_eq!(report.removable(), self.removable());
        let equations = self.rows(|_| true).nrows();
        let mut explained = DMatrix::zeros(0, equations);
        for group in report.groups().map(|group| group.constraints) {
            let own = self.dependencies(|id| group.contains(&id));
            let smaller: Vec<_> =
                group.iter().map(|&without| self.dependencies(|id| id != without && group.contains(&id))).collect();
            assert!(
                own.nrows() > basis(&stack(equations, smaller.iter())).nrows(),
                "{group:?} splits into smaller groups"
            );
            let wider = basis(&stack(equations, [&explained, &own].into_iter()));
            assert!(wider.nrows() > explained.nrows(), "{group:?} adds nothing");
            explained = wider;
        }
        assert_eq!(explained.nrows(), report.redundancy(), "the groups explain every dependency");
        let parts: Vec<_> = report.parts().map(|part| part.entities).collect();
        assert_eq!(parts.concat().len(), self.poses.len());
        for (index, part) in parts.iter().enumerate() {
            assert!(self.is_rigid(part), "{part:?} is not rigid");
            for other in &parts[index + 1..] {
                assert!(!self.is_rigid(&[&part[..], other].concat()), "{part:?} and {other:?} are rigid together");
            }
        }
    }

    /// Each move is part of a free motion, and the moves of a part are all its freedoms and no idle ones.
    pub fn check_motions(&self, report: &Report) {
        let parts: Vec<_> = report.parts().map(|part| part.entities).collect();
        let kernel = beyond(&DMatrix::identity(self.width(), self.width()), &basis(&self.rows(|_| true)));
        for motion in report.motions() {
            let both = [&parts[motion.part][..], &parts[motion.against.unwrap()]].concat();
            let possible = basis(&(&kernel * self.columns_of(&both)));
            let mut listed = self.nominal(&both);
            for step in &motion.moves {
                let (direction, point) = (Vec3::from(step.direction), Vec3::from(step.point));
                let is_turn = step.kind == MoveKind::Turn;
                let own = if is_turn {
                    twist(point.cross(&direction) + direction * step.pitch, direction)
                } else {
                    twist(direction, Vec3::zeros())
                };
                let moved = self.spread(&parts[motion.part], own).normalize();
                assert!(beyond(&moved, &possible).amax() < 1e-4, "{} breaks a constraint", motion.description);
                assert!(
                    beyond(&moved, &listed).amax() > 1e-4,
                    "{} lists a motion that changes nothing",
                    motion.description
                );
                listed = basis(&stack(self.width(), [&listed, &moved].into_iter()));
            }
            assert_eq!(listed.nrows(), possible.nrows(), "{} leaves a motion out", motion.description);
        }
        assert_eq!(report.motions().filter(|motion| motion.against == Some(0)).count(), parts.len() - 1);
    }
}
