//! BREP files in every version of the format: whole, cut short and altered.

use super::{Folder, face_count, fault_bytes, read};
use crate::command::flexion;
use crate::support::{assert_mentions, fault, in_project};

const SAMPLES: [&str; 7] = ["text-1", "text-2", "text-3", "binary-1", "binary-2", "binary-3", "binary-4"];

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(in_project(&format!("tests/suite/exchange/samples/{name}.brep"))).unwrap()
}

#[test]
fn every_version_gives_the_same_faces() {
    let tables = SAMPLES.map(|name| read("a.brep", sample(name)).unwrap().face_table());
    assert_mentions(&tables[0], &["F17", "torus", "cone", "extrusion", "freeform"]);
    tables.iter().for_each(|table| assert_eq!(table, &tables[0]));
    assert_eq!(face_count(&fault("files/binary.brep")), 6);
}

#[test]
fn text_reads_however_it_was_saved() {
    let text = String::from_utf8(sample("text-3")).unwrap();
    let trimmed = text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    for saved in [text.replace('\n', "\r\n"), format!("\u{feff}{text}"), trimmed] {
        assert_eq!(read("a.txt", saved).unwrap().face_table(), read("a.brep", &text).unwrap().face_table());
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    assert_mentions(read("a.brep", fault_bytes("files/cut-short.brep")).unwrap_err(), &["a.brep", "cut short"]);
    let folder = Folder::new();
    for name in ["text-3", "binary-1", "binary-4"] {
        let bytes = sample(name);
        let whole = if name.starts_with("text") { bytes.trim_ascii_end().len() } else { bytes.len() };
        for length in (100..whole).step_by(13).chain(whole - 40..whole) {
            let error = folder.read("a.brep", &bytes[..length]).expect_err(&format!("{name} cut at {length}"));
            assert_mentions(error, &["cut short"]);
        }
    }
}

/// A crash would end the test program, and a hang would never let it end.
#[test]
fn an_altered_file_is_read_or_refused() {
    let (folder, mut random, mut refused) = (Folder::new(), fastrand::Rng::with_seed(1), 0);
    let text = String::from_utf8(sample("text-3")).unwrap();
    let words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
    for _ in 0..500 {
        let (mut altered, mut bytes) = (words.clone(), sample("binary-4"));
        altered[random.usize(..words.len())] =
            ["", "0 ", "-1 ", "7 ", "99999 ", "x ", "1e308 ", "+3 ", "* "][random.usize(..9)];
        let place = random.usize(..bytes.len());
        bytes[place] = [0, 1, 7, 127, 255][random.usize(..5)];
        refused +=
            [altered.concat().into_bytes(), bytes].iter().filter(|own| folder.read("a.brep", own).is_err()).count();
    }
    assert!((250..1000).contains(&refused), "{refused}");
}

#[test]
fn damage_is_named_by_its_line_and_nothing_is_printed() {
    let (folder, text) = (Folder::new(), String::from_utf8(sample("text-1")).unwrap());
    for table in ["Locations", "Curve2ds", "Curves", "Surfaces", "TShapes"] {
        let line = 1 + text.lines().position(|line| line.starts_with(table)).unwrap();
        let run = flexion(&["faces", folder.save("a.brep", text.replace(table, "Other")).to_str().unwrap()]);
        assert_eq!((run.status, run.out.as_str()), (2, ""));
        assert_mentions(run.err, &[&format!("line {line}: `{table}` is missing")]);
    }
}

#[test]
fn compounds_beyond_the_limits_are_refused() {
    let nested = |depth: usize, copies: usize| {
        let tables =
            ["Locations", "Curve2ds", "Curves", "Polygon3D", "PolygonOnTriangulations", "Surfaces", "Triangulations"];
        let level = |from_end: usize| format!("Co\n\n1100000\n{}*\n", format!("+{} 0 ", from_end + 1).repeat(copies));
        let levels: String = (1..depth).rev().map(level).collect();
        let start = format!("CASCADE Topology V1, (c) Matra-Datavision\n{} 0\n", tables.join(" 0\n"));
        format!("{start}TShapes {depth}\nCo\n\n1100000\n*\n{levels}\n+1 0\n")
    };
    assert_mentions(read("a.brep", nested(100_000, 1)).unwrap_err(), &["nested too deeply"]);
    assert_mentions(read("a.brep", nested(60, 2)).unwrap_err(), &["at most 2000000 faces and bodies"]);
    assert_mentions(read("a.brep", nested(900, 1)).unwrap_err(), &["has no faces"]);
}
