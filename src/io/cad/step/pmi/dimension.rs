//! Dimensions: a size of one feature, or a location of one from another.

use super::super::measure::{coordinates, measure};
use super::super::record::{Record, reachable};
use super::feature::Aspects;
use crate::base::units::tidy;
use crate::brep::{FileAnnotation, Meaning};
use crate::geometry::{Vec3, reject};

fn is_size(record: Record) -> bool {
    record.has_type(|kind| kind.contains("DIMENSIONAL_SIZE") || kind == "ANGULAR_SIZE")
}

pub(super) fn is_dimension(record: Record) -> bool {
    is_size(record) || record.has_type(|kind| kind.contains("DIMENSIONAL_LOCATION") || kind == "ANGULAR_LOCATION")
}

/// A dimension that is also a datum feature starts with the values of a shape aspect.
fn inherited(record: Record) -> usize {
    if record.has_type(|kind| kind.ends_with("_WITH_DATUM_FEATURE")) { 4 } else { 0 }
}

/// The aspects at its ends. A size has only the first.
pub(super) fn ends(record: Record) -> [Option<Record>; 2] {
    if is_size(record) {
        return [record.value_of("DIMENSIONAL_SIZE", inherited(record), 0).record(), None];
    }
    [2, 3].map(|position| record.value_of("SHAPE_ASPECT_RELATIONSHIP", inherited(record), position).record())
}

fn meaning(record: Record) -> (Meaning, &'static str) {
    let (kind, position) = if is_size(record) { ("DIMENSIONAL_SIZE", 1) } else { ("SHAPE_ASPECT_RELATIONSHIP", 0) };
    match record.value_of(kind, inherited(record), position).keyword().as_str() {
        _ if record.has_type(|kind| kind.starts_with("ANGULAR_")) => (Meaning::Angle, "angle"),
        name if name == "curved distance" || record.has_type(|kind| kind.ends_with("_WITH_PATH")) => {
            (Meaning::Other, "dimension along a curve")
        }
        _ if !is_size(record) => (Meaning::Distance, "distance"),
        name if name.ends_with("diameter") => (Meaning::Diameter, "diameter"),
        name if name.ends_with("radius") => (Meaning::Radius, "radius"),
        "thickness" => (Meaning::Size, "thickness"),
        "curve length" => (Meaning::Size, "length"),
        _ => (Meaning::Size, "dimension"),
    }
}

pub(super) fn read(record: Record, aspects: &Aspects) -> FileAnnotation {
    let (meaning, title) = meaning(record);
    let [first, second] = ends(record).map(|end| aspects.target(end));
    let mut annotation = FileAnnotation { first, second, ..FileAnnotation::new(meaning, title) };
    let (mut low, mut high) = (None, None);
    for item in items(record) {
        let name = item.value_of("REPRESENTATION_ITEM", 0, 0).keyword();
        if item.is("DESCRIPTIVE_REPRESENTATION_ITEM") {
            annotation.is_reference |= ["auxiliary", "reference"].contains(&item.value(1).keyword().as_str());
        } else if item.is("AXIS2_PLACEMENT_3D") && name == "orientation" {
            annotation.direction = direction(item);
        } else if item.is("MEASURE_REPRESENTATION_ITEM") {
            let slot = match name.split([' ', '_']).next() {
                Some("lower") => &mut low,
                Some("upper") => &mut high,
                _ => &mut annotation.nominal,
            };
            *slot = slot.or_else(|| measure(item).map(f64::abs));
        }
    }
    let limits = low.zip(high).map(Into::into).or_else(|| plus_minus(record, annotation.nominal?));
    annotation.limits = limits.map(|[a, b]: [f64; 2]| [a.min(b), a.max(b)]);
    annotation.is_toleranced = limits.is_some() || record.users().any(|user| user.is("PLUS_MINUS_TOLERANCE"));
    annotation
}

/// Its values and notes.
fn items(record: Record) -> Vec<Record> {
    let links = record.users().filter(|user| user.is("DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"));
    let listed = links.filter_map(|link| link.value(1).record()).flat_map(|list| list.value(1).records());
    let is_group = |item: Record| item.is_any(&["COMPOUND_REPRESENTATION_ITEM", "VALUE_RANGE"]);
    reachable(listed, |item| item.references().filter(move |_| is_group(item)))
}

fn plus_minus(record: Record, nominal: f64) -> Option<[f64; 2]> {
    let range = record.users().find(|user| user.is("PLUS_MINUS_TOLERANCE"))?.value(0).record()?;
    let [lower, upper] = [0, 1].map(|position| measure(range.value(position).record()?));
    let (lower, upper) = (lower?, upper?);
    // Some exporters leave the sign off the lower deviation.
    Some([if lower >= upper && upper > 0.0 { -lower } else { lower }, upper].map(|offset| tidy(nominal + offset)))
}

/// An oriented dimension runs along its placement's x axis. OpenCASCADE's writer gives only the z axis, and means that.
fn direction(placement: Record) -> Option<Vec3> {
    let axis = |position| coordinates(placement.value(position).record()?)?.try_normalize(f64::MIN_POSITIVE);
    match (axis(2), axis(3)) {
        (Some(z), Some(x)) => reject(&x, &z).try_normalize(f64::EPSILON),
        (z, x) => x.or(z),
    }
}
