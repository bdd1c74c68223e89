//! Settles ambiguous faces whose candidates make no difference to the constraints.

use super::Fate;
use crate::base::ids::{ConstraintId, FaceId, Id};
use crate::base::lists::Lists;
use crate::base::units::Quantity;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::Operand;
use crate::model::ModelData;

/// Gives each such face a candidate of its own, and returns those faces.
pub(super) fn settle(old: &ModelData, new: &ModelData, fates: &mut [Fate]) -> Vec<FaceId> {
    let tied: Vec<FaceId> =
        FaceId::below(fates.len()).filter(|&face| matches!(fates[face], Fate::Ambiguous(_))).collect();
    if tied.is_empty() {
        return tied;
    }
    let mut bases = Vec::new();
    let on = old.constraint_ids().flat_map(|index| {
        old.links[index].bases_into(&mut bases);
        bases.iter().map(|&base| (base, index)).collect::<Vec<_>>()
    });
    let uses: Lists<ConstraintId> = Lists::gather(old.elements.len(), on.collect::<Vec<_>>().into_iter());
    let (mut images, mut holders) =
        (Vec::from_iter(fates.iter().map(|fate| fate.images().first().copied())), vec![None; new.elements.len()]);
    for &face in &tied {
        images[face] = fates[face].candidates().iter().copied().find(|&image| holders[image].is_none());
        images[face].into_iter().for_each(|image| holders[image] = Some(face));
    }
    let is_indifferent = |&face: &FaceId| {
        let (Some(taken), uses) = (images[face], &uses[face.entity()]) else { return false };
        let reads_alike = |&other: &FaceId, link: &Link| {
            let swapped = |own: FaceId| match own {
                _ if own == face => Some(other),
                _ if Some(own) == holders[other] => Some(taken),
                _ => *images.get(own.index())?,
            };
            let allowed = if link.kind.quantity() == Some(Quantity::Angle) {
                new.tolerance.angle.to_degrees()
            } else {
                new.tolerance.length
            };
            let readings = measure(link, new, |own| *images.get(own.index())?).zip(measure(link, new, swapped));
            readings.is_some_and(|(first, second)| first.0 == second.0 && (first.1 - second.1).abs() <= allowed)
        };
        !uses.is_empty()
            && fates[face]
                .candidates()
                .iter()
                .all(|other| uses.iter().all(|&index| reads_alike(other, &old.links[index])))
    };
    let settled: Vec<FaceId> = tied.into_iter().filter(is_indifferent).collect();
    settled.iter().for_each(|&face| fates[face] = Fate::Becomes(Vec::from_iter(images[face])));
    settled
}

/// Whether a constraint is met on these images of its faces, and what it measures there. `None` if that does not say
/// all: `fixed` and `rigid` hold a face where it is, so for them it always matters which.
fn measure(link: &Link, new: &ModelData, image: impl Fn(FaceId) -> Option<FaceId>) -> Option<(bool, f64)> {
    (!matches!(link.kind, ConstraintType::Fixed | ConstraintType::Rigid)).then_some(())?;
    let on = link.on.iter().map(|operand| Some(Operand::Base(image(operand.base()?.face()?)?.entity())));
    let reading = Link { on: on.collect::<Option<_>>()?, ..link.clone() }.read(&new.elements, &new.tolerance).ok()?;
    Some((reading.miss.is_none(), reading.measured.unwrap_or_default()))
}
