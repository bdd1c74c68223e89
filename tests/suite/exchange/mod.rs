//! Reading and writing CAD files, and their PMI.
