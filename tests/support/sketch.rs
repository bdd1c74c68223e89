//! A model as plain data, to be posed, scaled, shuffled and disturbed before it is built.

use flexion::Model;
use nalgebra::{Rotation3, Vector3};
use serde_json::{Value, json};

pub type Vec3 = Vector3<f64>;

pub fn vector(value: &Value) -> Vec3 {
    Vec3::from_fn(|axis, _| value[axis].as_f64().unwrap_or(0.0))
}

#[derive(Clone, Debug)]
pub struct Sketch(pub Value);

impl Sketch {
    pub fn of(model: &Model) -> Self {
        Self(serde_json::from_str(&model.to_json()).unwrap())
    }

    pub fn model(&self) -> Model {
        Model::from_json(&self.0.to_string()).unwrap()
    }

    pub fn list(&mut self, name: &str) -> &mut Vec<Value> {
        self.0[name].as_array_mut().unwrap()
    }

    fn map_vectors(mut self, field: &str, mut map: impl FnMut(Vec3) -> Vec3) -> Self {
        for value in self.list("entities").iter_mut().filter_map(|entity| entity.get_mut(field)) {
            *value = json!(map(vector(value)).as_slice());
        }
        self
    }

    pub fn posed(self, turn: Vec3, shift: Vec3) -> Self {
        let rotation = Rotation3::new(turn);
        self.map_vectors("point", |point| rotation * point + shift)
            .map_vectors("direction", |direction| rotation * direction)
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        let scale = |object: &mut Value, field: &str| {
            if let Some(length) = object[field].as_f64() {
                object[field] = json!(length * factor);
            }
        };
        self.list("entities")
            .iter_mut()
            .for_each(|entity| ["radius", "minor_radius"].iter().for_each(|size| scale(entity, size)));
        let is_length = |constraint: &&mut Value| !constraint["type"].as_str().unwrap().contains("angle");
        self.list("constraints").iter_mut().filter(is_length).for_each(|constraint| scale(constraint, "value"));
        self.map_vectors("point", |point| point * factor)
    }

    pub fn shuffled(mut self, random: &mut fastrand::Rng) -> Self {
        random.shuffle(self.list("entities"));
        random.shuffle(self.list("constraints"));
        self
    }

    /// Every coordinate is off by up to `length`, and every direction by up to `angle`.
    pub fn noisy(self, length: f64, angle: f64, random: &mut fastrand::Rng) -> Self {
        let mut noise = || Vec3::from_fn(|_, _| 2.0 * random.f64() - 1.0);
        self.map_vectors("point", |point| point + noise() * length)
            .map_vectors("direction", |direction| direction.normalize() + noise() * angle)
    }
}
