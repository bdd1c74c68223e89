//! The diagnosis of a model, in terms of its ids.

mod checklist;
mod components;
mod headline;
mod items;
mod motion_words;
mod motions;
mod questions;
mod warnings;

pub(crate) use checklist::Checklist;
pub use checklist::{CheckedFeature, Completeness};
pub use components::{Component, Dimensioning, Joint, JointKind};
pub(crate) use headline::Headline;
pub use items::{Bridge, Group, Part, State, Timings, Violation};
pub use motions::{Motion, Move, MoveKind};
pub use questions::Probe;

use crate::analysis::{Diagnosis, Doubt, Method};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, Id};
use crate::base::progress::Progress;
use crate::base::units::Quantity;
use crate::features::Features;
use crate::geometry::Entity;
use crate::model::Model;
use std::sync::{Arc, OnceLock};

/// How an analysis or a repair is run.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub(crate) method: Method,
    progress: Option<&'a dyn Fn(f64) -> bool>,
}

impl<'a> Options<'a> {
    /// Chooses how ranks are found.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Calls `proceed` on the caller's thread with the fraction done; `false` cancels.
    #[must_use]
    pub fn with_progress(self, proceed: &'a dyn Fn(f64) -> bool) -> Self {
        Self { progress: Some(proceed), ..self }
    }

    pub(crate) fn progress(&self) -> Progress<'a> {
        Progress::new(self.progress)
    }
}

impl Model {
    /// Diagnoses the model.
    pub fn analyze(&self) -> Result<Report> {
        self.analyze_with(Options::default())
    }

    /// As [`Model::analyze`], with options.
    pub fn analyze_with(&self, options: Options) -> Result<Report> {
        Report::new(self, options.method, options.progress())
    }
}

/// The diagnosis of a model as it was when analysed. Later changes to the model do not reach it.
pub struct Report {
    pub(crate) model: Model,
    pub(crate) diagnosis: Diagnosis,
    warnings: Vec<String>,
    /// Made at first need.
    pub(crate) checklist: OnceLock<Checklist>,
    /// Recognised at first need, for both the checklist and the suggestions.
    pub(crate) recognised: Arc<OnceLock<Features>>,
}

impl Report {
    pub(crate) fn new(model: &Model, method: Method, progress: Progress) -> Result<Self> {
        Ok(Self::of(model, Diagnosis::of_model(model, method, progress)?))
    }

    pub(crate) fn of(model: &Model, diagnosis: Diagnosis) -> Self {
        let (warnings, checklist, recognised) = Default::default();
        let mut report = Self { warnings, checklist, recognised, diagnosis, model: model.clone() };
        report.discount_implied();
        Self { warnings: warnings::collect(&report), ..report }
    }

    /// Does nothing unless this is a report of [`Diagnosis::without_groups`].
    pub(crate) fn add_groups(&mut self, progress: Progress) -> Result<()> {
        if self.diagnosis.has_groups {
            return Ok(());
        }
        self.diagnosis.add_groups(self.model.0.problem(), progress)?;
        self.discount_implied();
        self.warnings = warnings::collect(self);
        Ok(())
    }

    /// The model that was analysed.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The paper's verdict, in which any repeated equation or contradiction is over-constraint. See also
    /// [`Report::is_complete`].
    pub fn state(&self) -> State {
        State::new(self.flexion() > 0, self.redundancy() > 0 || !self.is_consistent())
    }

    /// The real degrees of freedom, at six motions an entity.
    pub fn dof(&self) -> usize {
        self.diagnosis.verdict.counts.dof
    }

    /// The degrees of freedom that a rigid model has: moving as a whole, and motions that change nothing.
    pub fn nominal_dof(&self) -> usize {
        self.diagnosis.verdict.counts.nominal_dof
    }

    /// In how many independent ways the shape can still change.
    pub fn flexion(&self) -> usize {
        self.diagnosis.verdict.flexion()
    }

    /// How many equations follow from the others.
    pub fn redundancy(&self) -> usize {
        self.diagnosis.verdict.counts.redundancy
    }

    /// False if no geometry near this one meets all the constraints. See also [`Report::has_converged`].
    pub fn is_consistent(&self) -> bool {
        self.diagnosis.verdict.is_consistent
    }

    /// False if the solver found neither geometry that meets the constraints nor a contradiction among them.
    pub fn has_converged(&self) -> bool {
        !self.diagnosis.verdict.doubts.iter().any(|doubt| matches!(doubt, Doubt::Unsolved(_)))
    }

    /// True if a reported motion exists to first order only. [`Group::singular`] marks the cause.
    pub fn is_singular(&self) -> bool {
        self.diagnosis.groups.iter().any(|group| group.is_singular)
    }

    /// Small sets of constraints that repeat or contradict each other, smallest first.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group<'_>> {
        self.diagnosis.groups.iter().map(|group| Group {
            constraints: self.constraint_ids(&group.constraints),
            kind: self.kind_of(group),
            harmless: self.is_harmless(group),
            miss: group.miss.map(|miss| miss.0),
            unit: group.miss.map(|miss| self.unit_of(miss.1)),
            singular: group.is_singular,
        })
    }

    /// The constraints that can each be deleted, alone, without freeing anything to first order.
    pub fn removable(&self) -> Vec<&str> {
        self.constraint_ids(&self.diagnosis.removable)
    }

    /// The rigid parts, largest first.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part<'_>> {
        self.diagnosis
            .parts
            .iter()
            .map(|part| Part { entities: part.iter().map(|&entity| self.model.0.id(entity)).collect() })
    }

    /// The constraints that span parts.
    pub fn bridging(&self) -> impl ExactSizeIterator<Item = Bridge<'_>> {
        self.diagnosis.bridging.iter().zip(self.diagnosis.bridged_parts.iter()).map(|(&constraint, parts)| Bridge {
            constraint: self.constraint_id(constraint),
            parts: parts.iter().map(|&part| part.index()).collect(),
        })
    }

    /// What the geometry does not meet.
    pub fn violated(&self) -> Vec<Violation<'_>> {
        let violation = |(constraint, miss): (ConstraintId, crate::constraint::Miss)| Violation {
            constraint: self.constraint_id(constraint),
            stated: miss.stated,
            measured: miss.measured,
            unit: self.unit_of(miss.quantity),
        };
        self.diagnosis.verdict.violated.iter().copied().map(violation).collect()
    }

    /// What to know before trusting the report.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The entities once moved onto the constraints. In a conflict they meet the relations only.
    pub fn solved(&self) -> impl Iterator<Item = (&str, Entity)> {
        let (model, elements) = (&*self.model.0, self.diagnosis.verdict.elements(self.model.0.problem()));
        model.entities().map(move |index| (model.id(index), Entity::from(&elements[index])))
    }

    /// How long the analysis took.
    pub fn timings(&self) -> Timings {
        Timings { verdict: self.diagnosis.verdict_time, total: self.diagnosis.total_time }
    }

    pub(crate) fn constraint_id(&self, constraint: ConstraintId) -> &str {
        &self.model.0.constraints[constraint].id
    }

    fn constraint_ids(&self, constraints: &[ConstraintId]) -> Vec<&str> {
        self.shown(constraints).iter().map(|&constraint| self.constraint_id(constraint)).collect()
    }

    /// Of sorted constraints, those that are not implied by a component's being rigid.
    pub(crate) fn shown<'a>(&self, constraints: &'a [ConstraintId]) -> &'a [ConstraintId] {
        &constraints[constraints.partition_point(|&own| self.model.0.is_implied(own))..]
    }

    fn unit_of(&self, quantity: Quantity) -> &'static str {
        if quantity == Quantity::Angle { "deg" } else { self.model.units() }
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Report")
            .field("state", &self.state())
            .field("counts", &self.diagnosis.verdict.counts)
            .finish()
    }
}
