//! Model files, good and bad.

use crate::support::{assert_mentions, case, counts};
use flexion::{Model, TextOptions};

const GOOD: &str = r#"{"version": 1, "units": "mm", "meta": {"by": "me"},
 "entities": [{"id": "F1", "type": "plane", "point": [0, 0, 0], "direction": [0, 0, 2]},
              {"id": "F2", "type": "plane", "point": [0, 0, 10], "direction": [0, 0, 1]}],
 "constraints": [{"id": "C1", "type": "distance", "on": ["F1", "F2"], "value": 10}]}"#;

#[test]
fn a_mistake_names_its_place_and_cause() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let mistakes: [(&str, &str, &[&str]); 12] = [
        ("[0, 0, 2]", "[0, 0, 0]", &["entity F1", "direction is zero"]),
        ("[0, 0, 10]", "[0, NaN, 10]", &["line 3", "NaN"]),
        ("[0, 0, 10]", "[0, 1e300, 10]", &["entity F2", "beyond the limit"]),
        (r#""id": "F2""#, r#""id": "F1""#, &["entity F1", "duplicate id"]),
        (r#"["F1", "F2"]"#, r#"["F1", "F1"]"#, &["constraint C1", "itself"]),
        (r#"["F1", "F2"]"#, r#"["F1", "F9"]"#, &["constraint C1", "unknown entity `F9`"]),
        (r#""distance""#, r#""distence""#, &["constraint C1", "did you mean"]),
        (r#""value""#, r#""Value""#, &["did you mean `value`?"]),
        (r#""version": 1"#, r#""version": 2"#, &["version 2"]),
        (r#""mm""#, r#""parsec""#, &["unknown unit"]),
        (r#", "direction": [0, 0, 1]"#, "", &["entity F2", "needs `direction`"]),
        (r#""me""#, &deep, &["nested more than 100 deep"]),
    ];
    for (good, bad, pieces) in mistakes {
        assert_mentions(Model::from_json(&GOOD.replace(good, bad)).unwrap_err(), pieces);
    }
}

#[test]
fn meta_and_units_survive_and_unknown_fields_are_noted() {
    let model = Model::from_json(&GOOD.replace(r#""mm""#, r#""in", "colour": 3"#)).unwrap();
    assert_mentions(model.to_json(), &[r#""units": "in""#, r#""meta": {"by":"me"}"#]);
    assert_mentions(&model.analyze().unwrap().warnings()[0], &["colour"]);
    assert!((model.tolerance().0 - 1e-4 / 25.4).abs() < 1e-15);
}

#[test]
fn derived_entities_may_come_first() {
    let mut sketch = crate::support::sketch::Sketch::of(&case("paper/hexahedron"));
    sketch.list("entities").reverse();
    assert_eq!(counts(&sketch.model()), (0, 1));
}

#[test]
fn an_id_cannot_steer_the_terminal() {
    let model = Model::from_json(&GOOD.replace("C1", r"\u001b[2J\u009b").replace("10}", "11}")).unwrap();
    let report = model.analyze().unwrap();
    for text in
        [report.to_text(TextOptions::default()), report.to_json(), model.constraint_text().unwrap_err().to_string()]
    {
        assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}']), "{text}");
    }
}
