//! Rewrites each constraint once it is known what became of each face.
//!
//! A constraint's names are followed first. After an edit its value is then measured again, and the parameters follow
//! their uses; after a drive the values are what made the shape, and stay. Nothing typed is lost: a constraint that
//! cannot be carried becomes a comment.

mod components;
mod members;
mod names;
mod parameters;
mod script;

pub use parameters::ParameterChange;

use super::patterns::Pattern;
use super::{FaceMatch, Fate, Update, construction};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EdgeId, EntityId, FaceId, Id, VertexId};
use crate::base::progress::Progress;
use crate::base::tolerance::Tolerance;
use crate::base::words::listed;
use crate::constraint::Constraint;
use crate::model::ModelData;
use crate::synthesis::change::Change;
use crate::synthesis::propose::same_surface;
use crate::synthesis::refit::{Refit, refit};
use nalgebra::Isometry3;
use std::sync::Arc;

/// A name or constraint on the new shape, or why there is none.
type Followed<T> = std::result::Result<T, String>;

/// What is done about a value that the new geometry does not meet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    FollowGeometry,
    Stay,
}

pub(super) struct Transfer<'a> {
    old: &'a ModelData,
    new: ModelData,
    fates: Vec<Fate>,
    /// For each old face, what lays its component over the new one. Empty if nothing has moved as a whole.
    pub motions: &'a [Isometry3<f64>],
    /// The new shape's patterns, whose new members are to join them.
    pub patterns: &'a [Pattern],
    /// The edges and vertices whose images are known. The others are followed through their faces.
    pub edges: &'a [Option<EdgeId>],
    pub vertices: &'a [Option<VertexId>],
    changes: Vec<Change>,
    warnings: Vec<String>,
}

/// How many old faces became a new one.
#[derive(Clone, Copy, Default)]
struct Sources {
    all: usize,
    ignored: usize,
}

impl<'a> Transfer<'a> {
    /// `motion` lays the old shape as a whole over the new one.
    pub fn new(old: &'a ModelData, edited: &ModelData, mut fates: Vec<Fate>, motion: Isometry3<f64>) -> Self {
        let mut new = edited.clone();
        new.clear_constraints();
        new.parameters = Arc::clone(&old.parameters);
        (new.sizes_are_free, new.shown_unit) = (old.sizes_are_free, old.shown_unit);
        new.tolerance = Tolerance { length: old.unit.convert(old.tolerance.length, new.unit), ..old.tolerance };
        old.constraints.iter().for_each(|constraint| new.retire_label(&constraint.id));
        fates.resize(old.elements.len() - 1, Fate::Gone);
        for element in old.entities().filter(|&element| old.is_construction(element)) {
            if let fate @ Fate::Gone = &mut fates[element.index() - 1] {
                *fate = construction::fate(old, &motion, &new, element);
            }
        }
        Self {
            old,
            new,
            fates,
            motions: &[],
            patterns: &[],
            edges: &[],
            vertices: &[],
            changes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn carry(mut self, values: Values, progress: Progress) -> Result<Update> {
        let sources = self.carry_ignored();
        self.carry_components()?;
        let count = self.old.constraints.len();
        let rename = |index: ConstraintId| {
            progress.stage(0.0, 0.3).step(index.index(), count).map(|()| self.renamed(&self.old.constraints[index]))
        };
        let renamed = self.old.shown_constraints().map(rename).collect::<Result<Vec<_>>>()?;
        let parameters = match values {
            Values::FollowGeometry => {
                parameters::follow(&mut self.new, renamed.iter().flatten(), progress.paused_at(0.3))?
            }
            Values::Stay => Vec::new(),
        };
        for (renamed, index) in renamed.into_iter().zip(self.old.shown_constraints()) {
            progress.stage(0.3, 1.0).step(index.index(), count)?;
            self.carry_constraint(index, renamed, values)?;
        }
        self.new.origin.script = self.carried_script();
        self.tie_pieces(&sources)?;
        let mut is_new: Vec<bool> = sources.iter().map(|sources| sources.all == 0).collect();
        for pattern in self.patterns {
            progress.report(1.0)?;
            self.join_new_members(pattern, &sources)?.into_iter().for_each(|face| is_new[face] = false);
        }

        let names = |faces: &[FaceId]| faces.iter().map(|&face| self.new.id(face.entity()).to_owned()).collect();
        let face = |(fate, element): (&Fate, EntityId)| FaceMatch {
            old: self.old.id(element).to_owned(),
            new: names(fate.images()),
            candidates: names(fate.candidates()),
        };
        let faces = self.fates.iter().zip(self.old.not_construction()).map(face).collect();
        let unclaimed = self.new.entities().filter(|&element| is_new[element]);
        let new_faces = unclaimed.map(|element| self.new.id(element).to_owned()).collect();
        let (changes, warnings) = (self.changes, self.warnings);
        Ok(Update { model: self.new.into(), changes, parameters, faces, new_faces, warnings })
    }

    /// A face is ignored only if all that became it were.
    fn carry_ignored(&mut self) -> Vec<Sources> {
        let mut sources = vec![Sources::default(); self.new.elements.len()];
        for (fate, &is_ignored) in self.fates.iter().zip(&self.old.is_ignored[1..]) {
            for &image in fate.images() {
                sources[image.entity()].all += 1;
                sources[image.entity()].ignored += usize::from(is_ignored);
            }
        }
        for (is_ignored, sources) in self.new.is_ignored.iter_mut().zip(&sources) {
            *is_ignored |= sources.all > 0 && sources.all == sources.ignored;
        }
        sources
    }

    fn carry_constraint(&mut self, index: ConstraintId, renamed: Followed<Constraint>, values: Values) -> Result<()> {
        let before = &self.old.constraints[index];
        let outcome = renamed.and_then(|renamed| {
            let (after, reason) = match values {
                Values::FollowGeometry => self.refitted(index, renamed)?,
                Values::Stay => self.on_new_side(renamed)?,
            };
            let plain = if after.on.len() < before.on.len() {
                "some of its faces are gone"
            } else {
                "its faces have new numbers"
            };
            Ok((after, reason.unwrap_or_else(|| plain.to_owned())))
        });
        let (after, reason) = match outcome {
            Ok((after, reason)) => {
                let index = self.new.add_constraint(after)?;
                (Some(&self.new.constraints[index]), reason)
            }
            Err(reason) => (None, reason),
        };
        if after != Some(before) {
            self.changes.push(Change::new(&self.new, Some(before.clone()), after.cloned(), reason));
        }
        Ok(())
    }

    fn on_new_side(&self, constraint: Constraint) -> Followed<(Constraint, Option<String>)> {
        let mut after = constraint.on_its_new_side();
        self.new.link(&mut after).map_err(|error| error.cause().to_owned())?;
        let reason = (after.value != constraint.value).then(|| "the geometry is on that side now".to_owned());
        Ok((after, reason))
    }

    /// The constraint as the new geometry meets it, and the reason if that is another value or type.
    fn refitted(&mut self, index: ConstraintId, constraint: Constraint) -> Followed<(Constraint, Option<String>)> {
        let is_met =
            |own: &Constraint| self.new.link(&mut own.clone()).is_ok_and(|(_, reading)| reading.miss.is_none());
        if constraint.expression.is_some()
            && let Ok(now) = self.new.evaluated(&constraint)
            && is_met(&now)
        {
            let measure = now.value.zip(now.kind.quantity()).filter(|_| now.value != constraint.value);
            let reason =
                measure.map(|(value, quantity)| format!("its expression now gives {}", self.new.show(value, quantity)));
            return Ok((now, reason));
        }
        let was = self.old.links[index].read(&self.old.elements, &self.old.tolerance).ok();
        match refit(&self.new, &constraint, was.as_ref()) {
            Refit::Keep => Ok((constraint, None)),
            Refit::Change(_, reason) | Refit::Drop(reason)
                if constraint.locked && self.new.link(&mut constraint.clone()).is_ok() =>
            {
                if !is_met(&constraint) {
                    let stated =
                        constraint.notation(self.new.unit, self.new.shown_unit, crate::base::units::SHOWN_PLACES);
                    self.warnings.push(format!(
                        "the edit broke {}. {stated}, which is locked and was kept: {reason}",
                        constraint.id
                    ));
                }
                Ok((constraint, None))
            }
            Refit::Change(after, reason) => Ok((after, Some(reason))),
            Refit::Drop(reason) => Err(reason),
        }
    }

    /// The pieces of a split face were one, so those still on one surface are held to it.
    fn tie_pieces(&mut self, sources: &[Sources]) -> Result<()> {
        let used = self.old.constraints_on_elements();
        for (fate, element) in self.fates.iter().zip(EntityId::all().skip(1)).filter(|(_, own)| used[*own].is_some()) {
            let [heir, pieces @ ..] = fate.images() else { continue };
            for piece in pieces.iter().filter(|&&piece| sources[piece.entity()].all == 1) {
                for tie in same_surface(&self.new, heir.entity(), piece.entity()) {
                    let Some((link, _)) = tie.measured(&self.new) else { break };
                    let index = self.new.push_constraint(self.new.describe(&link), link)?;
                    let names: Vec<&str> = fate.images().iter().map(|&face| self.new.id(face.entity())).collect();
                    let reason = format!("{} was split into the new {}", self.old.id(element), listed(&names));
                    self.changes.push(Change::new(&self.new, None, Some(self.new.constraints[index].clone()), reason));
                }
            }
        }
        Ok(())
    }
}
