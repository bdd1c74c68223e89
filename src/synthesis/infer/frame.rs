//! The few faces that fix a frame of reference, and the symmetry that they still leave.

use crate::base::ids::EntityId;
use crate::base::tolerance::constraint::SAME_MOTION;
use crate::geometry::{Body, Fit, Site, Twist};

#[derive(Default)]
pub(super) struct DatumFrame {
    /// Each narrowed the symmetry of those before it.
    pub holders: Vec<EntityId>,
    body: Option<Body>,
}

impl DatumFrame {
    /// The motions that leave all its faces unchanged; `None` while it has no face.
    pub fn symmetry(&self) -> Option<&[Twist]> {
        self.body.as_ref().map(|body| &body.slack[..])
    }

    fn narrowed(&self, site: &Site, tolerance: f64) -> Option<Body> {
        let still = Default::default();
        match self.body.as_ref().map(|body| body.fit(site, &still, tolerance)) {
            None => Some(Body::new(site, &still)),
            Some(Fit::Tightens(narrower)) => Some(narrower),
            Some(_) => None,
        }
    }

    pub fn is_narrowed_by(&self, site: &Site) -> bool {
        self.narrowed(site, SAME_MOTION).is_some()
    }

    /// Takes a face in if it breaks some of the symmetry by more than `tolerance`.
    pub fn admit(&mut self, entity: EntityId, site: &Site, tolerance: f64) {
        if let Some(narrower) = self.narrowed(site, tolerance) {
            self.body = Some(narrower);
            self.holders.extend((!self.holders.contains(&entity)).then_some(entity));
        }
    }

    pub fn admit_exactly(&mut self, entity: EntityId, site: &Site) {
        self.admit(entity, site, SAME_MOTION);
    }
}
