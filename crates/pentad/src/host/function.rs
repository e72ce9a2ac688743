//! Turns plain closures into functions that scripts can call.

use super::call::Call;
use crate::{
    error::{Error, Result},
    value::{FromValue, ToValue, Type},
};
use alloc::{boxed::Box, vec, vec::Vec};
use pentad_vm as vm;

/// A host function with its types erased.
pub(crate) type Body = dyn Fn(&mut Call<'_, '_>) -> Result<vm::Value> + Send + Sync;

/// One parameter of a host function.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) types: Vec<Type>,
    #[cfg_attr(not(feature = "tools"), allow(dead_code))]
    pub(crate) is_optional: bool,
}

/// What a host's closure may return: any [`ToValue`], or a `Result` of one whose error becomes [`Error::host`].
pub trait Returned {
    #[doc(hidden)]
    type Value: ToValue;

    #[doc(hidden)]
    fn into_result(self) -> Result<Self::Value>;
}

impl<T: ToValue> Returned for T {
    type Value = T;

    fn into_result(self) -> Result<T> {
        Ok(self)
    }
}

impl<T: ToValue, E: Into<Box<dyn core::error::Error + Send + Sync>>> Returned for Result<T, E> {
    type Value = T;

    fn into_result(self) -> Result<T> {
        self.map_err(Error::host)
    }
}

/// A closure that scripts can call: one with up to eight [`FromValue`] parameters, or with one `&mut` [`Call`].
///
/// Scripts may leave out trailing `Option` parameters. `Marker` only tells the implementations apart.
pub trait HostFunction<Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    const RESULT: Type;

    /// The parameters, unless it takes any.
    #[doc(hidden)]
    fn parameters() -> Option<Vec<Parameter>>;

    #[doc(hidden)]
    fn invoke(&self, call: &mut Call<'_, '_>) -> Result<vm::Value>;
}

fn finish(result: impl Returned, call: &mut Call<'_, '_>) -> Result<vm::Value> {
    result.into_result()?.store(&mut call.runtime.heap).map_err(Error)
}

impl<F, R> HostFunction<(Call<'static, 'static>, R)> for F
where
    F: Fn(&mut Call<'_, '_>) -> R + Send + Sync + 'static,
    R: Returned,
{
    const RESULT: Type = R::Value::TYPE;

    fn parameters() -> Option<Vec<Parameter>> {
        None
    }

    fn invoke(&self, call: &mut Call<'_, '_>) -> Result<vm::Value> {
        finish(self(call), call)
    }
}

macro_rules! typed_function {
    ($($parameter:ident $index:literal),*) => {
        impl<F, R, $($parameter),*> HostFunction<fn($($parameter),*) -> R> for F
        where
            F: Fn($($parameter),*) -> R + Send + Sync + 'static,
            R: Returned,
            $($parameter: FromValue,)*
        {
            const RESULT: Type = R::Value::TYPE;

            fn parameters() -> Option<Vec<Parameter>> {
                Some(vec![$(Parameter { types: vec![$parameter::TYPE], is_optional: $parameter::IS_OPTIONAL }),*])
            }

            fn invoke(&self, call: &mut Call<'_, '_>) -> Result<vm::Value> {
                let optional: &[bool] = &[$($parameter::IS_OPTIONAL),*];
                call.expect_count(optional.iter().rposition(|&is| !is).map_or(0, |last| last + 1), optional.len())?;
                finish(self($(call.argument::<$parameter>($index)?),*), call)
            }
        }
    };
}

typed_function!();
typed_function!(P0 0);
typed_function!(P0 0, P1 1);
typed_function!(P0 0, P1 1, P2 2);
typed_function!(P0 0, P1 1, P2 2, P3 3);
typed_function!(P0 0, P1 1, P2 2, P3 3, P4 4);
typed_function!(P0 0, P1 1, P2 2, P3 3, P4 4, P5 5);
typed_function!(P0 0, P1 1, P2 2, P3 3, P4 4, P5 5, P6 6);
typed_function!(P0 0, P1 1, P2 2, P3 3, P4 4, P5 5, P6 6, P7 7);
