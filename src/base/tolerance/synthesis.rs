//! For choosing among candidate constraints.
