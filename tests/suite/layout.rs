//! The source's folders form layers, and a type's name means one thing.

use crate::support::in_project;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Each folder uses only those before it.
const FOLDERS: [&str; 19] = [
    "base",
    "geometry",
    "linalg",
    "constraint",
    "brep",
    "features",
    "model",
    "notation",
    "system",
    "solve",
    "analysis",
    "report",
    "synthesis",
    "matching",
    "occt",
    "drive",
    "io",
    "render",
    "ffi",
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs"))
        .collect()
}

#[test]
fn no_folder_uses_one_above_it() {
    let mut faults = Vec::new();
    // The C ABI is on top, and may use the crate's public names.
    for (level, folder) in FOLDERS.iter().enumerate().take(FOLDERS.len() - 1) {
        for path in sources(&in_project("src").join(folder)) {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            for used in
                code.filter(|line| !line.trim().starts_with("//")).flat_map(|line| line.split("crate::").skip(1))
            {
                let name: String = used.chars().take_while(|c| c.is_alphanumeric()).collect();
                if !FOLDERS[..=level].contains(&name.as_str()) {
                    faults.push(format!("{} uses crate::{used}", path.display()));
                }
            }
        }
    }
    assert_eq!(faults, Vec::<String>::new());
}

#[test]
fn every_folder_has_its_place() {
    let entries = std::fs::read_dir(in_project("src")).unwrap().map(|entry| entry.unwrap().file_name());
    let strays: Vec<_> =
        entries.filter(|name| !FOLDERS.iter().chain(&["bin", "lib.rs"]).any(|own| name == *own)).collect();
    assert_eq!(strays, Vec::<std::ffi::OsString>::new());
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes: HashMap<String, Vec<PathBuf>> = HashMap::new();
    // A bridge repeats the names of what it carries to C++.
    for path in sources(&in_project("src")).into_iter().filter(|path| !path.ends_with("bridge.rs")) {
        for line in std::fs::read_to_string(&path).unwrap().lines().filter(|line| !line.starts_with([' ', '/', '#'])) {
            let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
            if words.any(|word| ["struct", "enum", "trait", "type"].contains(&word)) {
                homes.entry(words.next().unwrap().to_owned()).or_default().push(path.clone());
            }
        }
    }
    assert!(homes.contains_key("Model"));
    homes.retain(|name, paths| paths.len() > 1 && name != "Result");
    assert_eq!(homes, HashMap::new());
}
