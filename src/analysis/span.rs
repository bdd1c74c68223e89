//! The row space of a model that is gaining constraints: how much does each one add?

use super::graph::Graph;
use super::sparse::Sparse;
use super::system::{RowBuilder, Rows, System};
use crate::constraint::{Form, Link};
use crate::error::Result;
use crate::geometry::Element;
use crate::linalg::{Echelon, Reducer};
use crate::model::{GROUND, ModelData};
use crate::progress::Progress;

/// Ranks are taken on the geometry as given, so this lies above export noise, and below real drafts.
const TOLERANCE: f64 = 3e-5;

/// How many equations a constraint has, and how many of them are new.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gain {
    pub equations: usize,
    pub new: usize,
}

impl Gain {
    pub fn repeats_nothing(self) -> bool {
        self.new > 0 && self.new == self.equations
    }
}

pub(crate) struct Span {
    system: System,
    elements: Vec<Element>,
    /// The constraints that the model had at first.
    base: Reducer,
    added: Echelon,
    rows: Rows,
}

impl Span {
    /// `entities` lists them all, those that others will hang on first: that order causes least fill.
    pub fn new(model: &ModelData, entities: impl Iterator<Item = u32>, progress: Progress) -> Result<Self> {
        let elements = model.grounded_elements().into_owned();
        let graph = Graph::new(&model.links, elements.len(), entities.chain([GROUND]));
        // New constraints may join components, so all share one scale.
        let mut system = System::new(graph, &elements, model.sizes_are_free, model.extent(), TOLERANCE);
        system.assemble(&model.links, &elements, |_, link| link.form_at(&elements, &model.tolerance))?;
        let mut sparse = Sparse::default();
        let largest = system.graph.components().max_by_key(|slots| slots.len());
        sparse.factor_pinning(&system, system.rows.entries.iter(), largest.into_iter(), TOLERANCE, progress)?;
        let base = Reducer::new(sparse.elimination, 1e-4 * TOLERANCE);
        Ok(Self { added: Echelon::new(base.column_count(), TOLERANCE), base, system, elements, rows: Rows::default() })
    }

    /// Takes a constraint in, if `is_wanted` says so once its gain is known.
    pub fn offer(&mut self, link: &Link, form: &Form, is_wanted: impl FnOnce(Gain) -> bool) -> Option<Gain> {
        self.rows.clear();
        RowBuilder::new(&self.system, &self.elements).append(link, form, &mut self.rows).ok()?;
        let before = self.mark();
        self.rows.entries.iter().for_each(|row| _ = self.added.insert(self.base.reduce(row)));
        let gain = Gain { equations: self.rows.infos.len(), new: self.mark() - before };
        if is_wanted(gain) {
            return Some(gain);
        }
        self.rewind(before);
        None
    }

    /// The rank gained so far, which is also a point to rewind to.
    pub fn mark(&self) -> usize {
        self.added.rank()
    }

    pub fn rewind(&mut self, mark: usize) {
        self.added.truncate(mark);
    }
}
