//! The commands that read a bare part.

use crate::Result;
use crate::input::{Tolerances, about, open, with_tolerances};
use clap::Subcommand;
use std::path::PathBuf;

#[derive(Subcommand)]
pub enum PartCommand {
    /// List each face's number, type and position, to write constraints from
    Faces {
        /// A STEP, IGES, BREP or model file
        part: PathBuf,
        /// List the edges and vertices too
        #[arg(long)]
        edges: bool,
    },
    /// List a part's holes, pockets, fillets, patterns and other features
    Features {
        /// A STEP, IGES or BREP file
        part: PathBuf,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        tolerances: Tolerances,
    },
    /// Print a complete constraint file for a part
    Infer {
        /// A STEP, IGES, BREP or model file
        part: PathBuf,
        #[command(flatten)]
        tolerances: Tolerances,
    },
}

pub fn run(command: &PartCommand) -> Result<String> {
    Ok(match command {
        PartCommand::Faces { part, edges } => {
            let model = open(part, false)?;
            if *edges { format!("{}\n{}", model.face_table(), model.edge_table()) } else { model.face_table() }
        }
        PartCommand::Features { part, json, tolerances } => {
            let model = with_tolerances(open(part, false)?, tolerances)?;
            if !model.has_shape() {
                return Err(format!("{}: a model file has no shape to find features in", part.display()).into());
            }
            if *json { format!("{:#}\n", serde_json::json!(model.features())) } else { model.feature_table() }
        }
        PartCommand::Infer { part, tolerances } => {
            with_tolerances(open(part, false)?, tolerances)?.infer().map_err(about(part))?
        }
    })
}
