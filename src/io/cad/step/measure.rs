//! Lengths and angles, in whatever units a STEP file defines.

use super::file::StepFile;
use super::record::Record;
use crate::base::units::{Unit, tidy};
use crate::brep::unit_of_size;
use crate::geometry::Vec3;

/// A unit may be defined by another, as a foot by an inch, this many times over.
const LONGEST_UNIT_CHAIN: usize = 8;

/// A measure's value in millimetres or degrees.
pub(super) fn measure(record: Record) -> Option<f64> {
    scaled(record, LONGEST_UNIT_CHAIN).map(tidy)
}

fn scaled(measure: Record, steps_left: usize) -> Option<f64> {
    let named = usize::from(measure.types() == ["MEASURE_REPRESENTATION_ITEM"]);
    let value = |position| measure.value_of("MEASURE_WITH_UNIT", named, position);
    Some(value(0).number()? * unit_size(value(1).record()?, steps_left.checked_sub(1)?)?)
}

/// In millimetres or degrees.
fn unit_size(unit: Record, steps_left: usize) -> Option<f64> {
    if unit.is("CONVERSION_BASED_UNIT") {
        let value = |position| unit.value_of("CONVERSION_BASED_UNIT", 1, position);
        // Files round the radians in a degree, some to four digits.
        return if value(0).keyword().starts_with("deg") { Some(1.0) } else { scaled(value(1).record()?, steps_left) };
    }
    let value = |position| unit.value_of("SI_UNIT", 1, position).enumeration();
    let prefixes =
        [("", 1.0), ("KILO", 1e3), ("DECI", 0.1), ("CENTI", 1e-2), ("MILLI", 1e-3), ("MICRO", 1e-6), ("NANO", 1e-9)];
    let factor: f64 = prefixes.into_iter().find(|prefix| prefix.0 == value(0))?.1;
    match value(1) {
        "METRE" => Some(1000.0 * factor),
        "RADIAN" => Some(factor.to_degrees()),
        _ => None,
    }
}

/// The millimetres in a representation's unit of length.
pub(super) fn length_unit(representation: Record) -> Option<f64> {
    let context = representation.value_of("REPRESENTATION", 0, 2).record()?;
    unit_size(context.references().find(|unit| unit.is("LENGTH_UNIT"))?, LONGEST_UNIT_CHAIN)
}

/// A file whose parts differ in their unit counts as being in the first that is not the millimetre.
pub(super) fn file_unit(file: &StepFile) -> Unit {
    let representations = file.records_of("SHAPE_DEFINITION_REPRESENTATION").filter_map(|link| link.value(1).record());
    let mut units = representations.filter_map(length_unit).filter_map(unit_of_size);
    units.find(|&unit| unit != Unit::Millimetre).unwrap_or_default()
}

/// The three numbers of a point or direction.
pub(super) fn coordinates(record: Record) -> Option<Vec3> {
    let numbers: Option<Vec<f64>> = record.value(1).items().iter().map(|value| value.number()).collect();
    Some(Vec3::from(<[f64; 3]>::try_from(numbers?).ok()?))
}
