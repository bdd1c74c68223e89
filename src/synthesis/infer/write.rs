//! The inferred constraints as a file that a person would want to edit.

use super::locate::Located;
use crate::base::error::Result;
use crate::base::ids::EntityId;
use crate::base::units::Unit;
use crate::base::units::WRITTEN_PLACES;
use crate::base::words::{counted, listed};
use crate::constraint::{ConstraintType, Link};
use crate::geometry::Operand;
use crate::model::ModelData;
use crate::notation::check_writable;
use std::fmt::Write;

const SECTIONS: [&str; 5] = [
    "The datums",
    "Relations: split faces, shared axes, tangents and right angles",
    "Sizes",
    "Locations",
    "Faces that nothing else can hold",
];

fn section(link: &Link, datums: &[EntityId]) -> usize {
    let is_datum = |operand: &Operand| operand.base().is_some_and(|base| datums.contains(&base));
    match link.kind {
        ConstraintType::Rigid => 4,
        _ if link.value.is_none() => usize::from(!link.on.iter().all(is_datum)),
        kind if kind.is_size() => 2,
        _ => 3,
    }
}

/// The unit in which most lengths are round: an inch part is often exported in millimetres.
fn drawing_unit(model: &ModelData, links: &[Link]) -> Unit {
    let lengths = || {
        links
            .iter()
            .filter(|link| link.kind.quantity() == Some(crate::base::units::Quantity::Length))
            .filter_map(|link| link.value)
    };
    let round_in = |unit: Unit, steps: f64| {
        let is_round = |value: f64| (value * steps - (value * steps).round()).abs() < 1e-6;
        lengths().filter(|&length| is_round(model.unit.convert(length, unit))).count()
    };
    if model.brep.is_some() && round_in(Unit::Inch, 2000.0) > round_in(Unit::Millimetre, 20.0) {
        Unit::Inch
    } else {
        model.unit
    }
}

pub(super) fn constraint_file(model: &ModelData, Located { datums, links }: &Located) -> Result<String> {
    let unit = drawing_unit(model, links);
    let names: Vec<&str> = datums.iter().map(|&datum| model.id(datum)).collect();
    let mut text = format!(
        "# Inferred from the geometry of {}, and located from {}.\n\
         # Each line is needed: delete one and something comes loose.\nunits {}\nsizes free\n",
        counted(model.entities().count(), "face"),
        crate::base::error::Inert(&listed(&names)),
        unit.symbol(),
    );
    let ignored: Vec<&str> = model.ignored().map(|element| model.id(element)).collect();
    if !ignored.is_empty() {
        let _ = writeln!(text, "Ignore({})", ignored.join(", "));
    }
    let mut number = 0;
    for (index, heading) in SECTIONS.into_iter().enumerate() {
        for (place, link) in links.iter().filter(|link| section(link, datums) == index).enumerate() {
            if place == 0 {
                let _ = writeln!(text, "\n# {heading}");
            }
            number += 1;
            let constraint = model.describe(link).with_id(format!("C{number}"));
            check_writable(&constraint)?;
            let _ = writeln!(text, "C{number}. {}", constraint.notation(model.unit, unit, WRITTEN_PLACES));
        }
    }
    Ok(text)
}
