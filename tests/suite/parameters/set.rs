//! `Model::set`.

use super::{read, values, written};
use crate::support::assert_mentions;

const TEXT: &str = "wall = 3\nwidth = 100 mm\nbore = 6\n\
    C1. Distance(F1, F2) = wall\nC2. Distance(F1, F3) = width / 2 - wall\nC3. Diameter(F5) = bore\n\
    C4. Angle(F1, F4) = 30 ±1 inferred\nC5. Radius(F6) = 2\n";

/// The lines that differ afterwards.
fn set(what: &str, value: &str) -> String {
    let mut model = read(TEXT);
    model.set(what, value).unwrap();
    written(&model).lines().filter(|line| !TEXT.lines().any(|own| own == *line)).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_parameter_changes_all_its_uses() {
    let mut model = read(TEXT);
    model.set("Wall", "0,5 cm").unwrap();
    assert_eq!(values(&model)[..2], [5.0, 45.0]);
    assert_eq!([set("width", "120"), set("wall", "bore / 2")], ["width = 120 mm", "wall = bore / 2"]);
}

#[test]
fn a_label_changes_that_constraint_alone() {
    assert_eq!(set("C1", "4"), "C1. Distance(F1, F2) = 4");
    assert_eq!(set("c2", "2 * wall"), "C2. Distance(F1, F3) = 2 * wall");
    assert_eq!(set("C3", "7"), "bore = 7");
    assert_eq!(set("C3", "bore + 1"), "C3. Diameter(F5) = bore + 1");
    assert_eq!(set("C4", "45"), "C4. Angle(F1, F4) = 45° ±1°");
    let mut model = read(TEXT);
    model.set_value("C1", Some(4.0)).unwrap();
    assert_mentions(written(&model), &["wall = 3", "C1. Distance(F1, F2) = 4"]);
}

#[test]
fn a_dimension_is_found_however_it_is_named_or_else_added() {
    assert_eq!(set("dis(Face2, f1)", "-4"), "C1. Distance(F1, F2) = -4");
    assert_eq!(set("Radius(F5)", "4"), "bore = 8");
    assert_eq!(set("Radius(F5)", "wall + 1 ±0.1"), "C3. Diameter(F5) = 2 * (wall + 1) ±0.2");
    assert_eq!(set("MinorRadius(F6)", "3"), "C5. Radius(F6) = 3");
    assert_eq!(set("Distance(F2, F3)", "1 in"), "C6. Distance(F2, F3) = 25.4");
}

#[test]
fn values_are_checked_together_and_a_refusal_changes_nothing() {
    let text = "outer = 10\nwall = 2\nDiameter(F5) = outer - 2 * wall\nflat: Parallel(F1, F2)\n";
    let mut model = read(text);
    for (what, value, cause) in [
        ("wall", "6", "never negative"),
        ("wall", "2°", "where a length is needed"),
        ("wall", "wall + 1", "depends on itself"),
        ("wal", "1", "did you mean `wall`?"),
        ("flat", "1", "takes no value"),
        ("Distance(F1, F99)", "1", "unknown entity"),
        ("wall", "", "a value must follow"),
    ] {
        assert_mentions(model.set(what, value).unwrap_err(), &[cause]);
        assert_eq!(written(&model), text);
    }
    model.set_all(&[("wall", "6"), ("outer", "20")]).unwrap();
    assert_eq!(values(&model), [8.0]);
}
