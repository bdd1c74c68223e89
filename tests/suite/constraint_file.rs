//! Constraint files as people type and save them.

use crate::support::{assert_mentions, case, with};
use flexion::{Model, Result};

const CLEAN: &str = "# höhe\nC1. Distance(F1, F3) = 12.7\nC2. Angle(F2, F4) = 120.5°\nC3. Length(E1)\n";

fn bare() -> Model {
    let model = case("paper/hexahedron-before");
    let mut sketch = crate::support::sketch::Sketch::of(&model);
    sketch.list("constraints").clear();
    sketch.model()
}

fn read(bytes: &[u8]) -> Result<Model> {
    let (mut model, file) = (bare(), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(file.path(), bytes).unwrap();
    model.add_constraint_file(file.path()).map(|()| model)
}

fn assert_clean(bytes: &[u8]) {
    assert_eq!(
        read(bytes).unwrap().constraints(),
        with(&bare(), CLEAN).constraints(),
        "{}",
        String::from_utf8_lossy(bytes)
    );
}

#[test]
fn any_encoding_and_line_ending_reads_alike() {
    for text in [CLEAN.to_owned(), CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r"), CLEAN.replace(' ', "\u{a0}")]
    {
        assert_clean(&encoding_rs::WINDOWS_1252.encode(&text).0);
        for text in [format!("\u{feff}{text}"), text] {
            assert_clean(text.as_bytes());
            assert_clean(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            assert_clean(&text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
        }
    }
}

#[test]
fn any_spelling_reads_alike() {
    for text in [
        "c1. DISTANCE(face1, FACE3) = 12.7\nc2. angle(f2,f4)=120.5\nc3. length(edge1)",
        "Dis(F1; F3) = 12,7 mm\nAng(F2; F4) = 120,5 deg\nLength(E1);",
        "units in\nDistance(F1, F3) = 0.5\nAngle(F2, F4) = 120.5 º\nLength( E1 )",
        "1) Distance(F1, F3) = 1/2\"\n2: Angle(F2, F4) = 1.205e2\nC3 Length(E1)  // measured",
        "\tDistance（F1，F3）＝１．２７ cm\n\n\nAngle (F2, F4) = 120.5°\nLength(E1)\u{1a}",
    ] {
        assert_clean(text.as_bytes());
    }
}

#[test]
fn numbers_read_as_they_were_meant() {
    let typed = [
        ("0,125", 0.125),
        ("1 250,5", 1250.5),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1.250", 1.25),
        ("1 1/2 in", 38.1),
        (".5m", 500.0),
        ("1,000,000", 1e6),
    ];
    for (text, value) in typed {
        assert_eq!(
            with(&bare(), &format!("Distance(F1, F3) = {text}")).constraints()[0].value(),
            Some(value),
            "{text}"
        );
    }
}

#[test]
fn an_unlabelled_constraint_gets_the_next_unused_label() {
    let model = with(&bare(), "Per(F1, F4)\nPer(F1, F5)\nC2. Per(F4, F5)");
    assert_eq!(model.constraints().iter().map(|own| own.id()).collect::<Vec<_>>(), ["C1", "C3", "C2"]);
}

#[test]
fn a_mistake_names_its_line_and_cause_and_adds_nothing() {
    let mistakes: [(&str, &[&str]); 17] = [
        ("Distance(F1, F3) = 1,000", &["ambiguous", "1000 or 1.000"]),
        ("Distanse(F1, F3)", &["did you mean `Distance`?"]),
        ("Distance(F1, F33)", &["unknown entity `F33`", "did you mean `F3`?"]),
        ("Distance(F1, Face1)", &["F1 is constrained to itself"]),
        ("C1. Parallel(F1, F3)", &["duplicate id"]),
        ("Distance(F1, F3) = NaN", &["not a finite number"]),
        ("Distance(F1, F3) = 1e999", &["not a finite number"]),
        ("Angle(F1, F3) = -1", &["from 0 to 180"]),
        ("Distance(F1, F3) = 10°", &["a length is needed"]),
        ("Distance(F1, F3) = 10 furlongs", &["unknown unit"]),
        ("Angle(F1, F3) = 200", &["from 0 to 180"]),
        ("Parallel(F1, F3) = 1", &["takes no value"]),
        ("Distance(F1, F3", &["`)` is missing"]),
        ("Distance(F1)", &["takes 2 entities, not 1"]),
        ("Per(F1, F5) Per(F4, F5)", &["one constraint to a line"]),
        ("units in", &["a file has one unit"]),
        ("unts mm", &["did you mean `units`?"]),
    ];
    for (line, pieces) in mistakes {
        let mut model = bare();
        let error = model.add_constraints(&format!("C1. Distance(F5, F6) = 1\n\n{line}")).unwrap_err();
        assert_eq!((error.line(), model.constraints().len()), (Some(3), 0), "{line}");
        assert_mentions(error, pieces);
    }
    assert_mentions(read(b"Distance(F1, F3) = 1.250\nDistance(F5, F6) = 0,5").unwrap_err(), &[":1:", "ambiguous"]);
    assert_mentions(read(b"Ignore(F1)\nPer(F1, F4)").unwrap_err(), &[":2:", "F1 is ignored"]);
}

#[test]
fn ignored_faces_leave_the_model() {
    assert_eq!(with(&bare(), "Ignore(F1-F3, Face6)").entities().map(|(id, _)| id).collect::<Vec<_>>(), ["F4", "F5"]);
}

#[test]
fn text_is_written_back_as_it_was_but_for_what_changed() {
    let text =
        "units in   # inches\n\nwide: dis(Face1,Face3) = 1/2  # keep\nPer(F1, F4) # gone\nAng(F2, F4) = 120 locked\n";
    let mut model = with(&bare(), text);
    assert_eq!(model.constraint_text().unwrap(), text);
    model.set_value("wide", Some(25.4)).unwrap();
    model.remove_constraint("C1").unwrap();
    let written = model.constraint_text().unwrap();
    assert_eq!(
        written,
        "units in   # inches\n\nwide: dis(Face1,Face3) = 1  # keep\n# gone\nC2. Ang(F2, F4) = 120 locked\n"
    );
    assert_eq!(with(&bare(), &written).constraints(), model.constraints());
}

#[test]
fn texts_in_different_units_are_written_as_one() {
    let model = with(&with(&with(&bare(), "Distance(F1, F3) = 5"), "units in\nDistance(F5, F6) = 2"), "Length(E1) = 3");
    let read = with(&bare(), &model.constraint_text().unwrap());
    for (read, value) in read.constraints().iter().zip([5.0, 50.8, 3.0]) {
        assert!((read.value().unwrap() - value).abs() < 1e-8);
    }
}
