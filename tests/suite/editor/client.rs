//! An editor's end of the protocol, with the real binary at the other. It shares no code with the server.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    incoming: Receiver<Value>,
    /// What has come, and has not been asked for yet.
    unread: VecDeque<Value>,
    serial: i64,
    /// The answer to `initialize`.
    pub abilities: Value,
}

pub fn uri(path: &Path) -> String {
    let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escaped).collect::<String>())
}

fn message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let mut body = Vec::new();
    input
        .take(header.trim().strip_prefix("Content-Length: ")?.parse().ok()?)
        .read_to_end(&mut body)
        .ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    /// The server has not been initialized.
    pub fn spawn(mut command: Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| message(&mut output)).for_each(|it| _ = sender.send(it))
        });
        Self { server, incoming, unread: VecDeque::new(), serial: 0, abilities: Value::Null }
    }

    pub fn initialize(&mut self, folder: &Path, capabilities: Value) {
        self.abilities =
            self.ask("initialize", json!({ "rootUri": uri(folder), "capabilities": capabilities }))
                ["result"]["capabilities"]
                .take();
        self.tell("initialized", json!({}));
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        self.frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    /// Returns the id of the request.
    pub fn start_asking(&mut self, method: &str, params: Value) -> i64 {
        self.serial += 1;
        self.frame(
            json!({ "jsonrpc": "2.0", "id": self.serial, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        self.serial
    }

    /// The whole response.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.start_asking(method, params);
        self.next(|it| it["id"] == id)
    }

    /// The first message of this kind that has not been read. The limit on the wait only ends a test that hangs.
    pub fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(place) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(place).unwrap();
            }
            let message = self.incoming.recv_timeout(Duration::from_secs(120));
            self.unread.push_back(
                message.unwrap_or_else(|cause| panic!("{cause}, after {:?}", self.unread)),
            );
        }
    }

    /// The next diagnostics for a file.
    pub fn published(&mut self, uri: &str) -> Vec<Value> {
        let message = self.next(|it| {
            it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Returns the diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.tell("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "languageId": "aut", "version": 0, "text": text } }));
        self.published(uri)
    }

    /// Returns the diagnostics of the new text.
    pub fn change(&mut self, uri: &str, changes: Value) -> Vec<Value> {
        self.serial += 1;
        let version = self.serial;
        self.tell("textDocument/didChange", json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes }));
        let message =
            self.next(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn retype(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.change(uri, json!([{ "text": text }]))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        _ = self.server.wait();
    }
}
