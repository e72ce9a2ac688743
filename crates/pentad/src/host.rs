//! What a host declares for scripts: functions and the like by name, and services such as the clock.

mod call;
mod function;
mod registry;
mod services;

pub use call::Call;
#[cfg(feature = "tools")]
pub(crate) use call::wrong_count;
pub(crate) use call::wrong_type;
pub(crate) use function::{Body, Parameter};
pub use function::{HostFunction, Returned};
pub(crate) use registry::{Declaration, Kind, Registry};
pub(crate) use services::{Random, Services};
