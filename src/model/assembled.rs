//! How a model treats the components of an assembly.
//!
//! The model stays one of faces. A component that counts as rigid, or that follows the first instance of its part, is
//! held by *implied* constraints: each face moves with a few others, and keeps its sizes. They stand before all other
//! constraints, are made anew from the settings, and are shown to nobody. A model with no settings, as a constraint file
//! that names no component gives, treats an assembly as any other set of faces.

use super::{ModelData, Problem};
use crate::base::error::{Error, Result};
use crate::base::ids::{ConstraintId, EntityId, Id, OccurrenceId};
use crate::base::lists::Lists;
use crate::base::tolerance::synthesis::{BREAKS_SYMMETRY, NARROWS_FRAME};
use crate::brep::{Assembly, Bounds, Name};
use crate::constraint::{Constraint, ConstraintType, Link};
use crate::geometry::{Body, Frame, Operand};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assembled {
    /// By occurrence. A constraint within a rigid component is only checked: it belongs to the part.
    pub is_rigid: Vec<bool>,
    /// Whether a part is constrained on its first instance alone.
    pub instances_follow: bool,
    /// Whether its contacts were taken as mates, so that a component without any touches nothing.
    pub has_contacts: bool,
}

impl Problem<'_> {
    /// A few of `entities` that together have no more symmetry than all of them. The earliest are preferred.
    pub fn holders(self, entities: &[EntityId]) -> Vec<EntityId> {
        let Some((&first, others)) = entities.split_first() else { return Vec::new() };
        let place = |&entity: &EntityId| self.face(entity).map_or(self.elements[entity].point, |face| face.centre);
        let bounds = Bounds::around(entities.iter().map(place));
        let frame = Frame { centre: bounds.centre(), scale: (bounds.diagonal() / 2.0).max(self.millimetre) };
        let site = |entity: EntityId| frame.site(&self.elements[entity]);
        Body::holders(first, others, site, [NARROWS_FRAME, BREAKS_SYMMETRY]).0.to_vec()
    }
}

impl ModelData {
    /// The shape's components, whether or not the constraints speak of them.
    pub fn assembly(&self) -> Option<&Assembly> {
        self.brep.as_ref()?.assembly()
    }

    pub fn assembly_in_use(&self) -> Option<&Assembly> {
        self.assembled.as_ref().and_then(|_| self.assembly())
    }

    /// The present settings, or those that hold nothing.
    pub fn assembly_settings(&self) -> Result<Assembled> {
        let assembly =
            self.assembly().ok_or_else(|| Error::invalid("the shape is no assembly: it has one component"))?;
        let is_rigid = vec![false; assembly.occurrences.len()];
        Ok(self.assembled.clone().unwrap_or(Assembled { is_rigid, instances_follow: false, has_contacts: false }))
    }

    pub fn is_rigid(&self, occurrence: OccurrenceId) -> bool {
        self.assembled.as_ref().is_some_and(|assembled| assembled.is_rigid[occurrence])
    }

    /// The component whose constraints shape this one: itself, unless instances follow.
    pub fn leader_of(&self, occurrence: OccurrenceId) -> OccurrenceId {
        let follows = self.assembled.as_ref().is_some_and(|assembled| assembled.instances_follow);
        self.assembly().filter(|_| follows).map_or(occurrence, |assembly| assembly.occurrences[occurrence].original)
    }

    pub fn is_held_whole(&self, occurrence: OccurrenceId) -> bool {
        self.is_rigid(occurrence) || self.leader_of(occurrence) != occurrence
    }

    pub fn is_implied(&self, constraint: ConstraintId) -> bool {
        constraint.index() < self.implied_count
    }

    /// The constraints that are not implied.
    pub fn shown_constraints(
        &self,
    ) -> impl DoubleEndedIterator<Item = ConstraintId> + ExactSizeIterator + Clone + use<> {
        (self.implied_count..self.links.len()).map(ConstraintId::new)
    }

    /// The components that a constraint is on, sorted. `None` stands for the ground and for construction geometry.
    pub fn occurrences_of(&self, link: &Link) -> smallvec::SmallVec<[Option<OccurrenceId>; 2]> {
        let (assembly, mut found) = (self.assembly(), smallvec::SmallVec::new());
        for operand in &link.on {
            operand.for_each_base(|base| {
                let own = assembly.and_then(|assembly| assembly.occurrence_of(base));
                found.extend((!found.contains(&own)).then_some(own));
            });
        }
        found.sort_unstable();
        found
    }

    /// The component that a constraint lies within; `None` for a mate.
    pub fn occurrence_of(&self, link: &Link) -> Option<OccurrenceId> {
        if let [only] = self.occurrences_of(link)[..] { only } else { None }
    }

    /// For each component, the constraints that lie within it.
    pub fn constraints_by_occurrence(&self) -> Lists<ConstraintId> {
        let placed = self.shown_constraints().filter_map(|own| Some((self.occurrence_of(&self.links[own])?, own)));
        let placed: Vec<_> = placed.collect();
        Lists::gather(self.assembly().map_or(0, |assembly| assembly.occurrences.len()), placed.into_iter())
    }

    /// The constraints between just two components, for each such pair.
    pub fn mates_by_pair(&self) -> BTreeMap<[OccurrenceId; 2], Vec<ConstraintId>> {
        let mut mates: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for own in self.shown_constraints() {
            if let [Some(first), Some(second)] = self.occurrences_of(&self.links[own])[..] {
                mates.entry([first, second]).or_default().push(own);
            }
        }
        mates
    }

    /// Takes new settings, and brings all constraints up to them.
    pub fn assemble(&mut self, settings: Assembled) -> Result<()> {
        self.assembled = Some(settings);
        let held = self.assembly().into_iter().flat_map(Assembly::ids).filter(|&own| self.is_held_whole(own));
        let links: Vec<Link> = held.flat_map(|own| self.implied_links(own)).collect();
        let implied = |link: &Link| {
            let bare = self.describe(link);
            Constraint { id: format!("{}.{}", bare.on[0], link.kind.name()), inferred: true, locked: true, ..bare }
        };
        let constraints: Vec<Constraint> = links.iter().map(implied).collect();
        let before = std::mem::replace(&mut self.implied_count, links.len());
        Arc::make_mut(&mut self.constraint_index)
            .values_mut()
            .for_each(|own| *own = ConstraintId::new(own.index() - before + links.len()));
        self.constraints.splice(..before, constraints);
        self.links.splice(..before, links);
        for own in self.shown_constraints() {
            match self.occurrence_of(&self.links[own]) {
                Some(within) if self.leader_of(within) != within => self.restate(own, self.constraints[own].clone())?,
                within => self.links[own].is_reference = within.is_some_and(|within| self.is_rigid(within)),
            }
        }
        Ok(())
    }

    /// For after faces have been ignored.
    pub(crate) fn reassemble(&mut self) -> Result<()> {
        self.assembled.clone().map_or(Ok(()), |settings| self.assemble(settings))
    }

    /// A component's faces that take part, its largest planes first.
    pub fn faces_by_size(&self, occurrence: OccurrenceId) -> Vec<EntityId> {
        let all = self.assembly().into_iter().flat_map(|assembly| assembly.occurrences[occurrence].entities());
        self.largest_planes_first(all.filter(|&face| !self.is_ignored[face]))
    }

    /// Constraints that hold a component rigid, and repeat nothing.
    fn implied_links(&self, occurrence: OccurrenceId) -> Vec<Link> {
        let faces = self.faces_by_size(occurrence);
        let (holders, mut links) = (self.problem().holders(&faces), Vec::with_capacity(2 * faces.len()));
        for &face in &faces {
            let leaders = holders.iter().copied().take_while(|&holder| holder != face);
            let tie = Link::new(ConstraintType::Rigid, [face].into_iter().chain(leaders).map(Operand::Base));
            links.extend(Some(tie).filter(|tie| tie.on.len() > 1));
            let sizes = ConstraintType::for_sizes_of(self.elements[face].kind);
            links.extend(sizes.iter().map(|&kind| Link::new(kind, [Operand::Base(face)])));
        }
        links
    }

    /// If a constraint lies within an instance that follows, its names on the instance that leads.
    pub(super) fn names_on_leader(&self, link: &Link, names: &[String]) -> Option<Vec<String>> {
        let (assembly, own) = (self.assembly_in_use()?, self.occurrence_of(link)?);
        let leader = Some(self.leader_of(own)).filter(|&leader| leader != own)?;
        let on_leader = |text: &String| {
            let name = Name::parse(Name::centred(text).unwrap_or(text))?;
            let [from, to] = [own, leader].map(|id| assembly.occurrences[id].range(name.topology).start as u64);
            Some(text.replace(&name.to_string(), &Name { number: name.number - from + to, ..name }.to_string()))
        };
        names.iter().map(on_leader).collect()
    }

    pub(super) fn is_within_rigid(&self, link: &Link) -> bool {
        self.assembled.is_some() && self.occurrence_of(link).is_some_and(|own| self.is_rigid(own))
    }

    /// One component as a model of its own, under the same names, with these of the constraints within it.
    pub fn part_model(&self, occurrence: OccurrenceId, constraints: &[ConstraintId]) -> Result<Self> {
        let (brep, assembly) = self.brep.as_ref().zip(self.assembly()).ok_or_else(|| Error::invalid("no assembly"))?;
        let own = &assembly.occurrences[occurrence];
        let mut part = Self::from_brep(brep.component(own))?;
        (part.shown_unit, part.sizes_are_free, part.tolerance) = (self.shown_unit, self.sizes_are_free, self.tolerance);
        part.parameters = self.parameters.clone();
        part.is_ignored[1..].iter_mut().zip(own.entities()).for_each(|(flag, face)| *flag = self.is_ignored[face]);
        for &constraint in constraints {
            let index = part.add_constraint(self.constraints[constraint].clone())?;
            let Link { limits, torus_radius, .. } = self.links[constraint];
            (part.links[index].limits, part.links[index].torus_radius) = (limits, torus_radius);
        }
        Ok(part)
    }
}
