//! New values, and the geometry that they give.

#[cfg(feature = "occt")]
mod assemblies;
#[cfg(all(feature = "occt", feature = "cli"))]
mod command;
#[cfg(feature = "occt")]
mod repeated;
#[cfg(feature = "occt")]
mod shapes;
mod surfaces;

use crate::support::sketch::Vec3;
use flexion::{DriveOptions, Driven, Entity, Error, ErrorKind, Model};

fn set(model: &Model, values: &[(&str, &str)]) -> Driven {
    model.drive_with(values, DriveOptions::default()).unwrap()
}

fn refused(model: &Model, values: &[(&str, &str)]) -> Error {
    let error = model.drive_with(values, DriveOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Refused, "{error}");
    error
}

fn entity(model: &Model, id: &str) -> Entity {
    model.entities().find(|own| own.0 == id).unwrap().1
}

#[track_caller]
fn assert_at(model: &Model, id: &str, expected: [f64; 3]) {
    let position = entity(model, id).position();
    assert!((Vec3::from(position) - Vec3::from(expected)).norm() < 1e-7, "{id} is at {position:?}");
}

fn told(driven: &Driven) -> Vec<String> {
    driven.movements.iter().map(ToString::to_string).collect()
}
