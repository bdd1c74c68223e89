//! `rigid` and `fixed`: the first operand, the *follower*, moves as one body with the others, its *leaders*.
//!
//! The geometry as given is the rest pose. The leaders' rigid motion from there is their least-squares fit, so nothing
//! is held among them. Where they have a symmetry in common, such as a lone axis's spin, the motion is open by that
//! much, and the follower settles it. The residual is how far the follower is from where that motion puts it.
//!
//! There is a row for each wrench that is orthogonal to the follower's symmetries and to the leaders' common ones.
//! The rows are the residuals' exact gradients as long as the leaders keep their shape.

use super::equations::{Equations, NO_SIZES, Placed, Role};
use crate::base::tolerance::constraint::{ROUNDING, SAME_MOTION, TIE_BREAK, WELL_APART};
use crate::base::units::Quantity;
use crate::geometry::{Body, Element, Frame, Symmetry, Twist, Vec3, Wrench};
use crate::linalg::{extend_basis, orthogonalise};
use arrayvec::ArrayVec;
use nalgebra::{Cholesky, Isometry3, Matrix3, Matrix6, Matrix6x3, Rotation3, SVD, U6, UnitQuaternion, Vector6};
use smallvec::SmallVec;

/// The fit starts at the answer if the operands have moved as one body, and otherwise converges in a few steps.
const MOST_FIT_STEPS: usize = 30;

/// `operands` has the follower first. `None` if one had no place at rest.
pub(super) fn write(operands: &[Placed], out: &mut Equations) -> Option<()> {
    let rest: SmallVec<[Element; 5]> =
        operands.iter().map(|placed| placed.operand.element(out.rest)).collect::<Option<_>>()?;
    // All the faces of a rigid component follow the same leaders, one after another.
    let known = out.last_fit.take().filter(|fit| fit.rest == rest[1..]);
    let (mut leaders, follower) = (known.or_else(|| BestFit::new(&rest[1..]).map(Box::new))?, &rest[0]);
    let is_at_rest = operands.iter().zip(&rest).all(|(now, rest)| now.element == *rest);
    let motion = (!is_at_rest).then(|| leaders.motion(operands, follower));
    let miss = motion.map_or_else(Twist::default, |motion| operands[0].moved(&motion.inverse()).step_from(follower));
    let now = |wrench: Wrench| motion.as_ref().map_or(wrench, |motion| carried(&wrench, motion));

    let frame = frame_at(follower.point, &rest[1..]);
    let common = if leaders.symmetry.is_empty() { ArrayVec::new() } else { common_symmetry(&frame, &rest[1..]) };
    let symmetries = frame.site(follower).invariant_motions().into_iter().chain(common);
    let mut basis = orthonormal(symmetries);
    let symmetry_count = basis.len();
    for axis in 0..6 {
        extend(&mut basis, Vector6::ith(axis, 1.0), WELL_APART);
    }
    for numbers in &basis[symmetry_count..] {
        let wrench = wrench(&frame, numbers);
        out.apply(&operands[0], &now(wrench), NO_SIZES);
        for (leader, share) in operands[1..].iter().zip(leaders.shares(&wrench)) {
            out.apply(leader, &-now(share), NO_SIZES);
        }
        out.finish(wrench.force.dot(&miss.slide) + wrench.couple.dot(&miss.turn), Quantity::Length, Role::Relation);
    }
    out.last_fit = Some(leaders);
    Some(())
}

/// The least-squares problem for the leaders' motion. It is in a frame of their own, so that all entities that follow
/// the same leaders follow the same body.
pub(super) struct BestFit {
    rest: Vec<Element>,
    frame: Frame,
    /// For each leader, the projector on the motions that change it.
    visible: Vec<Matrix6<f64>>,
    symmetry: ArrayVec<Twist, 3>,
    normal_matrix: Cholesky<f64, U6>,
    /// Where the leaders last were, and their motion there, if that did not depend on the follower.
    last: Option<(Vec<Element>, Isometry3<f64>)>,
}

impl BestFit {
    fn new(rest: &[Element]) -> Option<Self> {
        let frame = frame_at(rest.iter().map(|leader| leader.point).sum::<Vec3>() / rest.len() as f64, rest);
        let visible = |leader| Matrix6::identity() - projector(frame.site(leader).invariant_motions());
        let visible: Vec<_> = rest.iter().map(visible).collect();
        let symmetry = common_symmetry(&frame, rest);
        let normal_matrix = (visible.iter().sum::<Matrix6<f64>>() + projector(symmetry.clone())).cholesky()?;
        Some(Self { rest: rest.to_vec(), frame, visible, symmetry, normal_matrix, last: None })
    }

    /// The wrenches on the leaders that together balance `load`.
    fn shares(&self, load: &Wrench) -> impl Iterator<Item = Wrench> {
        let moment = load.moment_about(&self.frame.centre) / self.frame.scale;
        let dual = self.normal_matrix.solve(&coordinates(&Twist { slide: load.force, turn: moment }));
        self.visible.iter().map(move |visible| wrench(&self.frame, &(visible * dual)))
    }

    fn motion(&mut self, now: &[Placed], follower: &Element) -> Isometry3<f64> {
        let leaders = || now[1..].iter().map(|leader| leader.element);
        if let Some((_, motion)) = self.last.as_ref().filter(|last| leaders().eq(last.0.iter().copied())) {
            return *motion;
        }
        let motion = self.fit(now, follower);
        self.last = self.symmetry.is_empty().then(|| (leaders().collect(), motion));
        motion
    }

    /// The Gauss-Newton method, from the rotation that best explains how all operands lie.
    fn fit(&self, now: &[Placed], follower: &Element) -> Isometry3<f64> {
        let rotation = best_rotation(now, [follower].into_iter().chain(&self.rest), self.frame.scale);
        let mut motion = Isometry3::from_parts((now[1].point - rotation * self.rest[0].point).into(), rotation);
        for _ in 0..MOST_FIT_STEPS {
            let back = motion.inverse();
            let miss = |now: &Placed, rest: &Element| {
                let step = now.moved(&back).step_from(rest);
                Twist { slide: step.slide / self.frame.scale, turn: step.turn }
            };
            let from_centre = |miss: Twist, rest: &Element| miss.shifted(&-self.frame.site(rest).point);
            let misses = now[1..].iter().zip(&self.rest).map(|(now, rest)| from_centre(miss(now, rest), rest));
            let sum =
                misses.zip(&self.visible).map(|(miss, visible)| visible * coordinates(&miss)).sum::<Vector6<f64>>();
            let mut step = twist(&self.normal_matrix.solve(&sum));
            step = step + self.towards(follower, from_centre(miss(&now[0], follower), follower) - step);

            let turn = Isometry3::rotation_wrt_point(UnitQuaternion::new(step.turn), self.frame.centre.into());
            motion *= Isometry3::from(step.slide * self.frame.scale) * turn;
            if step.norm_squared().sqrt() <= ROUNDING * (1.0 + self.frame.centre.amax() / self.frame.scale) {
                break;
            }
        }
        motion
    }

    /// The least of the leaders' common symmetries that takes up most of the follower's `miss`.
    fn towards(&self, follower: &Element, miss: Twist) -> Twist {
        let site = self.frame.site(follower);
        let mut effects = Matrix6x3::zeros();
        for (mut effect, symmetry) in effects.column_iter_mut().zip(&self.symmetry) {
            effect.copy_from(&coordinates(&site.response(symmetry)));
        }
        let normal_matrix = effects.tr_mul(&effects) + Matrix3::identity() * SAME_MOTION * SAME_MOTION;
        let Some(normal_matrix) = normal_matrix.cholesky() else { return Twist::default() };
        let shares = normal_matrix.solve(&effects.tr_mul(&coordinates(&site.response(&miss))));
        self.symmetry.iter().zip(&shares).fold(Twist::default(), |sum, (symmetry, share)| sum + *symmetry * *share)
    }
}

/// Kabsch's method on the vectors that turn with a body however its faces slide in themselves: the operands'
/// directions, and the shortest offset from the first leader to each. Where those leave a spin open, it is the least.
fn best_rotation<'a>(now: &[Placed], rest: impl Iterator<Item = &'a Element>, scale: f64) -> UnitQuaternion<f64> {
    let rest: Vec<&Element> = rest.collect();
    let mut products = Matrix3::identity() * TIE_BREAK;
    for (own, was) in now.iter().zip(&rest) {
        products += match own.kind.symmetry() {
            Symmetry::Solid | Symmetry::Prismatic => {
                UnitQuaternion::new(own.turn_from(was)).to_rotation_matrix().into()
            }
            Symmetry::Spherical => Matrix3::zeros(),
            _ => own.direction * was.direction.transpose(),
        };
        let offset = shortest_offset(rest[1], was);
        if offset.norm() > SAME_MOTION * scale {
            products += shortest_offset(&now[1], own) * offset.transpose() / offset.norm_squared();
        }
    }
    let Some(SVD { u: Some(mut left), v_t: Some(right), .. }) = products.try_svd(true, true, f64::EPSILON, 100) else {
        return UnitQuaternion::identity();
    };
    if (left * right).determinant() < 0.0 {
        left.column_mut(2).neg_mut();
    }
    UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(left * right))
}

/// Slides that are all but parallel count as one, so that the offset does not jump as they become so.
fn shortest_offset(from: &Element, to: &Element) -> Vec3 {
    let motions = [from, to].into_iter().flat_map(|own| own.kind.symmetry().invariant_motions(&own.direction));
    let (mut slides, mut offset) = (Vec::with_capacity(9), to.point - from.point);
    motions.for_each(|motion| _ = extend_basis(&mut slides, motion.slide.as_slice(), WELL_APART));
    orthogonalise(offset.as_mut_slice(), &slides);
    offset
}

fn frame_at(centre: Vec3, reaching: &[Element]) -> Frame {
    Frame { centre, scale: reaching.iter().map(|other| (other.point - centre).norm()).fold(1.0, f64::max) }
}

fn common_symmetry(frame: &Frame, elements: &[Element]) -> ArrayVec<Twist, 3> {
    Body::common_symmetry(elements.iter().map(|element| frame.site(element)), SAME_MOTION)
}

fn coordinates(twist: &Twist) -> Vector6<f64> {
    let Twist { slide, turn } = twist;
    Vector6::new(slide.x, slide.y, slide.z, turn.x, turn.y, turn.z)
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

type Orthonormal = ArrayVec<Vector6<f64>, 6>;

/// Adds to an orthonormal basis what `vector` has beyond it, if that exceeds `least`.
fn extend(basis: &mut Orthonormal, vector: Vector6<f64>, least: f64) {
    // Twice, since cancellation magnifies what rounding leaves along the basis.
    let beyond = |vector: Vector6<f64>| basis.iter().fold(vector, |left, unit| left - unit * unit.dot(&left));
    if !basis.is_full()
        && let left = beyond(vector)
        && left.norm_squared() > least * least
    {
        basis.push(beyond(left).normalize());
    }
}

fn orthonormal(twists: impl IntoIterator<Item = Twist>) -> Orthonormal {
    let mut basis = Orthonormal::new();
    twists.into_iter().for_each(|twist| extend(&mut basis, coordinates(&twist).normalize(), SAME_MOTION));
    basis
}

fn projector(twists: impl IntoIterator<Item = Twist>) -> Matrix6<f64> {
    orthonormal(twists).iter().map(|unit| unit * unit.transpose()).sum()
}
