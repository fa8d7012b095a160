//! The language server, through its protocol.

mod client;
mod names;
mod neovim;
mod remarks;
mod sturdiness;
mod typing;

use std::process::Command;

use serde_json::{Value, json};

use crate::common::folder_with;
use client::Client;

/// A server in a new folder, with one file open that was never saved.
struct Editor {
    client: Client,
    folder: tempfile::TempDir,
    uri: String,
    text: String,
}

fn server(arguments: &[&str]) -> Client {
    let mut command = Command::new(env!("CARGO_BIN_EXE_aut"));
    command.arg("lsp").args(arguments);
    Client::spawn(command)
}

fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}

/// The position must exist, and lie between characters.
fn offset(text: &str, at: &Value) -> usize {
    let [line, character] = ["line", "character"].map(|key| at[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].split('\n').next().unwrap().encode_utf16().collect();
    start + String::from_utf16(&units[..character]).unwrap().len()
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    offset(text, &range["start"])..offset(text, &range["end"])
}

fn edited(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> =
        list(edits).iter().map(|it| (bytes(text, &it["range"]), words(&it["newText"]))).collect();
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    edits.into_iter().fold(text.to_owned(), |text, (range, new)| {
        [&text[..range.start], new, &text[range.end..]].concat()
    })
}

/// `null` is an empty list.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn words(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Editor {
    fn with(files: &[(&str, &str)], arguments: &[&str], capabilities: Value) -> Self {
        let (folder, mut client) = (folder_with(files), server(arguments));
        client.initialize(folder.path(), capabilities);
        let uri = client::uri(&folder.path().join("мой файл.aut"));
        assert!(client.open(&uri, "").is_empty());
        Self { client, folder, uri, text: String::new() }
    }

    fn new(text: &str) -> Self {
        let mut editor = Self::with(&[], &[], json!({}));
        editor.retype(text);
        editor
    }

    fn uri_of(&self, name: &str) -> String {
        client::uri(&self.folder.path().join(name))
    }

    fn retype(&mut self, text: &str) -> Vec<Value> {
        text.clone_into(&mut self.text);
        self.client.retype(&self.uri, text)
    }

    /// Types a text, and returns the place of its `¦`.
    fn type_to(&mut self, marked: &str) -> usize {
        self.retype(&marked.replace('¦', ""));
        marked.find('¦').unwrap()
    }

    /// The place of the `¦` in a piece of the text.
    fn find(&self, marked: &str) -> usize {
        self.text.find(&marked.replace('¦', "")).expect(marked) + marked.find('¦').unwrap()
    }

    /// The whole response to a request about the file.
    fn request(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri });
        self.client.ask(&format!("textDocument/{method}"), params)
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.request(method, params);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    fn ask_at(&mut self, method: &str, offset: usize) -> Value {
        self.ask(method, json!({ "position": position(&self.text, offset), "context": { "includeDeclaration": true, "triggerKind": 1, "isRetrigger": false } }))
    }

    fn hover(&mut self, marked: &str) -> String {
        words(&self.ask_at("hover", self.find(marked))["contents"]["value"]).to_owned()
    }

    fn shown(&self, range: &Value) -> &str {
        &self.text[bytes(&self.text, range)]
    }

    fn whole_range(&self) -> Value {
        json!({ "start": position(&self.text, 0), "end": position(&self.text, self.text.len()) })
    }
}
