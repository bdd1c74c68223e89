//! `flexion analyze`.

use crate::Result;
use crate::input::{Input, about, load};
use crate::output::{Meter, deliver};
use clap::{Args, ValueEnum};
use flexion::{Options, TextOptions};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub input: Input,
    /// Print the report as JSON
    #[arg(long)]
    pub json: bool,
    /// Exit with status 1 unless the model is complete: nothing loose, unmet or given twice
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
    pub method: MethodName,
    /// Also write an interactive 3D page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MethodName {
    /// Sparse elimination, for any size
    Sparse,
    /// The paper's dense QR, for small models
    Dense,
}

pub fn run(arguments: &Analyze, output: Option<&Path>) -> Result<ExitCode> {
    let start = Instant::now();
    let model = load(&arguments.input)?;
    let read = start.elapsed().as_secs_f64();
    let report = {
        let meter = Meter::new("analysing".to_owned(), false);
        let show = |fraction: f64| meter.show(fraction);
        let method = if matches!(arguments.method, MethodName::Dense) {
            flexion::Method::Dense
        } else {
            flexion::Method::Sparse
        };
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
    Ok(ExitCode::from(u8::from(arguments.check && !report.is_complete())))
}
