//! Names and colours across an edit.

use crate::Model;
use crate::base::ids::{FaceId, Id};
use crate::base::progress::Progress;
use crate::brep::{Appearance, Brep, Colour};
use crate::occt::files::read_brep;
use std::path::Path;

const RED: Option<Colour> = Some(Colour { rgb: [1.0, 0.0, 0.0], transparency: 0.0 });
const GLASS: Option<Colour> = Some(Colour { rgb: [0.0, 0.5, 1.0], transparency: 0.75 });

fn fault(path: &str) -> Model {
    Model::from_file(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults").join(path)).unwrap()
}

/// The shape alone, as a rebuild gives it.
fn bare(model: &Model) -> Brep {
    read_brep(&model.to_cad_bytes("a.brep").unwrap(), false).unwrap()
}

/// What a STEP file of the shape says.
fn written(brep: Brep) -> Appearance {
    let bytes = crate::occt::model_of(brep).unwrap().to_cad_bytes("a.step").unwrap();
    super::step::read(str::from_utf8(&bytes).unwrap(), None, false, Progress::SILENT).unwrap().appearance
}

#[test]
fn names_and_colours_follow_faces_that_split_merge_or_appear() {
    // A block of six faces, and a pin: its side, and then its two ends.
    let assembly = fault("files/external/top.stp");
    let mut old = Brep { appearance: assembly.0.brep.as_ref().unwrap().appearance.clone(), ..bare(&assembly) };
    old.appearance.nodes[1].colour = GLASS;
    [0, 6].into_iter().for_each(|face| old.appearance.faces[face].colour = RED);

    let mut new = bare(&assembly);
    let pairs = [(0, 1), (0, 2), (1, 0), (2, 3), (3, 3), (4, 4), (6, 6)];
    new.inherit(&old, pairs.map(|(old, new)| (FaceId::new(old), FaceId::new(new))));
    let after = written(new);
    let colours: Vec<_> =
        after.faces.iter().map(|face| face.colour.or(after.colour_of_node(face.node.unwrap()))).collect();
    assert_eq!(colours, [GLASS, RED, RED, GLASS, GLASS, GLASS, RED, RED, RED]);
    let names: Vec<_> = after.nodes.iter().filter_map(|node| Some(node.product.as_ref()?.name.as_str())).collect();
    assert_eq!(names, ["top", "a", "b"]);
}

#[test]
fn a_solid_that_falls_in_two_stays_one_product() {
    let plate = fault("pmi/metres-qualified.stp");
    let old = plate.0.brep.as_ref().unwrap();
    let mut new = bare(&fault("files/external/top.stp"));
    new.inherit(old, [0, 6].map(|face| (FaceId::new(0), FaceId::new(face))));
    assert_eq!(new.file_unit.symbol(), "m");
    let products: Vec<_> = written(new).nodes.into_iter().filter_map(|node| node.product).collect();
    assert_eq!(products, [old.appearance.nodes[0].product.clone().unwrap()]);
}
