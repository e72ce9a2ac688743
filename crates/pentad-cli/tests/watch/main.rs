//! `pentad watch` as its users run it.

#![cfg(unix)]

mod actions;
mod live;
mod mosquitto;
mod mqtt;
mod replay;
mod support;
