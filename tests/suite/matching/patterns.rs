//! Rows and circles of holes.

use super::{hole, position, sample, shuffled, side};
use crate::support::sketch::Vec3;
use crate::support::{assert_mentions, with};
use flexion::{Model, State};

fn places() -> impl Iterator<Item = [f64; 2]> {
    [20.0, 30.0, 40.0].into_iter().flat_map(|y| [30.0, 40.0, 50.0, 60.0, 70.0].map(|x| [x, y]))
}

/// The plate, and the plate with each hole driven to a new place.
fn plates(moved: impl Fn([f64; 2]) -> [f64; 2]) -> (Model, Model) {
    let old = sample("rows");
    let sides = [[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]].map(|direction| side(&old, direction));
    let mut text = format!("Fixed({})\nFixed({})\n", sides[0], sides[1]);
    for place in places() {
        for (side, distance) in sides.iter().zip(moved(place)) {
            text += &format!("Distance({side}, {}) = {distance}\n", hole(&old, 2.5, place));
        }
    }
    let new = shuffled(&with(&old, &text).drive().unwrap().model, &mut fastrand::Rng::with_seed(1));
    (old, new)
}

fn assert_followed(moved: impl Fn([f64; 2]) -> [f64; 2]) {
    let (old, new) = plates(&moved);
    let update = old.update(&new).unwrap();
    for place in places() {
        let face = update.faces.iter().find(|face| face.old == hole(&old, 2.5, place)).unwrap();
        assert_eq!(face.new, [hole(&new, 2.5, moved(place))], "{place:?}");
    }
}

#[test]
fn rows_keep_their_order_when_shifted_by_whole_pitches() {
    assert_followed(|[x, y]| [x + 10.0, y]);
    assert_followed(|[x, y]| [x - 20.0, y + 10.0]);
    assert_followed(|[x, y]| [if y == 30.0 { x + 10.0 } else { x }, y]);
    assert_followed(|[x, y]| [if y == 30.0 { x + 30.0 } else { x }, y]);
}

#[test]
fn rows_keep_their_order_when_the_pitch_is_doubled() {
    assert_followed(|[x, y]| [2.0 * x - 30.0, y]);
    assert_followed(|[x, y]| [x, 2.0 * y - 30.0]);
}

#[test]
fn one_hole_may_pass_the_others() {
    assert_followed(|place| if place == [30.0, 20.0] { [103.0, 47.0] } else { place });
}

#[test]
fn holes_that_scatter_are_matched_with_a_warning() {
    let (old, new) = plates(|place| match place {
        [30.0, 40.0] => [37.0, 47.0],
        [40.0, 40.0] => [44.0, 46.0],
        [50.0, 40.0] => [30.0, 46.5],
        _ => place,
    });
    assert_mentions(old.update(&new).unwrap().warnings.join("\n"), &["is a guess"]);
}

/// The sample with a plate that is held, and a row that starts at x = 20.
fn row(name: &str, count: u32, pitch: f64) -> Model {
    let model = sample(name);
    let holes: Vec<_> = (0..count).map(|step| hole(&model, 2.5, [20.0 + pitch * f64::from(step), 20.0])).collect();
    let [end, edge] = [[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]].map(|direction| side(&model, direction));
    let planes = model.entities().filter(|own| own.1.sizes().is_empty());
    let mut text: String = planes.map(|(id, _)| format!("Fixed({id})\n")).collect();
    text += &format!("pitch = {pitch}\nDistance({end}, {0}) = 20\nDistance({edge}, {0}) = 20\n", holes[0]);
    for pair in holes.windows(2) {
        text += &format!("Distance({}, {1}) = pitch\nDistance({edge}, {1}) = 20\n", pair[0], pair[1]);
    }
    with(&model, &text)
}

#[test]
fn a_row_of_another_count_keeps_its_pitch_as_a_parameter() {
    let rows = [("row-of-4", 4, 20.0), ("row-of-5", 5, 20.0), ("row-of-6", 6, 12.0)];
    for (old, (name, count, pitch)) in rows.into_iter().flat_map(|old| rows.map(|new| (old, new))) {
        let update = row(old.0, old.1, old.2).update(&sample(name)).unwrap();
        let (parameter, report) = (&update.model.parameters()[0], update.model.analyze().unwrap());
        assert_eq!((parameter.value, parameter.used_by.len()), (pitch, count as usize - 1), "{old:?} to {name}");
        assert_eq!((report.flexion(), report.violated().len(), update.new_faces.len()), (0, 0, 0), "{old:?} to {name}");
    }
}

#[test]
fn new_members_join_a_bolt_circle_and_its_count_follows() {
    for (from, to) in [(6, 8), (8, 6)] {
        let (old, new) = (sample(&format!("flange-of-{from}")), sample(&format!("flange-of-{to}")));
        let (bore, base) = (hole(&old, 15.0, [0.0; 2]), side(&old, [0.0, 0.0, -1.0]));
        let place = |step: u32| (std::f64::consts::TAU * f64::from(step) / f64::from(from)).sin_cos();
        let bolt = |step: u32, radius: f64| hole(&old, radius, [35.0 * place(step).1, 35.0 * place(step).0]);
        let mut text = format!("count = {from}\ncircle = Ø70\nFixed({})\n", bolt(0, 3.0));
        for step in 0..from {
            let (own, seat) = (bolt(step, 3.0), bolt(step, 5.0));
            let is_floor = |(id, own): &(&str, flexion::Entity)| {
                own.sizes().is_empty() && (position(&old, id) - position(&old, &seat) + Vec3::z() * 2.0).norm() < 0.1
            };
            let floor = old.entities().find(is_floor).unwrap().0;
            text += &format!(
                "Distance({bore}, {own}) = circle / 2\nCoaxial({own}, {seat})\nDistance({base}, {floor}) = 6\n"
            );
            if step > 0 {
                text += &format!("AngleAbout({}, {own}, {bore}) = 360 / count\n", bolt(step - 1, 3.0));
            }
        }
        let old = with(&old, &text);
        let update = old.update(&new).unwrap();
        assert_mentions(update.model.constraint_text().unwrap(), &[&format!("count = {to}\ncircle = Ø70\n")]);
        let uses: Vec<_> = update.model.parameters().iter().map(|own| own.used_by.len()).collect();
        let (before, after) = (old.analyze().unwrap(), update.model.analyze().unwrap());
        assert_eq!((uses, after.flexion(), after.violated().len()), (vec![to - 1, to], before.flexion(), 0));
    }
}

#[test]
fn an_inferred_pattern_takes_in_its_new_members() {
    for (from, to) in [("row-of-4", "row-of-6"), ("flange-of-6", "flange-of-8"), ("flange-of-8", "flange-of-6")] {
        let old = with(&sample(from), &sample(from).infer().unwrap());
        let model = old.update(&sample(to)).unwrap().model;
        assert_eq!(model.analyze().unwrap().state(), State::WellConstrained, "{}", model.constraint_text().unwrap());
    }
}
