//! Shares the connected components between two threads.
//!
//! Nothing that is found in one component depends on another, so the result is the same as on one thread. The caller's
//! progress callback is called on the caller's thread alone, which passes a cancellation on to the other.

use crate::base::error::Result;
use crate::base::ids::{ComponentId, Id};
use crate::base::progress::Progress;
use crate::system::Components;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Starting a thread and its memory takes about as long as analysing a third of so many constraints.
const LEAST_SHARE: usize = 1000;
/// How often a caller that has done its own share is asked whether to go on.
const PATIENCE: Duration = Duration::from_millis(20);

/// Runs `first` on the first components and, where that pays, `rest` on the others at the same time. Otherwise `first`
/// gets them all. `work` is the number of constraints that a component brings.
pub(super) fn in_two_shares<T: Send>(
    graph: &Components,
    work: impl Fn(ComponentId) -> usize,
    first: impl FnOnce(Range<usize>, Progress) -> Result<T>,
    rest: impl FnOnce(Range<usize>, Progress) -> Result<T> + Send,
    progress: Progress,
) -> Result<(T, Option<T>)> {
    let (count, is_wanted) = (graph.ids().len(), &AtomicBool::new(true));
    let has_cores = || thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
    let Some(cut) = most_even_cut(graph, work).filter(|_| has_cores()) else {
        return Ok((first(0..count, progress)?, None));
    };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let other = thread::Builder::new().spawn_scoped(scope, move || {
            _ = sender.send(rest(cut.index()..count, Progress::new(Some(&|_| is_wanted.load(Ordering::Relaxed)))));
        });
        let Ok(other) = other else { return Ok((first(0..count, progress)?, None)) };
        // The first share's progress stands for both.
        let own = first(0..cut.index(), progress.stage(0.0, graph.share(cut).0.recip()));
        let both = own.and_then(|own| {
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(theirs) => return Ok((own, Some(theirs?))),
                    Err(RecvTimeoutError::Timeout) => progress.report(1.0)?,
                    Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(other.join().unwrap_err()),
                }
            }
        });
        is_wanted.store(false, Ordering::Relaxed);
        both
    })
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
