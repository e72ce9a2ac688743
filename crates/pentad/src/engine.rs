//! The engine: what a host declares, and the limits.

use crate::{
    error::{Error, Result},
    host::{Body, Call, Declaration, HostFunction, Kind, Parameter, Registry, Returned, Services, wrong_type},
    value::{Members, Type, Value, json_members, type_of},
};
use alloc::{string::String, sync::Arc, vec::Vec};
use core::time::Duration;
use pentad_vm::{Limit, Limits};

/// What a host offers to scripts in every language, and the limits that they run under.
///
/// Scripts reach nothing but what is declared here or set in their [`Context`](crate::Context). An engine is cheap to
/// clone, and a change to it affects only contexts made afterwards.
///
/// ```
/// use pentad::{Engine, Language};
/// use std::sync::mpsc::channel;
///
/// let (sender, said) = channel();
/// let mut engine = Engine::new();
/// engine
///     .computed("light", || 12)
///     .operator("near", |left: f64, right: f64| (left - right).abs() < 5.0)
///     .function("say", move |text: String| sender.send(text));
/// engine.eval::<()>(Language::Eve, r#"if ($light near 10) { say("dusk") }"#)?;
/// assert_eq!(said.try_recv().unwrap(), "dusk");
/// # Ok::<(), pentad::Error>(())
/// ```
#[derive(Clone)]
pub struct Engine(pub(crate) Arc<Declarations>);

#[derive(Clone)]
pub(crate) struct Declarations {
    pub limits: Limits,
    pub registry: Registry,
    pub values: Vec<(String, Value)>,
    pub any_action: Option<Arc<Body>>,
    pub services: Services,
    #[cfg(feature = "compiler")]
    pub loader: Option<Arc<crate::source::Loader>>,
    #[cfg(all(feature = "std", feature = "compiler"))]
    pub include_folders: Vec<std::path::PathBuf>,
    #[cfg(feature = "encodings")]
    pub encoding: Option<&'static encoding_rs::Encoding>,
    #[cfg(feature = "tools")]
    pub variables: alloc::collections::BTreeMap<String, Type>,
    #[cfg(feature = "tools")]
    pub listener: Option<Arc<crate::explain::Listener>>,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl core::fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Engine").field("limits", &self.0.limits).finish_non_exhaustive()
    }
}

impl Engine {
    /// An engine with no declarations and the default limits.
    pub fn new() -> Self {
        Self(Arc::new(Declarations {
            limits: Limits::DEFAULT,
            registry: Registry::default(),
            values: Vec::new(),
            any_action: None,
            services: Services::default(),
            #[cfg(feature = "compiler")]
            loader: None,
            #[cfg(all(feature = "std", feature = "compiler"))]
            include_folders: Vec::new(),
            #[cfg(feature = "encodings")]
            encoding: None,
            #[cfg(feature = "tools")]
            variables: alloc::collections::BTreeMap::new(),
            #[cfg(feature = "tools")]
            listener: None,
        }))
    }

    pub(crate) fn edit(&mut self, change: impl FnOnce(&mut Declarations)) -> &mut Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// Changes a limit. `u64::MAX` lifts it as far as it goes.
    pub fn set_limit(&mut self, limit: Limit, value: u64) -> &mut Self {
        self.edit(|declarations| declarations.limits.set(limit, value))
    }

    /// The value of a limit.
    pub fn limit(&self, limit: Limit) -> u64 {
        self.0.limits.get(limit)
    }

    /// Declares a variable that each context starts with its own copy of.
    pub fn value(&mut self, name: &str, value: impl Into<Value>) -> &mut Self {
        self.edit(|declarations| declarations.values.push((name.into(), value.into())))
    }

    fn declare<M, F: HostFunction<M>>(&mut self, kind: Kind, name: &str, function: F) -> &mut Self {
        let body = Arc::new(move |call: &mut Call<'_, '_>| function.invoke(call));
        let declaration = Declaration { kind, name: name.into(), parameters: F::parameters(), result: F::RESULT, body };
        self.edit(|declarations| declarations.registry.declare(declaration))
    }

    /// Declares a variable that is computed on each read, such as one of eve's data sources (named without its `$`).
    /// A value stored in the context under the same name hides it.
    pub fn computed<M>(&mut self, name: &str, read: impl HostFunction<M>) -> &mut Self {
        self.declare(Kind::Computed, name, read)
    }

    /// Declares a function, which also serves as an action in eve and a statement in pyi.
    ///
    /// Wrong arguments are an error, or in fscript a soft failure. fscript's own functions cannot be replaced; pyi's
    /// can, for scripts compiled afterwards.
    pub fn function<M>(&mut self, name: &str, function: impl HostFunction<M>) -> &mut Self {
        self.declare(Kind::Function, name, function)
    }

    /// Declares a binary operator for eve, written as a word: `$time matchCron "0 6 * * *"`.
    pub fn operator<M>(&mut self, name: &str, operator: impl HostFunction<M>) -> &mut Self {
        self.declare(Kind::Operator, name, operator)
    }

    /// Declares a statement of pyi or an action of eve that expressions cannot call, with the types allowed for each
    /// argument. They must match exactly: a bool is not an int, nor an int a float.
    ///
    /// ```
    /// use pentad::{Engine, Language, Type};
    ///
    /// let mut engine = Engine::new();
    /// engine.command("valve", &[&[Type::Int], &[Type::Bool]], |number: u8, open: bool| println!("{number}: {open}"));
    /// assert!(engine.eval::<()>(Language::Pyi, "valve 2 True").is_ok());
    /// assert!(engine.eval::<()>(Language::Pyi, "valve 2.0 True").is_err());
    /// ```
    pub fn command<M>(&mut self, name: &str, types: &[&[Type]], command: impl HostFunction<M>) -> &mut Self {
        let parameters: Vec<_> =
            types.iter().map(|&types| Parameter { types: types.into(), is_optional: false }).collect();
        let declared = Some(parameters.clone());
        let body =
            Arc::new(move |call: &mut Call<'_, '_>| check_types(call, &parameters).and_then(|()| command.invoke(call)));
        let declaration =
            Declaration { kind: Kind::Command, name: name.into(), parameters: declared, result: Type::Any, body };
        self.edit(|declarations| declarations.registry.declare(declaration))
    }

    /// Handles every action of eve that has no declaration of its own. [`Call::name`] says which it is.
    pub fn on_action<R: Returned>(
        &mut self,
        action: impl Fn(&mut Call<'_, '_>) -> R + Send + Sync + 'static,
    ) -> &mut Self {
        let body = Arc::new(move |call: &mut Call<'_, '_>| action(call).into_result().map(|_| pentad_vm::Value::NONE));
        self.edit(|declarations| declarations.any_action = Some(body))
    }

    /// Takes what scripts print, a line at a time with its line end. The default is standard output, or without `std`
    /// nowhere.
    pub fn on_output<R: Returned>(&mut self, sink: impl Fn(&[u8]) -> R + Send + Sync + 'static) -> &mut Self {
        self.edit(|it| it.services.output = Some(Arc::new(move |bytes| sink(bytes).into_result().map(drop))))
    }

    /// Takes fscript's soft failures, which are ignored by default. Returning one as the error ends the run, so
    /// `on_warning(Err::<(), _>)` makes the engine strict.
    pub fn on_warning<R: Returned>(&mut self, handler: impl Fn(Error) -> R + Send + Sync + 'static) -> &mut Self {
        self.edit(|it| it.services.warning = Some(Arc::new(move |warning| handler(warning).into_result().map(drop))))
    }

    /// Does the waiting for fscript's `sleep_ms`, or returns [`Error::suspend`]. By default the thread sleeps, at a step
    /// for each microsecond, and can be interrupted.
    pub fn on_sleep<R: Returned>(&mut self, sleep: impl Fn(Duration) -> R + Send + Sync + 'static) -> &mut Self {
        self.edit(|it| it.services.sleep = Some(Arc::new(move |length| sleep(length).into_result().map(drop))))
    }

    /// Gives scripts the time since 1970. The default is the system's clock, or without `std` zero.
    pub fn clock(&mut self, now: impl Fn() -> Duration + Send + Sync + 'static) -> &mut Self {
        self.edit(|declarations| declarations.services.clock = Some(Arc::new(now)))
    }

    /// Sets the seconds by which local time is ahead of UTC, for fscript's `date_time_create`. The default is zero.
    pub fn utc_offset(&mut self, seconds: i32) -> &mut Self {
        self.edit(|declarations| declarations.services.utc_offset = seconds)
    }

    /// Gives scripts random bits. The default is a fast generator for each context, not fit for secrets, which without
    /// `std` always starts from the same seed.
    pub fn random(&mut self, next: impl Fn() -> u64 + Send + Sync + 'static) -> &mut Self {
        self.edit(|declarations| declarations.services.random = Some(Arc::new(next)))
    }

    /// Reads JSON as [`Value::from_json`] does, but within this engine's limits. Errors call the text `name`.
    pub fn parse_json(&self, name: &str, text: &str) -> Result<Value> {
        Value::from_json_within(text, name, &self.0.limits)
    }

    /// For the event runner: the members of a JSON object, or `None` for other JSON.
    #[doc(hidden)]
    pub fn parse_json_members<'a>(&'a self, text: &'a str) -> Result<Option<Members<'a>>> {
        json_members(text, &self.0.limits)
    }
}

fn check_types(call: &mut Call<'_, '_>, parameters: &[Parameter]) -> Result<()> {
    call.expect_count(parameters.len(), parameters.len())?;
    for (index, (Parameter { types, .. }, &argument)) in parameters.iter().zip(call.arguments).enumerate() {
        let (found, description) = type_of(argument);
        if !types.iter().any(|&allowed| allowed == Type::Any || allowed == found) {
            return Err(Error(wrong_type(call.name, index, types, description)));
        }
    }
    Ok(())
}
