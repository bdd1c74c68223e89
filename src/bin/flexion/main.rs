//! The `flexion` command.

mod analyze;
mod drive;
mod infer;
mod input;
mod output;
mod repair;
mod update;

use clap::{CommandFactory, Parser, Subcommand};
use output::{deliver, note};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Edits a CAD part by its dimensions, and says which are missing or given twice.
#[derive(Parser)]
#[command(name = "flexion", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 done; 1 the model fails --check, or cannot be driven; 2 bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Write to FILE, atomically, instead of printing
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Move the geometry onto new values, and write the new solid; what moved goes to standard error
    Drive(drive::Drive),
    /// Diagnose a model
    #[command(alias = "analyse")]
    Analyze(analyze::Analyze),
    #[command(flatten)]
    Part(infer::PartCommand),
    /// Print the self-contained model file
    Export(input::Input),
    /// Carry constraints from a shape to its edited version; the changes go to standard error
    Update(update::UpdateArguments),
    /// Print the mended constraints; the steps go to standard error
    Repair(repair::RepairArguments),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    flexion::catch_occt_crashes();
    run(cli.command, cli.output.as_deref()).unwrap_or_else(|error| {
        complain(error);
        ExitCode::from(2)
    })
}

fn complain(error: impl std::fmt::Display) {
    let style = anstyle::AnsiColor::Red.on_default().bold();
    note(format_args!("{style}error:{style:#} {error}"));
}

fn run(command: Command, output: Option<&Path>) -> Result<ExitCode> {
    let text = match command {
        Command::Analyze(arguments) => return analyze::run(&arguments, output),
        Command::Drive(arguments) => return drive::run(&arguments, output),
        Command::Part(command) => infer::run(&command)?,
        Command::Export(input) => input::load(&input)?.to_json(),
        Command::Update(arguments) => update::run(&arguments)?,
        Command::Repair(arguments) => repair::run(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "flexion", &mut script);
            String::from_utf8(script)?
        }
        Command::Man { folder } => clap_mangen::generate_to(Cli::command(), folder).map(|()| String::new())?,
    };
    deliver(&text, output)?;
    Ok(ExitCode::SUCCESS)
}
