//! The new surfaces: each component that misses a constraint is solved by itself, and the others are not touched.

use crate::analysis::largest_part;
use crate::base::error::Result;
use crate::base::ids::{Block, ComponentId, ConstraintId, EntityId};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::base::tolerance::solve::{UNMOVED, UNTURNED};
use crate::constraint::{ConstraintType, Form, Link};
use crate::geometry::{Element, EntityType};
use crate::model::Problem;
use crate::solve::{Outcome, Solved, Solver};
use crate::system::{Components, Graph, System, assumed_noise};

pub(super) struct Surfaces {
    pub elements: Vec<Element>,
    /// Whether some component had to leave the branch that it was on.
    pub has_jumped: bool,
}

/// Why a component's constraints were not met.
pub(super) struct Stuck {
    pub cause: Cause,
    /// The constraints that fight, or were left unmet.
    pub constraints: Vec<ConstraintId>,
    /// Of those, the ones whose values take part, and not only the parallelism that they hold.
    pub by_value: Vec<ConstraintId>,
    /// The component's constraints that the given geometry misses.
    pub unmet: Vec<ConstraintId>,
    /// All elements, as far as the values could be followed.
    pub limit: Option<Vec<Element>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Conflict,
    WouldFlip,
    NotConverged,
}

pub(super) fn is_unmet(problem: Problem, link: &Link) -> Result<bool> {
    Ok(link.read(problem.elements, &problem.tolerance)?.miss.is_some())
}

/// A torus that has a `minor_radius` means its other radius by `radius`, however far the new value is from it.
pub(super) fn name_torus_radii(problem: Problem, links: &mut [Link]) -> Result<()> {
    let minor = links.iter().filter(|link| link.kind == ConstraintType::MinorRadius);
    let tori = distinct(minor.filter_map(|link| link.on[0].base()));
    for link in links.iter_mut().filter(|link| matches!(link.kind, ConstraintType::Radius | ConstraintType::Diameter)) {
        if link.on[0].base().is_some_and(|own| tori.binary_search(&own).is_ok()) && is_unmet(problem, link)? {
            link.torus_radius.get_or_insert(0);
        }
    }
    Ok(())
}

/// `unmet` lists the constraints that the geometry misses.
pub(super) fn solve(
    problem: Problem,
    unmet: &[ConstraintId],
    progress: Progress,
) -> Result<std::result::Result<Surfaces, Stuck>> {
    let components = Components::new(problem, problem.entities());
    let component_of = |constraint: &ConstraintId| {
        let mut first = None;
        problem.links[*constraint].on[0].for_each_base(|entity| first = components.of(entity));
        first
    };
    let mut surfaces = Surfaces { elements: problem.elements.to_vec(), has_jumped: false };
    for component in distinct(unmet.iter().filter_map(component_of)) {
        let (from, to) = components.share(component);
        if let Some(stuck) = surfaces.solve(problem, (&components, component), progress.stage(from, to))? {
            return Ok(Err(stuck));
        }
    }
    let extent = problem.extent();
    for (moved, given) in surfaces.elements.iter_mut().zip(problem.elements) {
        drop_rounding(moved, given, UNMOVED * problem.tolerance.length, extent);
    }
    Ok(Ok(surfaces))
}

impl Surfaces {
    fn solve(
        &mut self,
        problem: Problem,
        (components, component): (&Components, ComponentId),
        progress: Progress,
    ) -> Result<Option<Stuck>> {
        let mut graph = Graph::default();
        graph.load(components, component);
        let mut system = System::new(graph, problem, problem.elements, problem.millimetre);
        let (mut forms, mut unmet) = (Vec::<Form>::new(), Vec::new());
        system.assemble(problem, problem.elements, |block, link| {
            let reading = link.read(problem.elements, &problem.tolerance)?;
            forms.push(reading.form);
            unmet.extend(reading.miss.map(|_| block));
            Ok(reading.form)
        })?;
        system.tolerance = at_noise(assumed_noise(problem, system.noise_in_constraints(unmet.iter().copied())));
        let main = largest_part(&system, progress.paused_at(0.0))?;
        let is_preferred = |entity: EntityId| main.as_ref().is_none_or(|main| main.binary_search(&entity).is_ok());
        let mut solver = Solver::new(problem, (&mut system, &mut forms, &mut self.elements), is_preferred, progress);
        let Solved { outcome, limit } = solver.meet(&unmet)?;

        let (cause, blocks, by_value) = match outcome {
            Outcome::Met => return Ok(None),
            // A framework of bars has no branch that its designer chose, as a solid has.
            Outcome::MetElsewhere if problem.brep.is_none() => {
                self.has_jumped = true;
                return Ok(None);
            }
            Outcome::MetElsewhere => (Cause::WouldFlip, unmet.clone(), Vec::new()),
            Outcome::Conflict(fight) => (Cause::Conflict, fight.blocks, fight.by_value),
            Outcome::NotConverged(left) => (Cause::NotConverged, left, Vec::new()),
        };
        let named = |blocks: &[Block]| distinct(blocks.iter().map(|&block| system.graph.constraint_of[block]));
        let limit = limit.map(|own| {
            let mut all = problem.elements.to_vec();
            system.graph.entity_of.iter().zip(own).for_each(|(&entity, element)| all[entity] = element);
            all
        });
        Ok(Some(Stuck { cause, constraints: named(&blocks), by_value: named(&by_value), unmet: named(&unmet), limit }))
    }
}

/// Takes back what only rounding and noise have changed, so that an unmoved face is shared and a square one stays so.
fn drop_rounding(moved: &mut Element, given: &Element, gap: f64, extent: f64) {
    let has_sizes = !given.kind.size_names().is_empty();
    let step = moved.step_from(given);
    if step.turn.norm() <= UNTURNED.min(gap / extent) {
        moved.direction = given.direction;
        if !has_sizes {
            moved.sizes[0] = given.sizes[0];
        }
        if step.slide.norm() <= gap {
            moved.point = given.point;
        }
    }
    let allowed = if given.kind == EntityType::Cone { gap / extent } else { gap };
    for (size, was) in moved.sizes.iter_mut().zip(given.sizes).filter(|_| has_sizes) {
        if (*size - was).abs() <= allowed {
            *size = was;
        }
    }
}
