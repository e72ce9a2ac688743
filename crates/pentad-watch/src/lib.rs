//! The event runner behind `pentad watch`: it runs eve rules on a stream of events, for months.
//!
//! Three parts know nothing of each other, and `runner` joins them:
//!
//! - `source` turns files and standard input into events, and `broker` does so for a message broker.
//! - `monitor` holds the rules and each device's values and timers. It does no I/O and is told the time.
//! - `sink` carries out the actions that the config binds.
//!
//! `store` keeps the monitor's devices and the sinks' queue in one transaction.

#![forbid(unsafe_code)]

mod action;
mod broker;
mod checker;
mod config;
mod event;
mod monitor;
mod report;
mod rule_files;
mod runner;
mod sink;
mod source;
mod store;
mod time;

pub use config::{Config, DecimalMark, Trigger};
pub use report::Console;
pub use runner::{Options, watch};
