//! A motion as a sentence.

use super::motions::{Motion, Move, MoveKind};
use crate::analysis::Mobility;
use crate::base::ids::{Id, PartId};
use crate::base::words::{listed, triple};
use crate::geometry::Carrier;
use crate::model::ModelData;

pub(super) fn describe(motion: &Motion, model: &ModelData, mobility: &Mobility) -> String {
    let lone = |part: usize| if let &[only] = mobility.members(PartId::new(part)) { Some(only) } else { None };
    let own = lone(motion.part).map(|entity| (model.id(entity), &model.elements[entity]));
    let subject = own.map_or_else(|| format!("Part {}", motion.part + 1), |own| own.0.to_owned());
    let of_kind = |kind: MoveKind| motion.moves.iter().filter(|step| step.kind == kind).collect::<Vec<_>>();
    if !of_kind(MoveKind::Resize).is_empty() {
        return format!("{subject} changes size");
    }
    let direction = |step: &Move| {
        let feature = if step.is_normal { "normal" } else { "axis" };
        match step.entity {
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
    let held = match motion.against {
        None => ", against the ground".to_owned(),
        Some(0) => String::new(),
        Some(still) => lone(still)
            .map_or_else(|| format!(", against part {}", still + 1), |only| format!(", against {}", model.id(only))),
    };
    format!("{subject} {}{held}", listed(&phrases))
}
