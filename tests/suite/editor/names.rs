//! Hover, definitions, references, renames, the outline and colours.

use std::fmt::Write;

use aut::Comparison;
use serde_json::{Value, json};

use super::{Editor, bytes, edited, list, position, words};
use crate::common::read;

/// It has every kind of name, and many that mean several things.
pub(super) const NAMES: &str = include_str!("names.aut");

impl Editor {
    fn rename(&mut self, offset: usize, new: &str) -> Value {
        self.request("rename", json!({ "position": position(&self.text, offset), "newName": new }))
    }

    /// Each piece with its type and modifiers.
    pub(super) fn colours(&mut self) -> Vec<(std::ops::Range<usize>, String)> {
        let data = self.ask("semanticTokens/full", json!({}))["data"].take();
        let (legend, (mut line, mut start)) =
            (&self.client.abilities["semanticTokensProvider"]["legend"], (0, 0));
        let numbers: Vec<usize> =
            list(&data).iter().map(|it| it.as_u64().unwrap() as usize).collect();
        let token = |it: &[usize]| {
            (line, start) = (line + it[0], if it[0] == 0 { start + it[1] } else { it[1] });
            let [first, end] =
                [start, start + it[2]].map(|it| json!({ "line": line, "character": it }));
            let modifiers = list(&legend["tokenModifiers"])
                .iter()
                .enumerate()
                .filter(|(bit, _)| it[4] >> bit & 1 == 1);
            let modifiers: String =
                modifiers.map(|(_, name)| format!(".{}", &words(name)[..3])).collect();
            (
                bytes(&self.text, &json!({ "start": first, "end": end })),
                format!("{}{modifiers}", words(&legend["tokenTypes"][it[3]])),
            )
        };
        numbers.chunks(5).map(token).collect()
    }
}

#[test]
fn hover_gives_the_type_and_the_comment() {
    let mut editor = Editor::new(NAMES);
    let places = [
        "N = ¦WIDTH",
        "key: ¦Key,",
        "key != ¦a",
        "¦a = wide",
        "key(s) == \"c¦+d\"",
        "= ¦most(up",
        "if ¦most",
        "test ¦tally",
        "(¦up, c",
        "¦c = up",
        "then сч¦ёт",
        "= `my¦ bit`",
        "счёт[¦i]",
        "0..¦N",
        "¦rose(up)",
        "rose(up)(¦s)",
        "=> ¦open /",
        "¦delay(z)",
        "x, ¦d)",
        "¦key = b a",
        "¦not, 0",
        "¦mine",
    ];
    // Remarks are no part of this.
    editor.retype(&format!("{NAMES}const"));
    insta::assert_snapshot!(places.map(|it| format!("--- {it}\n{}\n", editor.hover(it))).concat());
}

#[test]
fn a_name_leads_to_its_own_declaration() {
    let mut editor = Editor::new(NAMES);
    for (mention, declaration) in [
        ("key != ¦a", "¦a, // the left"),
        ("¦a = wide", "bits[N], ¦a)"),
        ("b = key == ¦b", "    ¦b,\n"),
        ("¦b = key", "most(a, ¦b"),
        ("{ key == ¦b =>", "{ ¦b, c }"),
        ("= ¦most(up", "function ¦most"),
        ("if most¦", "let ¦most"),
        ("n[¦i](s)", "exists ¦i"),
        ("n[¦i] =", "for ¦i"),
        ("let ¦wide = 0", "let ¦wide = 1"),
        ("=> ¦open /", "state ¦open"),
        ("¦b, \"c+d\" =>", "    ¦b,\n"),
        ("z = S - ¦T", "p - ¦T"),
        ("¦n = 0 1", "(¦n: bits"),
        ("else ¦счёт", "state ¦счёт"),
    ] {
        let found = editor.ask_at("definition", editor.find(mention));
        assert_eq!(
            (&found["range"]["start"], words(&found["uri"])),
            (&position(NAMES, editor.find(declaration)), &*editor.uri),
            "{mention}"
        );
    }
    let found = editor.ask_at("definition", editor.find("¦rose"));
    let library =
        std::fs::read_to_string(words(&found["uri"]).strip_prefix("file://").unwrap()).unwrap();
    assert!(library[bytes(&library, &found["range"]).start..].starts_with("rose(x) -> (z)"));
    assert!(editor.client.open(words(&found["uri"]), &library).is_empty());
}

/// Each declared name gets a new one in turn. The compiler must find the same designs, and no old name may be left.
fn rename_everything(source: &str) -> usize {
    let mut editor = Editor::new(source);
    let is_declared = |it: &(_, String)| it.1.contains(".dec");
    let count = editor.colours().iter().filter(|it| is_declared(it)).count();
    for number in 0..count {
        let (range, _) = editor.colours().into_iter().filter(is_declared).nth(number).unwrap();
        let response = editor.rename(range.start, &format!("имя{number}"));
        assert!(response["error"].is_null(), "{response}\n{}", editor.text);
        editor.retype(&edited(&editor.text, &response["result"]["changes"][&editor.uri]));
    }
    for (range, colour) in editor.colours() {
        let is_name = !["keyword", "comment", "number", "string", "type"].contains(&&*colour)
            && !colour.contains(".def");
        assert_eq!(is_name, editor.text[range].starts_with("имя"), "{colour} in {}", editor.text);
    }
    let [old, new] = [source, &editor.text]
        .map(|text| read("f.aut", text).unwrap_or_else(|report| panic!("{report}")).designs());
    assert_eq!(old.len(), new.len());
    // Letters are compared by name, so a design that has them is compared by its least machine.
    for (old, new) in old.iter().zip(&new) {
        match old.compare_by_position(new) {
            Ok(answer) => assert!(matches!(answer, Comparison::Holds(_)), "{}", editor.text),
            Err(_) => {
                assert_eq!(old.minimize().unwrap().states(), new.minimize().unwrap().states())
            }
        }
    }
    count
}

#[test]
fn renaming_every_name_changes_no_design() {
    assert_eq!(rename_everything(NAMES), 50);
    for example in
        ["adder", "lock", "ring", "segments", "turnstile", "nested", "hardware/round_robin"]
    {
        assert!(
            rename_everything(&std::fs::read_to_string(format!("examples/{example}.aut")).unwrap())
                > 3
        );
    }
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    let (mut editor, mut said) = (Editor::new(NAMES), String::new());
    for (place, new) in [
        ("state ¦счёт", "if"),
        ("state ¦счёт", "two words"),
        ("state ¦счёт", "up"),
        ("exists ¦s", "wide"),
        ("for ¦i", "N"),
        ("function ¦most", "delay"),
        ("¦a, // the left", "b"),
        ("¦a, // the left", "1"),
        ("¦rose", "up"),
        ("state ¦счёт", "`two words`"),
        ("let `¦my bit`", "state"),
        ("¦a, // the left", "\"a!\""),
        ("state ¦shut", "1"),
    ] {
        let response = editor.rename(editor.find(place), new);
        let edits = list(&response["result"]["changes"][&editor.uri]).len();
        _ = writeln!(
            said,
            "{place} to {new}: {}",
            response["error"]["message"].as_str().map_or(format!("{edits} edits"), str::to_owned)
        );
    }
    editor.retype("operator f(x) -> (z) { let y = x; z = exists s < t: x(s) & y(t); }");
    assert!(
        words(&editor.rename(editor.find("let ¦y"), "s")["error"]["message"])
            .contains("cannot become")
    );
    insta::assert_snapshot!(said);
}

#[test]
fn references_and_renames_reach_the_files_that_use_a_file() {
    let files = [
        ("lib/gates.aut", "// 🙂 both\r\nfunction both(a, b) = a & b;\r\n"),
        ("deep/user.aut", "use \"../lib/gates.aut\"; function f(x) = both(x, b = x);"),
        ("own.aut", "function both(a, b) = a | b; function f(x) = both(x, x);"),
        ("clash.aut", "use \"lib/gates.aut\"; use \"third.aut\"; function f(x) = taken(x);"),
        ("third.aut", "function taken(x) = x;"),
    ];
    let mut editor = Editor::with(&files, &[], json!({}));
    let at =
        editor.type_to("use \"lib/gates.aut\";\nfunction g(x) = /* 🙂 */ ¦both(b = x, a = x);");
    let found = editor.ask_at("references", at);
    let found: Vec<_> = list(&found)
        .iter()
        .map(|it| {
            (words(&it["uri"]).to_owned(), it["range"]["start"]["character"].as_u64().unwrap())
        })
        .collect();
    assert_eq!(
        found,
        [(editor.uri_of(files[1].0), 40), (editor.uri_of(files[0].0), 9), (editor.uri.clone(), 25)]
    );
    assert_eq!(
        editor.ask_at("definition", editor.find("lib/¦gates"))["uri"],
        editor.uri_of(files[0].0)
    );
    assert!(editor.hover("¦both").ends_with("🙂 both"));

    let changes = editor.rename(editor.find("(¦b = x"), "right")["result"]["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    assert_eq!(
        edited(files[0].1, &changes[editor.uri_of(files[0].0)]),
        "// 🙂 both\r\nfunction both(a, right) = a & right;\r\n"
    );
    assert!(
        edited(files[1].1, &changes[editor.uri_of(files[1].0)]).ends_with("both(x, right = x);")
    );
    assert!(
        words(&editor.rename(at, "taken")["error"]["message"])
            .contains("`clash.aut`: `taken` is ambiguous")
    );
}

#[test]
fn the_outline_and_the_colours() {
    fn outline(editor: &Editor, symbols: &Value, indent: &str) -> String {
        let entry = |it: &Value| {
            assert!(words(&it["name"]).ends_with(editor.shown(&it["selectionRange"])));
            let lines = editor.shown(&it["range"]).lines().count();
            format!(
                "{indent}{} ({}, {lines}): {}\n{}",
                words(&it["name"]),
                it["kind"],
                words(&it["detail"]),
                outline(editor, &it["children"], "  ")
            )
        };
        list(symbols).iter().map(entry).collect()
    }
    let mut editor = Editor::new(NAMES);
    let (symbols, mut painted) = (editor.ask("documentSymbol", json!({})), NAMES.to_owned());
    for (range, colour) in editor.colours().into_iter().rev() {
        painted.replace_range(range.clone(), &format!("‹{}›{colour}", &NAMES[range]));
    }
    insta::assert_snapshot!(outline(&editor, &symbols, "") + "\n" + &painted);
}
