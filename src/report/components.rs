//! An assembly in its own names: its components, how each can move, and the joints between them.

use super::Report;
use super::motions::{Motion, Move, MoveKind, split};
use crate::analysis::{Freedom, JointFreedom};
use crate::base::ids::{EntityId, Id, OccurrenceId};
use crate::base::tolerance::motion::{DISTINCT, FITS};
use crate::base::tolerance::synthesis::BREAKS_SYMMETRY;
use crate::brep::Occurrence;
use crate::geometry::{Body, Frame, Twist};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt;

/// One placed instance of a part in an assembly.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Component<'a> {
    /// Its part's name and its number among that part's instances, such as `bolt:3`.
    pub name: &'a str,
    /// Their ids.
    pub faces: Vec<&'a str>,
    /// The same for all instances of one part, and for no other.
    pub part: &'a str,
    /// The subassemblies that it is in, the outermost first.
    pub path: &'a [String],
    /// What it can do, in a sentence; `None` if it is held, or if the constraints do not speak of components.
    pub description: Option<String>,
    /// Its independent motions against the components that hold it most closely, a spin in place among them.
    pub moves: Vec<Move<'a>>,
    /// The index in the report's parts of the one that it is wholly in, if there is one.
    pub rigid_part: Option<usize>,
}

/// What the mates between two components make.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Joint<'a> {
    /// Their names.
    pub components: [&'a str; 2],
    /// What these mates alone leave free. Other joints may hold that.
    pub kind: JointKind,
    /// How many motions that is.
    pub freedoms: usize,
    /// The ids of the constraints.
    pub mates: Vec<&'a str>,
}

/// The sort of a [`Joint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum JointKind {
    /// No motion.
    Fixed,
    /// A turn about an axis.
    Revolute,
    /// A slide.
    Slider,
    /// A turn about an axis and a slide along it.
    Cylindrical,
    /// Two slides in a plane and a turn about its normal.
    Planar,
    /// Any turn about a point.
    Ball,
    /// None of those, such as a pin in a slot.
    Other,
}

impl fmt::Display for JointKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(["fixed", "revolute", "slider", "cylindrical", "planar", "ball", "other"][*self as usize])
    }
}

/// One part of an assembly, analysed by itself.
#[derive(Debug)]
#[non_exhaustive]
pub struct Dimensioning {
    /// Its name.
    pub part: String,
    /// The names of its instances. The report speaks of the faces of the first.
    pub components: Vec<String>,
    /// Its own diagnosis.
    pub report: Report,
}

impl JointKind {
    fn of(freedom: &Freedom) -> Self {
        let (turns, slides) = split(&freedom.modes);
        // Turns about one point do no work on each other.
        let share_a_point =
            turns.iter().all(|a| turns.iter().all(|b| (a.turn.dot(&b.slide) + b.turn.dot(&a.slide)).abs() < DISTINCT));
        match (&turns[..], &slides[..]) {
            ([], []) => Self::Fixed,
            ([], [_]) => Self::Slider,
            ([_], []) if share_a_point => Self::Revolute,
            ([turn], [slide]) if turn.turn.cross(slide).norm() < DISTINCT => Self::Cylindrical,
            ([turn], [a, b]) if share_a_point && turn.turn.cross(&a.cross(b)).norm() < DISTINCT => Self::Planar,
            ([_, _, _], []) if share_a_point => Self::Ball,
            _ => Self::Other,
        }
    }
}

/// A motion is best told against what leaves it fewest ways to move, and then about an axis that a face has.
fn vagueness(motion: &Motion) -> (usize, usize) {
    (motion.moves.len(), motion.moves.iter().filter(|step| step.kind == MoveKind::Turn && !step.is_on_axis).count())
}

impl Report {
    /// The components of an assembly, in the order of their faces; none for a single part.
    pub fn components(&self) -> Vec<Component<'_>> {
        let model = &*self.model.0;
        let Some(assembly) = model.assembly() else { return Vec::new() };
        let mut is_mated = vec![false; assembly.occurrences.len()];
        for joined in model.shown_constraints().map(|own| model.occurrences_of(&model.links[own])) {
            joined.iter().flatten().filter(|_| joined.len() > 1).for_each(|&own| is_mated[own] = true);
        }
        let mut closest: HashMap<usize, Motion> = HashMap::new();
        for motion in model
            .assembled
            .iter()
            .flat_map(|_| self.motions())
            .filter(|motion| motion.moves[0].kind != MoveKind::Resize)
        {
            if closest.get(&motion.part).is_none_or(|known| vagueness(&motion) < vagueness(known)) {
                closest.insert(motion.part, motion);
            }
        }
        let component = |(own, id): (&'_ Occurrence, OccurrenceId)| {
            let mut parts = own.entities().filter_map(|face| self.diagnosis.part_of[face]);
            let rigid_part = parts.next().filter(|&first| parts.all(|part| part == first)).map(Id::index);
            let motion = rigid_part.and_then(|part| closest.get(&part));
            let spins = if model.assembled.is_some() && is_mated[id] { self.spins(own) } else { Vec::new() };
            let predicate = match (&model.assembled, motion, spins.len()) {
                (None, ..) => None,
                (Some(settings), ..) if !is_mated[id] => {
                    Some(if settings.has_contacts { "touches nothing" } else { "has no mates" }.to_owned())
                }
                _ if rigid_part.is_none() => Some("can change shape".to_owned()),
                (_, None, 0) => None,
                (_, motion, count) => Some(super::motion_words::of_component(self, id, motion, count)),
            };
            let own = &assembly.occurrences[id];
            Component {
                name: &own.name,
                faces: own.entities().map(|face| model.id(face)).collect(),
                part: &own.part,
                path: &own.path,
                description: predicate.map(|predicate| format!("{} {predicate}", own.name)),
                moves: motion.into_iter().flat_map(|motion| motion.moves.iter().cloned()).chain(spins).collect(),
                rigid_part,
            }
        };
        assembly.occurrences.iter().zip(OccurrenceId::all()).map(component).collect()
    }

    /// No implied constraint can be deleted. Two mates that say the same do so once for each equation, through
    /// different implied ones, and make one group.
    pub(super) fn discount_implied(&mut self) {
        if self.model.0.assembled.is_some() {
            let mut groups = std::mem::take(&mut self.diagnosis.groups);
            groups.sort_by_cached_key(|group| {
                let shown = self.shown(&group.constraints).to_vec();
                (shown.len(), shown, group.is_singular, Reverse(self.kind_of(group) as u8))
            });
            groups.dedup_by(|a, b| self.shown(&a.constraints) == self.shown(&b.constraints));
            self.diagnosis.groups = groups;
            self.diagnosis.removable.retain(|&own| !self.model.0.is_implied(own));
        }
    }

    /// The turns that leave a round component as it is. No mate can hold them, and the flexion leaves them out.
    fn spins(&self, own: &Occurrence) -> Vec<Move<'_>> {
        let (model, centre) = (&self.model.0, own.bounds.centre());
        let frame = Frame { centre, scale: own.bounds.diagonal().max(model.millimetre()) };
        let sites = own.entities().map(|face: EntityId| frame.site(&model.elements[face]));
        let spin = |Twist { slide, turn }: Twist| {
            let point = centre + turn.cross(&slide) * (frame.scale / turn.norm_squared());
            (turn.norm() > FITS * slide.norm()).then(|| Move::new(MoveKind::Turn, turn.normalize(), point))
        };
        Body::common_symmetry(sites, BREAKS_SYMMETRY).into_iter().filter_map(spin).collect()
    }

    /// The joint of each pair of components that has mates; none unless the constraints speak of components.
    pub fn joints(&self) -> Vec<Joint<'_>> {
        let model = &*self.model.0;
        let Some(assembly) = model.assembly_in_use() else { return Vec::new() };
        let joint = |(pair, mates): ([OccurrenceId; 2], Vec<_>)| {
            let pair = pair.map(|own| &assembly.occurrences[own]);
            let mut joint = JointFreedom::new(model.problem(), pair);
            mates.iter().for_each(|&own| joint.take(&model.links[own]));
            Joint {
                components: pair.map(|own| own.name.as_str()),
                kind: JointKind::of(&joint.freedom),
                freedoms: joint.freedom.count(),
                mates: self.constraint_ids(&mates),
            }
        };
        model.mates_by_pair().into_iter().map(joint).collect()
    }
}
