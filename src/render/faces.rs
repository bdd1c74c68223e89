//! The tables that constraints are written from.

use crate::base::error::Inert;
use crate::base::ids::{EdgeId, EntityId, Id, VertexId};
use crate::base::units::decimal;
use crate::base::words::{ranges, triple};
use crate::brep::{Brep, Curve, Topology};
use crate::geometry::{Element, EntityType};
use crate::model::{Model, ModelData};

impl Model {
    /// A line for each face: its name, type and position, and in an assembly its component.
    pub fn face_table(&self) -> String {
        let model = &*self.0;
        let mut rows =
            vec![["face", "type", &format!("point ({})", self.units()), "direction", "details"].map(str::to_owned)];
        rows.extend(model.entities().filter(|&index| !model.is_construction(index)).map(|index| {
            let element = &model.elements[index];
            let direction = if element.kind.has_direction() { triple(&element.direction) } else { String::new() };
            let id = Inert(model.id(index)).to_string();
            [id, element.kind.name().to_owned(), triple(&element.point), direction, details(model, index, element)]
        }));
        aligned(&rows)
    }

    /// A line for each feature: its kind, what a drawing would call it, and its faces.
    pub fn feature_table(&self) -> String {
        let mut rows = vec![["kind", "feature", "faces"].map(str::to_owned)];
        rows.extend(self.features().into_iter().map(|feature| {
            let faces: Vec<&str> = feature.faces.iter().map(String::as_str).collect();
            [feature.kind.name().replace('_', " "), feature.description, ranges(&faces, usize::MAX)]
        }));
        aligned(&rows)
    }

    /// A line for each edge and vertex of the shape; nothing for a model without one.
    pub fn edge_table(&self) -> String {
        let Some(brep) = &self.0.brep else { return String::new() };
        let mut rows = vec![["name", "type", "point (mm)", "faces", "details"].map(str::to_owned)];
        rows.extend(EdgeId::below(brep.edges.len()).map(|edge| edge_row(brep, edge)));
        rows.extend(brep.vertices.iter().zip(VertexId::all()).map(|(point, vertex)| {
            let name = Topology::Vertex.name(vertex).to_string();
            [
                name,
                "vertex".to_owned(),
                triple(point),
                names(Topology::Face, &brep.faces_at_vertex(vertex)),
                String::new(),
            ]
        }));
        aligned(&rows)
    }
}

fn details(model: &ModelData, index: EntityId, element: &Element) -> String {
    let shown = |size: f64| {
        if element.kind == EntityType::Cone { format!("{}°", decimal(size.to_degrees(), 6)) } else { decimal(size, 6) }
    };
    let sizes = element.kind.size_names().iter().zip(element.sizes);
    let mut details: Vec<String> = sizes.map(|(name, size)| format!("{name} {}", shown(size))).collect();
    if let Some(face) = model.face(index) {
        match element.kind {
            EntityType::Plane => {
                details.push(format!("area {}", decimal(face.area, if face.area < 10.0 { 2 } else { 0 })))
            }
            _ if element.has_known_shape() => {
                details.push(if face.is_hollow { "concave" } else { "convex" }.to_owned())
            }
            _ => {}
        }
    }
    let component = model.assembly().and_then(|all| Some(&all.occurrences[all.occurrence_of(index)?].name));
    details.extend(component.map(|name| format!("in {}", Inert(name))));
    details.join(", ")
}

fn edge_row(brep: &Brep, index: EdgeId) -> [String; 5] {
    let edge = &brep.edges[index];
    let (kind, point, details) = match (edge.curve, edge.ends) {
        (Curve::Circle(circle), _) => ("circle", circle.point, format!("radius {}", decimal(circle.radius(), 6))),
        (Curve::Line, Some(ends)) => {
            let length = (brep.vertices[ends[0]] - brep.vertices[ends[1]]).norm();
            (
                "line",
                brep.edge_middle(index),
                format!("length {}, ends {}", decimal(length, 6), names(Topology::Vertex, &ends)),
            )
        }
        _ => ("curve", brep.edge_middle(index), String::new()),
    };
    let faces = names(Topology::Face, &brep.edge_faces[index]);
    [Topology::Edge.name(index).to_string(), kind.to_owned(), triple(&point), faces, details]
}

fn names(topology: Topology, indices: &[impl Id]) -> String {
    indices.iter().map(|&index| topology.name(index).to_string()).collect::<Vec<_>>().join(" ")
}

fn aligned<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
