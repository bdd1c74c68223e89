//! What each face lacks, in a designer's words.
//!
//! The faces are taken in the order in which one would dimension them: datums, the body, its features, and chamfers
//! and fillets last. Each is offered its sizes, then its distances from the faces before it, then its orientation.
//! What adds rank to the row space is missing, and is then taken as given. So a fillet on an unlocated wall lacks only
//! its radius, and every freedom of the model is blamed on exactly one face.

use crate::base::error::Result;
use crate::base::ids::EntityId;
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::features::{FeatureKind, Features, Step};
use crate::geometry::{EntityType, Vec3};
use crate::model::ModelData;
use crate::synthesis::propose::{Candidate, LeaderSet, Preference, Reference, Survey, gain_in, parallel_of, sizes_of};
use crate::system::RowSpace;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    Size,
    Location,
    Orientation,
}

pub(super) struct Lack {
    pub topic: Topic,
    pub words: String,
}

/// By entity.
pub(super) fn find(survey: &Survey, progress: Progress) -> Result<Vec<Vec<Lack>>> {
    let model = survey.model;
    let mut order = survey.order.clone();
    order.sort_by_key(|&face| survey.turn(face));
    let mut finder = LackFinder {
        model,
        survey,
        row_space: RowSpace::new(model.problem(), order.iter().copied(), progress.paused_at(0.0))?,
        leaders: LeaderSet::new(survey, order[0]),
        is_held: vec![false; model.elements.len()],
        pivots: pivots(survey.features()),
    };
    let mut lacks: Vec<Vec<Lack>> = model.elements.iter().map(|_| Vec::new()).collect();
    for (done, &face) in order.iter().enumerate() {
        progress.step(done, order.len())?;
        lacks[face] = finder.sizes(face);
        if done > 0 {
            lacks[face].extend(finder.placement(face));
        }
        finder.is_held[face] = true;
        finder.leaders.admit(face);
    }
    Ok(lacks)
}

struct LackFinder<'a> {
    model: &'a ModelData,
    survey: &'a Survey<'a>,
    row_space: RowSpace<'a>,
    leaders: LeaderSet<'a>,
    is_held: Vec<bool>,
    pivots: HashMap<EntityId, EntityId>,
}

/// For each hole's patch in a circular pattern, the face whose axis the circle is about.
fn pivots(features: &Features) -> HashMap<EntityId, EntityId> {
    let turned = features.repetitions.iter().filter_map(|(&copy, own)| match own.step {
        Step::Turn(Some(axis)) if features.kind_of(copy) == FeatureKind::Hole => {
            Some([(copy, axis), (own.previous, axis)])
        }
        _ => None,
    });
    turned.flatten().collect()
}

impl LackFinder<'_> {
    /// How much rank a candidate would add.
    fn gain(&mut self, candidate: &Candidate) -> usize {
        let gain = candidate.measured(self.model).and_then(|(link, form)| gain_in(&mut self.row_space, &link, &form));
        gain.map_or(0, |gain| gain.new)
    }

    /// Takes a candidate as given if it adds more rank than `least`.
    fn take(&mut self, candidate: &Candidate, least: usize) -> bool {
        let measured = candidate.measured(self.model);
        measured.and_then(|(link, form)| self.row_space.offer(&link, &form, |gain| gain.new > least)).is_some()
    }

    fn sizes(&mut self, face: EntityId) -> Vec<Lack> {
        let is_fillet = self.survey.features().kind_of(face) == FeatureKind::Fillet;
        let is_torus = self.model.elements[face].kind == EntityType::Torus;
        let missing = sizes_of(self.model, face, self.survey.is_arc(face)).filter(|size| self.take(size, 0));
        let lack = |size: Candidate| {
            let (topic, words) = match size.link.kind {
                ConstraintType::Diameter => (Topic::Size, "no diameter"),
                ConstraintType::HalfAngle => (Topic::Size, "no angle"),
                ConstraintType::Radius if is_torus && is_fillet => (Topic::Location, "no location"),
                ConstraintType::Radius if is_torus => (Topic::Size, "no major radius"),
                ConstraintType::MinorRadius if !is_fillet => (Topic::Size, "no minor radius"),
                _ => (Topic::Size, "no radius"),
            };
            Lack { topic, words: words.to_owned() }
        };
        missing.map(lack).collect()
    }

    fn placement(&mut self, face: EntityId) -> Vec<Lack> {
        let (whole, mut lacks) = (Candidate::rigid(face, &self.leaders.entities), Vec::new());
        let (freedoms, mark) = (self.gain(&whole), self.row_space.mark());
        let kind = self.survey.features().kind_of(face);
        let pivot = self.pivots.get(&self.survey.patch(face)).copied().filter(|&axis| self.is_held[axis]);
        if let Some(axis) = pivot.filter(|_| freedoms > 0 && self.model.elements[face].kind == EntityType::Cylinder) {
            let radius = Candidate::pair(Preference::BetweenAxes, ConstraintType::Distance, axis, face);
            let by_parallel = parallel_of(&radius.link).map_or(0, |own| self.gain(&own));
            let circle = self.take(&radius, by_parallel).then_some("no bolt circle");
            let words = circle.into_iter().chain(self.take(&whole, 0).then_some("no pitch angle"));
            return words.map(|words| Lack { topic: Topic::Location, words: words.to_owned() }).collect();
        }
        let is_dimensioned = freedoms > 0 && !matches!(kind, FeatureKind::Fillet | FeatureKind::Chamfer);
        for candidate in if is_dimensioned { self.candidates(face) } else { Vec::new() } {
            if self.row_space.mark() - mark >= freedoms {
                break;
            }
            // A distance is missing only if it says more than that the pair is parallel.
            let is_distance = candidate.preference <= Preference::BetweenAxes;
            let by_parallel = parallel_of(&candidate.link).filter(|_| is_distance).map_or(0, |own| self.gain(&own));
            if self.take(&candidate, by_parallel) {
                lacks.push(self.lack_of(face, &candidate));
            }
        }
        if self.take(&whole, 0) {
            let element = &self.model.elements[face];
            let (topic, words) = match kind {
                FeatureKind::Chamfer => (Topic::Size, "no size"),
                FeatureKind::Fillet if !element.has_known_shape() => (Topic::Size, "no radius"),
                FeatureKind::Hole if element.kind == EntityType::Cone => (Topic::Size, "no depth"),
                _ => (Topic::Location, "no location"),
            };
            lacks.push(Lack { topic, words: words.to_owned() });
        }
        lacks
    }

    /// Between faces only, distances first. Being flush is one more distance.
    fn candidates(&self, face: EntityId) -> Vec<Candidate> {
        let partners = self.survey.partners(face, &self.survey.preferred(face), |other| self.is_held[other]);
        let mut candidates = Vec::new();
        self.survey.offer_from_faces(&Reference::base(self.model, face), &partners, &mut candidates);
        candidates.retain(|candidate| candidate.preference < Preference::Single);
        let is_flush = |link: &Link| link.kind == ConstraintType::Coincident;
        candidates.sort_by_key(|own| if is_flush(&own.link) { Preference::FromPlane } else { own.preference });
        candidates
    }

    fn lack_of(&self, face: EntityId, Candidate { preference, link }: &Candidate) -> Lack {
        let (features, partner) = (self.survey.features(), link.on[0].base().unwrap_or(face));
        let ([own, other], name) = ([face, partner].map(|entity| &self.model.elements[entity]), self.model.id(partner));
        let plane = [other, own].into_iter().find(|element| element.kind == EntityType::Plane);
        let along = plane.and_then(|plane| self.axis_name(&plane.direction)).map(|axis| format!(" along {axis}"));
        let instance = features.instance_of(face).filter(|instance| instance.kind != FeatureKind::Body);
        let is_among =
            |patches: &[EntityId]| own.kind == other.kind && patches.contains(&features.patches.leader(partner));
        let (is_within, is_on_host) =
            instance.map_or((false, false), |own| (is_among(&own.patches), is_among(&own.hosts)));
        let (topic, words) = match (preference, along) {
            (Preference::Alignment, _) => (Topic::Orientation, "no orientation".to_owned()),
            (Preference::Angle, _) => (Topic::Orientation, "no angle".to_owned()),
            (Preference::Incidence, _) if plane.is_none() => (Topic::Location, format!("not centred on {name}")),
            _ if plane.is_none() => (Topic::Location, format!("no distance from the axis of {name}")),
            (_, along) if is_within && own.direction.dot(&other.direction) < 0.0 => {
                (Topic::Size, format!("no width{}", along.unwrap_or_default()))
            }
            _ if (is_within || is_on_host) && own.direction.dot(&other.direction) > 0.0 => (
                Topic::Size,
                if features.kind_of(face) == FeatureKind::Boss { "no height" } else { "no depth" }.to_owned(),
            ),
            (_, Some(along)) if instance.is_none() => (Topic::Location, format!("no dimension{along}")),
            (_, Some(along)) => (Topic::Location, format!("no location{along}")),
            (_, None) => (Topic::Location, format!("no distance from {name}")),
        };
        Lack { topic, words }
    }

    fn axis_name(&self, direction: &Vec3) -> Option<char> {
        let axis = direction.iamax();
        (direction.cross(&Vec3::ith(axis, 1.0)).norm() <= self.model.tolerance.angle).then_some(['X', 'Y', 'Z'][axis])
    }
}
