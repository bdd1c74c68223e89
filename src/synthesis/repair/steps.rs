//! The steps of a repair, in order. The geometry never changes.
//!
//! 1. Correct the values that the geometry does not meet.
//! 2. Add plain constraints while that lowers the flexion. These may overlap others.
//! 3. Delete what is removable, and weaken what repeats in part. Each round lowers the number of equations.
//! 4. Tie what is still loose with `rigid`, and add plain constraints wherever that makes one possible. Each round
//!    ties a new entity or lowers the flexion, and repeats nothing, so there is nothing more to delete.
//!
//! A `rigid` on several leaders follows their best fit, which is arbitrary once they move apart, so step 4 comes after
//! the last deletion. A stated one that stands in the way of a deletion is given up, and steps 2 and 3 run again.
//! Each loop thus lowers a count, and none needs a cap.

use super::attach::{Additions, Attacher, reason_to_add};
use super::best_fit::FittedRigid;
use super::tie::Core;
use super::{Repair, corrections, prune, weaken};
use crate::analysis::{Diagnosis, Mobility};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EntityId, PartId};
use crate::base::progress::Progress;
use crate::base::threads::{LEAST_SHARE, side_by_side};
use crate::model::{Model, ModelData};
use crate::report::{Options, Report};
use crate::synthesis::change::{Change, ChangeKind};
use crate::synthesis::propose::Survey;
use std::collections::{HashMap, HashSet};

/// The number of rounds is not known beforehand, so each is shown as leaving this share of the work that was left.
const LEFT_BY_A_ROUND: f64 = 0.6;

pub(super) struct Repairer<'a> {
    original: &'a Model,
    survey: &'a Survey<'a>,
    options: Options<'a>,
    /// Of the model as mended so far. Adding and tying look only at the parts, so the groups are found when a step
    /// asks for them.
    report: Report,
    changes: Vec<Change>,
    /// The ids in the singular groups of the corrected model. They look repeated, and are all needed.
    singular: HashSet<String>,
    rounds: i32,
}

impl<'a> Repairer<'a> {
    pub fn run(original: &'a Model, survey: &'a Survey<'a>, options: Options<'a>) -> Result<Repair> {
        let mut repairer = Self::corrected(original, survey, options)?;
        // A complete model is not reworded for the sake of its harmless overlaps.
        let may_reword = !repairer.report.is_complete();
        let first_main = repairer.report.diagnosis.parts[PartId::MAIN].to_vec();
        loop {
            // What a mate repeats of a rigid component could not be deleted afterwards.
            repairer.attach(original.0.assembled.is_none())?;
            if !repairer.give_up_rigids(false)? {
                repairer.prune(may_reword)?;
                if !repairer.give_up_rigids(true)? {
                    break;
                }
            }
        }
        repairer.tie(&first_main)?;
        repairer.find_groups()?;
        options.progress().report(1.0)?;
        let Self { report, changes, .. } = repairer;
        Ok(Repair { model: report.model.clone(), changes: without_detours(changes, &report.model), report })
    }

    fn corrected(original: &'a Model, survey: &'a Survey<'a>, options: Options<'a>) -> Result<Self> {
        let (mut changes, progress) = (corrections(&original.0), stage(options, 0));
        let copy = || {
            let mut model = original.clone();
            let data = model.data_mut();
            original.0.constraints.iter().for_each(|constraint| data.retire_label(&constraint.id));
            model
        };
        // With nothing to correct, the analysis need not wait for the copy.
        let report = if changes.is_empty() && original.0.links.len() >= 2 * LEAST_SHARE {
            let diagnose = |progress: Progress| Diagnosis::new(original.0.problem(), options.method, progress);
            let (diagnosis, model) = side_by_side(diagnose, |_| Ok(copy()), progress)?;
            Report::of(&model, diagnosis)
        } else {
            let mut model = copy();
            model.data_mut().apply(&mut changes)?;
            Report::new(&model, options.method, progress)?
        };
        let singular = prune::in_singular_groups(&report);
        Ok(Self { original, survey, options, report, changes, singular, rounds: 1 })
    }

    fn waiting(&self) -> Progress<'a> {
        stage(self.options, self.rounds).paused_at(0.0)
    }

    /// Makes the changes and analyses the result. False if there are none.
    fn make(&mut self, mut changes: Vec<Change>) -> Result<bool> {
        let has_any = !changes.is_empty();
        if has_any {
            self.amend(|model| model.apply(&mut changes).map(|()| changes))?;
        }
        Ok(has_any)
    }

    fn add(&mut self, additions: Additions) -> Result<()> {
        self.amend(|model| {
            additions.iter().map(|(link, gain)| model.add_for(model.describe(link), reason_to_add(gain.new))).collect()
        })
    }

    fn amend(&mut self, edit: impl FnOnce(&mut ModelData) -> Result<Vec<Change>>) -> Result<()> {
        // The report is about to be replaced, and taking its model saves a copy.
        let mut model = std::mem::take(&mut self.report.model);
        self.changes.extend(edit(model.data_mut())?);
        let (method, progress) = (self.options.method, stage(self.options, self.rounds));
        self.report = Report::of(&model, Diagnosis::without_groups(model.0.problem(), method, progress)?);
        self.rounds += 1;
        Ok(())
    }

    fn find_groups(&mut self) -> Result<()> {
        self.report.add_groups(self.waiting())
    }

    fn attach(&mut self, may_overlap: bool) -> Result<()> {
        let mut before = usize::MAX;
        while (1..before).contains(&self.report.flexion()) {
            before = self.report.flexion();
            let model = &*self.report.model.0;
            let mobility = Mobility::new(model.problem(), &self.report.diagnosis);
            let additions = Attacher::new(model, self.survey, &mobility).attach_all(may_overlap, self.waiting())?;
            if !additions.is_empty() {
                self.add(additions)?;
            }
        }
        Ok(())
    }

    /// Before pruning, those whose leaders a deletion could loosen; after it, those in a group that is still harmful.
    /// An inferred relation that overlaps one harmlessly is no reason to.
    fn give_up_rigids(&mut self, is_pruned: bool) -> Result<bool> {
        self.find_groups()?;
        let (report, constraints) = (&self.report, &self.report.model.0.constraints);
        let is_in_the_way = |fit: &FittedRigid| match is_pruned {
            true => !report.is_harmless(fit.group),
            false => !fit.is_self_supported && !fit.group.constraints.iter().any(|&own| constraints[own].inferred),
        };
        self.make(prune::rigids_to_give_up(report, &self.singular, is_in_the_way, self.waiting())?)
    }

    fn prune(&mut self, may_reword: bool) -> Result<()> {
        let mut unweakened = HashSet::new();
        loop {
            self.find_groups()?;
            let (report, model) = (&self.report, &*self.report.model.0);
            let protected = prune::protected(report, &self.singular, self.waiting())?;
            let mut removable = prune::by_expendability(report, &protected);
            removable.sort_by_cached_key(|&own| self.original.0.has_constraint(&model.constraints[own].id));
            let deleted: Vec<ConstraintId> = prune::deletions(&report.diagnosis, removable.into_iter());
            let mut changes: Vec<Change> = deleted.into_iter().map(|own| prune::deletion(model, own)).collect();
            while changes.is_empty() && may_reword {
                let may_change = |own| !protected.contains(&own) && !unweakened.contains(report.constraint_id(own));
                let members = weaken::members(report, report.diagnosis.groups.iter(), may_change);
                if members.is_empty() {
                    break;
                }
                for (member, weaker) in weaken::replacements(report, self.survey, &members, self.waiting())? {
                    match weaker {
                        Some((change, _)) => changes.push(change),
                        None => _ = unweakened.insert(model.constraints[member].id.clone()),
                    }
                }
            }
            if !self.make(changes)? {
                return Ok(());
            }
        }
    }

    fn tie(&mut self, first_main: &[EntityId]) -> Result<()> {
        // On inexact geometry a constraint can look removable and yet have held something.
        self.attach(false)?;
        if self.report.flexion() == 0 {
            return Ok(());
        }
        let mut core = Core::new(&self.report, first_main, self.survey, self.waiting())?;
        while self.report.flexion() > 0 && self.make(core.tie(&self.report, &self.singular, self.waiting())?)? {
            self.attach(false)?;
        }
        Ok(())
    }
}

fn stage(options: Options<'_>, round: i32) -> Progress<'_> {
    options.progress().stage(1.0 - LEFT_BY_A_ROUND.powi(round), 1.0 - LEFT_BY_A_ROUND.powi(round + 1))
}

/// A constraint that was added and then changed is listed once, as it ends; one that was then deleted, not at all.
fn without_detours(changes: Vec<Change>, model: &Model) -> Vec<Change> {
    if changes.iter().all(|change| change.kind == ChangeKind::Add) {
        return changes;
    }
    let (mut listed, mut added_at): (Vec<Option<Change>>, HashMap<String, usize>) = Default::default();
    for change in changes {
        if let Some(&place) = added_at.get(change.id()) {
            let ending = listed[place].take().zip(change.after);
            listed[place] = ending.map(|(addition, after)| Change::new(&model.0, None, Some(after), addition.reason));
            continue;
        } else if change.kind == ChangeKind::Add {
            added_at.insert(change.id().to_owned(), listed.len());
        }
        listed.push(Some(change));
    }
    listed.into_iter().flatten().collect()
}
