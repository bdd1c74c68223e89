//! The `flexion` command.

mod arguments;
mod output;

use arguments::{Analyze, Cli, Command, Input, Method, Sizes, Tolerances};
use clap::{CommandFactory, Parser};
use flexion::{ChangeKind, Model, Options, ReadOptions, State, TextOptions};
use output::{Meter, deliver, inert, note};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let cli = Cli::parse();
    flexion::catch_occt_crashes();
    run(cli.command, cli.output.as_deref()).unwrap_or_else(|error| {
        let style = anstyle::AnsiColor::Red.on_default().bold();
        note(format_args!("{style}error:{style:#} {error}"));
        ExitCode::from(2)
    })
}

fn run(command: Command, output: Option<&Path>) -> Result<ExitCode> {
    let text = match command {
        Command::Analyze(arguments) => return analyze(&arguments, output),
        Command::Faces { part, edges } => {
            let model = open(&part, false)?;
            if edges { format!("{}\n{}", model.face_table(), model.edge_table()) } else { model.face_table() }
        }
        Command::Export(input) => load(&input)?.to_json(),
        Command::Update { old, new, constraints, tolerances } => update(&old, &new, &constraints, &tolerances)?,
        Command::Infer { part, tolerances } => {
            with_tolerances(open(&part, false)?, &tolerances)?.infer().map_err(about(&part))?
        }
        Command::Repair { input, lock } => repair(&input, &lock)?,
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

fn open(path: &Path, with_pmi: bool) -> Result<Model> {
    let is_long = path.metadata().is_ok_and(|file| file.len() > 1 << 20);
    let meter = Meter::new(format!("reading {}", inert(path)), is_long);
    let show = |fraction: f64| meter.show(fraction);
    let options = ReadOptions::default().with_progress(&show);
    Ok(Model::from_file_with(path, if with_pmi { options } else { options.without_pmi() })?)
}

fn with_tolerances(mut model: Model, tolerances: &Tolerances) -> Result<Model> {
    let (length, angle) = model.tolerance();
    model.set_tolerance(tolerances.tolerance.unwrap_or(length), tolerances.angle_tolerance.unwrap_or(angle))?;
    Ok(model)
}

fn load(input: &Input) -> Result<Model> {
    let is_alone = input.constraints.is_none() && !input.pmi && !input.relations;
    let mut model = with_tolerances(open(&input.input, input.pmi || is_alone)?, &input.tolerances)?;
    if let Some(path) = &input.constraints {
        model.add_constraint_file(path)?;
        if model.constraints().is_empty() {
            note(format_args!("note: {} holds no constraints", inert(path)));
        }
    }
    let with_pmi = input.pmi || is_alone && model.has_shape();
    // A drawing is complete only if it gives the sizes too.
    let by_drawing = (with_pmi && model.has_pmi() && input.constraints.is_none()).then_some(Sizes::Free);
    if let Some(sizes) = input.sizes.or(by_drawing) {
        model.set_free_sizes(sizes == Sizes::Free);
    }
    if with_pmi {
        model.add_pmi().map_err(about(&input.input))?;
    }
    if input.relations || is_alone && model.has_shape() {
        model.add_relations().map_err(about(&input.input))?;
    }
    if with_pmi && !model.has_pmi() {
        note(format_args!(
            "note: {} has no AP242 dimensions; `flexion infer` writes a set to start from",
            inert(&input.input)
        ));
    }
    Ok(model)
}

fn update(old: &Path, new: &Path, constraints: &Path, tolerances: &Tolerances) -> Result<String> {
    let mut model = with_tolerances(open(old, false)?, tolerances)?;
    model.add_constraint_file(constraints)?;
    let update = model.update(&open(new, false)?).map_err(about(new))?;
    update.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    // What a person must look at comes last, where it stays on the screen.
    let (renumbered, others): (Vec<_>, Vec<_>) =
        update.changes.iter().partition(|change| change.kind == ChangeKind::Renumber);
    renumbered.iter().chain(&others).for_each(note);
    if !update.new_faces.is_empty() {
        note(format_args!("new, and not yet constrained: {}", update.new_faces.join(", ").escape_debug()));
    }
    Ok(update.model.constraint_text()?)
}

fn repair(input: &Input, locks: &[String]) -> Result<String> {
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

/// Names the file in an error that the library met after reading it.
fn about(path: &Path) -> impl Fn(flexion::Error) -> String {
    move |error| format!("{}: {error}", inert(path))
}

fn analyze(arguments: &Analyze, output: Option<&Path>) -> Result<ExitCode> {
    let start = Instant::now();
    let model = load(&arguments.input)?;
    let read = start.elapsed().as_secs_f64();
    let report = {
        let meter = Meter::new("analysing".to_owned(), false);
        let show = |fraction: f64| meter.show(fraction);
        let method =
            if matches!(arguments.method, Method::Dense) { flexion::Method::Dense } else { flexion::Method::Sparse };
        model
            .analyze_with(Options::default().with_method(method).with_progress(&show))
            .map_err(about(&arguments.input.input))?
    };
    let mut text = if arguments.json {
        report.to_json()
    } else {
        report.to_text(TextOptions::default().with_all(arguments.all).with_color(output.is_none()))
    };
    if arguments.timings {
        let (verdict, total) = (report.timings().verdict.as_secs_f64(), report.timings().total.as_secs_f64());
        text = if arguments.json {
            let seconds = serde_json::json!({"read": read, "verdict": verdict, "total": total});
            format!("{},\n  \"seconds\": {seconds}\n}}\n", text.trim_end().strip_suffix("\n}").unwrap_or_default())
        } else {
            format!("{text}\nSeconds: read {read:.6}, verdict {verdict:.6}, total {total:.6}\n")
        };
    }
    if let Some(page) = &arguments.html {
        let title = arguments.input.input.file_name().unwrap_or_default().to_string_lossy();
        deliver(&report.to_html(&title).map_err(about(&arguments.input.input))?, Some(page))?;
    }
    deliver(&text, output)?;
    Ok(ExitCode::from(u8::from(arguments.check && report.state() != State::WellConstrained)))
}
