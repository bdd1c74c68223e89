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
mod namespace;
mod offer;
mod order;
mod parameters;
mod partners;
mod write;

pub(super) use namespace::Namespace;

use crate::analysis::Method;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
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
    /// An assembly gets each of its parts once, and then its mates.
    pub fn infer(&self) -> Result<String> {
        self.infer_with(Options::default())
    }

    /// As [`Model::infer`], with progress.
    pub fn infer_with(&self, options: Options) -> Result<String> {
        let mut bare = ModelData::clone(&self.0);
        bare.clear_constraints();
        bare.sizes_are_free = true;
        match bare.assembly() {
            Some(assembly) => bare.infer_assembly(assembly, options),
            None => bare.infer_lines(&mut Namespace::new(&bare), true, options.method, options.progress()),
        }
    }
}

impl ModelData {
    /// For a model with no constraints and free sizes. The text has a heading if it `is_whole_file`.
    pub(super) fn infer_lines(
        &self,
        namespace: &mut Namespace,
        is_whole_file: bool,
        method: Method,
        progress: Progress,
    ) -> Result<String> {
        let survey = Survey::new(self);
        for (attempt, firmness) in FIRMNESS.into_iter().enumerate() {
            let stage = if attempt == 0 { progress } else { progress.paused_at(1.0) };
            let located = Locator::new(&survey, survey.features(), firmness).locate_all(stage.stage(0.0, 0.5))?;
            let (mut names, heading) = (namespace.clone(), write::heading(self, &located, namespace));
            let mut text = heading.clone() + &write::lines(self, survey.features(), &located, &mut names)?;

            let mut checked = Model::from(self.clone());
            checked.add_constraints(&text)?;
            let report = Report::new(&checked, method, stage.stage(0.5, 1.0))?;
            if report.state() != State::WellConstrained || !report.violated().is_empty() {
                if attempt + 1 < FIRMNESS.len() {
                    continue;
                }
                let repaired = checked.repair()?.model;
                names.pass_labels_of(&repaired.0);
                text = repaired.constraint_text()?;
            }
            *namespace = names;
            return Ok(text.strip_prefix(&heading).filter(|_| !is_whole_file).unwrap_or(&text).to_owned());
        }
        Err(Error::invalid("no constraints could be inferred"))
    }
}
