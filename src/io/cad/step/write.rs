//! Writes a STEP file: OpenCASCADE's records for the geometry, with the names and colours put in.

use super::appearance::is_body;
use super::file::StepFile;
use super::products::{product_of_link, product_record};
use super::record::Record;
use super::strings::quoted;
use super::{END, header};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::brep::{Appearance, Brep, Colour, Naming, Occurrence};
use crate::occt::files::{ShapeTree, WrittenStep};
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt::Write;
use std::iter::successors;

/// For a product that had no name.
const UNNAMED: &str = "part";

pub(in crate::io::cad) fn write(brep: &Brep, progress: Progress) -> Result<String> {
    let tree = ShapeTree::of_copy(brep)?;
    let mut appearance = brep.appearance.fitted_to(tree.blank_appearance());
    make_instances_products(brep, &mut appearance);
    let written = tree.write_step(&appearance.assemblies(), brep.file_unit, progress)?;
    let file = StepFile::new(&written.text)?;
    let mut text = header(appearance.nodes[0].product.as_ref().map_or(UNNAMED, |product| &product.name));
    let mut rewritten = renamed(&file, &written, &appearance);
    rewritten.extend(reordered(&file, &written));
    for record in file.records() {
        let body = rewritten.remove(&record.label());
        _ = writeln!(text, "#{} = {};", record.label(), body.as_deref().unwrap_or(record.body().trim_start()));
    }
    let last_label = file.records().map(Record::label).max().unwrap_or(0);
    Appender { text: &mut text, last_label }.add_colours(&file, &colours(&file, &written, &appearance));
    Ok(text + END)
}

/// Only a product can be placed twice. So where a shape has instances but no products, as one from a BREP file or a
/// host may, each component becomes a product under its part's name.
fn make_instances_products(brep: &Brep, appearance: &mut Appearance) {
    let Some(assembly) = brep.assembly().filter(|_| !appearance.assemblies()[0]) else { return };
    let node_of = |component: &Occurrence| {
        let nodes = &appearance.faces[component.faces.clone()];
        nodes[0].node.filter(|_| nodes.iter().all(|face| face.node == nodes[0].node))
    };
    let has_instances = assembly.ids().any(|own| assembly.occurrences[own].original != own);
    let nodes: Option<Vec<usize>> = assembly.occurrences.iter().map(node_of).collect();
    for (node, Occurrence { part, .. }) in
        nodes.into_iter().flatten().filter(|_| has_instances).zip(&assembly.occurrences)
    {
        appearance.nodes[node].product = Some(Naming { id: part.clone(), name: part.clone(), ..Naming::default() });
    }
}

/// The new text of each record that has a name. OpenCASCADE's own names count the files that the process wrote.
fn renamed(file: &StepFile, written: &WrittenStep, appearance: &Appearance) -> HashMap<u64, String> {
    let (mut namings, mut bodies) = (HashMap::new(), HashMap::new());
    let mut placed = HashSet::new();
    for &(place, label) in &written.nodes {
        let (Some(record), node) = (file.record(label), &appearance.nodes[place]) else { continue };
        if record.is("SHAPE_DEFINITION_REPRESENTATION") {
            let product = product_of_link(record).and_then(product_record);
            namings.extend(product.map(Record::label).zip(node.product.as_ref()));
        } else if record.is("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") && placed.insert(place) {
            // A node's own placement is listed first, and then those of its part's other instances.
            let instance = record.value(1).record().and_then(|shape| shape.value(2).record());
            namings.extend(instance.map(|instance| (instance.label(), &node.instance)));
        } else if is_body(record) && record.types().len() == 1 {
            bodies.insert(label, record.body().trim_start().replacen("''", &quoted(&node.body_name), 1));
        }
    }
    let unnamed = Naming { id: UNNAMED.into(), name: UNNAMED.into(), ..Naming::default() };
    for product in file.records_of("PRODUCT") {
        let Naming { id, name, description } = namings.get(&product.label()).copied().unwrap_or(&unnamed);
        let names = [id, name, description].map(|text| quoted(text)).join(",");
        bodies.insert(product.label(), format!("PRODUCT({names},({}))", labels(product.referenced_labels())));
    }
    for (instance, number) in file.records_of("NEXT_ASSEMBLY_USAGE_OCCURRENCE").zip(1_u64..) {
        let Naming { id, name, description } = namings.get(&instance.label()).copied().cloned().unwrap_or_default();
        let id = if id.is_empty() { number.to_string() } else { id };
        let names = [id, name, description].map(|text| quoted(&text)).join(",");
        let ends = labels(instance.referenced_labels());
        bodies.insert(instance.label(), format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE({names},{ends},$)"));
    }
    bodies
}

/// The new text of each representation that may mix kinds of body. OpenCASCADE lists solids before loose shells, which
/// would renumber the faces.
fn reordered(file: &StepFile, written: &WrittenStep) -> Vec<(u64, String)> {
    let node_of: HashMap<u64, usize> = written.nodes.iter().rev().map(|&(node, label)| (label, node)).collect();
    let in_order = |record: Record| {
        let (context, items) = record.referenced_labels().split_last()?;
        let is_own = |item: &u64| file.record(*item).is_some_and(is_body);
        let mut bodies: Vec<u64> = items.iter().copied().filter(is_own).collect();
        bodies.sort_by_key(|body| Reverse(node_of.get(body)));
        let items: Vec<u64> =
            items.iter().filter_map(|item| if is_own(item) { bodies.pop() } else { Some(*item) }).collect();
        Some((record.label(), format!("SHAPE_REPRESENTATION('',({}),#{context})", labels(&items))))
    };
    file.records_of("SHAPE_REPRESENTATION").filter_map(in_order).collect()
}

/// The colour of each record that has one.
fn colours(file: &StepFile, written: &WrittenStep, appearance: &Appearance) -> BTreeMap<u64, Colour> {
    let is_face = |record: Record| record.is_any(&["ADVANCED_FACE", "FACE_SURFACE"]);
    let bodies =
        written.nodes.iter().filter(|(_, label)| file.record(*label).is_some_and(|own| is_body(own) || is_face(own)));
    let faces = written.faces.iter().filter(|(_, label)| file.record(*label).is_some_and(is_face));
    let of_bodies = bodies.filter_map(|&(node, label)| Some((label, appearance.colour_of_node(node)?)));
    of_bodies.chain(faces.filter_map(|&(face, label)| Some((label, appearance.faces[face].colour?)))).collect()
}

fn labels(labels: &[u64]) -> String {
    labels.iter().map(|label| format!("#{label}")).collect::<Vec<_>>().join(",\n  ")
}

/// A real number always has its point.
fn real(number: f64) -> String {
    let text = number.to_string();
    if text.contains('.') { text } else { text + "." }
}

struct Appender<'a> {
    text: &'a mut String,
    last_label: u64,
}

impl Appender<'_> {
    fn add(&mut self, body: &str) -> u64 {
        self.last_label += 1;
        _ = writeln!(self.text, "#{} = {body};", self.last_label);
        self.last_label
    }

    /// Styled items are listed by the context of the representation that their geometry is in.
    fn add_colours(&mut self, file: &StepFile, colours: &BTreeMap<u64, Colour>) {
        let mut styles = HashMap::new();
        let mut by_context: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
        for (&item, colour) in colours {
            let mut holders = successors(file.record(item), |record| record.users().next());
            let representation = holders.find(|own| own.has_type(|kind| kind.ends_with("SHAPE_REPRESENTATION")));
            let Some(&context) = representation.and_then(|own| own.referenced_labels().last()) else { continue };
            let key = (colour.rgb.map(f64::to_bits), colour.transparency.to_bits());
            let style = *styles.entry(key).or_insert_with(|| self.add_style(colour));
            by_context.entry(context).or_default().push(self.add(&format!("STYLED_ITEM('color',(#{style}),#{item})")));
        }
        for (context, items) in by_context {
            let items = labels(&items);
            self.add(&format!("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({items}),#{context})"));
        }
    }

    fn add_style(&mut self, colour: &Colour) -> u64 {
        let rgb = self.add(&format!("COLOUR_RGB('',{})", colour.rgb.map(real).join(",")));
        let fill = self.add(&format!("FILL_AREA_STYLE_COLOUR('',#{rgb})"));
        let fill = self.add(&format!("FILL_AREA_STYLE('',(#{fill}))"));
        let mut elements = vec![self.add(&format!("SURFACE_STYLE_FILL_AREA(#{fill})"))];
        if colour.transparency > 0.0 {
            let clear = self.add(&format!("SURFACE_STYLE_TRANSPARENT({})", real(colour.transparency)));
            elements.push(
                self.add(&format!("SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,#{rgb},(#{clear}))")),
            );
        }
        let side = self.add(&format!("SURFACE_SIDE_STYLE('',({}))", labels(&elements)));
        let usage = self.add(&format!("SURFACE_STYLE_USAGE(.BOTH.,#{side})"));
        self.add(&format!("PRESENTATION_STYLE_ASSIGNMENT((#{usage}))"))
    }
}
