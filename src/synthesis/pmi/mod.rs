//! Constraints from a file's own AP242 dimensions and tolerances.
//!
//! Dimensions are all taken, so that one given twice shows. Tolerances then add what those leave open. Every
//! annotation ends with constraints or with the reason why it has none.

mod dimension;
mod features;
mod instances;
mod measure;
mod nominal;
#[cfg(all(test, feature = "occt"))]
mod tests;
mod tolerance;

use super::propose::{Survey, same_surface};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::units::decimal;
use crate::base::words::ranges;
use crate::brep::{Assembly, Brep, FileAnnotation, Meaning, Target, Topology};
use crate::constraint::Link;
use crate::model::{Annotation, Model, ModelData};
use crate::report::Options;
use crate::system::{Gain, RowSpace};
use features::AnnotatedShape;

/// An annotation's constraints, or the reason why it has none.
type Translation = std::result::Result<Vec<Link>, String>;

impl Model {
    /// Whether the file has dimensions or tolerances of its own.
    pub fn has_pmi(&self) -> bool {
        self.0.brep.as_ref().is_some_and(|brep| !brep.annotations.is_empty())
    }

    /// Adds the constraints that the file's AP242 dimensions and tolerances state, and says what
    /// became of each annotation.
    ///
    /// Diameters and radii count only if sizes are free: call [`Model::set_free_sizes`] first. In an assembly they
    /// belong to the part, and its instances follow.
    pub fn add_pmi(&mut self) -> Result<&[Annotation]> {
        self.add_pmi_with(Options::default())
    }

    /// As [`Model::add_pmi`], with progress. A cancelled call leaves the model as it was.
    pub fn add_pmi_with(&mut self, options: Options) -> Result<&[Annotation]> {
        let model = self.clone();
        let brep = model.0.brep.as_ref().ok_or_else(|| Error::invalid("only a CAD file has PMI"))?;
        if self.0.origin.annotations.is_empty() && self.has_pmi() {
            self.transact(|draft| {
                let has_instances = |own: &&Assembly| own.ids().any(|id| own.occurrences[id].original != id);
                if let Some(assembly) = brep.assembly().filter(has_instances) {
                    draft.assemble(draft.settings_by_part(assembly)?)?;
                }
                add_annotations(draft, &draft.clone(), brep, options.progress())
            })?;
        }
        Ok(self.annotations())
    }

    /// What became of each annotation in [`Model::add_pmi`].
    pub fn annotations(&self) -> &[Annotation] {
        &self.0.origin.annotations
    }
}

/// The id of the annotation at this place.
fn id(place: usize) -> String {
    format!("PMI{}", place + 1)
}

fn add_annotations(draft: &mut ModelData, model: &ModelData, brep: &Brep, progress: Progress) -> Result<()> {
    let survey = Survey::new(model);
    let features = AnnotatedShape { model, brep, main_datums: survey.datums(&survey.order), survey };
    let (annotations, survey) = (&brep.annotations, &features.survey);
    let entities = survey.order.iter().copied().chain(model.construction());
    let mut row_space = RowSpace::new(model.problem(), entities, progress.stage(0.0, 0.2))?;
    let outcomes = read_all(&features, &mut row_space, progress.stage(0.2, 1.0))?;

    let mut is_named = vec![false; model.elements.len()];
    for (place, (outcome, annotation)) in outcomes.into_iter().zip(annotations).enumerate() {
        let (id, mut constraints) = (id(place), Vec::new());
        let (links, reason) = outcome.map_or_else(|reason| (Vec::new(), Some(reason)), |links| (links, None));
        let is_single = links.len() == 1;
        for (link, number) in links.into_iter().zip(1..) {
            link.on.iter().for_each(|operand| operand.for_each_base(|base| is_named[base] = true));
            constraints.push(if is_single { id.clone() } else { format!("{id}_{number}") });
            let constraint = model.describe(&link).with_id(&constraints[number - 1]);
            match model.occurrence_of(&link) {
                Some(own) if model.leader_of(own) != own => draft.add_constraint(constraint),
                _ => draft.push_constraint(constraint, link),
            }?;
        }
        draft.origin.annotations.push(Annotation { id, description: describe(annotation), constraints, reason });
    }
    // A constraint is on one piece of a split face, and the other pieces are tied to that.
    let pieces = survey.order.iter().map(|&entity| (survey.patch(entity), entity));
    let named = pieces.filter(|&(patch, piece)| patch != piece && is_named[patch]);
    for (link, form) in
        named.flat_map(|(patch, piece)| same_surface(model, patch, piece)).filter_map(|tie| tie.measured(model))
    {
        if row_space.offer(&link, &form, Gain::repeats_nothing).is_some() {
            draft.push_inferred(link)?;
        }
    }
    progress.report(1.0)
}

/// For each annotation, the constraints of all its instances; if there are none, the first one's reason.
fn read_all(features: &AnnotatedShape, row_space: &mut RowSpace, progress: Progress) -> Result<Vec<Translation>> {
    let (mut owners, mut instances) = (Vec::new(), Vec::new());
    for (place, annotation) in features.brep.annotations.iter().enumerate() {
        instances.extend(instances::per_component(features.model, features.brep, annotation));
        owners.resize(instances.len(), place);
    }
    let mut outcomes: Vec<Translation> = instances.iter().map(|own| Err(why_no_constraint(own))).collect();
    dimension::read_all(features, &instances, &owners, row_space, &mut outcomes, progress.stage(0.0, 0.4))?;
    tolerance::read_all(features, &instances, row_space, &mut outcomes, progress.stage(0.4, 1.0))?;
    let mut merged: Vec<Translation> = Vec::new();
    for (outcome, owner) in outcomes.into_iter().zip(owners) {
        match (merged.get_mut(owner), outcome) {
            (None, first) => merged.push(first),
            (Some(Ok(links)), Ok(more)) => links.extend(more),
            (Some(unused), Ok(links)) => *unused = Ok(links),
            (Some(_), Err(_)) => {}
        }
    }
    Ok(merged)
}

/// For an annotation of a kind that never has one.
fn why_no_constraint(annotation: &FileAnnotation) -> String {
    match (annotation.meaning, annotation.depicts) {
        (Meaning::Form, _) => "a tolerance of form says nothing of where a face is".to_owned(),
        (Meaning::Presentation, Some(place)) => format!("it is only the picture of {}", id(place)),
        (Meaning::Presentation, None) => "it is only drawn, and has no meaning for a program".to_owned(),
        _ => "no constraint corresponds to it".to_owned(),
    }
}

fn describe(annotation: &FileAnnotation) -> String {
    let names = |target: &Target| {
        let faces = target.faces.iter().map(|&face| Topology::Face.name(face));
        let edges = target.edges.iter().map(|&edge| Topology::Edge.name(edge));
        let names: Vec<String> = faces.chain(edges).map(|name| name.to_string()).collect();
        ranges(&names.iter().map(String::as_str).collect::<Vec<_>>(), 4)
    };
    let limits = || annotation.limits.map(|own| own.map(|limit| decimal(limit, 6)).join(" / "));
    let datums: Vec<&str> = annotation.datums.iter().map(|datum| datum.0.as_str()).collect();
    let pieces = [
        ("", annotation.nominal.map(|nominal| decimal(nominal, 6)).or_else(limits).unwrap_or_default()),
        ("on ", names(&annotation.first)),
        ("and ", names(&annotation.second)),
        ("from ", datums.join("|")),
    ];
    let given = pieces.iter().filter(|piece| !piece.1.is_empty());
    given.fold(annotation.title.clone(), |text, (word, piece)| format!("{text} {word}{piece}"))
}
