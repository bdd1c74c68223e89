//! Tolerances, and what the two kinds of file keep.

use super::{part, read, values, written};
use crate::support::assert_mentions;
use flexion::Model;

#[test]
fn a_tolerance_reads_as_on_a_drawing_and_is_written_back() {
    let typed = [
        ("10 ±0.1", [9.9, 10.1], "10 ±0.1"),
        ("10+/-0,1", [9.9, 10.1], "10 ±0.1"),
        ("59.9 +0.2/-0", [59.9, 60.1], "59.9 +0.2/-0"),
        ("Ø59.9 +0.2/0 locked", [59.9, 60.1], "59.9 +0.2/-0"),
        ("10 0/-0.1", [9.9, 10.0], "10 +0/-0.1"),
        ("10 +0.2 / +0.1", [10.1, 10.2], "10 +0.2/+0.1"),
        ("10 -0.1/-0.2", [9.8, 9.9], "10 -0.1/-0.2"),
        ("1 in +1/2/-1/4", [19.05, 38.1], "25.4 +12.7/-6.35"),
        ("10 mm ±50 um", [9.95, 10.05], "10 ±0.05"),
        ("wall + 7 ± 1e-1", [9.9, 10.1], "10 ±0.1"),
    ];
    for (value, limits, shown) in typed {
        let text = format!("wall = 3\nDistance(F1, F2) = {value}\n");
        let model = read(&text);
        assert_eq!(model.constraints()[0].limits(), Some(limits), "{value}");
        assert_eq!(model.constraints()[0].to_string(), format!("Distance(F1, F2) = {shown}"));
        assert_eq!(written(&model), text);
        written(&Model::from_json(&model.to_json()).unwrap());
    }
    assert_eq!(read("Angle(F1, F4) = 30° ±0.5°").constraints()[0].limits(), Some([29.5, 30.5]));
    let violated = |text: &str| read(text).analyze().unwrap().violated().len();
    assert_eq!([violated("Distance(F1, F2) = 2.9 +0.2/-0"), violated("Distance(F1, F2) = 2.9 +0/-0.2")], [0, 1]);
}

#[test]
fn an_unclear_tolerance_is_refused() {
    for (line, cause) in [
        ("Distance(F1, F2) = 10 +0.2 -0.1", "`+0.2/-0.1` for a tolerance"),
        ("Distance(F1, F2) = 10 ±50 um", "ambiguous"),
        ("Distance(F1, F2) = 10 ±1°", "where a length is needed"),
        ("Distance(F1, F2) = 10 ±-1", "one number"),
        ("wall = 10 ±0.1", "a parameter has no tolerance"),
    ] {
        assert_mentions(part().add_constraints(line).unwrap_err(), &[cause]);
    }
}

#[test]
fn text_keeps_its_layout_through_a_change() {
    let text = "wall   =  2,5;  # thin\nbore = Ø6\nC7. dis(F1,F2)=wall*2 ±0,1 locked\nDiameter(F5)=bore\nDistance(F1, F3)=Ø47\n";
    let mut model = read(text);
    assert_eq!(written(&model), text);
    model.set_all(&[("wall", "4"), ("bore", "8"), ("Distance(F3, F1)", "50")]).unwrap();
    assert_eq!(written(&model), text.replace("2,5", "4").replace("Ø6", "Ø8").replace("47", "50"));
    assert_eq!(model.constraints()[0].limits(), Some([7.9, 8.1]));
    // Beside a decimal comma this could be over a thousand.
    model.set("wall", "1.125").unwrap();
    assert_mentions(written(&model), &["=  1.125;", "wall*2 ±0.1 locked"]);
}

#[test]
fn a_model_file_has_numbers_with_the_expressions_beside_them() {
    let file = read("units in\nwall = 0.5\ngap = wall / 2\nDistance(F1, F2) = 2 * gap").to_json();
    assert_mentions(
        &file,
        &[r#""version": 1"#, r#""value":12.7,"expression":"2 * gap""#, r#""parameter_units": "in""#],
    );
    let edited = |from: &str, to: &str| Model::from_json(&file.replace(from, to));
    assert_eq!(values(&edited(r#""value":12.7,"#, "").unwrap()), [12.7]);
    assert_mentions(edited("12.7", "14").unwrap_err(), &["constraint C1", "its value is 14, but `2 * gap` gives 12.7"]);
    assert_mentions(edited(r#""value":0.5"#, r#""value":1"#).unwrap_err(), &["parameter gap", "gives 0.5"]);
    assert_mentions(edited("2 * gap", "2 * gab").unwrap_err(), &["constraint C1", "did you mean `gap`?"]);
    assert_mentions(edited(r#""expression":"2"#, r#""expresion":"2"#).unwrap_err(), &["did you mean `expression`?"]);
}

#[test]
fn a_model_file_may_be_written_briefly_and_its_limits_are_checked() {
    let file = |parameters: &str, fields: &str| {
        let constraint =
            format!(r#"{parameters} "constraints": [{{"type": "distance", "on": ["F1", "F2"], {fields}}}]"#);
        Model::from_json(&part().to_json().replace(r#""constraints": []"#, &constraint))
    };
    assert_eq!(values(&file(r#""parameters": {"a": 2, "b": "a + 1"},"#, r#""expression": "b""#).unwrap()), [3.0]);
    assert_eq!(values(&file("", r#""limits": [2, 5]"#).unwrap()), [3.5]);
    assert_mentions(file("", r#""value": 3, "limits": [4, 2]"#).unwrap_err(), &["constraint C1", "lower limit 4"]);
}
