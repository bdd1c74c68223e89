//! Adding, changing and removing constraints.

use super::ModelData;
use super::entities::check_id;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::{ConstraintId, EntityId, Id};
use crate::constraint::{Constraint, ConstraintType, Form, Link, Reading};
use crate::geometry::{Carrier, Operand, check_magnitude};
use std::sync::Arc;

const MAX_CONSTRAINTS: usize = 1_000_000;

impl ModelData {
    /// Checks a constraint against the geometry, and respells its names plainly.
    pub fn link(&self, constraint: &mut Constraint) -> Result<(Link, Reading)> {
        let (kind, counts) = (constraint.kind, constraint.kind.operand_count());
        if !counts.contains(&constraint.on.len()) {
            let wanted = match (*counts.start(), *counts.end()) {
                (1, 1) => "one entity".to_owned(),
                (least, most) if least == most => format!("{least} entities"),
                (least, most) => format!("from {least} to {most} entities"),
            };
            return Err(Error::invalid(format!("{} takes {wanted}, not {}", kind.title(), constraint.on.len())));
        }
        let mut link = Link { value: constraint.value, limits: constraint.limits, ..Link::new(kind, []) };
        for place in 0..constraint.on.len() {
            let (operand, plain) = self.resolve(&constraint.on[place], Some(kind))?;
            if link.on.contains(&operand) {
                return Err(Error::invalid(format!("{} is constrained to itself", self.operand_id(&operand))));
            }
            self.check_operand(&operand, kind)?;
            link.on.push(operand);
            if plain != constraint.on[place] {
                Arc::make_mut(&mut constraint.on)[place] = plain;
            }
        }
        if kind == ConstraintType::Fixed {
            link.on.push(Operand::Base(EntityId::GROUND));
        }
        if let Some(names) = self.names_on_leader(&link, &constraint.on) {
            constraint.on = names.into();
            return self.link(constraint);
        }
        link.is_reference = self.is_within_rigid(&link);
        link.value.map_or(Ok(()), |value| self.check_value(&link, value))?;
        link.limits.map_or(Ok(()), |limits| check_limits(kind, limits))?;
        let reading = link.read(&self.elements, &self.tolerance)?;
        Ok((link, reading))
    }

    pub fn check_operand(&self, operand: &Operand, kind: ConstraintType) -> Result<()> {
        let mut ignored = None;
        let is_ignored = |base: EntityId| self.is_ignored[base] && !self.is_construction(base);
        operand.for_each_base(|base| ignored = ignored.or(is_ignored(base).then_some(base)));
        if let Some(ignored) = ignored {
            return Err(Error::invalid(format!("{} is ignored", self.id(ignored))));
        }
        let Operand::Derived(derived) = operand else { return Ok(()) };
        self.check_determined(derived)?;
        let ends = if kind == ConstraintType::Length { derived.ends() } else { &[] };
        ends.iter().try_for_each(|end| self.check_determined(end))
    }

    fn check_value(&self, link: &Link, value: f64) -> Result<()> {
        check_magnitude("value", value)?;
        let carriers =
            || link.on.iter().map(|operand| operand.element(&self.elements).and_then(|element| element.carrier()));
        let is_plane_and_axis =
            || [Carrier::Plane, Carrier::Axis].iter().all(|&wanted| carriers().any(|c| c == Some(wanted)));
        let has_sides = || link.read(&self.elements, &self.tolerance).is_ok_and(|reading| reading.form.has_sides());
        let rule = match link.kind {
            kind if kind.quantity().is_none() => format!("{} takes no value", kind.title()),
            ConstraintType::Angle if !(0.0..=180.0).contains(&value) => "an angle is from 0 to 180 degrees".to_owned(),
            ConstraintType::Angle if value > 90.0 && is_plane_and_axis() => {
                "the angle between a plane and an axis is from 0 to 90 degrees".to_owned()
            }
            ConstraintType::HalfAngle if value <= 0.0 || value >= 90.0 => {
                "a half-angle is between 0 and 90 degrees".to_owned()
            }
            ConstraintType::Length if value == 0.0 => "an edge's length is above 0".to_owned(),
            _ if value < 0.0 && has_sides() => return Ok(()),
            ConstraintType::Distance if value < 0.0 => {
                "a negative distance means the other side, and only a plane or two skew axes have sides".to_owned()
            }
            _ if value < 0.0 => "a size is never negative".to_owned(),
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("the value {value} is refused: {rule}")))
    }

    /// Returns the new constraint's index.
    pub fn add_constraint(&mut self, mut constraint: Constraint) -> Result<ConstraintId> {
        let (link, _) = self.link(&mut constraint).map_err(|error| error.about(constraint.subject()))?;
        self.push_constraint(constraint, link)
    }

    /// Adds a constraint that is known to have meaning, with its link.
    pub fn push_constraint(&mut self, mut constraint: Constraint, mut link: Link) -> Result<ConstraintId> {
        if self.constraints.len() - self.implied_count >= MAX_CONSTRAINTS {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("a model may have at most {MAX_CONSTRAINTS} constraints"),
            ));
        }
        if constraint.id.is_empty() {
            constraint.id = self.unused_label(|_| false);
        }
        check_id(&constraint.id).map_err(|error| error.about(&constraint))?;
        if self.has_constraint(&constraint.id) {
            return Err(Error::invalid("duplicate id: another constraint has it already").about(constraint.subject()));
        }
        if self.parameters.find(&constraint.id).is_some() {
            return Err(Error::invalid("duplicate id: a parameter has that name").about(constraint.subject()));
        }
        self.drop_stale_expression(&mut constraint);
        let index = ConstraintId::new(self.constraints.len());
        Arc::make_mut(&mut self.constraint_index).insert(constraint.id.clone(), index);
        self.constraints.push(constraint);
        link.is_reference = self.is_within_rigid(&link);
        self.links.push(link);
        self.engage_construction(index.index());
        self.place_ground(index.index());
        Ok(index)
    }

    /// The next `C<n>` that is neither taken nor reserved.
    pub fn unused_label(&mut self, is_reserved: impl Fn(&str) -> bool) -> String {
        loop {
            let label = format!("C{}", self.next_label);
            self.next_label += 1;
            if !self.has_constraint(&label) && !is_reserved(&label) {
                return label;
            }
        }
    }

    /// Keeps a label from being given to another constraint once its own is gone.
    pub fn retire_label(&mut self, id: &str) {
        let number = id.strip_prefix('C').and_then(|digits| digits.parse::<u32>().ok());
        self.next_label = self.next_label.max(number.map_or(0, |number| u64::from(number) + 1));
    }

    pub fn has_constraint(&self, id: &str) -> bool {
        self.constraint_index.contains_key(id)
    }

    pub fn find_constraint(&self, id: &str) -> Option<ConstraintId> {
        self.constraint_index.get(id).copied()
    }

    pub fn constraint_named(&self, id: &str) -> Result<ConstraintId> {
        let ids = || self.constraints[self.implied_count..].iter().map(|constraint| constraint.id.as_str());
        self.find_constraint(id)
            .ok_or_else(|| Error::invalid(format!("unknown constraint `{id}`")).suggesting(id, ids()))
    }

    /// Puts another constraint in this one's place, under its id.
    pub fn replace_constraint(&mut self, index: ConstraintId, constraint: Constraint) -> Result<()> {
        self.restate(index, constraint)?;
        self.relink();
        Ok(())
    }

    /// As [`ModelData::replace_constraint`], but in constant time, for a constraint on the same entities.
    pub fn restate(&mut self, index: ConstraintId, mut constraint: Constraint) -> Result<()> {
        self.drop_stale_expression(&mut constraint);
        constraint.id.clone_from(&self.constraints[index].id);
        let (mut link, _) = self.link(&mut constraint).map_err(|error| error.about(constraint.subject()))?;
        // A new value for one of a torus's radii is for that one still, even if it is nearer to the other.
        let was = &self.links[index];
        if let Ok(Reading { form: Form::Size { slot, .. }, .. }) = was.read(&self.elements, &self.tolerance)
            && (was.kind, &was.on) == (link.kind, &link.on)
        {
            link.torus_radius = Some(slot as u8);
        }
        self.links[index] = link;
        self.constraints[index] = constraint;
        Ok(())
    }

    pub fn remove_constraints(&mut self, indices: &[ConstraintId]) {
        let mut is_kept = vec![true; self.links.len()];
        for &index in indices {
            is_kept[index] = false;
            let id = std::mem::take(&mut self.constraints[index].id);
            Arc::make_mut(&mut self.constraint_index).remove(&id);
            self.retire_label(&id);
        }
        let kept_before = |count: &mut usize, &kept: &bool| Some(std::mem::replace(count, *count + usize::from(kept)));
        let new_index: Vec<usize> = is_kept.iter().scan(0, kept_before).collect();
        Arc::make_mut(&mut self.constraint_index)
            .values_mut()
            .for_each(|index| *index = ConstraintId::new(new_index[*index]));
        let (mut for_links, mut for_constraints) = (is_kept.iter(), is_kept.iter());
        self.links.retain(|_| for_links.next() == Some(&true));
        self.constraints.retain(|_| for_constraints.next() == Some(&true));
        self.relink();
    }

    /// Forgets the constraints and parameters, and the text and annotations that they came from.
    pub fn clear_constraints(&mut self) {
        self.constraints.clear();
        self.links.clear();
        self.parameters = Default::default();
        self.constraint_index = Arc::default();
        self.origin.script.clear();
        self.origin.annotations.clear();
        (self.next_label, self.assembled, self.implied_count) = (1, None, 0);
        self.relink();
    }

    /// For after a constraint has gone or changed.
    pub fn relink(&mut self) {
        self.release_construction();
        self.is_grounded = false;
        self.place_ground(0);
    }

    /// Puts the ground at the first fixed entity, from the constraint `first` on. Far off, it would spoil the scaling.
    fn place_ground(&mut self, first: usize) {
        let fixed = self.links[first..].iter().find(|link| link.kind == ConstraintType::Fixed && !self.is_grounded);
        if let Some(fixed) = fixed.and_then(|link| link.on[0].element(&self.elements)) {
            (self.elements[EntityId::GROUND].point, self.is_grounded) = (fixed.point, true);
        }
    }

    /// The constraint that a link made by the library stands for.
    pub fn describe(&self, link: &Link) -> Constraint {
        let on = link.on.iter().filter(|operand| operand.base() != Some(EntityId::GROUND));
        let bare = Constraint::new(link.kind, on.map(|operand| self.operand_id(operand)));
        Constraint { value: link.value, limits: link.limits, ..bare }
    }
}

fn check_limits(kind: ConstraintType, [low, high]: [f64; 2]) -> Result<()> {
    [low, high].into_iter().try_for_each(|limit| check_magnitude("limit", limit))?;
    match kind.quantity() {
        None => Err(Error::invalid(format!("{} takes no value, and so no limits", kind.title()))),
        Some(_) if low > high => Err(Error::invalid(format!("its lower limit {low} is above its upper limit {high}"))),
        Some(_) => Ok(()),
    }
}
