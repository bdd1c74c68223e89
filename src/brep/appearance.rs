//! The names and colours that a file gives a shape, kept so that they can be written again after an edit.

use super::Brep;
use crate::base::ids::{FaceId, Id};
use std::iter::successors;

/// Shares from 0 to 1, as the file gives them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour {
    pub rgb: [f64; 3],
    pub transparency: f64,
}

/// What STEP calls a product, or an instance of one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Naming {
    pub id: String,
    pub name: String,
    pub description: String,
}

/// The whole shape, or a child of one of its compounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShapeNode {
    pub parent: Option<usize>,
    /// The part or assembly that it is, if it is one.
    pub product: Option<Naming>,
    /// Its use in its parent assembly.
    pub instance: Naming,
    /// What a host calls this instance. Unlike a name in a file, no exporter has made it up.
    pub given_name: Option<String>,
    pub body_name: String,
    pub colour: Option<Colour>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FaceAppearance {
    /// The innermost node that it is in.
    pub node: Option<usize>,
    /// Its own, which hides its node's.
    pub colour: Option<Colour>,
}

/// Empty unless the shape came from a STEP file, or its host named it. After an edit, the nodes are still the first
/// shape's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Appearance {
    /// Each after its parent.
    pub nodes: Vec<ShapeNode>,
    pub faces: Vec<FaceAppearance>,
}

impl Appearance {
    /// A node, its parent and so on.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Its own colour, or that of the nearest node round it.
    pub fn colour_of_node(&self, node: usize) -> Option<Colour> {
        self.lineage(node).find_map(|node| self.nodes[node].colour)
    }

    /// For each node, whether there is a product within it.
    pub fn assemblies(&self) -> Vec<bool> {
        let mut is_assembly = vec![false; self.nodes.len()];
        for (place, node) in self.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                is_assembly[parent] |= is_assembly[place] || node.product.is_some();
            }
        }
        is_assembly
    }

    /// Fills in `blank`, which has the nodes of the shape as it is now. An edit may have split a solid or wrapped it
    /// in a compound, so a node takes the product that its first face had at the same depth.
    pub fn fitted_to(&self, mut blank: Self) -> Self {
        let mut is_filled = vec![false; blank.nodes.len()];
        for (place, old) in self.faces.iter().enumerate().take(blank.faces.len()) {
            blank.faces[place].colour = old.colour;
            let Some((leaf, old_leaf)) = blank.faces[place].node.zip(old.node).filter(|own| !is_filled[own.0]) else {
                continue;
            };
            let [path, old_path]: [Vec<usize>; 2] = [blank.lineage(leaf).collect(), self.lineage(old_leaf).collect()];
            for (&node, &old_node) in path.iter().rev().zip(old_path.iter().rev()).filter(|own| !is_filled[*own.0]) {
                blank.nodes[node].product.clone_from(&self.nodes[old_node].product);
                blank.nodes[node].instance.clone_from(&self.nodes[old_node].instance);
            }
            blank.nodes[leaf].body_name.clone_from(&self.nodes[old_leaf].body_name);
            blank.nodes[leaf].colour = self.colour_of_node(old_leaf);
            path.iter().for_each(|&node| is_filled[node] = true);
        }
        blank
    }
}

impl Brep {
    /// Takes the unit, names and colours of the shape that this one was made from. Each pair is an old face and a
    /// face that it became; where several became one, the first counts. A face that is in no pair takes the colour
    /// of its neighbours, if they agree.
    pub fn inherit(&mut self, old: &Brep, pairs: impl IntoIterator<Item = (FaceId, FaceId)>) {
        self.file_unit = old.file_unit;
        let mut inherited: Vec<Option<FaceAppearance>> = vec![None; self.faces.len()];
        for (old_face, new_face) in pairs {
            inherited[new_face] = inherited[new_face].or(old.appearance.faces.get(old_face.index()).copied());
        }
        let like_neighbours = |face: FaceId| {
            let mut around = self.neighbours(face).into_iter().filter_map(|other| inherited[other]);
            let first = around.next().unwrap_or_default();
            FaceAppearance {
                colour: first.colour.filter(|_| around.all(|other| other.colour == first.colour)),
                ..first
            }
        };
        let faces =
            FaceId::below(self.faces.len()).map(|face| inherited[face].unwrap_or_else(|| like_neighbours(face)));
        self.appearance = Appearance { faces: faces.collect(), nodes: old.appearance.nodes.clone() };
    }
}
