//! Following faces from a shape to its edited version, by geometry alone.

mod driven;
mod faults;
mod patterns;

use crate::support::in_project;
use crate::support::sketch::Vec3;
use flexion::{EntityType, Model, Update};

fn sample(name: &str) -> Model {
    Model::from_file(in_project(&format!("tests/suite/matching/samples/{name}.brep"))).unwrap()
}

fn position(model: &Model, face: &str) -> Vec3 {
    model.entities().find(|own| own.0 == face).unwrap().1.position().into()
}

/// The cylinder of this radius whose axis is at `x` and `y`.
fn hole(model: &Model, radius: f64, [x, y]: [f64; 2]) -> String {
    let mut holes = model.entities().filter(|(_, own)| own.kind() == EntityType::Cylinder && own.sizes() == [radius]);
    holes.find(|(_, own)| (own.position()[0] - x).hypot(own.position()[1] - y) < 1e-6).unwrap().0.to_owned()
}

/// The plane that looks this way.
fn side(model: &Model, direction: [f64; 3]) -> String {
    let mut planes = model.entities().filter(|(_, own)| own.kind() == EntityType::Plane);
    planes.find(|(_, own)| own.direction() == Some(direction)).unwrap().0.to_owned()
}

/// The same solid with its faces in another order, by way of a STEP file.
fn shuffled(model: &Model, random: &mut fastrand::Rng) -> Model {
    let text = String::from_utf8(model.to_cad_bytes("part.step").unwrap()).unwrap();
    let shuffle = |record: &str| {
        let Some((head, faces)) = record.rsplit_once('(').filter(|_| record.contains("CLOSED_SHELL(")) else {
            return record.to_owned();
        };
        let mut faces: Vec<&str> = faces.trim_end_matches([')', ' ', '\n']).split(',').collect();
        random.shuffle(&mut faces);
        format!("{head}({}))", faces.join(","))
    };
    let file = tempfile::Builder::new().suffix(".step").tempfile().unwrap();
    std::fs::write(file.path(), text.split(';').map(shuffle).collect::<Vec<_>>().join(";")).unwrap();
    Model::from_file(file.path()).unwrap()
}

/// For each old face, the one that has its constraints.
fn heirs(update: &Update) -> Vec<Option<&str>> {
    update.faces.iter().map(|face| face.new.first().map(String::as_str)).collect()
}
