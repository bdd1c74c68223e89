//! From a shape and new surfaces for its faces to a new solid.
