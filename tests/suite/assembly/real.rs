//! The exported assemblies in the folder that `FLEXION_PARTS` names.

use super::{assert_parts_are_of_whole_components, related};
use crate::real_parts::named;
use flexion::{JointKind, Report};
use std::collections::BTreeMap;

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn rigid_parts_are_made_of_whole_components() {
    for (name, components, parts) in [("occt_as1", 18, 5), ("proe_as1", 18, 5), ("fusion_robot_arm", 115, 26)] {
        let report = related(named(&format!("{name}_assembly"))).analyze().unwrap();
        assert_eq!((report.components().len(), report.dimensioning().len()), (components, parts), "{name}");
        assert_parts_are_of_whole_components(&report);
    }
}

fn joints_by_part(report: &Report) -> BTreeMap<(String, JointKind), usize> {
    let (components, mut counts) = (report.components(), BTreeMap::new());
    for joint in report.joints() {
        let mut parts =
            joint.components.map(|name| components.iter().find(|own| own.name == name).unwrap().part.to_lowercase());
        parts.sort();
        *counts.entry((parts.join(" "), joint.kind)).or_default() += 1;
    }
    counts
}

#[test]
#[ignore = "needs FLEXION_PARTS"]
fn both_exports_of_as1_have_the_joints_that_its_picture_shows() {
    let expected = [
        ("bolt l-bracket", JointKind::Revolute, 6),
        ("bolt nut", JointKind::Cylindrical, 6),
        ("bolt plate", JointKind::Cylindrical, 6),
        ("l-bracket nut", JointKind::Planar, 2),
        ("l-bracket plate", JointKind::Planar, 2),
        ("l-bracket rod", JointKind::Cylindrical, 2),
        ("nut plate", JointKind::Planar, 6),
        ("nut rod", JointKind::Cylindrical, 2),
    ];
    for name in ["occt_as1_assembly", "proe_as1_assembly"] {
        let report = related(named(name)).analyze().unwrap();
        assert_eq!(
            joints_by_part(&report),
            expected.map(|(parts, kind, count)| ((parts.to_owned(), kind), count)).into()
        );
        // Eight nuts turn, and the rod slides.
        assert_eq!(report.flexion(), 9, "{name}");
        assert_eq!(named(name).infer().unwrap().matches("Diameter(").count(), 6 + 4 + 2 + 1 + 1, "{name}");
    }
}
