//! The verdict, the checklist and the repair as a designer reads them.

mod advice;
mod checklist;
mod headline;

use crate::command::{Run, flexion};

/// Runs a command line, whose files are in `tests/faults/verdict`.
fn run(line: &str) -> Run {
    let path = |word: &str| if word.contains('.') { format!("tests/faults/verdict/{word}") } else { word.to_owned() };
    let words: Vec<String> = line.split(' ').map(path).collect();
    flexion(&words.iter().map(String::as_str).collect::<Vec<_>>())
}
