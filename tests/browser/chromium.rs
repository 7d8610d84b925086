//! Real Chromium, emulating a phone 360 px wide.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use fantoccini::elements::Element;
use fantoccini::{ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::support::{Client, eventually};

/// A name for this machine that browsers do not trust as they trust its loopback address.
pub const PLAIN_HOST: &str = "hangar.test";

pub struct Phone {
    browser: fantoccini::Client,
    /// The driver's own address for this session.
    session: Client,
    origin: String,
    runtime: Runtime,
    driver: Child,
}

impl Phone {
    /// What the browser stores is in `profile`, for the next phone that is given it.
    pub fn new(origin: &str, profile: &Path) -> Self {
        let mut command = Command::new("chromedriver");
        let mut driver = command
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver is on PATH");
        let mut lines = BufReader::new(driver.stdout.take().unwrap())
            .lines()
            .map_while(Result::ok);
        let started = lines
            .find(|line| line.contains("started successfully"))
            .unwrap();
        let address = format!(
            "http://127.0.0.1:{}",
            started.rsplit(' ').next().unwrap().trim_end_matches('.')
        );
        std::thread::spawn(move || lines.count());

        let profile = format!("--user-data-dir={}", profile.display());
        let alias = format!("--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1");
        let mut arguments = vec![
            &profile,
            &alias,
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
        ];
        arguments.extend(nix::unistd::geteuid().is_root().then_some("--no-sandbox"));
        let phone = json!({ "deviceMetrics": { "width": 360, "height": 740, "pixelRatio": 2, "touch": true } });
        let capabilities =
            json!({ "goog:chromeOptions": { "args": arguments, "mobileEmulation": phone } });
        let runtime = Runtime::new().unwrap();
        let browser = runtime.block_on(async {
            let mut builder = ClientBuilder::new(HttpConnector::new());
            builder
                .capabilities(capabilities.as_object().unwrap().clone())
                .connect(&address)
                .await
                .unwrap()
        });
        let id = runtime.block_on(browser.session_id()).unwrap().unwrap();
        Self {
            browser,
            session: Client::new(&format!("{address}/session/{id}")),
            origin: origin.to_owned(),
            runtime,
            driver,
        }
    }

    pub fn open(&self, path: &str) {
        self.runtime
            .block_on(self.browser.goto(&format!("{}{path}", self.origin)))
            .unwrap();
    }

    #[track_caller]
    pub fn tap(&self, selector: &str) {
        self.runtime.block_on(self.find(selector).click()).unwrap();
    }

    /// Replaces what is in the field called `name`.
    #[track_caller]
    pub fn type_in(&self, name: &str, text: &str) {
        let field = self.find(&format!("main [name='{name}']"));
        self.runtime.block_on(field.clear()).unwrap();
        self.runtime.block_on(field.send_keys(text)).unwrap();
    }

    /// Presses keys, wherever the focus is as each is pressed.
    pub fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key })));
        let keyboard =
            json!({ "type": "key", "id": "keyboard", "actions": Vec::from_iter(strokes) });
        let body = json!({ "actions": [keyboard] }).to_string();
        let answer = self.session.send("POST", "/actions", &[], body.as_bytes());
        assert_eq!(answer.status, 200, "{}", answer.body);
    }

    pub fn value(&self, name: &str) -> Value {
        self.run(&format!(
            "return document.querySelector('main [name={name}]').value"
        ))
    }

    /// Waits for the page to show `phrase`.
    #[track_caller]
    pub fn sees(&self, phrase: &str) {
        let shown = || {
            self.runtime.block_on(
                self.browser
                    .execute("return document.body.innerText", vec![]),
            )
        };
        eventually(phrase, || {
            shown().is_ok_and(|text| text.as_str().is_some_and(|text| text.contains(phrase)))
        });
    }

    pub fn run(&self, script: &str) -> Value {
        self.runtime
            .block_on(self.browser.execute(script, vec![]))
            .unwrap()
    }

    pub fn back(&self) {
        self.runtime.block_on(self.browser.back()).unwrap();
    }

    /// Waits for the script to return `value`.
    #[track_caller]
    pub fn comes_to(&self, script: &str, value: Value) {
        let run = || self.runtime.block_on(self.browser.execute(script, vec![]));
        eventually(&format!("{script} gives {value}"), || {
            run().is_ok_and(|it| it == value)
        });
    }

    /// Sends a command of the DevTools protocol.
    pub fn devtools(&self, command: &str, parameters: Value) -> Value {
        let body = json!({ "cmd": command, "params": parameters }).to_string();
        let answer = self
            .session
            .send("POST", "/goog/cdp/execute", &[], body.as_bytes());
        assert_eq!(answer.status, 200, "{}", answer.body);
        answer.json()["value"].take()
    }

    pub fn set_signal(&self, is_on: bool) {
        let conditions =
            json!({ "network_conditions": { "offline": !is_on, "latency": 0, "throughput": 0 } });
        let answer = self.session.send(
            "POST",
            "/chromium/network_conditions",
            &[],
            conditions.to_string().as_bytes(),
        );
        assert_eq!(answer.status, 200, "{}", answer.body);
    }

    #[track_caller]
    fn find(&self, selector: &str) -> Element {
        let waiting = self.browser.wait().at_most(Duration::from_secs(120));
        self.runtime
            .block_on(waiting.for_element(Locator::Css(selector)))
            .expect(selector)
    }
}

impl Drop for Phone {
    fn drop(&mut self) {
        let _ = self.runtime.block_on(self.browser.clone().close());
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}
