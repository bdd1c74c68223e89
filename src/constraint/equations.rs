//! The equations of one constraint: a residual and a gradient for each.

use super::rigid::BestFit;
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Element, Load, Operand, Vec3, Wrench, across, rotation_between};

/// No constraint has more equations.
pub(crate) const MOST_EQUATIONS: usize = 8;

pub(super) const NO_SIZES: [f64; 2] = [0.0; 2];

/// Whether an equation states an orientation or incidence, or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Relation,
    Value,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Equation {
    /// Zero when the geometry meets it; a length, or an angle in radians.
    pub residual: f64,
    pub quantity: Quantity,
    pub role: Role,
    loads_end: usize,
}

impl Equation {
    /// The residual as a multiple of what is allowed. `reach` is how far it was extrapolated.
    pub fn excess(&self, tolerance: &Tolerance, reach: f64) -> f64 {
        self.residual.abs()
            / match self.quantity {
                Quantity::Length => tolerance.length + tolerance.angle * reach,
                Quantity::Angle => tolerance.angle,
            }
    }
}

/// An operand, and where it is now.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub operand: &'a Operand,
    pub element: Element,
}

impl<'a> Placed<'a> {
    #[inline(always)]
    pub fn new(operand: &'a Operand, elements: &[Element]) -> Option<Self> {
        Some(Self { operand, element: operand.element(elements)? })
    }
}

impl std::ops::Deref for Placed<'_> {
    type Target = Element;

    fn deref(&self) -> &Element {
        &self.element
    }
}

/// A buffer that is reused from one constraint to the next.
pub(crate) struct Equations<'a> {
    pub(super) elements: &'a [Element],
    /// The geometry as given, whose shape `rigid` and `fixed` keep.
    pub(super) rest: &'a [Element],
    sizes_are_free: bool,
    pub(super) wants_loads: bool,
    pub(super) last_fit: Option<Box<BestFit>>,
    loads: Vec<Load>,
    rows: Vec<Equation>,
}

impl<'a> Equations<'a> {
    pub fn new(elements: &'a [Element], sizes_are_free: bool) -> Self {
        Self {
            elements,
            rest: elements,
            sizes_are_free,
            wants_loads: true,
            last_fit: None,
            loads: Vec::with_capacity(8),
            rows: Vec::with_capacity(4),
        }
    }

    /// For elements that have been moved from `rest`.
    pub fn moved_from(self, rest: &'a [Element]) -> Self {
        Self { rest, ..self }
    }

    pub fn elements(&self) -> &'a [Element] {
        self.elements
    }

    pub fn sizes_are_free(&self) -> bool {
        self.sizes_are_free
    }

    pub fn clear(&mut self) {
        self.loads.clear();
        self.rows.clear();
    }

    pub fn rows(&self) -> &[Equation] {
        &self.rows
    }

    /// An entity may have several loads in one row, to be summed.
    pub fn loads(&self, row: usize) -> &[Load] {
        let start = row.checked_sub(1).map_or(0, |previous| self.rows[previous].loads_end);
        &self.loads[start..self.rows[row].loads_end]
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, on: &Placed, wrench: &Wrench, sizes: [f64; 2]) {
        if self.wants_loads {
            on.operand.spread(wrench, sizes, self.elements, |load| self.loads.push(load));
        }
    }

    /// Ends a row with the loads applied since the last.
    #[inline]
    pub(super) fn finish(&mut self, residual: f64, quantity: Quantity, role: Role) {
        self.rows.push(Equation { residual, quantity, role, loads_end: self.loads.len() });
    }

    /// A row that grows as `b` moves along `force` at the point `at`, and `a` against it.
    #[inline]
    pub(super) fn gap(&mut self, [a, b]: [&Placed; 2], force: Wrench, sizes: [[f64; 2]; 2], residual: f64, role: Role) {
        self.apply(a, &-force, sizes[0]);
        self.apply(b, &force, sizes[1]);
        self.finish(residual, Quantity::Length, role);
    }

    /// A row that grows as `b` turns about `axis`, and `a` against it.
    #[inline]
    pub(super) fn turn(&mut self, [a, b]: [&Placed; 2], axis: Vec3, residual: f64, role: Role) {
        self.apply(a, &Wrench::couple(-axis), NO_SIZES);
        self.apply(b, &Wrench::couple(axis), NO_SIZES);
        self.finish(residual, Quantity::Angle, role);
    }

    /// Two rows: `b`'s direction is `sense` times `a`'s.
    #[inline]
    pub(super) fn collinear(&mut self, [a, b]: [&Placed; 2], sense: f64) {
        let rotation = rotation_between(&(a.direction * sense), &b.direction);
        for axis in across(&a.direction) {
            self.turn([a, b], axis, axis.dot(&rotation), Role::Relation);
        }
    }

    /// Four rows: `b`'s axis is `a`'s, in either sense.
    pub(super) fn coaxial(&mut self, [a, b]: [&Placed; 2]) {
        self.collinear([a, b], a.direction.dot(&b.direction).signum());
        self.no_offset([a, b], &across(&a.direction));
    }

    /// A row for each direction, along which `b`'s point is not offset from `a`'s.
    #[inline]
    pub(super) fn no_offset(&mut self, [a, b]: [&Placed; 2], directions: &[Vec3]) {
        for direction in directions {
            let residual = direction.dot(&(b.point - a.point));
            self.gap([a, b], Wrench::force(*direction, b.point), [NO_SIZES; 2], residual, Role::Relation);
        }
    }

    /// A row in sizes alone: the sum of `factor * size` is `target`. Given sizes make no row,
    /// but an edge's length always does.
    pub(super) fn sizes(&mut self, terms: &[(&Placed, usize, f64)], target: f64, role: Role) {
        let first = terms[0].0;
        if !self.sizes_are_free && first.operand.base().is_some() {
            return;
        }
        let mut residual = -target;
        for &(on, slot, factor) in terms {
            let mut sizes = NO_SIZES;
            sizes[slot] = factor;
            self.apply(on, &Wrench::couple(Vec3::zeros()), sizes);
            residual += factor * on.sizes[slot];
        }
        self.finish(residual, first.kind.size_quantity(), role);
    }

    /// Rows that make all sizes of two entities of one type equal.
    pub(super) fn equal_sizes(&mut self, [a, b]: [&Placed; 2]) {
        for slot in 0..a.kind.size_names().len().min(b.kind.size_names().len()) {
            self.sizes(&[(a, slot, -1.0), (b, slot, 1.0)], 0.0, Role::Relation);
        }
    }
}
