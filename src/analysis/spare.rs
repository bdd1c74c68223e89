//! Which constraints can all be deleted together without freeing anything, from one factorisation.
//!
//! Each row has a vector: its weight in each dependency of a basis. Deleting rows keeps the rank exactly when their
//! vectors are independent (the dual matroid), so the constraints are taken greedily and no group is searched for.

use super::connected::Factors;
use super::groups::involved_rows;
use super::verdict::{Method, Verdict};
use crate::base::error::Result;
use crate::base::ids::{Block, ConstraintId, Id, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::{CLOSE_CALL, NEGLIGIBLE_SHARE};
use crate::linalg::{Dependencies, Echelon, Elimination};
use crate::model::Problem;
use crate::system::System;
use std::cmp::Reverse;

/// Of the constraints from `first` on, the latest first, each that the others still say all of.
pub(crate) fn spare_constraints(problem: Problem, first: usize, progress: Progress) -> Result<Vec<ConstraintId>> {
    let (verdict, mut spare) = (Verdict::new(problem, Method::Sparse, progress.stage(0.0, 0.7))?, Vec::new());
    for factored in verdict.components.iter().filter_map(|component| component.factored.as_deref()) {
        if let Factors::Sparse(sparse) = &factored.factors {
            spare.extend(in_component(&factored.witness.system, &sparse.elimination, first, progress.paused_at(0.7))?);
        }
    }
    Ok(spare)
}

fn in_component(system: &System, factors: &Elimination, first: usize, progress: Progress) -> Result<Vec<ConstraintId>> {
    let (dependent, constraint_of) = (factors.dependent_rows(), &system.graph.constraint_of);
    let is_involved = involved_rows(system, factors, dependent);
    let may_be_spare = |&block: &Block| {
        let rows = &is_involved[system.rows_of(block)];
        constraint_of[block].index() >= first && !rows.is_empty() && rows.iter().all(|&is| is)
    };
    let mut blocks: Vec<Block> = system.graph.blocks().filter(may_be_spare).collect();
    blocks.sort_unstable_by_key(|&block| Reverse(constraint_of[block]));

    // To keep a constraint in doubt costs only an overlap, while to delete it could free a face.
    let least = CLOSE_CALL * system.least_weight();
    let (weights_of, mut deleted, mut spare) =
        (factors.weights_in_stresses(NEGLIGIBLE_SHARE * least), Echelon::new(dependent.len()), Vec::new());
    for (done, &block) in blocks.iter().enumerate() {
        progress.step(done, blocks.len())?;
        let before = deleted.rank();
        if system.rows_of(block).all(|row| deleted.insert(weights_of(RowId::new(row)).into_iter(), least)) {
            spare.push(constraint_of[block]);
        } else {
            deleted.truncate(before);
        }
    }
    Ok(spare)
}
