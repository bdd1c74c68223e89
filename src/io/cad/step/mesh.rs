//! Meshes in a STEP file. They have no surfaces to constrain, so they are left out, and a warning says so.

use super::file::StepFile;
use super::products::{representations, title};
use super::record::Record;

pub(super) fn is_mesh(record: Record) -> bool {
    record.has_type(|kind| kind.starts_with("TESSELLATED_") || kind.contains("TRIANGULATED_"))
}

/// A mesh itself or its points, and not an annotation or a representation that shows one.
pub(super) fn is_mesh_data(record: Record) -> bool {
    let shows = |kind: &str| kind.contains("SHAPE_REPRESENTATION") || kind.contains("ANNOTATION");
    record.is("COORDINATES_LIST") || is_mesh(record) && !record.has_type(shows)
}

pub(super) fn holds_mesh(record: Record) -> bool {
    record.has_type(|kind| kind.ends_with("SHAPE_REPRESENTATION")) && record.references().any(is_mesh)
}

pub(super) fn has_mesh(file: &StepFile) -> bool {
    file.records().any(holds_mesh)
}

/// Whether a mesh names the exact solid, shell or face that it shows.
fn shows_exact_shape(mesh: Record) -> bool {
    let is_exact = |next: Record| !is_mesh(next) && !next.is("COORDINATES_LIST");
    mesh.references().any(|next| is_exact(next) || is_mesh(next) && next.references().any(is_exact))
}

/// A warning for each part that is wholly or partly a mesh. `has_faces` tells which products have exact faces.
pub(super) fn warnings(file: &StepFile, has_faces: impl Fn(Record) -> bool) -> Vec<String> {
    if !has_mesh(file) {
        return Vec::new();
    }
    let warning = |(product, representations): (Record, Vec<Record>)| {
        let items = representations.into_iter().filter(|own| !own.is("DRAUGHTING_MODEL")).flat_map(Record::references);
        let meshes: Vec<Record> =
            items.filter(|&item| is_mesh(item) && !item.is("TESSELLATED_ANNOTATION_OCCURRENCE")).collect();
        if !meshes.is_empty() && !has_faces(product) {
            return Some(format!("the part `{}` is only a mesh, and is left out", title(product)));
        }
        let is_extra = meshes.into_iter().any(|mesh| !shows_exact_shape(mesh));
        is_extra.then(|| format!("the part `{}` has a mesh beside its exact faces, which is left out", title(product)))
    };
    let mut warnings: Vec<String> = representations(file).filter_map(warning).collect();
    warnings.dedup();
    warnings
}
