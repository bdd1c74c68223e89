//! A complete set of constraints for a part that has none, as its designer might have written it.
//!
//! The faces are put in the order in which the part would be built (`order`), and each is then held by constraints to
//! those before it (`locate`). For one face, the features say what it is and the survey what holds between it and its
//! `partners` (`offer`). Each has a meaning (`dimension`) and a `cost`: a relation costs least, then a parameter
//! that is named already (`parameters`), then a new number, by how round and how direct it is. The cheapest set that
//! takes just the face's freedoms is kept (`choose`).
//!
//! The choice is greedy, so the file is short but need not be the shortest. It is analysed before it is returned: it is
//! well-constrained, and the geometry meets it.

mod centring;
mod choose;
mod cost;
mod dimension;
mod frame;
mod locate;
mod offer;
mod order;
mod parameters;
mod partners;
mod write;

use crate::base::error::{Error, Result};
use crate::base::tolerance::features::FIRMNESS;
use crate::features::{Feature, FeatureGroup, Features};
use crate::model::{Model, ModelData};
use crate::report::{Options, Report, State};
use crate::synthesis::propose::Survey;
use locate::Locator;

impl Model {
    /// The holes, pockets, fillets, patterns and the like that the shape has; none for a model without a shape.
    ///
    /// Those that [own faces](crate::features::FeatureKind::owns_faces) come first. Ignored faces count like any others.
    pub fn features(&self) -> Vec<Feature> {
        let model = &*self.0;
        let features = Features::recognise(&model.elements, model.brep.as_deref(), model.tolerance);
        let public = |group: FeatureGroup| Feature {
            faces: group.faces().into_iter().map(|face| model.id(face).to_owned()).collect(),
            kind: group.kind,
            description: group.description,
        };
        features.groups.into_iter().map(public).collect()
    }

    /// A commented constraint file that makes this model's entities well-constrained, with free sizes.
    ///
    /// The model's own constraints play no part; [`Model::repair`] completes those. Ignored faces stay ignored.
    pub fn infer(&self) -> Result<String> {
        self.infer_with(Options::default())
    }

    /// As [`Model::infer`], with progress.
    pub fn infer_with(&self, options: Options) -> Result<String> {
        let mut bare = ModelData::clone(&self.0);
        bare.clear_constraints();
        bare.sizes_are_free = true;
        let (progress, survey) = (options.progress(), Survey::new(&bare));
        let features = Features::recognise(&bare.elements, bare.brep.as_deref(), bare.tolerance);
        for (attempt, firmness) in FIRMNESS.into_iter().enumerate() {
            let stage = if attempt == 0 { progress } else { progress.paused_at(1.0) };
            let located = Locator::new(&survey, &features, firmness).locate_all(stage.stage(0.0, 0.5))?;
            let text = write::constraint_file(&bare, &features, &located)?;

            let mut checked = Model::from(bare.clone());
            checked.add_constraints(&text)?;
            let report = Report::new(&checked, options.method, stage.stage(0.5, 1.0))?;
            if report.state() == State::WellConstrained && report.violated().is_empty() {
                return Ok(text);
            } else if attempt + 1 == FIRMNESS.len() {
                return checked.repair()?.model.constraint_text();
            }
        }
        Err(Error::invalid("no constraints could be inferred"))
    }
}
