//! Message brokers, which are a source and a sink at once. Another kind is one file here and one line in [`connect`].

mod mqtt;
mod tls;

use crate::{config::Mqtt, event::Inbox, report::Console};
use pentad::{Error, ErrorKind, Result};
use std::sync::Arc;

/// Told how an action ended.
pub type Done = Box<dyn FnOnce(Result<()>) + Send>;

#[derive(Clone)]
pub struct Publication {
    pub topic: String,
    pub payload: String,
    pub is_retained: bool,
}

/// A connection that mends itself. It sends what it receives to the runner's inbox.
pub trait Broker: Send + Sync {
    /// Calls `done` once the broker has taken or refused the message, however long it is away. Never waits.
    fn publish(&self, publication: Publication, done: Done);

    /// Sends the acknowledgements that are due, and leaves.
    fn close(&self);
}

/// How the broker knows this runner.
pub struct Session {
    pub client_id: String,
    /// Whether a later process will take it up.
    pub is_lasting: bool,
    /// What an earlier process subscribed to.
    pub old_filters: Vec<String>,
}

/// Checks the settings and starts connecting.
pub fn connect(
    url: &str,
    config: &Mqtt,
    session: Session,
    inbox: Inbox,
    console: Arc<dyn Console>,
) -> Result<Arc<dyn Broker>> {
    match url.split_once("://") {
        Some((scheme @ ("mqtt" | "mqtts"), address)) => {
            mqtt::connect(address, scheme == "mqtts", config, session, inbox, console)
        }
        _ => Err(Error::new(ErrorKind::Usage, "a broker is written as mqtt://HOST:PORT or mqtts://HOST:PORT")),
    }
}
