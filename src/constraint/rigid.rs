//! `rigid` and `fixed`: the first operand, the *follower*, moves as one body with the others, its *leaders*.
//!
//! The geometry as given is the rest pose. The leaders' rigid motion from there is their least-squares fit, so nothing
//! is held among them. Where they have a symmetry in common, such as a lone axis's spin, the motion is open by that
//! much, and the follower settles it. The residual is how far the follower is from where that motion puts it.
//!
//! There is a row for each wrench that is orthogonal to the follower's symmetries and to the leaders' common ones.
//! The rows are the residuals' exact gradients as long as the leaders keep their shape.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::base::tolerance::constraint::{ROUNDING, SAME_MOTION, WELL_APART};
use crate::base::units::Quantity;
use crate::geometry::{Body, Element, Frame, Twist, Vec3, Wrench};
use crate::linalg::extend_basis;
use arrayvec::ArrayVec;
use nalgebra::{Cholesky, Isometry3, Matrix6, U6, Vector6};

/// The fit converges in a few steps unless the leaders have turned nearly half round.
const MOST_FIT_STEPS: usize = 60;

/// `operands` has the follower first. `None` if one had no place at rest.
pub(super) fn write(operands: &[Placed], out: &mut Equations) -> Option<()> {
    let rest: Vec<Element> = operands.iter().map(|placed| placed.operand.element(out.rest)).collect::<Option<_>>()?;
    let (leaders, follower) = (Leaders::new(&rest[1..])?, &rest[0]);
    let is_at_rest = operands.iter().zip(&rest).all(|(now, rest)| now.element == *rest);
    let motion = if is_at_rest { Isometry3::identity() } else { leaders.fit(operands, follower) };
    let miss = operands[0].moved(&motion.inverse()).step_from(follower);

    let frame = frame_at(follower.point, &rest[1..]);
    let symmetries = frame.site(follower).invariant_motions().into_iter().chain(common_symmetry(&frame, &rest[1..]));
    let mut basis = orthonormal(symmetries);
    let symmetry_count = basis.len();
    for twist in Twist::basis() {
        extend_basis(&mut basis, coordinates(&twist).as_slice(), WELL_APART);
    }
    for numbers in basis[symmetry_count..].chunks(6).map(Vector6::from_column_slice) {
        let wrench = wrench(&frame, &numbers);
        out.apply(&operands[0], &carried(&wrench, &motion), NO_SIZES);
        for (leader, share) in operands[1..].iter().zip(leaders.shares(&wrench)) {
            out.apply(leader, &-carried(&share, &motion), NO_SIZES);
        }
        out.finish(wrench.force.dot(&miss.slide) + wrench.couple.dot(&miss.turn), Quantity::Length, Role::Relation);
    }
    Some(())
}

/// The least-squares problem for the leaders' motion. It is in a frame of their own, so that all entities that follow
/// the same leaders follow the same body.
struct Leaders<'a> {
    rest: &'a [Element],
    frame: Frame,
    /// For each leader, the projector on the motions that change it.
    visible: Vec<Matrix6<f64>>,
    symmetry: ArrayVec<Twist, 3>,
    normal_matrix: Cholesky<f64, U6>,
}

impl<'a> Leaders<'a> {
    fn new(rest: &'a [Element]) -> Option<Self> {
        let frame = frame_at(rest.iter().map(|leader| leader.point).sum::<Vec3>() / rest.len() as f64, rest);
        let visible = |leader| Matrix6::identity() - projector(frame.site(leader).invariant_motions());
        let visible: Vec<_> = rest.iter().map(visible).collect();
        let symmetry = common_symmetry(&frame, rest);
        let normal_matrix = (visible.iter().sum::<Matrix6<f64>>() + projector(symmetry.clone())).cholesky()?;
        Some(Self { rest, frame, visible, symmetry, normal_matrix })
    }

    /// The wrenches on the leaders that together balance `load`.
    fn shares(&self, load: &Wrench) -> impl Iterator<Item = Wrench> {
        let moment = load.moment_about(&self.frame.centre) / self.frame.scale;
        let dual = self.normal_matrix.solve(&coordinates(&Twist { slide: load.force, turn: moment }));
        self.visible.iter().map(move |visible| wrench(&self.frame, &(visible * dual)))
    }

    /// The Gauss-Newton method, from the first leader's own motion.
    fn fit(&self, now: &[Placed], follower: &Element) -> Isometry3<f64> {
        let mut motion = now[1].motion_from(&self.rest[0]);
        for _ in 0..MOST_FIT_STEPS {
            let back = motion.inverse();
            let miss = |now: &Placed, rest: &Element| {
                let step = now.moved(&back).step_from(rest);
                Twist { slide: step.slide / self.frame.scale, turn: step.turn }
            };
            let from_centre = |miss: Twist, rest: &Element| miss.shifted(&-self.frame.site(rest).point);
            let misses = now[1..].iter().zip(self.rest).map(|(now, rest)| from_centre(miss(now, rest), rest));
            let sum =
                misses.zip(&self.visible).map(|(miss, visible)| visible * coordinates(&miss)).sum::<Vector6<f64>>();
            let mut step = twist(&self.normal_matrix.solve(&sum));
            step = step + self.towards(follower, from_centre(miss(&now[0], follower), follower) - step);

            let turn =
                Isometry3::rotation_wrt_point(nalgebra::UnitQuaternion::new(step.turn), self.frame.centre.into());
            motion *= Isometry3::from(step.slide * self.frame.scale) * turn;
            if step.norm_squared().sqrt() <= ROUNDING * (1.0 + self.frame.centre.amax() / self.frame.scale) {
                break;
            }
        }
        motion
    }

    /// The leaders' common symmetry that takes up most of the follower's `miss`.
    fn towards(&self, follower: &Element, miss: Twist) -> Twist {
        let site = self.frame.site(follower);
        let (mut taken, mut sum) = (ArrayVec::<(Twist, Twist), 3>::new(), Twist::default());
        for &symmetry in &self.symmetry {
            // Gram-Schmidt on what the symmetries do to the follower.
            let (mut motion, mut effect) = (symmetry, site.response(&symmetry));
            for (earlier, unit) in &taken {
                let share = effect.dot(unit);
                (motion, effect) = (motion - *earlier * share, effect - *unit * share);
            }
            let size = effect.norm_squared().sqrt();
            if size > SAME_MOTION {
                taken.push((motion * size.recip(), effect * size.recip()));
                sum = sum + motion * (effect.dot(&site.response(&miss)) / (size * size));
            }
        }
        sum
    }
}

fn frame_at(centre: Vec3, reaching: &[Element]) -> Frame {
    Frame { centre, scale: reaching.iter().map(|other| (other.point - centre).norm()).fold(1.0, f64::max) }
}

fn common_symmetry(frame: &Frame, elements: &[Element]) -> ArrayVec<Twist, 3> {
    Body::common_symmetry(elements.iter().map(|element| frame.site(element)), SAME_MOTION)
}

fn coordinates(twist: &Twist) -> Vector6<f64> {
    Vector6::from_iterator(twist.slide.iter().chain(&twist.turn).copied())
}

fn twist(numbers: &Vector6<f64>) -> Twist {
    Twist { slide: numbers.fixed_rows::<3>(0).into(), turn: numbers.fixed_rows::<3>(3).into() }
}

fn wrench(frame: &Frame, numbers: &Vector6<f64>) -> Wrench {
    let Twist { slide: force, turn: moment } = twist(numbers);
    Wrench { force, at: frame.centre, couple: moment * frame.scale }
}

fn carried(wrench: &Wrench, motion: &Isometry3<f64>) -> Wrench {
    let at = motion.transform_point(&wrench.at.into()).coords;
    Wrench { force: motion * wrench.force, at, couple: motion * wrench.couple }
}

/// A basis of the twists' span, packed six numbers to a vector.
fn orthonormal(twists: impl IntoIterator<Item = Twist>) -> Vec<f64> {
    let mut basis = Vec::with_capacity(36);
    for twist in twists {
        extend_basis(&mut basis, coordinates(&twist).normalize().as_slice(), SAME_MOTION);
    }
    basis
}

fn projector(twists: impl IntoIterator<Item = Twist>) -> Matrix6<f64> {
    orthonormal(twists).chunks(6).map(Vector6::from_column_slice).map(|unit| unit * unit.transpose()).sum()
}
