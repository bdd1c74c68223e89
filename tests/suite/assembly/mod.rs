//! Assemblies as components and mates. `samples/make.tcl` makes the solids.

mod constraints;
mod joints;
mod real;

use crate::support::in_project;
use flexion::{Model, Report};

fn sample(name: &str) -> Model {
    Model::from_file(in_project(&format!("tests/suite/assembly/samples/{name}.brep"))).unwrap()
}

/// As the command treats a CAD file alone.
fn related(model: &Model) -> Model {
    let mut model = model.clone();
    model.set_free_sizes(true);
    model.add_pmi().unwrap();
    model.add_relations().unwrap();
    model
}

fn description(report: &Report, name: &str) -> Option<String> {
    report.components().into_iter().find(|own| own.name == name).unwrap().description
}

#[track_caller]
fn assert_parts_are_of_whole_components(report: &Report) {
    let parts: Vec<Vec<&str>> = report.parts().map(|part| part.entities).collect();
    for component in report.components() {
        let part = &parts[component.rigid_part.unwrap()];
        assert!(component.faces.iter().all(|face| part.contains(face)), "{}", component.name);
    }
}
