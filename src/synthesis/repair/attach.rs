//! Plain constraints that fasten each loose part to a larger one.
//!
//! The parts are taken in turn, and each may be measured from those fastened before it. A part gets the first set of
//! candidates that takes all its freedoms, or nothing: between faces before from points, and those that repeat
//! nothing before those that overlap. The row space decides what each adds, so none is added in vain.

use super::joints::hanging_order;
use crate::analysis::{Freedom, Mobility};
use crate::base::error::Result;
use crate::base::ids::{EntityId, Id, PartId};
use crate::base::progress::Progress;
use crate::base::tolerance::synthesis::FIRM;
use crate::base::words::counted;
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::geometry::{EntityType, Operand};
use crate::model::ModelData;
use crate::synthesis::change::Change;
use crate::synthesis::propose::{Candidate, Planner, Reference, Repeats, Survey};
use crate::system::{Gain, RowSpace};
use std::cell::OnceCell;

pub(super) type Additions = Vec<(Link, Gain)>;

pub(super) fn addition(model: &ModelData, link: &Link, freedoms: usize) -> Change {
    Change::new(model, None, Some(model.describe(link)), reason_to_add(freedoms))
}

pub(super) fn reason_to_add(freedoms: usize) -> String {
    ["it takes away ", &counted(freedoms, "freedom")].concat()
}

pub(super) struct Attacher<'a> {
    model: &'a ModelData,
    survey: &'a Survey<'a>,
    mobility: &'a Mobility<'a>,
    /// For each part, the faces that it is measured by.
    references: Vec<OnceCell<Vec<EntityId>>>,
    /// For each part, the part that it has been fastened to in this round, through any others; at first itself.
    bodies: Vec<PartId>,
}

impl<'a> Attacher<'a> {
    pub fn new(model: &'a ModelData, survey: &'a Survey<'a>, mobility: &'a Mobility<'a>) -> Self {
        let count = mobility.diagnosis.parts.len();
        Self {
            model,
            survey,
            mobility,
            references: vec![OnceCell::new(); count],
            bodies: PartId::below(count).collect(),
        }
    }

    /// One round of additions. Sizes come first and alone, since a face that can grow is rigid with nothing.
    pub fn attach_all(mut self, may_overlap: bool, progress: Progress) -> Result<Additions> {
        let model = self.model;
        let mut row_space = RowSpace::new(model.problem(), model.entities(), progress)?;
        let sizes = PartId::below(self.bodies.len()).flat_map(|part| self.sizes(part));
        let mut added = self.take(sizes, &mut row_space, Gain::repeats_nothing);
        if added.is_empty() {
            let mut planner = Planner::new(model, FIRM[0], Some(row_space));
            added = self.fasten_all(&mut planner, may_overlap, progress)?;
            if let Some(row_space) = planner.row_space.as_mut().filter(|_| added.is_empty() && may_overlap) {
                added = self.take(self.fixings(), row_space, |gain| gain.new > 0);
            }
        }
        Ok(added)
    }

    fn take(
        &self,
        candidates: impl Iterator<Item = Candidate>,
        row_space: &mut RowSpace,
        is_wanted: fn(Gain) -> bool,
    ) -> Additions {
        let holding = candidates.filter_map(|candidate| candidate.measured(self.model));
        holding.filter_map(|(link, form)| row_space.offer(&link, &form, is_wanted).map(|gain| (link, gain))).collect()
    }

    pub fn sizes(&self, part: PartId) -> Vec<Candidate> {
        match self.mobility.members(part) {
            &[only] if self.mobility.changes_size(only) => self.survey.sizes(only),
            _ => Vec::new(),
        }
    }

    /// Where the model has a ground, `fixed` can hold any entity.
    fn fixings(&self) -> impl Iterator<Item = Candidate> {
        let parts = PartId::below(if self.mobility.ground().is_some() { self.bodies.len() } else { 0 });
        parts.flat_map(|part| self.mobility.holders(part)).map(|&entity| Candidate::fixed(entity))
    }

    /// Each loose part with the one that it hangs on. A shape's go in the order in which one would dimension them.
    pub fn order(&self) -> Vec<(PartId, PartId)> {
        let mut order = hanging_order(self.mobility);
        if self.model.brep.is_some() {
            order.sort_by_cached_key(|&(part, _)| {
                let faces = self.mobility.members(part).iter().filter(|&&face| !self.is_in_whole_component(face));
                faces.map(|&face| self.survey.turn(face)).min()
            });
        }
        order
    }

    fn fasten_all(&mut self, planner: &mut Planner, may_overlap: bool, progress: Progress) -> Result<Additions> {
        let (mobility, order, mut added) = (self.mobility, self.order(), Vec::new());
        // While the main part can spin or slide into itself, it is a poor thing to measure from.
        for (done, &(part, still)) in order.iter().enumerate() {
            progress.paused_at(0.0).step(done, order.len())?;
            if still == PartId::MAIN
                && mobility.narrows_main(part)
                && let Some(links) = self.fasten(planner, part, still, may_overlap).filter(|links| !links.is_empty())
            {
                return Ok(links);
            }
        }
        for (done, &(part, still)) in order.iter().enumerate() {
            progress.step(done, order.len())?;
            let body = self.bodies[still];
            // A lone face is too symmetric to hold a part, but what it has been fastened to is not.
            let first = if mobility.members(still).len() == 1 { body } else { still };
            for still in [first].into_iter().chain((self.bodies[first] != PartId::MAIN).then_some(PartId::MAIN)) {
                if let Some(links) = self.fasten(planner, part, still, may_overlap) {
                    added.extend(links);
                    self.bodies[part] = self.bodies[still];
                    break;
                }
            }
        }
        Ok(added)
    }

    /// What takes every freedom that `part` has against `still`; `None` if no plain constraints do.
    fn fasten(&self, planner: &mut Planner, part: PartId, still: PartId, may_overlap: bool) -> Option<Additions> {
        let (freedom, mark) = (self.mobility.freedom(part, still), planner.mark());
        planner.firmness = FIRM[0];
        if let Some((defining, repeats)) = self.defining(part, still, may_overlap) {
            let plan = planner.plan(&freedom, self.is_in(part), [&defining], repeats);
            if plan.left.count() == 0 {
                return Some(plan.links);
            }
            planner.rewind(mark);
        }
        let of_faces = self.candidates(part, still, false);
        let plain = planner.plan(&freedom, self.is_in(part), &of_faces, Repeats::Never);
        if plain.left.count() == 0 {
            return Some(plain.links);
        }
        planner.rewind(mark);
        let (needed, of_all) = (self.freedoms_left(planner, part, still, &freedom)?, OnceCell::new());
        let has_points = self.model.brep.is_some() || !self.model.derived.is_empty();
        let attempts = [
            (true, false, Repeats::Never),
            (may_overlap && self.prefers_faces(part), false, Repeats::Orientation),
            (true, true, Repeats::Never),
            (may_overlap, true, Repeats::Orientation),
            (may_overlap, true, Repeats::Allowed),
        ];
        for (_, with_points, repeats) in attempts.into_iter().filter(|attempt| attempt.0) {
            let candidates = match with_points && has_points {
                true => of_all.get_or_init(|| self.candidates(part, still, true)),
                false => &of_faces,
            };
            if with_points && repeats == Repeats::Never && candidates.len() == of_faces.len() {
                continue;
            }
            // The very first attempt is the plain one again.
            let has_failed = !with_points && repeats == Repeats::Never && plain.gained() < needed;
            let mut too_weak = if has_failed { plain.too_weak } else { f64::INFINITY };
            for firmness in FIRM.into_iter().skip(usize::from(has_failed)) {
                if too_weak <= firmness {
                    break;
                }
                planner.rewind(mark);
                planner.firmness = firmness;
                let plan = planner.plan(&freedom, self.is_in(part), candidates, repeats);
                if plan.gained() >= needed {
                    return Some(plan.links);
                }
                too_weak = plan.too_weak;
            }
        }
        planner.rewind(mark);
        None
    }

    /// Earlier additions may have taken some of a joined part's freedoms. Tying it rigidly tells how many are left.
    /// That can be too many, since the row space judges more coarsely than the verdict and may find `still` loose.
    fn freedoms_left(&self, planner: &mut Planner, part: PartId, still: PartId, freedom: &Freedom) -> Option<usize> {
        if self.mobility.is_unjoined(part) {
            return Some(freedom.count());
        }
        let ties = self.take(self.rigid(part, still), planner.row_space.as_mut()?, |gain| gain.new > 0);
        Some(freedom.count().min(ties.iter().map(|(_, gain)| gain.new).sum()))
    }

    /// The fillet or chamfer that a lone face is, if what it stands between is held. It may repeat inferred relations,
    /// but not a size.
    fn defining(&self, part: PartId, still: PartId, may_overlap: bool) -> Option<(Candidate, Repeats)> {
        let &[face] = self.mobility.members(part) else { return None };
        let defining = self.survey.defining(face)?;
        let has_size = self.model.sizes_are_free && !self.model.elements[face].kind.size_names().is_empty();
        let is_inferred = self.mobility.bridges(part).all(|(own, _)| self.model.constraints[own].inferred);
        let repeats = if may_overlap && is_inferred { Repeats::Allowed } else { Repeats::Never };
        let is_supported = defining.link.on[1..].iter().filter_map(Operand::base).all(self.is_held(still));
        (is_supported && !has_size).then_some((defining, repeats))
    }

    /// Whether a dimension between faces is better than one from a point, though it repeats an orientation. It is
    /// not where a stated value gives that orientation, as an angle or a distance from a vertex can.
    fn prefers_faces(&self, part: PartId) -> bool {
        let may_orient = |link: &Link| {
            let is_from_point = link.on.iter().any(|operand| operand.derived().is_some());
            link.kind == ConstraintType::Angle || link.kind.quantity().is_some() && is_from_point
        };
        self.model.brep.is_some() && !self.mobility.bridges(part).any(|(own, _)| may_orient(&self.model.links[own]))
    }

    /// Single constraints that each take a freedom from `part`, the best first. Each repeats nothing, or only what
    /// cannot make a stated constraint removable.
    pub fn options(&self, part: PartId, still: PartId, most: usize) -> Vec<(Link, Repeats)> {
        let (freedom, mut planner) = (self.mobility.freedom(part, still), Planner::new(self.model, FIRM[1], None));
        let is_safe = |(own, _)| {
            let constraint: &Constraint = &self.model.constraints[own];
            constraint.inferred || constraint.kind == ConstraintType::Distance
        };
        let may_overlap = self.prefers_faces(part) && self.mobility.bridges(part).all(is_safe);
        let repeats = if may_overlap { Repeats::Orientation } else { Repeats::Never };
        let mut singly = |candidates: Vec<Candidate>| -> Vec<(Link, Repeats)> {
            let plans = candidates.iter().map(|own| planner.plan(&freedom, self.is_in(part), [own], repeats));
            plans.flat_map(|plan| plan.links).take(most).map(|(link, _)| (link, repeats)).collect()
        };
        let defining = self.defining(part, still, false).map(|(defining, _)| defining);
        let mut options = singly(defining.into_iter().chain(self.candidates(part, still, false)).collect());
        if options.is_empty() {
            options = singly(self.candidates(part, still, true));
        }
        if options.is_empty() {
            options = singly(self.rigid(part, still).collect());
        }
        options
    }

    /// Such a face is dimensioned with its part, so the features of the whole assembly need not be found for it.
    fn is_in_whole_component(&self, face: EntityId) -> bool {
        let occurrence = self.model.assembly_in_use().and_then(|assembly| assembly.occurrence_of(face));
        occurrence.is_some_and(|own| self.model.is_held_whole(own))
    }

    fn is_in(&self, part: PartId) -> impl Fn(EntityId) -> bool + Copy + 'a {
        let part_of = &self.mobility.diagnosis.part_of;
        move |entity: EntityId| part_of[entity] == Some(part)
    }

    /// Whether an entity is in `still`, or has been fastened to it.
    fn is_held(&self, still: PartId) -> impl Fn(EntityId) -> bool + Copy {
        move |entity| self.mobility.diagnosis.part_of[entity].is_some_and(|own| self.bodies[own] == self.bodies[still])
    }

    fn rigid(&self, part: PartId, still: PartId) -> impl Iterator<Item = Candidate> {
        self.mobility.holders(part).iter().map(move |&entity| Candidate::rigid(entity, self.mobility.holders(still)))
    }

    fn references(&self, part: PartId) -> &[EntityId] {
        if let lone @ [_] = self.mobility.members(part) {
            return lone;
        }
        self.references[part].get_or_init(|| {
            let members = self.survey.by_connection(self.mobility.members(part));
            let mut references = self.survey.references(&members);
            extend_distinct(&mut references, self.mobility.holders(part).iter().copied());
            references
        })
    }

    /// What could be said between the part's chief faces and those of `still` and of all that is fastened to it.
    fn candidates(&self, part: PartId, still: PartId, with_points: bool) -> Vec<Candidate> {
        let (survey, is_in, is_held) = (self.survey, self.is_in(part), self.is_held(still));
        let (mut moving, mut references) = (self.references(part).to_vec(), self.references(still).to_vec());
        for entity in self.mobility.joint(part, still) {
            extend_distinct(if is_in(entity) { &mut moving } else { &mut references }, [entity]);
        }
        let mut candidates = Vec::new();
        for &face in &moving {
            let preferred = if self.is_in_whole_component(face) { Vec::new() } else { survey.preferred(face) };
            let partners = survey.partners(face, &[preferred, references.clone()].concat(), is_held);
            // Entities without a shape that happen to touch are not taken to be meant to.
            if self.model.brep.is_some() {
                survey.offer_contacts(face, is_held, &mut candidates);
            }
            survey.offer_from_faces(&Reference::base(self.model, face), &partners, &mut candidates);
            if with_points && self.model.brep.is_some() {
                survey.offer_from_points(face, &partners, is_held, &mut candidates);
                survey.offer_own_points(face, &partners, is_in, &mut candidates);
            }
        }
        if with_points {
            survey.offer_from_named((&moving, is_in), (&references, is_held), &mut candidates);
        }
        // Between two planes one distance says what takes two or three from an axis.
        let kind = |operand: &Operand| operand.base().map(|base| self.model.elements[base].kind);
        let is_mixed = |link: &Link| link.on.iter().any(|operand| kind(operand) != Some(EntityType::Plane));
        candidates.sort_by_cached_key(|candidate| (candidate.preference, is_mixed(&candidate.link)));
        candidates
    }
}

fn extend_distinct(list: &mut Vec<EntityId>, more: impl IntoIterator<Item = EntityId>) {
    for entity in more {
        if !list.contains(&entity) {
            list.push(entity);
        }
    }
}
