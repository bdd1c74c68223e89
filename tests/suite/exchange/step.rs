//! STEP files that are unusual or damaged.

use super::{Folder, extended, face_count, fault_bytes, fault_text, read, replaced, warnings};
use crate::support::{assert_mentions, fault};

fn plate() -> String {
    fault_text("pmi/control.stp")
}

#[test]
fn what_the_standard_allows_reads_without_a_warning() {
    let expected = fault("pmi/control.stp").face_table();
    for name in ["anchor-section", "quote-in-name", "null-name"] {
        let model = fault(&format!("files/{name}.stp"));
        assert_eq!((face_count(&model), warnings(&model)), (8, vec![]), "{name}");
    }
    let edits = [
        ("ADVANCED_FACE(''", "ADVANCED_FACE('a ''b'') c; #1'"),
        ("ADVANCED_FACE(''", "ADVANCED_FACE('it's'"),
        ("ADVANCED_FACE(''", "ADVANCED_FACE('5''"),
        ("ADVANCED_FACE(''", "ADVANCED_FACE($"),
        ("MANIFOLD_SOLID_BREP(''", "MANIFOLD_SOLID_BREP( /* it's ; */ $"),
        ("#100 =", "ENDSEC;\nDATA('more',('AUTOMOTIVE_DESIGN'));\n#100 ="),
        ("FILE_NAME(", "FILE_NAME(,"),
        ("\n", ""),
    ];
    for (old, new) in edits {
        let model = read("a.stp", replaced(&plate(), old, new)).unwrap();
        assert_eq!((model.face_table(), warnings(&model)), (expected.clone(), vec![]), "{new}");
    }
}

#[test]
fn damage_beside_the_geometry_gets_a_warning() {
    let model = fault("files/dangling-style.stp");
    assert_eq!(face_count(&model), 8);
    assert_mentions(warnings(&model).concat(), &["outside its geometry", "#900 refers to #99999"]);
    let damaged = [
        ("#5000 = COLOUR_RGB('',1.0.,0.,0.);", "#5000 has a syntax error"),
        ("#5000 = COLOUR_RGB('lost end,1.,0.,0.);\n#5001 = COLOUR_RGB('',1.,0.,0.);", "#5000 has a syntax error"),
        ("#5000 = CARTESIAN_POINT('',#17);", "#5000"),
        ("#1001 = SHAPE_ASPECT('','',#4,.T.);", "#1001 is defined twice"),
        ("a shopping list", "text between its records"),
    ];
    for (records, cause) in damaged {
        let model = read("a.stp", extended(&plate(), records)).unwrap();
        assert_eq!(face_count(&model), 8);
        assert_mentions(warnings(&model).concat(), &[cause]);
    }
}

#[test]
fn damage_to_the_geometry_is_refused() {
    let edits = [
        ("(0.,50.,10.)", "(0.,5O.,10.)", "#41 has a syntax error"),
        ("(0.,50.,10.)", "'far'", "#41: "),
        ("#41 = CARTESIAN_POINT", "#41 = COLOUR", "#40: "),
        ("#41 =", "#23 =", "#41, which is missing"),
        ("#1001 =", "#41 =", "#41 is defined twice"),
    ];
    for (old, new, cause) in edits {
        assert_mentions(read("a.stp", replaced(&plate(), old, new)).unwrap_err(), &["a.stp", "is damaged", cause]);
    }
}

#[test]
fn what_contains_itself_is_refused() {
    let edits = [
        ("SURFACE_CURVE('',#110,", "SURFACE_CURVE('',#109,", "#109 is defined by itself"),
        (",#5,#380,", ",#5,#5,", "#5 is defined by itself"),
        ("('','',#36,#10)", "('','',#10,#10)", "#373 places a product in itself"),
        ("SHAPE('','',#380)", "SHAPE('','',#5)", "#404 places a product in itself"),
    ];
    for (old, new, cause) in edits {
        let text = replaced(&fault_text("files/one-part-is-a-mesh.stp"), old, new);
        assert_mentions(read("a.stp", text).unwrap_err(), &[cause]);
    }
    let link = |label: u32| format!("#{label} = TRIMMED_CURVE('',#{},(),(),.T.,.PARAMETER.);\n", label + 1);
    let chain = (5000..9000).map(link).collect::<String>() + "#9000 = LINE('',#27,#28);";
    let text =
        replaced(&extended(&plate(), &chain), "#26 = LINE('',#27,#28)", "#26 = OFFSET_CURVE_3D('',#5000,1.,.F.,#29)");
    assert_mentions(read("a.stp", text).unwrap_err(), &["nested more than 250 deep"]);
}

/// No loss changes the shape in silence, or crashes.
#[test]
fn the_loss_of_any_one_record_is_refused_or_harmless() {
    let (folder, text) = (Folder::new(), fault_text("files/one-part-is-a-mesh.stp"));
    let whole = folder.read("a.stp", &text).unwrap();
    let records: Vec<&str> = text.split_inclusive(";\n").filter(|record| record.starts_with('#')).collect();
    // The records in between are more points, curves and faces.
    for record in records[..70].iter().chain(&records[360..]) {
        match folder.read("a.stp", text.replace(record, "")) {
            Ok(model) if model.face_table() == whole.face_table() => {}
            Ok(model) => assert!(warnings(&model).iter().any(|own| !warnings(&whole).contains(own)), "{record}"),
            Err(error) => assert_mentions(error, &["STEP file"]),
        }
    }
}

#[test]
fn a_mesh_is_left_out_but_never_in_silence() {
    let beside = fault("files/mesh-beside-brep.stp");
    assert_eq!((face_count(&beside), warnings(&beside)), (6, vec![]));
    let unlinked = replaced(&fault_text("files/mesh-beside-brep.stp"), "#356),#15)", "#356),$)");
    let unlinked = (0..400).fold(unlinked, |text, label| text.replace(&format!("),#{label},(1,"), "),$,(1,"));
    assert_mentions(warnings(&read("a.stp", unlinked).unwrap()).concat(), &["has a mesh beside its exact faces"]);
    let partly = fault("files/one-part-is-a-mesh.stp");
    assert_eq!(
        (face_count(&partly), warnings(&partly)),
        (6, vec!["the part `b` is only a mesh, and is left out".into()])
    );
    assert_mentions(read("a.stp", fault_bytes("files/only-a-mesh.stp")).unwrap_err(), &["holds only a mesh"]);
}
