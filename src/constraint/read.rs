//! Reads a constraint on given geometry: picks its [`Form`], measures its value, and says whether it is met.

use super::about::About;
use super::between::{Between, ball_radius};
use super::contact::Contact;
use super::edge::{self, Chamfer};
use super::equations::{Equations, Placed};
use super::form::{Form, Miss, Reading};
use super::pair::Pair;
use super::refusal::undetermined;
use super::{ConstraintType, Link, along};
use crate::base::error::Result;
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Element, EntityType, Operand};

impl Link {
    /// Fails if the constraint has no meaning for its operands.
    #[inline]
    pub fn read(&self, elements: &[Element], tolerance: &Tolerance) -> Result<Reading> {
        if self.is_reference {
            let reading = Self { is_reference: false, ..self.clone() }.read(elements, tolerance)?;
            return Ok(Reading { form: Form::Nothing, ..reading });
        }
        if let Some([low, high]) = self.limits {
            let unstated = Self { value: None, limits: None, ..self.clone() }.read(elements, tolerance)?;
            let is_angle = self.kind.quantity() == Some(Quantity::Angle);
            let allowed = if is_angle { tolerance.angle.to_degrees() } else { tolerance.length };
            if unstated.measured.is_some_and(|measured| (low - allowed..=high + allowed).contains(&measured)) {
                return Ok(unstated);
            }
        }
        // Most constraints are on two faces, and need none of the copies that the others do.
        if let [Operand::Base(first), Operand::Base(second)] = self.on[..]
            && self.kind != ConstraintType::Tangent
            && let both = [&elements[first], &elements[second]]
            && let Some(reading) = Pair::read(self.kind, both, self.value, tolerance)
        {
            return Ok(reading);
        }
        self.read_in_general(elements, tolerance)
    }

    fn read_in_general(&self, elements: &[Element], tolerance: &Tolerance) -> Result<Reading> {
        let place = |index: usize| Placed::new(&self.on[index], elements).ok_or_else(|| undetermined(&self.on[index]));
        let first = place(0)?;
        let reading = match self.kind {
            ConstraintType::Rigid | ConstraintType::Fixed => {
                (1..self.on.len()).try_for_each(|index| place(index).map(drop))?;
                Some(Reading { form: Form::Rigid, measured: None, miss: None })
            }
            ConstraintType::Symmetric => {
                let (second, mirror) = (place(1)?, place(2)?);
                let is_alike =
                    first.kind == second.kind || first.kind.is_derived() && first.carrier() == second.carrier();
                let reach = (second.point - first.mirrored_in(&mirror).point).norm();
                (is_alike && mirror.kind == EntityType::Plane)
                    .then(|| self.read_by_residuals([(Form::Symmetric, reach)].into_iter(), elements, tolerance))
            }
            ConstraintType::DistanceAlong => along::read([&first, &*place(1)?, &*place(2)?], self.value, tolerance),
            ConstraintType::Aligned => along::read_aligned([&first, &*place(1)?, &*place(2)?], tolerance),
            ConstraintType::Centered => {
                along::read_centered(&(0..self.on.len()).map(place).collect::<Result<Vec<_>>>()?, tolerance)
            }
            ConstraintType::AngleAbout => About::read([&first, &*place(1)?, &*place(2)?], self.value, tolerance),
            ConstraintType::EdgeDistance => edge::read([&first, &*place(1)?, &*place(2)?], self.value, tolerance),
            ConstraintType::Chamfer => Chamfer::read([&first, &*place(1)?, &*place(2)?], self.value, tolerance)
                .map(|(chamfer, size)| self.with_value(Form::Chamfer(chamfer), size, elements, tolerance)),
            ConstraintType::Fillet | ConstraintType::Tangent if self.on.len() == 3 => {
                self.read_between([&first, &*place(1)?, &*place(2)?], elements, tolerance)
            }
            _ if self.on.len() == 1 => self.read_size(&first, tolerance),
            ConstraintType::EqualRadius => read_equal_radius([&first, &*place(1)?], tolerance),
            kind => {
                let second = place(1)?;
                let both = [&*first, &*second];
                let is_curved_twice = |element: &&Element| matches!(element.kind, EntityType::Cone | EntityType::Torus);
                if kind == ConstraintType::Tangent && both.iter().any(is_curved_twice) {
                    let contacts = Contact::possible(both);
                    let forms = contacts.iter().map(|&contact| (Form::Contact(contact), contact.reach(both)));
                    (!contacts.is_empty()).then(|| self.read_by_residuals(forms, elements, tolerance))
                } else {
                    Pair::read(kind, both, self.value, tolerance)
                }
            }
        };
        reading.ok_or_else(|| self.refusal(elements))
    }

    /// The equations to take ranks from at this geometry, whether or not it meets the constraint.
    pub fn form_at(&self, elements: &[Element], tolerance: &Tolerance) -> Result<Form> {
        Ok(self.read(elements, tolerance)?.form_at(self, elements, tolerance))
    }

    fn read_size(&self, element: &Element, tolerance: &Tolerance) -> Option<Reading> {
        let (slot, factor) = match (self.kind, element.kind) {
            (ConstraintType::Length, EntityType::Edge) | (ConstraintType::HalfAngle, EntityType::Cone) => (0, 1.0),
            (ConstraintType::MinorRadius, EntityType::Torus) => (1, 1.0),
            (ConstraintType::Radius | ConstraintType::Diameter, kind) if kind.has_radius() => {
                let factor = if self.kind == ConstraintType::Diameter { 2.0 } else { 1.0 };
                // The radius of a fillet is the minor radius of its torus.
                let off = |slot: usize| (element.sizes[slot] * factor - self.value.unwrap_or(f64::INFINITY)).abs();
                let is_minor = self.torus_radius.map_or(off(1) < off(0), |slot| slot == 1);
                (usize::from(kind == EntityType::Torus && is_minor), factor)
            }
            _ => return None,
        };
        let quantity = element.kind.size_quantity();
        let (shown, allowed) = match quantity {
            Quantity::Angle => (1_f64.to_degrees(), tolerance.angle),
            Quantity::Length => (1.0, tolerance.length),
        };
        let measured = element.sizes[slot] * factor * shown;
        let stated = self.value.unwrap_or(measured);
        let miss = ((stated - measured).abs() > allowed * shown).then_some(Miss { stated, measured, quantity });
        Some(Reading { form: Form::Size { slot, factor, target: stated / shown }, measured: Some(measured), miss })
    }

    fn read_between(&self, operands: [&Element; 3], elements: &[Element], tolerance: &Tolerance) -> Option<Reading> {
        let (is_fillet, radius) = (self.kind == ConstraintType::Fillet, ball_radius(operands[0]));
        if is_fillet && operands[0].kind == EntityType::Freeform {
            // A spline follows its supports, and its radius is a given size. Only a shape says what that is.
            let measured = operands[0].spline_fillet_radius().or(self.value)?;
            let miss = along::sided(measured, self.value, tolerance).2;
            return Some(Reading { form: Form::Rigid, measured: Some(measured), miss });
        }
        let form = Form::Between(Between::read(operands, is_fillet.then(|| self.value.unwrap_or(radius)), tolerance)?);
        let mut reading = match is_fillet {
            true => self.with_value(form, radius, elements, tolerance),
            false => self.read_by_residuals([(form, 0.0)].into_iter(), elements, tolerance),
        };
        // The rows take the direction from one support, so they would not show the other's tilt.
        for support in &self.on[1..] {
            let tangency = Self::new(ConstraintType::Tangent, [self.on[0].clone(), support.clone()]);
            reading.miss = reading.miss.or(tangency.read(elements, tolerance).ok()?.miss);
        }
        Some(reading)
    }

    /// The reading of a form that has relations and one length, which measures `measured`.
    fn with_value(&self, form: Form, measured: f64, elements: &[Element], tolerance: &Tolerance) -> Reading {
        let of_relations = || self.read_by_residuals([(form, 0.0)].into_iter(), elements, tolerance).miss;
        Reading {
            form,
            measured: Some(measured),
            miss: along::sided(measured, self.value, tolerance).2.or_else(of_relations),
        }
    }

    /// The first of `forms` that the geometry meets; failing that, the first that misses in fewest
    /// equations.
    fn read_by_residuals(
        &self,
        forms: impl Iterator<Item = (Form, f64)>,
        elements: &[Element],
        tolerance: &Tolerance,
    ) -> Reading {
        let mut equations = Equations::new(elements, true);
        let mut best =
            (usize::MAX, Reading { form: Form::Nothing, measured: None, miss: Some(Miss::length(0.0, 0.0)) });
        for (form, reach) in forms {
            form.write_residuals(self, &mut equations);
            let missed = equations.rows().iter().filter(|row| row.excess(tolerance, reach) > 1.0);
            let worst = missed.clone().max_by(|a, b| a.excess(tolerance, reach).total_cmp(&b.excess(tolerance, reach)));
            let miss = worst.map(|row| Miss::of_residual(row.residual, row.quantity));
            let count = missed.count();
            if count < best.0 && !equations.rows().is_empty() {
                best = (count, Reading { form, measured: None, miss });
            }
            if best.0 == 0 {
                break;
            }
        }
        best.1
    }
}

fn read_equal_radius([a, b]: [&Element; 2], tolerance: &Tolerance) -> Option<Reading> {
    let count = |element: &Element| if element.kind.has_radius() { element.kind.size_names().len() } else { 0 };
    let pairs = (0..count(a)).flat_map(|first| (0..count(b)).map(move |second| [first, second]));
    let difference = |slots: &[usize; 2]| (a.sizes[slots[0]] - b.sizes[slots[1]]).abs();
    let slots = pairs.min_by(|x, y| difference(x).total_cmp(&difference(y)))?;
    let miss = (difference(&slots) > tolerance.length).then(|| Miss::length(a.sizes[slots[0]], b.sizes[slots[1]]));
    Some(Reading { form: Form::EqualSize { slots }, measured: None, miss })
}
