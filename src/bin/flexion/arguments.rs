//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// Says whether a CAD model is well-, under- or over-constrained, why, and how to mend it.
#[derive(Parser)]
#[command(name = "flexion", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 done; 1 with --check, not well-constrained and consistent; 2 bad input.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Write to FILE, atomically, instead of printing
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Diagnose a model
    #[command(alias = "analyse")]
    Analyze(Analyze),
    /// List each face's number, type and position, to write constraints from
    Faces {
        /// A STEP, IGES, BREP or model file
        part: PathBuf,
        /// List the edges and vertices too
        #[arg(long)]
        edges: bool,
    },
    /// Print the self-contained model file
    Export(Input),
    /// Carry constraints from a shape to its edited version; the changes go to standard error
    Update {
        /// The CAD file that the constraints were written for
        old: PathBuf,
        /// The edited CAD file
        new: PathBuf,
        /// The constraints on OLD
        #[arg(short, long, value_name = "FILE.gcs")]
        constraints: PathBuf,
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
    /// Print the mended constraints; the steps go to standard error
    Repair {
        #[command(flatten)]
        input: Input,
        /// Constraints that must stay as they are
        #[arg(long, value_name = "ID,...", value_delimiter = ',')]
        lock: Vec<String>,
    },
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub input: Input,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Exit with status 1 unless the model is well-constrained and consistent
    #[arg(long)]
    pub check: bool,
    /// Say how long each stage took
    #[arg(long)]
    pub timings: bool,
    /// List everything, however long
    #[arg(long)]
    pub all: bool,
    /// How ranks are found
    #[arg(long, value_enum, default_value = "sparse")]
    pub method: Method,
    /// Also write an interactive 3D page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Args)]
pub struct Input {
    /// A model file, or a STEP, IGES or BREP file. Alone, a CAD file means --pmi --relations
    pub input: PathBuf,
    /// A constraint file
    #[arg(short, long, value_name = "FILE.gcs")]
    pub constraints: Option<PathBuf>,
    /// Use the file's own AP242 dimensions and tolerances
    #[arg(long)]
    pub pmi: bool,
    /// Use the relations that the geometry shows
    #[arg(long)]
    pub relations: bool,
    /// Whether radii and half-angles are unknowns, whatever the files say
    #[arg(long, value_enum)]
    pub sizes: Option<Sizes>,
    #[command(flatten)]
    pub tolerances: Tolerances,
}

#[derive(Args)]
pub struct Tolerances {
    /// How far geometry may be from a constraint, in the model's unit [default: 1e-4 mm]
    #[arg(long, value_name = "LENGTH")]
    pub tolerance: Option<f64>,
    /// The same for angles [default: 1e-5]
    #[arg(long, value_name = "RADIANS")]
    pub angle_tolerance: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// Sparse elimination, for any size
    Sparse,
    /// The paper's dense QR, for small models
    Dense,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Sizes {
    Fixed,
    Free,
}
