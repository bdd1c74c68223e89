//! What a constraint means on given geometry: which equations it has, and whether they are met.

use super::about::About;
use super::between::Between;
use super::contact::Contact;
use super::edge::{self, Chamfer};
use super::equations::{Equations, Placed, Role};
use super::pair::Pair;
use super::{Link, along, rigid, symmetric};
use crate::base::tolerance::Tolerance;
use crate::base::units::Quantity;
use crate::geometry::{Element, Operand};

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
        role: Role,
    },
    /// Along the normal of the operand at this place.
    Centered {
        reference: usize,
    },
    About(About),
    FromEdge {
        offset: f64,
        has_sides: bool,
    },
    Chamfer(Chamfer),
    Between(Between),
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

impl Form {
    /// Replaces the contents of `out` by the equations at its geometry.
    /// `None` if that geometry no longer determines an operand.
    #[inline]
    pub fn write(&self, link: &Link, out: &mut Equations) -> Option<()> {
        out.clear();
        let elements = out.elements;
        let place = |index: usize| Placed::new(&link.on[index], elements);
        let (first, all) = (&place(0)?, || (0..link.on.len()).map(place).collect::<Option<Vec<_>>>());
        match *self {
            Self::Pair(pair) => pair.write([first, &place(1)?], out),
            Self::Size { slot, factor, target } => out.sizes(&[(first, slot, factor)], target, Role::Value),
            Self::EqualSize { slots } => {
                out.sizes(&[(first, slots[0], -1.0), (&place(1)?, slots[1], 1.0)], 0.0, Role::Relation)
            }
            Self::Along { offset, role } => along::write([first, &place(1)?, &place(2)?], offset, role, out),
            Self::Centered { reference } => along::write_centered(&all()?, reference, out),
            Self::About(about) => about.write([first, &place(1)?, &place(2)?], out),
            Self::FromEdge { offset, .. } => edge::write([first, &place(1)?, &place(2)?], offset, out)?,
            Self::Chamfer(chamfer) => chamfer.write([first, &place(1)?, &place(2)?], out)?,
            Self::Between(between) => between.write([first, &place(1)?, &place(2)?], out)?,
            Self::Contact(contact) => contact.write([first, &place(1)?], out),
            Self::Rigid => rigid::write(&all()?, out)?,
            Self::Symmetric => symmetric::write([first, &place(1)?, &place(2)?], out)?,
            Self::Nothing => {}
        }
        Some(())
    }

    /// The same without the gradients, which is quicker.
    pub fn write_residuals(&self, link: &Link, out: &mut Equations) -> Option<()> {
        out.wants_loads = false;
        let written = self.write(link, out);
        out.wants_loads = true;
        written
    }

    /// Whether each row has one load an entity, and no row repeats another.
    pub fn has_plain_rows(&self, link: &Link) -> bool {
        matches!((self, &link.on[..]), (Self::Pair(_), [Operand::Base(_), Operand::Base(_)]))
    }

    /// Whether its value is taken along a direction, so that a negative one means the other side.
    pub fn has_sides(&self) -> bool {
        matches!(self, Self::Along { .. } | Self::About(_) | Self::FromEdge { has_sides: true, .. })
            || matches!(self, Self::Pair(pair) if pair.has_sides())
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
