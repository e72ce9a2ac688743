//! An MQTT 5 broker, at QoS 1 with a session that outlasts the connection.
//!
//! Each connection gets a new client, since packet ids mean nothing on the next: a late acknowledgement could
//! otherwise stand for a message that the runner has not seen. The broker's inflight window is not trusted. When the
//! inbox is full this thread stops reading, and the runner never waits for it.

use super::{Broker, Done, Publication, Session, tls};
use crate::{
    config::{Mqtt, PASSWORD_VARIABLE},
    event::{Inbox, Input, LARGEST, oversized},
    report::{Console, problem, unreadable},
};
use pentad::{Error, ErrorKind, Result};
use rumqttc::{
    NetworkOptions, Outgoing, TlsConfiguration, Transport,
    v5::{
        AsyncClient, ConnectionError, Event, EventLoop, MqttOptions,
        mqttbytes::{
            QoS,
            v5::{ConnectReturnCode, Filter, Packet, PubAckReason, Publish, RetainForwardRule, SubscribeReasonCode},
            valid_filter,
        },
    },
};
use std::{
    cell::RefCell,
    collections::VecDeque,
    hash::{BuildHasher, RandomState},
    sync::{Arc, Mutex, mpsc},
    time::{Duration, Instant},
};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

/// The broker drops larger packets without a word. It is well above an event's limit, so that those can be reported.
const LARGEST_PACKET: u32 = 16 << 20;
/// Unacknowledged messages on their way here. One write to disk covers all that have arrived.
const INCOMING_WINDOW: u16 = 1000;
const OUTGOING_WINDOW: u16 = 100;
const KEEP_ALIVE: Duration = Duration::from_secs(30);
const LASTING_SESSION: Duration = Duration::from_secs(7 * 24 * 3600);
const PASSING_SESSION: Duration = Duration::from_secs(600);
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A connection that lasts this long starts the back-off anew.
const STEADY: Duration = Duration::from_secs(10);
const TIME_TO_LEAVE: Duration = Duration::from_secs(2);
/// A message that has been sent on this many connections without an answer is taken to be what ends them.
const MOST_ATTEMPTS: u32 = 5;

enum Request {
    /// With the number of the connection that the message came on.
    Acknowledge(u64, Box<Publish>),
    Publish(Publication, Done),
    Close,
}

struct Handle {
    requests: UnboundedSender<Request>,
    /// Disconnects when the thread ends.
    ended: Mutex<mpsc::Receiver<()>>,
}

impl Broker for Handle {
    fn publish(&self, publication: Publication, done: Done) {
        _ = self.requests.send(Request::Publish(publication, done));
    }

    fn close(&self) {
        _ = self.requests.send(Request::Close);
        _ = self.ended.lock().map(|ended| ended.recv_timeout(TIME_TO_LEAVE));
    }
}

fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}

/// `address` is `[USER@]HOST[:PORT]`.
pub fn connect(
    address: &str,
    is_tls: bool,
    config: &Mqtt,
    session: Session,
    inbox: Inbox,
    console: Arc<dyn Console>,
) -> Result<Arc<dyn Broker>> {
    if let Some(filter) = config.subscribe.iter().find(|filter| !valid_filter(filter)) {
        return Err(usage(format!("`{filter}` is no topic filter"))
            .with_help("`+` stands for one whole level, and `#` for all the levels at the end"));
    }
    let options = options(address, is_tls, config, &session)?;
    if config.subscribe.iter().any(|filter| is_shared(filter)) {
        console.warn(
            &problem("a shared subscription spreads a device's events over runners that share no state")
                .with_help("give each runner its own topics, unless every rule needs only one event"),
        );
    }
    let ((requests, receiver), (alive, ended)) = (unbounded_channel(), mpsc::channel());
    let (filters, publications) = (config.subscribe.clone(), RefCell::default());
    let link = Link { options, session, filters, inbox, console, requests: requests.clone(), publications };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Error::host)?;
    std::thread::spawn(move || {
        if let Err(error) = runtime.block_on(link.stay_connected(receiver)) {
            _ = link.inbox.send(Input::End(Err(error)));
        }
        drop(alive);
    });
    Ok(Arc::new(Handle { requests, ended: Mutex::new(ended) }))
}

fn is_shared(filter: &str) -> bool {
    filter.starts_with("$share/")
}

fn options(address: &str, is_tls: bool, config: &Mqtt, session: &Session) -> Result<MqttOptions> {
    let (user, address) = address.rsplit_once('@').map_or((None, address), |(user, address)| (Some(user), address));
    if user.is_some_and(|user| user.contains(':')) {
        return Err(usage("a password in the broker's address would show in the list of processes")
            .with_help(format!("set {PASSWORD_VARIABLE}, or name a `password_file` under `[mqtt]`")));
    }
    let address = address.trim_end_matches('/');
    let (host, port) = match address.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')) {
        Some((host, port)) => (host, port.parse().map_err(|_| usage("the broker's port is no number up to 65535"))?),
        None => (address, if is_tls { 8883 } else { 1883 }),
    };
    if host.is_empty() || host.contains('/') {
        return Err(
            usage("the broker's address needs a host, and no topic").with_help("give topics with `--subscribe`")
        );
    }
    let expiry = config.session_expiry.unwrap_or(if session.is_lasting { LASTING_SESSION } else { PASSING_SESSION });
    let (mut options, mut network) = (MqttOptions::new(&session.client_id, host, port), NetworkOptions::new());
    network.set_tcp_nodelay(true);
    options
        .set_network_options(network)
        .set_keep_alive(KEEP_ALIVE)
        .set_clean_start(false)
        .set_session_expiry_interval(Some(expiry.as_secs().try_into().unwrap_or(u32::MAX)))
        .set_manual_acks(true)
        .set_max_packet_size(Some(LARGEST_PACKET))
        .set_receive_maximum(Some(INCOMING_WINDOW))
        .set_outgoing_inflight_upper_limit(OUTGOING_WINDOW);
    match (user.or(config.username.as_deref()), password(config)?) {
        (Some(user), password) => _ = options.set_credentials(user, password.unwrap_or_default()),
        (None, Some(_)) => return Err(usage("a password needs a user").with_help("write mqtt://USER@HOST")),
        (None, None) => {}
    }
    if is_tls {
        options.set_transport(Transport::Tls(TlsConfiguration::Rustls(tls::client_config(config)?)));
    } else if config.ca_file.is_some() || config.certificate_file.is_some() {
        return Err(usage("the config names certificates, but mqtt:// is not encrypted").with_help("write mqtts://"));
    }
    Ok(options)
}

fn password(config: &Mqtt) -> Result<Option<String>> {
    if let Some(path) = &config.password_file {
        let text = std::fs::read_to_string(path).map_err(|cause| unreadable(path, cause))?;
        return Ok(Some(text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into()));
    }
    match &config.password_env {
        // The name is not shown, in case it is the password itself.
        Some(name) => std::env::var(name).map(Some).map_err(|_| problem("the variable of `password_env` is not set")),
        None => Ok(std::env::var(PASSWORD_VARIABLE).ok().filter(|password| !password.is_empty())),
    }
}

/// A message that the broker has yet to take.
struct Outbound {
    publication: Publication,
    done: Done,
    /// Its packet id, once it has been sent on this connection.
    id: Option<u16>,
    attempts: u32,
}

struct Link {
    options: MqttOptions,
    session: Session,
    filters: Vec<String>,
    inbox: Inbox,
    console: Arc<dyn Console>,
    requests: UnboundedSender<Request>,
    /// In the order in which the client is given them.
    publications: RefCell<VecDeque<Outbound>>,
}

/// Why a connection is over.
enum Ending {
    Closed,
    Broken(ConnectionError),
    /// Trying again cannot help.
    Refused(Error),
}

impl Link {
    async fn stay_connected(&self, mut requests: UnboundedReceiver<Request>) -> Result<()> {
        let (host, port) = self.options.broker_address();
        let (name, mut pause, mut number) = (format!("{host}:{port}"), FIRST_PAUSE, 0);
        loop {
            let (client, mut events) = AsyncClient::new(self.options.clone(), OUTGOING_WINDOW.into());
            let (start, mut what) = (Instant::now(), "cannot reach");
            let ending = match events.poll().await {
                Ok(greeting) => {
                    let is_resumed = matches!(greeting, Event::Incoming(Packet::ConnAck(it)) if it.session_present);
                    if !is_resumed && !self.filters.is_empty() && (number > 0 || !self.session.old_filters.is_empty()) {
                        self.console
                            .warn(&problem(format!("{name} has forgotten the session and the events kept in it")));
                    }
                    (number, what) = (number + 1, "lost");
                    // Requests wait for the loop that polls, so the two must run side by side.
                    tokio::select! {
                        ending = self.receive(&mut events, number, &name) => ending,
                        () = self.send(&client, &mut requests, number) => Ending::Closed,
                    }
                }
                Err(ConnectionError::ConnectionRefused(
                    ConnectReturnCode::NotAuthorized | ConnectReturnCode::BadUserNamePassword,
                )) if number == 0 => Ending::Refused(problem(format!("{name} refused the user name or the password"))),
                Err(cause) => Ending::Broken(cause),
            };
            drop(events);
            let cause = match ending {
                Ending::Closed => return Ok(()),
                Ending::Refused(error) => return Err(error),
                Ending::Broken(cause) => cause,
            };
            if what == "lost" && start.elapsed() >= STEADY {
                pause = FIRST_PAUSE;
            }
            // Chance keeps many runners from coming back at once.
            let wait = pause.mul_f64(1.0 - (RandomState::new().hash_one(number) % 256) as f64 / 1024.0);
            self.console.warn(&problem(format!("{what} {name}: {cause}; trying again in {wait:.1?}")));
            self.requeue();
            if tokio::time::timeout(wait, self.wait_for_close(&mut requests)).await.is_ok() {
                return Ok(());
            }
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }

    /// Makes the publications of a broken connection ready for the next.
    fn requeue(&self) {
        for mut outbound in self.publications.take() {
            outbound.attempts += u32::from(outbound.id.take().is_some());
            if outbound.attempts < MOST_ATTEMPTS {
                self.publications.borrow_mut().push_back(outbound);
            } else {
                (outbound.done)(Err(problem("the broker hung up each time that it was sent")));
            }
        }
    }

    fn remember(&self, publication: Publication, done: Done) {
        self.publications.borrow_mut().push_back(Outbound { publication, done, id: None, attempts: 0 });
    }

    async fn wait_for_close(&self, requests: &mut UnboundedReceiver<Request>) {
        loop {
            match requests.recv().await {
                Some(Request::Publish(publication, done)) => self.remember(publication, done),
                Some(Request::Acknowledge(..)) => {}
                Some(Request::Close) | None => return,
            }
        }
    }

    /// Hands requests to the client. One that fails does so with the connection, which [`Self::receive`] reports.
    async fn send(&self, client: &AsyncClient, requests: &mut UnboundedReceiver<Request>, number: u64) {
        let publish =
            |Publication { topic, payload, is_retained }| client.publish(topic, QoS::AtLeastOnce, is_retained, payload);
        for filter in self.session.old_filters.iter().filter(|filter| !self.filters.contains(filter)) {
            _ = client.unsubscribe(filter).await;
        }
        // Subscribing again is harmless where the session has survived: retained messages do not come a second time.
        let filters = self.filters.iter().map(|path| Filter {
            nolocal: !is_shared(path),
            retain_forward_rule: RetainForwardRule::OnNewSubscribe,
            ..Filter::new(path, QoS::AtLeastOnce)
        });
        if !self.filters.is_empty() {
            _ = client.subscribe_many(filters).await;
        }
        let unsent: Vec<_> = self.publications.borrow().iter().map(|outbound| outbound.publication.clone()).collect();
        for publication in unsent {
            _ = publish(publication).await;
        }
        loop {
            match requests.recv().await {
                Some(Request::Acknowledge(on, message)) if on == number => _ = client.ack(&message).await,
                Some(Request::Acknowledge(..)) => {}
                Some(Request::Publish(publication, done)) => {
                    self.remember(publication.clone(), done);
                    _ = publish(publication).await;
                }
                Some(Request::Close) | None => break,
            }
        }
        // Nobody will come for a passing session's messages.
        for filter in self.filters.iter().filter(|_| !self.session.is_lasting) {
            _ = client.unsubscribe(filter).await;
        }
        _ = client.disconnect().await;
        tokio::time::sleep(TIME_TO_LEAVE).await;
    }

    async fn receive(&self, events: &mut EventLoop, number: u64, name: &str) -> Ending {
        let mut is_leaving = false;
        loop {
            match events.poll().await {
                // Hanging up first, with input unread, could discard the last acknowledgements.
                Err(_) if is_leaving => return Ending::Closed,
                Err(cause) => return Ending::Broken(cause),
                Ok(Event::Outgoing(Outgoing::Disconnect)) => is_leaving = true,
                Ok(Event::Incoming(Packet::Publish(message))) => self.deliver(message, number),
                Ok(Event::Incoming(Packet::SubAck(answer))) => {
                    for (filter, code) in self.filters.iter().zip(answer.return_codes) {
                        match code {
                            SubscribeReasonCode::Success(QoS::AtMostOnce) => self.console.warn(&problem(format!(
                                "{name} grants only QoS 0 for `{filter}`, so events can be lost"
                            ))),
                            SubscribeReasonCode::Success(_) => {}
                            _ => return Ending::Refused(problem(format!("{name} refused `{filter}`: {code:?}"))),
                        }
                    }
                    self.console.note(&format!("subscribed to {} at {name}", self.filters.join(", ")));
                    _ = self.inbox.send(Input::Subscribed);
                }
                Ok(Event::Outgoing(Outgoing::Publish(id))) => {
                    let mut publications = self.publications.borrow_mut();
                    publications
                        .iter_mut()
                        .filter(|next| next.id.is_none())
                        .take(1)
                        .for_each(|next| next.id = Some(id));
                }
                Ok(Event::Incoming(Packet::PubAck(answer))) => {
                    let mut publications = self.publications.borrow_mut();
                    let index = publications.iter().position(|outbound| outbound.id == Some(answer.pkid));
                    let Some(Outbound { done, .. }) = index.and_then(|index| publications.remove(index)) else {
                        continue;
                    };
                    done(match answer.reason {
                        PubAckReason::Success | PubAckReason::NoMatchingSubscribers => Ok(()),
                        reason => Err(problem(format!("{name} refused it: {reason:?}"))),
                    });
                }
                Ok(_) => {}
            }
        }
    }

    fn deliver(&self, message: Publish, number: u64) {
        let topic = String::from_utf8_lossy(&message.topic).into();
        let payload = if message.payload.len() > LARGEST { Err(oversized()) } else { Ok(message.payload.to_vec()) };
        let stub = Box::new(Publish { qos: message.qos, pkid: message.pkid, ..Publish::default() });
        let requests = self.requests.clone();
        let receipt = Box::new(move || _ = requests.send(Request::Acknowledge(number, stub)));
        _ = self.inbox.send(Input::Message { topic, payload, receipt });
    }
}
