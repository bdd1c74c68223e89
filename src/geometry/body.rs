//! Do these entities move as one body? This is the paper's Eq. 20, solved one entity at a time.
//!
//! The first entity's motion gives the body's, up to the motions that leave that entity unchanged: the body's
//! *slack*. Each further entity either moves with the body, does so for some choice of the slack, which is then used
//! up, or does not. That takes constant time for each entity.

use super::{Element, Symmetry, Twist, Vec3};
use crate::base::tolerance::{motion::PURE_SLIDE, rank::GROWTH};
use arrayvec::ArrayVec;

/// An entity's symmetry and place, in centred and scaled coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub symmetry: Symmetry,
    pub point: Vec3,
    pub direction: Vec3,
}

impl Site {
    pub fn new(element: &Element, centre: &Vec3, scale: f64) -> Self {
        Self {
            symmetry: element.kind.symmetry(),
            point: (element.point - centre) / scale,
            direction: element.direction,
        }
    }

    /// What a twist told from the centre does to this entity, told from its own point.
    #[inline(always)]
    pub fn response(&self, twist: &Twist) -> Twist {
        self.symmetry.visible(&self.direction, &twist.shifted(&self.point))
    }

    /// The invariant motions, told from the centre.
    pub fn invariant_motions(&self) -> ArrayVec<Twist, 3> {
        let mut motions = self.symmetry.invariant_motions(&self.direction);
        motions.iter_mut().for_each(|motion| *motion = motion.shifted(&-self.point));
        motions
    }
}

/// How an entity moves under two random free motions, told from the centre.
/// One would do in exact arithmetic; the second makes a chance agreement negligible.
pub(crate) type SampledMotion = [Twist; 2];

/// The rigid motions that would explain how a set of entities moves.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub motion: SampledMotion,
    /// Motions that leave every member unchanged, and so may be added to `motion`.
    pub slack: ArrayVec<Twist, 3>,
}

#[allow(clippy::large_enum_variant, reason = "a box would allocate in the innermost loop")]
pub(crate) enum Fit {
    /// The entity moves with the body, however its slack is taken up.
    Holds,
    /// It moves with the body once some slack is used, which leaves this body.
    Tightens(Body),
    Breaks,
}

/// One motion of a body's slack being used up, and how much of it goes to the others and to the body's motion.
struct Spending {
    slack: usize,
    from_slack: [f64; 2],
    to_motion: [f64; 2],
}

impl Body {
    pub fn new(site: &Site, motion: &SampledMotion) -> Self {
        Self { motion: *motion, slack: site.invariant_motions() }
    }

    /// The size of mismatch that still counts as moving together, for a given rank tolerance.
    #[inline]
    pub fn allowance_squared(motion: &SampledMotion, tolerance: f64) -> f64 {
        (GROWTH * tolerance).powi(2) * (1.0 + motion[0].norm_squared() + motion[1].norm_squared())
    }

    #[inline]
    pub fn fit(&self, site: &Site, motion: &SampledMotion, tolerance: f64) -> Fit {
        let misses = [site.response(&(motion[0] - self.motion[0])), site.response(&(motion[1] - self.motion[1]))];
        let allowed = Self::allowance_squared(motion, tolerance);
        if !self.slack.is_empty() {
            self.fit_with_slack(site, misses, allowed, tolerance)
        } else if misses[0].norm_squared() + misses[1].norm_squared() <= allowed {
            Fit::Holds
        } else {
            Fit::Breaks
        }
    }

    /// Gram-Schmidt with pivoting: spends the slack that moves the entity most, then the next.
    /// Most entities do not fit, so the body is copied only once one does.
    fn fit_with_slack(&self, site: &Site, mut misses: SampledMotion, allowed: f64, tolerance: f64) -> Fit {
        let mut effects = [Twist::default(); 3];
        effects.iter_mut().zip(&self.slack).for_each(|(effect, slack)| *effect = site.response(slack));
        let (mut left, mut steps) = (self.slack.len(), ArrayVec::<Spending, 3>::new());
        while left > 0 {
            let larger = |best: (usize, f64), index: usize| {
                let size = effects[index].norm_squared();
                if size > best.1 { (index, size) } else { best }
            };
            let (strongest, size) = (0..left).fold((0, 0.0), larger);
            if size <= tolerance * tolerance {
                break;
            }
            left -= 1;
            effects.swap(strongest, left);
            let (effect, inverse) = (effects[left], size.recip());
            let take = |from: &mut Twist| {
                let share = from.dot(&effect) * inverse;
                *from = *from - effect * share;
                share
            };
            let mut step = Spending {
                slack: strongest,
                from_slack: [0.0; 2],
                to_motion: [take(&mut misses[0]), take(&mut misses[1])],
            };
            step.from_slack.iter_mut().zip(&mut effects[..left]).for_each(|(share, other)| *share = take(other));
            steps.push(step);
        }
        if misses[0].norm_squared() + misses[1].norm_squared() > allowed {
            return Fit::Breaks;
        } else if steps.is_empty() {
            return Fit::Holds;
        }
        let mut body = self.clone();
        for step in steps {
            let spent = body.slack.swap_remove(step.slack);
            body.slack.iter_mut().zip(step.from_slack).for_each(|(slack, share)| *slack = *slack - spent * share);
            body.motion.iter_mut().zip(step.to_motion).for_each(|(motion, share)| *motion = *motion + spent * share);
        }
        Fit::Tightens(body)
    }

    /// Takes the entity in if it fits.
    #[inline]
    pub fn admit(&mut self, site: &Site, motion: &SampledMotion, tolerance: f64) -> bool {
        match self.fit(site, motion, tolerance) {
            Fit::Holds => {}
            Fit::Tightens(body) => *self = body,
            Fit::Breaks => return false,
        }
        true
    }

    /// A few members that together have no more symmetry than all of them, and the still body that they make.
    /// The earliest are preferred, among those that break a symmetry by each of the `margins` in turn.
    pub fn holders<T: Copy + PartialEq>(
        first: T,
        others: &[T],
        site: impl Fn(T) -> Site,
        margins: impl IntoIterator<Item = f64>,
    ) -> (ArrayVec<T, 4>, Self) {
        let still = SampledMotion::default();
        let (mut holders, mut body) = (ArrayVec::from_iter([first]), Self::new(&site(first), &still));
        for least in margins {
            for &member in others {
                if body.slack.is_empty() {
                    break;
                } else if let Fit::Tightens(tighter) = body.fit(&site(member), &still, least) {
                    body = tighter;
                    holders.extend((!holders.contains(&member)).then_some(member));
                }
            }
        }
        (holders, body)
    }

    /// The body as if it were one entity. `member` is any entity in it.
    pub fn site(&self, member: &Site) -> Site {
        match self.slack.as_slice() {
            [] => Site { symmetry: Symmetry::Solid, ..*member },
            [only] if only.turn.norm() < PURE_SLIDE * only.slide.norm() => {
                Site { symmetry: Symmetry::Prismatic, point: member.point, direction: only.slide.normalize() }
            }
            [only] => {
                let point = only.turn.cross(&only.slide) / only.turn.norm_squared();
                Site { symmetry: Symmetry::Revolved, point, direction: only.turn.normalize() }
            }
            // Entities share two or three invariant motions only if they share all of them.
            _ => *member,
        }
    }

    /// The motions that leave all these entities unchanged at once.
    pub fn common_symmetry(mut sites: impl Iterator<Item = Site>, tolerance: f64) -> ArrayVec<Twist, 3> {
        let still = SampledMotion::default();
        let Some(first) = sites.next() else { return ArrayVec::new() };
        let mut body = Self::new(&first, &still);
        while !body.slack.is_empty()
            && let Some(site) = sites.next()
        {
            body.admit(&site, &still, tolerance);
        }
        body.slack
    }
}
