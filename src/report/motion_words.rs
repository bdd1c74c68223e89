//! A motion as a sentence.

use super::Report;
use super::motions::{Motion, Move, MoveKind};
use crate::analysis::Mobility;
use crate::base::ids::{EntityId, Id, OccurrenceId, PartId};
use crate::base::tolerance::motion::FITS;
use crate::base::words::{listed, triple};
use crate::brep::Occurrence;
use crate::geometry::{Carrier, Element, EntityType, Vec3};
use crate::model::ModelData;

/// The component that a rigid part's entities are, or else its largest, with how many others there are.
fn components_in<'a>(model: &'a ModelData, members: &[EntityId]) -> Option<(&'a Occurrence, usize)> {
    let assembly = model.assembly_in_use()?;
    let (mut found, mut left) = (Vec::new(), members);
    while let Some(&first) = left.first() {
        let own = &assembly.occurrences[assembly.occurrence_of(first)?];
        let count = left.partition_point(|entity| entity.index() <= own.faces.end);
        (count == own.entities().filter(|&face| !model.is_ignored[face]).count()).then_some(())?;
        found.push(own);
        left = &left[count..];
    }
    Some((found.iter().rev().max_by_key(|own| own.size_rank)?, found.len() - 1))
}

pub(super) fn describe(motion: &Motion, model: &ModelData, mobility: &Mobility) -> String {
    let members = |part: usize| mobility.members(PartId::new(part));
    let name = |part: usize, word: &str| match (components_in(model, members(part)), members(part)) {
        (Some((only, 0)), _) => only.name.clone(),
        (Some((largest, others)), _) => format!("{} with {others} more", largest.name),
        (None, &[only]) => model.id(only).to_owned(),
        (None, _) => format!("{word} {}", part + 1),
    };
    let held = match motion.against {
        None if motion.moves[0].kind == MoveKind::Resize => String::new(),
        None => ", against the ground".to_owned(),
        Some(0) => String::new(),
        Some(still) => format!(", against {}", name(still, "part")),
    };
    format!("{} {}{held}", name(motion.part, "Part"), listed(&phrases(motion, model, members(motion.part))))
}

/// What a component does: the `motion` of the rigid part that it is in, and so many `spins` in place.
pub(super) fn of_component(report: &Report, own: OccurrenceId, motion: Option<&Motion>, spins: usize) -> String {
    let (model, parts) = (&*report.model.0, &report.diagnosis.parts);
    let spin = ["", "turns about its axis", "", "turns about its centre"][spins.min(3)];
    let Some(motion) = motion else { return spin.to_owned() };
    let against = motion.against.map_or(Some("the ground"), |still| Some(&components_in(model, &parts[still])?.0.name));
    let is_own = |leader: &Occurrence| model.assembly().is_some_and(|all| all.occurrences[own].faces == leader.faces);
    let mut phrases = match components_in(model, &parts[motion.part]) {
        Some((leader, _)) if !is_own(leader) => vec![format!("moves with {}", leader.name)],
        _ => {
            let moves = listed(&phrases(motion, model, &parts[motion.part]));
            vec![against.map_or(moves.clone(), |held| format!("{moves}, against {held}"))]
        }
    };
    phrases.extend((spins > 0).then(|| spin.to_owned()));
    phrases.join(", and ")
}

fn phrases(motion: &Motion, model: &ModelData, members: &[EntityId]) -> Vec<String> {
    let own = if let &[only] = members { Some((model.id(only), &model.elements[only])) } else { None };
    let of_kind = |kind: MoveKind| motion.moves.iter().filter(|step| step.kind == kind).collect::<Vec<_>>();
    if !of_kind(MoveKind::Resize).is_empty() {
        return vec!["changes size".to_owned()];
    }
    let is_on =
        |axis: &Element, point: &Vec3| axis.direction.cross(&(point - axis.point)).norm() <= model.tolerance.length;
    // A nut, a screw or a wheel has one axis, which needs no name.
    let mut cylinders =
        members.iter().map(|&face| &model.elements[face]).filter(|own| own.kind == EntityType::Cylinder);
    let sole_axis = cylinders.next().filter(|first| {
        components_in(model, members).is_some()
            && cylinders.all(|other| is_on(first, &other.point) && is_on(first, &(other.point + other.direction)))
    });
    let direction = |step: &Move| {
        let feature = if step.is_normal { "normal" } else { "axis" };
        let is_own = |axis: &Element| {
            let is_through = step.kind == MoveKind::Slide || is_on(axis, &step.point.into());
            is_through && axis.direction.cross(&Vec3::from(step.direction)).norm() < FITS
        };
        match step.entity {
            _ if sole_axis.is_some_and(is_own) && (step.is_on_axis || step.kind == MoveKind::Slide) => {
                "its axis".to_owned()
            }
            Some(entity) if own.is_some_and(|own| own.0 == entity) => format!("its {feature}"),
            Some(entity) => format!("the {feature} of {entity}"),
            None => triple(&step.direction.into()),
        }
    };
    let carrier = own.and_then(|own| own.1.carrier());
    let mut phrases = Vec::new();
    match &of_kind(MoveKind::Slide)[..] {
        [] => {}
        [_, _, _] => phrases.push("slides every way".to_owned()),
        slides => phrases
            .push(format!("slides along {}", listed(&slides.iter().map(|step| direction(step)).collect::<Vec<_>>()))),
    }
    let (about_axes, others): (Vec<&Move>, Vec<&Move>) =
        of_kind(MoveKind::Turn).into_iter().partition(|step| step.is_on_axis);
    phrases.extend(about_axes.iter().map(|step| format!("turns about {}", direction(step))));
    let can_tilt = matches!(carrier, Some(Carrier::Plane | Carrier::Axis));
    match others[..] {
        [_, _, _] => phrases.push("turns every way".to_owned()),
        [_, _] if can_tilt => phrases.push("tilts two ways".to_owned()),
        [_, _] => phrases.push("turns two ways".to_owned()),
        [only] => {
            let verb = if only.pitch != 0.0 {
                "screws"
            } else if can_tilt {
                "tilts"
            } else {
                "turns"
            };
            phrases.push(format!("{verb} about a line parallel to {}", direction(only)));
        }
        _ => {}
    }
    phrases
}
