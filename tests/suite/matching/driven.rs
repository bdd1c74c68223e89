//! Random dimensions are driven by up to a factor of two, and the faces shuffled. Geometry alone must then give the
//! rebuild's own history, or a warning.

use super::{heirs, shuffled};
use crate::support::sketch::Vec3;
use crate::support::{in_project, with};
use flexion::{DriveOptions, Entity, Model};
use std::path::PathBuf;

#[derive(Debug, Default)]
struct Tally {
    right: usize,
    warned: usize,
    wrong: Vec<String>,
}

/// Whether two faces are one, as far as their surfaces and middles show. The halves of a hole look alike by this.
fn is_same(a: &Entity, b: &Entity) -> bool {
    let sizes = a.sizes().iter().zip(b.sizes()).all(|(own, other)| (own - other).abs() < 1e-4);
    a.kind() == b.kind() && sizes && (Vec3::from(a.position()) - Vec3::from(b.position())).norm() < 1e-2
}

fn try_edits(path: PathBuf, tries: usize, tally: &mut Tally) {
    let bare = Model::from_file(&path).unwrap();
    let old = with(&bare, &bare.infer().unwrap());
    let own = old.constraints().iter().filter(|own| own.expression().is_none());
    let parameters = old.parameters().into_iter().map(|own| (own.name, own.expression));
    let values: Vec<_> =
        own.filter_map(|own| Some((own.id().to_owned(), format!("{} mm", own.value()?)))).chain(parameters).collect();
    let mut random = fastrand::Rng::with_seed(old.entities().count() as u64);
    for _ in 0..tries {
        let (what, value) = random.choice(&values).unwrap();
        let is_angle = old.constraint(what).is_ok_and(|own| own.kind().name().contains("angle"));
        let value = if is_angle { value.trim_end_matches(" mm") } else { value };
        let value = format!("({value}) * {:.2}", 2_f64.powf(2.0 * random.f64() - 1.0));
        let driven = old.drive_with(&[(what, &value)], DriveOptions::default());
        let Some(driven) = driven.ok().filter(|driven| driven.keeps_topology) else { continue };
        let new = shuffled(&driven.model, &mut random);
        let update = bare.update(&new).unwrap();
        let entity = |model: &Model, id: &str| model.entities().find(|own| own.0 == id).unwrap().1;
        let agrees = |(heir, truth): (Option<&str>, &flexion::FaceMatch)| {
            heir.map(|heir| is_same(&entity(&new, heir), &entity(&driven.model, &truth.new[0])))
        };
        let verdicts: Vec<_> = heirs(&update).into_iter().zip(&driven.faces).map(agrees).collect();
        let is_silent = |(verdict, face): (&Option<bool>, &flexion::FaceMatch)| match verdict {
            Some(is_right) => !is_right && update.warnings.is_empty(),
            None => face.candidates.is_empty(),
        };
        if verdicts.iter().zip(&update.faces).any(is_silent) {
            let faces: Vec<_> =
                verdicts.iter().zip(&update.faces).filter(|&pair| is_silent(pair)).map(|pair| &pair.1.old).collect();
            tally.wrong.push(format!("{}: {what} = {value}: {faces:?}", path.display()));
        } else if verdicts.iter().all(|&verdict| verdict == Some(true)) {
            tally.right += 1;
        } else {
            println!("{}: {what} = {value}: {:?}", path.display(), update.warnings);
            tally.warned += 1;
        }
    }
}

fn assert_followed(paths: impl Iterator<Item = PathBuf>, tries: usize, least: usize) {
    let mut tally = Tally::default();
    let tries = std::env::var("FLEXION_EDITS").map_or(tries, |count| count.parse().unwrap());
    paths.for_each(|path| try_edits(path, tries, &mut tally));
    println!("{tally:#?}");
    assert!(tally.wrong.is_empty() && tally.right >= least && 20 * tally.warned <= tally.right);
}

#[test]
fn geometry_gives_the_history_of_the_examples() {
    let paths = ["examples/parts/bracket.step", "tests/faults/verdict/plate.step", "tests/faults/verdict/keyway.step"];
    assert_followed(paths.into_iter().map(in_project), 8, 10);
}

#[test]
#[ignore = "needs FLEXION_REBUILT"]
fn geometry_gives_the_history_of_real_solids() {
    let folder = std::env::var_os("FLEXION_REBUILT").expect("FLEXION_REBUILT names the folder of edits");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let tables = paths.filter(|path| path.extension().is_some_and(|extension| extension == "json"));
    assert_followed(tables.map(|table| table.with_extension("stp")), 5, 50);
}
