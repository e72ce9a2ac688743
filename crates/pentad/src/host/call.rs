//! What a host function sees of the call being made.

use crate::{
    error::{Error, Position, Result},
    value::{FromValue, ToValue, Type, Value},
};
use alloc::{format, vec::Vec};
use core::any::Any;
use pentad_vm::{self as vm, ErrorKind, Fault, Runtime};

/// A call from a script to the host, for a function that takes any number of arguments or needs the context.
///
/// ```
/// use pentad::{Call, Engine, Language, Result};
///
/// let mut engine = Engine::new();
/// engine.function("total", |call: &mut Call| -> Result<f64> {
///     (0..call.count()).map(|index| call.argument::<f64>(index)).sum()
/// });
/// assert_eq!(engine.eval::<f64>(Language::Fscript, "total(1, 2, 3.5)")?, 6.5);
/// # Ok::<(), pentad::Error>(())
/// ```
pub struct Call<'a, 'b> {
    pub(crate) runtime: &'a mut Runtime<'b>,
    pub(crate) name: &'a str,
    pub(crate) arguments: &'a [vm::Value],
    pub(crate) data: Option<&'a mut (dyn Any + Send)>,
    /// Set when the script passed the wrong arguments, as opposed to the function failing.
    pub(crate) is_misuse: bool,
}

impl Call<'_, '_> {
    /// The name that the script called.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The number of arguments.
    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    /// The argument at `index`, from 0. One that was not given is none.
    pub fn argument<T: FromValue>(&mut self, index: usize) -> Result<T> {
        let value = self.arguments.get(index).copied().unwrap_or(vm::Value::NONE);
        T::load(self.runtime, value).map_err(|mut fault| {
            if !fault.is_fatal() {
                fault.message = format!("argument {} of `{}`: {}", index.saturating_add(1), self.name, fault.message);
                self.is_misuse = true;
            }
            Error(fault)
        })
    }

    /// Every argument.
    pub fn arguments(&mut self) -> Result<Vec<Value>> {
        crate::value::load_all(self.runtime, self.arguments).map_err(Error)
    }

    /// Reads a variable that is stored in the context.
    pub fn get<T: FromValue>(&mut self, name: &str) -> Result<Option<T>> {
        crate::value::load_variable(self.runtime, name).map_err(Error)
    }

    /// Writes a variable of the context.
    pub fn set(&mut self, name: &str, value: impl ToValue) -> Result<()> {
        let value = value.store(&mut self.runtime.heap).map_err(Error)?;
        self.runtime.set_variable(name.as_bytes(), value).map_err(Error)
    }

    /// What the host gave to [`Context::set_data`](crate::Context::set_data), if it is a `T`.
    pub fn data<T: Any>(&mut self) -> Option<&mut T> {
        self.data.as_deref_mut()?.downcast_mut()
    }

    /// Counts the function's own work towards the step limit, and fails if that is reached or the run is interrupted.
    pub fn charge(&self, steps: usize) -> Result<()> {
        self.runtime.heap.charge(steps).map_err(Error)
    }

    /// Waits as fscript's `sleep_ms` does; see [`Engine::on_sleep`](crate::Engine::on_sleep).
    pub fn sleep(&mut self, length: core::time::Duration) -> Result<()> {
        self.runtime.sleep(length.as_micros().try_into().unwrap_or(u64::MAX)).map_err(Error)
    }

    /// Where in the script the call is.
    pub fn position(&self) -> Option<Position> {
        self.runtime.location().map(Position)
    }

    /// Fails unless the number of arguments is within `minimum..=maximum`. In fscript that is a soft failure.
    pub fn expect_count(&mut self, minimum: usize, maximum: usize) -> Result<()> {
        if (minimum..=maximum).contains(&self.count()) {
            return Ok(());
        }
        self.is_misuse = true;
        Err(Error(wrong_count(self.name, minimum, maximum, self.count())))
    }
}

/// The error for a call with `count` arguments. A `maximum` of `usize::MAX` stands for any number.
pub(crate) fn wrong_count(name: &str, minimum: usize, maximum: usize, count: usize) -> Fault {
    let (range, last) = match maximum {
        usize::MAX => (format!("at least {minimum}"), minimum),
        _ if minimum == maximum => (format!("{maximum}"), maximum),
        _ => (format!("{minimum} to {maximum}"), 0),
    };
    let plural = if last == 1 { "" } else { "s" };
    Fault::new(ErrorKind::Arguments, format!("`{name}` takes {range} argument{plural}, not {count}"))
}

/// The error for the argument at `index`, which has none of the `allowed` types.
pub(crate) fn wrong_type(name: &str, index: usize, allowed: &[Type], found: &str) -> Fault {
    let allowed = allowed.iter().map(|allowed| allowed.name()).collect::<Vec<_>>().join(" or ");
    Fault::new(ErrorKind::Arguments, format!("argument {} of `{name}`: expected {allowed}, found {found}", index + 1))
}
