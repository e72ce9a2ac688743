//! What the config binds each action to.

use super::{
    command::Command,
    deadline::Deadline,
    script::Script,
    template::{Payload, Template},
};
use crate::{
    action::Action,
    broker::{Broker, Done, Publication},
    config::{self, Config},
    report::{Console, prefixed, problem},
    time,
};
use pentad::{Engine, Result};
use std::{
    collections::HashMap,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
        mpsc::{RecvTimeoutError, channel},
    },
    time::Duration,
};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// The longest topic that MQTT can carry.
const LONGEST_TOPIC: usize = u16::MAX as usize;

enum Target {
    Publish { topic: Template, payload: Payload, is_retained: bool },
    Command(Command),
    Script(Script),
}

pub struct Bindings {
    targets: HashMap<String, (Target, Duration)>,
    pub broker: OnceLock<Arc<dyn Broker>>,
    is_cancelled: Arc<AtomicBool>,
}

impl Bindings {
    /// Checks each binding and compiles its script with `engine`.
    pub fn new(config: &Config, engine: &Engine, console: &Arc<dyn Console>) -> Result<Self> {
        let mut targets = HashMap::new();
        for (name, binding) in &config.actions {
            let target = target(binding, config, engine, console);
            let target = target.map_err(|error| prefixed(format_args!("the config's action `{name}`"), error))?;
            targets.insert(name.clone(), (target, binding.timeout.unwrap_or(DEFAULT_TIMEOUT)));
        }
        Ok(Self { targets, broker: OnceLock::new(), is_cancelled: Arc::default() })
    }

    pub fn is_bound(&self, name: &str) -> bool {
        self.targets.contains_key(name)
    }

    /// Whether an action occupies a thread while it lasts.
    pub fn needs_thread(&self, name: &str) -> bool {
        matches!(self.targets.get(name), Some((Target::Command(_) | Target::Script(_), _)))
    }

    pub fn publishes(&self) -> bool {
        self.targets.keys().any(|name| !self.needs_thread(name))
    }

    /// Begins an action without waiting for it.
    pub fn start(self: &Arc<Self>, action: Action, done: Done) {
        if !self.needs_thread(&action.name) {
            return self.publish(&action, done);
        }
        let (bindings, (sender, receiver)) = (Arc::clone(self), channel::<Done>());
        let unlimited = Deadline::new(Duration::MAX, Arc::clone(&self.is_cancelled));
        let work = move || receiver.recv().map(|done| done(bindings.perform(&action, &unlimited)));
        match std::thread::Builder::new().spawn(work) {
            Ok(_) => _ = sender.send(done),
            Err(cause) => done(Err(problem(format!("cannot start a thread: {cause}")))),
        }
    }

    /// Carries an action out, within its own time-out and that of the script that calls it.
    fn perform(self: &Arc<Self>, action: &Action, outer: &Deadline) -> Result<()> {
        match self.targets.get(&action.name) {
            Some((Target::Command(command), timeout)) => command.run(action, &outer.within(*timeout)),
            Some((Target::Script(script), timeout)) => {
                let bindings = Arc::clone(self);
                script.run(action, &outer.within(*timeout), Box::new(move |action, it| bindings.perform(action, it)))
            }
            _ => {
                let (sender, receiver) = channel();
                self.publish(action, Box::new(move |result| _ = sender.send(result)));
                loop {
                    match receiver.recv_timeout(Deadline::PULSE) {
                        Ok(result) => return result,
                        Err(RecvTimeoutError::Timeout) => outer.check()?,
                        Err(RecvTimeoutError::Disconnected) => {
                            return Err(problem("the broker's connection is closed"));
                        }
                    }
                }
            }
        }
    }

    fn publish(&self, action: &Action, done: Done) {
        let (Some((Target::Publish { topic, payload, is_retained }, _)), Some(broker)) =
            (self.targets.get(&action.name), self.broker.get())
        else {
            return done(Err(problem("the config no longer binds it")));
        };
        match (topic.topic(action), payload.text(action)) {
            (Ok(topic), _) if !(1..=LONGEST_TOPIC).contains(&topic.len()) => {
                done(Err(problem(format!("its topic is empty or longer than {LONGEST_TOPIC} bytes"))));
            }
            (Ok(topic), Ok(payload)) => broker.publish(Publication { topic, payload, is_retained: *is_retained }, done),
            (Err(error), _) | (_, Err(error)) => done(Err(error)),
        }
    }

    /// Ends the commands and scripts that are running.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

fn target(binding: &config::Binding, config: &Config, engine: &Engine, console: &Arc<dyn Console>) -> Result<Target> {
    match binding {
        config::Binding { publish: Some(topic), command: None, script: None, timeout: None, payload, retain } => {
            if topic.contains(['+', '#']) {
                return Err(problem("a topic to publish to can have no `+` or `#`"));
            }
            let (topic, payload) = (Template::parse(topic)?, Payload::parse(payload.as_ref())?);
            Ok(Target::Publish { topic, payload, is_retained: retain.unwrap_or(false) })
        }
        config::Binding { command: Some(words), publish: None, script: None, payload: None, retain: None, .. } => {
            Command::new(words, config).map(Target::Command)
        }
        config::Binding { script: Some(path), publish: None, command: None, payload: None, retain: None, .. } => {
            let callable = config.actions.iter().filter(|(_, other)| other.script.is_none()).map(|(name, _)| name);
            Script::new(path, engine.clone(), time::zone(config)?, callable, Arc::clone(console)).map(Target::Script)
        }
        _ => Err(problem("it needs exactly one of `publish`, `command` and `script`")
            .with_help("`payload` and `retain` go with `publish`, and `timeout` with the other two")),
    }
}
