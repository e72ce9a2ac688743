//! A broker of the test's own on the loopback interface, and a client to talk to it.

use crate::support::{Folder, PATIENCE, eventually, signal};
use rumqttc::v5::{
    Client, Connection, Event, MqttOptions,
    mqttbytes::{QoS, v5::Packet},
};
use std::{
    net::{TcpListener, TcpStream},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

/// Finds a program. If it is missing, the test says that it is skipped, or in CI fails.
pub fn tool(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&path).chain(["/usr/sbin".into()]);
    let found = folders.map(|folder| folder.join(name)).find(|program| program.is_file());
    if found.is_none() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "{name} is missing");
        eprintln!("skipped: {name} is missing");
    }
    found
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub struct Mosquitto {
    program: PathBuf,
    config: PathBuf,
    child: Option<Child>,
    /// Takes anyone, without TLS.
    pub port: u16,
}

impl Mosquitto {
    /// Starts a broker with these further lines in its configuration.
    pub fn new(folder: &Folder, lines: &str) -> Option<Self> {
        let (program, port, place) = (tool("mosquitto")?, free_port(), folder.path(""));
        // Started by root, it would otherwise become a user who cannot read the folder.
        let common = format!("user root\nper_listener_settings true\npersistence_location {}\n", place.display());
        folder.write("mosquitto.conf", format!("{common}listener {port} 127.0.0.1\nallow_anonymous true\n{lines}\n"));
        let mut broker = Self { program, config: folder.path("mosquitto.conf"), child: None, port };
        broker.start();
        Some(broker)
    }

    pub fn start(&mut self) {
        let mut command = Command::new(&self.program);
        command.current_dir(self.config.parent().unwrap_or(Path::new("."))).arg("-c").arg(&self.config);
        let child = self.child.insert(command.stderr(Stdio::null()).spawn().unwrap());
        eventually("the broker", || {
            assert_eq!(child.try_wait().unwrap(), None);
            TcpStream::connect(("127.0.0.1", self.port)).is_ok()
        });
    }

    pub fn stop(&mut self, how: &str) {
        if let Some(mut child) = self.child.take() {
            signal(&child, how);
            child.wait().unwrap();
        }
    }

    /// The options that make a runner listen to `sensors/`.
    pub fn options(&self) -> String {
        format!("--mqtt mqtt://127.0.0.1:{} --subscribe sensors/#", self.port)
    }

    pub fn client(&self) -> Peer {
        let mut options = MqttOptions::new("", "127.0.0.1", self.port);
        options.set_outgoing_inflight_upper_limit(10);
        let (client, connection) = Client::new(options, 10);
        Peer { client, connection }
    }
}

impl Drop for Mosquitto {
    fn drop(&mut self) {
        self.stop("KILL");
    }
}

pub struct Peer {
    client: Client,
    connection: Connection,
}

impl Peer {
    fn await_packet<T>(&mut self, wanted: impl Fn(Packet) -> Option<T>) -> T {
        loop {
            if let Event::Incoming(packet) = self.connection.recv_timeout(PATIENCE).unwrap().unwrap()
                && let Some(found) = wanted(packet)
            {
                return found;
            }
        }
    }

    /// Returns once the broker has the message.
    pub fn publish(&mut self, topic: &str, payload: impl Into<Vec<u8>>) -> &mut Self {
        self.send(topic, payload.into(), false)
    }

    pub fn retain(&mut self, topic: &str, payload: &str) -> &mut Self {
        self.send(topic, payload.into(), true)
    }

    fn send(&mut self, topic: &str, payload: Vec<u8>, is_retained: bool) -> &mut Self {
        self.client.publish(topic, QoS::AtLeastOnce, is_retained, payload).unwrap();
        self.await_packet(|packet| matches!(packet, Packet::PubAck(_)).then_some(()));
        self
    }

    pub fn subscribe(mut self, filter: &str) -> Self {
        self.client.subscribe(filter, QoS::AtMostOnce).unwrap();
        self.await_packet(|packet| matches!(packet, Packet::SubAck(_)).then_some(()));
        self
    }

    /// The topic and payload of the next message.
    pub fn next(&mut self) -> String {
        let message = self.await_packet(|packet| if let Packet::Publish(it) = packet { Some(it) } else { None });
        [message.topic, message.payload].map(|part| String::from_utf8_lossy(&part).into_owned()).join(" ")
    }
}
