//! Gives parameters the values that the edited geometry shows.
//!
//! Each constraint with an expression is an equation: the expression equals what the geometry now measures. The
//! unknowns are the parameters that name no others. One that is the only unknown of some equations is solved from
//! those, which may leave another alone in its equations; the rest are solved together, by Gauss-Newton. A parameter
//! changes only if every use of it is then met, or is accounted for by another parameter's change too. Last, a derived
//! parameter whose uses all want one other value takes that, as a number.

use crate::base::error::Result;
use crate::base::lists::distinct;
use crate::base::progress::Progress;
use crate::base::tolerance::matching::{DIFFERENCE_STEP, LEAST_SENSITIVITY, ROUNDING_SHARE};
use crate::base::units::{Quantity, WRITTEN_PLACES, decimal};
use crate::constraint::Constraint;
use crate::model::expression::{Amount, DIAMETER_SIGNS, Expression, Suffix};
use crate::model::{ModelData, ParameterId, suffix_for};
use nalgebra::{DMatrix, DVector};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Beyond so many unknowns that only ever appear together, their uses get numbers of their own.
const MOST_JOINT_UNKNOWNS: usize = 100;
const MOST_STEPS: usize = 60;

/// A parameter that [`Model::update`](crate::Model::update) rewrote.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct ParameterChange {
    /// Its name.
    pub name: String,
    /// What followed `=` on its line.
    pub before: String,
    /// What does now.
    pub after: String,
}

/// Numbers that stand in for some parameters' own.
type Trial = BTreeMap<ParameterId, f64>;

/// One use, in the unit of the model's text.
struct Usage {
    expression: Expression,
    /// Every parameter that it depends on, each after those that it names.
    parameters: Vec<ParameterId>,
    wanted: f64,
    allowed: f64,
}

/// Rewrites the model's parameters. `constraints` are on its faces, with their old values.
pub(super) fn follow<'a>(
    model: &mut ModelData,
    constraints: impl Iterator<Item = &'a Constraint>,
    progress: Progress,
) -> Result<Vec<ParameterChange>> {
    let mut equations = Vec::new();
    let mut uses = Vec::new();
    for constraint in constraints.filter(|constraint| constraint.expression.is_some()) {
        progress.step(uses.len(), 1)?;
        equations.extend(Usage::of(model, constraint));
        uses.push(constraint);
    }
    let mut solver = ParameterFit::new(model, &equations, model.quantities_given(uses.into_iter()), progress);
    if equations.iter().all(|equation| solver.is_met(equation)) {
        return Ok(Vec::new());
    }
    solver.solve_free_parameters()?;
    solver.undo_disputed();
    solver.solve_derived_parameters()?;
    let texts: Vec<_> = solver.values.iter().map(|(&id, &number)| (id, solver.text(id, number))).collect();
    let (mut parameters, mut changes) = ((*model.parameters).clone(), Vec::new());
    for (id, after) in texts {
        let before = parameters[id].expression.text.clone();
        parameters.redefine(id, Expression::parse(&after)?);
        changes.push(ParameterChange { name: parameters[id].name.clone(), before, after });
    }
    // A parameter that no constraint uses may have no value any more, as a root of what is now negative.
    if parameters.evaluate().is_err() {
        return Ok(Vec::new());
    }
    *model.parameters_mut() = parameters;
    Ok(changes)
}

impl Usage {
    /// `None` if the constraint has nothing to say: it cannot be measured, or it is still within its tolerance.
    fn of(model: &ModelData, constraint: &Constraint) -> Option<Self> {
        let (quantity, stated) = (constraint.kind.quantity()?, constraint.value?);
        let (_, reading) = model.link(&mut constraint.clone()).ok()?;
        let wanted = match reading.miss {
            _ if constraint.locked => stated,
            None if constraint.limits.is_some() => return None,
            None => stated,
            Some(miss) => reading.measured.filter(|_| miss.quantity == quantity)?,
        };
        let allowed =
            if quantity == Quantity::Angle { model.tolerance.angle.to_degrees() } else { model.tolerance.length };
        let [wanted, allowed] = [wanted, allowed].map(|own| quantity.convert(own, model.unit, model.text_unit()));
        let expression = Expression::parse(constraint.expression.as_ref()?).ok()?;
        let (mut found, mut open) = (BTreeSet::new(), model.parameters.named_in(&expression));
        while let Some(id) = open.pop() {
            if found.insert((model.parameters[id].rank, id)) {
                open.extend(model.parameters.named_in(&model.parameters[id].expression));
            }
        }
        Some(Self { expression, parameters: found.into_iter().map(|(_, id)| id).collect(), wanted, allowed })
    }
}

struct ParameterFit<'a> {
    model: &'a ModelData,
    equations: &'a [Usage],
    uses: BTreeMap<ParameterId, Vec<&'a Usage>>,
    quantities: HashMap<ParameterId, Quantity>,
    /// The parameters that have changed so far.
    values: Trial,
    progress: Progress<'a>,
}

impl<'a> ParameterFit<'a> {
    fn new(
        model: &'a ModelData,
        equations: &'a [Usage],
        quantities: HashMap<ParameterId, Quantity>,
        progress: Progress<'a>,
    ) -> Self {
        let mut uses: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for equation in equations {
            equation.parameters.iter().for_each(|&id| uses.entry(id).or_default().push(equation));
        }
        Self { model, equations, uses, quantities, values: Trial::new(), progress }
    }

    /// By how many tolerances the equation is missed; `None` if its expression has no value.
    fn miss(&self, equation: &Usage, trial: &Trial) -> Option<f64> {
        let (parameters, unit) = (&self.model.parameters, self.model.text_unit());
        let mut amounts: HashMap<ParameterId, Amount> = HashMap::new();
        let evaluate = |expression: &Expression, amounts: &HashMap<ParameterId, Amount>| {
            expression.evaluate(unit, &|name| Ok(amounts[&parameters.named(name)?])).ok()
        };
        for &id in &equation.parameters {
            let mut amount = parameters[id].amount;
            match trial.get(&id).or(self.values.get(&id)) {
                Some(&number) => amount.number = number,
                None => amount = evaluate(&parameters[id].expression, &amounts)?,
            }
            amounts.insert(id, amount);
        }
        Some((evaluate(&equation.expression, &amounts)?.number - equation.wanted) / equation.allowed)
    }

    fn is_met(&self, equation: &Usage) -> bool {
        self.miss(equation, &Trial::new()).is_some_and(|miss| miss.abs() <= 1.0)
    }

    fn solve_free_parameters(&mut self) -> Result<()> {
        let is_free = |id: &ParameterId| self.model.parameters[*id].expression.is_constant();
        let mut unknown: BTreeSet<ParameterId> = self.uses.keys().copied().filter(is_free).collect();
        let mut round: Vec<ParameterId> = unknown.iter().copied().collect();
        while !round.is_empty() {
            let mut settled = Vec::new();
            for &id in &round {
                let is_alone =
                    |equation: &&Usage| equation.parameters.iter().all(|own| *own == id || !unknown.contains(own));
                let alone: Vec<&Usage> = self.uses[&id].iter().copied().filter(is_alone).collect();
                if !alone.is_empty() {
                    self.solve(&[id], &alone)?;
                    settled.push(id);
                }
            }
            settled.iter().for_each(|id| _ = unknown.remove(id));
            round = distinct(settled.iter().flat_map(|&id| self.partners(id)).filter(|id| unknown.contains(id)));
        }
        while let Some(first) = unknown.pop_first() {
            let (mut joint, mut visited) = (vec![first], 0);
            while let Some(&id) = joint.get(visited) {
                joint.extend(self.partners(id).filter(|other| unknown.remove(other)));
                visited += 1;
            }
            if joint.len() <= MOST_JOINT_UNKNOWNS {
                let is_on_them = |equation: &&Usage| equation.parameters.iter().any(|id| joint.contains(id));
                let equations: Vec<&Usage> = self.equations.iter().filter(is_on_them).collect();
                self.solve(&joint, &equations)?;
            }
        }
        Ok(())
    }

    /// The parameters that share an equation with this one.
    fn partners(&self, id: ParameterId) -> impl Iterator<Item = ParameterId> + '_ {
        self.uses[&id].iter().flat_map(|equation| equation.parameters.iter().copied())
    }

    /// Takes back the change of a parameter that is the only one to have changed in a use that is not met.
    fn undo_disputed(&mut self) {
        let disputed = |solver: &Self, equation: &Usage| {
            let mut changed = equation.parameters.iter().filter(|id| solver.values.contains_key(id));
            changed.next().copied().filter(|_| changed.next().is_none() && !solver.is_met(equation))
        };
        let mut open: Vec<&Usage> = self.equations.iter().collect();
        while let Some(equation) = open.pop() {
            if let Some(id) = disputed(self, equation) {
                self.values.remove(&id);
                open.extend(&self.uses[&id]);
            }
        }
    }

    fn solve_derived_parameters(&mut self) -> Result<()> {
        let parameters = &self.model.parameters;
        let mut derived: Vec<_> =
            self.uses.keys().copied().filter(|&id| !parameters[id].expression.is_constant()).collect();
        derived.sort_by_key(|&id| parameters[id].rank);
        derived.into_iter().try_for_each(|id| self.solve(&[id], &self.uses[&id].clone()))
    }

    /// Changes the unknowns if the equations need that, determine them, and are then all met.
    fn solve(&mut self, unknowns: &[ParameterId], equations: &[&Usage]) -> Result<()> {
        self.progress.report(0.0)?;
        if equations.iter().all(|equation| self.is_met(equation)) {
            return Ok(());
        }
        let worst = |trial: &Trial| self.misses(equations, trial).map_or(f64::INFINITY, |misses| misses.amax());
        let Some(mut trial) = self.least_squares(unknowns, equations).filter(|trial| worst(trial) <= 1.0) else {
            return Ok(());
        };
        for &id in unknowns {
            let (exact, size, allowed) = (trial[&id], self.written_size(id), worst(&trial) + ROUNDING_SHARE);
            let rounded = (0..=WRITTEN_PLACES as i32)
                .map(|places| 10_f64.powi(places) / size)
                .map(|scale| (exact * scale).round() / scale);
            let shortest = rounded.into_iter().find(|&number| {
                trial.insert(id, number);
                worst(&trial) <= allowed.min(1.0)
            });
            trial.insert(id, shortest.unwrap_or(exact));
        }
        let old = |id: ParameterId| self.model.parameters[id].amount.number;
        // A whole number that is neither a length nor an angle is a count.
        let is_count = |id: ParameterId| !self.quantities.contains_key(&id) && old(id).fract() == 0.0;
        if trial.iter().all(|(&id, number)| !is_count(id) || number.fract() == 0.0) {
            let is_new = |&(id, number): &(ParameterId, f64)| self.text(id, number) != self.text(id, old(id));
            let changed: Vec<_> = trial.into_iter().filter(is_new).collect();
            self.values.extend(changed);
        }
        Ok(())
    }

    fn misses(&self, equations: &[&Usage], trial: &Trial) -> Option<DVector<f64>> {
        equations.iter().map(|equation| self.miss(equation, trial)).collect::<Option<Vec<_>>>().map(DVector::from_vec)
    }

    /// Gauss-Newton with halved steps, from the old values. `None` if the equations leave an unknown open.
    fn least_squares(&self, unknowns: &[ParameterId], equations: &[&Usage]) -> Option<Trial> {
        let trial =
            |numbers: &DVector<f64>| -> Trial { unknowns.iter().copied().zip(numbers.iter().copied()).collect() };
        let misses = |numbers: &DVector<f64>| self.misses(equations, &trial(numbers));
        let mut numbers =
            DVector::from_iterator(unknowns.len(), unknowns.iter().map(|&id| self.model.parameters[id].amount.number));
        for _ in 0..MOST_STEPS {
            let here = misses(&numbers)?;
            let mut rates = DMatrix::zeros(equations.len(), unknowns.len());
            for (column, number) in numbers.iter().enumerate() {
                let (mut beside, step) = (numbers.clone(), DIFFERENCE_STEP * (1.0 + number.abs()));
                beside[column] += step;
                rates.set_column(column, &((misses(&beside)? - &here) / step));
            }
            let factors = rates.svd(true, true);
            let least = LEAST_SENSITIVITY * factors.singular_values.max();
            (factors.rank(least) == unknowns.len()).then_some(())?;
            let step = factors.solve(&here, least).ok()?;
            let mut tries = (0..MOST_STEPS as i32).map(|halvings| &numbers - &step * 0.5_f64.powi(halvings));
            match tries.find(|next| misses(next).is_some_and(|there| there.norm() < here.norm())) {
                Some(next) => numbers = next,
                None => break,
            }
        }
        Some(trial(&numbers))
    }

    /// The unit that a parameter's number is written with.
    fn suffix(&self, id: ParameterId) -> Option<Suffix> {
        let own = &self.model.parameters[id];
        let by_dimension = || own.amount.quantity().map(|quantity| suffix_for(quantity, self.model.text_unit()));
        own.expression.literal().map_or_else(by_dimension, |literal| literal.suffix)
    }

    fn written_size(&self, id: ParameterId) -> f64 {
        self.suffix(id).map_or(1.0, |suffix| suffix.size_in(self.model.text_unit()))
    }

    /// A new value in the style of the old.
    fn text(&self, id: ParameterId, number: f64) -> String {
        let old = &self.model.parameters[id].expression.text;
        let sign = &old[..old.len() - old.trim_start_matches(DIAMETER_SIGNS).len()];
        let unit = self.suffix(id).map(Suffix::after_number).unwrap_or_default();
        format!("{sign}{}{unit}", decimal(number / self.written_size(id), WRITTEN_PLACES))
    }
}
