//! The angles and distances that would pose a mechanism: one equation each, about a joint's axis or along a slide.

use super::contacts::{Fitting, TouchingPair};
use super::mates::Mater;
use crate::base::ids::{EntityId, OccurrenceId};
use crate::base::lists::Lists;
use crate::brep::Assembly;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Carrier, Element, Operand, reject};

impl Mater<'_> {
    /// The best first. Angles come before distances, and the joints on the largest component before the others, the
    /// smallest link's first: in a linkage that is the crank.
    pub fn poses(&self, assembly: &Assembly, pairs: &[TouchingPair]) -> Vec<Link> {
        let size = |own: OccurrenceId| assembly.occurrences[own].size_rank;
        let both_ways = pairs.iter().flat_map(|pair| pair.components.map(|own| (own, pair)));
        let touching = Lists::gather(
            assembly.occurrences.len(),
            both_ways.clone().zip(0_usize..).map(|((own, _), place)| (own, place / 2)),
        );
        let base = assembly.ids().min_by_key(|&own| std::cmp::Reverse(size(own)));
        let other = |own: OccurrenceId, pair: &TouchingPair| pair.components[usize::from(pair.components[0] == own)];
        let mut moving: Vec<(OccurrenceId, &TouchingPair)> =
            both_ways.filter(|&(own, pair)| (size(own), other(own, pair)) < (size(other(own, pair)), own)).collect();
        moving.sort_by_key(|&(own, pair)| (Some(other(own, pair)) != base, size(own)));

        let pins = |own: OccurrenceId| {
            let touches = touching[own].iter().flat_map(|&pair| &pairs[pair].touches);
            let faces = touches.filter(|touch| touch.fitting == Fitting::Pin).flat_map(|touch| touch.faces);
            faces.filter(move |&face| assembly.occurrence_of(face) == Some(own))
        };
        let axis_of = |own: OccurrenceId, pair: &TouchingPair| {
            let touch = pair.touches.iter().find(|touch| touch.fitting <= Fitting::Taper)?;
            Some(touch.faces[usize::from(pair.components[1] == own)])
        };
        let mut poses = Vec::new();
        for &(own, pair) in &moving {
            let Some(axis) = axis_of(own, pair) else { continue };
            // A link's bearing is that of its other joint, and is measured from the frame's. A nut has only its flats.
            let is_link = pins(own).any(|pin| self.has_bearing(pin, axis));
            let bearing = |of: OccurrenceId| {
                let mut landmarks = pins(of).filter(|_| is_link).chain(self.faces[of].iter().copied());
                landmarks.find(|&face| self.has_bearing(face, axis))
            };
            let Some(turning) = bearing(own) else { continue };
            // A nut's bolt is round, so the nut is turned against what it is tightened on.
            let touched = touching[own].iter().map(|&pair| other(own, &pairs[pair]));
            let references = [other(own, pair)].into_iter().chain(touched).chain(base).filter(|&of| of != own);
            let angle =
                |reference| Link::new(ConstraintType::AngleAbout, [reference, turning, axis].map(Operand::Base));
            poses.extend(references.filter_map(bearing).map(angle));
        }
        // A rod is placed in its bracket before a nut is on the rod. A ball joint has only turns.
        for &(own, pair) in moving.iter().rev().filter(|(_, pair)| pair.touches[0].fitting != Fitting::Ball) {
            let faces = self.model.problem().holders(&self.faces[own]);
            poses.extend(
                faces.into_iter().filter_map(|face| self.distance_to(face, other(own, pair), axis_of(own, pair))),
            );
        }
        poses
    }

    fn has_bearing(&self, face: EntityId, axis: EntityId) -> bool {
        let (own, axis, tolerance) = (&self.model.elements[face], &self.model.elements[axis], self.model.tolerance);
        match own.carrier() {
            Some(Carrier::Axis) if own.direction.cross(&axis.direction).norm() <= tolerance.angle => {
                reject(&(own.point - axis.point), &axis.direction).norm() > tolerance.length
            }
            Some(Carrier::Plane | Carrier::Axis) => own.direction.dot(&axis.direction).abs() <= tolerance.angle,
            _ => false,
        }
    }

    /// From a plane of `held` to a plane `face`, along the joint's axis or another plane's normal.
    fn distance_to(&self, face: EntityId, held: OccurrenceId, axis: Option<EntityId>) -> Option<Link> {
        let elements = &self.model.elements;
        let is_plane = |element: &Element| element.carrier() == Some(Carrier::Plane);
        let is_along = |own: &EntityId| {
            elements[*own].direction.cross(&elements[face].direction).norm() <= self.model.tolerance.angle
        };
        let mut planes = self.faces[held].iter().copied().filter(|&own| is_plane(&elements[own])).filter(is_along);
        let from = planes.next().filter(|_| is_plane(&elements[face]))?;
        let along = axis.filter(is_along).or_else(|| planes.next())?;
        Some(Link::new(ConstraintType::DistanceAlong, [from, face, along].map(Operand::Base)))
    }
}
