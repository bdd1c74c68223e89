//! What a group's dependencies say: its kind, what can be removed, and whether it is singular.

use super::subset::Subset;
use crate::analysis::Factorization;
use crate::analysis::singular::SecondOrder;
use crate::analysis::system::System;
use crate::analysis::witness::Witness;
use crate::constraint::Role;
use crate::geometry::Tolerance;
use crate::linalg::{extend_basis, max_magnitude};
use crate::report::GroupKind;
use crate::units::Quantity;

pub(crate) struct FoundGroup {
    /// Numbered as in the system, in the model's order.
    pub constraints: Vec<u32>,
    pub kind: GroupKind,
    /// By how much a conflict misses; an angle is in degrees.
    pub miss: Option<(f64, Quantity)>,
    pub is_singular: bool,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub groups: Vec<FoundGroup>,
    /// Numbered as in the system.
    pub removable: Vec<u32>,
    /// Dependencies too near the tolerance for any group to show them.
    pub unexplained: usize,
}

pub(crate) struct Assessor<'a> {
    witness: &'a Witness,
    tolerance: Tolerance,
    second_order: SecondOrder<'a>,
    groups: Vec<FoundGroup>,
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
        self.repeated.resize_with(system.graph.constraint_count(), Vec::new);
        for (member, &constraint) in group.constraints.iter().enumerate() {
            for stress in 0..group.width() {
                self.weights.clear();
                self.weights.extend(group.rows_of(member).map(|row| group.weights(row)[stress]));
                extend_basis(&mut self.repeated[constraint as usize], &self.weights, system.least_weight());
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
        self.groups.push(FoundGroup { constraints: group.constraints.clone(), kind, miss, is_singular });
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

    pub(super) fn finish(mut self, unexplained: usize) -> Findings {
        let system = self.system();
        let link_of = |constraint: &u32| system.graph.link_of[*constraint as usize];
        if let Some(conflict) = &self.witness.conflict
            && self.groups.iter().all(|group| group.kind != GroupKind::Conflict)
        {
            let (constraints, miss) = conflict.deadlock.clone();
            let miss = Some(((miss.stated - miss.measured).abs(), miss.quantity));
            self.groups.push(FoundGroup { constraints, kind: GroupKind::Conflict, miss, is_singular: false });
        }
        self.groups.iter_mut().for_each(|group| group.constraints.sort_unstable_by_key(link_of));
        self.groups.sort_by(|a, b| {
            let (a, b) = (&a.constraints, &b.constraints);
            a.len().cmp(&b.len()).then_with(|| a.iter().map(link_of).cmp(b.iter().map(link_of)))
        });
        let is_repeated = |&(basis, constraint): &(&Vec<f64>, u32)| {
            !basis.is_empty() && basis.len() == system.rows_of(constraint).len().pow(2)
        };
        let removable = self.repeated.iter().zip(0..).filter(is_repeated).map(|pair| pair.1).collect();
        Findings { groups: self.groups, removable, unexplained }
    }
}
