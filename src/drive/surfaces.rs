//! The new surfaces: each component that misses a constraint is solved by itself, and the others are not touched.

use crate::analysis::largest_part;
use crate::base::error::Result;
use crate::base::ids::{Block, ComponentId, ConstraintId, EntityId, Id};
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::at_noise;
use crate::base::tolerance::solve::{UNMOVED, UNTURNED};
use crate::constraint::{ConstraintType, Form, Link};
use crate::geometry::{Element, EntityType};
use crate::model::Problem;
use crate::solve::{Linearised, Outcome, Solved, Solver};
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

impl Stuck {
    /// Values that reach a limit on the way are only too large, and no constraint is to blame.
    pub fn is_contradiction(&self) -> bool {
        self.cause == Cause::Conflict && self.limit.is_none()
    }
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

/// What each of a problem's constraints means, and which of them the geometry misses.
#[derive(Default)]
pub(super) struct Readings {
    pub forms: Vec<Form>,
    /// Sorted.
    pub unmet: Vec<ConstraintId>,
}

impl Readings {
    pub fn of(problem: Problem) -> Result<Self> {
        let mut readings = Self::default();
        readings.read_further(problem).map(|()| readings)
    }

    /// Reads the constraints that have been added at the end.
    pub fn read_further(&mut self, problem: Problem) -> Result<()> {
        for (link, constraint) in problem.links.iter().zip(ConstraintId::all()).skip(self.forms.len()) {
            let reading = link.read(problem.elements, &problem.tolerance)?;
            self.forms.push(reading.form);
            self.unmet.extend(reading.miss.map(|_| constraint));
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub problem: Problem<'a>,
    pub readings: &'a Readings,
    /// The greater stays before the lesser. Without it, the largest rigid part stays.
    pub steadiness: Option<&'a dyn Fn(EntityId) -> i64>,
}

pub(super) fn solve(task: Task, progress: Progress) -> Result<std::result::Result<Surfaces, Stuck>> {
    let components = Components::new(task.problem, task.problem.entities());
    let mut surfaces = Surfaces { elements: task.problem.elements.to_vec(), has_jumped: false };
    for component in task.unmet_components(&components) {
        let (from, to) = components.share(component);
        if let Some(stuck) = surfaces.solve(task, (&components, component), progress.stage(from, to))? {
            return Ok(Err(stuck));
        }
    }
    Ok(Ok(surfaces.without_rounding(task.problem)))
}

/// One for each component that misses a constraint.
pub(super) fn linearise(task: Task, progress: Progress) -> Result<Vec<Linearised>> {
    let components = Components::new(task.problem, task.problem.entities());
    let linearised = |component: ComponentId| {
        let (mut equations, mut elements) = (task.equations(&components, component)?, task.problem.elements.to_vec());
        let unmet = equations.unmet.clone();
        task.solver(&mut equations, &mut elements, progress)?.linearised(unmet)
    };
    task.unmet_components(&components).into_iter().map(linearised).collect()
}

/// What [`solve`] would give; `None` unless the equations are nearly linear in the new values.
pub(super) fn solve_linear(Task { problem, readings, .. }: Task, components: &[Linearised]) -> Option<Surfaces> {
    let mut elements = problem.elements.to_vec();
    components.iter().try_for_each(|component| component.meet(problem, &readings.forms, &mut elements))?;
    Some(Surfaces { elements, has_jumped: false }.without_rounding(problem))
}

/// One component's, with the forms by block.
struct ComponentSystem {
    system: System,
    forms: Vec<Form>,
    unmet: Vec<Block>,
}

impl<'a> Task<'a> {
    fn unmet_components(self, components: &Components) -> Vec<ComponentId> {
        let component_of = |constraint: &ConstraintId| {
            let mut first = None;
            self.problem.links[*constraint].on[0].for_each_base(|entity| first = components.of(entity));
            first
        };
        distinct(self.readings.unmet.iter().filter_map(component_of))
    }

    fn equations(self, components: &Components, component: ComponentId) -> Result<ComponentSystem> {
        let (Self { problem, readings, .. }, mut graph) = (self, Graph::default());
        graph.load(components, component);
        let forms: Vec<Form> = graph.constraint_of.iter().map(|&own| readings.forms[own]).collect();
        let is_unmet = |&block: &Block| readings.unmet.binary_search(&graph.constraint_of[block]).is_ok();
        let unmet: Vec<Block> = graph.blocks().filter(is_unmet).collect();
        let mut system = System::new(graph, problem, problem.elements, problem.millimetre);
        system.assemble(problem, problem.elements, |block, _| Ok(forms[block]))?;
        system.tolerance = at_noise(assumed_noise(problem, system.noise_in_constraints(unmet.iter().copied())));
        Ok(ComponentSystem { system, forms, unmet })
    }

    fn solver(
        self,
        equations: &'a mut ComponentSystem,
        elements: &'a mut [Element],
        progress: Progress<'a>,
    ) -> Result<Solver<'a>> {
        let ComponentSystem { system, forms, .. } = equations;
        if let Some(steadiness) = self.steadiness {
            return Ok(Solver::new(self.problem, (system, forms, elements), steadiness, progress));
        }
        let main = largest_part(system, progress.paused_at(0.0))?;
        let is_in_main = |entity: EntityId| main.as_ref().is_none_or(|main| main.binary_search(&entity).is_ok());
        Ok(Solver::new(self.problem, (system, forms, elements), is_in_main, progress))
    }
}

impl Surfaces {
    fn without_rounding(mut self, problem: Problem) -> Self {
        let extent = problem.extent();
        for (moved, given) in self.elements.iter_mut().zip(problem.elements).filter(|(moved, given)| *moved != *given) {
            drop_rounding(moved, given, UNMOVED * problem.tolerance.length, extent);
        }
        self
    }

    fn solve(
        &mut self,
        task: Task,
        (components, component): (&Components, ComponentId),
        progress: Progress,
    ) -> Result<Option<Stuck>> {
        let (problem, mut equations) = (task.problem, task.equations(components, component)?);
        let unmet = equations.unmet.clone();
        let Solved { outcome, limit } = task.solver(&mut equations, &mut self.elements, progress)?.meet(&unmet)?;
        let system = equations.system;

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
