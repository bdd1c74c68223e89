//! What a value comes to, and what is refused.

use super::{part, read, values, written};
use crate::support::{assert_mentions, model_of, with};
use flexion::{Entity, ErrorKind};

const PARAMETERS: &str = "wall = 3\nwidth = Ø100\ncount = 4\ntilt = 30°\nstock = 1/2 in\nis_locked = 7\n";

#[test]
fn expressions_come_to_what_a_designer_means() {
    let lengths = [
        ("width / 2 - wall", 47.0),
        ("WIDTH/count", 25.0),
        ("2 * (wall + 1 cm)", 26.0),
        ("stock + 1 1/2 in - 1/4\"", 44.45),
        ("1 000 - wall * 0,5", 998.5),
        ("-2^2 + 2 × 3²", 14.0),
        ("sqrt(wall^2 + (4 mm)^2)", 5.0),
        ("width * sin(tilt) + 2 * cos(60)", 51.0),
        ("width * tan(45)", 100.0),
        ("max(1,5) + min(2,5; wall)", 7.5),
        ("floor(0.3 / 0.1) + ceil(1.2) + round(2.6) + abs(-1)", 9.0),
        ("(1 + 1) in", 50.8),
        ("width * (stock / 1 in)", 50.0),
        ("is_locked", 7.0),
        ("1e1-1e-1", 9.9),
        ("10 + 1/2", 10.5),
        ("wall - width", -97.0),
    ];
    let angles =
        [("360 / count", 90.0), ("tilt + 15", 45.0), ("(pi / 6) rad", 30.0), ("atan2(wall, 3 mm) + acos(0)", 135.0)];
    for (call, cases) in [("Distance(F1, F2)", &lengths[..]), ("Angle(F1, F4)", &angles)] {
        for (text, value) in cases {
            let model = read(&format!("{call} = {text}\n{PARAMETERS}"));
            assert_eq!(values(&model), [*value], "{text}");
            written(&model);
        }
    }
}

#[test]
fn a_bare_parameter_takes_its_dimension_from_its_use() {
    let model = read(
        "units in\nspan = 2\ncount = 4\nslope = 30\nDistance(F1, F2) = span / count + 1 mm\nAngle(F1, F4) = slope",
    );
    assert_eq!(values(&model), [13.7, 30.0]);
    let listed: Vec<_> =
        model.parameters().into_iter().map(|own| (own.value, own.unit, own.used_by.concat())).collect();
    assert_eq!(listed, [(2.0, Some("in"), "C1".into()), (4.0, None, "C1".into()), (30.0, Some("°"), "C2".into())]);
    written(&model);
    // Later text is in the parameters' unit, and may not change it.
    assert_eq!(values(&with(&model, "Distance(F1, F3) = span + 1"))[2], 76.2);
    assert_mentions(model.clone().add_constraints("units mm\ngap = 1").unwrap_err(), &["line 2", "`units in` already"]);
}

#[test]
fn a_mistake_names_its_line_and_cause() {
    let mistakes: [(&str, &[&str]); 25] = [
        ("Distance(F1, F2) = wal", &["unknown parameter `wal`", "did you mean `wall`?"]),
        ("gap = 2 * depth", &["parameter gap", "unknown parameter `depth`"]),
        ("Distance(F1, F2) = C1 * 2", &["not faces, labels"]),
        ("a = b + 1\nb = 2 * c\nc = a", &["cycle a -> b -> c -> a"]),
        ("a = a", &["cycle a -> a"]),
        ("Distance(F1, F2) = stock + tilt", &["mixes a length with an angle"]),
        ("Distance(F1, F2) = count * tilt", &["is an angle, where a length is needed"]),
        ("Distance(F1, F2) = stock * stock", &["is an area"]),
        ("Angle(F1, F4) = stock", &["is a length, where an angle is needed"]),
        ("gap = sin(stock)", &["where an angle is needed"]),
        ("gap = sin(pi / 6)", &["looks like radians"]),
        ("gap = 1 / (wall - 3)", &["divides by zero"]),
        ("gap = sqrt(-1)", &["not a finite number"]),
        ("gap = 2 wall", &["unknown unit `wall`", "`*`"]),
        ("gap = 2 *", &["cut short"]),
        ("gap = sqr(4)", &["did you mean `sqrt`?"]),
        ("gap = 1-1/2 in", &["ambiguous", "1 1/2"]),
        ("gap = 2 * 1,000", &["ambiguous"]),
        ("gap = max(1,5,2)", &["takes two values", "`;`"]),
        ("Wall = 4", &["`wall` is defined twice", "letter case"]),
        ("V3 = 4", &["cannot name a parameter", "face"]),
        ("size = 4", &["keyword"]),
        ("wall thickness = 4", &["letters, digits"]),
        ("wall: Distance(F1, F2)", &["a parameter has that name"]),
        ("Diameter(F5) = wall - width", &["-97", "never negative"]),
    ];
    for (line, pieces) in mistakes {
        let mut model = part();
        let error = model.add_constraints(&format!("{PARAMETERS}{line}")).unwrap_err();
        assert_eq!((error.line(), model.parameters().len()), (Some(7), 0), "{line}: {error}");
        assert_mentions(error, pieces);
    }
}

#[test]
fn depth_and_size_are_limited() {
    for value in
        [format!("{}1{}", "(".repeat(4000), ")".repeat(4000)), "-".repeat(4000) + "1", "1+".repeat(400_000) + "1"]
    {
        assert_eq!(part().add_constraints(&format!("gap = {value}")).unwrap_err().kind(), ErrorKind::TooLarge);
    }
    let chain: String = (0..50_000).map(|step| format!("p{step} = p{} + 1\n", step + 1)).collect();
    assert_eq!(values(&read(&format!("{chain}p50000 = 0\nDistance(F1, F2) = p0"))), [50_000.0]);
}

/// Each of these once took time in the square of its size, which would be minutes here.
#[test]
fn long_files_are_read_in_linear_time() {
    const COUNT: usize = 40_000;
    let points = model_of((0..2 * COUNT).map(|step| Entity::point([step as f64, 0.0, 0.0])));
    let mut named = flexion::Model::new();
    points.entities().take(COUNT).for_each(|(id, entity)| named.add_entity(&format!("Pin{id}"), entity).unwrap());
    let in_other_case: String =
        (1..COUNT).map(|step| format!("Distance(PINF{step}, pinf{}) = 1\n", step + 1)).collect();
    assert_eq!(with(&named, &in_other_case).constraints().len(), COUNT - 1);

    let uses: String = (1..COUNT).map(|step| format!("Distance(F{step}, F{}) = pitch\n", step + 1)).collect();
    let ignored: String = (1..=COUNT).map(|step| format!("Ignore(F{})\nunits mm\n", COUNT + step)).collect();
    let mut model = with(&with(&points, &format!("pitch = 1\n{uses}")), &ignored);
    model.set("pitch", "2").unwrap();
    assert_eq!((model.entities().count(), values(&model)), (COUNT, vec![2.0; COUNT - 1]));
    assert_eq!(model.constraint_text().unwrap().lines().count(), 2 * COUNT + 1);
}
