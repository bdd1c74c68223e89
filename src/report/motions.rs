//! What can still move: slides and turns, named by the model's own faces where one fits.

use super::Report;
use crate::analysis::freedom::{Mode, Modes, mode, twist};
use crate::analysis::{Freedom, Mobility};
use crate::base::ids::{EntityId, Id, PartId};
use crate::base::lists::distinct;
use crate::base::tolerance::motion::{DISTINCT, FITS, SHOWN_AS_ZERO, WHOLLY};
use crate::geometry::{Carrier, Element, Twist, Vec3, across};
use crate::model::ModelData;
use serde::Serialize;

/// How one part can move while another is held still.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Motion<'a> {
    /// An index into the report's parts.
    pub part: usize,
    /// The part that is held; `None` for the ground, and for a change of size.
    pub against: Option<usize>,
    /// The motion in words.
    pub description: String,
    /// Independent ways to move. Any mix of them is possible too.
    pub moves: Vec<Move<'a>>,
}

/// One way to move.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Move<'a> {
    /// A slide, a turn or a change of size.
    pub kind: MoveKind,
    /// The unit direction of the slide, or of the axis.
    pub direction: [f64; 3],
    /// A point on the axis; otherwise a point at the part.
    pub point: [f64; 3],
    /// How far a turn slides along its axis for each radian.
    pub pitch: f64,
    /// The entity whose normal or axis gives the direction, if one does.
    pub entity: Option<&'a str>,
    /// Whether a turn is about that entity's very axis, and not just parallel to it.
    #[serde(skip)]
    pub(crate) is_on_axis: bool,
    #[serde(skip)]
    pub(crate) is_normal: bool,
}

/// The sort of a [`Move`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MoveKind {
    /// Along a direction.
    Slide,
    /// About an axis.
    Turn,
    /// A free radius or half-angle changes.
    Resize,
}

impl Report {
    /// How each part can move against the main part, and against each larger part that it is bridged to.
    ///
    /// Motions that leave either part unchanged are left out. They are worked out as they are asked for.
    pub fn motions(&self) -> impl Iterator<Item = Motion<'_>> {
        let mobility = Mobility::new(self.model.0.problem(), &self.diagnosis);
        let parts = if self.flexion() == 0 { 0 } else { self.diagnosis.parts.len() };
        PartId::below(parts).flat_map(move |part| self.motions_of(&mobility, part))
    }

    fn motions_of<'a>(&'a self, mobility: &Mobility<'a>, part: PartId) -> Vec<Motion<'a>> {
        let bridged = mobility.bridges(part).flat_map(|(_, parts)| parts).copied().chain([PartId::MAIN]);
        let held = distinct(bridged.filter(|&other| other < part));
        let held = held.into_iter().chain(mobility.ground().filter(|_| part == PartId::MAIN));
        let mut found: Vec<_> =
            held.map(|still| (Some(still), MoveNamer::new(&self.model.0, mobility, part, still).moves())).collect();
        if let &[only] = mobility.members(part)
            && mobility.changes_size(only)
        {
            let Element { point, direction, .. } = self.model.0.elements[only];
            let entity = Some(self.model.0.id(only));
            found.push((None, vec![Move { entity, ..Move::new(MoveKind::Resize, direction, point) }]));
        }
        let motion = |(still, moves): (Option<PartId>, Vec<Move<'a>>)| {
            let against = still.filter(|&still| Some(still) != mobility.ground());
            let mut motion =
                Motion { part: part.index(), against: against.map(Id::index), description: String::new(), moves };
            motion.description = super::motion_words::describe(&motion, &self.model.0, mobility);
            motion
        };
        found.into_iter().filter(|(_, moves)| !moves.is_empty()).map(motion).collect()
    }
}

impl Move<'_> {
    pub(super) fn new(kind: MoveKind, direction: Vec3, point: Vec3) -> Self {
        let plain = |vector: Vec3| vector.map(|part| if part.abs() < SHOWN_AS_ZERO { 0.0 } else { part }).into();
        Self {
            kind,
            direction: plain(direction),
            point: plain(point),
            pitch: 0.0,
            entity: None,
            is_on_axis: false,
            is_normal: false,
        }
    }
}

/// Picks, out of a space of motions, a basis that people can picture.
struct MoveNamer<'a> {
    freedom: Freedom,
    /// The free and the invariant motions together.
    possible: Modes,
    listed: Modes,
    /// Entities that have a direction, the most telling first.
    landmarks: Vec<(&'a str, &'a Element)>,
    joint_count: usize,
    moves: Vec<Move<'a>>,
}

impl<'a> MoveNamer<'a> {
    fn new(model: &'a ModelData, mobility: &Mobility<'a>, part: PartId, still: PartId) -> Self {
        let freedom = mobility.freedom(part, still);
        let elements = mobility.diagnosis.verdict.elements(mobility.problem);
        let landmark =
            |&entity: &EntityId| Some((model.id(entity), &elements[entity])).filter(|pair| pair.1.kind.has_direction());
        let own = mobility.members(part).iter().take(1);
        let mut landmarks: Vec<_> = own.chain(&mobility.joint(part, still)).filter_map(landmark).collect();
        let joint_count = landmarks.len();
        let others = [part, still]
            .into_iter()
            .flat_map(|part| mobility.holders(part).iter().chain(mobility.members(part).iter().take(12)));
        landmarks.extend(others.filter_map(landmark));
        let possible = Modes(freedom.invariant.0.iter().chain(&freedom.modes.0).copied().collect());
        Self { listed: freedom.invariant.clone(), possible, freedom, landmarks, joint_count, moves: Vec::new() }
    }

    fn moves(mut self) -> Vec<Move<'a>> {
        // The motions that turn least come last: those that do not turn at all are the slides.
        let (turns, slides) = self.split();
        // A slide that leaves a part unchanged must not tilt the direction of one that does not.
        let mut idle = Modes::default();
        idle.extend_by_all(split(&self.freedom.invariant).1.iter().map(|slide| mode(&Twist::sliding(*slide))), FITS);
        for least in [WHOLLY, DISTINCT] {
            for index in 0..self.landmarks.len() {
                let direction = self.landmarks[index].1.direction;
                if idle.beyond(&mode(&Twist::sliding(direction))).norm() > least {
                    self.offer(Twist::sliding(direction), Some(index), false);
                }
            }
        }
        for direction in [Vec3::x(), Vec3::y(), Vec3::z()] {
            if idle.beyond(&mode(&Twist::sliding(direction))).norm() > WHOLLY {
                self.offer(Twist::sliding(direction), None, false);
            }
        }
        let mut plain = idle.clone();
        self.moves.iter().for_each(|named| _ = plain.extend(&mode(&Twist::sliding(named.direction.into())), FITS));
        let unnamed = plain.extend_by_all(slides.iter().map(|slide| mode(&Twist::sliding(*slide))), FITS);
        unnamed.0.iter().for_each(|slide| self.offer(twist(slide), None, false));

        for index in 0..self.landmarks.len() {
            let site = self.freedom.site(self.landmarks[index].1);
            if self.landmarks[index].1.carrier() == Some(Carrier::Axis)
                && (index < self.joint_count || slides.is_empty())
            {
                self.offer(Twist::turning(site.direction).shifted(&-site.point), Some(index), true);
            }
        }
        let own = self.landmarks.first().map_or(Vec3::z(), |landmark| landmark.1.direction);
        let named = self.landmarks.iter().enumerate().map(|(index, landmark)| (landmark.1.direction, Some(index)));
        let unnamed = across(&own).into_iter().chain(turns.iter().map(|turn| turn.turn)).map(|axis| (axis, None));
        let axes: Vec<_> = named.chain(unnamed).collect();
        for (axis, landmark) in axes {
            self.offer(simplest_turn(&axis, &turns, &slides), landmark, false);
        }
        // What is left differs from the listed motions only slightly, as at a draft.
        for left in self.listed.clone().extend_by_all(self.freedom.modes.0.clone(), FITS).0 {
            self.list(twist(&left), None, false);
        }
        self.moves
    }

    fn split(&self) -> (Vec<Twist>, Vec<Vec3>) {
        split(&self.possible)
    }

    fn offer(&mut self, motion: Twist, landmark: Option<usize>, is_on_axis: bool) {
        let unit: Mode = mode(&motion).normalize();
        if self.moves.len() < self.freedom.count()
            && self.possible.beyond(&unit).norm() < FITS
            && self.listed.extend(&unit, DISTINCT)
        {
            self.list(motion, landmark, is_on_axis);
        }
    }

    fn list(&mut self, Twist { slide, turn }: Twist, landmark: Option<usize>, is_on_axis: bool) {
        let Freedom { anchor, scale, .. } = self.freedom;
        let listed = if turn.norm() < FITS * slide.norm() {
            Move::new(MoveKind::Slide, slide.normalize(), anchor)
        } else {
            let pitch = turn.dot(&slide) / turn.norm_squared();
            let point = anchor + turn.cross(&slide) * (scale / turn.norm_squared());
            Move {
                pitch: if pitch.abs() < SHOWN_AS_ZERO { 0.0 } else { pitch * scale },
                ..Move::new(MoveKind::Turn, turn.normalize(), point)
            }
        };
        let landmark = landmark.map(|index| self.landmarks[index]);
        let is_normal = landmark.is_some_and(|landmark| landmark.1.carrier() == Some(Carrier::Plane));
        self.moves.push(Move { entity: landmark.map(|landmark| landmark.0), is_on_axis, is_normal, ..listed });
    }
}

/// A space of motions as turns with orthonormal axes, and orthonormal slides.
pub(super) fn split(space: &Modes) -> (Vec<Twist>, Vec<Vec3>) {
    let (mut left, mut turns): (Vec<Twist>, Vec<Twist>) = (space.0.iter().map(twist).collect(), Vec::new());
    while let Some((index, size)) =
        left.iter().map(|motion| motion.turn.norm()).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
        && size > FITS
    {
        let turn = left.swap_remove(index) * size.recip();
        left.iter_mut().for_each(|motion| *motion = *motion - turn * motion.turn.dot(&turn.turn));
        turns.push(turn);
    }
    let slides = Modes::default().extend_by_all(left.iter().map(|motion| mode(&Twist::sliding(motion.slide))), FITS);
    (turns, slides.0.iter().map(|slide| twist(slide).slide).collect())
}

/// The possible turn about `axis` that is nearest to the anchor and, if a slide can undo it, has no pitch.
fn simplest_turn(axis: &Vec3, turns: &[Twist], slides: &[Vec3]) -> Twist {
    let in_slides = |vector: &Vec3| slides.iter().map(|slide| slide * slide.dot(vector)).sum::<Vec3>();
    let mut slide: Vec3 = turns.iter().map(|turn| turn.slide * turn.turn.dot(axis)).sum();
    slide -= in_slides(&slide);
    let along = in_slides(axis);
    if along.norm() > DISTINCT {
        slide -= along * (slide.dot(axis) / along.norm_squared());
    }
    Twist { slide, turn: *axis }
}
