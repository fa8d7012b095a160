//! Diagnostics, quick fixes, completion, signatures and layout, in texts that are being typed.

use std::fmt::Write;

use serde_json::{Value, json};

use super::names::NAMES;
use super::{Editor, edited, list, offset, position, words};
use crate::common::{for_random_tapes, read};

#[test]
fn positions_count_units_of_utf_16() {
    let mut editor = Editor::new("");
    for end in ["\n", "\r\n"] {
        let found = editor
            .retype(&format!("\u{FEFF}// 😀{end}function ф(вход) = /* 😀😀 */ вход ∧ вxод;{end}"));
        assert_eq!(
            found[0]["range"],
            json!({ "start": { "line": 1, "character": 37 }, "end": { "line": 1, "character": 41 } })
        );
        assert_eq!((found.len(), editor.shown(&found[0]["range"])), (1, "вxод"));
    }
    assert_eq!(editor.retype("\u{FEFF}const N = M;")[0]["range"]["start"]["character"], 11);
}

#[test]
fn changes_in_parts_give_the_text_that_the_editor_has() {
    let editor = std::cell::RefCell::new(Editor::new(""));
    for_random_tapes(8, 200, |tape| {
        let (mut editor, mut inside, mut changes) =
            (editor.borrow_mut(), String::new(), Vec::new());
        editor.retype("/**/ const N = M;");
        for _ in 0..12 {
            let places: Vec<usize> = (0..=inside.len())
                .filter(|&it| inside.is_char_boundary(it) && !inside[..it].ends_with('\r'))
                .collect();
            let [one, other] = [(); 2].map(|()| tape.pick(&places));
            let (range, new) = (
                one.min(other)..one.max(other),
                (0..4).map(|_| tape.pick(&["я", "😀", "a", "\n", "\r\n", "∀"])).collect::<String>(),
            );
            let [start, end] =
                [range.start, range.end].map(|it| position(&format!("/*{inside}"), it + 2));
            changes.push(json!({ "range": { "start": start, "end": end }, "text": new }));
            inside.replace_range(range, &new);
        }
        let Editor { client, uri, .. } = &mut *editor;
        let (found, text) =
            (client.change(uri, changes.into()), format!("/*{inside}*/ const N = M;"));
        assert_eq!(found[0]["range"]["start"], position(&text, text.len() - 2));
    });
}

#[test]
fn diagnostics_follow_the_files_that_are_used() {
    let mut editor = Editor::with(
        &[("lib.aut", "function f(a) = a;"), ("outer.aut", "use \"lib.aut\";")],
        &[],
        json!({}),
    );
    let (own, library, path) =
        (editor.uri.clone(), editor.uri_of("lib.aut"), editor.folder.path().join("lib.aut"));
    assert!(editor.retype("use \"outer.aut\";\nfunction g(x) = f(x);").is_empty());

    // The open text hides the one on disk, until it is closed.
    assert!(editor.client.open(&library, "function f(a, b) = a;").is_empty());
    let found = editor.client.published(&own);
    assert_eq!(
        (editor.shown(&found[0]["range"]), &found[0]["relatedInformation"][0]["location"]["uri"]),
        ("f(x)", &json!(library))
    );
    editor.client.tell("textDocument/didClose", json!({ "textDocument": { "uri": library } }));
    assert!(
        editor.client.published(&library).is_empty() && editor.client.published(&own).is_empty()
    );

    std::fs::write(path.with_extension("new"), "\nfunction f(a) = b;").unwrap();
    std::fs::rename(path.with_extension("new"), &path).unwrap();
    let found = editor.client.published(&own);
    assert_eq!(
        (editor.shown(&found[0]["range"]), words(&found[0]["message"])),
        ("\"outer.aut\"", "in `lib.aut`, line 2: unknown name `b`")
    );
    assert_eq!(
        editor.client.published(&library)[0]["range"]["start"],
        json!({ "line": 1, "character": 16 })
    );

    std::fs::remove_file(&path).unwrap();
    assert_eq!(editor.client.published(&own)[0]["code"], "E001");
    assert!(editor.client.published(&library).is_empty());

    let found = editor.retype("use std; operator g(x) -> (z) { z = counter[0](x); }");
    assert_eq!(editor.shown(&found[0]["range"]), "counter");
}

#[test]
fn each_quick_fix_mends_its_fault() {
    let (mut editor, mut said) = (Editor::new(""), String::new());
    for body in [
        "z = redy;",
        "z = reаdy;",
        "z = `a c`;",
        "z = ready",
        "z = `a b`",
        "z = ready && ready;",
        "z = ready || ready;",
        "z = ready <=> ready;",
        "z = ready and ready;",
        "z = not ready;",
        "z = ~ready;",
        "z = ready => ready;",
        "z == ready;",
        "z = w = 1;",
        "z = ready; # why\n",
        "z = ready · ready;",
        "z = w == 011;",
        "z = exists s < t: ready;",
        "z = w;",
        "z = w + 1;",
        "let v: bits[8] = w; z = 0;",
        "let v: bits[2] = w + 1; z = 0;",
        "z = rose(ready);",
        "z = ltl { Gready };",
        "z = ltl { ready && ready };",
        "other = ready; z = 0;",
        "state z = 0; z = ready;",
        "let v: bots[2] = 0; z = 0;",
        "аssert ready; z = 0;",
    ] {
        let found =
            editor.retype(&format!("operator f(ready, `a b`, w: bits[4]) -> (z) {{ {body} }}"));
        let actions = editor.ask(
            "codeAction",
            json!({ "range": found[0]["range"], "context": { "diagnostics": [] } }),
        );
        assert!(!list(&actions).is_empty(), "{body}");
        for action in list(&actions).iter().filter(|it| it["diagnostics"][0] == found[0]) {
            let mended = edited(&editor.text, &action["edit"]["changes"][&editor.uri]);
            let faults = read("f.aut", &mended).map_or_else(|it| it, |it| it.warnings().clone());
            assert!(faults.errors() + faults.warnings() == 0, "{mended}\n{faults}");
            _ = writeln!(
                said,
                "{:36}{:32}{}",
                body.trim(),
                words(&action["title"]),
                mended.rsplit_once("(z) { ").unwrap().1.replace('\n', " ")
            );
        }
    }
    insta::assert_snapshot!(said);
}

fn labels(completions: &Value) -> Vec<&str> {
    list(completions.get("items").unwrap_or(completions))
        .iter()
        .map(|it| words(&it["label"]))
        .collect()
}

#[test]
fn completion_knows_what_can_stand_at_the_cursor() {
    let start = "const N = 2; alphabet Key = { up, down }; alphabet Side = { left };\nmachine m(key: Key) -> (z) { state s { else => s / 0; } }\n";
    let mut editor = Editor::with(&[("lib/gates.aut", ""), ("top.aut", "")], &[], json!({}));
    let mut said = String::new();
    for text in [
        "¦",
        "oper¦",
        "use ¦",
        "use \"¦",
        "use \"lib/g¦\";",
        "test ¦",
        "test m { ¦",
        "test m { key = up ¦ }",
        "function f(a: ¦",
        "function f(a, ¦",
        "function f(a) -> ¦",
        "function f(a: bits[¦",
        "function f(a) = a & ¦",
        "function f(a) = Key::¦",
        "function f(a) = m(¦",
        "function f(a) = a; // ¦",
        "function f(a) = /* ¦ */ a;",
        "operator f(a) -> (z) {\n let b = a;\n ¦",
        "operator f(a) -> (z) { let b: ¦",
        "operator f(a) -> (z) { let ¦",
        "operator f(a) -> (z) { z = sat¦ }",
        "operator f(a) -> (z) {\n z = a & ¦\n let later = a;\n}\nfunction g(other) = other;",
        "operator f[W](a) -> (z) { for i in 0..W { let inner = a; } z = exists s < t: a(¦",
        "operator f(a) -> (z) { for i in 0..2 { let inner = a & ¦ } z = exists s < t: a(s); }",
        "operator f(a) -> (z) { z = match a { 0 => 1, _ => ¦",
        "net f(a) -> (z) { w = not(a); z¦",
        "machine d(x) -> (z) {\n state shut { x => ¦\n state open { x => shut / 0; }\n}",
        "machine d(x) -> (z) { state shut { ¦",
        "machine d(x) -> (z) { ¦",
        "acceptor a(k: Key) { state p { ¦",
        "acceptor a(k: Key) { state q; state p { up => q, ¦",
        "examples e(k: Side) -> (z) { trace { k = ¦",
    ] {
        let at = editor.type_to(&format!("{start}{text}"));
        let found = editor.ask_at("completion", at);
        // What is built in and the keywords come in a fixed order.
        let all = labels(&found).join(" ");
        let shown = all
            .split_once("delay not")
            .zip(all.split_once("ltl past"))
            .map(|((before, _), (_, after))| format!("{before}...{after}"));
        _ = writeln!(said, "{}\n    {}", text.replace('\n', " ⏎"), shown.unwrap_or(all));
    }
    insta::assert_snapshot!(said);

    let at =
        editor.type_to("operator f(😀) -> (z) { }\noperator g(x) -> (z) { z = /* 😀 */ ros¦(x); }");
    let found = editor.ask_at("completion", at);
    let item = list(&found["items"]).iter().find(|it| it["label"] == "rose").unwrap();
    let text = edited(&editor.text, &json!([item["textEdit"], item["additionalTextEdits"][0]]));
    assert!(text.starts_with("use std;\n") && text.ends_with("*/ rose(x); }"), "{text}");
}

#[test]
fn signature_help_follows_the_arguments() {
    let offsets = json!({ "textDocument": { "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } } } });
    let mut editor = Editor::with(&[], &[], offsets);
    for (text, expected) in [
        ("пара(¦", "левый"),
        ("пара(x(t - 1), ¦", "w: bits[2]"),
        ("пара(x, concat(x, x)¦);", "w: bits[2]"),
        ("пара(x(t - ¦", "левый"),
        ("пара(w = ¦", "w: bits[2]"),
        ("пара(match x { 0 => 1, _ => ¦", "левый"),
        ("пара(x, widen(x, ¦", "width"),
        ("and(x, x, x, ¦", "..."),
        ("queue[8, ¦", "D"),
        ("queue[8, 2](x, ¦", "pop"),
        ("пара(x, 1) & ¦", ""),
        ("x(¦", ""),
    ] {
        let at = editor.type_to(&format!(
            "use std; function пара(левый, w: bits[2]) = левый;\noperator f(x) -> (z) {{ z = {text}"
        ));
        let found = editor.ask_at("signatureHelp", at);
        let (signature, active) =
            (&found["signatures"][0], found["activeParameter"].as_u64().unwrap_or(0) as usize);
        let (label, ends) = (words(&signature["label"]), &signature["parameters"][active]["label"]);
        let [start, end] = [0, 1].map(|it| {
            offset(label, &json!({ "line": 0, "character": ends[it].as_u64().unwrap_or(0) }))
        });
        assert_eq!(&label[start..end], expected, "{text}");
    }
}

#[test]
fn every_prefix_of_a_text_keeps_its_names() {
    let mut editor = Editor::new("");
    let (header, body) = (NAMES.find("    /* 😀 */").unwrap(), NAMES.find("}\n\nmachine").unwrap());
    let next = "\nfunction last(only) = only;\n";
    for end in (0..NAMES.len()).filter(|&it| NAMES.is_char_boundary(it)).step_by(5) {
        let is_in_comment = NAMES[..end].matches("/*").count() > NAMES[..end].matches("*/").count();
        editor.retype(&format!("{}{next}", &NAMES[..end]));
        ["completion", "signatureHelp", "hover", "documentHighlight"]
            .into_iter()
            .for_each(|method| _ = editor.ask_at(method, end));
        editor.colours();
        let text = editor.text.clone();
        assert!(is_in_comment || editor.hover("= ¦only").contains("input only: bit"), "{text}");
        if (header..body).contains(&end) {
            assert!(editor.hover("¦key: Key").contains("input key: Key"), "{text}");
        }
        if end > NAMES.find("else счёт;").unwrap() {
            assert!(editor.hover("then ¦счёт").contains("state счёт: bits[N]"), "{text}");
        }
    }
}

#[test]
fn a_long_design_with_many_faults_keeps_its_names() {
    let lines = (1..1500).map(|it| {
        format!("    let w{it} = w{}{}\n", it - 1, if it % 20 == 0 { " & (" } else { ";" })
    });
    let mut editor = Editor::new(&format!(
        "operator f(w0) -> (z) {{\n{}    z = w1480",
        String::from_iter(lines)
    ));
    let found = editor.ask_at("definition", editor.find("z = ¦w1480"));
    assert_eq!(found["range"]["start"], json!({ "line": 1480, "character": 8 }));
}

#[test]
fn formatting_is_that_of_fmt() {
    let options = json!({ "options": { "tabSize": 2, "insertSpaces": false } });
    let mut editor =
        Editor::new("// 😀\r\nconst N=1;\r\nfunction ф(a)=!a;\r\n\r\nconst M = 2;\r\n");
    let edits = editor.ask("formatting", options.clone());
    let tidy = edited(&editor.text, &edits);
    assert_eq!(
        tidy,
        aut::format_source("f.aut", editor.text.as_bytes()).unwrap().replace('\n', "\r\n")
    );
    assert_eq!(
        (&edits[0]["range"]["start"]["line"], &edits[0]["range"]["end"]["line"]),
        (&json!(1), &json!(3))
    );
    for untouched in [&tidy, "function f(a)=a&"] {
        editor.retype(untouched);
        assert!(list(&editor.ask("formatting", options.clone())).is_empty());
    }
}
