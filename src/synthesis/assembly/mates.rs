//! From contacts to mates that repeat nothing.
//!
//! A pin in its hole with a shoulder against a face is a revolute joint, of five equations. `Coaxial` and `Coincident`
//! would have seven. So where a contact's own constraint repeats in part, a weaker one on the same faces says just the
//! rest of it, and a linkage has the redundancy that the textbook gives it.

use super::contacts::{Fitting, Touch, TouchingPair};
use crate::base::ids::EntityId;
use crate::constraint::{ConstraintType, ConstraintType::*, Form, Link};
use crate::geometry::{EntityType, Operand};
use crate::model::ModelData;
use crate::synthesis::propose::{Candidate, Landmarks, Preference, Reference, centre_of};
use crate::system::Gain;

/// So many of a component's largest planes are tried for a direction to align along.
const DIRECTIONS: usize = 12;

/// Takes a constraint in, if the test of its gain says so.
pub(super) type Taker<'a> = &'a mut dyn FnMut(&Link, &Form, &mut dyn FnMut(Gain) -> bool) -> Option<Gain>;

pub(super) struct Mater<'a> {
    pub model: &'a ModelData,
    /// For each component, its faces, the largest planes first.
    pub faces: Vec<Vec<EntityId>>,
    landmarks: Landmarks<'a>,
}

impl<'a> Mater<'a> {
    pub fn new(model: &'a ModelData) -> Self {
        let components = model.assembly().into_iter().flat_map(|assembly| assembly.ids());
        Self {
            model,
            faces: components.map(|own| model.faces_by_size(own)).collect(),
            landmarks: Landmarks::new(model),
        }
    }

    /// The mates of two components that `take` finds new. Where nothing says just what is new of a contact, its own
    /// constraint is taken if it `may_overlap`, and otherwise as much of it as repeats nothing.
    pub fn mates(&self, pair: &TouchingPair, may_overlap: bool, take: Taker) -> Vec<Link> {
        let mut mates = Vec::new();
        let mut offer = |link: Link, is_wanted: &mut dyn FnMut(Gain) -> bool| {
            let measured = Candidate { preference: Preference::Incidence, link }.measured(self.model);
            let taken = measured.filter(|(link, form)| take(link, form, is_wanted).is_some());
            taken.map(|(link, _)| mates.push(link)).is_some()
        };
        for (touch, whole) in
            pair.touches.iter().flat_map(|touch| self.said_whole(touch).map(move |link| (touch, link)))
        {
            let mut new = 0;
            let is_taken = offer(whole.clone(), &mut |gain| {
                new = gain.new;
                gain.repeats_nothing()
            });
            if is_taken || new == 0 {
                continue;
            }
            let weaker = self.said_in_part(pair, touch, &whole);
            if weaker.iter().any(|link| offer(link.clone(), &mut |gain| gain.repeats_nothing() && gain.new == new)) {
                continue;
            } else if may_overlap {
                offer(whole, &mut |_| true);
            } else {
                weaker.into_iter().for_each(|link| _ = offer(link, &mut Gain::repeats_nothing));
            }
        }
        mates
    }

    fn said_whole(&self, touch: &Touch) -> impl Iterator<Item = Link> + use<> {
        let kind = match touch.fitting {
            Fitting::Pin | Fitting::Taper => Coaxial,
            Fitting::Ball => Concentric,
            Fitting::Flat => Coincident,
            Fitting::Rolling => Tangent,
        };
        let [a, b] = touch.faces.map(|face| centre_of(self.model, face).filter(|_| touch.fitting == Fitting::Taper));
        let apexes = a.zip(b).map(|(a, b)| Link::new(Coincident, [a.operand, b.operand]));
        [Link::new(kind, touch.faces.map(Operand::Base))].into_iter().chain(apexes)
    }

    /// Constraints of fewer equations that `whole` implies, the plainest first.
    fn said_in_part(&self, pair: &TouchingPair, touch: &Touch, whole: &Link) -> Vec<Link> {
        let (model, [a, b]) = (self.model, touch.faces);
        let is_usable = |face: EntityId| !model.is_ignored[face];
        let axes = pair.touches.iter().filter(|own| own.fitting <= Fitting::Taper).map(|own| own.faces[0]);
        let planes = pair.components.into_iter().flat_map(|own| self.faces[own].iter().copied().take(DIRECTIONS));
        let directions =
            axes.take(DIRECTIONS).chain(planes.filter(|&own| model.elements[own].kind == EntityType::Plane));
        let aligned = directions.map(Operand::Base).filter(|own| !whole.on.contains(own));
        let mut links: Vec<Link> =
            aligned.map(|own| Link::new(Aligned, whole.on.iter().cloned().chain([own]))).collect();
        let mut add = |kind: ConstraintType, on: EntityId, references: &mut dyn Iterator<Item = &Reference>| {
            links.extend(references.map(|reference| Link::new(kind, [Operand::Base(on), reference.operand.clone()])));
        };
        for (own, other) in [(a, b), (b, a)] {
            match touch.fitting {
                Fitting::Flat => {
                    let points = self.landmarks.rims(other, is_usable).chain(self.landmarks.corners(other, is_usable));
                    add(Coincident, own, &mut self.landmarks.edges(other, is_usable).chain(points));
                }
                Fitting::Pin | Fitting::Taper => add(Coincident, own, &mut self.landmarks.rims(other, is_usable)),
                Fitting::Rolling => add(
                    Distance,
                    own,
                    &mut self
                        .landmarks
                        .rims(other, is_usable)
                        .filter(|_| model.elements[own].kind == EntityType::Plane),
                ),
                Fitting::Ball => {}
            }
        }
        links.extend((whole.kind != Concentric).then(|| Link::new(Parallel, touch.faces.map(Operand::Base))));
        links
    }
}
