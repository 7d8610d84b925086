//! A running `onwing serve`.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::Client;

pub const PASSWORD: &str = "torque wrench clicks";

/// Killed when dropped.
pub struct Server {
    pub url: String,
    process: Child,
    output: Lines<BufReader<ChildStdout>>,
}

impl Server {
    pub fn start(mut command: Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut server = Self {
            url: String::new(),
            process,
            output,
        };
        server.url = server.printed_link();
        server
    }

    /// The address at the end of the next line that it prints.
    pub fn printed_link(&mut self) -> String {
        let line = self.output.next().expect("the server has stopped").unwrap();
        line.rsplit(' ').next().unwrap().to_owned()
    }

    pub fn stranger(&self) -> Client {
        Client::new(&self.url)
    }

    #[track_caller]
    pub fn sign_in(&self, name: &str) -> Client {
        let mut client = self.stranger();
        let answer = client.post("/sign-in", &[("name", name), ("password", PASSWORD)]);
        client.keep_session(&answer);
        client
    }

    /// Asks it to stop, as a service manager would, and waits.
    pub fn stop(mut self) -> ExitStatus {
        kill(Pid::from_raw(self.process.id() as i32), Signal::SIGTERM).unwrap();
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Waits for something that must happen. The deadline only keeps a broken test from hanging.
#[track_caller]
pub fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !is_so() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}
