//! What the drives of one model share, so that a drag pays for it once.
//!
//! It lives in the model and goes when the model changes. Nothing in it depends on the values that are set, so a
//! drive gives the same result whatever drives came before. The shape keeps its own index for the rebuild.

use super::blends;
use crate::base::error::Result;
use crate::base::memo::kept_or;
use crate::base::progress::Progress;
use crate::constraint::Link;
use crate::model::{Model, ModelData};
use crate::report::Options;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

#[derive(Default)]
struct Kept {
    inferred: OnceLock<Model>,
    ties: Latest<Ties>,
}

/// The ties of the blends, and what they were chosen for.
struct Ties {
    sizes_are_free: bool,
    /// The dimensions that the drive added, without their values.
    added: Vec<Link>,
    links: Vec<Link>,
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
    kept: &'a Kept,
}

impl<'a> Setup<'a> {
    pub fn of(model: &'a Model, progress: Progress) -> Result<Self> {
        let kept: &Kept = model.0.drive_memo.get();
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

    /// [`blends::ties`] for a model that [`Setup::with_values`] gave.
    pub fn ties(&self, model: &ModelData, sizes_are_free: bool, progress: Progress) -> Result<Vec<Link>> {
        let base = &*self.base.0;
        let measured = |link: &Link| Link { value: None, limits: None, ..link.clone() };
        let added: Vec<Link> = model.links[base.links.len()..].iter().map(measured).collect();
        let names = |links: &[Link]| links.iter().map(|link| (link.kind, link.on.clone())).collect::<Vec<_>>();
        let fits = |kept: &Ties| kept.sizes_are_free == sizes_are_free && names(&kept.added) == names(&added);
        let make = || {
            let mut unset = model.clone();
            unset.links = [&base.links[..], &added].concat();
            Ok(Ties { sizes_are_free, added: added.clone(), links: blends::ties(unset, sizes_are_free, progress)? })
        };
        Ok(self.kept.ties.get(fits, make)?.links.clone())
    }
}

fn inferred(bare: &Model, progress: Progress) -> Result<Model> {
    let (mut model, proceed) = (bare.clone(), |fraction: f64| progress.report(fraction).is_ok());
    model.add_constraints(&bare.infer_with(Options::default().with_progress(&proceed))?)?;
    model.data_mut().constraints.iter_mut().for_each(|constraint| constraint.inferred = true);
    Ok(model)
}
