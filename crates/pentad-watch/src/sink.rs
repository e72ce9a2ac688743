//! Carries out bound actions beside the rules, which never wait for one.
//!
//! Each key has a lane: its actions run one at a time and in order, while lanes run side by side. An action is staged
//! first, and joins its lane only once the runner has saved it.

mod bindings;
mod command;
mod deadline;
mod script;
mod template;

pub use bindings::Bindings;

use crate::{
    action::{Action, Key},
    event::{Inbox, Input},
    report::{Console, Throttle, for_key, prefixed, problem},
};
use pentad::Result;
use std::{
    collections::{HashMap, VecDeque},
    sync::{
        Arc,
        mpsc::{Receiver, Sender, channel},
    },
    time::Duration,
};

/// Commands and scripts that run at once.
const MOST_THREADS: usize = 32;
/// The bytes of waiting actions, for one key and for all, so that one stuck device cannot take all the room.
const LANE_BYTES: usize = 2 << 20;
const TOTAL_BYTES: usize = 64 << 20;
/// What a waiting action takes beside its text.
const OVERHEAD: usize = 200;

/// How the first job of a lane ended.
type Ended = (Key, Result<()>);

struct Job {
    id: u64,
    action: Action,
    bytes: usize,
}

#[derive(Default)]
struct Lane {
    /// The first is running, or waits for a thread.
    jobs: VecDeque<Job>,
    /// Of those and of the staged ones.
    bytes: usize,
}

/// How the queue has changed since it was last saved.
#[derive(Default)]
pub struct Changes {
    /// Each new action's number and JSON.
    pub added: Vec<(u64, String)>,
    pub finished: Vec<u64>,
}

pub struct Queue {
    bindings: Arc<Bindings>,
    lanes: HashMap<Key, Lane>,
    staged: Vec<Job>,
    changes: Changes,
    bytes: usize,
    next_id: u64,
    threads: usize,
    /// The lanes that wait for a thread, in turn.
    turns: VecDeque<Key>,
    results: (Sender<Ended>, Receiver<Ended>),
    inbox: Inbox,
    console: Arc<dyn Console>,
    throttle: Throttle,
    pub failed: u64,
    pub dropped: u64,
}

fn describe(action: &Action) -> String {
    format!("{}:{}: `{}`{}", action.file, action.line, action.name, for_key(&action.key))
}

impl Queue {
    pub fn new(bindings: Arc<Bindings>, inbox: Inbox, console: Arc<dyn Console>) -> Self {
        let (lanes, staged, changes, turns) = Default::default();
        let (throttle, results) = (Throttle::new(Arc::clone(&console)), channel());
        let (bytes, next_id, threads, failed, dropped) = Default::default();
        Self {
            bindings,
            lanes,
            staged,
            changes,
            bytes,
            next_id,
            threads,
            turns,
            results,
            inbox,
            console,
            throttle,
            failed,
            dropped,
        }
    }

    /// Whether an action is bound, and would be dropped for want of room.
    pub fn is_full_for(&self, action: &Action) -> bool {
        let lane = self.lanes.get(&action.key).map_or(0, |lane| lane.bytes);
        (lane >= LANE_BYTES || self.bytes >= TOTAL_BYTES) && self.bindings.is_bound(&action.name)
    }

    /// Stages an action, if it is bound and there is room.
    pub fn push(&mut self, action: Action, json: &str) {
        if self.is_full_for(&action) {
            self.dropped += 1;
            let warning = || problem(format!("{} was dropped: too many actions are waiting", describe(&action)));
            self.throttle.warn(format!("{} {:?}", action.name, action.key), warning);
        } else if self.bindings.is_bound(&action.name) {
            self.changes.added.push((self.next_id, json.into()));
            self.restore(self.next_id, action, json.len());
        }
    }

    /// Stages an action that is saved under this number, and whose JSON has this length.
    pub fn restore(&mut self, id: u64, action: Action, length: usize) {
        let bytes = length + OVERHEAD;
        self.lanes.entry(action.key.clone()).or_default().bytes += bytes;
        (self.bytes, self.next_id) = (self.bytes + bytes, id + 1);
        self.staged.push(Job { id, action, bytes });
    }

    pub fn take_changes(&mut self) -> Changes {
        std::mem::take(&mut self.changes)
    }

    /// Lets the staged actions run.
    pub fn release(&mut self) {
        for job in std::mem::take(&mut self.staged) {
            let key = job.action.key.clone();
            let lane = self.lanes.entry(key.clone()).or_default();
            lane.jobs.push_back(job);
            if lane.jobs.len() == 1 {
                self.start(key);
            }
        }
    }

    /// Starts the first job of a lane, or lets it wait for a thread.
    fn start(&mut self, key: Key) {
        let Some(job) = self.lanes.get(&key).and_then(|lane| lane.jobs.front()) else { return };
        if self.bindings.needs_thread(&job.action.name) {
            if self.threads == MOST_THREADS {
                return self.turns.push_back(key);
            }
            self.threads += 1;
        }
        let (results, inbox) = (self.results.0.clone(), self.inbox.clone());
        let done = move |result| {
            _ = results.send((key, result));
            // With a full inbox the runner is awake anyway.
            _ = inbox.try_send(Input::ActionEnded);
        };
        self.bindings.start(job.action.clone(), Box::new(done));
    }

    /// Takes note of the actions that have ended, waiting this long for the first, and says whether there were any.
    pub fn collect(&mut self, wait: Duration) -> bool {
        let first =
            if wait.is_zero() { self.results.1.try_recv().ok() } else { self.results.1.recv_timeout(wait).ok() };
        let ended: Vec<_> = first.into_iter().chain(self.results.1.try_iter()).collect();
        let has_any = !ended.is_empty();
        ended.into_iter().for_each(|(key, result)| self.finish(key, result));
        has_any
    }

    fn finish(&mut self, key: Key, result: Result<()>) {
        let Some(lane) = self.lanes.get_mut(&key) else { return };
        let Some(Job { id, action, bytes }) = lane.jobs.pop_front() else { return };
        (lane.bytes, self.bytes) = (lane.bytes - bytes, self.bytes - bytes);
        if lane.bytes == 0 {
            self.lanes.remove(&key);
        }
        self.changes.finished.push(id);
        if let Err(error) = result {
            self.failed += 1;
            self.console.warn(&prefixed(format_args!("{} failed", describe(&action)), error));
        }
        if self.bindings.needs_thread(&action.name) {
            self.threads -= 1;
            self.turns.pop_front().into_iter().for_each(|next| self.start(next));
        }
        self.start(key);
    }

    /// The actions that have yet to end.
    pub fn unfinished(&self) -> u64 {
        (self.staged.len() + self.lanes.values().map(|lane| lane.jobs.len()).sum::<usize>()) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.lanes.is_empty()
    }

    /// Whether a command or script is running. Those end by themselves, which a publish to an absent broker does not.
    pub fn is_working(&self) -> bool {
        self.threads > 0
    }
}

/// Leaves no command behind. What is cut short stays unfinished.
impl Drop for Queue {
    fn drop(&mut self) {
        self.bindings.cancel();
        (0..self.threads).try_for_each(|_| self.results.1.recv_timeout(Duration::from_secs(1)).ok().map(drop));
    }
}
