//! The AP242 parts in the folder that `FLEXION_PARTS` names.

use super::features::AnnotatedShape;
use crate::synthesis::propose::Survey;
use crate::{Constraint, ConstraintType, Model};
use std::path::PathBuf;

/// Annotations by their number, with how the description of each starts.
type Ids = &'static [(usize, &'static str)];

/// Each part, its dimensions and tolerances as its text has them, and some ids as the first release gave them.
const PARTS: [(&str, usize, usize, Ids); 9] = [
    ("nist_ctc_01_ap242", 12, 6, &[(3, "angle 60"), (13, "position on F38, F42"), (18, "flatness on F98")]),
    ("nist_ctc_02_ap242", 7, 22, &[(7, "diameter 40"), (29, "position on F494")]),
    ("nist_ctc_03_ap242", 10, 13, &[(9, "thickness"), (22, "perpendicularity on F48")]),
    ("nist_ctc_05_ap242", 6, 10, &[(22, "label"), (23, "diameter 254"), (38, "run-out on F9")]),
    ("nist_ftc_06_ap242", 24, 27, &[(29, "radius 12.7"), (49, "flatness on F46"), (75, "profile on F38")]),
    ("nist_ftc_08_ap242", 10, 33, &[(12, "label"), (13, "distance 27.94"), (46, "position on F17")]),
    ("nist_ftc_10_ap242", 26, 40, &[(23, "diameter 7"), (53, "position on F243"), (71, "cylindricity on F102")]),
    ("nist_ftc_11_ap242", 6, 4, &[(4, "diameter 63"), (10, "flatness on F8")]),
    ("coretech_d2mi_904", 54, 13, &[]),
];

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn every_annotation_is_used_or_listed_and_positions_hold() {
    let folder = PathBuf::from(std::env::var_os("FLEXION_PARTS").expect("FLEXION_PARTS names the folder of parts"));
    for (name, dimensions, tolerances, ids) in PARTS {
        let mut bare = Model::from_file(folder.join(format!("{name}.stp"))).unwrap();
        let mut model = bare.clone();
        model.set_free_sizes(true);
        let listed = model.add_pmi().unwrap();
        assert!(listed.iter().all(|own| own.constraints.is_empty() == own.reason.is_some()), "{name}");
        let semantic = listed.iter().filter(|own| !own.description.starts_with("label"));
        assert_eq!(semantic.count(), dimensions + tolerances, "{name}");
        for (number, start) in ids {
            assert!(listed[number - 1].description.starts_with(start), "{name}: {:?}", listed[number - 1]);
        }
        let report = model.analyze().unwrap();
        assert!(report.violated().is_empty() && report.groups().all(|group| group.harmless), "{name}");
        assert_eq!(with_positioned_features_tied(&model).analyze().unwrap().flexion(), report.flexion(), "{name}");
        bare.add_constraints(&model.constraint_text().unwrap()).unwrap();
        let again = bare.analyze().unwrap();
        assert_eq!((again.flexion(), again.violated()), (report.flexion(), vec![]), "{name}");
    }
}

/// The model with each face that has a position tolerance made to move with its datums.
fn with_positioned_features_tied(model: &Model) -> Model {
    let (data, mut tied) = (&*model.0, model.clone());
    let brep = data.brep.as_ref().unwrap();
    let features = AnnotatedShape { model: data, brep, survey: Survey::new(data), main_datums: Vec::new() };
    for position in brep.annotations.iter().filter(|own| own.title == "position") {
        assert!(position.datums.iter().all(|datum| !features.entities(&datum.1).is_empty()), "{position:?}");
        let datums = crate::base::lists::distinct(position.datums.iter().flat_map(|datum| features.entities(&datum.1)));
        let faces = position.first.faces.iter().map(|face| face.entity());
        for face in faces.filter(|face| !datums.is_empty() && !datums.contains(face)) {
            let on = [face].into_iter().chain(datums.iter().copied()).map(|entity| data.id(entity));
            tied.add_constraint(Constraint::new(ConstraintType::Rigid, on)).unwrap();
        }
    }
    tied
}
