//! Choosing, from candidates in order, the constraints that take a body's freedoms away.
//!
//! The choice is greedy. A candidate is taken if it holds one of the freedoms firmly and, where there is a row space,
//! adds rank there too.

use super::{Candidate, Preference};
use crate::analysis::Freedom;
use crate::analysis::freedom::Modes;
use crate::base::ids::EntityId;
use crate::constraint::{ConstraintType, Equations, Form, Link};
use crate::model::ModelData;
use crate::system::{Gain, RowSpace};

/// Whether a constraint may say again some of what is said already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    Never,
    /// Only that its operands are parallel, as a distance or tangency does. Its value or position must be new.
    Orientation,
    Allowed,
}

pub(crate) struct Plan {
    pub links: Vec<(Link, Gain)>,
    /// The freedoms that are left, as far as the body's own constraints tell.
    pub left: Freedom,
    /// The firmest hold that was passed over as too weak. Asking for any firmness above it gives this same plan.
    pub too_weak: f64,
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
    /// As [`Plan::too_weak`], for the plan that is being made.
    too_weak: f64,
    /// Where other constraints may already have taken some of the freedoms, what they say.
    pub row_space: Option<RowSpace<'a>>,
}

impl<'a> Planner<'a> {
    pub fn new(model: &'a ModelData, firmness: f64, row_space: Option<RowSpace<'a>>) -> Self {
        let equations = Equations::new(&model.elements, model.sizes_are_free);
        Self { model, equations, firmness, too_weak: 0.0, row_space }
    }

    pub fn plan<'c>(
        &mut self,
        freedom: &Freedom,
        is_moving: impl Fn(EntityId) -> bool,
        candidates: impl IntoIterator<Item = &'c Candidate>,
        repeats: Repeats,
    ) -> Plan {
        let mut plan = Plan { links: Vec::new(), left: freedom.clone(), too_weak: 0.0 };
        for candidate in candidates {
            if plan.left.count() == 0 {
                break;
            } else if holds_only_turns(&candidate.link) && !plan.left.turns() {
                continue;
            }
            let Some((link, form)) = candidate.measured(self.model) else { continue };
            let most = if repeats == Repeats::Never { plan.left.count() } else { usize::MAX };
            let Some((held, own)) = self.held(&plan.left, &is_moving, &link, &form, most).filter(|held| held.1.new > 0)
            else {
                continue;
            };
            let by_orientation = (repeats == Repeats::Orientation && candidate.preference <= Preference::BetweenAxes)
                .then(|| self.repeated_by_parallel(&plan.left, &is_moving, &link))
                .flatten();
            let is_wanted = |gain: Gain| {
                let may_repeat = repeats == Repeats::Allowed || by_orientation == Some(gain.equations - gain.new);
                own.repeats_nothing() && gain.repeats_nothing() || gain.new > 0 && may_repeat
            };
            let gain = match &mut self.row_space {
                _ if repeats == Repeats::Never && !own.repeats_nothing() => None,
                Some(row_space) => row_space.offer(&link, &form, is_wanted),
                None => Some(own).filter(|&gain| is_wanted(gain)),
            };
            if let Some(gain) = gain {
                plan.links.push((link, gain));
                plan.left = plan.left.without(&held);
            }
        }
        plan.too_weak = std::mem::take(&mut self.too_weak);
        plan
    }

    /// The freedoms that a constraint would hold firmly, and how many. `None` if it has more than
    /// `most` equations.
    fn held(
        &mut self,
        freedom: &Freedom,
        is_moving: impl Fn(EntityId) -> bool,
        link: &Link,
        form: &Form,
        most: usize,
    ) -> Option<(Modes, Gain)> {
        form.write(link, &mut self.equations).filter(|_| self.equations.rows().len() <= most)?;
        let (held, too_weak) = freedom.held_firmly(&self.equations, &self.model.elements, is_moving, self.firmness);
        self.too_weak = self.too_weak.max(too_weak);
        let gain = Gain { equations: self.equations.rows().len(), new: held.0.len() };
        Some((held, gain))
    }

    /// How many equations a `parallel` on a constraint's operands would repeat.
    fn repeated_by_parallel(
        &mut self,
        freedom: &Freedom,
        is_moving: impl Fn(EntityId) -> bool,
        link: &Link,
    ) -> Option<usize> {
        let (parallel, form) = parallel_of(link)?.measured(self.model)?;
        let gain = match &mut self.row_space {
            Some(row_space) => gain_in(row_space, &parallel, &form)?,
            None => self.held(freedom, is_moving, &parallel, &form, usize::MAX)?.1,
        };
        Some(gain.equations - gain.new)
    }

    pub fn mark(&self) -> Option<usize> {
        self.row_space.as_ref().map(RowSpace::mark)
    }

    pub fn rewind(&mut self, mark: Option<usize>) {
        if let Some((row_space, mark)) = self.row_space.as_mut().zip(mark) {
            row_space.rewind(mark);
        }
    }
}

/// Not so on a derived edge, which can turn as faces slide.
fn holds_only_turns(link: &Link) -> bool {
    matches!(link.kind, ConstraintType::Parallel | ConstraintType::Perpendicular)
        && link.on.iter().all(|operand| operand.base().is_some())
}

/// What a constraint would add, without taking it in.
pub(crate) fn gain_in(row_space: &mut RowSpace, link: &Link, form: &Form) -> Option<Gain> {
    let mark = row_space.mark();
    let gain = row_space.offer(link, form, |_| true);
    row_space.rewind(mark);
    gain
}

/// The `parallel` on the two operands of a constraint.
pub(crate) fn parallel_of(link: &Link) -> Option<Candidate> {
    let parallel = Link::new(ConstraintType::Parallel, link.on.iter().cloned());
    (link.on.len() == 2).then_some(Candidate { preference: Preference::Alignment, link: parallel })
}
