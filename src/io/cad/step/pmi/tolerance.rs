//! Geometric tolerances, and the datums that they are taken from.

use super::super::record::{Record, reachable};
use super::dimension;
use super::feature::{Aspects, is_datum};
use crate::brep::{FileAnnotation, Meaning};

const KINDS: [(&str, Meaning, &str); 16] = [
    ("POSITION_TOLERANCE", Meaning::Location, "position"),
    ("SYMMETRY_TOLERANCE", Meaning::Location, "symmetry"),
    ("LINE_PROFILE_TOLERANCE", Meaning::Profile, "profile"),
    ("SURFACE_PROFILE_TOLERANCE", Meaning::Profile, "profile"),
    ("ANGULARITY_TOLERANCE", Meaning::Orientation, "angularity"),
    ("PARALLELISM_TOLERANCE", Meaning::Orientation, "parallelism"),
    ("PERPENDICULARITY_TOLERANCE", Meaning::Orientation, "perpendicularity"),
    ("COAXIALITY_TOLERANCE", Meaning::Coaxiality, "coaxiality"),
    ("CONCENTRICITY_TOLERANCE", Meaning::Coaxiality, "coaxiality"),
    ("CIRCULAR_RUNOUT_TOLERANCE", Meaning::Coaxiality, "run-out"),
    ("TOTAL_RUNOUT_TOLERANCE", Meaning::Coaxiality, "run-out"),
    ("FLATNESS_TOLERANCE", Meaning::Form, "flatness"),
    ("STRAIGHTNESS_TOLERANCE", Meaning::Form, "straightness"),
    ("ROUNDNESS_TOLERANCE", Meaning::Form, "roundness"),
    ("CYLINDRICITY_TOLERANCE", Meaning::Form, "cylindricity"),
    ("GEOMETRIC_TOLERANCE", Meaning::Other, "tolerance"),
];

pub(super) fn is_tolerance(record: Record) -> bool {
    record.has_type(|own| {
        own.contains("_TOLERANCE")
            && (KINDS.iter().any(|kind| kind.0 == own)
                || own.ends_with("_GEOMETRIC_TOLERANCE")
                || own.starts_with("GEOMETRIC_TOLERANCE_WITH_"))
    })
}

/// What it is applied to: an aspect, a dimension or a product's whole shape.
pub(super) fn subject(record: Record) -> Option<Record> {
    record.value_of("GEOMETRIC_TOLERANCE", 0, 3).record()
}

pub(super) fn read(record: Record, aspects: &Aspects) -> FileAnnotation {
    let &(_, meaning, title) = KINDS.iter().find(|kind| record.is(kind.0)).unwrap_or(&KINDS[KINDS.len() - 1]);
    let subjects = match subject(record) {
        Some(subject) if dimension::is_dimension(subject) => dimension::ends(subject),
        subject => [subject, None],
    };
    let datum = |datum: Record| (datum.value_of("DATUM", 4, 0).text(), aspects.target([datum]));
    FileAnnotation {
        first: aspects.target(subjects.into_iter().flatten()),
        datums: datums(record).into_iter().map(datum).collect(),
        ..FileAnnotation::new(meaning, title)
    }
}

/// In order of precedence. A common datum, such as A-B, gives each of its members.
fn datums(tolerance: Record) -> Vec<Record> {
    let mut references: Vec<Record> = tolerance.references().filter(|own| own.is("DATUM_REFERENCE")).collect();
    references.sort_by_key(|reference| reference.value(0).number().map(|precedence| precedence as i64));
    let systems = tolerance.references().filter(|own| own.is("DATUM_SYSTEM"));
    let is_step = |record: Record| record.has_type(|kind| kind.starts_with("DATUM_REFERENCE"));
    let compartments = systems.flat_map(|system| system.value(4).records()).chain(references);
    let within = compartments.flat_map(|own| reachable([own], |step| step.references().filter(move |_| is_step(step))));
    within.filter(|&record| is_datum(record)).collect()
}
