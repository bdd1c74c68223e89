//! What a constraint costs its reader. The costs only rank the offers for one face, so their order is what matters.

use super::dimension::Callout;
use super::locate::Locator;
use super::parameters::DesignValue;
use crate::base::ids::EntityId;
use crate::base::tolerance::features::SAME_VALUE;
use crate::base::units::{Quantity, Unit};
use crate::constraint::{ConstraintType::*, Link};
use crate::features::{FeatureKind, roundness};

/// How directly a dimension says what the designer had in mind, the most direct first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Directness {
    /// A feature's own size, a wall's thickness, or the part's overall size.
    Own,
    /// The length of a face that runs from the one to the other, or a feature's place on the face that it is on.
    Spanned,
    /// From a datum, or from a face that bounds the part.
    FromDatum,
    /// From another face of the body, or from a like feature.
    FromPeer,
    FromElsewhere,
    /// From a vertex, an edge or an apex.
    FromPoint,
}

// A relation is cheaper than naming a parameter again, and that than any new number.
const RELATION: f64 = 1.0;
const REUSE: f64 = 2.0;
/// A face that is in line with an unrelated feature may be so by chance.
const CHANCE_RELATION: f64 = 6.0;
pub(super) const NEW_NUMBER: f64 = 10.0;
/// By [`roundness`], in steps of [`Directness`]. A number that nobody typed is worse than any that somebody did.
const ODDNESS: [f64; 5] = [0.0, 0.6, 1.2, 3.0, 8.0];

impl Locator<'_> {
    /// How near two values must be to count as one.
    pub(super) fn gap(&self, parameter: &DesignValue) -> f64 {
        let tolerance = self.model.tolerance;
        SAME_VALUE * if parameter.quantity == Quantity::Angle { tolerance.angle.to_degrees() } else { tolerance.length }
    }

    pub(super) fn cost(&self, Callout { parameter, directness, .. }: &Callout) -> f64 {
        let (value, gap) = (parameter.value, self.gap(parameter));
        let (places, reach) = match parameter.quantity {
            Quantity::Angle => {
                let is_multiple = |step: &f64| ((value / step).round() * step - value).abs() <= gap;
                ([5.0, 1.0, 0.5, 0.01].iter().position(is_multiple), value / 360.0)
            }
            Quantity::Length => {
                let (millimetres, unit) =
                    (value / self.model.millimetre(), self.features.unit.unwrap_or(Unit::Millimetre));
                (roundness(millimetres, unit), value / (4.0 * self.survey.comparer.extent))
            }
        };
        // Of two that are otherwise equal, the shorter.
        let remoteness = f64::from(*directness as u8) + reach.min(0.5);
        match self.parameters.find(parameter, gap) {
            Some(_) => REUSE + remoteness,
            None => NEW_NUMBER + remoteness + ODDNESS[places.unwrap_or(ODDNESS.len() - 1)],
        }
    }

    pub(super) fn relation_cost(&self, entity: EntityId, link: &Link) -> f64 {
        let is_unrelated = |from: EntityId| {
            !self.are_one_feature(entity, from) && self.standing(entity, from) == Directness::FromElsewhere
        };
        let is_in_line = matches!(link.kind, Aligned | Coincident | Distance | EdgeDistance);
        if is_in_line && link.on[0].base().is_some_and(is_unrelated) { CHANCE_RELATION } else { RELATION }
    }

    /// How direct a dimension from `from` is, by what that face is to the part and to this one's feature.
    pub(super) fn standing(&self, entity: EntityId, from: EntityId) -> Directness {
        let hosts = self.features.instance_of(entity).map_or(&[][..], |own| &own.hosts);
        let is_datum = self.solid.datums.contains(&from) || self.solid.outer.contains(&from);
        let bounds_host = self.features.kind_of(from) <= FeatureKind::Pocket
            && hosts.iter().any(|&host| self.features.adjoining(host).binary_search(&from).is_ok())
            && self.features.instance_of(from).is_some_and(|own| !own.hosts.iter().any(|host| hosts.contains(host)));
        if is_datum && bounds_host {
            Directness::Spanned
        } else if is_datum || bounds_host {
            Directness::FromDatum
        } else if hosts.contains(&from)
            || self.features.kind_of(from) == FeatureKind::Body
            || self.are_like(entity, from)
        {
            Directness::FromPeer
        } else {
            Directness::FromElsewhere
        }
    }
}
