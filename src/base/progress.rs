//! Progress and cancellation.

use crate::base::error::{Error, ErrorKind, Result};

/// Passes progress on to the caller's callback, and turns its `false` into an error.
#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    callback: Option<&'a dyn Fn(f64) -> bool>,
    start: f64,
    width: f64,
}

impl<'a> Progress<'a> {
    pub const SILENT: Self = Self { callback: None, start: 0.0, width: 1.0 };

    pub fn new(callback: Option<&'a dyn Fn(f64) -> bool>) -> Self {
        Self { callback, ..Self::SILENT }
    }

    /// The stage of this work between two fractions of it.
    pub fn stage(self, from: f64, to: f64) -> Self {
        Self { start: self.start + from * self.width, width: (to - from) * self.width, ..self }
    }

    /// The stage that follows so many of `count` equal ones.
    pub fn share(self, done: usize, count: usize) -> Self {
        self.stage(done as f64 / count as f64, (done + 1) as f64 / count as f64)
    }

    /// A stage that can be cancelled but does not advance.
    pub fn paused_at(self, fraction: f64) -> Self {
        self.stage(fraction, fraction)
    }

    #[inline]
    pub fn report(self, fraction: f64) -> Result<()> {
        match self.callback {
            Some(proceed) if !proceed(self.start + self.width * fraction.clamp(0.0, 1.0)) => {
                Err(Error::new(ErrorKind::Cancelled, "cancelled"))
            }
            _ => Ok(()),
        }
    }

    /// For loops: reports on every 1,024th step.
    #[inline]
    pub fn step(self, done: usize, total: usize) -> Result<()> {
        if done % 1024 == 1023 { self.report(done as f64 / total.max(1) as f64) } else { Ok(()) }
    }
}
