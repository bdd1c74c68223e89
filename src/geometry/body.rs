//! The paper's Eq. 20, solved one entity at a time: do these entities move as one body?

use super::{Element, Symmetry, Twist, Vec3};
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
    #[inline]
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
pub(crate) type Motion = [Twist; 2];

/// The rigid motions that would explain how a set of entities moves.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub motion: Motion,
    /// Motions that leave every member unchanged, and so may be added to `motion`.
    pub slack: ArrayVec<Twist, 3>,
}

pub(crate) enum Fit {
    /// The entity moves with the body, however its slack is taken up.
    Holds,
    /// It moves with the body once some slack is used, which leaves this body.
    Tightens(Body),
    Breaks,
}

impl Body {
    pub fn new(site: &Site, motion: &Motion) -> Self {
        Self { motion: *motion, slack: site.invariant_motions() }
    }

    /// The size of mismatch that still counts as moving together, for a given rank tolerance.
    #[inline]
    pub fn allowance_squared(motion: &Motion, tolerance: f64) -> f64 {
        (10.0 * tolerance).powi(2) * (1.0 + motion[0].norm_squared() + motion[1].norm_squared())
    }

    #[inline]
    pub fn fit(&self, site: &Site, motion: &Motion, tolerance: f64) -> Fit {
        let mut misses = [0, 1].map(|sample| site.response(&(motion[sample] - self.motion[sample])));
        let is_met = |misses: &Motion| {
            misses[0].norm_squared() + misses[1].norm_squared() <= Self::allowance_squared(motion, tolerance)
        };
        if self.slack.is_empty() {
            return if is_met(&misses) { Fit::Holds } else { Fit::Breaks };
        }
        let mut body = self.clone();
        let mut effects: ArrayVec<Twist, 3> = body.slack.iter().map(|slack| site.response(slack)).collect();
        // Gram-Schmidt with pivoting: spend the slack that moves the entity most, then the next.
        while let Some((strongest, size)) =
            effects.iter().map(Twist::norm_squared).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
            && size > tolerance * tolerance
        {
            let (effect, spent) = (effects.swap_remove(strongest), body.slack.swap_remove(strongest));
            for (other, slack) in effects.iter_mut().zip(&mut body.slack) {
                let share = other.dot(&effect) / size;
                (*other, *slack) = (*other - effect * share, *slack - spent * share);
            }
            for (miss, motion) in misses.iter_mut().zip(&mut body.motion) {
                let share = miss.dot(&effect) / size;
                (*miss, *motion) = (*miss - effect * share, *motion + spent * share);
            }
        }
        if !is_met(&misses) {
            Fit::Breaks
        } else if body.slack.len() == self.slack.len() {
            Fit::Holds
        } else {
            Fit::Tightens(body)
        }
    }

    /// Takes the entity in if it fits.
    #[inline]
    pub fn admit(&mut self, site: &Site, motion: &Motion, tolerance: f64) -> bool {
        match self.fit(site, motion, tolerance) {
            Fit::Holds => {}
            Fit::Tightens(body) => *self = body,
            Fit::Breaks => return false,
        }
        true
    }

    /// The body as if it were one entity. `member` is any entity in it.
    pub fn site(&self, member: &Site) -> Site {
        match self.slack.as_slice() {
            [] => Site { symmetry: Symmetry::Solid, ..*member },
            [only] if only.turn.norm() < 1e-6 * only.slide.norm() => {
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
        let still = Motion::default();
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
