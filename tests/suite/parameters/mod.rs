//! Parameters, expressions and tolerances: in constraint files, in model files and through `set`.

mod expressions;
mod files;
mod set;
mod update;

use crate::support::{model_of, with};
use flexion::{Entity, Model};

/// Planes F1, F2 and F3 at heights 0, 3 and 47, a plane F4 at 30° to them, a Ø6 hole F5 and a torus F6.
fn part() -> Model {
    let level = |height: f64| Entity::plane([0.0, 0.0, height], [0.0, 0.0, 1.0]);
    let sloped = Entity::plane([0.0; 3], [0.5, 0.0, 0.75_f64.sqrt()]);
    let (hole, ring) =
        (Entity::cylinder([0.0; 3], [0.0, 0.0, 1.0], 3.0), Entity::torus([0.0; 3], [0.0, 0.0, 1.0], 20.0, 2.0));
    model_of([level(0.0), level(3.0), level(47.0), sloped, hole, ring])
}

fn read(text: &str) -> Model {
    with(&part(), text)
}

fn values(model: &Model) -> Vec<f64> {
    model.constraints().iter().filter_map(|constraint| constraint.value()).collect()
}

/// The model's text, which must read back as the model, as must its model file.
#[track_caller]
fn written(model: &Model) -> String {
    let text = model.constraint_text().unwrap();
    for again in [read(&text), Model::from_json(&model.to_json()).unwrap()] {
        assert_eq!((again.constraints(), again.parameters()), (model.constraints(), model.parameters()), "{text}");
    }
    text
}
