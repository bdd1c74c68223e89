//! What `update` does to parameters, locks and tolerances. The faces are followed by their ids.

use crate::support::{assert_mentions, model_of, with};
use flexion::{Entity, ErrorKind, Model, Options, Update};

/// Planes F2, F3 and so on, at these heights above F1.
fn levels(heights: &[f64]) -> Model {
    model_of([0.0].iter().chain(heights).map(|&height| Entity::plane([0.0, 0.0, height], [0.0, 0.0, 1.0])))
}

/// `values` dimension F2, F3 and so on from F1.
fn update(parameters: &str, values: &[&str], heights: &[f64]) -> Update {
    let lines: String =
        values.iter().zip(2..).map(|(value, face)| format!("Distance(F1, F{face}) = {value}\n")).collect();
    let bare = levels(&vec![1.0; values.len()]);
    with(&bare, &format!("{}\n{lines}", parameters.replace("; ", "\n"))).update(&levels(heights)).unwrap()
}

/// The parameters' lines and the constraints' values, which must read back and hold.
fn updated(parameters: &str, values: &[&str], heights: &[f64]) -> String {
    let model = update(parameters, values, heights).model;
    let text = model.constraint_text().unwrap();
    let again = with(&levels(heights), &text);
    assert_eq!(again.constraints(), model.constraints());
    assert!(again.analyze().unwrap().violated().iter().all(|_| text.contains("locked")), "{text}");
    text.lines().map(|line| line.split_once(") = ").map_or(line, |(_, value)| value)).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_parameter_is_rewritten_when_all_its_uses_agree() {
    assert_eq!(updated("wall = 3  # thin", &["wall", "2 * wall"], &[4.5, 9.0]), "wall = 4.5  # thin; wall; 2 * wall");
    assert_eq!(updated("d = Ø0.5 in", &["d"], &[19.05]), "d = Ø0.75 in; d");
    assert_eq!(updated("units in; d = 1/2", &["d ±0.01"], &[25.4]), "units in; d = 1; d ±0.01");
    let change = &update("wall = 3", &["wall"], &[4.0]).parameters[0];
    assert_eq!([&change.name, &change.before, &change.after], ["wall", "3", "4"]);
}

#[test]
fn a_use_that_has_gone_another_way_gets_a_number() {
    assert_eq!(updated("wall = 3", &["wall"; 3], &[3.0, 4.0, 3.0]), "wall = 3; wall; 4; wall");
    assert_eq!(updated("wall = 3", &["wall"; 2], &[4.0, 5.0]), "wall = 3; 4; 5");
    let values = ["wall", "width", "width / 2 - wall"];
    assert_eq!(
        updated("wall = 3; width = 100", &values, &[4.0, 100.0, 47.0]),
        "wall = 3; width = 100; 4; width; width / 2 - wall"
    );
    assert_eq!(updated("a = 1; b = 2", &["a + b"], &[4.0]), "a = 1; b = 2; 4");
}

#[test]
fn parameters_are_solved_through_expressions() {
    let solved = |parameters: &str, values: &[&str], heights: &[f64], now: &str| {
        assert_eq!(updated(parameters, values, heights), format!("{now}; {}", values.join("; ")));
    };
    solved("wall = 3; width = 100", &["wall", "width / 2 - wall"], &[4.0, 56.0], "wall = 4; width = 120");
    solved("a = 5; b = 2", &["a + b", "a - b"], &[9.5, 5.5], "a = 7.5; b = 2");
    solved("a = 3; c = sqrt(a^2 + 144)", &["c"], &[13.0], "a = 5; c = sqrt(a^2 + 144)");
    solved("a = 9; b = 2; c = a - b", &["a", "b", "c", "c / 2"], &[9.0, 2.0, 8.0, 4.0], "a = 9; b = 2; c = 8");
    solved("span = 60; count = 4", &["span", "span / count"], &[60.0, 12.0], "span = 60; count = 5");
    assert_eq!(
        updated("span = 60; count = 4", &["span", "span / count"], &[60.0, 13.0]),
        "span = 60; count = 4; span; 13"
    );
}

#[test]
fn a_locked_value_is_kept_and_holds_its_parameter() {
    let values = ["wall locked", "wall"];
    assert_eq!(updated("wall = 3", &values, &[4.0, 4.0]), "wall = 3; wall locked; 4");
    assert_mentions(update("wall = 3", &values, &[4.0, 4.0]).warnings.concat(), &["broke C1", "= 3", "measures 4 mm"]);
    assert!(update("wall = 3", &values, &[3.0, 4.0]).warnings.is_empty());
}

#[test]
fn a_tolerance_stays_while_it_is_met_and_otherwise_moves_with_the_value() {
    assert_eq!(updated("", &["10 ±0.1", "10 +0.2/-0"], &[10.05, 12.0]), "; 10 ±0.1; 12 +0.2/-0");
    let mut inches = Model::with_units("in").unwrap();
    levels(&[1.0]).entities().for_each(|(id, entity)| inches.add_entity(id, entity).unwrap());
    let carried = with(&levels(&[25.4]), "wall = 25.4\nDistance(F1, F2) = wall ±2.54").update(&inches).unwrap().model;
    assert_eq!(
        (carried.constraints()[0].limits(), carried.constraints()[0].expression()),
        (Some([0.9, 1.1]), Some("wall"))
    );
}

#[test]
fn a_constraint_that_cannot_be_carried_stays_as_a_comment() {
    let model = update("wall = 3", &["wall", "2 * wall ±0.1  # the rib"], &[3.0]).model;
    let comment = "# C2 was dropped (F3 is gone); on the old shape: Distance(F1, F3) = 2 * wall ±0.1  # the rib";
    assert_eq!(model.constraint_text().unwrap(), format!("wall = 3\nDistance(F1, F2) = wall\n{comment}\n"));
}

#[test]
fn what_is_no_longer_centred_gets_a_dimension() {
    let old = with(&levels(&[5.0, 10.0]), "Centered(F2, F1, F3)");
    let model = old.update(&levels(&[5.0, 14.0])).unwrap().model;
    assert_eq!(model.constraints()[0].to_string(), "DistanceAlong(F1, F2, F3) = 5");
}

#[test]
fn an_update_can_be_cancelled() {
    let (model, options) = (levels(&[1.0]), Options::default().with_progress(&|_| false));
    assert_eq!(model.update_with(&model, options).unwrap_err().kind(), ErrorKind::Cancelled);
}
