//! Features, and the design that is inferred from them.
