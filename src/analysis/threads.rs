//! Shares the connected components between two threads.
//!
//! Nothing that is found in one component depends on another, so the result is the same as on one thread.

use crate::base::error::Result;
use crate::base::ids::{ComponentId, Id};
use crate::base::progress::Progress;
use crate::base::threads::{LEAST_SHARE, side_by_side};
use crate::system::Components;
use std::ops::Range;

/// Runs `first` on the first components and, where that pays, `rest` on the others at the same time. Otherwise `first`
/// gets them all. `work` is the number of constraints that a component brings.
pub(super) fn in_two_shares<T: Send>(
    graph: &Components,
    work: impl Fn(ComponentId) -> usize,
    first: impl FnOnce(Range<usize>, Progress) -> Result<T>,
    rest: impl Fn(Range<usize>, Progress) -> Result<T> + Sync,
    progress: Progress,
) -> Result<(T, Option<T>)> {
    let count = graph.ids().len();
    let Some(cut) = most_even_cut(graph, work) else { return Ok((first(0..count, progress)?, None)) };
    let own = |progress: Progress| first(0..cut.index(), progress.stage(0.0, graph.share(cut).0.recip()));
    let (own, theirs) = side_by_side(own, |progress| rest(cut.index()..count, progress), progress)?;
    Ok((own, Some(theirs)))
}

/// The first component of the second share; `None` if either share would be too small.
fn most_even_cut(graph: &Components, work: impl Fn(ComponentId) -> usize) -> Option<ComponentId> {
    let (total, mut before) = (graph.ids().map(&work).sum::<usize>(), 0);
    let smaller_share = |cut: ComponentId| {
        let share = before.min(total - before);
        before += work(cut);
        (share, cut)
    };
    graph.ids().map(smaller_share).max().filter(|best| best.0 >= LEAST_SHARE).map(|best| best.1)
}
