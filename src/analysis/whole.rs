//! Makes an assembly's rigid parts of whole components.
//!
//! The paper's parts are sets of faces. A nut that turns on its bolt leaves its bore and its ends where they are, so
//! those would go to the bolt's part and only its flats to another. Here the pieces are the components that are rigid
//! in themselves, and the paper's parts within each that is not. The largest piece takes in each neighbour that moves
//! with it, then the largest that is left does, and so on.

use super::Verdict;
use crate::base::ids::{EntityId, Id, PartId};
use crate::base::lists::Lists;
use crate::brep::Assembly;
use crate::model::Problem;
use std::cmp::Reverse;

impl Verdict {
    /// Regroups `part_of`, which has `count` parts, and returns how many it has then.
    pub(super) fn keep_components_whole(
        &self,
        problem: Problem,
        part_of: &mut [Option<PartId>],
        count: usize,
    ) -> usize {
        let Some(assembly) = problem.assembly else { return count };
        let pieces = self.pieces(problem, assembly, part_of);
        let neighbours = neighbours(problem, &pieces, part_of, count);
        let holders: Vec<Vec<EntityId>> = pieces.iter().map(|piece| problem.holders(piece)).collect();
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        order.sort_by_key(|&piece| Reverse(pieces[piece].len()));

        let (mut is_taken, mut tried_by, mut count) = (vec![false; pieces.len()], vec![usize::MAX; pieces.len()], 0);
        for seed in order {
            if std::mem::replace(&mut is_taken[seed], true) {
                continue;
            }
            let (mut members, mut held) = (vec![seed], holders[seed].clone());
            while let Some(piece) = members.pop() {
                pieces[piece].iter().for_each(|&entity| part_of[entity] = Some(PartId::new(count)));
                for &other in &neighbours[piece] {
                    if is_taken[other] || std::mem::replace(&mut tried_by[other], seed) == seed {
                        continue;
                    }
                    let both = [&held[..], &holders[other]].concat();
                    if self.is_rigid(&both) {
                        (is_taken[other], held) = (true, problem.holders(&both));
                        members.push(other);
                    }
                }
            }
            count += 1;
        }
        count
    }

    fn pieces(&self, problem: Problem, assembly: &Assembly, part_of: &[Option<PartId>]) -> Lists<EntityId> {
        let owner = |entity: &EntityId| assembly.occurrence_of(*entity);
        let (mut entities, mut pieces) = (problem.entities().collect::<Vec<_>>(), Lists::default());
        for own in entities.chunk_by_mut(|a, b| owner(a) == owner(b)) {
            if owner(&own[0]).is_some() && self.is_rigid(own) {
                pieces.push(own.iter().copied());
                continue;
            }
            own.sort_by_key(|&entity| part_of[entity]);
            own.chunk_by(|&a, &b| part_of[a] == part_of[b]).for_each(|piece| pieces.push(piece.iter().copied()));
        }
        pieces
    }
}

/// For each piece, those that share a constraint or one of the paper's parts with it.
fn neighbours(problem: Problem, pieces: &Lists<EntityId>, part_of: &[Option<PartId>], count: usize) -> Lists<usize> {
    let (mut piece_of, mut first_in_part, mut pairs) = (vec![None; part_of.len()], vec![None; count], Vec::new());
    for (piece, entities) in pieces.iter().enumerate() {
        for &entity in entities {
            piece_of[entity] = Some(piece);
            pairs.extend(part_of[entity].map(|part| (*first_in_part[part].get_or_insert(piece), piece)));
        }
    }
    let mut bases = Vec::new();
    for link in problem.links {
        link.bases_into(&mut bases);
        pairs.extend(bases.windows(2).filter_map(|ends| piece_of[ends[0]].zip(piece_of[ends[1]])));
    }
    pairs.retain(|(a, b)| a != b);
    pairs.dedup();
    Lists::gather(pieces.len(), pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
}
