//! Parameters and expressions.
