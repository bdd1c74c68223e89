//! What every other folder uses: errors, ids, tolerances, units and small containers.

pub mod error;
pub mod ids;
pub mod lists;
pub mod memo;
pub mod progress;
pub mod text;
pub mod threads;
pub mod tolerance;
pub mod units;
pub mod words;
