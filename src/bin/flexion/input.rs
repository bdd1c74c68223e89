//! What the commands share: reading a model with its constraints.

use crate::Result;
use crate::output::{Meter, inert, note};
use clap::{Args, ValueEnum};
use flexion::{Model, ReadOptions};
use std::path::{Path, PathBuf};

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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Sizes {
    Fixed,
    Free,
}

pub fn open(path: &Path, with_pmi: bool) -> Result<Model> {
    let is_long = path.metadata().is_ok_and(|file| file.len() > 1 << 20);
    let meter = Meter::new(format!("reading {}", inert(path)), is_long);
    let show = |fraction: f64| meter.show(fraction);
    let options = ReadOptions::default().with_progress(&show);
    Ok(Model::from_file_with(path, if with_pmi { options } else { options.without_pmi() })?)
}

pub fn with_tolerances(mut model: Model, tolerances: &Tolerances) -> Result<Model> {
    let (length, angle) = model.tolerance();
    model.set_tolerance(tolerances.tolerance.unwrap_or(length), tolerances.angle_tolerance.unwrap_or(angle))?;
    Ok(model)
}

pub fn load(input: &Input) -> Result<Model> {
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
    let by_drawing = (model.has_shape() && input.constraints.is_none()).then_some(Sizes::Free);
    if let Some(sizes) = input.sizes.or(by_drawing) {
        model.set_free_sizes(sizes == Sizes::Free);
    }
    if with_pmi {
        model.add_pmi().map_err(about(&input.input))?;
    }
    if input.relations || is_alone && model.has_shape() {
        model.add_relations().map_err(about(&input.input))?;
    }
    if input.pmi && !model.has_pmi() {
        note(format_args!("note: {} has no AP242 dimensions", inert(&input.input)));
    }
    Ok(model)
}

/// Names the file in an error that the library met after reading it.
pub fn about(path: &Path) -> impl Fn(flexion::Error) -> String {
    move |error| format!("{}: {error}", inert(path))
}
