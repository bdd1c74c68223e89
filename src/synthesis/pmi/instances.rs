//! An annotation is made once for a part, and names that part's faces wherever an assembly puts it. It holds within
//! each instance, and says nothing of where one instance is from another.

use crate::base::ids::{EdgeId, FaceId, OccurrenceId};
use crate::base::lists::distinct;
use crate::brep::{Brep, FileAnnotation, Target};
use crate::model::ModelData;

/// The annotation once for each component that does not follow another, if all of its ends are on the same several
/// components; otherwise as it is.
pub(super) fn per_component(model: &ModelData, brep: &Brep, annotation: &FileAnnotation) -> Vec<FileAnnotation> {
    let of_face = |face: &FaceId| brep.assembly().and_then(|assembly| assembly.occurrence_of(face.entity()));
    let of_edge = |edge: &EdgeId| brep.edge_faces[*edge].first().map(of_face);
    let bodies =
        |target: &Target| distinct(target.faces.iter().map(of_face).chain(target.edges.iter().filter_map(of_edge)));
    let own = bodies(&annotation.first);
    let others = annotation.datums.iter().map(|datum| &datum.1).chain([&annotation.second]);
    if own.len() < 2 || others.map(bodies).any(|theirs| !theirs.is_empty() && theirs != own) {
        return vec![annotation.clone()];
    }
    let within = |body| {
        let part = |target: &Target| Target {
            faces: target.faces.iter().copied().filter(|face| of_face(face) == body).collect(),
            edges: target.edges.iter().copied().filter(|edge| of_edge(edge) == Some(body)).collect(),
            points: target.points.clone(),
            ..*target
        };
        FileAnnotation {
            title: annotation.title.clone(),
            first: part(&annotation.first),
            second: part(&annotation.second),
            datums: annotation.datums.iter().map(|(letter, target)| (letter.clone(), part(target))).collect(),
            ..*annotation
        }
    };
    let follows = |body: OccurrenceId| model.leader_of(body) != body && own.contains(&Some(model.leader_of(body)));
    own.iter().copied().filter(|body| !body.is_some_and(follows)).map(within).collect()
}
