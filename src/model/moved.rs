//! A model whose entities have been moved onto its constraints.

use super::ModelData;
use super::expression::Expression;
use crate::base::error::Result;
use crate::base::units::tidy;
use crate::constraint::{Constraint, ConstraintType};
use crate::geometry::{Derivation, Derived, Element, Operand};
use std::collections::HashMap;
use std::sync::Arc;

impl Constraint {
    /// Whether its value asks for the other side: a negative one does, and so does an angle about an axis of over 180°.
    pub(crate) fn changes_side(&self) -> bool {
        self.value.is_some_and(|value| value < 0.0 || self.kind == ConstraintType::AngleAbout && value > 180.0)
    }

    /// The same place, as it is measured once the geometry is there: -5 mm is 5 mm, and 230° is 130°.
    pub(crate) fn on_its_new_side(&self) -> Self {
        let Some(value) = self.value.filter(|_| self.changes_side()) else { return self.clone() };
        let is_round = self.kind == ConstraintType::AngleAbout && value.abs() > 180.0;
        let shift = if is_round { -360.0 * (value / 360.0).round() } else { 0.0 };
        let is_negated = value + shift < 0.0;
        let rewritten = |text: &String| {
            let expression = Expression::parse(text).ok()?;
            Some(match (is_round, is_negated) {
                (false, _) => expression.negated(),
                (true, true) => format!("{}° - {}", -shift, expression.as_factor()),
                (true, false) => format!("{text} {} {}°", if shift < 0.0 { '-' } else { '+' }, shift.abs()),
            })
        };
        let shifted = |number: f64| if is_round { tidy(number + shift) } else { number };
        Self {
            value: Some(shifted(value).abs()),
            limits: self
                .limits
                .map(|limits| limits.map(shifted))
                .map(|[low, high]| if is_negated { [-high, -low] } else { [low, high] }),
            expression: self.expression.as_ref().and_then(rewritten),
            ..self.clone()
        }
    }
}

impl ModelData {
    /// The model with its elements in new places. Vertices follow their faces, and negative distances turn positive.
    pub fn moved_to(&self, elements: Vec<Element>) -> Result<Self> {
        let mut model = Self { elements, ..self.clone() };
        let mut follower = Follower { elements: &model.elements, done: HashMap::new() };
        let names = Arc::make_mut(&mut model.names);
        let named = names.operands.values_mut().chain(names.by_lower_case.values_mut().flatten());
        for operand in named.chain(model.links.iter_mut().flat_map(|link| &mut link.on)) {
            if let Operand::Derived(derived) = operand {
                *derived = follower.follow(derived);
            }
        }
        model.derived.iter_mut().for_each(|derived| *derived = follower.follow(derived));
        for index in model.constraint_ids().filter(|&index| self.constraints[index].changes_side()) {
            model.restate(index, self.constraints[index].on_its_new_side())?;
        }
        model.relink();
        Ok(model)
    }
}

/// States each derived entity anew at the moved elements, once.
struct Follower<'a> {
    elements: &'a [Element],
    done: HashMap<String, Arc<Derived>>,
}

impl Follower<'_> {
    fn follow(&mut self, derived: &Arc<Derived>) -> Arc<Derived> {
        if let Some(done) = self.done.get(&derived.id) {
            return Arc::clone(done);
        }
        let derivation = match &derived.derivation {
            Derivation::Center => Derivation::Center,
            Derivation::Edge { ends } => Derivation::Edge { ends: ends.each_ref().map(|end| self.follow(end)) },
            &Derivation::Vertex { near, apex_tolerance } => {
                let near = derived.element(self.elements).map_or_else(|| self.onto_faces(derived, near), |at| at.point);
                Derivation::Vertex { near, apex_tolerance }
            }
        };
        let moved = Arc::new(Derived { id: derived.id.clone(), faces: derived.faces.clone(), derivation });
        self.done.insert(derived.id.clone(), Arc::clone(&moved));
        moved
    }

    /// For an edge's end that its faces leave loose, as beside a fillet: projects it on each in turn until it rests.
    fn onto_faces(&self, vertex: &Derived, mut point: crate::geometry::Vec3) -> crate::geometry::Vec3 {
        const SWEEPS: usize = 200;
        for &face in vertex.faces.iter().cycle().take(SWEEPS * vertex.faces.len()) {
            if let Some(offset) = self.elements[face].surface_offset(&point) {
                point -= offset.normal * offset.distance;
            }
        }
        point
    }
}
