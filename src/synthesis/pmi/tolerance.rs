//! Geometric tolerances: each says that its features are where, or as, the model has them from its datums.
//!
//! A tolerance has no value of its own to state twice, so it adds only what other constraints leave open. After a
//! position or a profile, each of its features is held: `Rigid(feature, datums)` would add no rank. As in
//! ASME Y14.5, its datums are held to each other too, and so are the features of a pattern.

use super::Translation;
use super::features::AnnotatedShape;
use crate::base::error::Result;
use crate::base::ids::EntityId;
use crate::base::progress::Progress;
use crate::brep::{FileAnnotation, Meaning};
use crate::constraint::{ConstraintType, Link};
use crate::synthesis::propose::{Candidate, Preference, Reference, centre_of, sizes_of};
use crate::system::{Gain, RowSpace};
use std::collections::HashMap;

const ALREADY_HELD: &str = "other constraints already hold what it could";

fn locates(annotation: &FileAnnotation) -> bool {
    matches!(annotation.meaning, Meaning::Location | Meaning::Profile)
}

/// Fills in the outcome of each tolerance that has to do with where a face is.
pub(super) fn read_all(
    features: &AnnotatedShape,
    annotations: &[FileAnnotation],
    row_space: &mut RowSpace,
    outcomes: &mut [Translation],
    progress: Progress,
) -> Result<()> {
    let (start, order, mut taken) = (row_space.mark(), in_order(features, annotations), Vec::new());
    for (done, &place) in order.iter().enumerate() {
        let progress = progress.paused_at(0.5 * done as f64 / order.len() as f64);
        let outcome = Holder { features, row_space, progress }.read(&annotations[place])?;
        outcomes[place] = Err(outcome.as_ref().err().cloned().unwrap_or_else(|| ALREADY_HELD.to_owned()));
        taken.extend(outcome.into_iter().flatten().map(|link| (place, link)));
    }
    row_space.rewind(start);
    let mut holder = Holder { features, row_space, progress: progress.paused_at(0.5) };
    for (place, link) in holder.needed(&taken)? {
        holder.take_if_any_new(link);
        match &mut outcomes[*place] {
            Ok(links) => links.push(link.clone()),
            unused => *unused = Ok(vec![link.clone()]),
        }
    }
    Ok(())
}

/// The order in which an inspector would take them: the datums are set up from the first onwards, then the features
/// are located, then come the refinements of those locations, and last what applies all over.
fn in_order(features: &AnnotatedShape, annotations: &[FileAnnotation]) -> Vec<usize> {
    let is_all_over = |own: &FileAnnotation| {
        let mut datums = own.datums.iter().flat_map(|datum| &datum.1.faces).peekable();
        datums.peek().is_some() && datums.all(|face| own.first.faces.binary_search(face).is_ok())
    };
    let mut most_datums: HashMap<EntityId, usize> = HashMap::new();
    for own in annotations.iter().filter(|own| locates(own) && !is_all_over(own)) {
        for entity in features.entities(&own.first) {
            let most = most_datums.entry(entity).or_default();
            *most = own.datums.len().max(*most);
        }
    }
    let places =
        |own: &FileAnnotation| locates(own) || matches!(own.meaning, Meaning::Orientation | Meaning::Coaxiality);
    let mut order: Vec<usize> = (0..annotations.len()).filter(|&place| places(&annotations[place])).collect();
    order.sort_by_cached_key(|&place| {
        let own = &annotations[place];
        let most = features.entities(&own.first).iter().filter_map(|entity| most_datums.get(entity).copied()).max();
        let refines = most.is_some_and(|most| !locates(own) || own.datums.len() < most);
        (is_all_over(own), refines, locates(own), own.meaning != Meaning::Coaxiality, own.datums.len())
    });
    order
}

struct Holder<'a, 'b> {
    features: &'a AnnotatedShape<'a>,
    row_space: &'a mut RowSpace<'b>,
    progress: Progress<'a>,
}

impl Holder<'_, '_> {
    /// Leaves out each link that the others imply, the earliest first: one that repeats a direction may have made an
    /// earlier one needless. Each half is judged with the other taken in, so each link is offered log n times.
    fn needed<'t>(&mut self, taken: &'t [(usize, Link)]) -> Result<Vec<&'t (usize, Link)>> {
        self.progress.report(0.0)?;
        if taken.len() <= 1 {
            return Ok(taken.iter().filter(|own| self.gain(&own.1).new > 0).collect());
        }
        let (start, (earlier, later)) = (self.row_space.mark(), taken.split_at(taken.len() / 2));
        later.iter().for_each(|own| _ = self.take_if_any_new(&own.1));
        let mut needed = self.needed(earlier)?;
        self.row_space.rewind(start);
        needed.iter().for_each(|own| _ = self.take_if_any_new(&own.1));
        needed.extend(self.needed(later)?);
        self.row_space.rewind(start);
        Ok(needed)
    }

    fn read(&mut self, annotation: &FileAnnotation) -> Result<Translation> {
        let (features, locates) = (self.features, locates(annotation));
        let entities = features.entities(&annotation.first);
        let datums: Vec<Vec<EntityId>> = annotation.datums.iter().map(|datum| features.entities(&datum.1)).collect();
        let refusal = match &entities[..] {
            [] => Some(features.why_nothing(&annotation.first)),
            _ if !datums.is_empty() && datums.iter().all(Vec::is_empty) => Some("its datums name no face".to_owned()),
            _ => None,
        };
        if let Some(reason) = refusal {
            return Ok(Err(reason));
        }
        let links = if locates { self.locate(&entities, &datums, annotation.meaning)? } else { Vec::new() };
        Ok(match &entities[..] {
            _ if !links.is_empty() => Ok(links),
            [_] if datums.is_empty() => Err("it has no datum, so it says nothing of where the face is".to_owned()),
            _ if entities.iter().all(|own| datums.iter().any(|datum| datum.contains(own))) => {
                Err("it is on its own datum".to_owned())
            }
            _ if locates => Err(ALREADY_HELD.to_owned()),
            _ => self.orient(&entities, &datums, annotation.meaning),
        })
    }

    /// Holds each datum against those before it, and then each feature against them all.
    fn locate(&mut self, entities: &[EntityId], datums: &[Vec<EntityId>], meaning: Meaning) -> Result<Vec<Link>> {
        let (model, survey) = (self.features.model, &self.features.survey);
        let (mut links, mut frame) = (Vec::new(), Vec::new());
        let of_datums = datums.iter().flat_map(|faces| faces.iter().enumerate().map(|(place, &own)| (own, place == 0)));
        for (entity, opens_datum) in of_datums.chain(entities.iter().map(|&own| (own, false))) {
            self.progress.report(0.0)?;
            if meaning == Meaning::Profile && entities.contains(&entity) {
                links.extend(self.take(&self.measured(sizes_of(model, entity, true)), Self::take_if_all_new));
            }
            if frame.contains(&entity) {
                continue;
            } else if !frame.is_empty() {
                links.extend(self.hold(entity, &frame));
            }
            // A later face of a datum or a pattern is measured from if the frame could still slide or turn without it.
            let widened = [&frame[..], &[entity]].concat();
            if opens_datum || survey.datums(&widened).len() > survey.datums(&frame).len() {
                frame = widened;
            }
        }
        Ok(links)
    }

    /// Plain constraints that repeat nothing if there are such, then ones that repeat a parallelism, then `Rigid`.
    fn hold(&mut self, entity: EntityId, frame: &[EntityId]) -> Vec<Link> {
        let rigid = self.measured([Candidate::rigid(entity, frame)]);
        let is_held = |holder: &mut Self| rigid.iter().all(|link| holder.gain(link).new == 0);
        if is_held(self) {
            return Vec::new();
        }
        let (start, plain) = (self.row_space.mark(), self.measured(self.candidates(entity, frame)));
        let mut links = self.take(&plain, Self::take_if_all_new);
        links.extend(self.take(&plain, Self::take_if_value_is_new));
        if is_held(self) {
            return links;
        }
        // An oblique or freeform face has no plain dimensions that would place it.
        self.row_space.rewind(start);
        self.take(&rigid, Self::take_if_any_new)
    }

    fn orient(&mut self, entities: &[EntityId], datums: &[Vec<EntityId>], meaning: Meaning) -> Translation {
        let mut frame: Vec<EntityId> = datums.iter().flat_map(|faces| self.features.survey.datums(faces)).collect();
        // Without datums, a pattern is held only within itself.
        frame.extend(entities.first().filter(|_| frame.is_empty()));
        let is_stated = |candidate: &Candidate| match candidate.preference {
            Preference::Alignment => true,
            Preference::Angle => meaning == Meaning::Orientation,
            _ => {
                meaning == Meaning::Coaxiality
                    && matches!(candidate.link.kind, ConstraintType::Coaxial | ConstraintType::Concentric)
            }
        };
        let (mut links, mut can_be_stated) = (Vec::new(), false);
        for &entity in entities.iter().filter(|own| !frame.contains(own)) {
            let relations = self.measured(self.candidates(entity, &frame).into_iter().filter(is_stated));
            can_be_stated |= !relations.is_empty();
            links.extend(self.take(&relations, Self::take_if_all_new));
            links.extend(self.take(&relations, Self::take_if_value_is_new));
        }
        match (links.is_empty(), can_be_stated) {
            (false, _) => Ok(links),
            (true, true) => Err(ALREADY_HELD.to_owned()),
            (true, false) => Err("no constraint can state it between these faces and its datums".to_owned()),
        }
    }

    /// What could be said of how an entity lies to the frame, in the order in which an engineer would.
    fn candidates(&self, entity: EntityId, frame: &[EntityId]) -> Vec<Candidate> {
        let (model, mut candidates) = (self.features.model, Vec::new());
        for moving in [Reference::base(model, entity)].into_iter().chain(centre_of(model, entity)) {
            self.features.survey.offer_from_faces(&moving, frame, &mut candidates);
        }
        candidates.sort_by_key(|candidate| candidate.preference);
        candidates
    }

    /// Those that the geometry meets, with their values.
    fn measured(&self, candidates: impl IntoIterator<Item = Candidate>) -> Vec<Link> {
        candidates.into_iter().filter_map(|own| own.measured(self.features.model)).map(|(link, _)| link).collect()
    }

    fn take(&mut self, links: &[Link], is_taken: fn(&mut Self, &Link) -> bool) -> Vec<Link> {
        links.iter().filter(|link| is_taken(self, link)).cloned().collect()
    }

    fn offer(&mut self, link: &Link, is_wanted: impl FnOnce(Gain) -> bool) -> Option<Gain> {
        let model = self.features.model;
        self.row_space.offer(link, &link.form_at(&model.elements, &model.tolerance).ok()?, is_wanted)
    }

    /// What it would add.
    fn gain(&mut self, link: &Link) -> Gain {
        let start = self.row_space.mark();
        let gain = self.offer(link, |_| true).unwrap_or_default();
        self.row_space.rewind(start);
        gain
    }

    fn take_if_all_new(&mut self, link: &Link) -> bool {
        self.offer(link, Gain::repeats_nothing).is_some()
    }

    fn take_if_any_new(&mut self, link: &Link) -> bool {
        self.offer(link, |gain| gain.new > 0).is_some()
    }

    /// Takes it if it adds something, and repeats no more than directions.
    fn take_if_value_is_new(&mut self, link: &Link) -> bool {
        if matches!(link.kind, ConstraintType::Parallel | ConstraintType::Perpendicular) {
            return self.take_if_any_new(link);
        }
        let parallel = Link::new(ConstraintType::Parallel, link.on.iter().cloned());
        let start = self.row_space.mark();
        let directions = self.measured([Candidate { preference: Preference::Alignment, link: parallel }]);
        let direction_count: usize =
            directions.iter().filter_map(|own| self.offer(own, |_| true)).map(|own| own.equations).sum();
        let gain = self.gain(link);
        self.row_space.rewind(start);
        gain.new > 0 && gain.new + direction_count == gain.equations && self.take_if_any_new(link)
    }
}
