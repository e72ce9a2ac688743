//! The loop that joins a source, the monitor, the sinks and the store.
//!
//! Work becomes safe in a checkpoint, always in this order: the printed lines are flushed, state and bound actions are
//! committed together, the events are acknowledged, and the actions start. A kill at any point repeats work and loses
//! none. A checkpoint comes whenever the inbox is empty, so under load one write covers many events.

use crate::{
    action::Action,
    broker::{self, Broker, Session},
    checker::Checker,
    config::Config,
    event::{Body, Inbox, Input},
    monitor::{self, Monitor},
    report::{Console, counted, excerpt, prefixed, problem},
    rule_files::RuleFiles,
    sink::{Bindings, Queue},
    source::{Columns, Stream},
    store::{Contents, Store},
    time,
};
use pentad::{Engine, Error, ErrorKind, Result};
use std::{
    fmt::Display,
    hash::{BuildHasher, RandomState},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{Receiver, sync_channel},
    },
    time::{Duration, Instant},
};

/// Messages, or batches of lines, that may wait for the runner.
const INBOX_SIZE: usize = 32;
/// The longest time between checkpoints, and between looks at the rule files and at the signal to stop.
const BEAT: Duration = Duration::from_millis(200);
/// How long unfinished actions get when the runner stops, or when it has nothing to wait for but an absent broker.
const GRACE: Duration = Duration::from_secs(10);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
const MOST_SILENT_VARIABLES: usize = 10;

/// What to watch, and how.
pub struct Options {
    /// The eve files, in the order in which their rules run.
    pub rules: Vec<PathBuf>,
    /// A file of events, or `-`. Without it they come from the subscriptions, or else from standard input.
    pub events: Option<PathBuf>,
    /// The config, with the command line laid over it.
    pub config: Config,
    /// Whether to run bound actions for events from a file too.
    pub runs_actions_in_replay: bool,
    /// Whether to leave everything as it is: no bound action, no write to the state, and a session of its own.
    pub is_dry_run: bool,
    /// Whether to show how each run of a rule went, and why it did or did not act.
    pub explains: bool,
    /// The limits and the encoding.
    pub engine: Engine,
    /// The same, with what bound scripts can count on.
    pub script_engine: Engine,
    /// Ends the run cleanly once it is set.
    pub stop: Arc<AtomicBool>,
    /// Takes the output.
    pub console: Arc<dyn Console>,
}

/// Runs until the events end or it is told to stop. Gives false if they ended and something on the way went wrong.
pub fn watch(mut options: Options) -> Result<bool> {
    if options.events.is_some() {
        options.config.mqtt.subscribe.clear();
    }
    let (inbox, inputs) = sync_channel(INBOX_SIZE);
    let mut runner = Runner::start(&options, inbox)?;
    let result = runner.run(inputs);
    options.console.progress("");
    let result = result.and_then(|has_ended| runner.finish().map(|is_clean| is_clean || !has_ended));
    runner.broker.iter().for_each(|broker| broker.close());
    result
}

/// Where actions go.
struct Outlet<'a> {
    options: &'a Options,
    /// Absent when bound actions do not run.
    queue: Option<Queue>,
    /// Whether the events can wait for room in the queue, as those of a recording can.
    waits: bool,
    actions: u64,
}

impl Outlet<'_> {
    fn emit(&mut self, action: Action) -> Result<()> {
        let line = action.to_value().to_json() + "\n";
        self.options.console.print(&line)?;
        self.actions += 1;
        let Some(queue) = &mut self.queue else { return Ok(()) };
        while self.waits && queue.is_full_for(&action) && !self.options.stop.load(Ordering::Relaxed) {
            queue.release();
            queue.collect(BEAT);
        }
        queue.push(action, line.trim_end());
        Ok(())
    }
}

struct Runner<'a> {
    options: &'a Options,
    files: RuleFiles,
    monitor: Monitor<'a>,
    outlet: Outlet<'a>,
    store: Option<Store>,
    stream: Option<Stream>,
    broker: Option<Arc<dyn Broker>>,
    client_id: String,
    /// These acknowledge the messages since the last checkpoint.
    receipts: Vec<Box<dyn FnOnce() + Send>>,
    start: Instant,
    events: u64,
    skipped: u64,
}

impl<'a> Runner<'a> {
    fn start(options: &'a Options, inbox: Inbox) -> Result<Self> {
        let Options { config, engine, console, .. } = options;
        let mut rule_engine = engine.clone();
        monitor::declare(&mut rule_engine);
        if options.explains {
            let console = Arc::clone(console);
            rule_engine.on_explain(move |explanation| console.note(&explanation.to_string()));
        }
        let files = RuleFiles::read(rule_engine.clone(), Checker::new(engine, config)?, &options.rules, &**console)?;
        let mut monitor = Monitor::new(&rule_engine, config, &files.files, Arc::clone(console))?;
        monitor.explains = options.explains;
        let bindings = Arc::new(Bindings::new(config, &options.script_engine, console)?);
        let (file, subscribes) =
            (options.events.as_deref().filter(|path| *path != "-"), !config.mqtt.subscribe.is_empty());
        let mut stream = (!subscribes).then(|| Stream::open(file)).transpose()?;
        let runs_actions = !options.is_dry_run && (file.is_none() || options.runs_actions_in_replay);

        let folder = config.state.as_deref().filter(|folder| !options.is_dry_run || Store::exists(folder));
        let store = folder.map(Store::open).transpose()?;
        let Contents { client_id, filters, devices, actions } =
            store.as_ref().map(|store| store.read(engine, &mut monitor.names)).transpose()?.unwrap_or_default();
        let store = store.filter(|_| !options.is_dry_run);
        monitor.restore(devices);

        // Only the runner that takes the events may take up the session that keeps them.
        let own = config.mqtt.client_id.clone().or(client_id).filter(|_| subscribes && !options.is_dry_run);
        let is_lasting = own.is_some() || subscribes && store.is_some();
        let client_id = own.unwrap_or_else(|| format!("pentad{:016x}", RandomState::new().hash_one(time::now())));
        let mut broker = None;
        if subscribes || runs_actions && bindings.publishes() {
            let url = config.mqtt.url.as_ref().ok_or_else(|| {
                Error::new(ErrorKind::Usage, "there is no broker to subscribe or publish to")
                    .with_help("name one, as in `--mqtt mqtt://localhost:1883`")
            })?;
            store.iter().filter(|_| is_lasting).try_for_each(|store| store.save_session(&client_id, &filters))?;
            let old_filters = if is_lasting { filters } else { Vec::new() };
            let session = Session { client_id: client_id.clone(), is_lasting, old_filters };
            let connection = broker::connect(url, &config.mqtt, session, inbox.clone(), Arc::clone(console))?;
            broker = Some(Arc::clone(bindings.broker.get_or_init(|| connection)));
        }

        let mut queue = runs_actions.then(|| Queue::new(bindings, inbox.clone(), Arc::clone(console)));
        if let Some(queue) = &mut queue {
            actions.into_iter().for_each(|(id, action, length)| queue.restore(id, action, length));
        }
        if let Some(stream) = &mut stream {
            let (read, required) = (monitor.names.all_read(), monitor.required_fields());
            stream.start(engine.clone(), Columns::new(read, required, config.key.as_deref(), config.decimal), inbox);
        }
        let outlet = Outlet { options, queue, waits: file.is_some(), actions: 0 };
        let (receipts, start) = (Vec::new(), Instant::now());
        Ok(Self {
            options,
            files,
            monitor,
            outlet,
            store,
            stream,
            broker,
            client_id,
            receipts,
            start,
            events: 0,
            skipped: 0,
        })
    }

    fn is_stopping(&self) -> bool {
        self.options.stop.load(Ordering::Relaxed)
    }

    /// Says whether the events ended. Dropping `inputs` lets the source go.
    fn run(&mut self, inputs: Receiver<Input>) -> Result<bool> {
        let mut last_beat = Instant::now();
        while !self.is_stopping() {
            let mut wait = BEAT;
            if self.options.config.time_field.is_none() {
                self.monitor.advance(time::now(), &mut |action| self.outlet.emit(action))?;
                let until_timer = self.monitor.next_timer().map(|due| (due - time::now()).max(0).unsigned_abs());
                wait = until_timer.map_or(wait, |milliseconds| wait.min(Duration::from_millis(milliseconds)));
            }
            self.outlet.queue.iter_mut().for_each(|queue| _ = queue.collect(Duration::ZERO));
            if last_beat.elapsed() >= BEAT {
                self.checkpoint()?;
                self.look_around()?;
                last_beat = Instant::now();
            }
            let input = match inputs.try_recv() {
                Ok(input) => Some(input),
                Err(_) => self.checkpoint().map(|()| inputs.recv_timeout(wait).ok())?,
            };
            match input {
                Some(Input::End(result)) => return self.checkpoint().and(result).map(|()| true),
                Some(input) => self.take(input)?,
                None => {}
            }
        }
        // What was read from a pipe cannot be read again.
        inputs.try_iter().take(INBOX_SIZE).try_for_each(|input| self.take(input)).map(|()| false)
    }

    fn take(&mut self, input: Input) -> Result<()> {
        match input {
            Input::Lines(lines) => {
                let name = self.stream.as_ref().map(|stream| stream.name.clone()).unwrap_or_default();
                lines.into_iter().try_for_each(|(number, body)| self.event(body, format_args!("{name}:{number}")))
            }
            Input::Message { topic, payload, receipt } => {
                let place = format!("message {} on `{}`", self.events + self.skipped + 1, excerpt(&topic));
                self.event(payload.map_or_else(Body::Malformed, |payload| Body::Message { topic, payload }), place)?;
                self.receipts.push(receipt);
                Ok(())
            }
            Input::Subscribed => {
                let filters = &self.options.config.mqtt.subscribe;
                self.store.iter().try_for_each(|store| store.save_session(&self.client_id, filters))
            }
            Input::ActionEnded | Input::End(_) => Ok(()),
        }
    }

    fn event(&mut self, body: Body, place: impl Display) -> Result<()> {
        match self.monitor.parse(body) {
            Ok(event) => {
                self.events += 1;
                event.map_or(Ok(()), |event| {
                    self.monitor.apply(event, time::now, &mut |action| self.outlet.emit(action))
                })
            }
            Err(error) => {
                self.skipped += 1;
                self.options.console.warn(&prefixed(format_args!("{place}: skipped the event"), error));
                Ok(())
            }
        }
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.options.console.flush()?;
        let queue = self.outlet.queue.as_mut().map(Queue::take_changes).unwrap_or_default();
        let (forgotten, changed, names) = self.monitor.take_changes();
        self.store.iter().try_for_each(|store| store.save(&forgotten, &changed, names, &queue))?;
        self.receipts.drain(..).for_each(|receipt| receipt());
        self.outlet.queue.iter_mut().for_each(Queue::release);
        Ok(())
    }

    /// Shows how far a recording has come. Its rules stay as they were, so that it gives the same output each time.
    /// Otherwise reloads the rules that were saved.
    fn look_around(&mut self) -> Result<()> {
        match self.stream.as_ref().and_then(|stream| Some((stream, stream.size?))) {
            Some((stream, size)) if self.start.elapsed() >= PROGRESS_AFTER => {
                let percent = (stream.position.load(Ordering::Relaxed) * 100 / size.max(1)).min(100);
                self.options.console.progress(&format!("{percent}%, {}", counted(self.events, "event")));
            }
            None if self.files.poll(&*self.options.console) => self.monitor.reload(&self.files.files)?,
            _ => {}
        }
        Ok(())
    }

    /// Lets the bound actions end, gives the summary, and says whether all went well.
    fn finish(&mut self) -> Result<bool> {
        let mut last_hope = Instant::now();
        self.checkpoint()?;
        while let Some(queue) =
            self.outlet.queue.as_mut().filter(|queue| !queue.is_empty() && last_hope.elapsed() < GRACE)
        {
            if (queue.collect(BEAT) || queue.is_working()) && !self.is_stopping() {
                last_hope = Instant::now();
            }
            self.checkpoint()?;
        }
        let (console, queue) = (&self.options.console, self.outlet.queue.take());
        let [failed, dropped, unfinished] =
            queue.map_or([0; 3], |queue| [queue.failed, queue.dropped, queue.unfinished()]);
        if unfinished > 0 {
            let fate =
                if self.store.is_some() { "the next start will run them" } else { "without `--state` they are lost" };
            console.warn(&problem(format!("stopping with {} unfinished; {fate}", counted(unfinished, "action"))));
        }
        if self.events > 0 {
            self.monitor.silent_variables().take(MOST_SILENT_VARIABLES).for_each(|warning| console.warn(&warning));
        }
        let faults = [
            (self.skipped, "event", " skipped"),
            (self.monitor.failures, "run", " failed"),
            (failed, "action", " failed"),
            (dropped, "action", " dropped"),
            (unfinished, "action", " unfinished"),
        ];
        let remarks =
            [(self.monitor.late_events, "event", " out of order"), (self.monitor.waiting(), "timer", " pending")];
        let mut parts = vec![counted(self.events, "event")];
        parts.extend(self.options.config.key.as_ref().map(|_| counted(self.monitor.keys(), "key")));
        parts.push(counted(self.outlet.actions, "action"));
        let counts = faults.into_iter().chain(remarks).filter(|(count, ..)| *count > 0);
        parts.extend(counts.map(|(count, noun, fate)| counted(count, noun) + fate));
        console.note(&parts.join(", "));
        Ok(faults.iter().all(|(count, ..)| *count == 0))
    }
}
