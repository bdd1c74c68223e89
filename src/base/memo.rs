//! Room in a value for what a later layer works out from it and wants again.

use std::any::Any;
use std::sync::OnceLock;

/// Holds one value, of a type that its one user chooses. A clone is empty, for a clone is made to be changed.
#[derive(Default)]
pub(crate) struct Memo(OnceLock<Box<dyn Any + Send + Sync>>);

impl Memo {
    /// The value, which starts as its type's default.
    pub fn get<T: Any + Default + Send + Sync>(&self) -> &T {
        self.0.get_or_init(|| Box::new(T::default())).downcast_ref().expect("a memo is used with one type only")
    }
}

impl Clone for Memo {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The value in `cell`, made now if there is none. A failure is not kept, so cancelled work is done again.
pub(crate) fn kept_or<T, E>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(kept) => Ok(kept),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}
