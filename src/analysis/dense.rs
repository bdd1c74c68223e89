//! The paper's method as it is written, with the corrections in `docs/method.md`.
//!
//! Columns are the paper's: each entity's translation δt and rotation δr about one common origin.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::ids::Slot;
use crate::base::lists::Lists;
use crate::base::progress::Progress;
use crate::base::tolerance::rank::GROWTH;
use crate::geometry::{Site, Twist, Vec3};
use crate::linalg::{Dependencies, Entry, LANES, Lanes, PivotedQr, Random};
use crate::system::{Factorization, System};
use nalgebra::{DMatrix, DVector};

/// Time grows with the cube of the size, and is some tens of seconds at these limits.
const MAX_ENTITIES: usize = 500;
const MAX_EQUATIONS: usize = 3000;

#[derive(Default)]
pub(crate) struct Dense {
    pub qr: PivotedQr,
}

/// Columns for each entity: six, and three more that hold the free sizes.
fn width(system: &System) -> usize {
    3 * system.stride() as usize
}

/// The transpose of G = J T (Eq. 6), over the columns of `slots`. A row of the system is one of J,
/// taken at the entity's own point p, whose motion is δp = δt + δr × p (Eq. 3).
fn perturbation_matrix(system: &System, rows: &[&[Entry]], slots: &[Slot]) -> DMatrix<f64> {
    let mut transposed = DMatrix::zeros(width(system) * slots.len(), rows.len());
    for (mut row, entries) in transposed.column_iter_mut().zip(rows) {
        for entry in *entries {
            let (slot, node) = system.owner(entry.node);
            let start = width(system) * slots.partition_point(|&other| other < slot);
            let mut add =
                |node: usize, gradient: Vec3| row.fixed_rows_mut::<3>(start + 3 * node).axpy(1.0, &gradient, 1.0);
            add(node as usize, entry.vector);
            if node == 0 {
                add(1, system.sites[slot].point.cross(&entry.vector));
            }
        }
    }
    transposed
}

/// The basis B: six rigid-body motions (Eqs. 9, 10), and each entity's invariant motions (Eqs. 11, 12).
/// A spin about an axis through p along v is (p × v, v); Eq. 12 leaves out the first half.
fn nominal_motions(sites: &[Site]) -> DMatrix<f64> {
    let column = |motion_of: &dyn Fn(usize) -> Twist| stacked((0..sites.len()).map(motion_of).collect());
    let rigid = Twist::basis().map(|motion| column(&|_| motion));
    let invariant = sites.iter().enumerate().flat_map(|(owner, site)| {
        let alone = move |motion: Twist| column(&|entity| if entity == owner { motion } else { Twist::default() });
        site.invariant_motions().into_iter().map(alone)
    });
    DMatrix::from_columns(&rigid.into_iter().chain(invariant).collect::<Vec<_>>())
}

fn stacked(motions: Vec<Twist>) -> DVector<f64> {
    let parts = motions.iter().flat_map(|motion| motion.slide.iter().chain(&motion.turn).copied());
    DVector::from_iterator(6 * motions.len(), parts)
}

/// Rank B, the nominal degrees of freedom.
pub(super) fn nominal_dof(sites: &[Site], tolerance: f64) -> usize {
    PivotedQr::new(nominal_motions(sites), tolerance).rank()
}

pub(super) fn check_size(entities: usize, equations: usize) -> Result<()> {
    let cause = match (entities > MAX_ENTITIES, equations > MAX_EQUATIONS) {
        (true, _) => format!("the dense method takes at most {MAX_ENTITIES} entities; this model has {entities}"),
        (_, true) => format!("the dense method takes at most {MAX_EQUATIONS} equations; this model has {equations}"),
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::TooLarge, cause).with_hint("use the sparse method, which is the default"))
}

impl Dense {
    /// Factors the whole of G.
    pub fn factor_whole(system: &System, progress: Progress) -> Result<Self> {
        check_size(system.sites.len(), system.row_count())?;
        progress.report(0.0)?;
        let (rows, slots): (Vec<_>, Vec<_>) = (system.rows.entries.iter().collect(), system.graph.slots().collect());
        Ok(Self { qr: PivotedQr::new(perturbation_matrix(system, &rows, &slots), system.tolerance) })
    }

    /// Random vectors of Ker G (Eq. 7), told from each entity's own point.
    pub fn free_motions(&self, system: &System, random: &mut Random) -> Vec<Lanes> {
        let anywhere = DMatrix::from_fn(width(system) * system.sites.len(), LANES, |_, _| random.draw());
        let free = self.qr.project_on_kernel(&anywhere);
        let mut nodes: Vec<Lanes> =
            (0..free.nrows() / 3).map(|node| free.fixed_view::<3, LANES>(3 * node, 0).transpose()).collect();
        for (entity, site) in nodes.chunks_mut(system.stride() as usize).zip(&system.sites) {
            let swing = entity[1] * site.point.cross_matrix();
            entity[0] += swing;
        }
        nodes
    }
}

impl Factorization for Dense {
    fn factor(&mut self, system: &System, rows: &[&[Entry]], tolerance: f64, progress: Progress) -> Result<()> {
        progress.report(0.0)?;
        let mut slots: Vec<Slot> = rows.iter().copied().flatten().map(|entry| system.owner(entry.node).0).collect();
        slots.sort_unstable();
        slots.dedup();
        self.qr = PivotedQr::new(perturbation_matrix(system, rows, &slots), tolerance);
        Ok(())
    }

    fn dependencies(&self) -> &impl Dependencies {
        &self.qr
    }
}

/// Algorithm 1 on the entities in `order`, with two corrections: one random free motion stands for
/// the whole basis, so that nothing is split that must rejoin; and `order` puts large rigid sets first.
pub(super) fn subdivide(system: &System, motions: &[Lanes], order: &[Slot], progress: Progress) -> Result<Lists<Slot>> {
    let mut parts = Lists::default();
    let mut remaining = order.to_vec();
    while !remaining.is_empty() {
        progress.report(1.0 - remaining.len() as f64 / order.len() as f64)?;
        let mut part = vec![remaining.remove(0)];
        // The members that narrowed the part's rigid motion; the others need not be asked again.
        let (mut witnesses, mut narrowed) = (part.clone(), 0);
        remaining.retain(|&entity| {
            let Some(rank) = rigid_rank(system, motions, &[&witnesses[..], &[entity]].concat()) else { return true };
            if std::mem::replace(&mut narrowed, rank) < rank {
                witnesses.push(entity);
            }
            part.push(entity);
            false
        });
        parts.push(part);
    }
    Ok(parts)
}

/// Eq. 20, the paper's `isFlexion`: `None` if B x = b has no solution for these entities.
/// Otherwise how many of the six rigid-body motions change them.
fn rigid_rank(system: &System, motions: &[Lanes], slots: &[Slot]) -> Option<usize> {
    if slots.iter().any(|&slot| super::parts::changes_size(system, motions, slot)) {
        return None;
    }
    let sites: Vec<Site> = slots.iter().map(|&slot| system.sites[slot]).collect();
    let motion = |lane: usize| {
        stacked(
            slots
                .iter()
                .zip(&sites)
                .map(|(&slot, site)| system.twist(motions, slot, lane).shifted(&-site.point))
                .collect(),
        )
    };
    let b = DMatrix::from_columns(&[motion(0), motion(1)]);
    let basis = PivotedQr::new(nominal_motions(&sites), system.tolerance);
    let invariant: usize = sites.iter().map(|site| site.symmetry.invariant_count()).sum();
    (basis.project_on_kernel(&b).norm() <= GROWTH * system.tolerance * (1.0 + b.norm()))
        .then(|| basis.rank() - invariant)
}
