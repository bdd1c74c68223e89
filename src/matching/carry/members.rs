//! Gives a pattern's new members the constraints that its old ones have.
//!
//! A member's own constraints are those in which it is the last member named. They are copied to a new member, with a
//! constrained neighbour in place of any other member. Of the old members and neighbours, those whose copies the
//! geometry meets best are taken, so that a new row's first hole copies from a row's first hole.

use super::{Sources, Transfer};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId};
use crate::brep::Name;
use crate::constraint::Constraint;
use crate::matching::patterns::Pattern;
use crate::model::ModelData;
use crate::synthesis::change::Change;
use crate::synthesis::refit::{Refit, refit};
use std::collections::VecDeque;

impl Transfer<'_> {
    /// Returns the faces that have joined.
    pub(super) fn join_new_members(&mut self, pattern: &Pattern, sources: &[Sources]) -> Result<Vec<EntityId>> {
        let faces = |member: usize| pattern.members[member].patches.values().flatten().copied();
        let mut is_known: Vec<bool> =
            (0..pattern.members.len()).map(|own| faces(own).any(|face| sources[face].all > 0)).collect();
        if is_known.iter().all(|&is| is) {
            return Ok(Vec::new());
        }
        let templates = templates(&self.new, pattern);
        let mut beside = vec![Vec::new(); pattern.members.len()];
        for (member, previous) in
            pattern.members.iter().enumerate().filter_map(|(place, own)| Some((place, own.previous?)))
        {
            beside[member].push(previous);
            beside[previous].push(member);
        }
        let mut open: VecDeque<usize> = (0..is_known.len()).filter(|&member| is_known[member]).collect();
        let mut joined = Vec::new();
        while let Some(neighbour) = open.pop_front() {
            for &member in &beside[neighbour] {
                if std::mem::replace(&mut is_known[member], true) {
                    continue;
                }
                open.push_back(member);
                let copied = |(template, own): &(usize, Vec<ConstraintId>)| {
                    let image = |of: usize| if of == *template { member } else { neighbour };
                    let copies: Vec<_> =
                        own.iter().filter_map(|&index| copy(&self.new, pattern, index, &image)).collect();
                    (own.len() - copies.iter().filter(|copy| copy.1).count(), copies)
                };
                for (constraint, _) in
                    templates.iter().map(copied).min_by_key(|own| own.0).map(|own| own.1).unwrap_or_default()
                {
                    let index = self.new.add_constraint(constraint)?;
                    let added = Some(self.new.constraints[index].clone());
                    self.changes.push(Change::new(&self.new, None, added, "a new member has joined the pattern"));
                    self.new.links[index].on.iter().for_each(|on| on.for_each_base(|base| joined.push(base)));
                }
            }
        }
        Ok(joined)
    }
}

/// The members after the first, each with its own constraints, but for those that say the same as another's.
fn templates(model: &ModelData, pattern: &Pattern) -> Vec<(usize, Vec<ConstraintId>)> {
    let first = pattern.first(model);
    let mut owned = vec![Vec::new(); pattern.members.len()];
    for index in model.constraint_ids() {
        if let Some(owner) = pattern.members_in(&model.links[index]).into_iter().rfind(|&member| member != first) {
            owned[owner].push(index);
        }
    }
    let mut seen = std::collections::HashSet::new();
    let says_something_new = |(_, own): &(usize, Vec<ConstraintId>)| {
        let gist = |&index: &ConstraintId| {
            let (link, constraint) = (&model.links[index], &model.constraints[index]);
            let outside = link.on.iter().filter_map(|on| on.base()).filter(|base| !pattern.places.contains_key(base));
            (link.kind, outside.collect::<Vec<_>>(), constraint.expression.clone(), link.value.map(f64::to_bits))
        };
        !own.is_empty() && seen.insert(own.iter().map(gist).collect::<Vec<_>>())
    };
    owned.into_iter().enumerate().filter(says_something_new).collect()
}

/// A constraint on other members, and whether it holds there as it is. If not, its value is measured.
fn copy(
    model: &ModelData,
    pattern: &Pattern,
    index: ConstraintId,
    image: &dyn Fn(usize) -> usize,
) -> Option<(Constraint, bool)> {
    let face = |name: &str| {
        let entity = model.base_named(name).ok()?;
        let Some(&(member, key)) = pattern.places.get(&entity) else { return Some(name.to_owned()) };
        let place = pattern.members[member].patches[&key].iter().position(|&own| own == entity)?;
        Some(model.id(*pattern.members[image(member)].patches.get(&key)?.get(place)?).to_owned())
    };
    let rename = |name: &String| match Name::centred(name) {
        Some(inside) => Some(format!("Center({})", face(inside)?)),
        None => face(name),
    };
    let original = &model.constraints[index];
    let copy =
        Constraint { on: original.on.iter().map(rename).collect::<Option<_>>()?, ..original.clone().with_id("") };
    match refit(model, &copy, None) {
        Refit::Keep => Some((copy, true)),
        Refit::Change(measured, _) if measured.kind == copy.kind => Some((measured, false)),
        _ => None,
    }
}
