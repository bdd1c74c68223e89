//! What a constraint means on given geometry: which equations it has, and whether they are met.

use super::contact::Contact;
use super::equations::{Equations, Placed, Role};
use super::pair::Pair;
use super::{ConstraintType, Link, along, rigid, symmetric};
use crate::base::error::{Error, Result};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Element, EntityType, Operand};

/// The choice of equations for a constraint. It stays the same while the geometry is moved.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Pair(Pair),
    /// One size, or an edge's length, times `factor` is `target`.
    Size {
        slot: usize,
        factor: f64,
        target: f64,
    },
    EqualSize {
        slots: [usize; 2],
    },
    Along {
        offset: f64,
    },
    Contact(Contact),
    Rigid,
    Symmetric,
    Nothing,
}

/// What the geometry does not meet. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Miss {
    pub stated: f64,
    pub measured: f64,
    pub quantity: Quantity,
}

impl Miss {
    /// Of a relation whose equation is off by a length, or by an angle in radians.
    pub fn of_residual(residual: f64, quantity: Quantity) -> Self {
        let measured = if quantity == Quantity::Angle { residual.to_degrees() } else { residual };
        Self { stated: 0.0, measured: measured.abs(), quantity }
    }

    pub(super) fn length(stated: f64, measured: f64) -> Self {
        Self { stated, measured, quantity: Quantity::Length }
    }

    pub(super) fn angle(stated: f64, measured: f64) -> Self {
        Self { stated, measured, quantity: Quantity::Angle }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub form: Form,
    /// The value that the geometry has, for a type that takes one.
    pub measured: Option<f64>,
    pub miss: Option<Miss>,
}

impl Reading {
    /// As [`Link::form_at`], for the link that was read.
    pub fn form_at(&self, link: &Link, elements: &[Element], tolerance: &Tolerance) -> Form {
        if self.miss.is_some() { self.form.relaxed(link, elements, tolerance) } else { self.form }
    }
}

impl Link {
    /// Fails if the constraint has no meaning for its operands.
    #[inline]
    pub fn read(&self, elements: &[Element], tolerance: &Tolerance) -> Result<Reading> {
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
            form.write(self, &mut equations);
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

    #[cold]
    fn refusal(&self, elements: &[Element]) -> Error {
        let kinds: Vec<_> = self.on.iter().filter_map(|operand| Some(operand.element(elements)?.kind)).collect();
        let named: Vec<_> = kinds.iter().map(|kind| kind.with_article()).collect();
        let error = Error::invalid(format!("{} does not apply to {}", self.kind.title(), named.join(" and ")));
        error.with_hint(match self.kind {
            ConstraintType::Symmetric => "it takes two entities of one type, then the plane that mirrors them",
            ConstraintType::DistanceAlong => {
                "it takes two points, axes or planes that each have one place along the third's normal or axis"
            }
            ConstraintType::Length => "it takes a straight edge",
            ConstraintType::MinorRadius => "it takes a torus",
            ConstraintType::HalfAngle => "it takes a cone",
            kind if kind.is_size() => "it takes cylinders, spheres, circles or tori",
            _ if kinds.iter().any(|kind| matches!(kind, EntityType::Freeform | EntityType::Extrusion)) => {
                "a freeform or extruded face can be held by Rigid, Fixed or Symmetric, or left out with Ignore"
            }
            ConstraintType::Coaxial => "it takes two entities that each have an axis",
            ConstraintType::Concentric => "it takes two entities that each have a centre; for axes, use Coaxial",
            ConstraintType::Tangent => "one of the two must be curved; for planes, use Coincident",
            _ => "it takes planes or entities that have an axis",
        })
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

#[cold]
fn undetermined(operand: &Operand) -> Error {
    let name = if let Operand::Derived(derived) = operand { derived.id.as_str() } else { "an entity" };
    Error::invalid(format!("{name} is not determined by its faces"))
}

impl Form {
    /// Replaces the contents of `out` by the equations at its geometry.
    /// `None` if that geometry no longer determines an operand.
    #[inline]
    pub fn write(&self, link: &Link, out: &mut Equations) -> Option<()> {
        out.clear();
        let elements = out.elements;
        let place = |index: usize| Placed::new(&link.on[index], elements);
        let first = &place(0)?;
        match *self {
            Self::Pair(pair) => pair.write([first, &place(1)?], out),
            Self::Size { slot, factor, target } => out.sizes(&[(first, slot, factor)], target, Role::Value),
            Self::EqualSize { slots } => {
                out.sizes(&[(first, slots[0], -1.0), (&place(1)?, slots[1], 1.0)], 0.0, Role::Relation)
            }
            Self::Along { offset } => along::write([first, &place(1)?, &place(2)?], offset, out),
            Self::Contact(contact) => contact.write([first, &place(1)?], out),
            Self::Rigid => rigid::write(&(0..link.on.len()).map(place).collect::<Option<Vec<_>>>()?, out)?,
            Self::Symmetric => symmetric::write([first, &place(1)?, &place(2)?], out)?,
            Self::Nothing => {}
        }
        Some(())
    }

    /// Whether each row has one load an entity, and no row repeats another.
    pub fn has_plain_rows(&self, link: &Link) -> bool {
        matches!((self, &link.on[..]), (Self::Pair(_), [Operand::Base(_), Operand::Base(_)]))
    }

    /// Whether its value is taken along a direction, so that a negative one means the other side.
    pub fn has_sides(&self) -> bool {
        matches!(self, Self::Along { .. }) || matches!(self, Self::Pair(pair) if pair.has_sides())
    }

    pub fn has_branches(&self) -> bool {
        matches!(self, Self::Pair(pair) if pair.has_branches())
    }

    /// Whether the geometry can move to where the constraint has other equations, while it is met all the way.
    pub fn can_change(&self) -> bool {
        matches!(self, Self::Pair(pair) if pair.is_skew()) || matches!(self, Self::Contact(_))
    }

    pub fn has_rows_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Pair(first), Self::Pair(second)) => first.has_rows_of(second),
            (Self::Contact(first), Self::Contact(second)) => first == second,
            _ => true,
        }
    }

    /// The equations to take ranks from where the geometry cannot be made to meet this form.
    pub fn relaxed(&self, link: &Link, elements: &[Element], tolerance: &Tolerance) -> Self {
        let element = |index: usize| link.on[index].element(elements);
        match self {
            Self::Pair(pair) => {
                element(0).zip(element(1)).map_or(Self::Nothing, |(a, b)| Self::Pair(pair.relaxed([&a, &b], tolerance)))
            }
            Self::Symmetric | Self::Contact(Contact::Everywhere | Contact::Tube | Contact::Generator) => Self::Nothing,
            other => *other,
        }
    }
}
