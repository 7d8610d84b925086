//! Other people's servers and parsers, from `tests/peers`, each on a port of its own on this machine.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

use serde_json::Value;

use crate::support::{Run, eventually, install_peers};

/// Killed when dropped.
pub struct Peer {
    pub port: u16,
    process: Child,
    received: Arc<Mutex<Vec<Value>>>,
}

impl Peer {
    pub fn start(script: &str, arguments: &[&str]) -> Self {
        let mut process = node(script)
            .args(arguments)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .map_while(Result::ok);
        let port = lines.next().expect("the peer has stopped").parse().unwrap();
        let received = Arc::<Mutex<Vec<_>>>::default();
        let shared = received.clone();
        std::thread::spawn(move || {
            lines.for_each(|it| {
                shared
                    .lock()
                    .unwrap()
                    .push(serde_json::from_str(&it).unwrap())
            })
        });
        Self {
            port,
            process,
            received,
        }
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }

    pub fn received(&self) -> Vec<Value> {
        self.received.lock().unwrap().clone()
    }

    /// The first that is wanted, once it has come.
    #[track_caller]
    pub fn gets(&self, what: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(&format!("the peer gets {what}"), || {
            self.received().iter().any(&is_wanted)
        });
        self.received().into_iter().find(is_wanted).unwrap()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Each with its `uid`, `summary` and `date`.
pub fn calendar_events(text: &str) -> Vec<Value> {
    serde_json::from_str(&Run::of(&mut node("calendar.js"), text).succeeded()).unwrap()
}

fn node(script: &str) -> Command {
    install_peers();
    let mut command = Command::new("node");
    command.arg(format!("target/peers/{script}"));
    command
}
