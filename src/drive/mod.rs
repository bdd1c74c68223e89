//! Type a new dimension, get the new solid.
//!
//! The solver moves the surfaces onto the constraints (`surfaces`), with inferred constraints giving way to stated
//! ones (`give_way`) and blends following their faces (`blends`). A shape is then rebuilt on those surfaces, and its
//! constraints are carried over by the rebuild's history (`solid`). Last, every constraint is measured on the result.
//! Whatever fails on the way is refused with its cause (`refusal`), and nothing is changed.
//! What does not depend on the values is kept for the model's next drive (`setup`).
//! An assembly's parts and mates are solved one after the other (`assembly`).

#[cfg(feature = "occt")]
mod assembly;
mod blends;
mod give_way;
mod movements;
#[cfg(feature = "occt")]
mod parts;
#[cfg(feature = "occt")]
mod pose;
mod refusal;
mod setup;
#[cfg(feature = "occt")]
mod solid;
mod surfaces;
mod turn;

pub use movements::Movement;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::geometry::Element;
use crate::matching::FaceMatch;
use crate::model::Model;
use crate::synthesis::Change;
use setup::Setup;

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
    /// to a stated one that contradicts it. Further drives of the same model reuse the first one's set-up.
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
        let setup = Setup::of(self, progress.stage(0.0, 0.1))?;
        let driven = driven(setup.with_values(values)?, &setup, options.is_preview, progress.stage(0.1, 1.0))?;
        refusal::check(&driven.model.0)?;
        progress.report(1.0)?;
        Ok(driven)
    }
}

fn driven(mut model: Model, setup: &Setup, is_preview: bool, progress: Progress) -> Result<Driven> {
    #[cfg(feature = "occt")]
    if let Some(brep) = model.0.brep.clone().filter(|_| model.0.assembled.is_some())
        && let Some(assembly) = brep.assembly()
    {
        return assembly::drive(model, (&brep, assembly), is_preview, progress);
    }
    let solved = give_way::solve(&mut model, Some(setup), progress.stage(0.0, 0.2))?;
    let movements = movements::between(&model.0, &solved.elements);
    Ok(Driven { movements, ..built(model, &solved.elements, is_preview, progress.stage(0.2, 1.0))? }.after(solved))
}

impl Driven {
    /// With what the solver has to tell.
    fn after(mut self, solved: give_way::Solution) -> Self {
        self.changes.splice(0..0, solved.changes);
        self.warnings.extend(solved.warnings);
        self
    }

    /// With nothing to tell.
    fn plainly(model: Model) -> Self {
        Self {
            model,
            movements: Vec::new(),
            changes: Vec::new(),
            faces: Vec::new(),
            new_faces: Vec::new(),
            warnings: Vec::new(),
            keeps_topology: true,
            #[cfg(feature = "occt")]
            history: None,
        }
    }
}

#[cfg_attr(not(feature = "occt"), allow(unused_variables))]
fn built(model: Model, elements: &[Element], is_preview: bool, progress: Progress) -> Result<Driven> {
    #[cfg(feature = "occt")]
    if let Some(brep) = model.0.brep.clone() {
        return solid::rebuilt(model, &brep, (elements, &[]), is_preview, progress);
    }
    Ok(Driven::plainly(model.0.moved_to(elements.to_vec()).map_err(Error::refusing)?.into()))
}
