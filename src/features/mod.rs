//! What a designer sees in a solid: holes, bosses, slots, pockets, fillets and chamfers, and the patterns, walls,
//! drafts and symmetries among them.
//!
//! Recognition is by rules on the graph of adjoining faces, in the manner of Joshi and Chang's "Graph-based heuristics
//! for recognition of machined features from a 3D solid model":
//!
//! 1. Adjoining faces on one surface are joined into *patches*, so that a hole in halves is one (`patch`).
//! 2. Fillets and chamfers are found with the two faces that each stands between, its *supports* (`edge`, `blend`).
//! 3. A hole is grown from each hollow cylinder (`hole`). What else hangs from an inner loop of a face, its *host*,
//!    is a boss, pocket or slot (`cut`). The rest is the body.
//! 4. Congruent features make a group (`congruent`), whose patterns are then sought (`pattern`).
//!
//! Every face belongs to exactly one feature, and the result does not depend on where the part is placed. Features
//! that cut through each other can be missed; their faces then count as the body's.

mod alike;
mod blend;
mod congruent;
mod cut;
mod describe;
mod edge;
mod hole;
mod kind;
mod patch;
mod pattern;
mod symmetry;
mod wall;

pub(crate) use alike::{Buckets, Comparer, Likeness};
#[cfg(feature = "occt")]
pub(crate) use blend::measure_blends;
pub(crate) use describe::drawing_unit;
pub(crate) use describe::roundness;
pub(crate) use edge::Finish;
pub use kind::{Feature, FeatureKind};
pub(crate) use patch::Patches;
pub(crate) use pattern::{Repetition, Step};
pub(crate) use wall::Draft;

use crate::base::ids::{EntityId, Id};
use crate::base::tolerance::Tolerance;
use crate::base::units::Unit;
use crate::brep::Brep;
use crate::constraint::{ConstraintType, Link};
use crate::geometry::{Element, Operand};
use std::collections::{HashMap, HashSet};

/// One hole, one pocket, one fillet's patch, or the rest of one body.
pub(crate) struct Instance {
    pub kind: FeatureKind,
    /// The one that best stands for it comes first, such as a hole's narrowest cylinder.
    pub patches: Vec<EntityId>,
    /// The patches that it is cut into or stands on.
    pub hosts: Vec<EntityId>,
}

/// Features that a drawing would call out once, such as "4 × Ø6.6 through hole".
pub(crate) struct FeatureGroup {
    pub kind: FeatureKind,
    /// The faces of each.
    pub instances: Vec<Vec<EntityId>>,
    pub description: String,
    /// With no values, so that it stays true when they change: `4 counterbored holes`. Empty if its kind says all.
    pub title: String,
}

impl FeatureGroup {
    /// A group of a kind that owns no faces.
    fn overlay(kind: FeatureKind, instances: Vec<Vec<EntityId>>, description: String) -> Self {
        Self { kind, instances, description, title: String::new() }
    }

    pub fn faces(&self) -> Vec<EntityId> {
        crate::base::lists::distinct(self.instances.iter().flatten().copied())
    }
}

pub(crate) struct Features {
    pub patches: Patches,
    /// The unit that the part was drawn in; `None` without a shape.
    pub unit: Option<Unit>,
    /// How many faces of an assembly come before these, which keep their names.
    faces_before: usize,
    pub instances: Vec<Instance>,
    /// Those that own faces come first.
    pub groups: Vec<FeatureGroup>,
    /// For each patch that is a fillet, a chamfer or a full round.
    pub finishes: HashMap<EntityId, Finish>,
    /// For each patch of a pattern's copy, where it is copied from.
    pub repetitions: HashMap<EntityId, Repetition>,
    /// The pairs of patches, the lesser id first, that are the two sides of walls of one thickness.
    pub walls: HashSet<[EntityId; 2]>,
    pub drafts: HashMap<EntityId, Draft>,
    /// For each patch, the first that is congruent to it.
    congruent: Vec<EntityId>,
    adjoining: Vec<Vec<EntityId>>,
    /// For each patch, its instance and its group.
    owners: Vec<Option<(usize, usize)>>,
}

impl Features {
    /// `elements` are a model's. Without a shape there are no features, and each entity is a patch by itself.
    pub fn recognise(elements: &[Element], brep: Option<&Brep>, tolerance: Tolerance) -> Self {
        let patches = Patches::new(elements, brep, tolerance);
        let mut features = Self {
            unit: brep.map(describe::drawing_unit),
            faces_before: brep.map_or(0, |brep| brep.numbered_after[0] as usize),
            instances: Vec::new(),
            groups: Vec::new(),
            finishes: HashMap::new(),
            repetitions: HashMap::new(),
            walls: HashSet::new(),
            drafts: HashMap::new(),
            congruent: congruent::classes(&patches),
            owners: vec![None; elements.len()],
            adjoining: vec![Vec::new(); elements.len()],
            patches,
        };
        if let Some(brep) = brep {
            features.finishes = edge::finishes(&features.patches, brep);
            features.adjoining = EntityId::below(elements.len()).map(|id| features.find_adjoining(id)).collect();
            features.instances = cut::share_out(&features, brep, hole::holes(&features));
            let members = features.group_congruent();
            members.iter().for_each(|members| features.find_patterns(members));
            for body in features.patches.bodies() {
                let directions = features.patches.chief_directions(&body);
                features.find_walls(&body);
                features.find_drafts(&body, &directions);
                features.find_symmetries(&body, &directions);
            }
        }
        features
    }

    /// The feature that a face belongs to.
    pub fn instance_of(&self, entity: EntityId) -> Option<&Instance> {
        self.owners[self.patches.leader(entity)].map(|(instance, _)| &self.instances[instance])
    }

    /// The place in `groups` of the one that owns a face.
    pub fn group_of(&self, entity: EntityId) -> Option<usize> {
        self.owners[self.patches.leader(entity)].map(|(_, group)| group)
    }

    pub fn kind_of(&self, entity: EntityId) -> FeatureKind {
        self.instance_of(entity).map_or(FeatureKind::Body, |instance| instance.kind)
    }

    /// The first patch of the same shape and size as this face's.
    pub fn congruent(&self, entity: EntityId) -> EntityId {
        self.congruent[self.patches.leader(entity)]
    }

    /// The patches that would adjoin this face's if no edge were filleted or chamfered, in order.
    pub fn adjoining(&self, entity: EntityId) -> &[EntityId] {
        &self.adjoining[self.patches.leader(entity)]
    }

    fn find_adjoining(&self, patch: EntityId) -> Vec<EntityId> {
        let beyond = |other: EntityId| match self.finishes.get(&other) {
            Some(Finish::Fillet(Some([a, b])) | Finish::Chamfer([a, b])) if *a == patch => *b,
            Some(Finish::Fillet(Some([a, b])) | Finish::Chamfer([a, b])) if *b == patch => *a,
            _ => other,
        };
        crate::base::lists::distinct(self.patches[patch].neighbours().map(beyond))
    }

    /// The `fillet`, `chamfer` or `tangent` that ties a face to both its supports. Its value is not yet measured.
    pub fn defining_link(&self, entity: EntityId) -> Option<Link> {
        let (kind, [a, b]) = match *self.finishes.get(&self.patches.leader(entity))? {
            Finish::Fillet(supports) => (ConstraintType::Fillet, supports?),
            Finish::Chamfer(supports) => (ConstraintType::Chamfer, supports),
            Finish::Round(supports) => (ConstraintType::Tangent, supports),
        };
        Some(Link::new(kind, [entity, a, b].map(Operand::Base)))
    }

    pub fn is_edge_finish(&self, patch: EntityId) -> bool {
        matches!(self.finishes.get(&patch), Some(Finish::Fillet(_) | Finish::Chamfer(_)))
    }

    fn faces_of(&self, patches: impl IntoIterator<Item = EntityId>) -> Vec<EntityId> {
        patches.into_iter().flat_map(|patch| self.patches[patch].faces.iter().copied()).collect()
    }
}
