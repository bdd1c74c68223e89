//! Type a new dimension, get the new solid.
//!
//! The solver moves the surfaces onto the constraints (`surfaces`), with inferred constraints giving way to stated
//! ones (`give_way`) and blends following their faces (`blends`). A shape is then rebuilt on those surfaces, and its
//! constraints are carried over by the rebuild's history (`solid`). Last, every constraint is measured on the result.
//! Whatever fails on the way is refused with its cause (`refusal`), and nothing is changed.

mod blends;
mod give_way;
mod movements;
mod refusal;
#[cfg(feature = "occt")]
mod solid;
mod surfaces;
mod turn;

pub use movements::Movement;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::geometry::Element;
use crate::matching::FaceMatch;
use crate::model::{Model, ModelData};
use crate::report::Options;
use crate::synthesis::Change;

/// How a model is driven.
#[derive(Clone, Copy, Default)]
pub struct DriveOptions<'a> {
    is_preview: bool,
    progress: Option<&'a dyn Fn(f64) -> bool>,
}

impl<'a> DriveOptions<'a> {
    /// Skips the slow checks of the new solid, for a live preview. It may then be invalid or cross itself.
    #[must_use]
    pub fn with_preview(self, is_preview: bool) -> Self {
        Self { is_preview, ..self }
    }

    /// Calls `proceed` on the caller's thread with the fraction done; `false` cancels.
    #[must_use]
    pub fn with_progress(self, proceed: &'a dyn Fn(f64) -> bool) -> Self {
        Self { progress: Some(proceed), ..self }
    }
}

/// The outcome of [`Model::drive`].
#[non_exhaustive]
pub struct Driven {
    /// The new geometry, with the constraints that it now meets.
    pub model: Model,
    /// What moved, by the old names. Entities that did the same are listed together.
    pub movements: Vec<Movement>,
    /// The inferred constraints that gave way, and what a change of topology did to any.
    pub changes: Vec<Change>,
    /// What became of each face of a shape.
    pub faces: Vec<FaceMatch>,
    /// The new faces that no old one became.
    pub new_faces: Vec<String>,
    /// What to know before trusting the result.
    pub warnings: Vec<String>,
    /// Whether every face has kept its number and its neighbours.
    pub keeps_topology: bool,
    #[cfg(feature = "occt")]
    pub(crate) history: Option<crate::occt::rebuild::History>,
}

impl std::fmt::Debug for Driven {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Driven").field("model", &self.model).field("movements", &self.movements).finish()
    }
}

impl Model {
    /// Moves the geometry onto the constraints, and rebuilds the shape if there is one. This model stays as it is.
    ///
    /// Values that cannot be met, or that give no valid solid, are an error of kind
    /// [`Refused`](crate::ErrorKind::Refused).
    pub fn drive(&self) -> Result<Driven> {
        self.drive_with(&[], DriveOptions::default())
    }

    /// As [`Model::drive`], after giving new values as [`Model::set`] does.
    ///
    /// A shape that has no constraints is driven by those that [`Model::infer`] gives. An inferred constraint gives way
    /// to a stated one that contradicts it.
    ///
    /// ```
    /// use flexion::{DriveOptions, Entity, Model};
    /// let mut model = Model::new();
    /// model.add_entity("F1", Entity::plane([0.0, 0.0, 0.0], [0.0, 0.0, -1.0]))?;
    /// model.add_entity("F2", Entity::plane([0.0, 0.0, 3.0], [0.0, 0.0, 1.0]))?;
    /// model.add_constraints("wall = 3 \n Distance(F1, F2) = wall")?;
    /// let driven = model.drive_with(&[("wall", "4")], DriveOptions::default())?;
    /// assert_eq!(driven.movements[0].to_string(), "F2 moved 1 mm");
    /// # Ok::<(), flexion::Error>(())
    /// ```
    pub fn drive_with(&self, values: &[(&str, &str)], options: DriveOptions) -> Result<Driven> {
        let progress = Progress::new(options.progress);
        progress.report(0.0)?;
        let mut model = self.with_values(values, progress.stage(0.0, 0.1))?;
        let solved = give_way::solve(&mut model, progress.stage(0.1, 0.3))?;
        let movements = movements::between(&model.0, &solved.elements);
        let mut driven = built(&model.0, solved.elements, options.is_preview, progress.stage(0.3, 1.0))?;
        refusal::check(&driven.model.0)?;
        if driven.keeps_topology {
            refusal::check_none_lost(&model.0, &driven.changes)?;
        }
        driven.changes.splice(0..0, solved.changes);
        driven.warnings.extend(solved.warnings);
        progress.report(1.0)?;
        Ok(Driven { movements, ..driven })
    }

    /// The constraints to drive by.
    fn with_values(&self, values: &[(&str, &str)], progress: Progress) -> Result<Self> {
        let mut model = self.clone();
        let is_inferred = self.has_shape() && self.constraints().is_empty();
        if is_inferred {
            let proceed = |fraction: f64| progress.report(fraction).is_ok();
            model.add_constraints(&self.infer_with(Options::default().with_progress(&proceed))?)?;
            model.data_mut().constraints.iter_mut().for_each(|constraint| constraint.inferred = true);
        }
        // `infer` may write inches. Its labels and parameters are read from its text, and so are in that unit; but
        // whoever names a dimension by its faces has seen only the model's.
        let (by_faces, by_name): (Vec<_>, Vec<_>) =
            values.iter().copied().partition(|(what, _)| is_inferred && what.contains('('));
        for (values, unit) in [(by_name, model.0.text_unit()), (by_faces, model.0.unit)] {
            if !values.is_empty() {
                let changed = model.set_values(&values, unit)?.changed;
                // A new nominal is to be met, even where the old geometry lies within its limits.
                changed.into_iter().for_each(|constraint| model.data_mut().links[constraint].limits = None);
            }
        }
        Ok(model)
    }
}

#[cfg_attr(not(feature = "occt"), allow(unused_variables))]
fn built(model: &ModelData, elements: Vec<Element>, is_preview: bool, progress: Progress) -> Result<Driven> {
    #[cfg(feature = "occt")]
    if let Some(brep) = &model.brep {
        return solid::rebuilt(model, brep, &elements, is_preview, progress);
    }
    Ok(Driven {
        model: model.moved_to(elements).map_err(Error::refusing)?.into(),
        movements: Vec::new(),
        changes: Vec::new(),
        faces: Vec::new(),
        new_faces: Vec::new(),
        warnings: Vec::new(),
        keeps_topology: true,
        #[cfg(feature = "occt")]
        history: None,
    })
}
