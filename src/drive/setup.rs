//! What the drives of one model share, so that a drag pays for it once.
//!
//! That is what is inferred, the blends' ties and the solver's factorisation.
//! It lives in the model and goes when the model changes. Nothing in it depends on the values that are set, so a
//! drive gives the same result whatever drives came before. The shape keeps its own index for the rebuild.

use super::blends;
use super::surfaces::{self, Surfaces, Task};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, Id};
use crate::base::memo::kept_or;
use crate::base::progress::Progress;
use crate::base::units::Quantity;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::Operand;
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::solve::Linearised;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[derive(Default)]
struct Reused {
    inferred: OnceLock<Model>,
    ties: Latest<Ties>,
    linear: Latest<Linear>,
}

/// What a drive's equations depend on, beside the model and the values.
#[derive(PartialEq)]
struct Asked {
    sizes_are_free: bool,
    /// The dimensions that the drive added.
    added: Vec<(ConstraintType, Vec<Operand>)>,
}

struct Ties {
    asked: Asked,
    links: Vec<Link>,
}

struct Linear {
    asked: Asked,
    unmet: Vec<ConstraintId>,
    components: Vec<Linearised>,
}

/// Holds the value that was made last. A drag asks for the same one at every step.
struct Latest<T>(Mutex<Option<Arc<T>>>);

impl<T> Default for Latest<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Latest<T> {
    /// The lock is not held during `make`, whose progress callback may drive the model again.
    fn get(&self, fits: impl FnOnce(&T) -> bool, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let slot = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = slot().clone();
        kept.filter(|kept| fits(kept)).map_or_else(|| make().map(|made| slot().insert(Arc::new(made)).clone()), Ok)
    }
}

pub(super) struct Setup<'a> {
    /// With the constraints to drive by, at their old values.
    base: &'a Model,
    is_inferred: bool,
    kept: &'a Reused,
}

impl<'a> Setup<'a> {
    pub fn of(model: &'a Model, progress: Progress) -> Result<Self> {
        let kept: &Reused = model.0.drive_memo.get();
        let is_inferred = model.has_shape() && model.constraints().is_empty();
        let base = if is_inferred { kept_or(&kept.inferred, || inferred(model, progress))? } else { model };
        Ok(Self { base, is_inferred, kept })
    }

    /// The constraints to drive by.
    pub fn with_values(&self, values: &[(&str, &str)]) -> Result<Model> {
        let mut model = self.base.clone();
        // `infer` may write inches. Its labels and parameters are read from its text, and so are in that unit; but
        // whoever names a dimension by its faces has seen only the model's.
        let (by_faces, by_name): (Vec<_>, Vec<_>) =
            values.iter().copied().partition(|(what, _)| self.is_inferred && what.contains('('));
        for (values, unit) in [(by_name, model.0.text_unit()), (by_faces, model.0.unit)] {
            if !values.is_empty() {
                let changed = model.set_values(&values, unit)?.changed;
                // A new nominal is to be met, even where the old geometry lies within its limits.
                changed.into_iter().for_each(|constraint| model.data_mut().links[constraint].limits = None);
            }
        }
        Ok(model)
    }

    /// Here and below, `model` is what [`Setup::with_values`] gave.
    fn asked(&self, model: &ModelData, sizes_are_free: bool) -> Asked {
        let added = model.links[self.base.0.links.len()..].iter().map(|link| (link.kind, link.on.to_vec()));
        Asked { sizes_are_free, added: added.collect() }
    }

    /// [`blends::ties`], chosen at the old values.
    pub fn ties(&self, model: &ModelData, sizes_are_free: bool, progress: Progress) -> Result<Vec<Link>> {
        let asked = || self.asked(model, sizes_are_free);
        let make = || {
            let (mut unset, old) = (model.clone(), &self.base.0.links);
            unset.links[..old.len()].clone_from_slice(old);
            unset.links[old.len()..].iter_mut().for_each(|link| (link.value, link.limits) = (None, None));
            Ok(Ties { asked: asked(), links: blends::ties(unset, sizes_are_free, progress)? })
        };
        Ok(self.kept.ties.get(|kept| kept.asked == asked(), make)?.links.clone())
    }

    /// [`surfaces::solve_linear`], where `task` has the model's constraints and then the [`Setup::ties`].
    pub fn solve_linear(&self, model: &ModelData, task: Task, progress: Progress) -> Result<Option<Surfaces>> {
        let Task { problem, readings, .. } = task;
        // Only the rows of unmet constraints are compared with the kept ones, so the others must be as they were.
        let is_known = |own: ConstraintId| match readings.unmet.binary_search(&own) {
            Ok(_) => may_only_slide(model.links[own].kind),
            Err(_) => self
                .base
                .0
                .links
                .get(own.index())
                .is_some_and(|old| (old.value, old.limits) == (model.links[own].value, model.links[own].limits)),
        };
        if !model.constraint_ids().all(is_known) {
            return Ok(None);
        }
        let asked = || self.asked(model, problem.sizes_are_free);
        let fits = |kept: &Linear| {
            (&kept.asked, &kept.unmet) == (&asked(), &readings.unmet)
                && kept.components.iter().all(|component| component.fits(problem, &readings.forms))
        };
        let make = || {
            Ok(Linear {
                asked: asked(),
                unmet: readings.unmet.clone(),
                components: surfaces::linearise(task, progress)?,
            })
        };
        Ok(surfaces::solve_linear(task, &self.kept.linear.get(fits, make)?.components))
    }
}

/// Whether a new value of this type can be met without turning anything.
fn may_only_slide(kind: ConstraintType) -> bool {
    kind.is_size() || kind.quantity() == Some(Quantity::Length)
}

fn inferred(bare: &Model, progress: Progress) -> Result<Model> {
    let (mut model, proceed) = (bare.clone(), |fraction: f64| progress.report(fraction).is_ok());
    model.add_constraints(&bare.infer_with(Options::default().with_progress(&proceed))?)?;
    model.data_mut().constraints.iter_mut().for_each(|constraint| constraint.inferred = true);
    Ok(model)
}
