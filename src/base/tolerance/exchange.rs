//! For reading CAD files and their PMI.
