//! The few entities that stand for a growing rigid body in a `rigid` constraint.

use super::Survey;
use crate::base::ids::EntityId;
use crate::base::tolerance::synthesis::BREAKS_SYMMETRY;
use crate::geometry::{Body, Fit};

/// Of the entities admitted so far, those that each broke the symmetry of the ones before. Together they have no
/// more symmetry than all of them.
pub(crate) struct LeaderSet<'a> {
    survey: &'a Survey<'a>,
    pub entities: Vec<EntityId>,
    body: Body,
}

impl<'a> LeaderSet<'a> {
    pub fn new(survey: &'a Survey<'a>, first: EntityId) -> Self {
        Self { survey, entities: vec![first], body: Body::new(&survey.site(first), &Default::default()) }
    }

    /// How many independent motions leave them all unchanged.
    pub fn symmetries(&self) -> usize {
        self.body.slack.len()
    }

    pub fn are_narrowed_by(&self, entity: EntityId) -> bool {
        matches!(self.fit(entity), Fit::Tightens(_))
    }

    pub fn admit(&mut self, entity: EntityId) {
        if let Fit::Tightens(narrower) = self.fit(entity) {
            self.body = narrower;
            self.entities.push(entity);
        }
    }

    fn fit(&self, entity: EntityId) -> Fit {
        self.body.fit(&self.survey.site(entity), &Default::default(), BREAKS_SYMMETRY)
    }
}
