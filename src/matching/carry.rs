//! Rewrites each constraint once it is known what became of each face.

use super::{FaceMatch, Fate, Update, construction};
use crate::base::error::Result;
use crate::base::ids::{ConstraintId, EdgeId, EntityId, FaceId, Id, VertexId};
use crate::base::lists::distinct;
use crate::base::words::{listed, ranges};
use crate::brep::{Brep, Name, Topology};
use crate::constraint::{Constraint, ConstraintType};
use crate::model::{Line, ModelData, Statement};
use crate::synthesis::change::Change;
use crate::synthesis::refit::{Refit, refit};
use crate::synthesis::relations::same_surface;
use std::sync::Arc;

/// A name on the new shape, or why there is none.
type Followed = std::result::Result<String, String>;

pub(super) struct Transfer<'a> {
    old: &'a ModelData,
    /// The old shape, laid over the new one.
    old_shape: Option<&'a Brep>,
    new: ModelData,
    fates: Vec<Fate>,
    changes: Vec<Change>,
}

impl<'a> Transfer<'a> {
    pub fn new(old: &'a ModelData, edited: &ModelData, old_shape: Option<&'a Brep>, mut fates: Vec<Fate>) -> Self {
        let mut new = edited.clone();
        new.clear_constraints();
        new.parameters = Arc::clone(&old.parameters);
        (new.sizes_are_free, new.shown_unit) = (old.sizes_are_free, old.shown_unit);
        new.tolerance = crate::base::tolerance::Tolerance {
            length: old.unit.convert(old.tolerance.length, new.unit),
            ..old.tolerance
        };
        old.constraints.iter().for_each(|constraint| new.retire_label(&constraint.id));
        fates.resize(old.elements.len() - 1, Fate::Gone);
        for element in old.entities().filter(|&element| old.is_construction(element)) {
            if let (Some(old_shape), fate @ Fate::Gone) = (old_shape, &mut fates[element.index() - 1]) {
                *fate = construction::fate(old, old_shape, &new, element);
            }
        }
        Self { old, old_shape, new, fates, changes: Vec::new() }
    }

    pub fn carry(mut self) -> Result<Update> {
        // A face is ignored only if all that became it were.
        let mut sources = vec![(0, 0); self.new.elements.len()];
        for (fate, &is_ignored) in self.fates.iter().zip(&self.old.is_ignored[1..]) {
            for &image in fate.images() {
                let (all, ignored) = &mut sources[image.entity()];
                (*all, *ignored) = (*all + 1, *ignored + usize::from(is_ignored));
            }
        }
        for (is_ignored, (all, ignored)) in self.new.is_ignored.iter_mut().zip(&sources) {
            *is_ignored |= *all > 0 && all == ignored;
        }
        self.new.origin.script = self.old.origin.script.iter().map(|line| self.carry_line(line)).collect();
        self.old.constraint_ids().try_for_each(|index| self.carry_constraint(index))?;
        self.tie_pieces(&sources)?;

        let names = |faces: &[FaceId]| faces.iter().map(|&face| self.new.id(face.entity()).to_owned()).collect();
        let face = |(fate, element): (&Fate, EntityId)| FaceMatch {
            old: self.old.id(element).to_owned(),
            new: names(fate.images()),
            candidates: if let Fate::Ambiguous(faces) | Fate::GoneOrMerged(faces) = fate {
                names(faces)
            } else {
                Vec::new()
            },
        };
        let faces = self.fates.iter().zip(self.old.not_construction()).map(face).collect();
        let unclaimed = self.new.entities().filter(|&element| sources[element].0 == 0);
        let new_faces = unclaimed.map(|element| self.new.id(element).to_owned()).collect();
        Ok(Update { model: self.new.into(), changes: self.changes, faces, new_faces, warnings: Vec::new() })
    }

    fn carry_line(&self, line: &Arc<Line>) -> Arc<Line> {
        let Statement::Ignore(elements) = &line.statement else { return Arc::clone(line) };
        let images =
            elements.iter().flat_map(|&element| self.fates[element.index() - 1].images()).map(|face| face.entity());
        let images: Vec<EntityId> = images.filter(|&element| self.new.is_ignored[element]).collect();
        if images == *elements && elements.iter().all(|&element| self.old.id(element) == self.new.id(element)) {
            return Arc::clone(line);
        }
        // With no code, the line is written afresh; the spaces keep its comment apart.
        let code = line.code[line.code.trim_end().len()..].to_owned();
        Arc::new(Line {
            code,
            comment: line.comment.clone(),
            statement: Statement::Ignore(distinct(images.into_iter())),
        })
    }

    fn carry_constraint(&mut self, index: ConstraintId) -> Result<()> {
        let before = &self.old.constraints[index];
        let was = self.old.links[index].read(&self.old.elements, &self.old.tolerance).ok();
        let (after, reason) = match self.renamed(before) {
            Err(reason) => (None, reason),
            Ok(renamed) => match refit(&self.new, &renamed, was.as_ref()) {
                Refit::Keep if renamed.on.len() < before.on.len() => {
                    (Some(renamed), "some of its faces are gone".to_owned())
                }
                Refit::Keep => (Some(renamed), "its faces have new numbers".to_owned()),
                Refit::Change(after, reason) => (Some(after), reason),
                Refit::Drop(reason) => (None, reason),
            },
        };
        if let Some(after) = &after {
            self.new.add_constraint(after.clone())?;
        }
        if after.as_ref() != Some(before) {
            self.changes.push(Change::new(&self.new, Some(before.clone()), after, reason));
        }
        Ok(())
    }

    fn renamed(&self, constraint: &Constraint) -> std::result::Result<Constraint, String> {
        let (mut on, mut sources): (Vec<String>, Vec<&str>) = (Vec::new(), Vec::new());
        for (place, name) in constraint.on.iter().enumerate() {
            let is_spare =
                constraint.kind == ConstraintType::Rigid && place > 0 && on.len() + constraint.on.len() - place > 2;
            let outcome = self.follow(name).and_then(|image| match on.iter().position(|known| *known == image) {
                Some(twin) => Err(format!("{} and {name} have merged into {image}", sources[twin])),
                None => Ok(image),
            });
            match outcome {
                Ok(image) => {
                    on.push(image);
                    sources.push(name);
                }
                Err(_) if is_spare => {}
                Err(reason) => return Err(reason),
            }
        }
        Ok(Constraint { on, ..constraint.clone().converted(self.old.unit, self.new.unit) })
    }

    fn follow(&self, name: &str) -> Followed {
        if let Ok(element) = self.old.base_named(name) {
            return self
                .follow_face(FaceId::new(element.index() - 1))
                .map(|image| self.new.id(image.entity()).to_owned());
        }
        match (self.old_shape, self.new.brep.as_deref(), Name::centred(name), Name::parse(name)) {
            (_, _, Some(inside), _) => self.follow(inside).map(|image| format!("Center({image})")),
            (Some(old), Some(new), _, Some(name)) => self.follow_boundary(old, new, name),
            _ => self.new.resolve(name, None).map(|(_, id)| id).map_err(|_| format!("{name} is gone")),
        }
    }

    fn follow_face(&self, face: FaceId) -> std::result::Result<FaceId, String> {
        let id = self.old.id(face.entity());
        let names =
            |faces: &[FaceId]| ranges(&faces.iter().map(|&face| self.new.id(face.entity())).collect::<Vec<_>>(), 6);
        match &self.fates[face] {
            Fate::Becomes(images) => Ok(images[0]),
            Fate::Gone if self.old.is_construction(face.entity()) => Err(format!("{id} is gone, or has moved")),
            Fate::Gone => Err(format!("{id} is gone")),
            Fate::GoneOrMerged(faces) => Err(format!("{id} is gone, or has merged into the new {}", names(faces))),
            Fate::Ambiguous(faces) => Err(format!("{id} is ambiguous: it may have become the new {}", names(faces))),
        }
    }

    /// An edge or vertex becomes the one that lies on the images of its faces; of several, the clearly nearest.
    fn follow_boundary(&self, old: &Brep, new: &Brep, name: Name) -> Followed {
        let is_edge = name.topology == Topology::Edge;
        let faces = |shape: &Brep, index: usize| {
            if is_edge { shape.edge_faces[index].to_vec() } else { shape.faces_at_vertex(VertexId::new(index)) }
        };
        let place = |shape: &Brep, index: usize| {
            if is_edge { shape.edge_middle(EdgeId::new(index)) } else { shape.vertices[index] }
        };
        let curve = |shape: &Brep, index: usize| is_edge.then(|| std::mem::discriminant(&shape.edges[index].curve));
        let own = faces(old, name.index());
        own.iter()
            .try_for_each(|&face| self.follow_face(face).map(drop))
            .map_err(|reason| format!("{name} lay on a face that is lost: {reason}"))?;
        let images = own.first().map_or(&[][..], |&face| self.fates[face].images());
        let around = images.iter().flat_map(|&face| {
            if is_edge {
                Vec::from_iter(new.face_edges[face].iter().map(|edge| edge.index()))
            } else {
                new.vertices_of_face(face).into_iter().map(Id::index).collect()
            }
        });
        let fits = |&index: &usize| {
            let theirs = faces(new, index);
            curve(new, index) == curve(old, name.index())
                && own.iter().all(|&face| self.fates[face].images().iter().any(|image| theirs.contains(image)))
                && theirs.len() <= own.len() + usize::from(!is_edge)
        };
        let distance = |index: usize| (place(new, index) - place(old, name.index())).norm();
        let mut found: Vec<usize> = distinct(around).into_iter().filter(fits).collect();
        found.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        match found[..] {
            [] => Err(format!("{name} is gone")),
            [first, second, ..] if distance(second) < 1.5 * distance(first) + self.new.tolerance.length => {
                let names = [first, second].map(|index| name.topology.name(index).to_string());
                Err(format!("{name} is ambiguous: it may have become the new {}", names.join(" or ")))
            }
            [first, ..] => Ok(name.topology.name(first).to_string()),
        }
    }

    /// The pieces of a split face were one, so those still on one surface are held to it.
    fn tie_pieces(&mut self, sources: &[(usize, usize)]) -> Result<()> {
        let mut is_constrained = vec![false; self.old.elements.len()];
        self.old
            .links
            .iter()
            .flat_map(|link| &link.on)
            .for_each(|on| on.for_each_base(|base| is_constrained[base] = true));
        for (fate, element) in
            self.fates.iter().zip(EntityId::all().skip(1)).filter(|(_, element)| is_constrained[*element])
        {
            let [heir, pieces @ ..] = fate.images() else { continue };
            for piece in pieces.iter().filter(|&&piece| sources[piece.entity()].0 == 1) {
                for tie in same_surface(&self.new, heir.entity(), piece.entity()) {
                    let Some((link, _)) = tie.measured(&self.new) else { break };
                    let index = self.new.push_constraint(self.new.describe(&link), link)?;
                    let names: Vec<&str> = fate.images().iter().map(|&face| self.new.id(face.entity())).collect();
                    let reason = format!("{} was split into the new {}", self.old.id(element), listed(&names));
                    self.changes.push(Change::new(&self.new, None, Some(self.new.constraints[index].clone()), reason));
                }
            }
        }
        Ok(())
    }
}
