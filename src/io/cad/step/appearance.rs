//! Reads the names and colours of a STEP file's products, bodies and faces.

use super::file::StepFile;
use super::products::{is_component, is_product, naming, product_record};
use super::record::{Record, reachable};
use crate::brep::{Appearance, Colour};
use crate::occt::files::{ShapeTree, StepShapes};

const NAMED_COLOURS: [(&str, [f64; 3]); 8] = [
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("black", [0.0, 0.0, 0.0]),
    ("white", [1.0, 1.0, 1.0]),
];

pub(super) fn is_body(record: Record) -> bool {
    record.is_any(&["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", "SHELL_BASED_SURFACE_MODEL"])
}

/// The top product of a file that `is_external` is named by the assembly that refers to it.
pub(super) fn read(file: &StepFile, is_external: bool, shapes: &StepShapes, tree: &ShapeTree, into: &mut Appearance) {
    let nodes = |record: Record| tree.nodes_of(shapes, record.label());
    for record in file.records() {
        if is_product(record) && (!is_external || is_component(record)) {
            let product = product_record(record).map(naming).unwrap_or_default();
            nodes(record).for_each(|node| into.nodes[node].product = Some(product.clone()));
        } else if record.is("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            tree.placed_nodes_of(shapes, record.label()).for_each(|node| into.nodes[node].instance = naming(record));
        } else if is_body(record) {
            nodes(record).for_each(|node| into.nodes[node].body_name = record.value(0).text());
        }
    }
    for style in file.records_of("STYLED_ITEM").chain(file.records_of("OVER_RIDING_STYLED_ITEM")) {
        let item = style.value_of("STYLED_ITEM", 1, 1).record().filter(|item| shapes.has(item.label()));
        let Some((item, colour)) = item.and_then(|item| Some((item, surface_colour(style)?))) else { continue };
        let own: Vec<usize> = nodes(item).collect();
        own.iter().for_each(|&node| into.nodes[node].colour = Some(colour));
        if own.is_empty() {
            tree.members_of(shapes, item.label()).faces.iter().for_each(|&face| into.faces[face].colour = Some(colour));
        }
    }
}

/// A style that holds only for one instance of a part is passed over.
fn surface_colour(styled_item: Record) -> Option<Colour> {
    let assignments = styled_item.references().filter(|own| own.is("PRESENTATION_STYLE_ASSIGNMENT"));
    let is_of_surface = |record: &Record| {
        record
            .has_type(|kind| kind.starts_with("SURFACE_S") || kind.starts_with("FILL_AREA") || kind.contains("COLOUR"))
    };
    let styles = reachable(assignments, |style| style.references().filter(is_of_surface));
    let rgb = styles.iter().rev().find_map(|&style| rgb(style))?;
    let transparency = styles.iter().find(|style| style.is("SURFACE_STYLE_TRANSPARENT"));
    Some(Colour { rgb, transparency: transparency.and_then(|style| style.value(0).number()).unwrap_or(0.0) })
}

fn rgb(colour: Record) -> Option<[f64; 3]> {
    if colour.is("COLOUR_RGB") {
        return Some([colour.value(1).number()?, colour.value(2).number()?, colour.value(3).number()?]);
    }
    let name = colour.is("DRAUGHTING_PRE_DEFINED_COLOUR").then(|| colour.value(0).keyword())?;
    NAMED_COLOURS.iter().find(|named| named.0 == name).map(|named| named.1)
}
