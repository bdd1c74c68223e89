//! CAD files and their PMI, read and written.

mod archives;
mod brep;
mod encodings;
mod external;
mod pmi;
mod step;
mod writing;

use crate::support::in_project;
use flexion::{Model, Result};
use std::path::PathBuf;

/// A temporary folder.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn save(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    fn read(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
        Model::from_file(self.save(name, bytes))
    }
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Model> {
    Folder::new().read(name, bytes)
}

fn fault_bytes(path: &str) -> Vec<u8> {
    std::fs::read(in_project("tests/faults").join(path)).unwrap()
}

fn fault_text(path: &str) -> String {
    String::from_utf8(fault_bytes(path)).unwrap()
}

/// The text with a piece replaced, which must be there.
#[track_caller]
fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "`{old}` is not in the text");
    text.replace(old, new)
}

/// STEP text with more records at the end.
fn extended(text: &str, records: &str) -> String {
    let (start, end) = text.split_at(text.rfind("ENDSEC").unwrap());
    format!("{start}{records}\n{end}")
}

fn face_count(model: &Model) -> usize {
    model.entities().count()
}

/// The warnings about its file.
fn warnings(model: &Model) -> Vec<String> {
    let report = model.analyze().unwrap();
    report.warnings().iter().filter(|warning| !warning.contains("no dimensions")).cloned().collect()
}

/// The files in the folder that `FLEXION_PARTS` names, by name.
fn real_parts() -> Vec<PathBuf> {
    let folder = std::env::var_os("FLEXION_PARTS").expect("FLEXION_PARTS names the folder of parts");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|own| own == "stp")).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}
