//! What a dimension means to a designer: its name, the parameter that it shares, and how direct it is.

use super::cost::Directness;
use super::locate::Locator;
use super::parameters::{DesignValue, Formula, Kinship, Peers};
use crate::base::ids::EntityId;
use crate::base::tolerance::features::CLOSED_SWEEP;
use crate::constraint::{ConstraintType, ConstraintType::*, Link};
use crate::features::{FeatureKind, Step};
use crate::geometry::{Carrier, EntityType, Vec3};
use crate::synthesis::propose::round_value;

/// A constraint's value is `rest` plus `factor` times the parameter.
#[derive(Clone, Debug)]
pub(super) struct Callout {
    pub parameter: DesignValue,
    pub factor: f64,
    pub rest: Formula,
    pub directness: Directness,
}

impl Callout {
    fn named(mut self, word: &'static str, directness: Directness) -> Self {
        (self.parameter.word, self.directness) = (word, directness);
        self
    }

    fn within(mut self, group: Option<usize>, kind: ConstraintType) -> Self {
        self.parameter.kinship = group.map(|group| Kinship::Within(group, kind));
        self
    }

    fn of_wall(mut self) -> Self {
        (self.parameter.group, self.parameter.kinship) = (None, Some(Kinship::Wall));
        self.named("wall", Directness::Own)
    }

    fn of_tool(mut self) -> Self {
        (self.parameter.group, self.parameter.kinship) = (None, Some(Kinship::Tool));
        self.halved()
    }

    fn scaled(self, factor: f64, rest: Formula) -> Self {
        Self { factor, rest, ..self }
    }

    fn halved(self) -> Self {
        Self { factor: 0.5, ..self }
    }
}

impl Locator<'_> {
    /// `link` holds `entity`, and has its value measured. `None` for a relation, or a value of zero.
    pub(super) fn dimension(&self, entity: EntityId, link: &Link) -> Option<Callout> {
        let (value, quantity) = (link.value?, link.kind.quantity()?);
        let group = self.features.group_of(entity);
        let parameter = DesignValue { group, word: "offset", quantity, value, kinship: None, cost: 0.0 };
        if value <= self.gap(&parameter) {
            return None;
        }
        let plain = Callout { parameter, factor: 1.0, rest: Formula::default(), directness: Directness::FromPoint };
        let bases: Option<Vec<EntityId>> = link.on.iter().map(|operand| operand.base()).collect();
        let mut dimension = match (link.kind, bases.as_deref()) {
            (Radius | Diameter | MinorRadius | HalfAngle | Fillet | Chamfer, _) => self.size(entity, link.kind, plain),
            (Distance | DistanceAlong, Some(on)) => self.distance(entity, on, plain),
            (Angle | AngleAbout, Some(on)) => self.angle(entity, link.kind, on[0], plain),
            (EdgeDistance, Some(&[_, met, from])) => self.to_edge(entity, [met, from], plain),
            _ => {
                let mut others = Vec::new();
                link.bases_into(&mut others);
                let other = others.into_iter().find(|&other| other != entity).unwrap_or(entity);
                self.between([entity, other], Length, plain)
            }
        };
        let own = (value - self.parameters.value_of(&dimension.rest)) / dimension.factor;
        dimension.parameter.value = round_value(own, self.model);
        Some(dimension)
    }

    fn peers(&self, entity: EntityId) -> Peers {
        match self.features.group_of(entity) {
            Some(group) if self.features.kind_of(entity) == FeatureKind::Hole => Peers::Group(group),
            _ => Peers::Congruent(self.features.congruent(entity)),
        }
    }

    /// Shares it with the dimensions between like faces.
    fn between(&self, [entity, other]: [EntityId; 2], kind: ConstraintType, mut dimension: Callout) -> Callout {
        // A lone hole that is as far from the end as from the side has two dimensions; four such holes have one margin.
        let from = match self.likes(entity).len() {
            1 => Peers::Alone(other),
            _ if self.solid.outer.contains(&other) => Peers::Outer,
            _ => self.peers(other),
        };
        let own = self.peers(entity);
        dimension.parameter.kinship = Some(Kinship::Between([own.min(from), own.max(from)], kind));
        dimension
    }

    fn size(&self, entity: EntityId, kind: ConstraintType, plain: Callout) -> Callout {
        let (features, patch) = (self.features, &self.features.patches[entity]);
        let (group, feature) = (features.group_of(entity), features.kind_of(entity));
        let is_bore = features.instance_of(entity).is_some_and(|hole| patch.faces.contains(&hole.patches[0]));
        let own = |word| {
            plain.clone().named(word, Directness::Own).within(group, if kind == HalfAngle { kind } else { Radius })
        };
        let scale = if kind == Diameter { 2.0 } else { 1.0 };
        if let Some((inside, radius)) = self.wall_behind(entity).filter(|_| kind != MinorRadius) {
            return plain.of_wall().scaled(if inside { scale } else { -scale }, radius.times(scale));
        }
        if let Some(draft) = self.draft(entity, &plain).filter(|_| kind == HalfAngle) {
            return draft;
        }
        match (kind, feature) {
            (HalfAngle, FeatureKind::Hole) if features.is_bottom(features.patches.leader(entity)) => {
                own("point_angle").of_tool()
            }
            (HalfAngle, FeatureKind::Hole) => own("countersink_angle").of_tool(),
            (HalfAngle, _) => own("angle"),
            (Radius, _) if patch.is(EntityType::Torus) => own("ring_radius").within(group, Length),
            (_, FeatureKind::Fillet | FeatureKind::Chamfer) => own(""),
            (Diameter, FeatureKind::Hole) if !is_bore => own("counterbore_diameter").within(group, kind),
            (Diameter, FeatureKind::Slot) => own("width").within(group, kind),
            (Diameter, _) => own("diameter").within(group, kind),
            _ => own("radius"),
        }
    }

    /// Of the held cylinder that is the other side of this one's wall or bend: whether it is inside, and its radius.
    fn wall_behind(&self, entity: EntityId) -> Option<(bool, &Formula)> {
        let (features, patches) = (self.features, &self.features.patches);
        let is_wall = |a: EntityId, b: EntityId| features.walls.contains(&[a.min(b), a.max(b)]);
        let supports =
            |id: EntityId| features.instance_of(id).filter(|own| own.kind == FeatureKind::Fillet).map(|own| &own.hosts);
        let is_behind = |&other: &EntityId| {
            let is_bend = supports(entity)
                .zip(supports(other))
                .is_some_and(|(own, others)| own.iter().any(|&side| others.iter().any(|&back| is_wall(side, back))));
            patches[other].is(EntityType::Cylinder) && (is_bend || is_wall(entity, other))
        };
        let other = self
            .held_on_axis(entity)
            .iter()
            .copied()
            .find(is_behind)
            .filter(|_| patches[entity].is(EntityType::Cylinder))?;
        Some((patches[other].surface.radius() < patches[entity].surface.radius(), self.radii.get(&other)?))
    }

    fn draft(&self, entity: EntityId, plain: &Callout) -> Option<Callout> {
        let mut draft =
            plain.clone().named("draft", Directness::Own).within(Some(self.features.drafts.get(&entity)?.group), Angle);
        draft.parameter.group = None;
        Some(draft)
    }

    fn angle(&self, entity: EntityId, kind: ConstraintType, from: EntityId, plain: Callout) -> Callout {
        let (features, patches) = (self.features, &self.features.patches);
        let is_pulled = features.drafts.get(&entity).is_some_and(|draft| patches.are_collinear(draft.pull, from));
        if let Some(draft) = self.draft(entity, &plain).filter(|_| is_pulled && kind == Angle) {
            let square = Formula { constant: 90.0, ..Formula::default() };
            let sign = (plain.parameter.value - square.constant).signum();
            return if patches[from].is(EntityType::Plane) { draft.scaled(sign, square) } else { draft };
        }
        match features.repetitions.get(&entity).filter(|own| own.previous == from) {
            Some(_) => plain.named("pitch_angle", Directness::Own).within(features.group_of(entity), AngleAbout),
            None if self.are_one_feature(entity, from) => {
                plain.named("angle", Directness::Own).within(features.group_of(entity), kind)
            }
            None if features.adjoining(entity).contains(&from) => {
                self.between([entity, from], kind, plain.named("angle", Directness::Spanned))
            }
            None => self.between([entity, from], kind, plain.named("angle", self.standing(entity, from))),
        }
    }

    fn distance(&self, entity: EntityId, on: &[EntityId], plain: Callout) -> Callout {
        let (features, patches, from) = (self.features, &self.features.patches, on[0]);
        let (instance, group) = (features.instance_of(entity), features.group_of(entity));
        let is_plane = |id: EntityId| patches[id].is(EntityType::Plane);
        let is_opposed = is_plane(entity)
            && is_plane(from)
            && patches[entity].surface.direction.dot(&patches[from].surface.direction) < 0.0;
        let along = on.get(2).copied().or([from, entity].into_iter().find(|&id| is_plane(id)));
        let reaches_further = |point: &Vec3| 2.0 * (point - patches[entity].centre).norm() >= plain.parameter.value;
        let is_narrow = is_opposed && patches[entity].points.iter().any(reaches_further);
        let heading = |words: [&'static str; 3]| along.map(|id| words[patches[id].surface.direction.iamax()]);
        if let Some(repetition) = features.repetitions.get(&entity) {
            let mut step = plain.clone().named("pitch", Directness::Own).within(group, Length);
            step.parameter.group = None;
            match repetition.step {
                Step::Shift if repetition.previous == from => return step,
                Step::Turn(Some(axis)) if !is_plane(entity) && on.len() == 2 && patches.are_coaxial(axis, from) => {
                    return step
                        .named("bolt_circle", Directness::Own)
                        .within(Some(repetition.pattern), Diameter)
                        .halved();
                }
                _ => {}
            }
        }
        let is_entry =
            instance.and_then(|own| features.entry(own, entity)).is_some_and(|entry| self.is_one_surface(entry, from));
        let word = match features.kind_of(entity) {
            FeatureKind::Boss => "height",
            FeatureKind::Hole if !features.is_bottom(entity) => "counterbore_depth",
            _ => "depth",
        };
        let depth = plain.clone().named(word, Directness::Own).within(group, DistanceAlong);
        if [entity, from].iter().all(|id| self.solid.outer.contains(id)) {
            let mut overall = plain.named(self.overall_word(entity), Directness::Own);
            overall.parameter.group = self.features.group_of(self.solid.datums[0]).filter(|_| !self.is_first_solid());
            overall
        } else if features.walls.contains(&[entity.min(from), entity.max(from)]) {
            plain.of_wall()
        } else if features.hole_within_flats(entity) == Some(from) {
            plain.named("across_flats", Directness::Own).within(group, Diameter).halved()
        } else if is_entry && is_plane(from) {
            depth
        } else if let Some(radius) = self.radii.get(&from).filter(|_| is_entry && word == "depth") {
            depth.scaled(-1.0, radius.clone())
        } else if self.are_one_feature(entity, from) && features.kind_of(entity) != FeatureKind::Hole {
            let word = match (is_plane(entity), is_opposed) {
                (true, true) if is_narrow => "width",
                (true, false) => "step",
                _ => "length",
            };
            let is_across = is_opposed || !is_plane(entity) && !is_plane(from) || self.is_spanned(entity, from);
            plain.named(word, if is_across { Directness::Own } else { Directness::Spanned }).within(group, Distance)
        } else if is_plane(entity)
            && is_plane(from)
            && (self.is_spanned(entity, from) || is_opposed && self.are_like(entity, from))
        {
            let is_solid =
                patches[entity].surface.direction.dot(&(patches[entity].centre - patches[from].centre)) > 0.0;
            let word = match (is_opposed, is_solid) {
                (false, _) => "step",
                (true, false) => "gap",
                (true, true) if is_narrow => "thickness",
                (true, true) => "span",
            };
            self.between([entity, from], Distance, plain.named(word, Directness::Spanned))
        } else if self.are_like(entity, from) {
            let word = heading(["spacing_x", "spacing_y", "spacing_z"]).unwrap_or("spacing");
            self.between([entity, from], Distance, plain.named(word, Directness::FromPeer))
        } else {
            // The distance between two axes bends with both coordinates, so it is for round parts.
            let directness =
                self.standing(entity, from).max(if along.is_none() { Directness::FromPeer } else { Directness::Own });
            self.between(
                [entity, from],
                Distance,
                plain.named(heading(["x", "y", "z"]).unwrap_or("offset"), directness),
            )
        }
    }

    fn to_edge(&self, entity: EntityId, [met, from]: [EntityId; 2], plain: Callout) -> Callout {
        let (features, patches, group) = (self.features, &self.features.patches, self.features.group_of(entity));
        let (is_hole, instance) = (features.kind_of(entity) == FeatureKind::Hole, features.instance_of(entity));
        if patches[entity].is(EntityType::Cone) && patches[from].surface.carrier() == Some(Carrier::Axis) {
            let is_closed = patches[entity].sweep > CLOSED_SWEEP;
            let rim = plain
                .named(if is_hole { "countersink_diameter" } else { "rim" }, Directness::Own)
                .within(group, Diameter);
            return if is_closed { rim.halved() } else { rim.within(group, Radius) };
        }
        if is_hole && features.is_bottom(entity) && instance.and_then(|hole| features.entry(hole, entity)) == Some(from)
        {
            return plain.named("depth", Directness::Own).within(group, DistanceAlong);
        } else if features.kind_of(entity) == FeatureKind::Chamfer
            && instance.is_some_and(|own| own.hosts.contains(&from))
        {
            return plain.named("", Directness::Own).within(group, Chamfer);
        }
        let is_beside = features.adjoining(met).contains(&from);
        self.between(
            [entity, from],
            EdgeDistance,
            plain.named("edge", if is_beside { Directness::Spanned } else { self.standing(entity, from) }),
        )
    }
}
