//! From a shape aspect, which is what AP242 calls a feature, to its faces and edges.

use super::super::measure::{coordinates, length_unit};
use super::super::record::{Record, reachable};
use super::{Shapes, dimension};
use crate::base::lists::distinct;
use crate::brep::Target;
use crate::geometry::Vec3;

pub(super) struct Aspects<'a> {
    pub shapes: Shapes<'a>,
}

impl Aspects<'_> {
    /// All that these aspects, and those that they are made of, identify.
    pub fn target<'a>(&self, aspects: impl IntoIterator<Item = Record<'a>>) -> Target {
        let mut target = Target::default();
        for aspect in reachable(aspects, members) {
            for item in items(aspect) {
                let own = shape_of(item, self.shapes).unwrap_or_default();
                target.is_supplemental |= own == Target::default()
                    && item.users().any(|user| user.is("CONSTRUCTIVE_GEOMETRY_REPRESENTATION"));
                target.faces.extend(own.faces);
                target.edges.extend(own.edges);
            }
            target.points.extend(datum_target_point(aspect));
        }
        Target { faces: distinct(target.faces.into_iter()), edges: distinct(target.edges.into_iter()), ..target }
    }
}

/// Every kind of shape aspect refers to the shape of its product.
pub(super) fn is_aspect(record: Record) -> bool {
    record.value_of("SHAPE_ASPECT", 0, 2).record().is_some_and(|shape| shape.is("PRODUCT_DEFINITION_SHAPE"))
}

pub(super) fn is_datum(record: Record) -> bool {
    record.is_any(&["DATUM", "COMMON_DATUM"])
}

/// The relating and the related aspect of each relationship that this one is in, dimensions aside.
pub(super) fn relationships(aspect: Record) -> impl Iterator<Item = (Record, Record, Record)> {
    let links = aspect.users().filter(|user| {
        user.has_type(|kind| kind.ends_with("_RELATIONSHIP") && (kind.contains("ASPECT") || kind.contains("DATUM")))
            && !dimension::is_dimension(*user)
    });
    links.filter_map(|link| {
        let end = |position| link.value_of("SHAPE_ASPECT_RELATIONSHIP", 0, position).record();
        Some((link, end(2)?, end(3)?))
    })
}

/// A group relates to its members. Towards a datum the links run the other way: from a feature to its target, and
/// from either to the datum.
fn members(aspect: Record) -> Vec<Record> {
    let member = |(link, relating, related): (Record<'_>, _, _)| {
        let leads_to_datum = is_datum(related) || link.is("FEATURE_FOR_DATUM_TARGET_RELATIONSHIP");
        let is_common = relating == aspect && aspect.is("COMMON_DATUM");
        let (whole, part) = if leads_to_datum && !is_common { (related, relating) } else { (relating, related) };
        (whole == aspect).then_some(part)
    };
    relationships(aspect).filter_map(member).collect()
}

/// The geometry that an aspect identifies, or all of it for a product's whole shape.
fn items(aspect: Record) -> Vec<Record> {
    if aspect.is("PRODUCT_DEFINITION_SHAPE") {
        return aspect.references().collect();
    }
    let usages = aspect
        .users()
        .filter(|user| user.is_any(&["GEOMETRIC_ITEM_SPECIFIC_USAGE", "ITEM_IDENTIFIED_REPRESENTATION_USAGE"]));
    // Before AP242, an aspect had a representation of its own.
    let listed = representations(aspect).flat_map(|representation| representation.value(1).records());
    usages.flat_map(|usage| usage.value(4).records()).chain(listed).collect()
}

fn representations(aspect: Record) -> impl Iterator<Item = Record> {
    let properties = aspect.users().filter(|user| user.is("PROPERTY_DEFINITION"));
    let links = properties.flat_map(Record::users).filter(|user| user.is("SHAPE_DEFINITION_REPRESENTATION"));
    links.filter_map(|link| link.value(1).record())
}

/// A surface or curve stands for the face or edge that is on it.
pub(super) fn shape_of(item: Record, shapes: Shapes) -> Option<Target> {
    let is_on_it = |user: &Record| user.is_any(&["ADVANCED_FACE", "FACE_SURFACE", "EDGE_CURVE", "VERTEX_POINT"]);
    shapes(item).or_else(|| item.users().filter(is_on_it).find_map(shapes))
}

/// Where a datum target touches the part.
fn datum_target_point(aspect: Record) -> Option<Vec3> {
    let representation = representations(aspect).find(|_| aspect.is("PLACED_DATUM_TARGET_FEATURE"))?;
    let placement = representation.references().find(|item| item.is("AXIS2_PLACEMENT_3D"))?;
    Some(coordinates(placement.value(1).record()?)? * length_unit(representation)?)
}
