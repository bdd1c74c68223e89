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
        PartCommand::Infer { part, tolerances } => {
            with_tolerances(open(part, false)?, tolerances)?.infer().map_err(about(part))?
        }
    })
}
