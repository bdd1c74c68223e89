//! Finds geometry that is defined by itself, and assemblies that contain themselves. OpenCASCADE would follow
//! either until its stack overflowed.

use super::damage::{defines_shape, is_beside_geometry};
use super::file::StepFile;
use super::products::product_of_link;
use super::record::Record;
use crate::base::error::{Error, Result};
use std::collections::HashMap;

/// How many records may lie between an assembly and a point. Real files have about 20.
const DEEPEST_DEFINITION: u16 = 250;

pub(super) fn refuse(file: &StepFile) -> Result<()> {
    let mut walk = Walk { components: HashMap::new(), states: vec![Visit::Unseen; file.entries.len()] };
    for instance in file.records_of("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
        if let [Some(assembly), Some(part)] = [3, 4].map(|position| instance.value(position).record()) {
            walk.components.entry(assembly.label()).or_default().push(part);
        }
    }
    file.records().filter(|&record| defines_shape(record)).try_for_each(|root| walk.height(root, 0).map(drop))?;
    placed_in_itself(file).map_or(Ok(()), |placement| Err(damaged(placement, "places a product in itself")))
}

fn damaged(record: Record, cause: &str) -> Error {
    Error::invalid(format!("the STEP file is damaged: #{} {cause}", record.label()))
}

#[derive(Clone, Copy)]
enum Visit {
    Unseen,
    Open,
    /// With the length of the longest chain of records below it.
    Done(u16),
}

/// Depth first, along references and from each assembly to its components.
struct Walk<'a> {
    components: HashMap<u64, Vec<Record<'a>>>,
    states: Vec<Visit>,
}

impl<'a> Walk<'a> {
    fn height(&mut self, record: Record<'a>, depth: u16) -> Result<u16> {
        let known = match self.states[record.place()] {
            Visit::Open => return Err(damaged(record, "is defined by itself")),
            Visit::Done(height) => Some(height),
            Visit::Unseen => is_beside_geometry(record).then_some(0),
        };
        if depth + known.unwrap_or(0) > DEEPEST_DEFINITION {
            return Err(damaged(record, &format!("is nested more than {DEEPEST_DEFINITION} deep")));
        } else if let Some(height) = known {
            return Ok(height);
        }
        self.states[record.place()] = Visit::Open;
        let mut height = 0;
        for next in record.references().chain(self.components.remove(&record.label()).unwrap_or_default()) {
            height = height.max(1 + self.height(next, depth + 1)?);
        }
        self.states[record.place()] = Visit::Done(height);
        Ok(height)
    }
}

/// A placement between two representations of one product.
fn placed_in_itself<'a>(file: &'a StepFile) -> Option<Record<'a>> {
    let mut owners: HashMap<u64, Vec<Record>> = HashMap::new();
    for link in file.records_of("SHAPE_DEFINITION_REPRESENTATION") {
        if let Some(representation) = link.value(1).record() {
            owners.entry(representation.label()).or_default().extend(product_of_link(link));
        }
    }
    file.records_of("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION").find(|placement| {
        let [Some(first), Some(second)] = [0, 1].map(|end| owners.get(placement.referenced_labels().get(end)?)) else {
            return false;
        };
        first.iter().any(|product| second.contains(product))
    })
}
