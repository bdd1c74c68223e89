//! Two pieces of work at the same time.
//!
//! The caller's progress callback is called on the caller's thread alone, which passes a cancellation on to the other.

use super::error::Result;
use super::progress::Progress;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Starting a thread and its memory takes about as long as analysing a third of so many constraints.
pub(crate) const LEAST_SHARE: usize = 1000;
/// How often a caller that has done its own share is asked whether to go on.
const PATIENCE: Duration = Duration::from_millis(20);

/// Runs `first` here and `second` on another thread, or after it where there is no other to be had.
/// The progress of `first` stands for both.
pub(crate) fn side_by_side<A, B: Send>(
    first: impl FnOnce(Progress) -> Result<A>,
    second: impl Fn(Progress) -> Result<B> + Sync,
    progress: Progress,
) -> Result<(A, B)> {
    let (second, is_wanted) = (&second, &AtomicBool::new(true));
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let work = move || _ = sender.send(second(Progress::new(Some(&|_| is_wanted.load(Ordering::Relaxed)))));
        let has_cores = thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        let Some(Ok(other)) = has_cores.then(|| thread::Builder::new().spawn_scoped(scope, work)) else {
            return Ok((first(progress)?, second(progress.paused_at(1.0))?));
        };
        let both = first(progress).and_then(|own| {
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(theirs) => return Ok((own, theirs?)),
                    Err(RecvTimeoutError::Timeout) => progress.report(1.0)?,
                    Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(other.join().unwrap_err()),
                }
            }
        });
        is_wanted.store(false, Ordering::Relaxed);
        both
    })
}
