//! Does this constraint add rank?
//!
//! It adds the rank of its rows times the free motions, and [`add_responses`] alone decides that. The motions are
//! either a whole basis, as in a [`RowSpace`], which can go on to take the constraint in; or a finished analysis's
//! few random samples, which answer in constant time.

use super::{Components, Gauge, Graph, Rows, Sparse, System, noise};
use crate::base::error::Result;
use crate::base::ids::{EntityId, Id, RowId};
use crate::base::progress::Progress;
use crate::base::tolerance::rank::{EXPORT_NOISE, NEGLIGIBLE_SHARE, for_new_row};
use crate::constraint::{Form, Link};
use crate::linalg::{Echelon, Reducer};
use crate::model::Problem;

/// How many equations a constraint has, and how many of them are new.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gain {
    pub equations: usize,
    pub new: usize,
}

impl Gain {
    pub fn repeats_nothing(self) -> bool {
        self.new > 0 && self.new == self.equations
    }
}

/// The noise to judge new rows at, given what the geometry shows of it.
pub(crate) fn assumed_noise(problem: Problem, shown: f64) -> f64 {
    if problem.brep.is_some() { shown.max(EXPORT_NOISE) } else { shown }
}

/// `widens` takes in what a row does to the free motions, and says whether more than so much of that is new.
pub(crate) fn add_responses(rows: &Rows, noise: f64, mut widens: impl FnMut(RowId, f64) -> bool) -> Gain {
    // A relation that holds only within the tolerance is off by its residual here too.
    let tolerance = for_new_row(rows.infos.iter().fold(noise, |noise, row| noise.max(row.residual.abs())));
    let equations = rows.infos.len();
    Gain { equations, new: RowId::below(equations).filter(|&row| widens(row, tolerance)).count() }
}

/// The row space of a model that is gaining constraints, on the geometry as given.
pub(crate) struct RowSpace<'a> {
    problem: Problem<'a>,
    system: System,
    noise: f64,
    /// The constraints that the model had at first.
    base: Reducer,
    /// How many freedoms those leave.
    free_count: usize,
    added: Echelon,
    rows: Rows,
}

/// A second list of constraints that a [`RowSpace`] has taken in, on the same first ones.
pub(crate) struct Fork(Echelon);

impl<'a> RowSpace<'a> {
    /// `entities` lists them all, those that others will hang on first: that order causes least fill.
    pub fn new(problem: Problem<'a>, entities: impl Iterator<Item = EntityId>, progress: Progress) -> Result<Self> {
        let components = Components::new(problem, entities.chain([EntityId::GROUND]));
        // New constraints may join components, so all share one scale.
        let graph = Graph::joining(&components, components.ids());
        let mut system = System::new(graph, problem, problem.elements, problem.extent());
        let mut unmet = Vec::new();
        system.assemble(problem, problem.elements, |block, link| {
            let reading = link.read(problem.elements, &problem.tolerance)?;
            unmet.extend(reading.miss.map(|_| block));
            Ok(reading.form_at(link, problem.elements, &problem.tolerance))
        })?;
        let unstated = noise::in_directions(problem.elements.iter(), problem.tolerance.angle);
        let noise = assumed_noise(problem, system.noise_in_constraints(unmet.into_iter()).max(unstated));
        system.tolerance = for_new_row(noise);

        let largest = components.ids().max_by_key(|&component| components.entities(component).len());
        let slots = components.entities(largest.unwrap_or_default()).iter().map(|&entity| system.graph.slot_of(entity));
        let (gauge, mut sparse) = (Gauge::on_hubs(&system, slots, system.tolerance), Sparse::default());
        sparse.factor_pinned(&system, system.rows.entries.iter(), &gauge.pins, system.tolerance, progress)?;
        // The ground counts only once something is fixed.
        let is_idle = components.degree(EntityId::GROUND) == 0 && components.of(EntityId::GROUND) != largest;
        let free_count = sparse.elimination.free_count() - 6 * usize::from(is_idle);
        let base = Reducer::new(sparse.elimination, NEGLIGIBLE_SHARE * system.tolerance);
        let added = Echelon::new(base.column_count());
        Ok(Self { problem, added, base, free_count, system, noise, rows: Rows::default() })
    }

    /// True if nothing can move, so that no constraint among the entities could add rank. False can be wrong.
    pub fn is_full(&self) -> bool {
        self.added.rank() >= self.free_count
    }

    /// Takes a constraint in, if `is_wanted` says so once its gain is known.
    pub fn offer(&mut self, link: &Link, form: &Form, is_wanted: impl FnOnce(Gain) -> bool) -> Option<Gain> {
        self.rows.clear();
        self.system.row_builder(self.problem, self.problem.elements).append(link, form, &mut self.rows).ok()?;
        let before = self.mark();
        let gain = add_responses(&self.rows, self.noise, |row, least| {
            self.added.insert(self.base.reduce(&self.rows.entries[row]), least)
        });
        if is_wanted(gain) {
            return Some(gain);
        }
        self.rewind(before);
        None
    }

    /// One that has taken nothing in yet.
    pub fn fork(&self) -> Fork {
        Fork(Echelon::new(self.base.column_count()))
    }

    /// Runs `work` with the fork's constraints in the place of those that were taken in here.
    pub fn in_fork<T>(&mut self, fork: &mut Fork, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.added, &mut fork.0);
        let outcome = work(self);
        std::mem::swap(&mut self.added, &mut fork.0);
        outcome
    }

    /// The rank gained so far, which is also a point to rewind to.
    pub fn mark(&self) -> usize {
        self.added.rank()
    }

    pub fn rewind(&mut self, mark: usize) {
        self.added.truncate(mark);
    }
}
