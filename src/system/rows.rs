//! Turns a constraint's equations into normalised, independent rows.

use super::size_scale;
use crate::base::error::{Error, Result};
use crate::base::ids::{EntityId, Id};
use crate::base::lists::Lists;
use crate::base::tolerance::rank::{ON_CONSTRAINT, VANISHING};
use crate::base::units::Quantity;
use crate::constraint::{Equations, Form, Link, Role};
use crate::geometry::{Element, Load, Twist, Vec3};
use crate::linalg::{Entry, dot};
use crate::model::{Model, Problem};
use arrayvec::ArrayVec;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RowInfo {
    /// Of the row as stored, whose largest entry has length one.
    pub residual: f64,
    /// What the row was divided by: times this, the residual is a length or an angle in radians.
    pub scale: f64,
    pub quantity: Quantity,
    pub role: Role,
}

/// Rows of G.
#[derive(Default)]
pub(crate) struct Rows {
    pub entries: Lists<Entry>,
    pub infos: Vec<RowInfo>,
}

pub(crate) struct RowBuilder<'a, C> {
    /// For an entity: its first node, and the length that its slides are counted in.
    columns: C,
    equations: Equations<'a>,
    entries: Vec<Entry>,
    dense: DenseRows,
}

/// The workspace for one constraint's rows over just the nodes that it touches.
#[derive(Default)]
struct DenseRows {
    loose: Lists<Entry>,
    nodes: Vec<u32>,
    sums: Vec<f64>,
    /// The rows so far, orthonormal, and the residual of each.
    basis: Vec<f64>,
    residuals: Vec<f64>,
}

impl<'a, C: Fn(EntityId) -> (u32, f64)> RowBuilder<'a, C> {
    pub fn new(problem: Problem<'a>, elements: &'a [Element], columns: C) -> Self {
        let equations = Equations::new(elements, problem.sizes_are_free).moved_from(problem.elements);
        Self { columns, equations, entries: Vec::new(), dense: DenseRows::default() }
    }

    #[inline]
    pub fn append(&mut self, link: &Link, form: &Form, out: &mut Rows) -> Result<()> {
        form.write(link, &mut self.equations)
            .ok_or_else(|| Error::invalid("a vertex or edge has come loose from its faces"))?;
        // Away from its constraint, a gradient has a part along the invariant motions.
        let is_off = self.equations.rows().iter().any(|row| row.residual.abs() > ON_CONSTRAINT);
        if !form.has_plain_rows(link) {
            self.append_independent(is_off, out);
            return Ok(());
        }
        for (row, equation) in self.equations.rows().iter().enumerate() {
            // Two entities, with three nodes each.
            let mut entries = ArrayVec::<Entry, 6>::new();
            for load in self.equations.loads(row) {
                entries_of(&self.equations, (self.columns)(load.entity), load, is_off, |entry| entries.push(entry));
            }
            out.push(&entries, equation.residual, equation.quantity, equation.role);
        }
        Ok(())
    }

    /// Appends only what [`RowInfo::miss`] would be for each row, which is quicker. `scratch` is overwritten.
    pub fn append_misses(&mut self, link: &Link, form: &Form, scratch: &mut Rows, out: &mut Vec<f64>) -> Option<()> {
        if form.has_plain_rows(link) {
            form.write_residuals(link, &mut self.equations)?;
            out.extend(self.equations.rows().iter().map(|row| row.residual));
        } else {
            scratch.clear();
            self.append(link, form, scratch).ok()?;
            out.extend(scratch.infos.iter().map(RowInfo::miss));
        }
        Some(())
    }

    /// For rows that share faces, as those through a vertex do: sums each entity's loads, and drops
    /// what the constraint's earlier rows already say.
    fn append_independent(&mut self, is_off: bool, out: &mut Rows) {
        let DenseRows { loose, nodes, sums, basis, residuals } = &mut self.dense;
        loose.clear();
        for row in 0..self.equations.rows().len() {
            self.entries.clear();
            self.equations.loads(row).iter().for_each(|load| {
                entries_of(&self.equations, (self.columns)(load.entity), load, is_off, |entry| self.entries.push(entry))
            });
            loose.push(self.entries.iter().copied());
        }
        nodes.clear();
        for entry in loose.items() {
            if let Err(place) = nodes.binary_search(&entry.node) {
                nodes.insert(place, entry.node);
            }
        }
        basis.clear();
        residuals.clear();
        for (entries, equation) in loose.iter().zip(self.equations.rows()).filter(|(entries, _)| !entries.is_empty()) {
            sums.clear();
            sums.resize(3 * nodes.len(), 0.0);
            let vectors = sums.as_chunks_mut::<3>().0;
            for entry in entries {
                let sum = &mut vectors[nodes.partition_point(|&node| node < entry.node)];
                *sum = (Vec3::from(*sum) + entry.vector).into();
            }
            let mut residual = equation.residual;
            for (unit, known) in basis.chunks_exact(sums.len()).zip(residuals.iter()) {
                let share = dot(unit, sums);
                sums.iter_mut().zip(unit).for_each(|(sum, unit)| *sum -= share * unit);
                residual -= share * known;
            }
            let length = dot(sums, sums).sqrt();
            if length > VANISHING * largest(entries) {
                let vectors = nodes.iter().zip(sums.as_chunks::<3>().0).filter(|(_, sum)| **sum != [0.0; 3]);
                self.entries.clear();
                self.entries.extend(vectors.map(|(&node, &sum)| Entry { node, vector: sum.into() }));
                out.push(&self.entries, residual, equation.quantity, equation.role);
                basis.extend(sums.iter().map(|sum| sum / length));
                residuals.push(residual / length);
            }
        }
    }
}

#[inline]
fn largest(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |max, entry| entry.vector.norm_squared().max(max)).sqrt()
}

#[inline(always)]
fn entries_of(
    equations: &Equations,
    (node, scale): (u32, f64),
    load: &Load,
    project: bool,
    mut emit: impl FnMut(Entry),
) {
    let element = &equations.elements()[load.entity];
    let (symmetry, mut gradient) = (element.kind.symmetry(), Twist { slide: load.force, turn: load.moment });
    let is_zero = |vector: &Vec3| vector.x == 0.0 && vector.y == 0.0 && vector.z == 0.0;
    if project {
        gradient = symmetry.visible(&element.direction, &gradient);
    }
    if !is_zero(&gradient.slide) {
        emit(Entry { node, vector: gradient.slide * scale });
    }
    if !is_zero(&gradient.turn) && symmetry.freedoms()[1] > 0 {
        emit(Entry { node: node + 1, vector: gradient.turn });
    }
    if equations.sizes_are_free() && load.sizes != [0.0; 2] {
        let vector = Vec3::new(load.sizes[0], load.sizes[1], 0.0) * size_scale(element.kind, scale);
        emit(Entry { node: node + 2, vector });
    }
}

impl RowInfo {
    /// The residual as a length, or an angle in radians.
    pub fn miss(&self) -> f64 {
        self.residual * self.scale
    }
}

impl Rows {
    /// Empties it, and makes room.
    pub fn restart(&mut self, rows: usize, entries: usize) {
        self.clear();
        self.entries.reserve(rows, entries);
        self.infos.reserve(rows);
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.infos.clear();
    }

    #[inline(always)]
    fn push(&mut self, entries: &[Entry], residual: f64, quantity: Quantity, role: Role) {
        let scale = largest(entries).max(f64::MIN_POSITIVE);
        let factor = scale.recip();
        self.entries.push(entries.iter().map(|entry| Entry { node: entry.node, vector: entry.vector * factor }));
        self.infos.push(RowInfo { residual: residual * factor, scale, quantity, role });
    }
}

impl Model {
    /// Evaluates each constraint's rows once, keeps none, and counts them. No analysis can do with less.
    /// Public only for the benchmark.
    #[doc(hidden)]
    pub fn evaluate_rows(&self) -> Result<usize> {
        let (problem, mut rows, mut count) = (self.0.problem(), Rows::default(), 0);
        let mut builder = RowBuilder::new(problem, problem.elements, |entity| (3 * entity.index() as u32, 1.0));
        for link in problem.links {
            rows.clear();
            builder.append(link, &link.form_at(problem.elements, &problem.tolerance)?, &mut rows)?;
            count += std::hint::black_box(&rows).infos.len();
        }
        Ok(count)
    }
}
