//! `flexion repair`.

use crate::Result;
use crate::input::{Input, about, load};
use crate::output::{Meter, note};
use clap::Args;
use flexion::Options;

#[derive(Args)]
pub struct RepairArguments {
    #[command(flatten)]
    input: Input,
    /// Constraints that must stay as they are
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    lock: Vec<String>,
}

pub fn run(RepairArguments { input, lock: locks }: &RepairArguments) -> Result<String> {
    let mut model = load(input)?;
    let mut lent = Vec::new();
    for id in locks {
        lent.extend(Some(id).filter(|id| model.constraint(id).is_ok_and(|constraint| !constraint.is_locked())));
        model.set_locked(id, true)?;
    }
    let mut repair = {
        let meter = Meter::new("repairing".to_owned(), false);
        model
            .repair_with(Options::default().with_progress(&|fraction| meter.show(fraction)))
            .map_err(about(&input.input))?
    };
    repair.changes.iter().for_each(note);
    note(repair.report.summary());
    lent.into_iter().try_for_each(|id| repair.model.set_locked(id, false))?;
    Ok(if model.has_shape() { repair.model.constraint_text()? } else { repair.model.to_json() })
}
