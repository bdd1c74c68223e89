//! What the mates between two components leave free, each component being one body with six freedoms.

use super::Freedom;
use crate::base::ids::{EntityId, Id};
use crate::base::tolerance::contact::HOLDS_JOINT;
use crate::brep::Occurrence;
use crate::constraint::{Equations, Form, Link};
use crate::model::Problem;
use crate::system::Gain;

pub(crate) struct JointFreedom<'a> {
    problem: Problem<'a>,
    moving: &'a Occurrence,
    pub freedom: Freedom,
}

impl<'a> JointFreedom<'a> {
    /// With no mates yet. The smaller of the two moves, since the mates are within its reach.
    pub fn new(problem: Problem<'a>, [a, b]: [&'a Occurrence; 2]) -> Self {
        let moving = if a.bounds.diagonal() < b.bounds.diagonal() { a } else { b };
        let frame = (moving.bounds.centre(), (moving.bounds.diagonal() / 2.0).max(problem.millimetre));
        Self { problem, moving, freedom: Freedom::unconstrained(frame, [], 0) }
    }

    /// Takes a mate in, if `is_wanted` says so once its gain is known.
    pub fn offer(&mut self, link: &Link, form: &Form, is_wanted: impl FnOnce(Gain) -> bool) -> Option<Gain> {
        let mut equations = Equations::new(self.problem.elements, false);
        form.write(link, &mut equations)?;
        let is_moving = |entity: EntityId| entity.face().is_some_and(|face| self.moving.faces.contains(&face.index()));
        let (left, new) = self.freedom.not_held_firmly(&equations, self.problem.elements, is_moving, HOLDS_JOINT);
        let gain = Gain { equations: equations.rows().len(), new };
        is_wanted(gain).then(|| self.freedom = left).map(|()| gain)
    }

    /// Takes in one of the model's own, whether or not the geometry meets it.
    pub fn take(&mut self, link: &Link) {
        if let Ok(form) = link.form_at(self.problem.elements, &self.problem.tolerance) {
            self.offer(link, &form, |_| true);
        }
    }
}
