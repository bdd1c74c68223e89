//! The verdict as a designer reads it.
