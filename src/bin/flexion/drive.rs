//! `flexion drive`.

use crate::Result;
use crate::input::{Input, about, load, open, with_tolerances};
use crate::output::{Meter, deliver_all, inert, note};
use clap::Args;
use flexion::{ChangeKind, DriveOptions, Driven, ErrorKind, Model};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// So many kinds of movement are listed.
const MOVEMENTS: usize = 20;

#[derive(Args)]
#[command(mut_arg("input", |input| input.help(
    "A model file, or a STEP, IGES or BREP file. Alone, a CAD file is driven by what `infer` gives"
)))]
pub struct Drive {
    #[command(flatten)]
    input: Input,
    /// A new value for a parameter, a label, or a dimension such as 'Distance(F1, F6)'
    #[arg(long = "set", value_name = "WHAT=VALUE", value_parser = setting)]
    values: Vec<(String, String)>,
    /// Also write the constraints, in the numbering of the new shape
    #[arg(long, value_name = "FILE.gcs")]
    constraints_out: Option<PathBuf>,
}

fn setting(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (what, value) = text.split_once(['=', '＝']).ok_or("write it as WHAT=VALUE, such as wall=4")?;
    Ok((what.trim().to_owned(), value.trim().to_owned()))
}

pub fn run(Drive { input, values, constraints_out }: &Drive, output: Option<&Path>) -> Result<ExitCode> {
    let is_alone = input.constraints.is_none() && !input.pmi && !input.relations;
    let model = if is_alone { with_tolerances(open(&input.input, false)?, &input.tolerances)? } else { load(input)? };
    let shape_file = model.has_shape().then(|| cad_file(output)).transpose()?;
    if !model.has_shape() && output.is_some_and(|path| Model::check_cad_path(path).is_ok()) {
        return Err("a model file has no solid to write; give -o a .json file, or leave it out".into());
    }
    let outcome = {
        let meter = Meter::new("driving".to_owned(), false);
        let values: Vec<(&str, &str)> = values.iter().map(|(what, value)| (&what[..], &value[..])).collect();
        model.drive_with(&values, DriveOptions::default().with_progress(&|fraction| meter.show(fraction)))
    };
    let driven = match outcome {
        Err(error) if error.kind() == ErrorKind::Refused => {
            crate::complain(about(&input.input)(error));
            return Ok(ExitCode::from(1));
        }
        outcome => outcome.map_err(about(&input.input))?,
    };

    let bytes =
        shape_file.map_or_else(|| Ok(driven.model.to_json().into_bytes()), |path| driven.model.to_cad_bytes(path))?;
    let text = constraints_out.as_ref().map(|_| constraints_for(&driven.model, &bytes)).transpose()?;
    let mut results = vec![(output, &bytes[..])];
    results.extend(text.as_ref().map(|text| (constraints_out.as_deref(), text.as_bytes())));
    deliver_all(&results)?;
    describe(&driven)?;
    Ok(ExitCode::SUCCESS)
}

fn cad_file(output: Option<&Path>) -> Result<&Path> {
    let path = output.ok_or("the new solid needs a file: add -o NEW.step, or .brep or .iges")?;
    Model::check_cad_path(path).map(|()| path).map_err(|error| format!("{}: {}", inert(path), error.cause()).into())
}

/// A CAD file can number its edges otherwise than the shape that it was written from, so it is read back.
fn constraints_for(driven: &Model, written: &[u8]) -> Result<String> {
    if !driven.has_shape() {
        return Ok(driven.constraint_text()?);
    }
    let mut copy = tempfile::NamedTempFile::new()?;
    std::io::Write::write_all(&mut copy, written)?;
    let update = driven.update(&Model::from_file(copy.path())?)?;
    update.changes.iter().filter(|change| change.kind != ChangeKind::Renumber).for_each(note);
    Ok(update.model.constraint_text()?)
}

fn describe(driven: &Driven) -> Result<()> {
    driven.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    driven.changes.iter().filter(|change| change.kind != ChangeKind::Renumber).for_each(note);
    driven.movements.iter().take(MOVEMENTS).for_each(note);
    match driven.movements.len() {
        0 => note("Nothing moved: the geometry meets the constraints already."),
        1..=MOVEMENTS => {}
        count => note(format_args!("... and {} more kinds of movement", count - MOVEMENTS)),
    }
    if !driven.keeps_topology {
        let gone: Vec<&str> =
            driven.faces.iter().filter(|face| face.new.is_empty()).map(|face| &face.old[..]).collect();
        let lists = [("gone", gone.join(", ")), ("new", driven.new_faces.join(", "))];
        let told: String =
            lists.iter().filter(|list| !list.1.is_empty()).map(|(word, names)| format!("; {word}: {names}")).collect();
        note(format_args!("The topology has changed{told}."));
        note(driven.model.analyze()?.summary());
    }
    Ok(())
}
