//! Generated models with thousands of entities.

use crate::support::families::{FAMILIES, generate};
use crate::support::grid::{GridModel, models, seeded};
use crate::support::reference::Reference;
use crate::support::sketch::Sketch;
use crate::support::{assert_mentions, counts};
use flexion::{Constraint, ConstraintType, Entity, ErrorKind, Method, Model, Options};
use proptest::prelude::*;
use std::cell::Cell;

#[test]
fn every_family_gets_its_known_answer() {
    for family in FAMILIES {
        let small = generate(family, 22, 3);
        assert_eq!(counts(&small.model), (small.flexion, small.redundancy), "{family}");
        Reference::new(&small.model).check(&small.model.analyze().unwrap());

        let large = generate(family, 10_000, 4);
        let report = large.model.analyze().unwrap();
        assert_eq!(
            (report.flexion(), report.redundancy(), report.warnings()),
            (large.flexion, large.redundancy, &[][..]),
            "{family}"
        );
        assert!(report.is_consistent() && !report.is_singular() && report.violated().is_empty(), "{family}");
        assert!(report.parts().take(20).all(|part| report.is_rigid(&part.entities).unwrap()), "{family}");
        let (largest_group, parts) =
            (report.groups().map(|group| group.constraints.len()).max().unwrap_or(0), report.parts().len());
        match family {
            "plate" | "chain" => assert_eq!(largest_group, 3),
            "linkage" => assert_eq!(parts, large.flexion + 1),
            "loose" => assert_eq!(parts, large.flexion / 2 + 1),
            "ring" => assert_eq!((largest_group, report.removable().len()), (10_000, 10_000)),
            "bodies" => assert_eq!(parts, 10_000 / 6),
            _ => {}
        }
    }
}

#[test]
fn noise_changes_no_count_in_a_large_model() {
    for family in ["plate", "chain", "lattice", "linkage", "loose"] {
        let exact = generate(family, 1000, 6);
        let report =
            Sketch::of(&exact.model).noisy(5e-6, 1e-7, &mut fastrand::Rng::with_seed(1)).model().analyze().unwrap();
        assert_eq!(
            (report.flexion(), report.redundancy(), report.violated().len()),
            (exact.flexion, exact.redundancy, 0),
            "{family}"
        );
    }
}

#[test]
fn every_family_is_repaired() {
    for family in FAMILIES {
        let report = generate(family, if family == "grid" { 64 } else { 2000 }, 5).model.repair().unwrap().report;
        assert_eq!((report.flexion(), report.removable().len(), report.violated().len()), (0, 0, 0), "{family}");
    }
}

#[test]
fn threads_get_the_same_bytes() {
    let model = generate("linkage", 6000, 1).model;
    let texts = std::thread::scope(|scope| {
        [0; 4].map(|_| scope.spawn(|| model.analyze().unwrap().to_json())).map(|thread| thread.join().unwrap())
    });
    assert!(texts.iter().all(|text| *text == texts[0]));
}

#[test]
fn progress_rises_to_one_and_can_be_cancelled_at_any_point() {
    let (model, last, calls) = (generate("lattice", 3000, 1).model, Cell::new(0.0), Cell::new(0));
    let watch = |fraction: f64| {
        assert!((last.replace(fraction) - 1e-9..=1.0).contains(&fraction));
        calls.replace(calls.get() + 1) < usize::MAX
    };
    model.analyze_with(Options::default().with_progress(&watch)).unwrap();
    assert!(last.get() == 1.0 && calls.get() > 10);
    for stop in [0.0, 0.3, 0.9] {
        let error = model.analyze_with(Options::default().with_progress(&|fraction| fraction < stop)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn limits_of_size_are_enforced() {
    let error =
        generate("plate", 600, 1).model.analyze_with(Options::default().with_method(Method::Dense)).unwrap_err();
    assert_mentions(error, &["at most 500 entities", "use the sparse method"]);
    let mut model = Model::new();
    let refused = (1..).find(|number| model.add_entity(&number.to_string(), Entity::point([0.0; 3])).is_err());
    assert_eq!(refused, Some(250_001));
}

/// Hangs a chain of rigid clusters of points on each entity that can take a bar. They are the largest parts, and make
/// the component so large that the model's own entities are found to be rigid together only by merging.
fn with_clusters(mut model: Model) -> Model {
    const CLUSTER: usize = 12;
    let (own, mut random): (Vec<String>, _) =
        (model.entities().map(|(id, _)| id.to_owned()).collect(), fastrand::Rng::with_seed(1));
    let bar = |a: String, b: String| Constraint::new(ConstraintType::Distance, [a, b]);
    for point in 0..26 * CLUSTER {
        let name = |point: usize| format!("P{point}");
        model.add_entity(&name(point), Entity::point([(); 3].map(|()| 8.0 * random.f64() - 4.0))).unwrap();
        for back in (1..=(point % CLUSTER).clamp(1, 3)).filter(|&back| back <= point) {
            model.add_constraint(bar(name(point - back), name(point))).unwrap();
        }
    }
    for (place, entity) in own.into_iter().enumerate() {
        _ = model.add_constraint(bar(entity, format!("P{}", 2 * CLUSTER * place + 5)));
    }
    model
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_two_parts_of_a_large_component_are_rigid_together(GridModel(model) in models()) {
        let report = with_clusters(model).analyze().unwrap();
        let own: Vec<_> = report.parts().map(|part| part.entities).filter(|part| part[0].starts_with('F')).collect();
        for (place, part) in own.iter().enumerate() {
            prop_assert!(report.is_rigid(part).unwrap());
            for other in &own[..place] {
                prop_assert!(!report.is_rigid(&[&part[..], other].concat()).unwrap(), "{part:?} and {other:?}");
            }
        }
    }
}
