//! The pointers that C passes in. Each is null, or else keeps the rules at the top of the header: it points to what its
//! type says, for the length of the call. Rust code never keeps one, and makes one only to lend its own memory to C.

use crate::{
    failure::{failure, guard},
    status::{PENTAD_ERROR_NULL, PENTAD_ERROR_UTF8, Status},
};
use pentad::{Error, ErrorKind, Result};
use std::{
    ffi::{CStr, c_char},
    path::Path,
};

/// `const T *`, or with `IS_MUTABLE` the `T *` of a handle, which changes only behind its own lock.
#[repr(transparent)]
pub(crate) struct Pointer<T, const IS_MUTABLE: bool>(*const T);

pub(crate) type In<T> = Pointer<T, false>;
pub(crate) type Handle<T> = Pointer<T, true>;

impl<T, const IS_MUTABLE: bool> Clone for Pointer<T, IS_MUTABLE> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, const IS_MUTABLE: bool> Copy for Pointer<T, IS_MUTABLE> {}

impl<T> Default for In<T> {
    fn default() -> Self {
        Self(std::ptr::null())
    }
}

#[cold]
pub(crate) fn null(parameter: &str) -> Error {
    failure(PENTAD_ERROR_NULL, format!("`{parameter}` is null"))
}

pub(crate) fn utf8<'a>(bytes: &'a [u8], parameter: &str) -> Result<&'a str> {
    std::str::from_utf8(bytes).map_err(|cause| {
        failure(PENTAD_ERROR_UTF8, format!("`{parameter}` is not UTF-8 from byte {} on", cause.valid_up_to()))
    })
}

impl<T, const IS_MUTABLE: bool> Pointer<T, IS_MUTABLE> {
    #[inline]
    pub(crate) fn optional(&self) -> Option<&T> {
        // SAFETY: the module's invariant.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub(crate) fn get(&self, parameter: &str) -> Result<&T> {
        self.optional().ok_or_else(|| null(parameter))
    }
}

impl<T> In<T> {
    /// Points into the library's own memory, which the header tells C how long it may use.
    pub(crate) fn lend(items: &[T]) -> Self {
        Self(items.as_ptr())
    }

    /// The array that C passed with this count. An empty one may be null.
    pub(crate) fn slice(&self, count: usize, parameter: &str) -> Result<&[T]> {
        if count == 0 {
            return Ok(&[]);
        }
        self.get(parameter)?;
        if std::alloc::Layout::array::<T>(count).is_err() {
            return Err(Error::new(ErrorKind::Usage, format!("`{parameter}` cannot be {count} long")));
        }
        // SAFETY: the module's invariant; the pointer is not null and the size fits an `isize`.
        Ok(unsafe { std::slice::from_raw_parts(self.0, count) })
    }

    pub(crate) fn raw(self) -> *const T {
        self.0
    }

    pub(crate) fn cast<U>(self) -> In<U> {
        Pointer(self.0.cast())
    }
}

impl In<c_char> {
    /// The text that C passed with this length, or with `usize::MAX` up to its terminator.
    pub(crate) fn bytes(&self, length: usize, parameter: &str) -> Result<&[u8]> {
        if length == usize::MAX {
            self.get(parameter)?;
            // SAFETY: the module's invariant; text without a length has a terminator.
            return Ok(unsafe { CStr::from_ptr(self.0) }.to_bytes());
        }
        let text = self.slice(length, parameter)?;
        // SAFETY: `c_char` is a byte.
        Ok(unsafe { std::slice::from_raw_parts(text.as_ptr().cast(), text.len()) })
    }

    pub(crate) fn text(&self, parameter: &str) -> Result<&str> {
        utf8(self.bytes(usize::MAX, parameter)?, parameter)
    }

    /// On Unix, a path is any bytes.
    pub(crate) fn path(&self, parameter: &str) -> Result<&Path> {
        #[cfg(unix)]
        let path: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(self.bytes(usize::MAX, parameter)?);
        #[cfg(not(unix))]
        let path = self.text(parameter)?;
        Ok(Path::new(path))
    }
}

impl<T> Handle<T> {
    /// Frees the handle, unless it is null or `close` refuses.
    pub(crate) fn free(self, close: impl FnOnce(&T) -> Result<()>) -> Status {
        guard(|| {
            let Some(content) = self.optional() else { return Ok(()) };
            close(content)?;
            // SAFETY: C frees only what it was given as a box, and only once.
            drop(unsafe { Box::from_raw(self.0.cast_mut()) });
            Ok(())
        })
    }
}

/// `T *`, where C wants a result. What it points to need not be initialised.
#[repr(transparent)]
pub(crate) struct Out<T>(*mut T);

impl<T: Default> Out<T> {
    pub(crate) fn is_wanted(&self) -> bool {
        !self.0.is_null()
    }

    /// Writes the result, if C wants it.
    #[inline]
    pub(crate) fn write(&self, result: T) {
        if self.is_wanted() {
            // SAFETY: the module's invariant.
            unsafe { self.0.write(result) }
        }
    }

    /// Writes a result that may be missing, and says whether it was there.
    pub(crate) fn write_found(&self, result: Option<T>) -> bool {
        let is_found = result.is_some();
        self.write(result.unwrap_or_default());
        is_found
    }

    /// Does the work of an exported function and writes its result, which after a failure is empty and safe to free.
    #[inline]
    pub(crate) fn fill_if_wanted(&self, work: impl FnOnce() -> Result<T>) -> Status {
        let mut result = T::default();
        let status = guard(|| work().map(|made| result = made));
        self.write(result);
        status
    }

    /// The same, for a result that C must take.
    #[inline]
    pub(crate) fn fill(&self, parameter: &str, work: impl FnOnce() -> Result<T>) -> Status {
        self.fill_if_wanted(|| if self.is_wanted() { work() } else { Err(null(parameter)) })
    }
}

/// A handle that C owns.
pub(crate) type Owned<T> = Option<Box<T>>;

impl<T> Out<Owned<T>> {
    /// As [`fill`](Self::fill), for a new handle.
    pub(crate) fn create(&self, parameter: &str, work: impl FnOnce() -> Result<T>) -> Status {
        self.fill(parameter, || work().map(|made| Some(Box::new(made))))
    }
}
