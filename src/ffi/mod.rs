//! The C ABI. `include/flexion/flexion.h` documents each function, and what it asks of its pointers.

mod call;
mod constraints;
mod drive;
mod edit;
mod model;
mod report;
mod value;

use std::ffi::c_char;

#[unsafe(no_mangle)]
extern "C" fn flexion_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn flexion_abi_version() -> u32 {
    1
}

#[unsafe(no_mangle)]
extern "C" fn flexion_occt_version() -> u32 {
    #[cfg(feature = "occt")]
    return crate::occt::occt_version();
    #[cfg(not(feature = "occt"))]
    0
}

/// Null is `None`, so freeing is just dropping.
#[unsafe(no_mangle)]
extern "C" fn flexion_model_free(_: Option<Box<crate::Model>>) {}

#[unsafe(no_mangle)]
extern "C" fn flexion_report_free(_: Option<Box<crate::Report>>) {}
