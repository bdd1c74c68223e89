//! What every call shares: C's pointers as checked types, and errors and panics as statuses.
//!
//! Each argument type here has the layout of the pointer in the header. Only C makes them, on the
//! header's terms, so the functions that take them need no `unsafe` of their own.

use super::value::{ValueTree, c_string};
use crate::{Error, ErrorKind};
use serde_json::json;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

pub(super) type Status = i32;
pub(super) const OCCT_MISMATCH: Status = 5;
const INTERNAL: Status = 6;

pub(super) struct Failure {
    status: Status,
    message: CString,
    details: ValueTree,
}

pub(super) type Fallible<T> = Result<T, Failure>;

impl Failure {
    pub fn new(status: Status, message: &str) -> Self {
        Self { status, message: c_string(message), details: json!({}).into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Invalid => 1,
            ErrorKind::Io => 2,
            ErrorKind::TooLarge => 3,
            ErrorKind::Cancelled => 4,
            ErrorKind::Refused => 7,
        };
        let details = json!({"faces": error.faces(), "constraints": error.constraints()}).into();
        Self { details, ..Self::new(status, &error.to_string()) }
    }
}

#[unsafe(no_mangle)]
extern "C" fn flexion_error_message(error: Option<&Failure>) -> *const c_char {
    error.map_or(c"".as_ptr(), |error| error.message.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn flexion_error_details(error: Option<&Failure>) -> Option<&ValueTree> {
    error.map(|error| &error.details)
}

#[unsafe(no_mangle)]
extern "C" fn flexion_error_free(_: Option<Box<Failure>>) {}

pub(super) fn given<T>(pointer: Option<T>, name: &str) -> Fallible<T> {
    pointer.ok_or_else(|| Error::invalid(format!("`{name}` is null")).into())
}

/// A `T**` to store a new object in.
#[repr(transparent)]
pub(super) struct Out<'a, T>(Option<&'a mut MaybeUninit<Option<Box<T>>>>);

impl<T> Out<'_, T> {
    /// Stores null, which stays there if the call fails.
    pub fn cleared(mut self) -> Self {
        self.0.iter_mut().for_each(|place| _ = place.write(None));
        self
    }

    pub fn required(self, name: &str) -> Fallible<Self> {
        given(self.0, name).map(|place| Self(Some(place)).cleared())
    }

    pub fn store(self, object: impl Into<T>) {
        if let Some(place) = self.0 {
            place.write(Some(Box::new(object.into())));
        }
    }
}

pub(super) fn call(error: Out<Failure>, body: impl FnOnce() -> Fallible<()>) -> Status {
    let error = error.cleared();
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return 0,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Failure::new(INTERNAL, &format!("a fault in flexion: {}", cause.unwrap_or("unknown")))
        }
    };
    let status = failure.status;
    error.store(failure);
    status
}

/// A call that makes one object.
pub(super) fn make<T, U: Into<T>>(out: Out<T>, error: Out<Failure>, body: impl FnOnce() -> Fallible<U>) -> Status {
    call(error, || {
        let out = out.required("the result")?;
        body().map(|object| out.store(object))
    })
}

/// A `const char*`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(super) struct Text<'a>(*const c_char, std::marker::PhantomData<&'a CStr>);

impl<'a> Text<'a> {
    pub fn bytes(self) -> Option<&'a [u8]> {
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn optional(self, name: &str) -> Fallible<Option<&'a str>> {
        let text = self.bytes().map(std::str::from_utf8).transpose();
        text.map_err(|_| Error::invalid(format!("`{name}` is not UTF-8")).into())
    }

    pub fn get(self, name: &str) -> Fallible<&'a str> {
        given(self.optional(name)?, name)
    }

    pub fn path(self) -> Fallible<PathBuf> {
        #[cfg(unix)]
        return given(self.bytes(), "path")
            .map(|bytes| <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into());
        #[cfg(not(unix))]
        self.get("path").map(PathBuf::from)
    }
}

/// A `const T*` whose length is known from elsewhere.
#[repr(transparent)]
pub(super) struct Array<T>(*const T);

impl<T> Array<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub fn get(&self, count: usize, name: &str) -> Fallible<&[T]> {
        if count == 0 {
            return Ok(&[]);
        }
        given((!self.is_null()).then(|| unsafe { std::slice::from_raw_parts(self.0, count) }), name)
    }
}

impl<'a> Array<Text<'a>> {
    pub fn texts(&self, count: usize, name: &str) -> Fallible<Vec<&'a str>> {
        self.get(count, name)?.iter().map(|text| text.get(name)).collect()
    }

    pub fn pairs(&self, count: usize, name: &str) -> Fallible<Vec<(&'a str, &'a str)>> {
        Ok(self.texts(count.saturating_mul(2), name)?.chunks(2).map(|pair| (pair[0], pair[1])).collect())
    }
}

#[repr(C)]
pub(super) struct Callback {
    proceed: Option<unsafe extern "C" fn(f64, *mut c_void) -> c_int>,
    context: *mut c_void,
}

pub(super) fn proceed(callback: Option<&Callback>) -> impl Fn(f64) -> bool {
    move |fraction| match callback {
        Some(&Callback { proceed: Some(proceed), context }) => unsafe { proceed(fraction, context) != 0 },
        _ => true,
    }
}
