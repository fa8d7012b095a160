//! Messages in their frames. `lsp_server`'s own reader loses its place after a bad header, and believes any length.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};

const LONGEST_MESSAGE: u64 = 1 << 28;
const LENGTH: &str = "content-length:";
/// What no URI may hold, although some editors leave it in.
pub(super) const NOT_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// What is not a message, with its id if it has one.
pub(super) struct Malformed {
    id: Value,
    code: ErrorCode,
    cause: String,
}

/// `None` at the end of the input.
pub(super) fn receive(input: &mut dyn BufRead) -> Option<Result<Message, Malformed>> {
    let unreadable =
        |cause: String| Malformed { id: Value::Null, code: ErrorCode::ParseError, cause };
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once(LENGTH) {
            // What stands before it is the rest of a message whose length was wrong.
            Some((_, number)) => {
                length = number.trim().parse().ok().filter(|&it| it <= LONGEST_MESSAGE)
            }
            None if line.trim().is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.trim().is_empty();
    }
    let Some(length) = length else {
        return Some(Err(unreadable(format!(
            "expected a `Content-Length` of at most {LONGEST_MESSAGE}"
        ))));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    let text = String::from_utf8_lossy(&body);
    let value = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    Some(value.map_err(|cause| unreadable(cause.to_string())).and_then(message))
}

fn message(mut value: Value) -> Result<Message, Malformed> {
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = utf8_percent_encode(uri, NOT_IN_URI).to_string();
    }
    let id =
        value.get("id").filter(|it| it.is_number() || it.is_string()).cloned().unwrap_or_default();
    let read = match (value.get("method"), value.get("id")) {
        _ if !value.is_object() => Err(serde::de::Error::custom("expected an object")),
        (Some(_), Some(_)) => serde_json::from_value(value).map(Message::Request),
        (Some(_), None) => serde_json::from_value(value).map(Message::Notification),
        (None, _) => serde_json::from_value(value).map(Message::Response),
    };
    read.map_err(|cause| Malformed {
        id,
        code: ErrorCode::InvalidRequest,
        cause: cause.to_string(),
    })
}

/// An editor can hold half of an emoji, which JSON can spell and UTF-8 cannot. U+FFFD is as wide.
fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::new();
    while let Some(start) = json.find('\\') {
        let (before, escape) = json.split_at(start);
        let (length, is_lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (1 + usize::from(escape.starts_with("\\\\")), false),
        };
        mended.extend([before, if is_lone { "\\uFFFD" } else { &escape[..length] }]);
        json = &escape[length..];
    }
    mended + json
}

impl Malformed {
    /// A `lsp_server::Response` cannot lack an id.
    pub(super) fn answer(self, output: &mut dyn Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": format!("a malformed message: {}", self.cause) });
        let text = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| output.flush())
    }
}
