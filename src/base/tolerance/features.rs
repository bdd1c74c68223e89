//! For recognising features.
