//! A small space of motions of one body against another that is held still.

use crate::base::ids::EntityId;
use crate::base::tolerance::constraint::{SAME_MOTION, WELL_APART};
use crate::base::tolerance::rank::EXACT;
use crate::base::units::Quantity;
use crate::constraint::Equations;
use crate::geometry::{Element, Load, Site, Twist, Vec3};
use arrayvec::ArrayVec;
use nalgebra::SVector;

/// A slide, a turn about the anchor, and the rates of two sizes. Lengths are in units of the scale.
pub(crate) type Mode = SVector<f64, 8>;

pub(crate) fn mode(twist: &Twist) -> Mode {
    let Twist { slide, turn } = twist;
    Mode::from([slide.x, slide.y, slide.z, turn.x, turn.y, turn.z, 0.0, 0.0])
}

pub(crate) fn twist(mode: &Mode) -> Twist {
    Twist { slide: mode.fixed_rows::<3>(0).into(), turn: mode.fixed_rows::<3>(3).into() }
}

/// An orthonormal basis.
#[derive(Clone, Debug, Default)]
pub(crate) struct Modes(pub ArrayVec<Mode, 8>);

impl Modes {
    /// The part of `vector` beyond the span.
    pub fn beyond(&self, vector: &Mode) -> Mode {
        self.0.iter().fold(*vector, |left, unit| left - unit * unit.dot(&left))
    }

    /// Widens the span by `vector`, if more than `least` of it is new.
    pub fn extend(&mut self, vector: &Mode, least: f64) -> bool {
        let left = self.beyond(vector);
        left.norm() > least && self.0.try_push(self.beyond(&left).normalize()).is_ok()
    }

    /// Widens the span by all of `vectors`, the newest first, and returns what was added.
    pub fn extend_by_all(&mut self, vectors: impl IntoIterator<Item = Mode>, least: f64) -> Self {
        let known = self.0.len();
        let mut left: ArrayVec<Mode, 8> = vectors.into_iter().map(|vector| self.beyond(&vector)).collect();
        while let Some((_, newest)) =
            left.iter().map(|own| (own.norm_squared(), own)).max_by(|a, b| a.0.total_cmp(&b.0))
            && self.extend(&newest.clone(), least)
        {
            let unit = self.0[self.0.len() - 1];
            left.iter_mut().for_each(|vector| *vector -= unit * unit.dot(vector));
        }
        Self(self.0[known..].iter().copied().collect())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Freedom {
    pub anchor: Vec3,
    pub scale: f64,
    /// The motions that leave one body or the other unchanged.
    pub invariant: Modes,
    /// The others, at right angles to those.
    pub modes: Modes,
}

impl Freedom {
    /// What `motions` span beyond `invariant`. Less than `least` of a motion is noise.
    pub fn new(
        (anchor, scale): (Vec3, f64),
        invariant: impl IntoIterator<Item = Twist>,
        motions: impl IntoIterator<Item = Mode>,
        least: f64,
    ) -> Self {
        let mut all = Modes::default();
        let invariant = all.extend_by_all(invariant.into_iter().map(|twist| mode(&twist).normalize()), SAME_MOTION);
        Self { anchor, scale, invariant, modes: all.extend_by_all(motions, least) }
    }

    /// Every motion and the first `sizes` sizes.
    pub fn unconstrained(frame: (Vec3, f64), invariant: impl IntoIterator<Item = Twist>, sizes: usize) -> Self {
        Self::new(frame, invariant, (0..6 + sizes).map(|axis| Mode::ith(axis, 1.0)), WELL_APART)
    }

    pub fn count(&self) -> usize {
        self.modes.0.len()
    }

    /// False if it only slides or changes size.
    pub fn turns(&self) -> bool {
        self.modes.0.iter().any(|mode| twist(mode).turn.amax() > EXACT)
    }

    pub fn site(&self, element: &Element) -> Site {
        Site::new(element, &self.anchor, self.scale)
    }

    /// The freedoms that the equations do not hold firmly, and how many they do.
    pub fn not_held_firmly(
        &self,
        equations: &Equations,
        elements: &[Element],
        is_moving: impl Fn(EntityId) -> bool,
        least: f64,
    ) -> (Self, usize) {
        let (held, _) = self.held_firmly(equations, elements, is_moving, least);
        (self.without(&held), held.0.len())
    }

    /// The freedoms that the equations hold firmly. An equation holds one firmly if at least `least` of it bears on
    /// this space. That tells a good dimension from a poor one; whether a constraint adds rank is for
    /// [`RowSpace`](crate::system::RowSpace) to say. The number is the firmest hold that was too weak.
    pub fn held_firmly(
        &self,
        equations: &Equations,
        elements: &[Element],
        is_moving: impl Fn(EntityId) -> bool,
        least: f64,
    ) -> (Modes, f64) {
        let (mut taken, mut too_weak) = (Modes::default(), 0.0_f64);
        for row in 0..equations.rows().len() {
            let (mut gradient, mut size) = (Mode::zeros(), 0.0_f64);
            for load in equations.loads(row) {
                let element = &elements[load.entity];
                size = size.max(load.force.norm() * self.scale).max(load.moment.norm());
                if is_moving(load.entity) {
                    gradient += self.gradient(load, element);
                }
            }
            let gradient = gradient / size.max(gradient.norm()).max(f64::MIN_POSITIVE);
            let bearing = gradient - self.modes.beyond(&gradient);
            if !taken.extend(&bearing, least) {
                too_weak = too_weak.max(taken.beyond(&bearing).norm());
            }
        }
        (taken, too_weak)
    }

    pub fn without(&self, held: &Modes) -> Self {
        let left = || held.clone().extend_by_all(self.modes.0.iter().copied(), WELL_APART);
        let modes = if held.0.is_empty() { self.modes.clone() } else { left() };
        Self { modes, invariant: self.invariant.clone(), ..*self }
    }

    fn gradient(&self, load: &Load, element: &Element) -> Mode {
        let turn = load.moment + (element.point - self.anchor).cross(&load.force);
        let mut gradient = mode(&Twist { slide: load.force * self.scale, turn });
        let size_scale = if element.kind.size_quantity() == Quantity::Angle { 1.0 } else { self.scale };
        (gradient[6], gradient[7]) = (load.sizes[0] * size_scale, load.sizes[1] * size_scale);
        gradient
    }
}
