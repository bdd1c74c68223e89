//! Holds the faces one at a time, each by constraints to those held before it.
//!
//! Each face takes exactly as many equations as it has freedoms, so the whole is well-constrained by construction, and
//! no rank larger than eight is ever taken. Two faces that are centred together are held as one step.

use super::choose::Means;
use super::frame::DatumFrame;
use super::offer::Offer;
use super::order::{Solid, solids};
use super::parameters::{DesignValue, DesignValues, Formula};
use crate::analysis::Freedom;
use crate::base::error::Result;
use crate::base::ids::{EntityId, Id};
use crate::base::progress::Progress;
use crate::constraint::{ConstraintType, Link};
use crate::features::{FeatureKind, Features, Likeness};
use crate::geometry::EntityType;
use crate::model::ModelData;
use crate::synthesis::propose::{Planner, Survey};
use std::collections::HashMap;

/// So many of a solid's planes give directions to measure along, and so many pairs of them middles to centre on.
const MOST_DIRECTIONS: usize = 4;
const MOST_MIDDLES: usize = 24;

/// A constraint, the face that it holds, and its value in parameters.
pub(super) struct InferredLine {
    pub link: Link,
    pub face: EntityId,
    pub formula: Option<Formula>,
}

pub(super) struct Design {
    pub datums: Vec<EntityId>,
    pub lines: Vec<InferredLine>,
    pub parameters: DesignValues,
}

pub(super) struct Locator<'a> {
    pub(super) model: &'a ModelData,
    pub(super) survey: &'a Survey<'a>,
    pub(super) features: &'a Features,
    pub(super) firmness: f64,
    pub(super) is_held: Vec<bool>,
    /// Of all the faces that are held.
    pub(super) frame: DatumFrame,
    pub(super) parameters: DesignValues,
    /// Of each held cylinder that has a dimension for it.
    pub(super) radii: HashMap<EntityId, Formula>,
    /// For the mate of a centred face, its distance from that face.
    pub(super) promised: HashMap<EntityId, Offer>,
    /// For the first of some like faces, what those were measured from.
    pub(super) used_by: HashMap<EntityId, Vec<EntityId>>,
    /// For each entity, its place in `like_sets`.
    like_set_of: Vec<usize>,
    like_sets: Vec<Vec<EntityId>>,
    lines: Vec<InferredLine>,
    held_count: usize,

    // The rest is of the solid that is being located.
    pub(super) solid: Solid,
    pub(super) own_frame: DatumFrame,
    pub(super) held: Vec<EntityId>,
    /// Held planes of different directions.
    pub(super) directions: Vec<EntityId>,
    /// Pairs of opposite planes, one measured from the other.
    pub(super) middles: Vec<[EntityId; 2]>,
    /// By [`Likeness`] and the leader of a class, its held members.
    held_by_class: HashMap<(u8, EntityId), Vec<EntityId>>,
}

impl<'a> Locator<'a> {
    pub fn new(survey: &'a Survey<'a>, features: &'a Features, firmness: f64) -> Self {
        let (model, mut known, mut like_sets) = (survey.model, HashMap::new(), Vec::<Vec<EntityId>>::new());
        let like_set = |entity: EntityId| {
            let (patch, is_hole) = (&features.patches[entity], features.kind_of(entity) == FeatureKind::Hole);
            let place_in_hole = features
                .instance_of(entity)
                .filter(|_| is_hole)
                .map(|hole| (features.group_of(entity), hole.patches.iter().position(|&own| own == patch.faces[0])));
            let key = (patch.body, place_in_hole, (!is_hole).then(|| features.congruent(entity)));
            let set = *known.entry(key).or_insert(like_sets.len());
            like_sets.resize_with(like_sets.len().max(set + 1), Vec::new);
            like_sets[set].extend((patch.faces[0] == entity).then_some(entity));
            set
        };
        Self {
            model,
            survey,
            features,
            firmness,
            is_held: vec![false; model.elements.len()],
            frame: DatumFrame::default(),
            parameters: DesignValues::default(),
            radii: HashMap::new(),
            promised: HashMap::new(),
            used_by: HashMap::new(),
            like_set_of: EntityId::below(model.elements.len()).map(like_set).collect(),
            like_sets,
            lines: Vec::new(),
            held_count: 0,
            solid: Solid::default(),
            own_frame: DatumFrame::default(),
            held: Vec::new(),
            directions: Vec::new(),
            middles: Vec::new(),
            held_by_class: HashMap::new(),
        }
    }

    pub fn locate_all(mut self, progress: Progress) -> Result<Design> {
        let (mut planner, solids) = (Planner::new(self.model, self.firmness, None), solids(self.survey, self.features));
        let datums = solids.first().map_or_else(Vec::new, |solid| solid.datums.clone());
        for solid in solids {
            let (faces, features, mut waiting) = (self.begin(solid), self.features, Vec::new());
            // A face that has nothing to be measured from yet may have once the rest of its feature is held.
            for run in faces.chunk_by(|&a, &b| features.group_of(a) == features.group_of(b)) {
                let left = self.locate(run, Means::Faces, &mut planner, progress)?;
                waiting.extend(self.locate(&left, Means::Points, &mut planner, progress)?);
            }
            let left = self.locate(&waiting, Means::Points, &mut planner, progress)?;
            self.locate(&left, Means::Rigid, &mut planner, progress)?;
        }
        Ok(Design { datums, lines: self.lines, parameters: self.parameters })
    }

    /// Returns the faces that these means cannot hold.
    fn locate(
        &mut self,
        faces: &[EntityId],
        means: Means,
        planner: &mut Planner,
        progress: Progress,
    ) -> Result<Vec<EntityId>> {
        let (mut open, mut left): (Vec<EntityId>, _) = (faces.iter().rev().copied().collect(), Vec::new());
        while let Some(entity) = open.pop() {
            progress.step(self.held_count, self.survey.order.len())?;
            if self.is_held[entity] {
                continue;
            }
            match self.choose_among_ends(entity, means, planner) {
                Some((chosen, offers)) => {
                    open.push(entity);
                    open.extend(offers.iter().filter_map(|offer| Some(offer.mate.as_ref()?.0)));
                    self.hold(chosen, offers);
                }
                None => left.push(entity),
            }
        }
        Ok(left)
    }

    fn begin(&mut self, solid: Solid) -> Vec<EntityId> {
        (self.solid, self.own_frame, self.held, self.directions) =
            (solid, DatumFrame::default(), Vec::new(), Vec::new());
        self.middles.clear();
        self.held_by_class.clear();
        self.solid.faces.clone()
    }

    pub(super) fn is_first_solid(&self) -> bool {
        self.frame.holders.first() == self.own_frame.holders.first()
    }

    /// The patches of its solid that play the same part as this face's, its own among them.
    pub(super) fn likes(&self, entity: EntityId) -> &[EntityId] {
        &self.like_sets[self.like_set_of[entity]]
    }

    pub(super) fn are_like(&self, a: EntityId, b: EntityId) -> bool {
        self.like_set_of[a] == self.like_set_of[b]
    }

    /// In the order in which they were held, and of this solid only.
    pub(super) fn held_like(&self, likeness: Likeness, entity: EntityId) -> &[EntityId] {
        self.held_by_class.get(&(likeness as u8, self.survey.leader(likeness, entity))).map_or(&[], Vec::as_slice)
    }

    pub(super) fn held_on_axis(&self, entity: EntityId) -> &[EntityId] {
        self.held_like(Likeness::Axis, entity)
    }

    /// How it can move against the held faces, and change its sizes.
    pub(super) fn freedom(&self, entity: EntityId) -> Freedom {
        let (element, site) = (&self.model.elements[entity], self.survey.site(entity));
        let symmetry = self.frame.symmetry().into_iter().flatten().map(|twist| twist.shifted(&site.point));
        let invariant = site.symmetry.invariant_motions(&site.direction).into_iter().chain(symmetry);
        let frame = (element.point, self.survey.comparer.extent);
        let mut freedom = Freedom::unconstrained(frame, invariant, element.kind.size_names().len());
        if self.frame.symmetry().is_none() {
            // The first face has nothing to move against.
            freedom.modes.0.retain(|mode| mode.fixed_rows::<3>(0).norm() + mode.fixed_rows::<3>(3).norm() == 0.0);
        }
        freedom
    }

    fn hold(&mut self, entity: EntityId, offers: Vec<Offer>) {
        offers.into_iter().for_each(|offer| self.write_down(entity, offer));
        self.is_held[entity] = true;
        self.held_count += 1;
        let site = self.survey.site(entity);
        self.frame.admit_exactly(entity, &site);
        self.own_frame.admit_exactly(entity, &site);
        let patches = &self.features.patches;
        if patches[entity].faces.iter().any(|&piece| piece != entity && self.is_held[piece]) {
            return;
        }
        self.held.push(entity);
        for likeness in [Likeness::Axis, Likeness::Centre, Likeness::Surface] {
            self.held_by_class.entry((likeness as u8, self.survey.leader(likeness, entity))).or_default().push(entity);
        }
        let is_square = |&known: &EntityId| patches.are_square(known, entity);
        let is_new = self.directions.iter().all(is_square) && self.directions.len() < MOST_DIRECTIONS;
        self.directions.extend((is_new && patches[entity].is(EntityType::Plane)).then_some(entity));
    }

    fn write_down(&mut self, face: EntityId, Offer { candidate, dimension, mate, .. }: Offer) {
        let (link, elements) = (candidate.link, &self.model.elements);
        let formula = dimension.map(|dimension| {
            let parameter = DesignValue { cost: self.cost(&dimension), ..dimension.parameter };
            let (mut formula, gap) = (dimension.rest, self.gap(&parameter));
            formula.terms.push((self.parameters.find_or_add(parameter, gap), dimension.factor));
            formula
        });
        let from =
            link.on[if link.kind == ConstraintType::EdgeDistance { 2 } else { 0 }].base().filter(|&from| from != face);
        let radius = match link.kind {
            ConstraintType::Diameter => formula.as_ref().map(|own| own.times(0.5)),
            ConstraintType::Radius | ConstraintType::Fillet => formula.clone(),
            ConstraintType::EqualRadius => from.and_then(|from| self.radii.get(&from).cloned()),
            _ => None,
        };
        self.radii.extend(radius.map(|radius| (face, radius)));
        if let Some(from) = from.filter(|_| formula.is_some()) {
            let used = self.used_by.entry(self.like_sets[self.like_set_of[face]][0]).or_default();
            used.extend((!used.contains(&from)).then_some(from));
            let are_planes = [from, face].iter().all(|&id| elements[id].kind == EntityType::Plane);
            let is_opposed = are_planes && elements[from].direction.dot(&elements[face].direction) < 0.0;
            if link.kind == ConstraintType::Distance && is_opposed && self.middles.len() < MOST_MIDDLES {
                self.middles.push([from, face]);
            }
        }
        self.promised.extend(mate.map(|mate| *mate));
        self.lines.push(InferredLine { link, face, formula });
    }
}
