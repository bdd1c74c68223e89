//! Picks, from the offers for one face, the cheapest set that holds it with no equation to spare.

use super::cost::NEW_NUMBER;
use super::locate::Locator;
use super::offer::Offer;
use crate::analysis::Freedom;
use crate::base::ids::EntityId;
use crate::base::tolerance::features::{FIRM_BETWEEN, FIRM_DIMENSION, FIRM_RIGID};
use crate::base::tolerance::synthesis::NARROWS_FRAME;
use crate::constraint::ConstraintType;
use crate::features::Likeness;
use crate::geometry::EntityType;
use crate::synthesis::propose::{Candidate, Planner, Preference, Repeats, sizes_of};

/// When the plain order fails, so many offers each get a turn at going first.
const MOST_LEADS: usize = 24;

/// So many like faces of one feature are compared, for the one to locate it by.
const MOST_ENDS: usize = 4;

/// What a face may be held by, each with those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Means {
    Faces,
    /// Vertices, edges and the centres of edges, which outlast fewer edits than faces do.
    Points,
    Rigid,
}

#[derive(Clone)]
struct Choice<'o> {
    taken: Vec<&'o Offer>,
    left: Freedom,
    is_plane: bool,
}

impl Choice<'_> {
    fn is_complete(&self) -> bool {
        self.left.count() == 0
    }
}

fn cheapest<'o>(choices: impl IntoIterator<Item = Choice<'o>>) -> Option<Vec<Offer>> {
    let cost = |choice: &Choice| choice.taken.iter().map(|offer| offer.cost).sum::<f64>();
    let best = choices.into_iter().filter(Choice::is_complete).min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    Some(best.taken.into_iter().cloned().collect())
}

/// A distance between faces holds them parallel too, so it must come before the alignments, which would take that from
/// it. Angles and single equations then take what is left.
fn stage(offer: &Offer) -> u8 {
    match offer.candidate.preference {
        Preference::Alignment => 1,
        preference if preference < Preference::Alignment => 0,
        _ => 2,
    }
}

impl Locator<'_> {
    /// The face to hold next, and how. A slot or pocket is located by whichever of its like ends is cheapest.
    pub(super) fn choose_among_ends(
        &self,
        entity: EntityId,
        means: Means,
        planner: &mut Planner,
    ) -> Option<(EntityId, Vec<Offer>)> {
        let own = self
            .choose(entity, means, planner)
            .or_else(|| (means == Means::Rigid).then(|| self.following(entity, planner)))?;
        let is_end = |&&end: &&EntityId| {
            let is_bound = self.promised.contains_key(&entity) || self.features.repetitions.contains_key(&end);
            end != entity
                && !self.is_held[end]
                && !self.model.is_ignored[end]
                && !is_bound
                && self.are_like(entity, end)
                && self.are_one_feature(entity, end)
        };
        let cost = |offers: &[Offer]| offers.iter().map(|offer| offer.cost).sum::<f64>();
        let has_new_number = own.iter().any(|offer| offer.cost >= NEW_NUMBER);
        let ends = self
            .features
            .instance_of(entity)
            .filter(|_| has_new_number)
            .into_iter()
            .flat_map(|own| &own.patches)
            .filter(is_end)
            .take(MOST_ENDS - 1);
        let others = ends.filter_map(|&end| Some((end, self.choose(end, Means::Faces, planner)?)));
        [(entity, own)].into_iter().chain(others).min_by(|a, b| cost(&a.1).total_cmp(&cost(&b.1)))
    }

    /// `None` if the faces that are held so far cannot hold it.
    fn choose(&self, entity: EntityId, means: Means, planner: &mut Planner) -> Option<Vec<Offer>> {
        let is_plane = self.model.elements[entity].kind == EntityType::Plane;
        let (free, firmness) = (Choice { taken: Vec::new(), left: self.freedom(entity), is_plane }, self.firmness);
        if !self.model.elements[entity].has_known_shape() {
            let fillet = self
                .defining_offers(entity, true)
                .into_iter()
                .find(|own| own.candidate.link.kind == ConstraintType::Fillet);
            let as_fillet = cheapest([take(planner, entity, free, &fillet, firmness)]);
            return as_fillet.or_else(|| Some(self.following(entity, planner)));
        }
        let is_in_one_solid = !self.own_frame.is_narrowed_by(&self.survey.site(entity)) || self.is_first_solid();
        let defining = self.defining_offers(entity, is_in_one_solid);
        let begun = take(planner, entity, free.clone(), &defining, firmness);
        if begun.is_complete() {
            return cheapest([begun]);
        }

        let partners = if is_in_one_solid { self.partners(entity) } else { self.all_partners(entity) };
        let offers = self.sorted(entity, self.locating_offers(entity, &partners));
        // A slope is better told by its edge and angle than by an odd distance from whatever is parallel to it.
        let by_edges =
            offers.iter().filter(|offer| stage(offer) > 0 || offer.dimension.is_none() && offer.mate.is_none());
        let firm = firmness.max(FIRM_DIMENSION);
        let plain =
            [take(planner, entity, begun.clone(), &offers, firm), take(planner, entity, begun.clone(), by_edges, firm)];
        cheapest(plain)
            .or_else(|| (means > Means::Faces).then(|| self.choose_with_points(entity, planner, &defining, free))?)
    }

    /// An early choice can leave freedoms that only dimensions from points would take, or none at all.
    fn choose_with_points(
        &self,
        entity: EntityId,
        planner: &mut Planner,
        defining: &[Offer],
        free: Choice,
    ) -> Option<Vec<Offer>> {
        let (partners, mut points) = (self.all_partners(entity), Vec::new());
        self.survey.offer_from_points(entity, &partners, |id| self.is_held[id], &mut points);
        // Unlike a distance from a plane, this leaves the whole direction to one alignment.
        let planes: Vec<EntityId> =
            partners.iter().copied().filter(|&id| self.model.elements[id].kind == EntityType::Plane).collect();
        planes.iter().for_each(|&from| self.offer_along(entity, from, &planes, &mut points));
        let offers =
            self.sorted(entity, [self.locating_offers(entity, &partners), self.priced(entity, points)].concat());
        let (promised, others) = defining.split_at(usize::from(self.promised.contains_key(&entity)));
        let start = take(planner, entity, free, promised, self.firmness);
        let begun = take(planner, entity, start.clone(), others, self.firmness);
        let mut after = |begun: &Choice<'_>, rest: &[Offer]| {
            let mut with = |lead: Option<&Offer>| {
                cheapest([take(
                    planner,
                    entity,
                    begun.clone(),
                    lead.into_iter().chain(rest).chain(&offers),
                    self.firmness,
                )])
            };
            let unled = with(None);
            let leads = offers.iter().filter(|offer| stage(offer) == 1).chain(rest).chain(&offers).take(MOST_LEADS);
            unled.or_else(|| leads.filter_map(|lead| with(Some(lead))).min_by_key(Vec::len))
        };
        after(&begun, &[]).or_else(|| after(&start, others))
    }

    fn sorted(&self, entity: EntityId, mut offers: Vec<Offer>) -> Vec<Offer> {
        // One alignment that holds the whole direction reads better than two that each hold half.
        let is_half = |offer: &Offer| {
            let other = offer.candidate.link.on[0].base().filter(|_| stage(offer) == 1);
            other.is_some_and(|other| !self.features.patches.are_collinear(entity, other))
        };
        offers.sort_by(|a, b| {
            stage(a).cmp(&stage(b)).then(a.cost.total_cmp(&b.cost)).then_with(|| is_half(a).cmp(&is_half(b)))
        });
        offers
    }

    /// Makes it follow as few held faces as fix its place, its own neighbours first.
    fn following(&self, entity: EntityId, planner: &mut Planner) -> Vec<Offer> {
        let patches = &self.features.patches;
        let mut near: Vec<EntityId> = patches[entity].neighbours().filter(|&id| self.is_held[id]).collect();
        near.sort_by_key(|&id| (!patches[id].surface.has_known_shape(), -patches.rank(id)));
        let on_axis = self.held_like(Likeness::Axis, entity).first();
        let beyond = near.iter().flat_map(|&id| patches[id].neighbours()).filter(|&id| self.is_held[id]);
        let mut beyond: Vec<EntityId> = crate::base::lists::distinct(beyond);
        let distance = |id: &EntityId| (patches[*id].centre - patches[entity].centre).norm();
        beyond.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let mut leaders = super::frame::DatumFrame::default();
        near.iter()
            .chain(on_axis)
            .chain(&beyond)
            .for_each(|&id| leaders.admit(id, &self.survey.site(id), NARROWS_FRAME));
        self.own_frame
            .holders
            .iter()
            .chain(&self.frame.holders)
            .for_each(|&id| leaders.admit_exactly(id, &self.survey.site(id)));

        let rigid = (!leaders.holders.is_empty()).then(|| Candidate::rigid(entity, &leaders.holders));
        let offers = self.priced(entity, sizes_of(self.model, entity, false).chain(rigid));
        planner.firmness = FIRM_RIGID;
        let (mut left, mut taken) = (self.freedom(entity), Vec::new());
        for offer in offers {
            let plan = planner.plan(&left, |base| base == entity, [&offer.candidate], Repeats::Allowed);
            taken.extend((!plan.links.is_empty()).then_some(offer));
            left = plan.left;
        }
        taken
    }
}

/// Goes through the offers in order, and takes each whose equations are all new.
fn take<'o>(
    planner: &mut Planner,
    entity: EntityId,
    mut choice: Choice<'o>,
    offers: impl IntoIterator<Item = &'o Offer>,
    firmness: f64,
) -> Choice<'o> {
    for offer in offers {
        if choice.is_complete() {
            break;
        }
        // A plane has one place. A second distance would hold its angle, by the lever between the two.
        if choice.is_plane && stage(offer) == 0 && choice.taken.iter().any(|taken| stage(taken) == 0) {
            continue;
        }
        let is_between = offer.candidate.preference == Preference::Tangency && offer.candidate.link.on.len() == 3;
        planner.firmness = if is_between { firmness * FIRM_BETWEEN } else { firmness };
        // A mate will be tied to the face, and so moves with it.
        let is_moving = |base: EntityId| base == entity || offer.mate.as_ref().is_some_and(|mate| mate.0 == base);
        let plan = planner.plan(&choice.left, is_moving, [&offer.candidate], Repeats::Never);
        if !plan.links.is_empty() {
            choice.taken.push(offer);
            choice.left = plan.left;
        }
    }
    choice
}
