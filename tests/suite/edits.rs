//! An analysis that reuses the last one, or shares the work between threads, gives what a plain one does.

use crate::support::families::generate;
use crate::support::grid::{GridModel, models, seeded};
use crate::support::sketch::Sketch;
use flexion::{Constraint, ConstraintType, ErrorKind, Model, Options, Report};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};
use std::cell::Cell;

/// The models together, each with a letter of its own before its ids.
fn side_by_side<'a>(models: impl IntoIterator<Item = &'a Model>) -> Model {
    let (mut entities, mut constraints) = (Vec::new(), Vec::new());
    for (model, letter) in models.into_iter().zip('K'..) {
        let (mut own, rename) =
            (Sketch::of(model), |id: &mut Value| *id = json!(format!("{letter}{}", id.as_str().unwrap())));
        own.list("entities").iter_mut().for_each(|entity| rename(&mut entity["id"]));
        for constraint in own.list("constraints") {
            rename(&mut constraint["id"]);
            constraint["on"].as_array_mut().unwrap().iter_mut().for_each(rename);
        }
        entities.append(own.list("entities"));
        constraints.append(own.list("constraints"));
    }
    Model::from_json(
        &json!({"version": 1, "units": "mm", "entities": entities, "constraints": constraints}).to_string(),
    )
    .unwrap()
}

/// A change of settings makes a model forget its last analysis, even one to what they were.
fn cold(model: &Model) -> Report {
    let (mut model, (length, angle)) = (model.clone(), model.tolerance());
    model.set_tolerance(length, angle).unwrap();
    model.analyze().unwrap()
}

/// The report, the solved geometry, and what it answers about each of its own constraints.
fn everything(report: &Report) -> String {
    let again = report.model().constraints().iter().map(|own| Constraint::new(own.kind(), own.on()));
    let probes: Vec<_> = again.map(|asked| report.probe(&asked).map_err(|error| error.to_string())).collect();
    format!("{}{:?}{probes:?}", report.to_json(), report.solved().collect::<Vec<_>>())
}

/// One edit of any sort. Those that are refused leave the model as it was.
fn edit(model: &mut Model, sort: u8, [first, second, choice]: [Index; 3]) {
    let entities: Vec<String> = model.entities().map(|(id, _)| id.to_owned()).collect();
    let pair = [first, second].map(|index| index.get(&entities).as_str());
    let fitting = model.fitting_constraints(&pair).unwrap();
    let new = (!fitting.is_empty()).then(|| choice.get(&fitting).clone());
    let old = (!model.constraints().is_empty()).then(|| first.get(model.constraints()).id().to_owned());
    _ = match (sort, new, old) {
        (0 | 1, Some(new), _) => model.add_constraint(new).map(drop),
        (2, Some(new), _) => model.add_constraints(&new.to_string()).map(drop),
        (3, ..) => model.add_constraint(Constraint::new(ConstraintType::Fixed, [pair[0]])).map(drop),
        (4 | 5, _, Some(old)) => model.set_value(&old, Some(1.0 + second.index(8) as f64 / 4.0)),
        (6, ..) => cold(model).suggestions(3).last().map_or(Ok(()), |own| model.apply(&own.change).map(drop)),
        (7, ..) => model.add_constraints("sizes free").map(drop),
        (_, _, Some(old)) => model.remove_constraint(&old),
        _ => Ok(()),
    };
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn an_analysis_after_edits_equals_a_cold_one(
        models in prop::collection::vec(models(), 2..4),
        edits in prop::collection::vec((0..12_u8, any::<[Index; 3]>(), any::<bool>()), 1..10),
    ) {
        let mut model = side_by_side(models.iter().map(|GridModel(model)| model));
        model.analyze().unwrap();
        for (sort, choices, is_analysed) in edits {
            edit(&mut model, sort, choices);
            if is_analysed {
                prop_assert_eq!(everything(&model.analyze().unwrap()), everything(&cold(&model)));
            }
        }
        prop_assert_eq!(everything(&model.analyze().unwrap()), everything(&cold(&model)));
    }
}

/// How often an analysis reports its progress, which grows with its work.
fn reports_of_progress(model: &Model) -> usize {
    let count = Cell::new(0);
    let counting = |_| count.replace(count.get() + 1) < usize::MAX;
    model.analyze_with(Options::default().with_progress(&counting)).unwrap();
    count.get()
}

#[test]
fn an_edit_leaves_the_other_components_and_earlier_reports_alone() {
    let mut model = side_by_side(&[generate("bodies", 12, 1).model, generate("lattice", 200, 1).model]);
    let (work, earlier) = (reports_of_progress(&model), model.analyze().unwrap());
    let said = earlier.to_json();
    model.remove_constraint("KC1").unwrap();
    assert!(reports_of_progress(&model) < work / 20);
    assert_eq!((model.analyze().unwrap().flexion(), earlier.to_json()), (earlier.flexion() + 3, said));
}

#[test]
fn components_that_two_threads_share_come_out_as_they_do_alone() {
    let mut alone = ["plate", "linkage"].map(|family| generate(family, 800, 1).model);
    alone.iter_mut().for_each(|model| model.set_value("C1", Some(500.0)).unwrap());
    let findings = |report: &Report, letter: &str| {
        let own = |id: &str| id.strip_prefix(letter).map(str::to_owned);
        let all = |ids: &[&str]| ids.iter().map(|id| own(id)).collect::<Option<Vec<_>>>();
        json!({
            "groups": report.groups().filter_map(|group| all(&group.constraints)).collect::<Vec<_>>(),
            "parts": report.parts().filter_map(|part| all(&part.entities)).collect::<Vec<_>>(),
            "violated": report.violated().iter().filter_map(|unmet| own(unmet.constraint)).collect::<Vec<_>>(),
            "solved": report.solved().filter_map(|(id, at)| Some((own(id)?, at.position()))).collect::<Vec<_>>(),
        })
    };
    let (both, caller) = (side_by_side(&alone), std::thread::current().id());
    let cancelled = both.analyze_with(Options::default().with_progress(&|done| done < 0.2));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    let report =
        both.analyze_with(Options::default().with_progress(&|_| std::thread::current().id() == caller)).unwrap();
    for (model, letter) in alone.iter().zip(["K", "L"]) {
        assert_eq!(findings(&report, letter), findings(&side_by_side([model]).analyze().unwrap(), "K"));
    }
}
