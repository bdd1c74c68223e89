//! Shapes written as STEP, IGES and BREP, and read back.

use super::{Folder, extended, face_count, fault_text, read, real_parts, replaced, warnings};
use crate::support::{assert_mentions, case, fault, in_project};
use flexion::{ErrorKind, Model};

const NAMES: [&str; 4] = ["a.step", "a.stpZ", "a.brep", "a.IGS"];

fn step_text(model: &Model) -> String {
    String::from_utf8(model.to_cad_bytes("a.step").unwrap()).unwrap()
}

/// Whether each face has the same number, type and place in both. A face's point is the centre of its boundary,
/// which a new seam moves, so the surfaces are compared.
fn has_same_faces(a: &Model, b: &Model) -> bool {
    let surfaces = |model: &Model| -> Vec<serde_json::Value> {
        serde_json::from_str::<serde_json::Value>(&model.to_json()).unwrap()["entities"].as_array().unwrap().clone()
    };
    let vector = |value: &serde_json::Value| nalgebra::Vector3::from_fn(|row, _| value[row].as_f64().unwrap_or(0.0));
    let is_same = |(a, b): (&serde_json::Value, &serde_json::Value)| {
        let (offset, direction) = (vector(&a["point"]) - vector(&b["point"]), vector(&a["direction"]));
        let miss = match a["type"].as_str().unwrap() {
            "plane" => offset.dot(&direction).abs() + (direction - vector(&b["direction"])).norm(),
            "cylinder" | "revolution" => offset.cross(&direction).norm(),
            "cone" | "sphere" | "torus" => offset.norm(),
            _ => 0.0,
        };
        let radii = [a, b].map(|own| own["radius"].as_f64().unwrap_or(0.0));
        a["type"] == b["type"] && miss < 1e-3 && (radii[0] - radii[1]).abs() < 1e-3
    };
    face_count(a) == face_count(b) && surfaces(a).iter().zip(&surfaces(b)).all(is_same)
}

#[test]
fn each_format_reads_back_with_the_same_faces_and_gives_the_same_bytes_twice() {
    let lines = |model: &Model| -> Vec<String> {
        String::from_utf8(model.to_cad_bytes("a.brep").unwrap()).unwrap().lines().map(Into::into).collect()
    };
    let bracket = Model::from_file(in_project("examples/parts/bracket.step")).unwrap();
    for model in
        [bracket, fault("files/external/top.stp"), fault("pmi/metres-qualified.stp"), fault("files/binary.brep")]
    {
        let before = lines(&model);
        for name in NAMES {
            let bytes = model.to_cad_bytes(name).unwrap();
            assert!(bytes == model.to_cad_bytes(name).unwrap(), "{name}");
            let back = read(name, bytes).unwrap();
            assert!(has_same_faces(&model, &back), "{name}:\n{}\n{}", model.face_table(), back.face_table());
            assert_eq!(warnings(&back), Vec::<String>::new());
            let after = lines(&model);
            assert_eq!(before.iter().zip(&after).find(|(old, new)| old != new), None, "{name} changed the shape");
        }
    }
}

#[test]
fn step_keeps_the_unit() {
    let metres = fault("pmi/metres-qualified.stp");
    assert_mentions(step_text(&metres), &["SI_UNIT($,.METRE.)", "6.E-02"]);
    let inch = "( CONVERSION_BASED_UNIT('INCH',#5000) LENGTH_UNIT() NAMED_UNIT(#5002) )";
    let units = "#5000 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#5001);
        #5001 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );
        #5002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);";
    let plate =
        replaced(&fault_text("pmi/control.stp"), "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )", inch);
    let inches = read("a.stp", extended(&plate, units)).unwrap();
    assert_mentions(step_text(&inches), &["CONVERSION_BASED_UNIT('INCH'", "(60.,50.,10.)"]);
    NAMES
        .iter()
        .for_each(|name| assert!(has_same_faces(&inches, &read(name, inches.to_cad_bytes(name).unwrap()).unwrap())));
    assert_mentions(step_text(&fault("pmi/control.stp")), &["SI_UNIT(.MILLI.,.METRE.)"]);
}

/// The records that give `item` a colour, from the label `first` on.
fn styled(first: u32, item: u32, colour: &str) -> String {
    let [a, b, c, d, e, f, g, h] = std::array::from_fn(|step| first + step as u32);
    format!(
        "#{a} = STYLED_ITEM('',(#{b}),#{item}); #{b} = PRESENTATION_STYLE_ASSIGNMENT((#{c}));
        #{c} = SURFACE_STYLE_USAGE(.BOTH.,#{d}); #{d} = SURFACE_SIDE_STYLE('',(#{e}));
        #{e} = SURFACE_STYLE_FILL_AREA(#{f}); #{f} = FILL_AREA_STYLE('',(#{g}));
        #{g} = FILL_AREA_STYLE_COLOUR('',#{h}); #{h} = {colour};"
    )
}

/// For each styled item in written text: the type of what it is on, that one's place among its type, and its colour.
fn colours(text: &str) -> Vec<(String, usize, String)> {
    let records: Vec<&str> = text.split(";\n").filter_map(|record| Some(record.split_once(" = ")?.1)).collect();
    let last_reference = |record: &str| -> Option<usize> {
        record.rsplit_once('#')?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()?.checked_sub(1)
    };
    let styled_items = records.iter().filter(|record| record.starts_with("STYLED_ITEM"));
    let describe = |styled: &&str| {
        let (item, style) = (last_reference(styled).unwrap(), styled.rsplit_once(',').unwrap().0);
        let kind = records[item].split('(').next().unwrap();
        let chain = std::iter::successors(Some(style), |record| last_reference(record).map(|next| records[next]));
        (
            kind.to_owned(),
            records[..=item].iter().filter(|own| own.starts_with(kind)).count(),
            chain.last().unwrap().to_owned(),
        )
    };
    styled_items.map(describe).collect()
}

#[test]
fn step_keeps_names_colours_and_the_assembly() {
    let folder = Folder::new();
    let part = replaced(&fault_text("pmi/control.stp"), "MANIFOLD_SOLID_BREP(''", "MANIFOLD_SOLID_BREP('Körper 1'");
    let styles =
        styled(5000, 15, "COLOUR_RGB('',0.25,0.5,1.)") + &styled(5010, 209, "DRAUGHTING_PRE_DEFINED_COLOUR('red')");
    folder.save("plate.stp", extended(&part, &styles));
    folder.save("part_a.stp", fault_text("files/external/part_a.stp"));
    let top = replaced(&fault_text("files/external/top.stp"), "part_b.stp", "plate.stp");
    let top = replaced(&top, "PRODUCT('b','b'", "PRODUCT('4711','\\X2\\677F\\X0\\ ''b'''");
    let model = folder.read("top.stp", replaced(&top, "OCCURRENCE('2',''", "OCCURRENCE('2','lid:1'")).unwrap();

    let text = step_text(&model);
    let names = ["PRODUCT('top','top'", "PRODUCT('a','a'", "PRODUCT('4711','\\X2\\677F\\X0\\ ''b'''", "('2','lid:1'"];
    assert_mentions(&text, &names);
    assert_mentions(&text, &["MANIFOLD_SOLID_BREP('K\\X2\\00F6\\X0\\rper 1'"]);
    assert_eq!([" PRODUCT(", "NEXT_ASSEMBLY"].map(|kind| text.matches(kind).count()), [3, 2]);
    let expected =
        [("MANIFOLD_SOLID_BREP", 2, "COLOUR_RGB('',0.25,0.5,1.)"), ("ADVANCED_FACE", 6 + 7, "COLOUR_RGB('',1.,0.,0.)")];
    assert_eq!(colours(&text), expected.map(|(kind, place, colour)| (kind.to_owned(), place, colour.to_owned())));
    let again = step_text(&read("a.stp", &text).unwrap());
    assert_mentions(&again, &names);
    assert_eq!(colours(&again), colours(&text));
}

#[test]
fn what_cannot_be_written_is_refused() {
    let plate = fault("pmi/control.stp");
    for name in ["a.stl", "a"] {
        assert_mentions(plate.to_cad_bytes(name).unwrap_err(), &[name, "no CAD format", ".step"]);
    }
    assert_mentions(case("paper/cuboid").to_cad_bytes("a.step").unwrap_err(), &["has no shape"]);
    for name in NAMES {
        let cancelled = plate.to_cad_bytes_with_progress(name, &|done| done < 0.2);
        assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn a_file_is_saved_whole_or_not_at_all() {
    let (plate, folder) = (fault("pmi/control.stp"), Folder::new());
    let path = folder.save("a.step", "old");
    assert!(plate.save_cad_with_progress(&path, &|done| done < 1.0).is_err());
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    plate.save_cad(&path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), step_text(&plate));
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn real_parts_read_back_with_the_same_faces() {
    for path in real_parts() {
        let model = Model::from_file(&path).unwrap();
        for name in ["a.step", "a.brep"] {
            let bytes = model.to_cad_bytes(name).unwrap();
            assert!(has_same_faces(&model, &read(name, bytes).unwrap()), "{} as {name}", path.display());
        }
    }
}
