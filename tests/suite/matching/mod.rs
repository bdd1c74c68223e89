//! Following faces and constraints through an edit.
