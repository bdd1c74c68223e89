//! Features in a drawing's words, and in its unit.

use super::{FeatureKind, Features, Finish, Instance, edge};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::{CLOSED_SWEEP, ROUND_LENGTH};
use crate::base::units::{Unit, decimal};
use crate::base::words::counted;
use crate::brep::{Brep, Curve};
use crate::geometry::{EntityType::*, reject};

/// How round a length is, in millimetres, to someone who draws in `unit`: 0 for a whole number or a common fraction,
/// up to 3 for one that takes all the places of a drawing, and `None` for one that nobody typed.
pub(crate) fn roundness(millimetres: f64, unit: Unit) -> Option<usize> {
    let steps = if unit == Unit::Inch { [0.125, 0.05, 0.005, 0.000_125] } else { [1.0, 0.5, 0.1, 0.005] };
    let size = if unit == Unit::Inch { unit.millimetres() } else { 1.0 };
    steps
        .iter()
        .position(|step| ((millimetres / (step * size)).round() * step * size - millimetres).abs() <= ROUND_LENGTH)
}

/// Inches or millimetres, whichever makes the edges rounder: an inch part is often exported in millimetres.
pub(crate) fn drawing_unit(brep: &Brep) -> Unit {
    let sizes = brep.edges.iter().filter_map(|edge| match edge.curve {
        Curve::Circle(circle) => Some(2.0 * circle.radius()),
        Curve::Line => edge.ends.map(|[start, end]| (brep.vertices[start] - brep.vertices[end]).norm()),
        Curve::Other => None,
    });
    let oddness =
        |size: f64, unit: Unit| roundness(size, unit).map_or(4, |places| if places == 3 { 4 } else { places as i64 });
    match sizes.map(|size| oddness(size, Unit::Millimetre) - oddness(size, Unit::Inch)).sum::<i64>() {
        1.. => Unit::Inch,
        0 if brep.file_unit == Unit::Inch => Unit::Inch,
        _ => Unit::Millimetre,
    }
}

pub(super) fn degrees(angle: f64) -> String {
    format!("{}°", decimal(angle.to_degrees(), 2))
}

impl Features {
    pub(super) fn length(&self, millimetres: f64) -> String {
        match self.unit {
            Some(Unit::Inch) => format!("{}″", decimal(millimetres / Unit::Inch.millimetres(), 4)),
            _ => decimal(millimetres, 3),
        }
    }

    /// One instance, without a count.
    pub(super) fn describe(&self, instance: &Instance) -> String {
        let (id, first) = (instance.patches[0], &self.patches[instance.patches[0]]);
        let depth = |word: &str| {
            let deepest = instance.patches.iter().filter_map(|&floor| self.depth(instance, floor)).reduce(f64::max);
            deepest.map_or(String::new(), |depth| format!(", {} {word}", self.length(depth)))
        };
        match (instance.kind, self.finishes.get(&id)) {
            (FeatureKind::Hole, _) => self.describe_hole(instance),
            (FeatureKind::Fillet, _) => format!("R{} fillet", self.length(first.ball_radius())),
            (_, Some(&Finish::Chamfer(supports))) => {
                let [a, b] = edge::legs(&self.patches, id, supports);
                let [short, long] = [a.min(b), a.max(b)].map(|leg| self.length(leg));
                format!("{long} × {} chamfer", if short == long { "45°" } else { &short })
            }
            (FeatureKind::Boss, _) => {
                let mut sides = instance.patches.iter().map(|&patch| &self.patches[patch]);
                let round = sides.find(|side| side.is(Cylinder) && side.sweep > CLOSED_SWEEP && !side.is_hollow);
                let size =
                    round.map_or(String::new(), |side| format!("Ø{} ", self.length(2.0 * side.surface.radius())));
                format!("{size}boss{}", depth("high"))
            }
            (FeatureKind::Slot, _) => {
                let end = instance.patches.iter().map(|&patch| &self.patches[patch]).find(|patch| patch.is(Cylinder));
                let far = &self.patches[instance.patches[1]];
                let gap = first.surface.direction.dot(&(far.centre - first.centre));
                format!(
                    "slot, {} wide{}",
                    self.length(end.map_or(gap, |end| 2.0 * end.surface.radius())),
                    depth("deep")
                )
            }
            (FeatureKind::Pocket, _) if instance.hosts.len() > 1 && depth("deep").is_empty() => {
                "through pocket".to_owned()
            }
            (FeatureKind::Pocket, _) => format!("pocket{}", depth("deep")),
            _ => "body".to_owned(),
        }
    }

    pub(super) fn title(&self, instance: &Instance, count: usize) -> String {
        let has = |kind| instance.patches[1..].iter().any(|&id| self.patches[id].is(kind) && !self.is_bottom(id));
        let noun = match instance.kind {
            FeatureKind::Hole if has(Cylinder) => "counterbored hole",
            FeatureKind::Hole if has(Cone) => "countersunk hole",
            FeatureKind::Hole if instance.patches.iter().any(|&id| self.is_bottom(id)) => "blind hole",
            FeatureKind::Hole => "through hole",
            FeatureKind::Fillet | FeatureKind::Chamfer => "face",
            _ if count == 1 => return String::new(),
            FeatureKind::Boss => return format!("{count} bosses"),
            kind => kind.name(),
        };
        counted(count, noun)
    }

    /// The host that a floor, a top or a drill's point is measured from: a plane that faces the same way, or a
    /// cylinder that it lies along.
    pub fn entry(&self, instance: &Instance, floor: EntityId) -> Option<EntityId> {
        let (patches, own) = (&self.patches, &self.patches[floor]);
        let is_entry = |&host: &EntityId| match patches[host].surface.kind {
            Plane => {
                patches.are_collinear(host, floor) && patches[host].surface.direction.dot(&own.surface.direction) > 0.0
            }
            Cylinder => {
                let off_axis = reject(&(own.centre - patches[host].surface.point), &patches[host].surface.direction);
                let faces_out = off_axis.normalize().dot(&own.surface.direction) > std::f64::consts::FRAC_1_SQRT_2;
                own.is(Plane) && patches.are_square(host, floor) && !patches[host].is_hollow && faces_out
            }
            _ => false,
        };
        let entries = instance.hosts.iter().copied().filter(|_| own.is(Plane) || own.is(Cone)).filter(is_entry);
        entries.max_by_key(|&host| (patches[host].is(Plane), patches.rank(host)))
    }

    /// How far a plane is from its entry, or the rim of a cone that is furthest from its apex.
    fn depth(&self, instance: &Instance, floor: EntityId) -> Option<f64> {
        let (host, own) = (&self.patches[self.entry(instance, floor)?].surface, &self.patches[floor]);
        let level = own.range(&own.surface.direction)[1];
        Some((own.surface.direction.dot(&host.point) + host.radius() - level).abs())
    }

    fn describe_hole(&self, hole: &Instance) -> String {
        let diameter = |id: EntityId| self.length(2.0 * self.patches[id].surface.radius());
        let depth = |id: EntityId| self.depth(hole, id).map(|depth| format!(" {} deep", self.length(depth)));
        let bottom = hole.patches.iter().copied().find(|&id| self.is_bottom(id));
        let mut words = match bottom {
            Some(bottom) => format!("Ø{} blind hole{}", diameter(hole.patches[0]), depth(bottom).unwrap_or_default()),
            None => format!("Ø{} through hole", diameter(hole.patches[0])),
        };
        let widening = |&id: &EntityId| {
            let (patch, axis) = (&self.patches[id], &self.patches[id].surface);
            let mut beside = self.adjoining(id).iter().copied();
            if patch.is(Cylinder) {
                let seats = beside.filter(|&other| hole.patches.contains(&other) && self.patches[other].is(Plane));
                let seat = seats.min_by_key(|&seat| self.patches[seat].perimeter as i64);
                let depth = seat.and_then(depth).map(|depth| format!(" ×{depth}"));
                return Some(format!(", counterbore Ø{}{}", diameter(id), depth.unwrap_or_default()));
            }
            let mouth = (patch.range(&axis.direction)[1] - axis.direction.dot(&axis.point)) * axis.sizes[0].tan();
            (patch.is(Cone) && beside.any(|other| hole.hosts.contains(&other)))
                .then(|| format!(", countersink Ø{} × {}", self.length(2.0 * mouth), degrees(2.0 * axis.sizes[0])))
        };
        words.extend(crate::base::lists::distinct(hole.patches[1..].iter().filter_map(widening)));
        words
    }
}
