//! Which part each loose part is fastened to: a minimum spanning tree (Prim's) over the joints, by their play.

use crate::analysis::Mobility;
use crate::base::ids::{Id, PartId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each part but the main one, with the part that it hangs on; that one always comes earlier.
/// The tightest joints are taken first, so a link hangs on its hinge and not on the table under it.
pub(super) fn hanging_order(mobility: &Mobility) -> Vec<(PartId, PartId)> {
    let count = mobility.diagnosis.parts.len();
    let neighbours =
        |part: PartId| mobility.bridges(part).flat_map(|(_, parts)| parts).copied().filter(move |&other| other != part);
    let (mut tree, mut is_reached, mut offered_by) = (Vec::with_capacity(count), vec![false; count], vec![None; count]);
    let mut joints = BinaryHeap::new();
    for root in PartId::below(count) {
        joints.push(Reverse((0, root, PartId::MAIN)));
        while let Some(Reverse((_, part, still))) = joints.pop() {
            if std::mem::replace(&mut is_reached[part], true) {
                continue;
            }
            tree.push((part, still));
            for other in neighbours(part).filter(|&other| !is_reached[other]) {
                if offered_by[other].replace(part) != Some(part) {
                    let has_choice = neighbours(other).any(|third| third != part);
                    let play = if has_choice { mobility.freedom(other, part).count() } else { 0 };
                    joints.push(Reverse((play, other, part)));
                }
            }
        }
    }
    tree.split_off(1)
}
