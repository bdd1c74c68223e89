//! From the bridge's records to a [`Brep`].

use super::bridge::ffi;
use crate::base::ids::{EdgeId, FaceId, Id, VertexId};
use crate::base::lists::{Lists, distinct};
use crate::brep::{
    Bounds, Brep, Curve, Edge, Face, FileAnnotation, Leaf, Meaning, Sample, Target, recognise, recognise_circle,
    recognise_revolved, simplified,
};
use crate::geometry::{Element, EntityType, Symmetry, Vec3, reject};

fn vector(xyz: &ffi::Xyz) -> Vec3 {
    Vec3::new(xyz.x, xyz.y, xyz.z)
}

pub(super) fn brep(topology: ffi::Topology) -> Brep {
    // Taken by value, the points are converted in place.
    let points = topology.points.into_iter().map(|xyz| vector(&xyz)).collect();
    let mut brep = Brep {
        vertices: topology.vertices.iter().map(vector).collect(),
        polylines: Lists::split(points, topology.edges.iter().map(|edge| edge.points_end)),
        leaves: topology.leaves.iter().map(leaf).collect(),
        ..Brep::default()
    };
    brep.edges = topology.edges.iter().zip(brep.polylines.iter()).map(|(raw, points)| edge(raw, points)).collect();
    let (mut uses_start, mut samples_start) = (0, 0);
    for raw in &topology.faces {
        let uses = &topology.uses[std::mem::replace(&mut uses_start, raw.uses_end) as usize..raw.uses_end as usize];
        let samples = &topology.samples
            [std::mem::replace(&mut samples_start, raw.samples_end) as usize..raw.samples_end as usize];
        for used in uses.iter().filter(|used| !used.is_reversed) {
            brep.edges[used.edge as usize].left_face = Some(FaceId::new(brep.faces.len()));
        }
        brep.faces.push(face(raw, uses, samples, &brep.polylines));
        brep.face_edges.push(distinct(uses.iter().map(|used| EdgeId::new(used.edge as usize))));
    }
    brep.edge_faces = brep.face_edges.transposed(brep.edges.len());
    let ends = brep
        .edges
        .iter()
        .zip(EdgeId::all())
        .flat_map(|(edge, index)| edge.ends.into_iter().flatten().map(move |end| (end, index)));
    brep.vertex_edges = Lists::gather(brep.vertices.len(), ends);
    let mut use_counts = vec![0_u32; brep.edges.len()];
    topology.uses.iter().for_each(|used| use_counts[used.edge as usize] += 1);
    brep.stitch(&use_counts);
    crate::features::measure_blends(&mut brep);
    brep
}

fn leaf(raw: &ffi::Leaf) -> Leaf {
    let axes = nalgebra::Matrix3::from_columns(&raw.axes.each_ref().map(vector));
    let &ffi::Leaf { faces_end, identity, is_solid, .. } = raw;
    Leaf { faces_end: faces_end as usize, identity, is_solid, origin: vector(&raw.origin), axes }
}

fn edge(raw: &ffi::Edge, points: &[Vec3]) -> Edge {
    let curve = match raw.curve {
        ffi::CurveType::Line => Curve::Line,
        ffi::CurveType::Circle => Curve::Circle(Element {
            sizes: [raw.radius, 0.0],
            ..Element::new(EntityType::Circle, vector(&raw.centre), vector(&raw.axis))
        }),
        _ => recognise_circle(points).map_or(Curve::Other, Curve::Circle),
    };
    let [start, end] = raw.ends.map(|number| (number as usize).checked_sub(1).map(VertexId::new));
    Edge { curve, ends: start.zip(end).map(Into::into), left_face: None, is_free: false }
}

fn face(raw: &ffi::Face, uses: &[ffi::EdgeUse], samples: &[ffi::Sample], polylines: &Lists<Vec3>) -> Face {
    let kind = match raw.surface {
        ffi::SurfaceType::Plane => EntityType::Plane,
        ffi::SurfaceType::Cylinder => EntityType::Cylinder,
        ffi::SurfaceType::Cone => EntityType::Cone,
        ffi::SurfaceType::Sphere => EntityType::Sphere,
        ffi::SurfaceType::Torus => EntityType::Torus,
        ffi::SurfaceType::Revolution => EntityType::Revolution,
        ffi::SurfaceType::Extrusion => EntityType::Extrusion,
        _ => EntityType::Freeform,
    };
    let samples: Vec<Sample> =
        samples.iter().map(|raw| Sample { point: vector(&raw.point), normal: vector(&raw.normal) }).collect();
    let stored = Element { kind, point: vector(&raw.point), direction: vector(&raw.direction), sizes: raw.sizes };
    let recognised = recognise(&samples, raw.sample_columns as usize).or_else(|| recognise_revolved(&stored, &samples));
    let mut surface = recognised.unwrap_or(stored);
    let inward = |sample: &Sample| {
        surface.surface_offset(&sample.point).map_or(0.0, |offset| -offset.normal.dot(&sample.normal))
    };
    let is_hollow = if recognised.is_some() { samples.iter().map(inward).sum::<f64>() > 0.0 } else { raw.is_hollow };

    let boundary = || uses.iter().flat_map(|used| &polylines[used.edge as usize]).copied();
    let origin = boundary().next().or(samples.first().map(|sample| sample.point)).unwrap_or(surface.point);
    let (mut perimeter, mut moment, mut area) = (0.0, Vec3::zeros(), Vec3::zeros());
    for used in uses {
        for ends in polylines[used.edge as usize].windows(2) {
            let (from, to) = (ends[0] - origin, ends[1] - origin);
            let length = (to - from).norm();
            perimeter += length;
            moment += (from + to) * (length / 2.0);
            area += from.cross(&to) * if used.is_reversed { -0.5 } else { 0.5 };
        }
    }
    let centre = origin + moment / perimeter.max(f64::MIN_POSITIVE);
    surface = simplified(surface, is_hollow, &origin);
    // A file may anchor a surface anywhere, even far from the part; near the face, noise has least leverage.
    surface.point = match surface.kind.symmetry() {
        Symmetry::Planar => surface.point + reject(&(centre - surface.point), &surface.direction),
        Symmetry::Solid | Symmetry::Prismatic => centre,
        _ if matches!(surface.kind, EntityType::Cylinder | EntityType::Revolution) => {
            surface.point + surface.direction * surface.direction.dot(&(centre - surface.point))
        }
        _ => surface.point,
    };
    let area = if surface.kind == EntityType::Plane { area.norm() } else { (perimeter / 4.0).powi(2) };
    Face { surface, is_hollow, body: raw.body, centre, bounds: Bounds::around(boundary().chain([origin])), area }
}

pub(super) fn annotation(raw: ffi::Annotation) -> FileAnnotation {
    let meaning = match raw.meaning {
        ffi::Meaning::Distance => Meaning::Distance,
        ffi::Meaning::Angle => Meaning::Angle,
        ffi::Meaning::Diameter => Meaning::Diameter,
        ffi::Meaning::Radius => Meaning::Radius,
        ffi::Meaning::Size => Meaning::Size,
        ffi::Meaning::Location => Meaning::Location,
        ffi::Meaning::Profile => Meaning::Profile,
        ffi::Meaning::Orientation => Meaning::Orientation,
        ffi::Meaning::Coaxiality => Meaning::Coaxiality,
        ffi::Meaning::Form => Meaning::Form,
        ffi::Meaning::Presentation => Meaning::Presentation,
        _ => Meaning::Other,
    };
    let target = |raw: ffi::Target| Target {
        faces: distinct(raw.faces.into_iter().map(|face| FaceId::new(face as usize))),
        edges: distinct(raw.edges.into_iter().map(|edge| EdgeId::new(edge as usize))),
        points: raw.points.iter().map(vector).collect(),
        is_supplemental: false,
    };
    let datums = raw.datums.into_iter().map(|datum| (datum.name.clone(), target(datum))).collect();
    // OpenCASCADE gives some nominals with their tolerance as two limits, the larger first.
    let (nominal, limits) = match (&raw.values[..], &raw.deviations[..]) {
        (&[low, high], _) if low < high => (None, Some([low, high])),
        (&[nominal], &[below, above]) => (Some(nominal), Some([nominal - below.abs(), nominal + above.abs()])),
        (values, _) => (values.first().copied(), None),
    };
    FileAnnotation {
        nominal: nominal.map(f64::abs),
        limits,
        is_toleranced: raw.is_toleranced,
        is_reference: raw.is_reference,
        direction: vector(&raw.direction).try_normalize(0.0),
        first: target(raw.first),
        second: target(raw.second),
        datums,
        ..FileAnnotation::new(meaning, &raw.title)
    }
}
