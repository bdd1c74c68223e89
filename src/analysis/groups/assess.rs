//! What a group's dependencies say: its kind, what can be removed, and whether it is singular.

use super::subset::Subset;
use crate::analysis::singular::SecondOrder;
use crate::analysis::witness::Witness;
use crate::base::error::Result;
use crate::base::ids::{Block, ConstraintId};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::constraint::Role;
use crate::linalg::{extend_basis, max_magnitude};
use crate::system::{Factorization, System};

/// What a group says twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum GroupKind {
    /// Only an orientation or incidence.
    Relation,
    /// A value follows from the others.
    Dimension,
    /// The values contradict each other.
    Conflict,
}

/// Its members are the model's constraints, or a component's blocks.
pub(crate) struct FoundGroup<Member = ConstraintId> {
    /// In the model's order.
    pub constraints: Vec<Member>,
    pub kind: GroupKind,
    /// By how much a conflict misses; an angle is in degrees.
    pub miss: Option<(f64, Quantity)>,
    pub is_singular: bool,
}

impl FoundGroup<Block> {
    pub(in crate::analysis) fn numbered(&self, constraint_of: &[ConstraintId]) -> FoundGroup {
        let constraints = self.constraints.iter().map(|&block| constraint_of[block]).collect();
        FoundGroup { constraints, kind: self.kind, miss: self.miss, is_singular: self.is_singular }
    }

    fn is_conflict(&self) -> bool {
        self.kind == GroupKind::Conflict
    }
}

/// Of one component, in its own numbers.
pub(crate) struct Findings {
    pub groups: Vec<FoundGroup<Block>>,
    pub removable: Vec<Block>,
    /// Dependencies too near the tolerance for any group to show them.
    pub unexplained: usize,
}

pub(crate) struct Assessor<'a> {
    witness: &'a Witness,
    tolerance: Tolerance,
    second_order: SecondOrder<'a>,
    groups: Vec<FoundGroup<Block>>,
    /// For each constraint, an orthonormal basis of the weights that dependencies put on its rows.
    /// Once that spans them all, the others say everything that it does.
    repeated: Vec<Vec<f64>>,
    weights: Vec<f64>,
}

impl<'a> Assessor<'a> {
    pub fn new(witness: &'a Witness, tolerance: Tolerance, second_order: SecondOrder<'a>) -> Self {
        Self { witness, tolerance, second_order, groups: Vec::new(), repeated: Vec::new(), weights: Vec::new() }
    }

    pub fn system(&self) -> &'a System {
        &self.witness.system
    }

    /// Takes in a group whose dependencies have been drawn.
    pub(super) fn record(&mut self, group: &Subset<impl Factorization>) {
        let system = self.system();
        self.repeated.resize_with(system.graph.block_count(), Vec::new);
        for (member, &constraint) in group.constraints.iter().enumerate() {
            let (basis, rows) = (&mut self.repeated[constraint], system.rows_of(constraint));
            for stress in 0..group.width() {
                if basis.len() == rows.len().pow(2) {
                    break;
                }
                let mut used = group.rows_of(member).map(|own| group.weights(own)[stress]);
                self.weights.clear();
                self.weights
                    .extend(rows.clone().map(|row| group.uses(row).then(|| used.next()).flatten().unwrap_or(0.0)));
                extend_basis(basis, &self.weights, system.least_weight());
            }
        }
        let mut rows = group.system_rows().enumerate();
        let repeats_value = rows.any(|(own, row)| {
            system.rows.infos[row].role == Role::Value && max_magnitude(group.weights(own)) > system.least_weight()
        });
        let miss = self.miss(group);
        let kind = match (miss, repeats_value) {
            (Some(_), _) => GroupKind::Conflict,
            (None, true) => GroupKind::Dimension,
            (None, false) => GroupKind::Relation,
        };
        let is_singular = miss.is_none() && self.second_order.is_singular(group);
        self.push(&group.constraints, kind, miss, is_singular);
    }

    fn push(&mut self, blocks: &[Block], kind: GroupKind, miss: Option<(f64, Quantity)>, is_singular: bool) {
        let mut constraints = blocks.to_vec();
        constraints.sort_unstable_by_key(|&block| self.system().graph.constraint_of[block]);
        self.groups.push(FoundGroup { constraints, kind, miss, is_singular });
    }

    /// How far one value would have to change for the group's values to agree.
    fn miss(&self, group: &Subset<impl Factorization>) -> Option<(f64, Quantity)> {
        let unmet = &self.witness.conflict.as_ref()?.unmet;
        group.constraints.iter().find(|constraint| unmet.binary_search(constraint).is_ok())?;
        let infos = || group.system_rows().map(|row| &self.system().rows.infos[row]);
        let misses = (0..group.width()).filter_map(|stress| {
            let weighted = || infos().zip(group.stress(stress));
            let imbalance: f64 = weighted().map(|(row, weight)| row.residual * weight).sum();
            let (row, weight) =
                weighted().max_by(|a, b| (a.0.residual * a.1).abs().total_cmp(&(b.0.residual * b.1).abs()))?;
            let size = (imbalance / weight * row.scale).abs();
            let (allowed, shown) = match row.quantity {
                Quantity::Length => (self.tolerance.length, size),
                Quantity::Angle => (self.tolerance.angle, size.to_degrees()),
            };
            (weight.abs() > self.system().least_weight() && size > allowed).then_some((
                size / allowed,
                shown,
                row.quantity,
            ))
        });
        misses.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, size, quantity)| (size, quantity))
    }

    /// Sorts the groups, smallest first, and keeps those whose blocks are `needed` after the ones before.
    pub(super) fn finish(
        mut self,
        unexplained: usize,
        mut is_needed: impl FnMut(&[Block]) -> Result<bool>,
    ) -> Result<Findings> {
        let system = self.system();
        // Lengths that no triangle has, for one, depend on each other only where the solver ended.
        if let Some(conflict) = &self.witness.conflict
            && !self.groups.iter().any(FoundGroup::is_conflict)
        {
            let miss = Some((conflict.miss.measured, conflict.miss.quantity));
            self.push(&conflict.fighting, GroupKind::Conflict, miss, false);
        }
        let number = |&block: &Block| system.graph.constraint_of[block];
        self.groups.sort_by(|FoundGroup { constraints: a, .. }, FoundGroup { constraints: b, .. }| {
            a.len().cmp(&b.len()).then_with(|| a.iter().map(number).cmp(b.iter().map(number)))
        });
        let mut groups = Vec::with_capacity(self.groups.len());
        for group in self.groups {
            if is_needed(&group.constraints)? || group.is_conflict() && !groups.iter().any(FoundGroup::is_conflict) {
                groups.push(group);
            }
        }
        let is_repeated = |&(basis, block): &(&Vec<f64>, Block)| {
            !basis.is_empty() && basis.len() == system.rows_of(block).len().pow(2)
        };
        let removable = self.repeated.iter().zip(system.graph.blocks()).filter(is_repeated);
        Ok(Findings { groups, removable: removable.map(|pair| pair.1).collect(), unexplained })
    }
}
