//! For reading CAD files and their PMI.

/// Two units are the same if their sizes differ by less than this share. Files write an inch with six digits or more.
pub const SAME_UNIT: f64 = 1e-6;

/// The 3D page's mesh strays from the shape by at most this share of its size, which is about a pixel.
pub const MESH_DEFLECTION: f64 = 1e-3;
