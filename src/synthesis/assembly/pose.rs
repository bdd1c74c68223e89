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

        // A link's bearing is that of its other joint, if it has one.
        let landmarks = |own: OccurrenceId| {
            let pins = touching[own]
                .iter()
                .flat_map(|&pair| &pairs[pair].touches)
                .filter(|touch| touch.fitting == Fitting::Pin);
            let pins =
                pins.flat_map(|touch| touch.faces).filter(move |&face| assembly.occurrence_of(face) == Some(own));
            pins.chain(self.faces[own].iter().copied())
        };
        let (mut angles, mut distances) = (Vec::new(), Vec::new());
        for (own, pair) in moving {
            let held = other(own, pair);
            let axis = pair.touches.iter().find(|touch| touch.fitting <= Fitting::Taper).map(|touch| touch.faces[0]);
            if let Some(axis) = axis {
                let bearing = |of: OccurrenceId| landmarks(of).find(|&face| self.has_bearing(face, axis));
                // A nut's bolt is round, so the nut is turned against what it is tightened on.
                let references = [held].into_iter().chain(touching[own].iter().map(|&pair| other(own, &pairs[pair])));
                for (reference, bearing) in references
                    .chain(base)
                    .filter(|&of| of != own)
                    .filter_map(bearing)
                    .zip(bearing(own).into_iter().cycle())
                {
                    angles.push(Link::new(ConstraintType::AngleAbout, [reference, bearing, axis].map(Operand::Base)));
                }
            }
            for face in self.model.problem().holders(&self.faces[own]) {
                distances.extend(self.distance_to(face, held, axis));
            }
        }
        [angles, distances].concat()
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
