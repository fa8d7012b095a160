//! What must not end the server, and what must.

use serde_json::{Value, json};

use super::{Editor, server, words};

const SOUND: &str = "function f(a) = a;";

#[test]
fn a_session_has_a_beginning_and_an_end() {
    for (is_orderly, status) in [(true, 0), (false, 1)] {
        let mut client = server(&["--stdio"]);
        assert_eq!(client.ask("shutdown", Value::Null)["error"]["code"], -32002);
        assert_eq!(client.ask("initialize", Value::Null)["result"]["serverInfo"]["name"], "aut");
        assert_eq!(client.ask("initialize", json!({}))["error"]["code"], -32600);
        if is_orderly {
            assert_eq!(client.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
            assert_eq!(client.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
        }
        client.tell("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_malformed_message_gets_an_error() {
    let mut editor = Editor::new(SOUND);
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 7] = [
        (b"{\"id\": 1, ", -32700),
        (b"", -32700),
        (b"\xFF\xFE", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, 2]", -32600),
        (b"{\"id\": \"mine\", \"method\": 7}", -32600),
        (b"{\"id\": 1.5, \"method\": \"shutdown\"}", -32600),
    ];
    for (body, code) in bodies {
        editor.client.frame(body);
        assert_eq!(editor.client.next(|it| it["error"].is_object())["error"]["code"], code);
    }
    for frame in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"Content-Length: 99999999999999\r\n\r\n{}",
        b"hello\r\n\r\n{\"id\": 1}",
        b"Content-Length: 3\r\n\r\n{\"id\": 1}",
    ] {
        editor.client.write(frame);
        assert_eq!(editor.client.next(|it| it["error"].is_object())["error"]["code"], -32700);
        assert!(editor.hover("= ¦a").contains("input a"));
    }
    assert_eq!(editor.request("hover", json!({ "position": "here" }))["error"]["code"], -32602);
    assert_eq!(editor.request("telepathy", json!({}))["error"]["code"], -32601);
    editor.client.tell("textDocument/didChange", json!([1]));
    assert!(
        words(&editor.client.next(|it| it["method"] == "window/logMessage")["params"]["message"])
            .contains("didChange")
    );
    editor.client.tell("$/cancelRequest", json!(3));

    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    assert!(editor.ask("hover", json!({ "position": far })).is_null());
    let stranger = json!({ "textDocument": { "uri": editor.uri_of("never opened.aut") } });
    assert_eq!(
        editor.client.ask("textDocument/documentSymbol", stranger).get("result"),
        Some(&Value::Null)
    );
    assert!(editor.retype(SOUND).is_empty());
}

#[test]
fn odd_texts_and_odd_files() {
    let mut editor = Editor::with(
        &[("folder/x", ""), ("table.kiss2", ".i 1\n.o 1\n0 a a 0\n1 a a 1\n")],
        &[],
        json!({}),
    );
    let half_an_emoji = r#"{"method": "textDocument/didOpen", "params": {"textDocument":
        {"uri": "untitled:Untitled-1", "languageId": "aut", "version": 1, "text": "/* \ud83d \\ud83d \ud83d\ude00 */ const N = M;"}}}"#;
    editor.client.frame(half_an_emoji.as_bytes());
    assert_eq!(
        editor.client.published("untitled:Untitled-1")[0]["range"]["start"]["character"],
        28
    );
    assert_eq!(editor.retype("use \"folder\";")[0]["code"], "E001");
    assert_eq!(editor.retype("use \"мой файл.aut\";")[0]["code"], "E103");

    let at = editor.type_to("use \"table.kiss2\"; operator f(x) -> (z) { z = ¦table(x); }");
    assert_eq!(editor.ask_at("definition", at)["uri"], editor.uri_of("table.kiss2"));
    assert_eq!(editor.client.open(&editor.uri_of("formula.ltlf"), "G (a ->")[0]["code"], "E003");
    assert!(
        editor
            .retype(&format!("function f(a) = {}a{};", "!(".repeat(5000), ")".repeat(5000)))
            .is_empty()
    );
    assert!(editor.hover("¦a)").contains("input a"));
}

#[test]
fn a_limit_is_a_diagnostic_and_the_quick_checks_own_is_none() {
    let mut editor = Editor::with(&[], &["--max-gates", "400000"], json!({}));
    let unrolled = |turns: usize| {
        format!("operator f(x) -> (z) {{ for i in 0..{turns} {{ let y = x; }} z = x; }}")
    };
    let found = editor.retype(&unrolled(1_000_000_000));
    assert!(
        found[0]["code"] == "E901" && words(&found[0]["message"]).contains("more than 400000"),
        "{found:?}"
    );
    assert!(editor.retype(&unrolled(140_000)).is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_may_run_out_of_memory() {
    let mut editor = Editor::with(&[], &["--max-memory", "64"], json!({}));
    let found = editor
        .retype("operator f(x: bits[64]) -> (z) { for i in 0..4000000 { let y = x; } z = 0; }");
    assert!(words(&found[0]["message"]).contains("did not finish"), "{found:?}");
    assert!(editor.retype(SOUND).is_empty());
}
