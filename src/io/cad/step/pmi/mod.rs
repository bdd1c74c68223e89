//! Reads AP242 dimensions and tolerances from a STEP file's records, as the CAx-IF's "Recommended Practices for
//! the Representation and Presentation of Product Manufacturing Information" describes them.
//!
//! OpenCASCADE's own reader is not used for this. What it drops, converts and counts differs between its versions.
//! Here every dimension and tolerance record gives one annotation, in millimetres and degrees.

mod dimension;
mod feature;
mod order;
mod tolerance;

use super::file::StepFile;
use super::record::Record;
use crate::brep::{FileAnnotation, Meaning, Target};
use feature::Aspects;

/// The faces and edges that a record became, if it became a shape.
pub(super) type Shapes<'a> = &'a dyn Fn(Record) -> Option<Target>;

/// Appends the file's annotations.
pub(super) fn read(file: &StepFile, shapes: Shapes, annotations: &mut Vec<FileAnnotation>) {
    let (aspects, records, earlier) = (Aspects { shapes }, order::annotation_records(file, shapes), annotations.len());
    for &record in &records {
        annotations.push(if dimension::is_dimension(record) {
            dimension::read(record, &aspects)
        } else if tolerance::is_tolerance(record) {
            tolerance::read(record, &aspects)
        } else {
            let subjects = order::subjects(record);
            let depicts = subjects.clone().find_map(|subject| records.iter().position(|&own| own == subject));
            FileAnnotation {
                first: aspects.target(subjects.take(1).filter(|&subject| feature::is_aspect(subject))),
                depicts: depicts.map(|place| earlier + place),
                ..FileAnnotation::new(Meaning::Presentation, "label")
            }
        });
    }
}
