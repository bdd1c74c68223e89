//! Models of any size whose answers are known by construction. The tests and the benchmark share them.

use flexion::ConstraintType::{self, *};
use flexion::{Constraint, Entity, Model};
use nalgebra::{Rotation3, Vector3};

type Vec3 = Vector3<f64>;
const AXES: [Vec3; 3] = [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)];

pub const FAMILIES: [&str; 8] = ["plate", "chain", "lattice", "linkage", "loose", "ring", "bodies", "grid"];

pub struct Generated {
    pub model: Model,
    pub flexion: usize,
    pub redundancy: usize,
}

enum Shape {
    Plane,
    Hole,
    Point,
}

struct Builder {
    random: fastrand::Rng,
    entities: Vec<(Shape, Vec3, Vec3)>,
    ties: Vec<(ConstraintType, [usize; 2])>,
    flexion: usize,
    redundancy: usize,
}

/// About `size` entities, in a random pose and order.
pub fn generate(family: &str, size: usize, seed: u64) -> Generated {
    let mut builder = Builder {
        random: fastrand::Rng::with_seed(seed),
        entities: Vec::new(),
        ties: Vec::new(),
        flexion: 0,
        redundancy: 0,
    };
    match family {
        "plate" => builder.plate(size),
        "chain" => builder.chain(size),
        "lattice" => builder.lattice(size),
        "linkage" => builder.linkage(size),
        "loose" => builder.loose(size),
        "ring" => builder.ring(size),
        "bodies" => builder.bodies(size),
        "grid" => builder.grid(size),
        _ => panic!("there is no family `{family}`"),
    }
    builder.finish()
}

impl Builder {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.random.f64()
    }

    fn add(&mut self, shape: Shape, point: Vec3, direction: Vec3) -> usize {
        self.entities.push((shape, point, direction));
        self.entities.len() - 1
    }

    fn tie(&mut self, kind: ConstraintType, first: usize, second: usize) {
        self.ties.push((kind, [first, second]));
    }

    /// A well-constrained cuboid: its three near faces, and its three far ones.
    fn block(&mut self, corner: Vec3, size: Vec3) -> ([usize; 3], [usize; 3]) {
        let near = AXES.map(|axis| self.add(Shape::Plane, corner, -axis));
        let far = AXES.map(|axis| self.add(Shape::Plane, corner + size, axis));
        for axis in 0..3 {
            self.tie(Distance, near[axis], far[axis]);
            self.tie(Perpendicular, near[axis], near[(axis + 1) % 3]);
        }
        (near, far)
    }

    /// Two dimensions place a hole. One in fifty lacks the second, and one in fifty has a third.
    fn drill(&mut self, point: Vec3, axis: Vec3, from: [usize; 3]) {
        let hole = self.add(Shape::Hole, point, axis);
        let count = match self.random.u8(..50) {
            0 => 1,
            1 => 3,
            _ => 2,
        };
        from[..count].iter().for_each(|&datum| self.tie(Distance, datum, hole));
        self.flexion += 2 * usize::from(count == 1);
        self.redundancy += 2 * usize::from(count == 3);
    }

    fn slab(&mut self, size: usize) -> (f64, [usize; 3], [usize; 3]) {
        let side = 20.0 * (size as f64).sqrt();
        let (near, far) = self.block(Vec3::zeros(), Vec3::new(side, side, 20.0));
        (side, near, far)
    }

    /// Holes and pockets, all dimensioned from three datum faces.
    fn plate(&mut self, size: usize) {
        let (side, near, far) = self.slab(size);
        while self.entities.len() < size {
            let at = Vec3::new(self.between(5.0, side - 15.0), self.between(5.0, side - 15.0), 10.0);
            if self.random.u8(..5) > 0 {
                self.drill(at, AXES[2], [near[0], near[1], far[0]]);
                continue;
            }
            for (datum, axis) in near.into_iter().zip(&AXES[..2]) {
                let (wall, opposite) =
                    (self.add(Shape::Plane, at, *axis), self.add(Shape::Plane, at + axis * 8.0, -axis));
                self.tie(Distance, datum, wall);
                self.tie(Distance, wall, opposite);
            }
            let floor = self.add(Shape::Plane, at, AXES[2]);
            self.tie(Distance, far[2], floor);
        }
    }

    /// Stairs, each step dimensioned from the one below, with a hole through it.
    fn chain(&mut self, size: usize) {
        let (_, [mut riser, _, mut tread]) = self.block(Vec3::zeros(), Vec3::repeat(10.0));
        let mut at = Vec3::new(10.0, 5.0, 10.0);
        while self.entities.len() < size {
            at += Vec3::new(self.between(5.0, 9.0), 0.0, self.between(1.0, 2.0));
            let below = [riser, tread];
            (riser, tread) = (self.add(Shape::Plane, at, AXES[0]), self.add(Shape::Plane, at, AXES[2]));
            self.tie(Distance, below[0], riser);
            self.tie(Distance, below[1], tread);
            self.drill(at - Vec3::new(3.0, 0.0, 0.5), AXES[1], [riser, tread, below[0]]);
        }
    }

    /// A square of holes, each placed from two neighbours. Both hold it parallel, which says that twice.
    fn lattice(&mut self, size: usize) {
        let side = (size - 6).isqrt();
        let (near, _) =
            self.block(Vec3::zeros(), Vec3::new(20.0 * side as f64 + 20.0, 20.0 * side as f64 + 20.0, 10.0));
        for index in 0..side * side {
            let (row, column) = (index / side, index % side);
            let [x, y] = [row, column].map(|step| 20.0 * (step + 1) as f64 + self.between(-0.2, 0.2));
            let hole = self.add(Shape::Hole, Vec3::new(x, y, 5.0), AXES[2]);
            if row == 0 || column == 0 {
                near[..2].iter().for_each(|&datum| self.tie(Distance, datum, hole));
            } else if index + 1 == side * side {
                self.tie(Distance, hole - side, hole);
                self.flexion += 1;
            } else {
                [hole - side, hole - 1].into_iter().for_each(|neighbour| self.tie(Distance, neighbour, hole));
                self.redundancy += 2;
            }
        }
    }

    /// Links hinged in a tree. A hinge is a shared axis and a shared face, and both hold the axis's direction.
    fn linkage(&mut self, size: usize) {
        let mut pins: Vec<(usize, usize)> = Vec::new();
        while self.entities.len() < size {
            let parent = (!pins.is_empty()).then(|| pins[self.random.usize(pins.len().saturating_sub(8)..pins.len())]);
            let at = parent.map_or(Vec3::zeros(), |(pin, _)| self.entities[pin].1);
            let (near, far) = self.block(at - Vec3::new(5.0, 5.0, 0.0), Vec3::new(40.0, 10.0, 4.0));
            let holes = [at, at + Vec3::new(30.0, 0.0, 4.0)].map(|point| self.add(Shape::Hole, point, AXES[2]));
            holes.iter().for_each(|&hole| near[..2].iter().for_each(|&datum| self.tie(Distance, datum, hole)));
            if let Some((pin, face)) = parent {
                self.tie(Coaxial, pin, holes[0]);
                self.tie(Coincident, face, near[2]);
                (self.flexion, self.redundancy) = (self.flexion + 1, self.redundancy + 2);
            }
            pins.push((holes[1], far[2]));
        }
    }

    /// Holes that each have one of their two dimensions: a part for every hole.
    fn loose(&mut self, size: usize) {
        let (side, near, _) = self.slab(size);
        while self.entities.len() < size {
            let at = Vec3::new(self.between(5.0, side - 5.0), self.between(5.0, side - 5.0), 10.0);
            let (hole, datum) = (self.add(Shape::Hole, at, AXES[2]), near[self.random.usize(..2)]);
            self.tie(Distance, datum, hole);
            self.flexion += 2;
        }
    }

    /// A chain of dimensions and the overall one: a single group that holds every constraint.
    fn ring(&mut self, size: usize) {
        for index in 0..size {
            let height = 3.0 * index as f64 + self.between(0.0, 1.0);
            self.add(Shape::Plane, AXES[2] * height, AXES[2]);
            self.tie(Distance, index, (index + 1) % size);
        }
        self.redundancy = 3;
    }

    /// Cuboids that nothing joins.
    fn bodies(&mut self, size: usize) {
        for _ in 0..size / 6 {
            let corner = Vec3::from_fn(|_, _| self.between(0.0, 1000.0));
            self.block(corner, Vec3::new(10.0, 20.0, 30.0));
        }
        self.flexion = 6 * (size / 6 - 1);
    }

    /// A cube of points with a bar between neighbours: nothing is braced, and elimination fills in.
    fn grid(&mut self, size: usize) {
        let side = (size as f64).cbrt().round() as usize;
        for index in 0..side.pow(3) {
            let strides = [1, side, side * side];
            let at = Vec3::from(strides.map(|stride| 10.0 * (index / stride % side) as f64 + self.between(-0.5, 0.5)));
            self.add(Shape::Point, at, AXES[2]);
            strides
                .into_iter()
                .filter(|stride| index / stride % side > 0)
                .for_each(|stride| self.tie(Distance, index - stride, index));
        }
        self.flexion = 3 * self.entities.len() - 6 - self.ties.len();
    }

    fn distance(&self, [first, second]: [usize; 2]) -> f64 {
        let ((shape, from, direction), (_, to, _)) = (&self.entities[first], &self.entities[second]);
        match shape {
            Shape::Plane => direction.dot(&(to - from)).abs(),
            Shape::Hole => direction.cross(&(to - from)).norm(),
            Shape::Point => (to - from).norm(),
        }
    }

    fn finish(mut self) -> Generated {
        let rotation = Rotation3::new(Vec3::from_fn(|_, _| self.between(-2.0, 2.0)));
        let shift = Vec3::from_fn(|_, _| self.between(-150.0, 150.0));
        let mut orders = [self.entities.len(), self.ties.len()].map(|count| (0..count).collect::<Vec<_>>());
        orders.iter_mut().for_each(|order| self.random.shuffle(order));
        let (mut model, name) = (Model::new(), |index: usize| format!("F{}", index + 1));
        for &index in &orders[0] {
            let (shape, point, direction) = &self.entities[index];
            let (point, direction) = ((rotation * point + shift).into(), (rotation * direction).into());
            let entity = match shape {
                Shape::Plane => Entity::plane(point, direction),
                Shape::Hole => Entity::cylinder(point, direction, 0.2),
                Shape::Point => Entity::point(point),
            };
            model.add_entity(&name(index), entity).unwrap();
        }
        for &index in &orders[1] {
            let (kind, on) = self.ties[index];
            let constraint = Constraint::new(kind, on.map(name)).with_id(format!("C{}", index + 1));
            model
                .add_constraint(if kind == Distance { constraint.with_value(self.distance(on)) } else { constraint })
                .unwrap();
        }
        Generated { model, flexion: self.flexion, redundancy: self.redundancy }
    }
}
