//! For telling which face became which.
