//! The parts and assemblies of a STEP file. Each is known by its product definition.

use super::file::StepFile;
use super::record::{Record, reachable};
use crate::brep::Naming;

pub(super) fn is_product(record: Record) -> bool {
    record.is_any(&["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"])
}

/// Whether an assembly has it as a component.
pub(super) fn is_component(product: Record) -> bool {
    product.users().any(|user| user.is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") && user.value(4).record() == Some(product))
}

/// The id, name and description that a product and an instance both start with.
pub(super) fn naming(record: Record) -> Naming {
    let [id, name, description] = [0, 1, 2].map(|position| record.value(position).text());
    Naming { id, name, description }
}

/// The `PRODUCT` record, which has the names.
pub(super) fn product_record(definition: Record) -> Option<Record> {
    definition.value(2).record()?.value(2).record()
}

/// How a message names a product.
pub(super) fn title(definition: Record) -> String {
    let Naming { id, name, .. } = product_record(definition).map(naming).unwrap_or_default();
    [name, id].into_iter().find(|text| !text.is_empty()).unwrap_or_else(|| format!("#{}", definition.label()))
}

/// The product of a `SHAPE_DEFINITION_REPRESENTATION`.
pub(super) fn product_of_link(link: Record) -> Option<Record> {
    link.value(0).record()?.value(2).record().filter(|&definition| is_product(definition))
}

/// Each product that has a shape, with the representations of that shape but not of its components.
pub(super) fn representations<'a>(file: &'a StepFile) -> impl Iterator<Item = (Record<'a>, Vec<Record<'a>>)> {
    let related = |representation: Record<'a>| {
        let links = representation.users().filter(|user| user.types() == ["SHAPE_REPRESENTATION_RELATIONSHIP"]);
        links.flat_map(Record::references)
    };
    file.records_of("SHAPE_DEFINITION_REPRESENTATION")
        .filter_map(move |link| Some((product_of_link(link)?, reachable(link.value(1).record(), related))))
}
