//! Rebuilding solids on new surfaces.
