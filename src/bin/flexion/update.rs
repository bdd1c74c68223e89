//! `flexion update`.

use crate::Result;
use crate::input::{Tolerances, about, open, with_tolerances};
use crate::output::note;
use clap::Args;
use flexion::{ChangeKind, ParameterChange};
use std::path::PathBuf;

#[derive(Args)]
pub struct UpdateArguments {
    /// The CAD file that the constraints were written for
    old: PathBuf,
    /// The edited CAD file
    new: PathBuf,
    /// The constraints on OLD
    #[arg(short, long, value_name = "FILE.gcs")]
    constraints: PathBuf,
    /// Also list the constraints of which only the faces' numbers change
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    tolerances: Tolerances,
}

pub fn run(UpdateArguments { old, new, constraints, all, tolerances }: &UpdateArguments) -> Result<String> {
    let mut model = with_tolerances(open(old, false)?, tolerances)?;
    model.add_constraint_file(constraints)?;
    let update = model.update(&open(new, false)?).map_err(about(new))?;
    // What a person must look at comes last, where it stays on the screen.
    let (renumbered, others): (Vec<_>, Vec<_>) =
        update.changes.iter().partition(|change| change.kind == ChangeKind::Renumber);
    renumbered.iter().filter(|_| *all).chain(&others).for_each(note);
    for ParameterChange { name, before, after, .. } in &update.parameters {
        note(format_args!("change {name} = {before} to {after}: its uses agree on that"));
    }
    if !update.new_faces.is_empty() {
        note(format_args!("new, and not yet constrained: {}", update.new_faces.join(", ").escape_debug()));
    }
    update.warnings.iter().for_each(|warning| note(format_args!("warning: {}", warning.escape_debug())));
    Ok(update.model.constraint_text()?)
}
