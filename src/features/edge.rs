//! Fillets, full rounds and chamfers, with the two faces that each stands between.

use super::patch::{Border, Patch};
use super::{Patches, blend};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::*;
use crate::brep::Brep;
use crate::geometry::{EntityType::*, Vec3, radial, reject};
use std::collections::HashMap;

/// What has been done to an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Finish {
    /// With its supports, unless it is a corner or has run off one of them.
    Fillet(Option<[EntityId; 2]>),
    /// An arc that is tangent to both, but is drawn for its own sake: a slot's end, or a lug.
    Round([EntityId; 2]),
    Chamfer([EntityId; 2]),
}

impl Patch {
    /// The radius that it has as a fillet.
    pub fn ball_radius(&self) -> f64 {
        self.surface.sizes[usize::from(!matches!(self.surface.kind, Cylinder | Sphere))]
    }
}

pub(super) fn finishes(patches: &Patches, brep: &Brep) -> HashMap<EntityId, Finish> {
    let finish = |id: EntityId| match patches[id].surface.kind {
        Cylinder | Torus => rounded(patches, brep, id),
        Plane | Cone => chamfered(patches, brep, id).map(Finish::Chamfer),
        Freeform if patches[id].ball_radius() > 0.0 => {
            let supports = blend::rolling_ball(brep, id.face()?)?.supports;
            Some(Finish::Fillet(Some(supports.map(|face| patches.leader(face.entity())))))
        }
        _ => None,
    };
    let mut found: HashMap<EntityId, Finish> = patches.ids().filter_map(|id| Some((id, finish(id)?))).collect();
    // A chain runs on through corners and stretches that have lost a support.
    let mut open: Vec<EntityId> = patches.ids().filter(|id| matches!(found.get(id), Some(Finish::Fillet(_)))).collect();
    while let Some(fillet) = open.pop() {
        for border in patches[fillet].borders.iter().filter(|border| border.is_smooth) {
            let next = &patches[border.other];
            let is_like =
                (next.ball_radius() - patches[fillet].ball_radius()).abs() <= patches.comparer.tolerance.length;
            let is_open = next.is(Sphere) || next.is(Torus) || next.is(Cylinder) && next.sweep < LUG_SWEEP;
            if is_like && is_open && !found.contains_key(&border.other) {
                found.insert(border.other, Finish::Fillet(None));
                open.push(border.other);
            }
        }
    }
    found
}

impl Patch {
    /// Where a point is round the section of a cylinder or a torus's tube, as a unit vector.
    fn in_section(&self, point: &Vec3) -> Vec3 {
        let (offset, axis) = (point - self.surface.point, &self.surface.direction);
        if self.is(Cylinder) {
            return radial(&offset, axis);
        }
        Vec3::new(reject(&offset, axis).norm() - self.surface.sizes[0], axis.dot(&offset), 0.0).normalize()
    }
}

fn rounded(patches: &Patches, brep: &Brep, id: EntityId) -> Option<Finish> {
    let patch = &patches[id];
    if patch.is(Cylinder) && patch.sweep > 360.0 - HALF_TURN_SLACK {
        return None;
    }
    // A smooth edge that runs lengthwise keeps its place in the section.
    let side = |border: &Border| {
        let points = &brep.polylines[border.edge];
        let place = patch.in_section(points.first()?);
        let is_lengthwise = points.iter().all(|point| (patch.in_section(point) - place).norm() < SMOOTH);
        (border.is_smooth && is_lengthwise).then_some((border.other, place))
    };
    let mut sides: Vec<(EntityId, Vec3)> = patch.borders.iter().filter_map(side).collect();
    sides.sort_by_key(|&(other, _)| (-patches.rank(other), other));
    let &(first, start) = sides.first()?;
    let Some(&(second, end)) = sides.iter().find(|(other, place)| *other != first && (place - start).norm() > SMOOTH)
    else {
        return patch.is(Torus).then_some(Finish::Fillet(None));
    };
    let turn = if patch.is(Cylinder) { patch.sweep } else { start.angle(&end).to_degrees() };
    // Of two tangent arcs, the smaller is the fillet.
    let is_smaller = |&other: &EntityId| {
        patches[other].surface.kind == patch.surface.kind
            && patches[other].ball_radius() < patch.ball_radius() - patches.comparer.tolerance.length
    };
    let is_about_hole = || {
        let mut near = patch.neighbours().flat_map(|face| patches[face].neighbours());
        near.any(|other| {
            patches[other].is_hollow && patches[other].sweep > CLOSED_SWEEP && patches.are_coaxial(id, other)
        })
    };
    let is_lug = patch.is(Cylinder) && turn > LUG_SWEEP && is_about_hole();
    let supports = [first, second];
    match supports.iter().any(is_smaller) {
        true => None,
        false if turn > 180.0 - HALF_TURN_SLACK || is_lug => Some(Finish::Round(supports)),
        false => Some(Finish::Fillet(Some(supports))),
    }
}

/// A narrow plane or cone across the corner between two faces that are square to each other.
fn chamfered(patches: &Patches, brep: &Brep, id: EntityId) -> Option<[EntityId; 2]> {
    let patch = &patches[id];
    let slants = |border: &&Border| {
        let (other, cos) =
            (&patches[border.other], patch.surface.direction.dot(&patches[border.other].surface.direction));
        !border.is_smooth
            && match (patch.surface.kind, other.surface.kind) {
                (Plane, Plane) => cos > STEEPEST_DRAFT.to_radians().sin(),
                (Cone, Plane) => patches.are_collinear(id, border.other),
                (Cone, Cylinder) => patches.are_coaxial(id, border.other),
                _ => false,
            }
    };
    let beside: Vec<&Border> = patch.borders.iter().filter(slants).collect();
    let mut pairs = beside.iter().enumerate().flat_map(|(place, a)| beside[..place].iter().map(move |b| [*a, *b]));
    pairs.find_map(|borders| {
        let supports @ [a, b] = borders.map(|border| border.other);
        let is_corner = match patch.surface.kind {
            Plane => {
                let along = patches[a].surface.direction.cross(&patches[b].surface.direction);
                patches.are_square(a, b)
                    && along.dot(&patch.surface.direction).abs() <= patches.comparer.tolerance.angle
            }
            _ => patches[a].surface.kind != patches[b].surface.kind,
        };
        (is_corner && is_narrow(patches, brep, patch, borders)).then_some(supports)
    })
}

fn is_narrow(patches: &Patches, brep: &Brep, chamfer: &Patch, borders: [&Border; 2]) -> bool {
    let [a, b] = borders.map(|border| &patches[border.other]);
    let distance =
        |from: &Patch, point: &Vec3| from.surface.surface_offset(point).map_or(0.0, |offset| offset.distance.abs());
    let leg = |border: &Border, across: &Patch| {
        brep.polylines[border.edge].first().map_or(0.0, |point| distance(across, point))
    };
    let (on_a, on_b) = (leg(borders[0], b), leg(borders[1], a));
    let (bore, radial_leg) = if a.is(Cylinder) { (a, on_b) } else { (b, on_a) };
    let is_countersink = chamfer.is(Cone) && bore.is_hollow && radial_leg > COUNTERSINK_WIDTH * bore.surface.radius();
    let is_steep = on_a.min(on_b) < on_a.max(on_b) * STEEPEST_DRAFT.to_radians().tan();
    // Whether enough of a support is left beyond its leg. The end of a rod reaches right across it.
    let is_wide = |support: &Patch, leg: f64, across: &Patch| {
        let least = leg + on_a.max(on_b) / CHAMFER_WIDTH;
        across.is(Cylinder) && !across.is_hollow && 2.0 * across.surface.radius() >= least
            || support.points.iter().any(|point| distance(across, point) >= least)
    };
    !is_countersink && !is_steep && (is_wide(a, on_a, b) || is_wide(b, on_b, a))
}

/// How far a chamfer is from the corner along each of its supports.
pub(super) fn legs(patches: &Patches, chamfer: EntityId, [a, b]: [EntityId; 2]) -> [f64; 2] {
    let reach = |from: EntityId| {
        let distance = |point: &Vec3| patches[from].surface.surface_offset(point).map(|offset| offset.distance.abs());
        patches[chamfer].points.iter().filter_map(distance).fold(0.0, f64::max)
    };
    [reach(b), reach(a)]
}
