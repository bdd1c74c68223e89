//! Choosing, from candidates in order, the constraints that take a body's freedoms away.

use super::Candidate;
use crate::analysis::Freedom;
use crate::base::ids::EntityId;
use crate::constraint::{Equations, Link};
use crate::model::ModelData;
use crate::system::{Gain, RowSpace};

/// Whether a constraint may say again some of what is said already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    Never,
    Allowed,
}

pub(crate) struct Plan {
    pub links: Vec<(Link, Gain)>,
    /// The freedoms that are left, as far as the body's own constraints tell.
    pub left: Freedom,
}

impl Plan {
    pub fn gained(&self) -> usize {
        self.links.iter().map(|(_, gain)| gain.new).sum()
    }
}

pub(crate) struct Planner<'a> {
    model: &'a ModelData,
    equations: Equations<'a>,
    /// An equation must bear at least this much on a freedom to count as holding it.
    pub firmness: f64,
    /// Where other constraints may already have taken some of the freedoms, what they say.
    pub row_space: Option<RowSpace<'a>>,
}

impl<'a> Planner<'a> {
    pub fn new(model: &'a ModelData, firmness: f64, row_space: Option<RowSpace<'a>>) -> Self {
        Self { model, equations: Equations::new(&model.elements, model.sizes_are_free), firmness, row_space }
    }

    pub fn plan<'c>(
        &mut self,
        freedom: &Freedom,
        is_moving: impl Fn(EntityId) -> bool,
        candidates: impl IntoIterator<Item = &'c Candidate>,
        repeats: Repeats,
    ) -> Plan {
        let mut plan = Plan { links: Vec::new(), left: freedom.clone() };
        let is_wanted = |gain: Gain| gain.repeats_nothing() || gain.new > 0 && repeats == Repeats::Allowed;
        for candidate in candidates {
            if plan.left.count() == 0 {
                break;
            }
            let Some((link, form)) = candidate.measured(self.model) else { continue };
            if form.write(&link, &mut self.equations).is_none() {
                continue;
            }
            let equations = self.equations.rows().len();
            if equations > plan.left.count() && repeats == Repeats::Never {
                continue;
            }
            let (left, new) =
                plan.left.not_held_firmly(&self.equations, &self.model.elements, &is_moving, self.firmness);
            let own = Some(Gain { equations, new }).filter(|&gain| is_wanted(gain));
            let gain = match &mut self.row_space {
                Some(row_space) => own.and_then(|_| row_space.offer(&link, &form, is_wanted)),
                None => own,
            };
            if let Some(gain) = gain {
                plan.links.push((link, gain));
                plan.left = left;
            }
        }
        plan
    }

    pub fn rewind(&mut self, mark: Option<usize>) {
        if let Some((row_space, mark)) = self.row_space.as_mut().zip(mark) {
            row_space.rewind(mark);
        }
    }
}
