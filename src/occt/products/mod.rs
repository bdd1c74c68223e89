//! The product structure that a host knows of its shape: from an XCAF document, or as a tree of names.
//!
//! Either fills in the shape's [`Appearance`] as a STEP file does, so components are found, named and written alike.

mod bridge;

use super::bridge::ffi::Document;
use super::files::ShapeTree;
use super::shape_of;
use crate::base::error::{Error, Result};
use crate::base::ids::Id;
use crate::base::lists::Lists;
use crate::brep::{Appearance, Brep, Colour, Naming};
use crate::model::Model;
use serde::Deserialize;
use std::sync::Arc;

/// A host's words for a compound, or for a shape in one. `flexion.h` describes it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Described {
    part: Option<String>,
    name: Option<String>,
    color: Option<[f64; 4]>,
    #[serde(default)]
    children: Vec<Described>,
}

fn naming(name: String) -> Naming {
    Naming { id: name.clone(), name, ..Naming::default() }
}

fn colour([red, green, blue, opacity]: [f64; 4]) -> Colour {
    Colour { rgb: [red, green, blue], transparency: 1.0 - opacity }
}

pub(super) fn from_document(brep: &Brep, document: &Document) -> Result<Appearance> {
    let mut appearance = ShapeTree::of_brep(brep)?.blank_appearance();
    let products = shape_of(brep).map(|shape| bridge::ffi::document_products(document, shape)).transpose()?;
    for product in products.into_iter().flatten() {
        let node = &mut appearance.nodes[product.node.index()];
        node.product = Some(naming(product.name));
        node.instance.name = product.instance_name;
        node.colour = product.colour.try_into().ok().map(colour);
    }
    Ok(appearance)
}

/// For a model that has just been read, and so shares its shape with no other.
pub(crate) fn name_from_json(model: &mut Model, text: &str) -> Result<()> {
    let brep = model.data_mut().brep.as_mut().and_then(Arc::get_mut).expect("a new model owns its shape");
    brep.appearance = from_json(brep, text)?;
    brep.assembly.take();
    Ok(())
}

fn from_json(brep: &Brep, text: &str) -> Result<Appearance> {
    let wrong = |cause: String| Error::invalid(format!("the assembly's structure: {cause}"));
    let root: Described = serde_json::from_str(text).map_err(|error| wrong(error.to_string()))?;
    let mut appearance = ShapeTree::of_brep(brep)?.blank_appearance();
    let links = appearance.nodes.iter().enumerate().filter_map(|(child, node)| Some((node.parent?, child)));
    let children: Lists<usize> = Lists::gather(appearance.nodes.len(), links);
    let mut pending = vec![(0, root)];
    while let Some((place, described)) = pending.pop() {
        let (title, listed, held) = (described.part.as_deref(), described.children.len(), children[place].len());
        let title = title.unwrap_or("a compound");
        if listed > 0 && listed != held {
            return Err(wrong(format!("{title} holds {held} shapes, and {listed} are listed")));
        } else if described.color.iter().flatten().any(|share| !(0.0..=1.0).contains(share)) {
            return Err(wrong(format!("the color of {title} has a share outside 0 to 1")));
        }
        let node = &mut appearance.nodes[place];
        node.product = described.part.map(naming);
        node.instance.name = described.name.clone().unwrap_or_default();
        node.given_name = described.name;
        node.colour = described.color.map(colour);
        pending.extend(children[place].iter().copied().zip(described.children));
    }
    Ok(appearance)
}
