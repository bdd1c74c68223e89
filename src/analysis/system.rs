//! The paper's matrix G, centred, scaled and stored by rows.
//!
//! Each entity has a node of three columns for its slide, one for its turn about its own point and,
//! with free sizes, one for those. Lengths are in units of the component's extent.

use super::graph::Graph;
use crate::constraint::{Equations, Form, Link, Role};
use crate::error::{Error, Result};
use crate::geometry::{Element, EntityType, Load, Site, Twist, Vec3};
use crate::linalg::{Entry, Lanes, dot, orthogonalise};
use crate::lists::Lists;
use crate::units::Quantity;
use std::ops::Range;

/// An equation with less than this left of it, beside the constraint's others, says nothing new.
const VANISHING: f64 = 1e-6;

/// How many constraints are fetched into the cache at a time.
const BATCH: usize = 64;

/// The centre and extent of a component.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub centre: Vec3,
    pub scale: f64,
}

impl Frame {
    /// `least` keeps a component whose points all but coincide from magnifying its noise.
    pub fn around(points: impl Iterator<Item = Vec3>, least: f64) -> Self {
        let empty = (Vec3::repeat(f64::MAX), Vec3::repeat(f64::MIN));
        let (low, high) = points.fold(empty, |(low, high), point| (low.inf(&point), high.sup(&point)));
        Self { centre: (low + high) / 2.0, scale: ((high - low).norm() / 2.0).max(least) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RowInfo {
    /// Of the row as stored, whose largest entry has length one.
    pub residual: f64,
    /// What the row was divided by: times this, the residual is a length or an angle in radians.
    pub scale: f64,
    pub quantity: Quantity,
    pub role: Role,
}

/// Rows of G.
#[derive(Default)]
pub(crate) struct Rows {
    pub entries: Lists<Entry>,
    pub infos: Vec<RowInfo>,
}

pub(crate) struct System {
    pub graph: Graph,
    pub frames: Vec<Frame>,
    pub sites: Vec<Site>,
    pub kinds: Vec<EntityType>,
    pub sizes_are_free: bool,
    pub rows: Rows,
    row_starts: Vec<u32>,
    /// A row is dependent if elimination leaves no more of it than this.
    pub tolerance: f64,
}

impl System {
    /// A system without rows. `least_scale` is a millimetre in the model's unit.
    pub fn new(graph: Graph, elements: &[Element], sizes_are_free: bool, least_scale: f64, tolerance: f64) -> Self {
        let element = |slot: u32| &elements[graph.entity_of[slot as usize] as usize];
        let mut sites = Vec::with_capacity(graph.slot_count());
        let mut kinds = Vec::with_capacity(graph.slot_count());
        let mut frames = Vec::with_capacity(graph.components().len());
        for slots in graph.components() {
            for element in slots.clone().map(element) {
                sites.push(Site::new(element, &Vec3::zeros(), 1.0));
                kinds.push(element.kind);
            }
            let sites = &mut sites[slots.start as usize..];
            let frame = Frame::around(sites.iter().map(|site| site.point), least_scale);
            sites.iter_mut().for_each(|site| site.point = (site.point - frame.centre) / frame.scale);
            frames.push(frame);
        }
        Self { graph, frames, sites, kinds, sizes_are_free, rows: Rows::default(), row_starts: vec![0], tolerance }
    }

    /// Follows the entities to where they have been moved, keeping the frames.
    pub fn relocate(&mut self, elements: &[Element]) {
        for slot in 0..self.sites.len() {
            let Frame { centre, scale } = *self.frame(slot as u32);
            self.sites[slot] = Site::new(&elements[self.graph.entity_of[slot] as usize], &centre, scale);
        }
    }

    /// Builds the rows at `elements`. `form_of` is given a constraint's number and its link.
    pub fn assemble(
        &mut self,
        links: &[Link],
        elements: &[Element],
        mut form_of: impl FnMut(usize, &Link) -> Result<Form>,
    ) -> Result<()> {
        let count = self.graph.constraint_count();
        let mut rows =
            Rows { entries: Lists::with_capacity(3 * count, 7 * count), infos: Vec::with_capacity(3 * count) };
        let mut row_starts = Vec::with_capacity(count + 1);
        row_starts.push(0);
        let mut builder = RowBuilder::new(self, elements);
        for (constraint, &index) in self.graph.link_of.iter().enumerate() {
            if constraint % BATCH == 0 {
                self.prefetch(constraint..count.min(constraint + BATCH), links, elements);
            }
            let link = &links[index as usize];
            builder.append(link, &form_of(constraint, link)?, &mut rows)?;
            row_starts.push(rows.infos.len() as u32);
        }
        (self.rows, self.row_starts) = (rows, row_starts);
        Ok(())
    }

    /// The model's lists are in the user's order, so reading them in ours misses the cache at every step.
    /// In a loop that does nothing else, those misses overlap.
    fn prefetch(&self, constraints: Range<usize>, links: &[Link], elements: &[Element]) {
        let mut sum = 0.0;
        for constraint in constraints {
            let link = &links[self.graph.link_of[constraint] as usize];
            sum += link.value.unwrap_or(0.0) + f64::from(link.kind as u8) + link.on.len() as f64;
            for &slot in &self.graph.reach[constraint] {
                let entity = self.graph.entity_of[slot as usize] as usize;
                let element = &elements[entity];
                sum += element.point.x + f64::from(element.kind as u32 + self.graph.slot_of[entity]);
            }
        }
        std::hint::black_box(sum);
    }

    pub fn row_count(&self) -> usize {
        self.rows.infos.len()
    }

    pub fn rows_of(&self, constraint: u32) -> Range<usize> {
        self.row_starts[constraint as usize] as usize..self.row_starts[constraint as usize + 1] as usize
    }

    pub fn constraint_of_row(&self, row: u32) -> u32 {
        self.row_starts.partition_point(|&start| start <= row) as u32 - 1
    }

    pub fn frame(&self, slot: u32) -> &Frame {
        &self.frames[self.graph.component_of[slot as usize] as usize]
    }

    /// The residual that the rounding of the coordinates accounts for.
    pub fn rounding(&self) -> f64 {
        self.frames.iter().fold(1e-11, |max, frame| (4e-15 * frame.centre.amax() / frame.scale).max(max))
    }

    /// In a dependency whose largest weight is one, a row with less than this could be left out unnoticed.
    pub fn least_weight(&self) -> f64 {
        self.tolerance
    }

    /// Nodes for each entity.
    pub fn stride(&self) -> u32 {
        2 + u32::from(self.sizes_are_free)
    }

    pub fn size_count(&self, slot: u32) -> usize {
        if self.sizes_are_free { self.kinds[slot as usize].size_names().len() } else { 0 }
    }

    /// The length in which an entity's sizes are counted; one for an angle.
    pub fn size_scale(&self, slot: u32) -> f64 {
        if self.kinds[slot as usize].size_quantity() == Quantity::Angle { 1.0 } else { self.frame(slot).scale }
    }

    /// How many columns the rows can use in each of an entity's nodes.
    pub fn node_freedoms(&self, slot: u32) -> impl Iterator<Item = u8> + use<> {
        let [slides, turns] = self.sites[slot as usize].symmetry.freedoms();
        [slides, turns, self.size_count(slot) as u8].into_iter().take(self.stride() as usize)
    }

    /// The columns of the paper's G: six motions an entity, and the free sizes.
    pub fn column_count(&self) -> usize {
        (0..self.sites.len() as u32).map(|slot| 6 + self.size_count(slot)).sum()
    }

    /// An entity's motion, told from its own point, in one of the kernel `samples`.
    #[inline]
    pub fn twist(&self, samples: &[Lanes], slot: u32, lane: usize) -> Twist {
        let node = (slot * self.stride()) as usize;
        Twist { slide: samples[node].row(lane).transpose(), turn: samples[node + 1].row(lane).transpose() }
    }

    /// The rates at which an entity's free sizes change in one of the kernel `samples`.
    pub fn size_rates(&self, samples: &[Lanes], slot: u32, lane: usize) -> [f64; 2] {
        let rate = |size: usize| samples[(slot * self.stride()) as usize + 2][(lane, size)];
        [0, 1].map(|size| if size < self.size_count(slot) { rate(size) } else { 0.0 })
    }

    /// Moves an entity by a step in the system's own units.
    pub fn displace(&self, slot: u32, element: &mut Element, step: &Twist, sizes: [f64; 2]) {
        element.displace(&Twist { slide: step.slide * self.frame(slot).scale, turn: step.turn });
        for (size, change) in element.sizes.iter_mut().zip(sizes).take(self.size_count(slot)) {
            *size += change * self.size_scale(slot);
        }
    }
}

/// Turns constraints into rows.
pub(crate) struct RowBuilder<'a> {
    system: &'a System,
    equations: Equations<'a>,
    entries: Vec<Entry>,
}

impl<'a> RowBuilder<'a> {
    pub fn new(system: &'a System, elements: &'a [Element]) -> Self {
        Self { system, equations: Equations::new(elements, system.sizes_are_free), entries: Vec::new() }
    }

    #[inline]
    pub fn append(&mut self, link: &Link, form: &Form, out: &mut Rows) -> Result<()> {
        form.write(link, &mut self.equations)
            .ok_or_else(|| Error::invalid("a vertex or edge has come loose from its faces"))?;
        // Away from its constraint, a gradient has a part along the invariant motions.
        let is_off = self.equations.rows().iter().any(|row| row.residual.abs() > 1e-9);
        if !form.has_plain_rows(link) {
            self.append_independent(is_off, out);
            return Ok(());
        }
        for (row, equation) in self.equations.rows().iter().enumerate() {
            self.entries.clear();
            for load in self.equations.loads(row) {
                push_entries(self.system, load, is_off, &mut self.entries);
            }
            out.push(&self.entries, equation.residual, equation.quantity, equation.role);
        }
        Ok(())
    }

    /// For rows that share faces, as those through a vertex do: sums each entity's loads, and drops
    /// what the constraint's earlier rows already say.
    fn append_independent(&mut self, is_off: bool, out: &mut Rows) {
        let mut loose = Lists::default();
        for row in 0..self.equations.rows().len() {
            self.entries.clear();
            self.equations
                .loads(row)
                .iter()
                .for_each(|load| push_entries(self.system, load, is_off, &mut self.entries));
            loose.push(self.entries.iter().copied());
        }
        let mut nodes: Vec<u32> = loose.items().iter().map(|entry| entry.node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let width = 3 * nodes.len();
        let (mut basis, mut residuals) = (Vec::new(), Vec::new());
        for (entries, equation) in loose.iter().zip(self.equations.rows()).filter(|(entries, _)| !entries.is_empty()) {
            let mut row = vec![0.0; width];
            for entry in entries {
                let place = 3 * nodes.partition_point(|&node| node < entry.node);
                row[place..place + 3].iter_mut().zip(&entry.vector).for_each(|(sum, part)| *sum += part);
            }
            let known: f64 =
                basis.chunks(width).zip(&residuals).map(|(unit, residual)| dot(unit, &row) * residual).sum();
            orthogonalise(&mut row, &basis);
            let length = dot(&row, &row).sqrt();
            if length > VANISHING * largest(entries) {
                self.entries.clear();
                let vectors = row.chunks(3).map(Vec3::from_column_slice);
                self.entries.extend(nodes.iter().zip(vectors).map(|(&node, vector)| Entry { node, vector }));
                out.push(&self.entries, equation.residual - known, equation.quantity, equation.role);
                basis.extend(row.iter().map(|part| part / length));
                residuals.push((equation.residual - known) / length);
            }
        }
    }
}

#[inline]
fn largest(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |max, entry| entry.vector.norm_squared().max(max)).sqrt()
}

#[inline]
fn push_entries(system: &System, load: &Load, project: bool, entries: &mut Vec<Entry>) {
    let slot = system.graph.slot_of[load.entity as usize];
    let (node, site) = (slot * system.stride(), &system.sites[slot as usize]);
    let mut gradient = Twist { slide: load.force, turn: load.moment };
    if project {
        gradient = site.symmetry.visible(&site.direction, &gradient);
    }
    if gradient.slide != Vec3::zeros() {
        entries.push(Entry { node, vector: gradient.slide * system.frame(slot).scale });
    }
    if gradient.turn != Vec3::zeros() && site.symmetry.freedoms()[1] > 0 {
        entries.push(Entry { node: node + 1, vector: gradient.turn });
    }
    if system.sizes_are_free && load.sizes != [0.0; 2] {
        let vector = Vec3::new(load.sizes[0], load.sizes[1], 0.0) * system.size_scale(slot);
        entries.push(Entry { node: node + 2, vector });
    }
}

impl Rows {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.infos.clear();
    }

    #[inline]
    fn push(&mut self, entries: &[Entry], residual: f64, quantity: Quantity, role: Role) {
        let scale = largest(entries).max(f64::MIN_POSITIVE);
        let factor = scale.recip();
        self.entries.push(entries.iter().map(|entry| Entry { node: entry.node, vector: entry.vector * factor }));
        self.infos.push(RowInfo { residual: residual * factor, scale, quantity, role });
    }
}
