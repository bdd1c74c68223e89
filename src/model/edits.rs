//! A model's last verdict, and the edits to its constraints since, so that the next analysis need redo only the
//! connected components that those touch.
//!
//! Only the calls that go through [`Model::edit`] or [`Model::transact`] keep it. Any other change forgets it.

use super::{Model, ModelData};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, Id};
use crate::constraint::Link;
use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How a model differs from the one that was analysed. The geometry and the settings are the same.
#[derive(Clone, Default)]
pub(crate) struct Edits {
    /// The entities of each constraint that has come, gone or changed.
    pub touched: Vec<EntityId>,
    /// Sorted, and numbered as when they were analysed.
    pub removed: Vec<ConstraintId>,
    /// How many of the analysed constraints are left. All after them are new.
    pub left: usize,
}

impl Edits {
    /// Notes a constraint as it was before an edit, or as it is after one.
    pub fn touch(&mut self, link: &Link) {
        link.on.iter().for_each(|operand| operand.for_each_base(|base| self.touched.push(base)));
    }

    /// Notes that the constraint that is now at `index` goes.
    pub fn remove(&mut self, index: ConstraintId, link: &Link) {
        self.touch(link);
        if index.index() < self.left {
            let is_earlier = |place: &usize| self.removed[place - 1].index() < index.index() + place;
            let earlier = (1..=self.removed.len()).rev().find(is_earlier).unwrap_or(0);
            self.removed.insert(earlier, ConstraintId::new(index.index() + earlier));
            self.left -= 1;
        }
    }

    /// The present number of an analysed constraint that is left.
    #[inline]
    pub fn renumbered(&self, constraint: ConstraintId) -> ConstraintId {
        ConstraintId::new(constraint.index() - self.removed.partition_point(|&gone| gone < constraint))
    }

    /// Notes how the constraints of `after` differ. False if anything else that an analysis sees does.
    fn note_difference(&mut self, before: &ModelData, after: &ModelData) -> bool {
        let mut next = ConstraintId::default();
        for (constraint, link) in before.constraints.iter().zip(&before.links) {
            if after.constraints.get(next.index()).is_none_or(|same| same.id != constraint.id) {
                self.remove(next, link);
                continue;
            } else if *link != after.links[next] {
                [link, &after.links[next]].into_iter().for_each(|link| self.touch(link));
            }
            next = ConstraintId::new(next.index() + 1);
        }
        after.links[next.index()..].iter().for_each(|link| self.touch(link));
        // The ground follows what is fixed, and construction geometry takes part only while a constraint is on it.
        let settings = |model: &ModelData| (model.unit, model.sizes_are_free, model.tolerance);
        settings(before) == settings(after)
            && before.elements[1..] == after.elements[1..]
            && before.ignored().eq(after.ignored())
            && before.brep.as_ref().map(Arc::as_ptr) == after.brep.as_ref().map(Arc::as_ptr)
    }
}

/// The verdict's type belongs to the analysis, which lies above the model.
type Remembered = (Arc<dyn Any + Send + Sync>, Edits);

/// An analysis borrows its model, and leaves its verdict here.
#[derive(Default)]
pub(crate) struct LastVerdict(Mutex<Option<Remembered>>);

impl LastVerdict {
    fn lock(&self) -> MutexGuard<'_, Option<Remembered>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for LastVerdict {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.lock().clone()))
    }
}

impl Model {
    /// Keeps the verdict of the model as it is now, or none.
    pub(crate) fn remember(&self, verdict: Option<Arc<impl Any + Send + Sync>>) {
        let edits = Edits { left: self.0.links.len(), ..Edits::default() };
        *self.1.lock() = verdict.map(|verdict| -> Remembered { (verdict, edits) });
    }

    pub(crate) fn take_last_verdict<T: Any + Send + Sync>(&self) -> Option<(Arc<T>, Edits)> {
        let (verdict, edits) = self.1.lock().take()?;
        Some((verdict.downcast().ok()?, edits))
    }

    /// Changes constraints alone, in place. `change` must note in the [`Edits`] each that it does change.
    pub(crate) fn edit<T>(&mut self, change: impl FnOnce(&mut ModelData, &mut Edits) -> Result<T>) -> Result<T> {
        let mut last = self.1.lock().take();
        let outcome = change(self.data_mut(), last.as_mut().map_or(&mut Edits::default(), |last| &mut last.1));
        *self.1.lock() = last;
        outcome
    }

    /// Becomes `draft`, which is a changed copy of its data.
    pub(super) fn replace_by(&mut self, draft: ModelData) {
        let mut last = self.1.lock().take();
        last.take_if(|(_, edits)| !edits.note_difference(&self.0, &draft));
        *self = Self(Arc::new(draft), LastVerdict(Mutex::new(last)));
    }
}
