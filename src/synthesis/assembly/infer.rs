//! A complete constraint file for an assembly: each part once, then the mates, then the pose.
//!
//! The mates are taken from the contacts, the largest components' first, and only so far as they add rank to the whole
//! assembly. What is then still free gets an angle or a distance, with a parameter of its own.

use super::contacts;
use super::mates::Mater;
use crate::base::error::{Inert, Result};
use crate::base::ids::{ConstraintId, OccurrenceId};
use crate::base::progress::Progress;
use crate::base::units::{Quantity, WRITTEN_PLACES};
use crate::base::words::{counted, listed};
use crate::brep::{Assembly, spelled_as_name};
use crate::constraint::Link;
use crate::model::expression::{is_name, is_name_character};
use crate::model::{Assembled, Model, ModelData};
use crate::notation::INSTANCES_FOLLOW;
use crate::report::{Options, State};
use crate::synthesis::Repair;
use crate::synthesis::infer::Namespace;
use crate::synthesis::propose::{Candidate, Preference};
use crate::system::{Gain, RowSpace};
use std::fmt::Write;

impl ModelData {
    /// The model has no constraints, and free sizes.
    pub(in crate::synthesis) fn infer_assembly(&self, assembly: &Assembly, options: Options) -> Result<String> {
        let progress = options.progress();
        let parts: Vec<OccurrenceId> =
            assembly.ids().filter(|&own| assembly.occurrences[own].original == own).collect();
        let mut names = Namespace::new(self);
        let title = format!("{} of {}", counted(assembly.occurrences.len(), "component"), counted(parts.len(), "part"));
        let mut text = names.heading(self, &title) + INSTANCES_FOLLOW + "\n";
        for (done, &part) in parts.iter().enumerate() {
            let own = &assembly.occurrences[part];
            let copies = assembly.occurrences.iter().filter(|other| other.original == part).count() - 1;
            let followers =
                if copies == 0 { String::new() } else { format!(", with {}", counted(copies, "more instance")) };
            let _ = writeln!(text, "\n# ---- {} is {}{followers}", Inert(&own.name), own.face_names());
            names.prefix = stem(&own.part) + "_";
            let stage = progress.stage(0.0, 0.7).share(done, parts.len());
            let model = self.part_model(part, &[])?;
            if model.entities().next().is_some() {
                text += &model.infer_lines(&mut names, false, options.method, stage)?;
            }
        }
        names.prefix.clear();
        let placed = self.placed(assembly, options, progress.stage(0.7, 1.0))?;
        text += &placed.model.0.mate_lines(assembly, &mut names);
        if placed.report.state() == State::WellConstrained {
            return Ok(text);
        }
        // A mate repeats what holds a component rigid, and so what the part's own constraints now say.
        let mut whole = Model::from(self.clone());
        whole.add_constraints(&text)?;
        let proceed = |_| progress.report(1.0).is_ok();
        whole.repair_with(options.with_progress(&proceed))?.model.constraint_text()
    }

    /// The model with its components rigid, and with mates that hold them all.
    fn placed(&self, assembly: &Assembly, options: Options, progress: Progress) -> Result<Repair> {
        let mut model = self.clone();
        model.sizes_are_free = false;
        model.assemble(Assembled { is_rigid: vec![true; assembly.occurrences.len()], ..self.assembly_settings()? })?;
        let mut pairs = contacts::find(&model, progress.stage(0.0, 0.2))?;
        let smaller = |own: &contacts::TouchingPair| {
            own.components.map(|own| assembly.occurrences[own].size_rank).into_iter().min()
        };
        pairs.sort_by_key(|pair| std::cmp::Reverse(smaller(pair)));
        let (mater, mut links) = (Mater::new(&model), Vec::<Link>::new());
        let mut row_space =
            RowSpace::new(model.problem(), mater.faces.iter().flatten().copied(), progress.stage(0.2, 0.4))?;
        for (done, pair) in pairs.iter().enumerate() {
            progress.stage(0.4, 0.6).report(done as f64 / pairs.len() as f64)?;
            links.extend(mater.mates(pair, false, &mut |link, form, is_wanted| row_space.offer(link, form, is_wanted)));
        }
        for link in mater.poses(assembly, &pairs) {
            let pose = Candidate { preference: Preference::Single, link }.measured(&model);
            links.extend(
                pose.filter(|(link, form)| row_space.offer(link, form, Gain::repeats_nothing).is_some())
                    .map(|own| own.0),
            );
        }
        for link in links {
            model.push_constraint(model.describe(&link), link)?;
        }
        let proceed = |fraction: f64| progress.stage(0.6, 1.0).report(fraction).is_ok();
        Model::from(model).repair_with(options.with_progress(&proceed))
    }

    /// The model's constraints, by the components that they join. Each value is a parameter of the smaller one.
    fn mate_lines(&self, assembly: &Assembly, names: &mut Namespace) -> String {
        let joined = |own: &ConstraintId| -> Vec<OccurrenceId> {
            self.occurrences_of(&self.links[*own]).into_iter().flatten().collect()
        };
        let mut order: Vec<ConstraintId> = self.shown_constraints().collect();
        order.sort_by_cached_key(joined);
        let (mut table, mut lines) = (String::new(), String::new());
        for mates in order.chunk_by(|a, b| joined(a) == joined(b)) {
            let components = joined(&mates[0]);
            let titles: Vec<&str> = components.iter().map(|&own| assembly.occurrences[own].name.as_str()).collect();
            let _ = writeln!(lines, "\n# {}", Inert(&listed(&titles)));
            let moving = components.iter().rev().map(|&own| &assembly.occurrences[own]).min_by_key(|own| own.size_rank);
            for constraint in mates.iter().map(|&own| &self.constraints[own]) {
                let _ = write!(lines, "{}. {}", names.next_label(), constraint.call());
                if let Some(((value, quantity), moving)) = constraint.value.zip(constraint.kind.quantity()).zip(moving)
                {
                    let is_only = !assembly
                        .occurrences
                        .iter()
                        .any(|own| own.original == moving.original && own.name != moving.name);
                    let word = if quantity == Quantity::Angle { "angle" } else { "position" };
                    let name =
                        names.unused(&format!("{}_{word}", stem(if is_only { &moving.part } else { &moving.name })));
                    let _ =
                        writeln!(table, "{name} = {}", constraint.number(value, self.unit, names.unit, WRITTEN_PLACES));
                    let _ = write!(lines, " = {name}");
                }
                lines.push('\n');
            }
        }
        let table = if table.is_empty() { table } else { format!("\n# The pose\n{table}") };
        format!("\n# ---- Mates\n{table}{lines}")
    }
}

/// The start of a parameter's name, which no digit can be.
fn stem(name: &str) -> String {
    let spelled = spelled_as_name(name).replace(|letter| !is_name_character(letter), "_");
    if is_name(&spelled) { spelled } else { format!("part_{spelled}") }
}
