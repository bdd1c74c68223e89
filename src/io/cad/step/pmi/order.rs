//! The order of a file's annotations, from which their ids `PMI1`, `PMI2` and so on come.
//!
//! Users' files hold those ids, so they must not change. They were first given by OpenCASCADE 7.6's reader: its
//! dimensions and drawn labels in the file's order, then its tolerances. This module says which records that reader
//! counts, on any version. The dimensions and tolerances that it drops follow them.

use super::super::file::StepFile;
use super::super::record::{Record, reachable};
use super::Shapes;
use super::dimension::{ends, is_dimension};
use super::feature::{is_aspect, relationships, shape_of};
use super::tolerance::{is_tolerance, subject};

/// The aspects that the reader knows. It knows complex ones only if they are datum features of several faces.
const KNOWN_ASPECTS: [&str; 10] = [
    "SHAPE_ASPECT",
    "COMPOSITE_SHAPE_ASPECT",
    "COMPOSITE_GROUP_SHAPE_ASPECT",
    "CONTINUOUS_SHAPE_ASPECT",
    "ALL_AROUND_SHAPE_ASPECT",
    "BETWEEN_SHAPE_ASPECT",
    "DATUM",
    "DATUM_FEATURE",
    "DATUM_TARGET",
    "PLACED_DATUM_TARGET_FEATURE",
];
const DERIVED_ASPECTS: [&str; 9] = [
    "DERIVED_SHAPE_ASPECT",
    "APEX",
    "CENTRE_OF_SYMMETRY",
    "GEOMETRIC_ALIGNMENT",
    "GEOMETRIC_INTERSECTION",
    "PARALLEL_OFFSET",
    "PERPENDICULAR_TO",
    "EXTENSION",
    "TANGENT",
];
const OCCURRENCES: [&str; 4] =
    ["ANNOTATION_OCCURRENCE", "ANNOTATION_CURVE_OCCURRENCE", "ANNOTATION_FILL_AREA_OCCURRENCE", "ANNOTATION_PLANE"];

pub(super) fn annotation_records<'a>(file: &'a StepFile, shapes: Shapes) -> Vec<Record<'a>> {
    if !file.records().any(is_semantic) {
        return Vec::new();
    }
    let mut records: Vec<Record> = file.records().filter(|&record| is_semantic(record) || is_label(record)).collect();
    records.sort_by_cached_key(|&record| {
        let is_dropped = is_semantic(record) && !is_counted(record, shapes);
        (is_dropped, is_tolerance(record))
    });
    records
}

fn is_semantic(record: Record) -> bool {
    is_dimension(record) || is_tolerance(record)
}

/// Whether the reader knows its type.
fn is_known(record: Record) -> bool {
    let has = |word: &str| record.has_type(|kind| kind.contains(word));
    match record.types().len() {
        1 => !has("_WITH_DATUM_FEATURE") && !has("EXTERNALLY"),
        _ if is_tolerance(record) => {
            let is_unequal = has("UNEQUALLY");
            record.types().len() > 2 && !has("_DEFINED_") && (!is_unequal || has("DATUM") && !has("MODIFIERS"))
        }
        _ => record.is("COMPOSITE_SHAPE_ASPECT") && record.is("DATUM_FEATURE") && !is_dimension(record),
    }
}

fn is_known_aspect(record: Record) -> bool {
    is_known(record) && (record.is_any(&KNOWN_ASPECTS) || record.is_any(&DERIVED_ASPECTS))
}

/// The reader counts a dimension or tolerance if it finds a shape for the first end that identifies anything.
fn is_counted(record: Record, shapes: Shapes) -> bool {
    let subject = if is_tolerance(record) { subject(record) } else { Some(record) };
    let aspects: Vec<Record> = match subject.filter(|&subject| is_known(record) && is_known(subject)) {
        None => return false,
        Some(whole) if whole.is("PRODUCT_DEFINITION_SHAPE") => {
            let representations = whole.users().flat_map(Record::references);
            return representations.into_iter().any(|own| own.is("ADVANCED_BREP_SHAPE_REPRESENTATION"));
        }
        Some(dimension) if is_dimension(dimension) => ends(dimension).into_iter().flatten().collect(),
        Some(aspect) => vec![aspect],
    };
    let first = aspects.iter().map(|&aspect| identified_items(aspect)).find(|items| !items.is_empty());
    let has_shape =
        |item: Record| !item.has_type(|kind| kind.starts_with("GEOMETRIC_")) && shape_of(item, shapes).is_some();
    aspects.iter().all(|&aspect| is_known_aspect(aspect)) && first.is_some_and(|items| items.into_iter().any(has_shape))
}

/// What the first usage of each of an aspect's innermost members identifies.
fn identified_items(aspect: Record) -> Vec<Record> {
    let innermost = reachable([aspect], followed_members).into_iter().filter(|&own| followed_members(own).is_empty());
    let is_description = |user: &Record| user.is_any(&["GEOMETRIC_ITEM_SPECIFIC_USAGE", "PROPERTY_DEFINITION"]);
    let usages =
        innermost.filter(|own| !own.is_any(&DERIVED_ASPECTS)).filter_map(|own| own.users().find(is_description));
    usages.flat_map(|usage| usage.value(4).records()).collect()
}

fn followed_members(aspect: Record) -> Vec<Record> {
    if matches!(aspect.types(), ["DATUM_FEATURE" | "DATUM_TARGET" | "PLACED_DATUM_TARGET_FEATURE"]) {
        return Vec::new();
    }
    let own = relationships(aspect).filter(|&(_, relating, related)| relating == aspect && !related.is("DATUM"));
    let members = own.map(|(_, _, related)| related).filter(|&member| is_known_aspect(member));
    members.take(if aspect.is_any(&DERIVED_ASPECTS) { 1 } else { usize::MAX }).collect()
}

/// What a drawn label is attached to.
pub(super) fn subjects(label: Record) -> impl Iterator<Item = Record> + Clone {
    let links = label.users().filter(|user| user.is("DRAUGHTING_MODEL_ITEM_ASSOCIATION"));
    links.filter_map(|link| link.value(2).record())
}

/// The reader counts a callout that it can draw, unless the first thing that it is attached to is a datum, a
/// dimension or a tolerance, or has one.
fn is_label(record: Record) -> bool {
    let is_callout = record.types() == ["DRAUGHTING_CALLOUT"];
    if !is_callout && !record.is_any(&OCCURRENCES) || record.users().any(|user| user.is("DRAUGHTING_CALLOUT")) {
        return false;
    }
    let is_annotated = |aspect: Record| {
        aspect.has_type(|kind| kind.contains("DATUM")) || aspect.users().any(|user| is_semantic(user) && is_known(user))
    };
    let is_free = subjects(record).next().is_none_or(|subject| match subject {
        _ if is_aspect(subject) && is_known_aspect(subject) => {
            !is_annotated(subject) && !relationships(subject).any(|(_, _, related)| is_annotated(related))
        }
        _ => subject.is_any(&["PROPERTY_DEFINITION", "PRODUCT_DEFINITION_SHAPE"]),
    });
    is_free && if is_callout { record.references().any(is_drawable) } else { is_drawable(record) }
}

fn is_drawable(occurrence: Record) -> bool {
    let has_curves = |set: Record| set.references().any(|item| item.is("TESSELLATED_CURVE_SET"));
    occurrence.references().any(|item| match item.types() {
        ["TESSELLATED_GEOMETRIC_SET"] => has_curves(item),
        ["GEOMETRIC_CURVE_SET" | "GEOMETRIC_SET" | "MAPPED_ITEM"] => occurrence.is_any(&OCCURRENCES),
        _ => false,
    })
}
